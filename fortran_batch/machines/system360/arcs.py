"""ATAN, ATAN2, ARSIN and ARCOS, and their long forms."""

from __future__ import annotations

from fortran_batch.machines.indicators import Complaint
from fortran_batch.machines.system360 import complaints
from fortran_batch.machines.system360.floating import (
    HALF,
    LONG,
    LONG_ONE,
    ONE,
    SHORT,
    SMALL,
    VERY_SMALL,
    Binary,
    Precision,
    Unary,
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
from fortran_batch.machines.system360.roots import long_sqrt, sqrt
from fortran_batch.machines.system360.series import continued_fraction, words
from fortran_batch.machines.wordcode import signal

_PI, _HALF_PI = 0x413243F7, 0x411921FB
# The long routines add the 1 apart, which keeps a digit more.
_HALF_PI_LESS_ONE = 0x40921FB54442D184
_TANGENT_OF_15_DEGREES = 0x40449851

# What ATAN adds back, by the reductions that it made: nothing, 30 degrees, -90 and -60. The long pair lack a -1.
_OFFSETS = words("00000000 40860A92 C11921FB C110C152")
_LONG_OFFSETS = words("0000000000000000 40860A91C16B9B2C C0921FB54442D184 BFC152382D736574")
_LONG_ATAN = continued_fraction(
    LONG, "C0ACDB34C0D1B35D 412B7CE45AF5C165 C11A8F923B178C78 412AB4FD5D433FF6 C02298BB68CFD869 41154CEE8B70CA99"
)
_ASIN = continued_fraction(SHORT, "C11406BF C11DB034")
_LONG_ASIN = continued_fraction(
    LONG,
    "C07FE6DD798CBF27 C1470EC5E7C7075C C1489A752C6A6B54 C13A5496A02A788D C06B411D9ED01722 C11BFB2E6EB617AA "
    "BF99119272C87E78 C11323D9C96F1661",
)


def atan(x: int) -> int:
    """The angle is brought within 15 degrees of zero: by taking its complement, then by turning it 30 degrees."""
    tangent, reductions = SHORT.size(x), 0
    if tangent > ONE:
        tangent, reductions = divide(ONE, tangent), 2
    if tangent > SMALL:
        if tangent > _TANGENT_OF_15_DEGREES:
            rise = add(subtract(multiply(tangent, 0x40BB67AF), ONE), tangent)
            tangent, reductions = divide(rise, add(tangent, 0x411BB67B)), reductions + 1
        square = multiply(tangent, tangent)
        series = add(add(multiply(square, 0xBFD35F49), divide(0x408F239C, add(square, 0x41168A5E))), 0x409A6524)
        tangent = multiply(series, tangent)
    return add(tangent, _OFFSETS[reductions]) & SHORT.largest | x & SHORT.sign_bit


def long_atan(x: int) -> int:
    tangent, reductions = LONG.size(x), 0
    if shorten(tangent) > ONE:
        tangent, reductions = long_divide(LONG_ONE, tangent), 2
    if shorten(tangent) > VERY_SMALL:
        if shorten(tangent) > _TANGENT_OF_15_DEGREES:
            rise = long_add(long_subtract(long_multiply(tangent, 0x40BB67AE8584CAA8), LONG_ONE), tangent)
            tangent, reductions = long_divide(rise, long_add(tangent, 0x411BB67AE8584CAB)), reductions + 1
        square = long_multiply(tangent, tangent)
        series = long_multiply(square, long_subtract(_LONG_ATAN(square), 0x3F1E31FF1784B965))
        tangent = long_add(long_multiply(series, tangent), tangent)
    angle = long_add(tangent, _LONG_OFFSETS[reductions])
    return (long_subtract(angle, LONG_ONE) if reductions >= 2 else angle) & LONG.largest | x & LONG.sign_bit


def _angle_of_point(precision: Precision, arctangent: Unary, pi: int, half_pi: int, no_angle: Complaint) -> Binary:
    low_bits = 4 * (precision.digits - SHORT.digits)
    # Beyond this difference between the first 32 bits of two words, the lesser is lost beside the greater.
    far = precision.digits << 24

    def atan2(y: int, x: int) -> int:
        rise, run = precision.size(y), precision.size(x)
        if not rise and not run:
            signal(no_angle)
            return 0
        steepness = (rise >> low_bits) - (run >> low_bits)
        if not run or steepness > far:
            angle = half_pi
        elif not x & precision.sign_bit:
            angle = arctangent(precision.divide(rise, run))
        else:
            angle = pi if steepness < -far else precision.subtract(pi, arctangent(precision.divide(rise, run)))
        return angle | y & precision.sign_bit

    return atan2


atan2 = _angle_of_point(SHORT, atan, _PI, _HALF_PI, complaints.NO_ANGLE)
long_atan2 = _angle_of_point(LONG, long_atan, 0x413243F6A8885A31, 0x411921FB54442D18, complaints.LONG_NO_ANGLE)


def asin(x: int) -> int:
    return _arc(x, False)


def acos(x: int) -> int:
    return _arc(x, True)


def _arc(x: int, is_cosine: bool) -> int:
    """Up to a half the series gives the arcsine. Beyond, it gives the arccosine, from the sine of half that angle."""
    a = SHORT.size(x)
    if a > ONE:
        signal(complaints.ARCSINE_RANGE, x)
        return 0
    if a > HALF:
        gap = subtract(ONE, a)
        angle = _arcsine_series(sqrt(add(gap, gap)), half(gap))
    else:
        angle = _arcsine_series(a, multiply(a, a)) if a > SMALL else widen(a)
    angle = shorten(angle if (a > HALF) == is_cosine else long_subtract(0x411921FB5FFFFFFF, angle))
    if not x & SHORT.sign_bit:
        return angle
    return subtract(_PI, angle) if is_cosine else angle ^ SHORT.sign_bit


def _arcsine_series(first_term: int, square: int) -> int:
    excess = divide(multiply(square, 0xC08143C7), add(add(_ASIN(square), 0xC13B446A), square))
    return long_add(with_low_half(first_term, 0x5FFFFFFF), whole_product(first_term, excess))


def long_asin(x: int) -> int:
    return _long_arc(x, False)


def long_acos(x: int) -> int:
    return _long_arc(x, True)


def _long_arc(x: int, is_cosine: bool) -> int:
    a = LONG.size(x)
    if a > LONG_ONE:
        signal(complaints.LONG_ARCSINE_RANGE, x)
        return 0
    is_great = shorten(a) > HALF
    if is_great:
        gap = long_subtract(LONG_ONE, a)
        a, square = long_sqrt(long_add(gap, gap)), long_half(gap)
    else:
        square = long_multiply(a, a) if shorten(a) > VERY_SMALL else 0
    excess = long_multiply(long_multiply(long_add(_LONG_ASIN(square), 0x3F180CD96B42A610), square), a)
    if is_great != is_cosine:
        a, excess = long_subtract(a, _HALF_PI_LESS_ONE), long_subtract(excess, LONG_ONE)
    angle = long_add(a, excess) & LONG.largest
    if x >= 0:
        return angle
    return long_subtract(0x413243F6A8885A30, angle) if is_cosine else angle | LONG.sign_bit
