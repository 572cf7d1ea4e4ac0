"""The floating-point instructions, and what the library's interruption handler made of a result out of range.

A word is a sign, a *characteristic* (a power of 16, plus 64) and a fraction of 6 hexadecimal digits if it is short,
or 14 if it is long. A short word is the left half of a long one. Every result is normalised and chopped, and a result
of zero is plus zero. An operand need not be normalised, and is zero if its fraction is.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from fortran_batch.machines.system360 import complaints
from fortran_batch.machines.wordcode import (
    bit_length,
    divide_wide,
    inline,
    multiply_wide,
    signal,
    unsigned_shift,
    wrapped,
)

Unary: TypeAlias = Callable[[int], int]
Binary: TypeAlias = Callable[[int, int], int]

BIAS = 64
ONE, TWO, HALF = 0x41100000, 0x41200000, 0x40800000
LONG_ONE, LONG_TWO, LONG_HALF = ONE << 32, TWO << 32, HALF << 32
# 16**-3 and 16**-7, as short words. Up to these, a short and a long series need only their first term.
SMALL, VERY_SMALL = 0x3E100000, 0x3A100000


class Precision(NamedTuple):
    """Short or long words: their constants, and word code for them."""

    digits: int
    sign_bit: int
    fraction_bits: int
    largest: int
    one: int
    add: Binary
    subtract: Binary
    multiply: Binary
    divide: Binary
    # A plain integer with the sign of the difference.
    compare: Binary
    characteristic: Unary
    # The normalised magnitude, or 0 below the range. Such words are in the same order as their values.
    size: Unary
    # Of a plain integer and a power of 16: their product, chopped.
    number: Binary
    # Of a word and a power of 2: the low 64 bits of their product, chopped to a plain integer.
    fixed_point: Binary


def _precision(digits: int) -> Precision:
    bits = 4 * digits
    is_long, spare = digits == 14, 56 - bits
    sign_bit, fraction_bits, first_digit = wrapped(1 << bits + 7), (1 << bits) - 1, 15 << bits - 4
    largest = (1 << bits + 7) - 1

    @inline
    def characteristic(a: int) -> int:
        return a >> bits & 127

    @inline
    def packed(sign: int, exponent: int, fraction: int, is_product: bool = False) -> int:
        """The word for a fraction of any length, whose point is where a word's is."""
        length = bit_length(fraction) + 3 >> 2
        exponent += length - digits
        fraction = unsigned_shift(wrapped(fraction << 64 - 4 * length), 8)
        if exponent >> 7 and fraction:
            # Even a short product fills the whole register.
            return interrupted(sign, exponent, fraction if is_product else fraction >> spare << spare)
        return sign | exponent << bits | fraction >> spare if fraction else 0

    def interrupted(sign: int, exponent: int, long_fraction: int) -> int:
        register = wrapped(sign << spare) | exponent % 128 << 56 | long_fraction
        if exponent < 0:
            signal(complaints.UNDERFLOW, register, complaints.UNDERFLOW_CODE)
            return 0
        signal(complaints.OVERFLOW, register, complaints.OVERFLOW_CODE)
        return sign | largest

    @inline
    def aligned_sum(a: int, b: int) -> tuple[int, int]:
        """The greater characteristic, and the sum with one guard digit, as if `a` were positive."""
        first, second = a >> bits & 127, b >> bits & 127
        top = max(first, second)
        x = (a & fraction_bits) << 4 >> 4 * (top - first)
        y = (b & fraction_bits) << 4 >> 4 * (top - second)
        return top, x - y if (a ^ b) & sign_bit else x + y

    def add(a: int, b: int) -> int:
        top, total = aligned_sum(a, b)
        return packed((a ^ total >> 63) & sign_bit, top - 1, abs(total))

    def subtract(a: int, b: int) -> int:
        top, total = aligned_sum(a, b ^ sign_bit)
        return packed((a ^ total >> 63) & sign_bit, top - 1, abs(total))

    def compare(a: int, b: int) -> int:
        _, difference = aligned_sum(a, b ^ sign_bit)
        return -difference if a & sign_bit else difference

    @inline
    def normalised(a: int) -> tuple[int, int]:
        """The characteristic, which may be negative, and the fraction."""
        exponent, fraction = a >> bits & 127, a & fraction_bits
        if not a & first_digit:
            zeros = bits - bit_length(fraction) >> 2
            return exponent - zeros, fraction << 4 * zeros
        return exponent, fraction

    def multiply(a: int, b: int) -> int:
        sign = (a ^ b) & sign_bit
        if not is_long:
            exponent = characteristic(a) + characteristic(b) - BIAS - digits
            return packed(sign, exponent, (a & fraction_bits) * (b & fraction_bits), True)
        (first, x), (second, y) = normalised(a), normalised(b)
        return packed(sign, first + second - BIAS - 1, multiply_wide(x, y, bits - 4)[0])

    def divide(a: int, b: int) -> int:
        if not b & fraction_bits:
            signal(complaints.DIVIDE_CHECK, wrapped(a << spare), complaints.DIVIDE_CODE)
            return a
        (first, x), (second, y) = normalised(a), normalised(b)
        quotient = divide_wide(x, bits, 0, y)[0] if is_long else (x << bits) // y
        return packed((a ^ b) & sign_bit, first - second + BIAS, quotient)

    def size(a: int) -> int:
        exponent, fraction = normalised(a)
        return exponent << bits | fraction if fraction and exponent >= 0 else 0

    def number(integer: int, power: int) -> int:
        return packed(integer >> 63 & sign_bit, power + BIAS + digits, abs(integer))

    def fixed_point(a: int, power: int) -> int:
        shift = 4 * (characteristic(a) - BIAS) - bits + power
        whole = wrapped((a & fraction_bits) >> max(-shift, 0) << max(shift, 0)) if shift < 64 else 0
        return wrapped(-whole) if a & sign_bit else whole

    constants = digits, sign_bit, fraction_bits, largest, ONE << bits - 24
    return Precision(*constants, add, subtract, multiply, divide, compare, characteristic, size, number, fixed_point)


SHORT, LONG = _precision(6), _precision(14)

add, subtract, multiply, divide = SHORT.add, SHORT.subtract, SHORT.multiply, SHORT.divide
long_add, long_subtract, long_multiply, long_divide = LONG.add, LONG.subtract, LONG.multiply, LONG.divide


@inline
def widen(a: int) -> int:
    return wrapped(a << 32)


@inline
def shorten(a: int) -> int:
    return unsigned_shift(a, 32)


def half(a: int) -> int:
    return multiply(a, HALF)


def long_half(a: int) -> int:
    return long_multiply(a, LONG_HALF)


def whole_product(a: int, b: int) -> int:
    """Of two short words: the long one that the register holds."""
    return long_multiply(widen(a), widen(b))


def with_low_half(a: int, low: int) -> int:
    """A short result, read as a long one. The library used what was left in the register's low half for rounding."""
    return widen(a) | low & 0xFFFFFFFF if a else 0
