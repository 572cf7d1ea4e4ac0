"""SIN, COS, TAN and COTAN, and their long forms.

An angle is measured in eighths of a turn. The whole number of them is its *octant*, and its *rest* is the distance to
the nearest axis, which is from 0 to 1. The series are in the rest.
"""

from __future__ import annotations

from fortran_batch.machines.system360 import complaints
from fortran_batch.machines.system360.exponentials import ROOT_OF_HALF
from fortran_batch.machines.system360.floating import (
    BIAS,
    LONG,
    LONG_ONE,
    ONE,
    SHORT,
    SMALL,
    VERY_SMALL,
    divide,
    half,
    long_divide,
    long_multiply,
    long_subtract,
    multiply,
    shorten,
    widen,
)
from fortran_batch.machines.system360.series import polynomial
from fortran_batch.machines.wordcode import Pair, signal

# 2**18 and 2**50 times pi, as short words.
_TOO_GREAT, _LONG_TOO_GREAT = 0x45C90FDA, 0x4DC90FDA

_COSINE = polynomial(SHORT, "BE14F17D 3F40ED0F C04EF4EE 41100000")
_SINE = polynomial(SHORT, "BD25B368 3EA32F62 C014ABBC 40C90FDB")
_LONG_COSINE = polynomial(
    LONG,
    "B66C992E84B6AA37 387E731045017594 BA69B47B1E41AEF6 3C3C3EA0D06ABC29 BE155D3C7E3C90F8 3F40F07C206D6AB1 "
    "C04EF4F326F91777 4110000000000000",
)
_LONG_SINE = polynomial(
    LONG,
    "3778FCE0E5AD1685 B978C01C6BEF8CB3 3B541E0BF684B527 BD265A599C5CB632 3EA335E33BAC3FBD C014ABBCE625BE41 "
    "40C90FDAA22168C2",
)
# The tangent is the ratio of two sides. Close to an axis, only the last terms of each are worked out.
_OPPOSITE = polynomial(SHORT, "41100000 C1875FDC")
_ADJACENT = polynomial(SHORT, "C028C93F 415B40FD C1AC5D33")
_ADJACENT_AT_AXIS = polynomial(SHORT, "41100000 C1AC5D33")
_LONG_OPPOSITE = polynomial(LONG, "4110000000000000 C325FD4A87357CAF 44AFFA6393159226 C58AFDD0A41992D4")
_LONG_OPPOSITE_AT_AXIS = polynomial(LONG, "4110000000000000 C58AFDD0A41992D4")
_LONG_ADJACENT = polynomial(LONG, "422376F171F72282 C41926DBBB1F469B 4532644B1E45A133 C5B0F82C871A3B68")
_LONG_ADJACENT_AT_AXIS = polynomial(LONG, "422376F171F72282 C5B0F82C871A3B68")


def _eighths(a: int) -> int:
    """Of a short size, as a long word."""
    eighths = long_multiply(widen(a), 0x41145F306DC9C883)
    return LONG.number(LONG.fixed_point(eighths, 32), -8) if eighths >= LONG_ONE else eighths


def _long_eighths(a: int) -> int:
    return long_divide(a, 0x40C90FDAA22168C2)


def _octant_and_rest(eighths: int) -> Pair:
    octant = LONG.fixed_point(eighths, 0)
    rest = long_subtract(eighths, LONG.number(octant, 0))
    return octant, long_subtract(LONG_ONE, rest) if octant & 1 else rest


def _is_steep(octant: int) -> bool:
    """Whether the nearest axis is the upright one."""
    return (octant + 1) & 2 != 0


def sin(x: int) -> int:
    return _sine(x, 4 if x & SHORT.sign_bit else 0)


def cos(x: int) -> int:
    return _sine(x, 2)


def _sine(x: int, octants_on: int) -> int:
    if SHORT.size(x) >= _TOO_GREAT:
        signal(complaints.SINE_RANGE, x)
        return ROOT_OF_HALF
    octant, rest = _octant_and_rest(_eighths(SHORT.size(x)))
    octant, rest = octant + octants_on, shorten(rest)
    square = multiply(rest, rest) if rest > SMALL else 0
    height = _COSINE(square) if _is_steep(octant) else multiply(_SINE(square), rest)
    return height ^ SHORT.sign_bit if octant & 4 else height


def long_sin(x: int) -> int:
    return _long_sine(x, 4 if x < 0 else 0)


def long_cos(x: int) -> int:
    return _long_sine(x, 2)


def _long_sine(x: int, octants_on: int) -> int:
    if shorten(LONG.size(x)) >= _LONG_TOO_GREAT:
        signal(complaints.LONG_SINE_RANGE, x)
        return 0x40B504F333F9DE70
    octant, rest = _octant_and_rest(_long_eighths(LONG.size(x)))
    octant += octants_on
    square = long_multiply(rest, rest) if shorten(rest) > VERY_SMALL else 0
    height = _LONG_COSINE(square) if _is_steep(octant) else long_multiply(_LONG_SINE(square), rest)
    return height ^ LONG.sign_bit if octant & 4 else height


def tan(x: int) -> int:
    return _tangent(x, False)


def cotan(x: int) -> int:
    return _tangent(x, True)


def _is_at_pole(eighths: int, rest: int, digits: int) -> bool:
    """For a result that divides by the rest: whether that is lost in the angle's last digit, or would overflow."""
    if eighths < LONG_ONE:
        return shorten(eighths) <= 0x02145F31
    return rest < LONG.number(0x81, LONG.characteristic(eighths) - BIAS - digits - 1)


def _tangent(x: int, is_cotangent: bool) -> int:
    if SHORT.size(x) >= _TOO_GREAT:
        signal(complaints.TANGENT_RANGE, x)
        return ONE
    eighths = _eighths(SHORT.size(x))
    octant, rest = _octant_and_rest(eighths)
    is_inverted = _is_steep(octant) != is_cotangent
    if is_inverted and _is_at_pole(eighths, rest, SHORT.digits):
        signal(complaints.TANGENT_POLE, x)
        return SHORT.largest
    rest = shorten(rest)
    if rest < 0x3B100000:
        term = rest ^ SHORT.sign_bit if octant & 1 else rest
        adjacent = _ADJACENT_AT_AXIS(term)
    else:
        term = half(multiply(rest, rest))
        adjacent = _ADJACENT(term)
    opposite = multiply(_OPPOSITE(term), rest)
    ratio = divide(adjacent, opposite) if is_inverted else divide(opposite, adjacent)
    return ratio ^ (~x if octant & 2 else x) & SHORT.sign_bit


def long_tan(x: int) -> int:
    return _long_tangent(x, False)


def long_cotan(x: int) -> int:
    return _long_tangent(x, True)


def _long_tangent(x: int, is_cotangent: bool) -> int:
    if shorten(LONG.size(x)) >= _LONG_TOO_GREAT:
        signal(complaints.LONG_TANGENT_RANGE, x)
        return LONG_ONE
    eighths = _long_eighths(LONG.size(x))
    octant, rest = _octant_and_rest(eighths)
    is_inverted = _is_steep(octant) != is_cotangent
    if is_inverted and _is_at_pole(eighths, rest, LONG.digits):
        signal(complaints.LONG_TANGENT_POLE, x)
        return LONG.largest
    if shorten(rest) < 0x35400000:
        term = rest ^ LONG.sign_bit if octant & 1 else rest
        opposite, adjacent = _LONG_OPPOSITE_AT_AXIS(term), _LONG_ADJACENT_AT_AXIS(term)
    else:
        term = long_multiply(rest, rest)
        opposite, adjacent = _LONG_OPPOSITE(term), _LONG_ADJACENT(term)
    opposite = long_multiply(opposite, rest)
    ratio = long_divide(adjacent, opposite) if is_inverted else long_divide(opposite, adjacent)
    return ratio ^ (~x if octant & 2 else x) & LONG.sign_bit
