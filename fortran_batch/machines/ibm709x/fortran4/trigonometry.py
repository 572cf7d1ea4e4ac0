"""FORTRAN IV's circular functions and their inverses in single precision."""

from __future__ import annotations

from fortran_batch.machines.ibm709x.fixed_point import chopped, nearest, over, squared, times
from fortran_batch.machines.ibm709x.floating import (
    add,
    divide,
    long_add,
    long_divide,
    long_multiply,
    multiply,
    normal,
    rounded,
    subtract,
)
from fortran_batch.machines.ibm709x.roots import fortran4_sqrt
from fortran_batch.machines.ibm709x.words import (
    FRACTION,
    HALF,
    HALF_PI,
    LARGEST,
    ONE,
    PI,
    SIGN,
    characteristic,
    magnitude,
    negate,
    scale,
    with_sign,
)
from fortran_batch.machines.indicators import Complaint, Trouble
from fortran_batch.machines.wordcode import Table, signal

_SINE_TOO_FAR = Complaint(
    Trouble.BAD_ARGUMENT, ("0SIN(X) OR COS(X), /X/ GRT THAN OR EQ TO 2**25 NOT ALLOWED", "0SET RESULT = 0")
)
_TANGENT_TOO_FAR = Complaint(
    Trouble.BAD_ARGUMENT, ("0TAN(X) OR COTAN(X), /X/ GRT THAN OR EQ TO 2**20 NOT ALLOWED", "0SET RESULT = 0")
)
_SINGULARITY = Complaint(
    Trouble.BAD_ARGUMENT, ("0TAN(X) OR COTAN(X), X TOO CLOSE TO SINGULARITY, NOT ALLOWED", "0SET RESULT = +OMEGA")
)
_NO_DIRECTION = Complaint(Trouble.BAD_ARGUMENT, ("0ATAN2(0,0) NOT ALLOWED", "0SET RESULT = 0"))
_BEYOND_ONE = Complaint(Trouble.BAD_ARGUMENT, ("0ARSIN(X) OR ARCOS(X),/X/ GRT THAN 1 NOT ALLOWED", "0SET RESULT = 0"))

# The greatest characteristic of which a sine is taken.
FARTHEST_ANGLE = 153
# Pi/4, with 35 bits after the point.
_OCTANT = 0o311037552421
_COSINE_SERIES = Table([0o1462217, -0o133004045, 0o5252523632, -0o77777777712, 0o200000000000])
_SINE_SERIES = Table([-0o14620331, 0o1042030565, -0o25252517757, 0o177777777713])
_ARCSINE_SERIES = Table([0o174533367164, 0o173611074307, 0o174564717277, 0o175462767135, 0o176525253701])
# The tangent of 15 degrees and the root of 3, with 33 bits after the point.
_TAN_15, _ROOT_OF_THREE = 0o021114121365, 0o156663656413


def sin(x: int) -> int:
    return x if characteristic(x) <= 115 else _sine(x, 0)


def cos(x: int) -> int:
    return _sine(magnitude(x), 2)


def _sine(x: int, octants_on: int) -> int:
    """The sine's or the cosine's series, in the angle from the nearest multiple of a right angle."""
    exponent = characteristic(x)
    if exponent > FARTHEST_ANGLE:
        signal(_SINE_TOO_FAR)
        return 0
    octant, angle = divmod((((x & FRACTION) << 26) + 0o1462 << 7) >> FARTHEST_ANGLE - exponent, _OCTANT)
    octant = (octant + octants_on) % 8
    if octant % 2:
        angle = _OCTANT - angle
    sign = x ^ (octant > 3) * SIGN
    if octant + 1 & 2:
        return with_sign(_series(_COSINE_SERIES, angle), sign)
    factor = magnitude(x) if not octant and exponent <= 128 else chopped(angle, -35)
    return with_sign(rounded(long_multiply(_series(_SINE_SERIES, angle), factor)), sign)


def _series(coefficients: Table[int], angle: int) -> int:
    square, total = times(angle, angle), 0
    for coefficient in coefficients:
        total = times(total, square) + coefficient
    return nearest(min(total, 1 << 34), -34)


def tan(x: int) -> int:
    return _tangent(x, 0)


def cotan(x: int) -> int:
    if characteristic(x) <= 2:
        signal(_SINGULARITY)
        return LARGEST
    return _tangent(x, 1)


def _tangent(x: int, octant: int) -> int:
    """A rational function gives y / tan y, where y is the angle from the nearest multiple of a right angle."""
    exponent, angle = characteristic(x), x
    if exponent > 148:
        signal(_TANGENT_TOO_FAR)
        return 0
    if exponent > 127:
        octants, rest = divmod((x & FRACTION) << exponent - 120, _OCTANT)
        distance = _OCTANT - rest if octants % 2 else rest
        octant ^= octants % 4
        if 1 <= octant <= 2:
            rest = 1 << exponent - 119
            if distance <= rest:
                signal(_SINGULARITY)
                return LARGEST
        angle = with_sign(nearest((distance << 19) + (rest >> 16), -54), x ^ (octant > 1) * SIGN)
    ratio = ONE
    if exponent > 114:
        square = multiply(angle, angle)
        top = subtract(multiply(0o204676213207, square), 0o211471070244)
        bottom = subtract(add(divide(0o212725524366, square), square), 0o207641656051)
        ratio = rounded(long_add(divide(top, bottom), ONE))
    return rounded(long_divide(ratio, angle) if 1 <= octant <= 2 else long_divide(angle, ratio))


def atan(x: int) -> int:
    """A continued fraction for the angle from the nearest multiple of 30 degrees."""
    x = normal(x)
    exponent, fraction = characteristic(x), ((x & FRACTION) << 8) + 3
    if exponent > 155:
        return with_sign(HALF_PI, x)
    if exponent <= 114:
        return x
    is_steep = exponent > 128
    tangent = over(1 << 33, 0, fraction)[0] + 1 >> exponent - 128 if is_steep else fraction >> 130 - exponent
    is_turned = tangent >= _TAN_15
    tangent = _less_30_degrees(tangent) if is_turned else 2 * tangent
    square, low = squared(tangent)
    quotient, rest = over(0o003701404617, low, square + 0o130705255247)
    ratio = over(0o022500447357, rest, square - quotient + 0o215407354215)[0]
    ratio += 0o033326050225 - times(square, 0o004352472453)
    if not is_steep and not is_turned:
        return rounded(long_multiply(chopped(ratio >> 6, -27), x))
    angle = times(ratio, tangent)
    if is_steep:
        return with_sign(nearest((0o041405221603 if is_turned else 0o062207732504) - angle, -32), x)
    return with_sign(nearest(0o020602510701 + angle, -32), x)


def _less_30_degrees(tangent: int) -> int:
    """The tangent of the smaller angle, with one more bit after the point."""
    quotient, rest = over(1 << 33, _TAN_15, tangent + _ROOT_OF_THREE)
    size = 2 * abs(_ROOT_OF_THREE - quotient) + (rest >> 34)
    return size if quotient < _ROOT_OF_THREE else -size


def atan2(y: int, x: int) -> int:
    if not magnitude(y | x):
        signal(_NO_DIRECTION)
        return 0
    if is_upright(y, x, 27):
        return with_sign(HALF_PI, y)
    angle = atan(divide(y, x))
    return add(angle, with_sign(PI, negate(angle))) if x & SIGN else angle


def is_upright(y: int, x: int, bits: int) -> bool:
    """Whether x is nothing beside y, to so many bits."""
    return not magnitude(x) or magnitude(y) >= magnitude(x) + (bits << 27)


def asin(x: int) -> int:
    return _arc(x, False)


def acos(x: int) -> int:
    return _arc(x, True)


def _arc(x: int, of_cosine: bool) -> int:
    """A series for the arcsine, up to one half. Beyond that, it is taken of half the complement."""
    sine = magnitude(x)
    if sine > ONE:
        signal(_BEYOND_ONE)
        return 0
    is_large = sine > HALF
    if is_large:
        sine = fortran4_sqrt(scale(add(negate(sine), ONE), -1))
    square, total = multiply(sine, sine), 0
    for coefficient in _ARCSINE_SERIES:
        total = multiply(add(total, coefficient), square)
    angle = scale(add(multiply(total, sine), sine), is_large)
    if is_large != of_cosine:
        angle = add(negate(angle), HALF_PI)
    if not x & SIGN:
        return angle
    return add(negate(angle), PI) if of_cosine else negate(angle)
