"""The fixed-point steps in which the libraries did most of their work.

A word is a sign and 35 bits here, so whatever is dropped is dropped towards zero. A product has two words, and
a division takes two: often a constant, above whatever an earlier step had left in the MQ.
"""

from __future__ import annotations

from fortran_batch.machines.ibm709x.floating import exactly, rounded
from fortran_batch.machines.ibm709x.words import FRACTION, MAGNITUDE, SIGN, characteristic
from fortran_batch.machines.wordcode import Pair, divide_wide, inline, multiply_wide

_LOG2_OF_E = 0o270524354513


@inline
def signed_like(size: int, word: int) -> int:
    """A plain integer with the sign of a word."""
    return -size if word & SIGN else size


@inline
def shifted(value: int, places: int) -> int:
    size = abs(value) >> places
    return -size if value < 0 else size


@inline
def times(a: int, b: int) -> int:
    """The high word of the product."""
    size = multiply_wide(abs(a), abs(b), 35)[0]
    return -size if a ^ b < 0 else size


@inline
def squared(a: int) -> Pair:
    return multiply_wide(a, a, 35)


@inline
def over(high: int, low: int, divisor: int) -> Pair:
    """The quotient and the remainder. None of the three is negative."""
    return divide_wide(high, 35, low, divisor)


def chopped(value: int, power: int) -> int:
    """The real for value * 2**power, truncated."""
    return exactly(value >> 63 & SIGN, abs(value), power)[0]


def nearest(value: int, power: int) -> int:
    return rounded(exactly(value >> 63 & SIGN, abs(value), power))


def whole_and_rest(size: int, sign: int) -> Pair:
    """A number with 35 bits after the point, as its whole part and 31 of those bits, both with the word's sign."""
    return signed_like(size >> 35, sign), signed_like((size & MAGNITUDE) >> 4, sign)


def power_of_two_for(x: int, stray_bits: int) -> Pair:
    """`whole_and_rest` of x / log 2, for a magnitude below 128. The stray bits follow its fraction."""
    size = multiply_wide((x & FRACTION) << 8 | stray_bits, _LOG2_OF_E, 27)[0] >> 135 - characteristic(x)
    return whole_and_rest(size, x)


def two_to_the(rest: int, bits: int, bias: int) -> int:
    """Two to the power of 31 bits after the point, with so many `bits` after its own.

    Both libraries use the continued fraction 1 + 2u / (A*u*u - B/(u*u + C) + D - u). FORTRAN IV's A, B and D are
    greater by a `bias` of 1.
    """
    square, low = squared(rest)
    divisor = square * (0o010676467774 + bias) >> 31
    divisor += 0o237214030720 + bias - rest - over(0o046477071523 + bias, low, square + 0o127325604305)[0]
    excess = (abs(rest) * 2**27 + 0o403000000 << bits - 26) // divisor
    return (1 << bits) + (-excess if rest < 0 else excess)
