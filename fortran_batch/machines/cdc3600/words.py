"""A real's word: a sign, a characteristic of 11 bits and a fraction of 36.

Its magnitude is `fraction * 2**(characteristic - 1060)`.
"""

from __future__ import annotations

from fortran_batch.machines.ieee_functions.doubles import power_of_two
from fortran_batch.machines.rounded.arithmetic import Precision, out_of_range, sign_and_size, unrounded_operations
from fortran_batch.machines.softfloat import Shape
from fortran_batch.machines.wordcode import as_float, inline, wrapped

# The exponent's least values are given up so that every result is a normal host float.
SINGLE_SHAPE = Shape(36, lowest_exponent=-960, highest_exponent=1023, chops=False)
DOUBLE_SHAPE = SINGLE_SHAPE._replace(bits=84)
EXPONENT_BITS, BIAS = 11, 1024
LOWEST, HIGHEST = SINGLE_SHAPE.lowest_exponent + BIAS, SINGLE_SHAPE.highest_exponent + BIAS

SIGN = 1 << 47
LARGEST = SIGN - 1
FRACTION = (1 << 36) - 1
_LEADING_BIT = 1 << 35
# A characteristic exceeds the exponent field of the same number as a double by this.
_EXCESS = 2


@inline
def characteristic(word: int) -> int:
    return word >> 36 & HIGHEST


@inline
def is_negative(word: int) -> bool:
    return word >= SIGN


@inline
def negate(word: int) -> int:
    """No operation makes a minus zero."""
    return word ^ SIGN if word & FRACTION else 0


@inline
def to_double(word: int) -> float:
    """A double's fields are in the same order. Doubling the fraction carries out the leading 1, which it omits."""
    if word >> 35 & (characteristic(word) > _EXCESS):
        return as_float(wrapped(word + (word & FRACTION) - (_EXCESS + 1 << 36) << 16))
    return _unusual_double(word)


@inline
def _unusual_double(word: int) -> float:
    """The power of two is applied in halves, since the whole may be too small for a normal double."""
    power = characteristic(word) - BIAS - 36
    size = (word & FRACTION) * power_of_two(power >> 1) * power_of_two(power + 1 >> 1)
    return -size if is_negative(word) else size


@inline
def from_double(x: float) -> int:
    sign, size = sign_and_size(x, 36)
    exponent = (size >> 35) + _EXCESS
    if (exponent < LOWEST) | (exponent > HIGHEST):
        return out_of_range(x, sign & SIGN | LARGEST)
    return sign & SIGN | exponent << 36 | _LEADING_BIT | size & FRACTION


SINGLE = Precision(to_double, from_double, unrounded_operations(36, over_zero=0.0))
