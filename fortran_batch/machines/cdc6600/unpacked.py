"""What the floating-point unit does with finite numbers, when the range is no concern.

A sum or product has 96 bits, of which an instruction delivers the high half or the low. Whatever does not fit is
dropped from the magnitude. The rounding forms, for which `rounds` is 1, add something beforehand to make up for it.

Signs are applied by exclusive or, since a branch on one could not be predicted.
"""

from __future__ import annotations

from typing import TypeAlias

from fortran_batch.machines.cdc6600.words import BIAS, COEFFICIENT, NORMAL, exponent_of, magnitude
from fortran_batch.machines.wordcode import bit_length, inline, multiply_wide, wrapped

# A sign, which here is 0 or -1; an exponent; and the coefficient's magnitude.
Number: TypeAlias = tuple[int, int, int]
# The high half and the low.
Halves: TypeAlias = tuple[Number, Number]

# The rounding division takes its dividend to go on with a third of a unit.
_THIRD = COEFFICIENT // 3


@inline
def unpack(word: int) -> Number:
    size = magnitude(word)
    return -(word >> 59), exponent_of(size), size & COEFFICIENT


@inline
def normalise(a: Number) -> Number:
    """It brings in zeros."""
    sign, exponent, coefficient = a
    shift = 48 - bit_length(coefficient)
    return sign if coefficient else 0, exponent - shift if coefficient else 0, coefficient << shift


@inline
def signed(sign: int, integer: int) -> int:
    return (integer ^ sign) - sign


@inline
def long_add(a: Number, b: Number, rounds: int = 0) -> Halves:
    """Neither half is normalised. A zero is negative only if both operands are."""
    (a_sign, a_exponent, x), (b_sign, b_exponent, y) = a, b
    a_leads = a_exponent > b_exponent
    large, small = x if a_leads else y, y if a_leads else x
    large_sign, small_sign = a_sign if a_leads else b_sign, b_sign if a_leads else a_sign
    if rounds:
        # Half a unit goes on the leading operand, and on the other if both are normal or the signs differ.
        large, small = 2 * large + 1, 2 * small + ((x & y) >> 47 | (a_sign != b_sign))
    distance = abs(a_exponent - b_exponent)
    gap = min(distance, 48 - rounds)
    large, small = signed(large_sign, large), signed(small_sign, small >> distance - gap)
    sign = large + (small >> gap) >> 63
    small = signed(sign, small)
    high, low = signed(sign, large) + (small >> gap) >> rounds, wrapped(small << 48 - gap) & COEFFICIENT
    carry = high >> 48
    sign, exponent = sign | a_sign & b_sign, max(a_exponent, b_exponent) + carry
    low = (low | (high & 1) << 48) >> 1 if carry else low
    return (sign, exponent, high >> 1 if carry else high), (sign, exponent - 48, low)


@inline
def long_multiply(a: Number, b: Number, rounds: int = 0) -> Halves:
    """A product of normal numbers is kept normal, by doubling it if need be."""
    (a_sign, a_exponent, x), (b_sign, b_exponent, y) = a, b
    high, low = multiply_wide(x, y, 48)
    low += rounds * NORMAL // 2
    high += low >> 48 & rounds
    shift = (x & y & ~high) >> 47
    sign, exponent = a_sign ^ b_sign, a_exponent + b_exponent - BIAS - shift
    return (sign, exponent + 48, high << shift | low >> 47 & shift), (sign, exponent, low << shift & COEFFICIENT)


@inline
def divide(a: Number, b: Number, rounds: int = 0) -> Number:
    """The dividend's coefficient must be less than twice the divisor's."""
    (a_sign, a_exponent, x), (b_sign, b_exponent, y) = a, b
    shift = 48 - (x >= y)
    tail = rounds * _THIRD >> 48 - shift
    # The host's quotient is within a unit, and the remainder, being small, is known from its low bits.
    quotient = int((float(x) * float(1 << shift) + float(tail)) / float(y))
    rest = wrapped((x << shift) + tail - quotient * y)
    return a_sign ^ b_sign, a_exponent - b_exponent + BIAS - shift, quotient + (rest >= y) - (rest < 0)
