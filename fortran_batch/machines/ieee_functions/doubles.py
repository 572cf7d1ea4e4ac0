"""The fields of an IEEE double, and the operations on one that are exact."""

from __future__ import annotations

import math
import sys

from fortran_batch.machines.ieee_functions import DECLINED
from fortran_batch.machines.wordcode import Pair, as_float, as_word, bit_length, inline, wrapped

MAGNITUDE = (1 << 63) - 1
FRACTION = (1 << 52) - 1
BIAS = 1023
SMALLEST_NORMAL, LARGEST = sys.float_info.min, sys.float_info.max
# From here on every double is a whole number.
ALL_WHOLE = 2.0**52


@inline
def is_finite(x: float) -> bool:
    return abs(x) <= LARGEST


@inline
def power_of_two(exponent: int) -> float:
    """For an exponent of -1022 to 1023."""
    return as_float(exponent + BIAS << 52)


def parts(x: float) -> Pair:
    """The magnitude as `significand * 2**exponent`. The significand has 53 bits, or is zero."""
    bits = as_word(x) & MAGNITUDE
    if bits > FRACTION:
        return bits & FRACTION | 1 << 52, (bits >> 52) - BIAS - 52
    shift = 53 - bit_length(bits)
    return bits << shift, -1074 - shift


@inline
def nearest_whole(x: float) -> float:
    """For a magnitude below 2**51. Adding a number whose last bit is worth 1 rounds the fraction away."""
    return x + 1.5 * ALL_WHOLE - 1.5 * ALL_WHOLE


def whole_part(x: float) -> float:
    return math.copysign(float(int(x)), x) if abs(x) < ALL_WHOLE else x


def wrapped_whole_part(x: float) -> int:
    """The low 64 bits of a finite number's whole part, in two's complement."""
    if abs(x) < 2.0**63:
        return int(x)
    significand, exponent = parts(x)
    return wrapped((-significand if x < 0 else significand) << exponent) if exponent < 64 else 0


def fmod(x: float, y: float) -> float:
    """Long division of the significands, ten bits at a step, keeping only the remainder."""
    if not (is_finite(x) and abs(y) >= SMALLEST_NORMAL * ALL_WHOLE):
        return DECLINED
    if abs(x) < abs(y):
        return x
    (rest, place), (divisor, last_place) = parts(x), parts(y)
    while place > last_place + 10:
        rest, place = (rest << 10) % divisor, place - 10
    return math.copysign((rest << place - last_place) % divisor * power_of_two(last_place), x)
