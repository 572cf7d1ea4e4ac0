"""The 60-bit word. A negative number, integer or real, is the complement of all of it, so there is a minus zero.

A real's magnitude is a field of 11 bits and a whole coefficient of 48, which is *normal* if its top bit is set. The
exponent in the field is in ones' complement too. Its minus zero marks an indefinite value, and its greatest value an
infinite one. To multiply, divide and print, a word whose field is 0 is zero, whatever its coefficient.

Here a *sign* is 0 or `ALL`, to be combined by exclusive or, and an *exponent* is the power of two plus `BIAS`.
"""

from __future__ import annotations

from fortran_batch.machines.wordcode import Operation, inline

ALL = (1 << 60) - 1
SIGN_BIT = 1 << 59
COEFFICIENT = (1 << 48) - 1
NORMAL = 1 << 47
BIAS = 1023
INFINITE_EXPONENT = 2046
INFINITE, INDEFINITE = 0o3777 << 48, 0o1777 << 48
ONE = 0o1720_4000_0000_0000_0000
MINUS_ONE_INTEGER = ALL ^ 1


@inline
def sign_of(word: int) -> int:
    return -(word >> 59) & ALL


@inline
def magnitude(word: int) -> int:
    return word ^ sign_of(word)


@inline
def negate(word: int) -> int:
    return word ^ ALL


@inline
def with_sign(word: int, of: int) -> int:
    return word ^ sign_of(word ^ of)


@inline
def is_negative(word: int) -> bool:
    return word >= SIGN_BIT


@inline
def test(word: int) -> int:
    """Only a word of all zeros or all ones is zero to an IF."""
    return (word != 0) - (word >> 58 & 2) + (word == ALL)


@inline
def exponent_of(size: int) -> int:
    """This and the next three take a magnitude."""
    return (size >> 48) - (size >> 58)


@inline
def special_mark(size: int) -> int:
    """Negative if it is infinite or indefinite. Several such marks can be joined by `|` and tested at once."""
    return 0o1776 - (size >> 48 & 0o1777)


@inline
def is_special(size: int) -> bool:
    return special_mark(size) < 0


@inline
def is_indefinite(size: int) -> bool:
    return size & INFINITE == INDEFINITE


@inline
def packed(sign: int, exponent: int, coefficient: int) -> int:
    """For an exponent within the range."""
    return (exponent + (exponent >= BIAS) << 48 | coefficient) ^ sign


@inline
def infinite(sign: int) -> int:
    """As a result, its last 48 bits are zeros whatever its sign."""
    return INFINITE ^ sign & ~COEFFICIENT


# What reals and integers do alike. None of it passes through the floating-point unit.
SIGNS: dict[str, Operation] = {
    "negate": negate,
    "abs": magnitude,
    "sign": with_sign,
    "is_negative": is_negative,
    "test": test,
}
