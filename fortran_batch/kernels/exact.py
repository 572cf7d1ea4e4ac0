"""The linear solver that every program shares on `modern`.

A double is an integer times a power of two, so normal equations can be formed and solved in integers
with no rounding at all. Each result is then rounded once, however ill-conditioned the problem.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property
from math import inf, lcm
from typing import Any, NamedTuple

import numpy as np

from fortran_batch.kernels.numbers import Array

HIGHEST_DEGREE = 20
# An x this many binary places below the largest counts as zero, which bounds the size of the integers.
_X_BITS = 256
# Points whose long integers are held at once.
_BLOCK = 1 << 14
# From this many unknowns, it pays to work out only half of a symmetric matrix.
_WORTH_HALVING = 10


class Solution(NamedTuple):
    """The solution and the inverse are these integers over the determinant."""

    determinant: int
    solution: Array
    inverse: Array


def solve_integers(matrix: Array, right: Array) -> Solution | None:
    """Bareiss's fraction-free form of Gauss-Jordan, inverting in place. None if the matrix is singular."""
    size = len(matrix)
    work = np.column_stack([matrix, right])
    previous, swaps = 1, []
    is_symmetric = size >= _WORTH_HALVING and np.array_equal(matrix, matrix.T)
    for step in range(size):
        row = next((row for row in range(step, size) if work[row, step]), None)
        if row is None:
            return None
        if row != step:
            work[[step, row]] = work[[row, step]]
            swaps.append((step, row))
        pivot, pivot_row, column = work[step, step], work[step].copy(), work[:, step].copy()
        if is_symmetric and not swaps:
            upper = rows, columns = np.triu_indices(size, m=size + 1)
            work[upper] = (work[upper] * pivot - column[rows] * pivot_row[columns]) // previous
            # It stays symmetric, but for the sign where a finished row meets an unfinished column.
            lower = np.tril_indices(size, -1)
            work[lower] = work[lower[::-1]]
            work[step:, :step] *= -1
        else:
            work = (work * pivot - column[:, None] * pivot_row) // previous
        work[step], work[:, step], work[step, step] = pivot_row, -column, previous
        previous = pivot
    for step, row in reversed(swaps):
        work[:, [step, row]] = work[:, [row, step]]
    sign = -1 if len(swaps) % 2 else 1
    return Solution(sign * previous, sign * work[:, size], sign * work[:, :size])


def _over_common_bottoms(rows: Array) -> tuple[Array, Array]:
    """Rows of floats or Fractions, as integers and a denominator for each row."""
    ratios = [[value.as_integer_ratio() for value in row] for row in rows.tolist()]
    bottoms = [lcm(*(bottom for _, bottom in row)) for row in ratios]
    tops = [[top * (common // bottom) for top, bottom in row] for row, common in zip(ratios, bottoms, strict=True)]
    return np.array(tops, object), np.array(bottoms, object)


def _rationals(tops: Any, bottoms: Any) -> Any:
    return np.frompyfunc(lambda top, bottom: Fraction(top, bottom) or 0.0, 2, 1)(tops, np.asarray(bottoms, object))


def weighted_products(columns: Array, w: Array) -> Array:
    """The sum over the points of w times each pair of `columns`, which has a row for each. All are rationals."""
    (tops, bottoms), (w_tops, w_bottoms) = _over_common_bottoms(columns), _over_common_bottoms(w[None])
    products: Array = _rationals((tops * w_tops) @ tops.T, np.multiply.outer(bottoms * w_bottoms, bottoms))
    return products


def solve_rationals(system: Array) -> tuple[Fraction, Array, Array] | None:
    """The determinant, solution and inverse for an augmented matrix of floats or Fractions."""
    integers, scales = _over_common_bottoms(system)
    if np.array_equal(system[:, :-1], system[:, :-1].T):
        common = np.full(len(scales), lcm(*scales), object)
        integers, scales = integers * (common // scales)[:, None], common
    if (found := solve_integers(integers[:, :-1], integers[:, -1])) is None:
        return None
    solution, inverse = (_rationals(tops, found.determinant) for tops in (found.solution, found.inverse * scales))
    return Fraction(found.determinant, scales.prod()), solution, inverse


def _unit(values: Array, most_bits: int = 4096) -> int:
    """The greatest power of two that divides every value."""
    mantissas, exponents = np.frexp(values[values != 0])
    if not len(exponents):
        return 0
    whole = np.ldexp(mantissas, 53).astype(np.int64)
    lowest = exponents - 54 + np.frexp(whole & -whole)[1]
    return int(max(lowest.min(), exponents.max() - most_bits))


def _integers(values: Array, unit: int) -> Array:
    mantissas, exponents = np.frexp(values)
    shifts = exponents.astype(np.int64) - 53 - unit
    whole = np.ldexp(mantissas, 53 + np.clip(shifts, -60, 0).astype(np.int32)).astype(np.int64)
    integers: Array = whole.astype(object) << np.maximum(shifts, 0).astype(object)
    return integers


def _double(top: int, bottom: int, exponent: int) -> float:
    try:
        return ((top << exponent) / bottom if exponent >= 0 else top / (bottom << -exponent)) + 0.0
    except OverflowError:
        return inf if (top > 0) == (bottom > 0) else -inf


def _doubles(tops: Any, bottom: int, exponents: Any) -> Array:
    """tops / bottom * 2**exponents, each correctly rounded."""
    with np.errstate(all="ignore"):
        exact = np.asarray(tops, object), np.asarray(bottom, object), exponents
        return np.asarray(np.frompyfunc(_double, 3, 1)(*exact), float)


class ExactPolynomial:
    """The weighted least-squares polynomial of finite data. If it is `singular`, only the sums exist."""

    def __init__(self, x: Array, y: Array, w: Array, degree: int):
        self.size = size = degree + 1
        self.freedom = len(x) - size
        self.x_unit, self.y_unit, self.w_unit = _unit(x, _X_BITS), _unit(y), _unit(w)
        self.power_totals, self.y_totals = np.zeros(2 * size - 1, object), np.zeros(size, object)
        square_total = 0
        for start in range(0, len(x), _BLOCK):
            part = slice(start, start + _BLOCK)
            xs, ys = _integers(x[part], self.x_unit), _integers(y[part], self.y_unit)
            term = _integers(w[part], self.w_unit)
            square_total += np.dot(term * ys, ys)
            for power in range(2 * size - 1):
                term = term * xs if power else term
                self.power_totals[power] += term.sum()
                if power < size:
                    self.y_totals[power] += np.dot(term, ys)
        self.order = np.add.outer(np.arange(size), np.arange(size))
        found = solve_integers(self.power_totals[self.order], self.y_totals)
        self.singular = found is None
        self.found = found or Solution(1, np.zeros(size, object), np.zeros((size, size), object))
        self.residual_total = square_total * self.found.determinant - np.dot(self.found.solution, self.y_totals)

    @property
    def normal_matrix(self) -> Array:
        return _doubles(self.power_totals[self.order], 1, self.w_unit + self.order * self.x_unit)

    @property
    def right_side(self) -> Array:
        return _doubles(self.y_totals, 1, self.w_unit + self.y_unit + self.order[0] * self.x_unit)

    @property
    def coefficients(self) -> Array:
        return _doubles(self.found.solution, self.found.determinant, self.y_unit - self.order[0] * self.x_unit)

    @property
    def inverse(self) -> Array:
        return _doubles(self.found.inverse, self.found.determinant, -self.w_unit - self.order * self.x_unit)

    @property
    def residual_sum(self) -> float:
        return float(_doubles(self.residual_total, self.found.determinant, self.w_unit + 2 * self.y_unit))

    @property
    def variance(self) -> float:
        """Zero where there is no freedom, since the residuals are."""
        return self.residual_sum / max(self.freedom, 1)

    @cached_property
    def _variance_bottom(self) -> int:
        return self.found.determinant**2 * max(self.freedom, 1)

    @property
    def covariance(self) -> Array:
        exponents = 2 * self.y_unit - self.order * self.x_unit
        return _doubles(self.found.inverse * self.residual_total, self._variance_bottom, exponents)

    def evaluate(self, x: Array, y: Array | None = None) -> tuple[Array, Array, Array]:
        """The fitted values, their variances, and y less the fitted values, where `y` is the data's own."""
        unit = min(self.x_unit, _unit(x, _X_BITS))
        finer = self.x_unit - unit
        flipped = self.found.inverse[::-1]
        leverage = [flipped.diagonal(offset).sum() for offset in range(1 - self.size, self.size)]
        determinant = self.found.determinant
        bottom = determinant << finer * (self.size - 1)
        results = np.zeros((3, len(x)))
        for start in range(0, len(x), _BLOCK):
            part = slice(start, start + _BLOCK)
            xs = _integers(x[part], unit)
            fitted = _horner(self.found.solution.tolist(), xs, finer)
            results[0, part] = _doubles(fitted, bottom, self.y_unit)
            shift = -self.w_unit - finer * (2 * self.size - 2)
            with np.errstate(all="ignore"):
                results[1, part] = _doubles(_horner(leverage, xs, finer), determinant, shift) * self.variance
            if y is not None:
                residuals = _integers(y[part], self.y_unit) * bottom - fitted
                results[2, part] = _doubles(residuals, bottom, self.y_unit)
        return results[0], results[1], results[2]


def _horner(coefficients: list[int], xs: Array, finer: int) -> Array:
    """The polynomial at xs / 2**finer, times 2**finer to its degree."""
    total = np.full(len(xs), coefficients[-1], dtype=object)
    for steps, coefficient in enumerate(coefficients[-2::-1], 1):
        total = total * xs + np.asarray(coefficient << finer * steps, object)
    return total
