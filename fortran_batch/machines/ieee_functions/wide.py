"""Numbers of about 100 bits, each the sum of a double and a much smaller one. Magnitudes must be below 2**995."""

from __future__ import annotations

from typing import TypeAlias

from fortran_batch.machines.wordcode import Table, inline

Wide: TypeAlias = tuple[float, float]


@inline
def exact_sum(a: float, b: float) -> Wide:
    """The rounded sum and its error, by Knuth's method."""
    total = a + b
    share = total - a
    return total, (a - (total - share)) + (b - share)


@inline
def ordered_sum(large: float, small: float) -> Wide:
    """`exact_sum` in half the steps."""
    total = large + small
    return total, small - (total - large)


@inline
def _halves(a: float) -> Wide:
    """Two parts of 26 bits, by Veltkamp's method."""
    spread = a * (2.0**27 + 1)
    high = spread - (spread - a)
    return high, a - high


@inline
def exact_product(a: float, b: float) -> Wide:
    """The rounded product and its error, by Dekker's method."""
    rounded = a * b
    (a_high, a_low), (b_high, b_low) = _halves(a), _halves(b)
    return rounded, a_high * b_high - rounded + a_high * b_low + a_low * b_high + a_low * b_low


@inline
def add(a: Wide, b: Wide) -> Wide:
    high, error = exact_sum(a[0], b[0])
    return ordered_sum(high, error + (a[1] + b[1]))


@inline
def multiply(a: Wide, b: Wide) -> Wide:
    high, error = exact_product(a[0], b[0])
    return high, error + (a[0] * b[1] + a[1] * b[0])


@inline
def divide(a: Wide, b: Wide) -> Wide:
    high = a[0] / b[0]
    back, error = exact_product(high, b[0])
    return high, (a[0] - back - error + (a[1] - high * b[1])) / b[0]


@inline
def rounded(a: Wide) -> float:
    return a[0] + a[1]


@inline
def polynomial(x: float, highest_first: Table[float]) -> float:
    """In plain doubles, for the small terms of a series."""
    total = 0.0
    for coefficient in highest_first:
        total = total * x + coefficient
    return total
