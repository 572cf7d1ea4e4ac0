"""FORTRAN IV's logarithms, exponential and hyperbolic functions in single precision."""

from __future__ import annotations

from fortran_batch.machines.ibm709x.fixed_point import (
    nearest,
    over,
    power_of_two_for,
    shifted,
    squared,
    times,
    two_to_the,
)
from fortran_batch.machines.ibm709x.floating import (
    add,
    divide,
    long_add,
    long_multiply,
    multiply,
    rounded,
    subtract,
)
from fortran_batch.machines.ibm709x.words import (
    FRACTION,
    LARGEST,
    MAGNITUDE,
    ONE,
    SIGN,
    characteristic,
    magnitude,
    negate,
    scale,
    with_sign,
)
from fortran_batch.machines.indicators import Complaint, Trouble
from fortran_batch.machines.wordcode import Table, divide_wide, multiply_wide, signal

# 88.029692, whose exponential is about the largest number.
GREATEST_EXPONENT = 0o207540074636
_ROOT_OF_HALF, _LOG_OF_TWO = 0o132404746320, 0o261344137677

_LOG_OF_ZERO = Complaint(Trouble.LOG_OF_ZERO, ("0ALOG(0) OR ALOG10(0) NOT ALLOWED", "0SET RESULT = -OMEGA"))
_NEGATIVE_LOG = Complaint(Trouble.NEGATIVE_LOG, ("0ALOG(-X) OR ALOG10(-X) NOT ALLOWED", "0EVALUATE FOR +X"))
_EXP_OVERFLOW = Complaint(Trouble.EXP_OVERFLOW, ("0EXP(X), X GRT THAN 88.029692 NOT ALLOWED", "0SET RESULT = + OMEGA"))
_HYPERBOLIC_OVERFLOW = Complaint(
    Trouble.EXP_OVERFLOW, ("0SINH(X) OR COSH(X), /X/ GRT THAN 88.029692 NOT ALLOWED", "0SET RESULT = +OMEGA")
)


def log(x: int) -> int:
    """A short series near 1. Elsewhere, an odd rational function of (f - r) / (f + r), r being the root of 1/2."""
    if not magnitude(x):
        signal(_LOG_OF_ZERO)
        return negate(LARGEST)
    if x & SIGN:
        signal(_NEGATIVE_LOG)
    excess = subtract(magnitude(x), ONE)
    if magnitude(excess) <= 0o172400000000:
        return multiply(add(multiply(add(multiply(excess, 0o177525252525), 0o600400003000), excess), ONE), excess)
    halves, fraction = 2 * characteristic(x) - 257, (x & FRACTION) << 7
    sign = -1 if fraction < _ROOT_OF_HALF else 1
    ratio = divide_wide(abs(fraction - _ROOT_OF_HALF), 34, abs(halves) << 16, fraction + _ROOT_OF_HALF)[0]
    square, low = squared(ratio)
    factor = over(0o031150254334, low, 0o131343172721 - square)[0] + times(square, 0o047602722370) + 0o160416433162
    part = multiply_wide(factor, ratio, 13)[0]
    # The logarithm to base 2 has two words, and each is multiplied by log 2.
    upper = ((halves << 18) + sign * (part >> 35)) * _LOG_OF_TWO
    high = shifted(upper, 35)
    low = upper - (high << 35) + sign * times(part & MAGNITUDE, _LOG_OF_TWO)
    return nearest((high << 26) + shifted(low, 9), -45)


def log10(x: int) -> int:
    natural = log(x)
    return rounded(long_multiply(natural, 0o177674557306)) if magnitude(x) else natural


def exp(x: int) -> int:
    if GREATEST_EXPONENT < x < SIGN:
        signal(_EXP_OVERFLOW)
        return LARGEST
    if x >= 0o607545523742:
        return 0
    whole, rest = power_of_two_for(x, 0)
    return scale(nearest(two_to_the(rest, 27, 1), -27), whole)


def tanh(x: int) -> int:
    """Below 0.549, Lambert's continued fraction."""
    size = magnitude(x)
    if size > 0o204514631463:
        return with_sign(ONE, x)
    if size > 0o200431175237:
        return with_sign(rounded(long_add(divide(0o602400000000, add(exp(scale(size, 1)), ONE)), ONE)), x)
    square, divisor = multiply(x, x), 0o204440701331
    for odd_number in _SEVEN_TO_ONE:
        divisor = add(divide(square, divisor), odd_number)
    return divide(x, divisor)


def sinh(x: int) -> int:
    """Below 0.347, a series."""
    if magnitude(x) > 0o177542710300:
        return _from_exponential(x, SIGN, x)
    square, total = multiply(x, x), 0o164640064502
    for coefficient in _SINH_SERIES:
        total = rounded(long_add(multiply(total, square), coefficient))
    return rounded(long_multiply(total, x))


def cosh(x: int) -> int:
    return _from_exponential(x, 0, 0)


def _from_exponential(x: int, reciprocal_sign: int, sign: int) -> int:
    if magnitude(x) > GREATEST_EXPONENT:
        signal(_HYPERBOLIC_OVERFLOW)
        return LARGEST
    rising = exp(magnitude(x))
    return with_sign(scale(rounded(long_add(divide(ONE, rising) ^ reciprocal_sign, rising)), -1), sign)


_SEVEN_TO_ONE = Table([0o203700000000, 0o203500000000, 0o202600000000, ONE])
_SINH_SERIES = Table([0o172421042104, 0o176525252525, ONE])
