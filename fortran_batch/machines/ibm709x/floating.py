"""The floating-point instructions, and what the libraries' trap made of a result out of range.

Each instruction leaves two words, in the AC and the MQ. Single precision keeps the high one; double precision and
the libraries use both. Nothing is rounded unless a routine asks for it.
"""

from __future__ import annotations

from typing import TypeAlias

from fortran_batch.machines.ibm709x.words import FRACTION, LARGEST, MAGNITUDE, SIGN, WHOLE, characteristic, clamped
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.wordcode import Operation, Pair, bit_length, inline, signal

# Before it is split into words: the sign bit, a characteristic that may be out of range, and a fraction of 54 bits.
Result: TypeAlias = tuple[int, int, int]


@inline
def aligned_sum(a: int, b: int, a_low: int = 0, b_low: int = 0) -> Result:
    """Not yet normalised, and perhaps with a carry. Only the 7094's double add has low fractions."""
    first, second = a >> 27 & 0o377, b >> 27 & 0o377
    top = max(first, second)
    x = ((a & FRACTION) << 27 | a_low) >> top - first
    y = ((b & FRACTION) << 27 | b_low) >> top - second
    total = x - y if (a ^ b) & SIGN else x + y
    # A zero has the sign of the operand with the smaller characteristic, or of the first.
    return (b if total < (second < first) else a) & SIGN, top, abs(total)


@inline
def normalised(result: Result) -> Result:
    """For a fraction of up to 62 bits. Those beyond 54 are dropped."""
    sign, exponent, fraction = result
    length = bit_length(fraction)
    return sign, exponent + length - 54 if fraction else 0, fraction << 62 - length >> 8


@inline
def product(a: int, b: int, carried: int = 0) -> Result:
    """It is shifted one place at most. Only the 7094's double multiply has something `carried` in."""
    fraction = (a & FRACTION) * (b & FRACTION) + carried
    shift = 1 - (fraction >> 53)
    fraction <<= shift
    exponent = (a >> 27 & 0o377) + (b >> 27 & 0o377) - 128 - shift
    return (a ^ b) & SIGN, exponent if fraction > FRACTION else 0, fraction if fraction > FRACTION else 0


@inline
def quotient(a: int, b: int) -> tuple[Result, int]:
    """With the remainder's word. A divisor too small, as zero is, leaves zero and the dividend."""
    sign, top, bottom = (a ^ b) & SIGN, a & FRACTION, b & FRACTION
    if top >= 2 * bottom:
        signal(Trouble.DIVIDE_CHECK)
        return (sign, 0, 0), a
    if not top:
        return (sign, 0, 0), 0
    shift = top >= bottom
    fraction, rest = divmod(top << 27 - shift, bottom)
    exponent = characteristic(a) + shift
    return (sign, exponent + 128 - characteristic(b), fraction << 27), clamped(a & SIGN, exponent - 27, rest)


@inline
def high_word(result: Result) -> int:
    sign, exponent, fraction = result
    if exponent >> 8:
        return _trapped(sign, exponent)
    return sign | exponent << 27 | fraction >> 27


def _trapped(sign: int, exponent: int) -> int:
    if exponent < 0:
        signal(Trouble.UNDERFLOW)
        return sign
    signal(Trouble.OVERFLOW)
    return sign | LARGEST


@inline
def both_words(result: Result) -> Pair:
    """The low word leaves the range on its own, and we do not warn of that."""
    sign, exponent, fraction = result
    return high_word(result), clamped(sign, exponent - 27, fraction & FRACTION)


def add(a: int, b: int) -> int:
    return high_word(normalised(aligned_sum(a, b)))


def subtract(a: int, b: int) -> int:
    return high_word(normalised(aligned_sum(a, b ^ SIGN)))


def multiply(a: int, b: int) -> int:
    return high_word(product(a, b))


def divide(a: int, b: int) -> int:
    return high_word(quotient(a, b)[0])


ARITHMETIC: dict[str, Operation] = {"add": add, "subtract": subtract, "multiply": multiply, "divide": divide}


def long_add(a: int, b: int) -> Pair:
    return both_words(normalised(aligned_sum(a, b)))


def long_multiply(a: int, b: int) -> Pair:
    return both_words(product(a, b))


def long_divide(a: int, b: int) -> Pair:
    """The quotient and the remainder."""
    result, remainder = quotient(a, b)
    return high_word(result), remainder


def rounded(words: Pair) -> int:
    """Up by a unit if the second word's fraction is half or more. After a division that is not true rounding."""
    high, low = words
    if not low & 1 << 26 or high & MAGNITUDE == LARGEST:
        return high
    return high + 1 if high & FRACTION != FRACTION else high + 1 | 1 << 26


def exactly(sign: int, integer: int, power: int) -> Pair:
    """The two words of a magnitude times 2**power."""
    return both_words(normalised((sign, WHOLE + 27 + power, integer)))


def whole_part(a: int) -> int:
    power = characteristic(a) - WHOLE
    return exactly(a & SIGN, (a & FRACTION) >> max(-power, 0), max(power, 0))[0]


def normal(a: int) -> int:
    """For a routine whose steps would go wild on an unnormalised argument. What the real one did is not known."""
    return exactly(a & SIGN, a & FRACTION, characteristic(a) - WHOLE)[0]
