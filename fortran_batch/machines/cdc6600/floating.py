"""The floating-point instructions on words: the ends of the range, and zero, infinite and indefinite operands.

A sum is not normalised until a second instruction does it, by when its low half is gone: so 1 - (1 - 2**-48) is 0.
A result too small is plus zero, in silence.
"""

from __future__ import annotations

import math

from fortran_batch.machines.cdc6600 import unpacked
from fortran_batch.machines.cdc6600.traps import INDEFINITE_OPERAND, INFINITE_OPERAND
from fortran_batch.machines.cdc6600.unpacked import Halves, Number, signed, unpack
from fortran_batch.machines.cdc6600.words import (
    ALL,
    BIAS,
    COEFFICIENT,
    INDEFINITE,
    INFINITE,
    INFINITE_EXPONENT,
    NORMAL,
    exponent_of,
    infinite,
    is_indefinite,
    is_special,
    magnitude,
    negate,
    packed,
    sign_of,
    special_mark,
)
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.wordcode import Operation, Pair, bit_length, inline, signal, wrapped

# Adding it pushes every bit of a fraction out of the high half.
_WHOLE_ZERO = packed(0, BIAS, 0)


@inline
def _pack(number: Number) -> int:
    sign, exponent, coefficient = number
    if 0 <= exponent < INFINITE_EXPONENT:
        return packed(sign & ALL, exponent, coefficient)
    return _beyond_range(sign & ALL, exponent, coefficient)


def _beyond_range(sign: int, exponent: int, coefficient: int) -> int:
    if exponent < 0:
        return 0
    signal(Trouble.OVERFLOW)
    return packed(sign, exponent, coefficient) if exponent == INFINITE_EXPONENT else infinite(sign)


@inline
def _pack_both(halves: Halves) -> Pair:
    return _pack(halves[0]), _pack(halves[1])


def normalise(a: int) -> int:
    return a if is_special(magnitude(a)) else _pack(unpacked.normalise(unpack(a)))


@inline
def _either_is_special(a: int, b: int) -> bool:
    return special_mark(magnitude(a)) | special_mark(magnitude(b)) < 0


@inline
def _are_ordinary(a: int, b: int) -> bool:
    """Neither is zero, infinite or indefinite."""
    x, y = magnitude(a), magnitude(b)
    return (x >> 48) - 1 | (y >> 48) - 1 | special_mark(x) | special_mark(y) >= 0


def _trap(a: int, b: int) -> bool:
    """Report that one of these operands is special, and say whether one is indefinite."""
    if is_indefinite(magnitude(a)) or is_indefinite(magnitude(b)):
        signal(INDEFINITE_OPERAND)
        return True
    signal(INFINITE_OPERAND)
    return False


def _special_sum(a: int, b: int) -> int:
    if _trap(a, b) or a >> 48 == negate(b) >> 48:
        return INDEFINITE
    return infinite(sign_of(a if magnitude(a) >= INFINITE else b))


def _unusual_product(a: int, b: int, rounds: int) -> Pair:
    """Two operands that have no exponent are multiplied as integers, unless both are normal."""
    x, y, sign = magnitude(a), magnitude(b), sign_of(a ^ b)
    if _either_is_special(a, b):
        word = INDEFINITE if _trap(a, b) or min(x, y) <= COEFFICIENT else infinite(sign)
        return word, word
    if x | y > COEFFICIENT or x & y & NORMAL:
        return 0, 0
    high, low = unpacked.long_multiply(unpack(a), unpack(b), rounds)
    return high[2] ^ sign, low[2] ^ sign


def _unusual_quotient(a: int, b: int) -> int:
    """A divisor so far from normal that the quotient would not fit gives indefinite."""
    x, y = magnitude(a), magnitude(b)
    if _either_is_special(a, b):
        if _trap(a, b) or min(x, y) >= INFINITE:
            return INDEFINITE
        return infinite(sign_of(a ^ b)) if x >= INFINITE else 0
    if x <= COEFFICIENT < y:
        return 0
    signal(Trouble.DIVIDE_CHECK)
    return infinite(sign_of(a ^ b)) if y <= COEFFICIENT < x else INDEFINITE


def normal_sum(a: int, b: int, rounds: int) -> int:
    if _either_is_special(a, b):
        return _special_sum(a, b)
    return _pack(unpacked.normalise(unpacked.long_add(unpack(a), unpack(b), rounds)[0]))


@inline
def _quick_sum(a: int, b: int) -> int:
    """`normal_sum`, which takes the unusual cases. A shift of a negated coefficient borrows as the low half would."""
    x, y = magnitude(a), magnitude(b)
    large, small = max(x, y), min(x, y)
    exponent = exponent_of(large)
    gap = exponent - exponent_of(small)
    total = (large & COEFFICIENT) + (signed(-((a ^ b) >> 59), small & COEFFICIENT) >> gap)
    # One test for all: each of these is negative in an unusual case.
    too_far, near_an_end = 48 - gap & -small, exponent - 48 | INFINITE_EXPONENT - 2 - exponent
    if too_far | near_an_end | total - 1 | special_mark(x) | special_mark(y) < 0:
        return normal_sum(a, b, 0) if large else 0
    length = bit_length(total)
    return packed(sign_of(a if x > y else b), exponent + length - 48, total << 49 - length >> 1)


@inline
def _product(a: int, b: int, rounds: int) -> int:
    if not _are_ordinary(a, b):
        return _unusual_product(a, b, rounds)[0]
    return _pack(unpacked.long_multiply(unpack(a), unpack(b), rounds)[0])


@inline
def _quotient(a: int, b: int, rounds: int) -> int:
    x, y = unpack(a), unpack(b)
    if not _are_ordinary(a, b) or x[2] >= 2 * y[2]:
        return _unusual_quotient(a, b)
    return _pack(unpacked.divide(x, y, rounds))


def add(a: int, b: int) -> int:
    return _quick_sum(a, b)


def subtract(a: int, b: int) -> int:
    return _quick_sum(a, negate(b))


def multiply(a: int, b: int) -> int:
    return _product(a, b, 0)


def divide(a: int, b: int) -> int:
    return _quotient(a, b, 0)


def _rounded_add(a: int, b: int) -> int:
    return normal_sum(a, b, 1)


def _rounded_subtract(a: int, b: int) -> int:
    return normal_sum(a, negate(b), 1)


def _rounded_multiply(a: int, b: int) -> int:
    return _product(a, b, 1)


def _rounded_divide(a: int, b: int) -> int:
    return _quotient(a, b, 1)


UNROUNDED: dict[str, Operation] = {"add": add, "subtract": subtract, "multiply": multiply, "divide": divide}
ROUNDED = dict(zip(UNROUNDED, (_rounded_add, _rounded_subtract, _rounded_multiply, _rounded_divide), strict=True))


def long_add(a: int, b: int) -> Pair:
    """The high word and the low, not normalised."""
    if _either_is_special(a, b):
        word = _special_sum(a, b)
        return word, word
    return _pack_both(unpacked.long_add(unpack(a), unpack(b)))


def long_multiply(a: int, b: int) -> Pair:
    if not _are_ordinary(a, b):
        return _unusual_product(a, b, 0)
    return _pack_both(unpacked.long_multiply(unpack(a), unpack(b)))


def whole_part(a: int) -> int:
    return add(a, _WHOLE_ZERO)


def sqrt(a: int) -> int:
    """The word nearest to the root of the magnitude."""
    if is_special(magnitude(a)):
        _trap(a, a)
        return INDEFINITE
    sign, exponent, coefficient = unpacked.normalise(unpack(a))
    if magnitude(a) <= COEFFICIENT or not coefficient:
        return 0
    if sign:
        signal(Trouble.NEGATIVE_ROOT)
    shift = 48 - (exponent - BIAS & 1)
    root = int(math.sqrt(float(coefficient) * float(1 << shift)) + 0.5)
    # The host's own rounding may have carried a root that was just short of a half over it.
    root -= wrapped((coefficient << shift) - root * root) <= -root
    return packed(0, (exponent + BIAS - shift) // 2, root)
