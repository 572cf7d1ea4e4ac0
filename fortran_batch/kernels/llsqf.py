"""LLSQF: an unweighted polynomial by unscaled normal equations."""

from __future__ import annotations

from typing import Generic, NamedTuple

from fortran_batch.kernels.gels import SINGULAR, solve_symmetric
from fortran_batch.kernels.numbers import N

MOST_PARAMETERS = 10
BAD_COUNT = -2


class LinearFit(NamedTuple, Generic[N]):
    normal_matrix: N
    right_side: N
    coefficients: N
    error_code: int
    fitted: N
    residual_sum: N
    rms_error: N


def fit_linear(x: N, y: N, size: int, stale_slope: N) -> LinearFit[N]:
    """The original's residuals use a second coefficient even when there is only one: `stale_slope`."""
    powers = [x.filled(len(x), 1.0), *x.powers(size - 1)[1:]]
    matrix = x.filled((size, size))
    for row in range(size):
        for column in range(row, size):
            matrix[row, column] = matrix[column, row] = (powers[row] * powers[column]).total()
    right = x.stack([(power * y).total() for power in powers])
    solution, code = solve_symmetric(matrix, right[:, None], x.constant(1, 10**6))
    if code == SINGULAR:
        return LinearFit(matrix, right, x.filled(size), code, x.filled(len(x)), x.like(0.0), x.like(0.0))

    coefficients = solution[:, 0]
    fitted = coefficients[0] + (coefficients[1] if size > 1 else stale_slope) * x
    for power in range(2, size):
        fitted = fitted + coefficients[power] * powers[power]
    residuals = y - fitted
    residual_sum = (residuals * residuals).total()
    return LinearFit(matrix, right, coefficients, code, fitted, residual_sum, (residual_sum / len(x)).sqrt())
