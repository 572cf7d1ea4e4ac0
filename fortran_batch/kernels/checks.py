"""How far a finished fit can be trusted. Nothing here is the old programs' own, and nothing here changes a result.

The problem is solved again, accurately, with each datum nudged within its last bit. So one comparison finds both what
the machine's arithmetic lost and what was lost when the data were rounded to its words.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fortran_batch.kernels.numbers import Array

# An error of this part of a coefficient, or of the span of y, leaves fewer than three digits.
TOLERANCE = 3e-3
# A term that adds less than this part of the span of y to the curve is zero, and has no digits to get right.
_NEGLIGIBLE = 1e-4
_SCRAMBLER = np.int64(0x5851F42D4C957F2D)


class Precision(NamedTuple):
    """The bits in a number's fraction, and how many of them its exponent shifts at a time."""

    bits: int
    digit_bits: int = 1

    def nudges(self, values: Array) -> Array:
        """Up to a last place either way, and the same for equal values. Small whole numbers were read exactly."""
        values = np.ascontiguousarray(values)
        exponents = np.frexp(values)[1]
        if self.digit_bits > 1:
            exponents += -exponents % self.digit_bits
        bits = values.view(np.int64)
        shares = (bits ^ bits >> 29) * _SCRAMBLER
        shares *= (values != np.rint(values)) | (exponents > self.bits - 4)
        nudges: Array = np.ldexp(shares, exponents - (self.bits + 63))
        return nudges


class Accuracy(NamedTuple):
    """For many cases at once, each field has the case as its last axis."""

    # The relative error of each coefficient.
    errors: Array
    # How far the printed coefficients are from the true curve, at the worst point, over the span of y.
    miss: Array

    def of_case(self, case: int) -> Accuracy:
        return Accuracy(self.errors[:, case], self.miss[case])


def span_of(low: Array, high: Array) -> Array:
    """What an error in y is measured against: its range, or if it does not vary, its size."""
    return np.where(high > low, high - low, np.where(high != 0, abs(high), 1.0))


def term_errors(found: Array, true: Array, span: Array) -> Array:
    """Of coefficients that have each been multiplied by the greatest value of their basis function."""
    errors = abs(found - true) / np.where(abs(true) < _NEGLIGIBLE * span, span, abs(true))
    return np.where(np.isnan(errors), np.inf, errors)


def as_printed(values: Array, digits: int) -> Array:
    """Rounded to so many significant decimal digits."""
    unit = 10.0 ** np.maximum(np.floor(np.log10(abs(values))) + 1 - digits, -307)
    rounded: Array = np.rint(values / unit) * unit
    return rounded


class _Runs:
    """The points of many cases, end to end."""

    def __init__(self, counts: Array):
        self.counts = counts
        self.starts = np.cumsum(counts) - counts

    def each(self, values: Array) -> Array:
        return values.repeat(self.counts)

    def dot(self, a: Array, b: Array) -> Array:
        return np.add.reduceat(a * b, self.starts)

    def least(self, values: Array) -> Array:
        return np.minimum.reduceat(values, self.starts)

    def most(self, values: Array) -> Array:
        return np.maximum.reduceat(values, self.starts)


@np.errstate(all="ignore")
def check_polynomials(
    x: Array, y: Array, w: Array, counts: Array, coefficients: Array, precision: Precision, digits: int
) -> Accuracy:
    """Of many cases of one degree, all in doubles. `coefficients` has a row a power, printed to so many digits."""
    runs, powers = _Runs(counts), np.arange(len(coefficients))[:, None]
    x_low, x_high, y_low, y_high = runs.least(x), runs.most(x), runs.least(y), runs.most(y)
    reach, span = np.maximum(abs(x_low), abs(x_high)), span_of(y_low, y_high)
    reach[reach == 0] = 1.0
    centre = x_low / 2 + x_high / 2
    across = (x - runs.each(centre) + precision.nudges(x)) / runs.each(reach)
    heights = (y - runs.each(y_low) + precision.nudges(y)) / runs.each(span)
    true = _least_squares(runs, across, centre / reach, heights, np.sqrt(w), len(coefficients))
    true[0] += y_low / span

    # A power of the reach may be beyond a double's range, where its product with a coefficient is not.
    fraction, exponent = np.frexp(reach)
    found, printed = (
        np.ldexp(values * fraction**powers, exponent * powers) / span
        for values in (coefficients, as_printed(coefficients, digits))
    )
    wrong_by = printed - true
    miss = abs(wrong_by).sum(axis=0)
    if not (miss <= TOLERANCE).all():
        scaled, total = x / runs.each(reach), np.zeros(len(x))
        for term in wrong_by[::-1]:
            total *= scaled
            total += runs.each(term)
        miss = runs.most(abs(total))
    return Accuracy(term_errors(found, true, np.ones(1)), miss)


def _least_squares(runs: _Runs, across: Array, centre: Array, heights: Array, roots: Array, size: int) -> Array:
    """In powers of `across + centre`, by way of polynomials that are orthonormal over the points (Arnoldi's method)."""
    solution = np.zeros((size, len(centre)))
    column, polynomial, rest = roots, np.zeros_like(solution), heights * roots
    polynomial[0] = 1.0
    earlier: list[tuple[Array, Array]] = []
    for power in range(size):
        if power:
            column, polynomial = column * across, np.roll(polynomial, 1, axis=0) - centre * polynomial
        for other_column, other_polynomial in earlier:
            share = runs.dot(column, other_column)
            column -= runs.each(share) * other_column
            polynomial -= share * other_polynomial
        length = np.sqrt(runs.dot(column, column))
        column, polynomial = column / runs.each(length), polynomial / length
        earlier.append((column, polynomial))
        share = runs.dot(rest, column)
        solution += share * polynomial
        if power < size - 1:
            rest -= runs.each(share) * column
    return solution


@np.errstate(all="ignore")
def check_terms(basis: Array, y: Array, found: Array, true: Array, digits: int) -> Accuracy:
    """Of one model that is linear in its coefficients, whose `basis` has a row a point."""
    reach, span = abs(basis).max(axis=0), span_of(y.min(), y.max())
    miss = abs(basis @ (as_printed(found, digits) - true)).max() / span
    return Accuracy(term_errors(found * reach, true * reach, span), miss)


@np.errstate(all="ignore")
def check_unknowns(matrix: Array, found: Array, true: Array) -> Accuracy:
    """Of equations with a column of unknowns for each right side. They have no curve to miss."""
    reach = abs(matrix).max(axis=0)[:, None]
    greatest = abs(true * reach).max(axis=0)
    return Accuracy(term_errors(found * reach, true * reach, span_of(greatest, greatest)).max(axis=1), np.zeros(()))


@np.errstate(all="ignore")
def check_minimum(
    jacobian: Array, residuals: Array, y: Array, parameters: Array, precision: Precision, digits: int
) -> tuple[Accuracy, float]:
    """Of a non-linear fit, by the step that is still to take. Also how independent its parameters are, from 0 to 1."""
    reach, span = abs(jacobian).max(axis=0), span_of(y.min(), y.max())
    scaled = jacobian / reach
    if not (np.isfinite(scaled).all() and np.isfinite(residuals).all() and len(y) >= len(parameters)):
        return Accuracy(np.full(len(parameters), np.inf), np.zeros(())), 0.0
    step, _, _, singular_values = np.linalg.lstsq(scaled, precision.nudges(y) - residuals, rcond=0)
    errors = term_errors(parameters * reach, parameters * reach + step, span)
    miss = abs(jacobian @ (as_printed(parameters, digits) - parameters)).max() / span
    return Accuracy(errors, miss), float(singular_values[-1] / singular_values[0])
