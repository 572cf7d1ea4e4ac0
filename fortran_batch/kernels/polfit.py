"""POLFIT II: weighted polynomials by scaled normal equations, for many cases of one degree at once.

The points of all the cases lie end to end, and every result has the case as its last axis. Sums and
products stand in the order that FORTRAN II compiled them, which shows in the last digit and in the
sign of a zero.
"""

from __future__ import annotations

from typing import Generic, NamedTuple

import numpy as np

from fortran_batch.kernels.numbers import Array, N

HIGHEST_DEGREE = 7
MOST_POINTS = 250


class Polynomials(NamedTuple, Generic[N]):
    coefficients: N
    standard_errors: N
    standard_error_of_fit: N
    inverse: N
    covariance: N
    singular: Array
    # The residual sum or a variance came out below zero.
    negative: Array
    # A power of the largest x left the machine's range while the results were being unscaled.
    out_of_range: Array
    # A sum did so, as only a huge weight can make it.
    sums_overflowed: Array
    # Every x or every y is zero, and was divided by the largest.
    zero_scale: Array


def positive_weights(w: N) -> N:
    return w.like(np.where(w > 0, w.values, 1.0))


def fit_polynomials(x: N, y: N, w: N, counts: Array, degree: int) -> Polynomials[N]:
    size = degree + 1
    starts = np.cumsum(counts) - counts
    x_scale, y_scale = (v.like(np.maximum.reduceat(abs(v.values), starts)) for v in (x, y))
    x = x / x.like(x_scale.values.repeat(counts))
    y = y / y.like(y_scale.values.repeat(counts))
    power_sums, y_sums, square_sum = _sums(x, y, w, counts, degree)

    order = np.add.outer(np.arange(size), np.arange(size))
    system = x.filled((size, 2 * size + 1, len(counts)))
    system[:, :size] = power_sums[order]
    system[:, size] = y_sums
    system[np.arange(size), np.arange(size) + size + 1] = 1.0
    singular = _eliminate(system) <= x.constant(1, 10**35)
    # What is left of a singular case is rubbish, on which some machines would stop.
    system[:, :, singular] = 0.0
    coefficients, inverse = system[:, size], system[:, size + 1 :]

    residual_sum = square_sum
    explained = coefficients * y_sums
    for row in range(size):
        residual_sum = -explained[row] + residual_sum
    freedom = counts - size
    variance = residual_sum / x.like(np.where(freedom == 0, 1.0, freedom))
    variance[freedom == 0] = variance[freedom == 0] * 0.0
    covariance = inverse * variance
    variances = covariance[np.arange(size), np.arange(size)]

    units = [x.filled(len(counts), 1.0)]
    for _ in range(degree):
        units.append(units[-1] * x_scale)
    unit = x.stack(units)
    powers = x.stack(x_scale.powers(2 * degree))
    square = y_scale * y_scale
    factors = square / powers
    return Polynomials(
        coefficients=coefficients / unit * y_scale,
        standard_errors=variances.sqrt() / unit * y_scale,
        standard_error_of_fit=variance.sqrt() * y_scale,
        inverse=inverse / powers[order],
        covariance=factors[order] * covariance,
        singular=singular,
        negative=(variance < 0) | (variances < 0).any(axis=0),
        out_of_range=powers[-1].saturated()
        | square.saturated()
        | (factors.saturated() | (factors.values == 0) & (y_scale > 0)).any(axis=0),
        sums_overflowed=power_sums[0].saturated(),
        zero_scale=(x_scale.values == 0) | (y_scale.values == 0),
    )


def _sums(x: N, y: N, w: N, counts: Array, degree: int) -> tuple[N, N, N]:
    overlaps = degree == HIGHEST_DEGREE
    powers = x.powers(2 * degree + overlaps)
    weighted_y = w * y
    power_terms = [power * w for power in powers]
    y_terms = [weighted_y * power for power in powers[: degree + 1]]
    sums = x.stack([*power_terms[: 2 * degree + 1], *y_terms, y * y * w], axis=1).run_totals(counts)
    sums = sums.like(sums.values.T.copy())
    if overlaps:
        # The original adds the 15th power into the cell that holds the sum of y.
        alternating = x.stack([y_terms[0], power_terms[-1]], axis=1)
        sums[2 * degree + 1] = x.like(alternating.values.ravel()).run_totals(2 * counts)
    return sums[: 2 * degree + 1], sums[2 * degree + 1 : -1], sums[-1]


def _eliminate(system: N) -> N:
    """Solve in place and return the determinant.

    The original MATEQ is lost. This is the one elimination found to give the report's figures: each
    remaining row is divided by its leading element and the pivot row is subtracted; then back substitution.
    """
    size = len(system)
    determinant = system.filled(system.values.shape[-1], 1.0)
    for step in range(size):
        rows = system[step:, step:]
        leading = rows.values[:, 0].copy()
        determinant[leading[0] == 0] = 0.0
        divisors = system.like(np.where(leading == 0, 1.0, leading))
        for row in range(len(rows)):
            determinant = determinant * divisors[row]
        rows[:] = rows / divisors[:, None]
        if len(rows) > 1:
            reduced = rows[1:] - rows[0]
            rows[1:] = system.like(np.where(leading[1:, None] == 0, rows.values[1:], reduced.values))
    for row in reversed(range(size - 1)):
        for later in range(row + 1, size):
            system[row, size:] = -(system[row, later] * system[later, size:]) + system[row, size:]
    return determinant


def evaluate(fits: Polynomials[N], x: N, cases: Array) -> tuple[N, N]:
    """The fitted y and its variance at each x, which belongs to the case of the same index."""
    size = len(fits.coefficients)
    powers = x.powers(2 * (size - 1))

    def each(values: N) -> N:
        return x.like(values.values.take(cases))

    fitted = each(fits.coefficients[0])
    diagonal = each(fits.covariance[0, 0])
    crossed = x.filled(len(x))
    for row in range(1, size):
        fitted = each(fits.coefficients[row]) * powers[row] + fitted
        diagonal = each(fits.covariance[row, row]) * powers[2 * row] + diagonal
        above = each(fits.covariance[row - 1, row]) * powers[2 * row - 1]
        for column in range(row + 1, size):
            above = each(fits.covariance[row - 1, column]) * powers[row - 1 + column] + above
        crossed = crossed + above
    return fitted, crossed * 2.0 + diagonal
