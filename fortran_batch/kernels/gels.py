"""GELS and DGELS: a symmetric system by Gauss elimination, pivoting on the main diagonal."""

from __future__ import annotations

import numpy as np

from fortran_batch.kernels.numbers import N

SINGULAR = -1


def solve_symmetric(matrix: N, right: N, tolerance: N) -> tuple[N, int]:
    """The solution, with a column for each column of `right`, and the error code.

    The code is SINGULAR, 0, or the rank at which a pivot fell to `tolerance` times the first.
    """
    size = len(matrix)
    matrix, right = matrix.like(matrix.values.copy()), right.like(right.values.copy())
    code, chosen = 0, []
    least_pivot = tolerance * matrix.like(max(abs(matrix.values.diagonal())))
    for step in range(size):
        best = step + int(np.argmax(abs(matrix.values.diagonal()[step:])))
        pivot = matrix[best, best]
        if not pivot.magnitude() > 0:
            return right, SINGULAR
        if not code and pivot.magnitude() <= least_pivot:
            code = step
        # Rows already eliminated keep their order, which back substitution restores step by step.
        right[[step, best]] = right[[best, step]]
        matrix[[step, best], step:] = matrix[[best, step], step:]
        matrix[step:, [step, best]] = matrix[step:, [best, step]]
        chosen.append(best)

        reciprocal = matrix.like(1.0) / pivot
        right[step] = reciprocal * right[step]
        matrix[step, step + 1 :] = reciprocal * matrix[step, step + 1 :]
        for row in range(step + 1, size):
            factor = -matrix[row, step]
            matrix[row, row:] = matrix[row:, row] = matrix[row, row:] + factor * matrix[step, row:]
            right[row] = right[row] + factor * right[step]
    for step in reversed(range(size - 1)):
        for later in range(step + 1, size):
            right[step] = right[step] - matrix[step, later] * right[later]
        right[[step, chosen[step]]] = right[[chosen[step], step]]
    return right, code
