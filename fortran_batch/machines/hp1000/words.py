"""A real's words, taken as one: a two's-complement fraction, seven bits of exponent, then the exponent's sign."""

from __future__ import annotations

from math import ldexp

from fortran_batch.machines.ieee_functions.doubles import BIAS
from fortran_batch.machines.rounded.arithmetic import Precision, out_of_range, sign_and_size, unrounded_operations
from fortran_batch.machines.wordcode import Table, inline, wrapped

# The bits of a fraction, after its sign.
SINGLE_BITS, EXTENDED_BITS = 23, 39
# By a word's last eight bits: what its fraction is multiplied by, when that is taken as an integer of 64 bits.
_SCALES = Table(ldexp(1.0, (last >> 1) - 128 * (last & 1) - 63) for last in range(256))


def _precision(bits: int) -> Precision:
    half, whole_field, largest_word = 1 << bits - 1, (2 << bits) - 1, (1 << bits + 8) - 2

    @inline
    def to_double(word: int) -> float:
        return wrapped(word >> 8 << 63 - bits) * _SCALES[word & 255]

    @inline
    def from_double(x: float) -> int:
        """To negate is to subtract 1 and complement. The borrow turns -1/2 into -1, with the exponent one lower."""
        sign, size = sign_and_size(x, bits)
        size += sign
        exponent = (size >> bits - 1) - (BIAS - 1)
        if exponent + 128 >> 8:
            return out_of_range(x, largest_word)
        fraction = (size & half - 1 | half) ^ sign & whole_field
        return fraction << 8 | exponent << 1 & 254 | exponent >> 7 & 1

    plain = unrounded_operations(bits, over_zero=to_double(largest_word))

    def sqrt(x: float) -> float:
        """The library's method is not known, but its recorded roots end as a last Newton step would."""
        root = to_double(from_double(plain.sqrt(x)))
        if not root:
            return root
        quotient = to_double(from_double(plain.divide(abs(x), root)))
        return float(plain.add(quotient, root)) / 2

    return Precision(to_double, from_double, plain._replace(sqrt=sqrt))


SINGLE, EXTENDED = _precision(SINGLE_BITS), _precision(EXTENDED_BITS)
