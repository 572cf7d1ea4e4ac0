"""The floating-point unit.

A sum or product has 96 bits, of which an instruction delivers the high or the low half as a word. A sum is not
normalised until a second instruction does it, by when the low half is gone: so 1 - (1 - 2**-48) is 0. Nothing is
rounded unless the compiler was asked to, and a result too small is plus zero, in silence.
"""

from __future__ import annotations

import math
from typing import TypeAlias

from fortran_batch.machines.cdc6600.traps import INDEFINITE_OPERAND, INFINITE_OPERAND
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
)
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.wordcode import Operation, Pair, bit_length, inline, multiply_wide, signal, wrapped

# Before it is split into words: a sign, the high half's exponent, which may be out of range, and the two halves.
Result: TypeAlias = tuple[int, int, int, int]

# The rounding division takes its dividend to go on with a third of a unit.
_THIRD = COEFFICIENT // 3
# Adding it pushes every bit of a fraction out of the high half.
_WHOLE_ZERO = packed(0, BIAS, 0)


@inline
def fitted(sign: int, exponent: int, coefficient: int) -> int:
    if 0 <= exponent < INFINITE_EXPONENT:
        return packed(sign, exponent, coefficient)
    return _beyond_range(sign, exponent, coefficient)


def _beyond_range(sign: int, exponent: int, coefficient: int) -> int:
    if exponent < 0:
        return 0
    signal(Trouble.OVERFLOW)
    return packed(sign, exponent, coefficient) if exponent == INFINITE_EXPONENT else infinite(sign)


@inline
def normalised(sign: int, exponent: int, coefficient: int) -> int:
    shift = 48 - bit_length(coefficient)
    return fitted(sign, exponent - shift, coefficient << shift) if coefficient else 0


@inline
def normalise(word: int) -> int:
    size = magnitude(word)
    return word if is_special(size) else normalised(sign_of(word), exponent_of(size), size & COEFFICIENT)


@inline
def either_is_special(a: int, b: int) -> bool:
    return is_special(magnitude(a)) or is_special(magnitude(b))


def trap(a: int, b: int) -> bool:
    """Report that one of these operands is special, and say whether one is indefinite."""
    if is_indefinite(magnitude(a)) or is_indefinite(magnitude(b)):
        signal(INDEFINITE_OPERAND)
        return True
    signal(INFINITE_OPERAND)
    return False


def special_sum(a: int, b: int) -> int:
    if trap(a, b) or (a ^ negate(b)) <= COEFFICIENT:
        return INDEFINITE
    return infinite(sign_of(a if magnitude(a) >= INFINITE else b))


@inline
def raw_sum(a: int, b: int, rounds: bool = False) -> Result:
    """The operand with the smaller exponent is shifted right, and loses what leaves the 96 bits."""
    a_size, b_size = magnitude(a), magnitude(b)
    a_is_larger = a_size >> 48 > b_size >> 48
    large, small = a_size if a_is_larger else b_size, b_size if a_is_larger else a_size
    sign, opposed = sign_of(a if a_is_larger else b), -((a ^ b) >> 59)
    gap, addend = exponent_of(large) - exponent_of(small), small & COEFFICIENT
    spilt = wrapped(addend << max(48 - gap, 0)) >> max(gap - 48, 0) & COEFFICIENT
    # To round, half a unit is appended to the larger operand, and in most cases to the smaller too.
    half = NORMAL if rounds else 0
    spilt |= (half & (opposed | large & small)) >> gap
    high, low = _long_sum(large & COEFFICIENT, half, addend >> gap, spilt, opposed)
    turned = high >> 63
    high, low = _long_sum(0, 0, high, low, turned)
    sign = sign ^ turned & ALL if high | low else sign_of(a & b)
    carry = high >> 48
    return sign, exponent_of(large) + carry, high >> carry, (low | (high & carry) << 48) >> carry


@inline
def _long_sum(high: int, low: int, other_high: int, other_low: int, subtracts: int) -> Pair:
    """`subtracts` is 0 or -1: a branch on it could not be predicted. Only the high half of the result has a sign."""
    low += (other_low ^ subtracts) - subtracts
    return high + (other_high ^ subtracts) - subtracts + (low >> 48), low & COEFFICIENT


@inline
def _add(a: int, b: int, rounds: bool) -> int:
    if either_is_special(a, b):
        return special_sum(a, b)
    sign, exponent, high, _ = raw_sum(a, b, rounds)
    return normalised(sign, exponent, high)


@inline
def _halves(x: int, y: int, rounds: bool) -> tuple[int, int, int]:
    """The product of two magnitudes' coefficients, and 1 if it was doubled to keep it normal."""
    high, low = multiply_wide(x & COEFFICIENT, y & COEFFICIENT, 48)
    if rounds:
        high, low = _long_sum(high, low, 0, NORMAL >> 1, 0)
    shift = (x & y & ~high) >> 47 & 1
    return high << shift | low >> 48 - shift, low << shift & COEFFICIENT, shift


@inline
def is_ordinary(size: int) -> bool:
    """Not zero, infinite or indefinite."""
    return size > COEFFICIENT and not is_special(size)


@inline
def raw_product(a: int, b: int, rounds: bool = False) -> Result:
    """Of ordinary operands."""
    x, y = magnitude(a), magnitude(b)
    high, low, shift = _halves(x, y, rounds)
    return sign_of(a ^ b), exponent_of(x) + exponent_of(y) - BIAS + 48 - shift, high, low


def unusual_product(a: int, b: int, rounds: bool = False) -> Pair:
    """Both words. Two operands that have no exponent are multiplied as integers, unless both are normal."""
    x, y, sign = magnitude(a), magnitude(b), sign_of(a ^ b)
    if either_is_special(a, b):
        word = INDEFINITE if trap(a, b) or min(x, y) <= COEFFICIENT else infinite(sign)
        return word, word
    if x | y > COEFFICIENT or x & y & NORMAL:
        return 0, 0
    high, low, _ = _halves(x, y, rounds)
    return high ^ sign, low ^ sign


@inline
def _multiply(a: int, b: int, rounds: bool) -> int:
    if not (is_ordinary(magnitude(a)) and is_ordinary(magnitude(b))):
        return unusual_product(a, b, rounds)[0]
    sign, exponent, high, _ = raw_product(a, b, rounds)
    return fitted(sign, exponent, high)


def long_multiply(a: int, b: int) -> Pair:
    if not (is_ordinary(magnitude(a)) and is_ordinary(magnitude(b))):
        return unusual_product(a, b)
    return both_words(raw_product(a, b))


@inline
def both_words(result: Result) -> Pair:
    sign, exponent, high, low = result
    return fitted(sign, exponent, high), fitted(sign, exponent - 48, low)


@inline
def _divide(a: int, b: int, rounds: bool) -> int:
    x, y = magnitude(a), magnitude(b)
    top, bottom = x & COEFFICIENT, y & COEFFICIENT
    if not (is_ordinary(x) and is_ordinary(y) and top < 2 * bottom):
        return _unusual_quotient(a, b)
    shift = 48 - (top >= bottom)
    tail = _THIRD >> 48 - shift if rounds else 0
    # The host's quotient is within a unit, and the remainder, being small, is known from its low bits.
    quotient = int((float(top) * float(1 << shift) + float(tail)) / float(bottom))
    rest = wrapped((top << shift) + tail - quotient * bottom)
    quotient += (rest >= bottom) - (rest < 0)
    return fitted(sign_of(a ^ b), exponent_of(x) - exponent_of(y) + BIAS - shift, quotient)


def _unusual_quotient(a: int, b: int) -> int:
    """A divisor so far from normal that the quotient would not fit gives indefinite."""
    x, y = magnitude(a), magnitude(b)
    if either_is_special(a, b):
        if trap(a, b) or min(x, y) >= INFINITE:
            return INDEFINITE
        return infinite(sign_of(a ^ b)) if x >= INFINITE else 0
    if x <= COEFFICIENT < y:
        return 0
    signal(Trouble.DIVIDE_CHECK)
    return infinite(sign_of(a ^ b)) if y <= COEFFICIENT < x else INDEFINITE


def _four_operations(rounds: bool) -> dict[str, Operation]:
    def add(a: int, b: int) -> int:
        return _add(a, b, rounds)

    def subtract(a: int, b: int) -> int:
        return _add(a, negate(b), rounds)

    def multiply(a: int, b: int) -> int:
        return _multiply(a, b, rounds)

    def divide(a: int, b: int) -> int:
        return _divide(a, b, rounds)

    return {"add": add, "subtract": subtract, "multiply": multiply, "divide": divide}


UNROUNDED, ROUNDED = _four_operations(False), _four_operations(True)
add, subtract, multiply, divide = UNROUNDED.values()


def whole_part(a: int) -> int:
    return _add(a, _WHOLE_ZERO, False)


def sqrt(a: int) -> int:
    """The word nearest to the root of the magnitude."""
    if is_special(magnitude(a)):
        trap(a, a)
        return INDEFINITE
    size = magnitude(normalise(a))
    if size <= COEFFICIENT:
        return 0
    if sign_of(a):
        signal(Trouble.NEGATIVE_ROOT)
    power, coefficient = exponent_of(size) - BIAS, size & COEFFICIENT
    shift = 48 - (power & 1)
    root = int(math.sqrt(float(coefficient) * float(1 << shift)) + 0.5)
    # The host's own rounding may have carried a root that was just short of a half over it.
    root -= wrapped((coefficient << shift) - root * root) <= -root
    return packed(0, (power - shift) // 2 + BIAS, root)
