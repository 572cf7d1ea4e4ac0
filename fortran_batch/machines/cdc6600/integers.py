"""Integers in ones' complement, and the functions that treat a word as bits.

Sums have all 60 bits, and wrap in silence. Products, quotients and FLOAT pass through the floating-point unit, and so
have only 48. The sign of a zero is left as the hardware made it.
"""

from __future__ import annotations

from fortran_batch.machines.cdc6600 import floating
from fortran_batch.machines.cdc6600.words import (
    ALL,
    BIAS,
    COEFFICIENT,
    MINUS_ONE_INTEGER,
    NORMAL,
    SIGNS,
    exponent_of,
    infinite,
    is_indefinite,
    is_special,
    magnitude,
    negate,
    packed,
    sign_of,
    test,
)
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.wordcode import Operation, inline, signal, wrapped
from fortran_batch.machines.wordcode.derived import power_from_low_bit, with_order


@inline
def value(a: int) -> int:
    return a - sign_of(a)


@inline
def word(plain: int) -> int:
    return plain + (plain >> 63) & ALL


@inline
def subtract(a: int, b: int) -> int:
    return word(a - b)


@inline
def add(a: int, b: int) -> int:
    """The adder subtracted the complement, so a number and its negative make plus zero."""
    return word(a - negate(b))


@inline
def compare(a: int, b: int) -> int:
    """By subtracting, which wraps: text that opens with a blank may be greater than text that opens with a letter."""
    return value(subtract(a, b))


def multiply(a: int, b: int) -> int:
    """The low word of the floating-point product."""
    x, y = magnitude(a), magnitude(b)
    if x | y < NORMAL:
        return wrapped(x * y) & COEFFICIENT ^ sign_of(a ^ b)
    return floating.long_multiply(a, b)[1]


@inline
def _with_exponent(a: int) -> int:
    """A real, not normalised, with the low 48 bits of the magnitude."""
    return packed(sign_of(a), BIAS, magnitude(a) & COEFFICIENT)


def early_multiply(a: int, b: int) -> int:
    """The first machines could multiply only reals."""
    low = floating.long_multiply(_with_exponent(a), _with_exponent(b))[1]
    return _coefficient(low)


def divide(a: int, b: int) -> int:
    top, bottom = magnitude(a) & COEFFICIENT, magnitude(b) & COEFFICIENT
    if bottom:
        return top // bottom ^ sign_of(a ^ b)
    signal(Trouble.DIVIDE_CHECK)
    return fix(infinite(sign_of(a)))


def remainder(a: int, b: int) -> int:
    return subtract(a, multiply(divide(a, b), b))


_power = power_from_low_bit(1, multiply, divide)


def power(base: int, exponent: int) -> int:
    if test(exponent) < 0 and magnitude(base) > 1:
        return 0
    return int(_power(base, value(exponent)))


def to_real(a: int) -> int:
    return floating.normalise(_with_exponent(a))


@inline
def _coefficient(real: int) -> int:
    """With the real's sign."""
    return magnitude(real) & COEFFICIENT ^ sign_of(real)


def fix(a: int) -> int:
    """Towards zero. Beyond 2**59 the bits come round again."""
    return shift(_coefficient(a), exponent_of(magnitude(a)) - BIAS)


@inline
def shift(a: int, count: int) -> int:
    """Round to the left by a plain count, or if that is negative off to the right, copying the sign."""
    if count < 0:
        return magnitude(a) >> -count ^ sign_of(a) if count > -64 else 0
    count &= 63
    count = count - 60 if count > 60 else count
    return wrapped(a << count) & ALL | a >> 60 - count


def mask(count: int) -> int:
    """So many ones, at the left."""
    return ALL ^ ALL >> max(count, 0)


def legvar(a: int) -> int:
    """-1 if the word is indefinite, 1 if it is infinite, and otherwise 0."""
    return MINUS_ONE_INTEGER if is_indefinite(magnitude(a)) else int(is_special(magnitude(a)))


_OWN: dict[str, Operation] = {"value": value, "word": word, "compare": compare, "add": add, "subtract": subtract}
_OWN |= {"multiply": multiply, "divide": divide, "mod": remainder, "power": power}
INTEGERS = with_order({**SIGNS, **_OWN, "shift": shift, "mask": mask, "legvar": legvar}, 0)
