"""Sines, cosines, tangents and arctangents. Each takes the nearest entry of a table, and a series for the rest."""

from __future__ import annotations

import math

from fortran_batch.machines.ieee_functions import DECLINED, wide
from fortran_batch.machines.ieee_functions.constants import ANGLE_STEP, ARCTANGENTS, SINES
from fortran_batch.machines.ieee_functions.doubles import nearest_whole
from fortran_batch.machines.ieee_functions.wide import Wide, exact_product, exact_sum, polynomial
from fortran_batch.machines.wordcode import Table, inline

# A greater angle has too many steps for their products with the parts of `ANGLE_STEP` to be exact.
_GREATEST_ANGLE = 2.0**20
# A smaller angle is its own sine and tangent.
_TINY_ANGLE = 2.0**-27
# Sides within these limits have products and ratios whose errors are normal doubles.
_SHORTEST_SIDE, _LONGEST_SIDE = 2.0**-450, 2.0**450
_RIGHT_ANGLE_STEPS = 32
_EIGHTH_TURN = ARCTANGENTS[16]
# (sin(r) - r) / r**3, (cos(r) - 1) / r**2 and (atan(r) - r) / r**3, in powers of r**2.
_SINE_SERIES = Table((-1) ** n / math.factorial(2 * n + 1) for n in range(4, 0, -1))
_COSINE_SERIES = Table((-1) ** n / math.factorial(2 * n) for n in range(4, 0, -1))
_ARCTANGENT_SERIES = Table((-1) ** n / (2 * n + 1) for n in range(6, 0, -1))


def sin(x: float) -> float:
    if not _TINY_ANGLE < abs(x) < _GREATEST_ANGLE:
        return x if abs(x) <= _TINY_ANGLE else DECLINED
    steps, rest = _reduced(x)
    return _sine(steps, rest)[0]


def cos(x: float) -> float:
    if not abs(x) < _GREATEST_ANGLE:
        return DECLINED
    steps, rest = _reduced(x)
    return _sine(steps + _RIGHT_ANGLE_STEPS, rest)[0]


def tan(x: float) -> float:
    if not _TINY_ANGLE < abs(x) < _GREATEST_ANGLE:
        return x if abs(x) <= _TINY_ANGLE else DECLINED
    steps, rest = _reduced(x)
    return wide.rounded(wide.divide(_sine(steps, rest), _sine(steps + _RIGHT_ANGLE_STEPS, rest)))


def atan(x: float) -> float:
    return x if abs(x) <= _TINY_ANGLE else atan2(x, 1.0)


def atan2(y: float, x: float) -> float:
    """The angle is found in the first eighth of a turn, and reflected into its own."""
    is_steep = abs(y) > abs(x)
    short, long = (abs(x), abs(y)) if is_steep else (abs(y), abs(x))
    if not (_SHORTEST_SIDE < long < _LONGEST_SIDE and (short > _SHORTEST_SIDE or short == 0)):
        return DECLINED
    angle = _arctangent(short, long)
    if is_steep:
        angle = _short_of(2.0, angle)
    if x < 0:
        angle = _short_of(4.0, angle)
    return math.copysign(angle[0], y)


@inline
def _reduced(x: float) -> tuple[int, Wide]:
    """The nearest number of steps of pi/64, and the rest of the angle."""
    steps = nearest_whole(x * (64 / math.pi))
    rest, first_error = exact_sum(x - steps * ANGLE_STEP[0], -steps * ANGLE_STEP[1])
    rest, second_error = exact_sum(rest, -steps * ANGLE_STEP[2])
    return int(steps), exact_sum(rest, first_error + second_error - steps * ANGLE_STEP[3])


@inline
def _sine_of_steps(steps: int) -> Wide:
    high, low = SINES[min(steps & 63, 64 - (steps & 63))]
    sign = float(1 - (steps >> 5 & 2))
    return sign * high, sign * low


def _sine(steps: int, rest: Wide) -> Wide:
    """By the formula for the sine of a sum. Only its two leading terms need be wide."""
    sine, cosine = _sine_of_steps(steps), _sine_of_steps(steps + _RIGHT_ANGLE_STEPS)
    square = rest[0] * rest[0]
    sine_tail = rest[0] * square * polynomial(square, _SINE_SERIES)
    cosine_tail = square * polynomial(square, _COSINE_SERIES) - rest[0] * rest[1]
    linear, linear_low = wide.multiply(cosine, rest)
    return wide.add(sine, (linear, linear_low + cosine[0] * sine_tail + sine[0] * cosine_tail))


@inline
def _arctangent(short: float, long: float) -> Wide:
    """Turning back through the angle of the nearest slope in sixteenths leaves a slope of at most 1/32."""
    sixteenths = nearest_whole(short / long * 16)
    slope = sixteenths / 16
    rise = wide.add((short, 0.0), exact_product(-slope, long))
    run = wide.add((long, 0.0), exact_product(slope, short))
    rest, rest_low = wide.divide(rise, run)
    square = rest * rest
    tail = rest_low + square * (rest * polynomial(square, _ARCTANGENT_SERIES) - rest_low)
    return wide.add(ARCTANGENTS[int(sixteenths)], (rest, tail))


@inline
def _short_of(eighth_turns: float, angle: Wide) -> Wide:
    return wide.add((eighth_turns * _EIGHTH_TURN[0], eighth_turns * _EIGHTH_TURN[1]), (-angle[0], -angle[1]))
