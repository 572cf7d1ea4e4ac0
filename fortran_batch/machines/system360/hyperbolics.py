"""SINH, COSH and TANH, and their long forms: a series near zero, and the exponential further out.

They take a minus zero for plus.
"""

from __future__ import annotations

from fortran_batch.machines.system360.complaints import LONG_SINH_RANGE, SINH_RANGE
from fortran_batch.machines.system360.exponentials import exp, long_exp
from fortran_batch.machines.system360.floating import (
    LONG,
    LONG_ONE,
    LONG_TWO,
    ONE,
    SHORT,
    SMALL,
    TWO,
    VERY_SMALL,
    add,
    divide,
    long_add,
    long_divide,
    long_multiply,
    long_subtract,
    multiply,
    shorten,
    subtract,
    whole_product,
    widen,
    with_low_half,
)
from fortran_batch.machines.system360.series import continued_fraction, polynomial
from fortran_batch.machines.wordcode import signal, wrapped

# A little less than minus the logarithm of 2. Added to the argument, it halves the exponential before that overflows.
_SHIFT = 0xC0B1B300
_GREATEST = 0x42AF5DC0

_SINH = polynomial(SHORT, "3DD5D8B3 3F221E8C 402AAAB8")
_LONG_SINH = polynomial(
    LONG, "38B2D4C184418A97 3A6B96B8975A1636 3C2E3BC881345D91 3DD00D00CB06A6F5 3F2222222222BACE 402AAAAAAAAAAA4D"
)
_TANH = continued_fraction(SHORT, "C0D08756 41278C49")
_LONG_TANH = continued_fraction(LONG, "C31C504FEF537AF6 424D2FA31CAD8D00 C3136E2A5891D8E9 4219B3ACA4C6E790")
_LONG_TANH_SCALE = wrapped(0xC0F6E12F40F5590A)


def sinh(x: int) -> int:
    a = SHORT.size(x)
    if a > _GREATEST:
        signal(SINH_RANGE, x)
        return SHORT.largest
    if a >= ONE:
        a = _half_sum(a, SHORT.sign_bit)
    elif a >= 0x3DD5D8B3:
        square = multiply(a, a)
        a = add(multiply(multiply(_SINH(square), square), a), a)
    return a | x & SHORT.sign_bit if a else 0


def cosh(x: int) -> int:
    if SHORT.size(x) > _GREATEST:
        signal(SINH_RANGE, x)
        return SHORT.largest
    return _half_sum(SHORT.size(x), 0)


def _half_sum(a: int, sign: int) -> int:
    """Of the exponential and its reciprocal, which has this sign. The last product makes good the shift's excess."""
    growth = exp(add(a, _SHIFT))
    total = add(growth, divide(0x403FDF95, growth) | sign)
    return shorten(long_add(with_low_half(total, _SHIFT), whole_product(total, 0x3E40F043)))


def long_sinh(x: int) -> int:
    a = LONG.size(x)
    if shorten(a) > _GREATEST:
        signal(LONG_SINH_RANGE, x)
        return LONG.largest
    if shorten(a) >= 0x40E1A1B8:
        a = _long_half_sum(a, LONG.sign_bit)
    elif shorten(a) >= 0x38B2D4C1:
        square = long_multiply(a, a)
        a = long_add(long_multiply(long_multiply(_LONG_SINH(square), square), a), a)
    return a | x & LONG.sign_bit if a else 0


def long_cosh(x: int) -> int:
    if shorten(LONG.size(x)) > _GREATEST:
        signal(LONG_SINH_RANGE, x)
        return LONG.largest
    return _long_half_sum(LONG.size(x), 0)


def _long_half_sum(a: int, sign: int) -> int:
    growth = long_exp(long_add(a, widen(_SHIFT)))
    decay = long_divide(0x403FDF9434F03D26, growth) | sign
    return long_add(long_add(long_multiply(long_add(growth, decay), 0x3E40F0434B741C6D), decay), growth)


def tanh(x: int) -> int:
    a = SHORT.size(x)
    if a >= 0x41902D0E:
        a = ONE
    elif a > 0x40B33333:
        growth = exp(a)
        a = subtract(ONE, divide(TWO, add(multiply(growth, growth), ONE)))
    elif a > SMALL:
        square = multiply(a, a)
        a = add(multiply(multiply(square, add(_TANH(square), 0xBEF7EA70)), a), a)
    return a | x & SHORT.sign_bit if a else 0


def long_tanh(x: int) -> int:
    a = LONG.size(x)
    if shorten(a) >= 0x421419DB:
        a = LONG_ONE
    elif shorten(a) > 0x408C9F95:
        a = long_subtract(LONG_ONE, long_divide(LONG_TWO, long_add(long_exp(long_add(a, a)), LONG_ONE)))
    elif shorten(a) > VERY_SMALL:
        square = long_multiply(a, a)
        divisor = long_add(long_add(_LONG_TANH(square), 0x419DA5D6FD3DBC84), square)
        a = long_add(long_multiply(long_divide(long_multiply(square, _LONG_TANH_SCALE), divisor), a), a)
    return a | x & LONG.sign_bit if a else 0
