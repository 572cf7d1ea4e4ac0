"""Exponentials, logarithms and powers. All count in steps of a 32nd of log 2, and share one table of 2**(n/32)."""

from __future__ import annotations

from math import factorial

from fortran_batch.machines.ieee_functions import DECLINED, wide
from fortran_batch.machines.ieee_functions.constants import LOG10_OF_E, LOG_STEP, POWERS_OF_TWO
from fortran_batch.machines.ieee_functions.doubles import (
    BIAS,
    FRACTION,
    LARGEST,
    SMALLEST_NORMAL,
    nearest_whole,
    power_of_two,
)
from fortran_batch.machines.ieee_functions.wide import Wide, exact_sum, ordered_sum, polynomial
from fortran_batch.machines.wordcode import Table, as_float, as_word

# Between these an exponential is a normal double; below the third it rounds to zero.
_LEAST, _GREATEST, _VANISHING = -708.0, 709.0, -746.0
# (exp(r) - 1 - r) / r**2 in powers of r, and (atanh(s) - s) / s**3 in powers of s**2.
_EXP_SERIES = Table(1 / factorial(n) for n in range(7, 1, -1))
_ATANH_SERIES = Table(1 / n for n in range(9, 1, -2))


def exp(x: float) -> float:
    return _exp(x, 0.0)


def log(x: float) -> float:
    return _log(x)[0] if SMALLEST_NORMAL <= x <= LARGEST else DECLINED


def log10(x: float) -> float:
    return wide.rounded(wide.multiply(_log(x), LOG10_OF_E)) if SMALLEST_NORMAL <= x <= LARGEST else DECLINED


def power(base: float, exponent: float) -> float:
    if SMALLEST_NORMAL <= base <= LARGEST and abs(exponent) < 2.0**64:
        high, low = wide.multiply(_log(base), (exponent, 0.0))
        return _exp(high, low)
    return 0.0 if not as_word(base) and exponent > 0 else DECLINED


def _exp(high: float, low: float) -> float:
    """The table gives the exponential of the nearest step, and a series that of the rest."""
    if not _LEAST < high < _GREATEST:
        return 0.0 if high < _VANISHING else DECLINED
    steps = nearest_whole(high * (1 / LOG_STEP[0]))
    rest, rest_low = exact_sum(high - steps * LOG_STEP[0], low - steps * LOG_STEP[1])
    entry = POWERS_OF_TWO[int(steps) & 31]
    linear, linear_low = wide.multiply(entry, (rest, rest_low))
    total, error = ordered_sum(entry[0], linear)
    curved = entry[0] * rest * rest * polynomial(rest, _EXP_SERIES)
    return (total + (error + linear_low + entry[1] + curved)) * power_of_two(int(steps) >> 5)


def _log(x: float) -> Wide:
    """With c the table's nearest entry to the significand m, log(m/c) is twice the atanh of (m - c) / (m + c)."""
    significand = as_float(as_word(x) & FRACTION | BIAS << 52)
    # A cubic that is within a thousandth of the binary logarithm picks the entry.
    excess = significand - 1
    index = int(32 * excess * (1 + (1 - excess) * (0.4208 - 0.1564 * excess)) + 0.5)
    entry, entry_low = POWERS_OF_TWO[index]
    total, error = exact_sum(significand, entry)
    ratio, ratio_low = wide.divide(exact_sum(significand - entry, -entry_low), (total, error + entry_low))
    square = ratio * ratio
    tail = ratio_low + square * (ratio_low + ratio * polynomial(square, _ATANH_SERIES))
    steps = float(32 * ((as_word(x) >> 52) - BIAS) + index)
    return wide.add((steps * LOG_STEP[0], steps * LOG_STEP[1]), (2 * ratio, 2 * tail))
