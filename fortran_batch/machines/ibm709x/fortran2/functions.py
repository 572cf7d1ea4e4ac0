"""FORTRAN II's library. It printed nothing of an argument that it could not take, and rounded no result."""

from __future__ import annotations

from typing import Any

from fortran_batch.machines.ibm709x.fixed_point import (
    chopped,
    over,
    power_of_two_for,
    shifted,
    squared,
    two_to_the,
    whole_and_rest,
)
from fortran_batch.machines.ibm709x.floating import add, divide, multiply, subtract
from fortran_batch.machines.ibm709x.words import (
    FRACTION,
    HALF_PI,
    LARGEST,
    MAGNITUDE,
    ONE,
    SIGN,
    characteristic,
    magnitude,
    scale,
    signed,
    with_sign,
)
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.wordcode import Table, divide_wide, signal

_ROOT_OF_HALF = 0o132404746316
# With 32 bits after the point.
_FIXED_PI, _FIXED_HALF_PI = 0o144417665210, 0o062207732503


def _log2(x: int) -> int:
    """Of the magnitude: an odd rational function of (f - r) / (f + r), where r is the root of one half."""
    fraction = (x & FRACTION) << 7
    ratio = (abs(fraction - _ROOT_OF_HALF) << 29) // (fraction + _ROOT_OF_HALF)
    square = 25 * (ratio * ratio >> 28)
    divisor = 0o004116753015 - (square >> 6)
    factor = ((0o002073464641 << 32) + (square % 64 << 26)) // divisor - divisor + 0o042011037513
    part = ratio * (factor >> 7) >> 26
    is_below = fraction < _ROOT_OF_HALF
    total = (2 * characteristic(x) - 257 << 26) + (-part if is_below else part)
    return chopped(total, -27) if total else is_below * SIGN


def log(x: int) -> int:
    if not magnitude(x):
        signal(Trouble.LOG_OF_ZERO)
        return x
    if x & SIGN:
        signal(Trouble.NEGATIVE_LOG)
    return multiply(_log2(x), 0o200542710277)


def log10(x: int) -> int:
    return multiply(log(x), 0o177674557305)


def _power_of_two(whole: int, rest: int) -> int:
    result = chopped(two_to_the(rest, 26, 0), -26)
    if characteristic(result) + whole > 255:
        signal(Trouble.EXP_OVERFLOW)
    return scale(result, whole)


def _far_out(exponent: int) -> int:
    if exponent & SIGN:
        return 0
    signal(Trouble.EXP_OVERFLOW)
    return LARGEST


def exp(x: int) -> int:
    if magnitude(x) > 0o207540071260:
        return _far_out(x)
    whole, rest = power_of_two_for(x, 0)
    return _power_of_two(whole, rest)


def zero_base(base: Any, exponent: int) -> Any:
    """A zero of any kind comes back as it is, whatever the power."""
    if not exponent:
        signal(Trouble.ZERO_TO_ZERO)
    elif exponent < 0:
        signal(Trouble.BAD_ARGUMENT)
    return base


def power(base: int, exponent: int) -> int:
    """The base's sign is ignored."""
    if not magnitude(base):
        return int(zero_base(base, signed(exponent)))
    if base & SIGN:
        signal(Trouble.BAD_ARGUMENT)
    logarithm = multiply(_log2(base), exponent)
    if characteristic(logarithm) > 135:
        return _far_out(logarithm)
    whole, rest = whole_and_rest((logarithm & FRACTION) << 15 >> 135 - characteristic(logarithm), logarithm)
    return _power_of_two(whole, rest)


def sin(x: int) -> int:
    """The angle is brought into the first quadrant. Above 0.3, it is the cosine of the complement that is worked."""
    exponent, fraction = characteristic(x), x & FRACTION
    if exponent <= 120:
        return x
    if exponent > 164:
        signal(Trouble.BAD_ARGUMENT)
        return x & SIGN | fraction << 10 & MAGNITUDE
    if exponent <= 126:
        return multiply(_sine_over_angle(fraction << 3 >> 126 - exponent), x)
    half_turns, angle = divide_wide(fraction, exponent - 123, 0, _FIXED_PI)
    sign = x ^ half_turns % 2 * SIGN
    if angle > _FIXED_HALF_PI:
        angle = _FIXED_PI - angle
    if angle > 0o011463146314:
        return with_sign(_cosine(abs(angle - _FIXED_HALF_PI)), sign)
    return multiply(_sine_over_angle(angle), with_sign(chopped(angle >> 4, -28), sign))


def _sine_over_angle(angle: int) -> int:
    square, low = squared(angle)
    square += low >> 34
    quotient = over(0o202273236275, low, square + 0o310075742536)[0]
    return chopped(shifted(2 * (quotient - 0o236610717605) + square, 4), -27)


def _cosine(angle: int) -> int:
    """A continued fraction of two stages in the angle's square."""
    square, low = squared(angle)
    square += low >> 34
    quotient, rest = over(0o107367056521, low, square + 0o140450575062)
    divisor = 2 * (quotient + 0o245122165275) + square >> 2
    dividend = 0o146305340704 - 2 * (square + (square >> 2)) - (square >> 1) % 2
    quotient = over(dividend, (square % 2 << 34) + 2 * (rest >> 2), divisor)[0]
    return chopped(shifted(0o233642316731 - quotient, 2) - square, -28)


def cos(x: int) -> int:
    return sin(add(x, HALF_PI))


# Where each sector starts; A, B and C, for the multiple A / (x + B) + C of the tangent from its middle; that middle.
_SECTORS = Table(
    [
        (0o202537532534, 0o576531427747, 0o176551074172, 0o173730570600, 0o201545343022),
        (0o201461055415, 0o576676654157, 0o200447464721, 0o175602761366, 0o201414052216),
        (0o200447464721, 0o577625431617, 0o201461055415, 0o176617307170, 0o200545343022),
        (0o176551074172, 0o601546070234, 0o202537532534, 0o177714301134, 0o177545343022),
    ]
)


def atan(x: int) -> int:
    """A continued fraction for the angle from the nearest multiple of 20 degrees."""
    size = magnitude(x)
    if size >= 0o233000000000:
        return with_sign(HALF_PI, x)
    if size <= 0o143000000000:
        return x
    tangent, middle = multiply(size, 0o176517101123), 0
    for start, top, offset, constant, angle in _SECTORS:
        if size >= start:
            tangent, middle = add(divide(top, add(size, offset)), constant), angle
            break
    square = multiply(tangent, tangent)
    divisor = add(add(divide(0o570543147755, add(square, 0o174642612432)), 0o176673545053), square)
    return with_sign(add(divide(tangent, divisor), middle), x)


def tanh_after(x: int, left_in_mq: int) -> int:
    """The routine fails to clear the MQ, so the characteristic that was left there lengthens the argument."""
    if magnitude(x) < 0o165544410070:
        return x
    if magnitude(x) >= 0o204544410070:
        return with_sign(ONE, x)
    whole, rest = power_of_two_for(x, left_in_mq)
    if whole or abs(rest) >= 1 << 29:
        rising = _power_of_two(whole, rest)
        falling = divide(ONE, rising)
        return divide(subtract(rising, falling), add(rising, falling))
    scaled = multiply(x, 0o203561250731)
    square = multiply(scaled, scaled)
    slope = add(divide(0o204704333566, add(square, 0o211535527021)), 0o173433723377)
    return divide(scaled, add(multiply(slope, square), 0o203561250731))


def tanh(x: int) -> int:
    """For a plain variable, the MQ depends on the statements before. We take it to be clear."""
    return tanh_after(x, 0)


def tanh_of_sum(x: int) -> int:
    """Or of a product: the MQ holds its low word."""
    return tanh_after(x, characteristic(x) - 27)


def tanh_of_quotient(x: int) -> int:
    return tanh_after(x, characteristic(x))
