"""EXP, ALOG and ALOG10, and their long forms."""

from __future__ import annotations

from fortran_batch.machines.system360 import complaints
from fortran_batch.machines.system360.floating import (
    BIAS,
    LONG,
    LONG_HALF,
    LONG_ONE,
    SHORT,
    add,
    divide,
    half,
    long_add,
    long_divide,
    long_half,
    long_multiply,
    long_subtract,
    multiply,
    shorten,
    subtract,
    whole_product,
    widen,
    with_low_half,
)
from fortran_batch.machines.system360.series import continued_fraction, words
from fortran_batch.machines.wordcode import bit_length, signal, wrapped

LOG_OF_TWO, LONG_LOG_OF_TWO = 0x40B17219, 0x40B17217F7D1CF7B
ROOT_OF_HALF = 0x40B504F3
_LONG_MINUS_LARGEST = LONG.sign_bit | LONG.largest

# DEXP holds the logarithm of 2 in two parts, so that a multiple of the first is exact.
_LOG_OF_TWO_HIGH, _LOG_OF_TWO_LOW = 0x40B17218, wrapped(0xB982E308654361C4)
_SIXTEENTH_OF_LOG = 0x3FB17217F7D1CF7A
_EXP_COEFFICIENTS = words("3FAAAA9D6AC1D734 402AAAAAA794AA99 407FFFFFFFFAB64A 40FFFFFFFFFFFCFC")
# 2**(-n/16).
_STEPS = words(
    "4110000000000000 40F5257D152486CD 40EAC0C6E7DD243A 40E0CCDEEC2A94E1 40D744FCCAD69D6B 40CE248C151F8481 "
    "40C5672A115506DB 40BD08A39F580C37 40B504F333F9DE65 40AD583EEA42A14B 40A5FED6A9B15139 409EF5326091A112 "
    "409837F0518DB8AA 4091C3D373AB11C4 408B95C1E3EA8BD7 4085AAC367CC487C"
)
_LOG_FRACTION = continued_fraction(LONG, "C38E5A1C55CEB1C4 C16F2A64DDFCC1FD C12A017578F548D1 C158FA4E0E40C0A5")


def underflow() -> int:
    """The library raises one by squaring a tiny constant, and the message shows the square."""
    return multiply(0x01100000, 0x01100000)


def long_underflow() -> int:
    return multiply(0x9A15E158, 0x9A15E158)


def exp(x: int) -> int:
    """Worked in integers: 16**-whole * 2**-halvings * 2**-rest, the last by a continued fraction."""
    a, is_negative = SHORT.size(x), x & SHORT.sign_bit
    if is_negative and a >= 0x42B437E0:
        return underflow()
    if not is_negative and a > 0x42AEAC4F:
        signal(complaints.EXP_RANGE, x)
        return SHORT.largest
    power = LONG.fixed_point(long_multiply(widen(a), 0x415C551D94AE0BF8), 28)
    if power and not is_negative:
        power = ~power
    whole, halvings, rest = power >> 32, (power >> 30) % 4, (power >> 2) % 2**28
    square_high, square_low = rest * rest >> 32, rest * rest % 2**32
    inner = square_high + 0x576AE119
    outer = 0x4FA3031D - (((0x269F8E6B << 32) + square_low) // inner - rest >> 1) - (-0x46FA6FFD * square_high >> 32)
    less_one = -(((rest >> 2 << 32) + inner) // outer)
    return SHORT.number(((less_one >> 5) + 2**25 >> halvings) + 1 >> 1, -whole - 6)


def long_exp(x: int) -> int:
    """2**(-steps/16) from a table, times a polynomial in what is left, which is between minus one step and zero."""
    size = shorten(LONG.size(x))
    if x < 0 and size >= 0x42B437DF:
        return long_underflow()
    if x >= 0 and size > 0x42AEAC4E:
        signal(complaints.LONG_EXP_RANGE, x)
        return LONG.largest
    steps = -SHORT.fixed_point(divide(shorten(x), _LOG_OF_TWO_HIGH), 4) if size else 0
    multiple = LONG.number(-steps, -1)
    rest = long_subtract(x, long_multiply(multiple, widen(_LOG_OF_TWO_HIGH))) if size else 0
    rest = long_subtract(rest, long_multiply(multiple, _LOG_OF_TWO_LOW))
    if LONG.compare(rest, _SIXTEENTH_OF_LOG | LONG.sign_bit) <= 0:
        rest, steps = long_add(rest, _SIXTEENTH_OF_LOG), steps + 1
    else:
        while rest > 0:
            rest, steps = long_subtract(rest, _SIXTEENTH_OF_LOG), steps - 1
    step, change = _STEPS[steps % 16], rest
    if LONG.size(rest) >= 0x3210000000000000:
        series = long_add(whole_product(shorten(rest), 0x3E591893), 0x3F2220559A15E158)
        for coefficient in _EXP_COEFFICIENTS:
            series = long_add(long_multiply(series, rest), coefficient)
        change = long_multiply(long_multiply(series, rest), step)
    result = long_add(change, step)
    for _ in range(steps // 16 % 4):
        result = long_half(result)
    return LONG.number(result & LONG.fraction_bits, LONG.characteristic(result) - BIAS - 14 - steps // 64)


def _binary_parts(a: int) -> tuple[int, int, int]:
    """For a long size: a fraction from a half up to 1, the nearer of those two, and the power of 2 left over."""
    zeros = 56 - bit_length(a & LONG.fraction_bits)
    fraction, power = BIAS << 56 | (a & LONG.fraction_bits) << zeros, 4 * (LONG.characteristic(a) - BIAS) - zeros
    return (fraction, LONG_ONE, power) if shorten(fraction) > ROOT_OF_HALF else (fraction, LONG_HALF, power - 1)


def unrounded_log(x: int) -> int:
    """ALOG as the long word that it leaves in the register: twice the inverse hyperbolic tangent of a small ratio."""
    if not SHORT.size(x):
        signal(complaints.LOG_OF_ZERO, x)
        return _LONG_MINUS_LARGEST
    if x & SHORT.sign_bit:
        signal(complaints.NEGATIVE_LOG, x)
    fraction, centre, power = _binary_parts(widen(SHORT.size(x)))
    fraction, centre = shorten(fraction), shorten(centre)
    ratio = divide(subtract(fraction, centre), add(half(fraction), half(centre)))
    square = multiply(ratio, ratio)
    excess = divide(multiply(square, 0x408D8BC7), subtract(0x416A298C, square))
    total = long_add(with_low_half(ratio, 0xF0000000), whole_product(excess, ratio))
    return long_add(total, whole_product(SHORT.number(power, 0), LOG_OF_TWO))


def log(x: int) -> int:
    return shorten(unrounded_log(x))


def log10(x: int) -> int:
    return multiply(log(x), 0x406F2DED) if SHORT.size(x) else log(x)


def long_log(x: int) -> int:
    if not LONG.size(x):
        signal(complaints.LONG_LOG_OF_ZERO, x)
        return _LONG_MINUS_LARGEST
    if x < 0:
        signal(complaints.LONG_NEGATIVE_LOG, x)
    fraction, centre, power = _binary_parts(LONG.size(x))
    ratio = long_divide(long_subtract(fraction, centre), long_add(long_half(fraction), long_half(centre)))
    square = long_multiply(ratio, ratio)
    series = long_multiply(long_add(long_add(_LOG_FRACTION(square), 0x422FC604E13C20FE), square), 0x3DDABB6C9F18C6DD)
    total = long_add(long_multiply(long_multiply(series, square), ratio), ratio)
    return long_add(total, long_multiply(LONG.number(power, 0), LONG_LOG_OF_TWO))


def long_log10(x: int) -> int:
    return long_multiply(long_log(x), 0x406F2DEC549B943A) if LONG.size(x) else long_log(x)
