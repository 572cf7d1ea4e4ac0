"""The NBS package: DSUMUP forms normal equations, CONLSQ borders them, DGJFIT inverts them.

A system is an augmented matrix, whose last column is the right side.
"""

from __future__ import annotations

from typing import Generic, NamedTuple

import numpy as np

from fortran_batch.kernels.numbers import N

MOST_UNKNOWNS = 40


class Sums(NamedTuple, Generic[N]):
    system: N
    square_sum: N
    weight_sum: N
    points: int


class Inversion(NamedTuple, Generic[N]):
    determinant: N
    solution: N
    inverse: N
    singular: bool


class Statistics(NamedTuple, Generic[N]):
    residual_sum: N
    variance: N
    mean_square: N
    covariance: N
    deviations: N
    relative_deviations: N


def add_point(sums: Sums[N], basis: N, y: N, weight: N, exact: bool = False, symmetric: bool = False) -> Sums[N]:
    """DSUMUP. It splits the weight between the two factors by a root, unless the arithmetic is exact.

    If the matrix is sure to be `symmetric` to the last bit, only half of it is worked out.
    """
    row = basis.filled(len(basis) + 1)
    row[:-1], row[-1] = basis, y
    if exact:
        left, right = row * weight, row
    else:
        left = right = row * weight.sqrt()
    if symmetric:
        system, (rows, columns) = row.filled(sums.system.values.shape), np.triu_indices(len(basis), m=len(row))
        system[rows, columns] = sums.system[rows, columns] + left[rows] * right[columns]
        lower = np.tril_indices(len(basis))
        system[lower] = system[lower[::-1]]
    else:
        system = sums.system + left[:-1, None] * right
    return Sums(system, sums.square_sum + left[-1] * right[-1], sums.weight_sum + weight, sums.points + 1)


def add_constraint(system: N, basis: N, value: N) -> None:
    """CONLSQ, on a system that has already been given one more row and column.

    Like the original, it does not set the new row's cells under the multipliers.
    """
    count = len(basis)
    system[:-1, -1] = system[:-1, -2]
    system[:count, -2] = system[-1, :count] = basis
    system[count:-1, -2] = 0.0
    system[-1, -1] = value


def invert(system: N) -> Inversion[N]:
    """Gauss-Jordan with full pivoting.

    The original has no test for a zero pivot. Finding none, it uses its last pivot again and then gives up.
    """
    size = len(system)
    work = system.like(system.values.copy())
    determinant = system.like(1.0)
    unused, swaps, singular = list(range(size)), [], False
    row = column = 0
    for _ in range(size):
        if singular:
            return Inversion(determinant, work[:, size], work[:, :size], singular)
        candidates = abs(work.values[np.ix_(unused, unused)])
        singular = not candidates.any()
        if not singular:
            row, column = (unused[place] for place in divmod(int(np.argmax(candidates)), len(unused)))
            unused.remove(column)
        if row != column:
            determinant = -determinant
            work[[row, column]] = work[[column, row]]
        swaps.append((row, column))
        pivot = work[column, column]
        determinant = determinant * pivot
        work[column, column] = 1.0
        work[column] = work[column] / pivot
        others = [other for other in range(size) if other != column]
        factors = work[others, column]
        work[others, column] = 0.0
        work[others] = work[others] - work[column] * factors[:, None]
    for row, column in reversed(swaps):
        work[:, [row, column]] = work[:, [column, row]]
    return Inversion(determinant, work[:, size], work[:, :size], singular)


def statistics(sums: Sums[N], inversion: Inversion[N], count: int) -> Statistics[N]:
    """For `count` coefficients; the other unknowns are the constraints' multipliers."""
    residual_sum = (-(sums.system[:, -1] * inversion.solution)).total() + sums.square_sum
    constraints = len(sums.system) - count
    variance = _over(residual_sum, residual_sum.like(float(sums.points - count + constraints)))
    covariance = variance * inversion.inverse
    deviations = covariance[np.arange(count), np.arange(count)].magnitude().sqrt()
    relative = [_over(deviations[index], inversion.solution[index]).magnitude() for index in range(count)]
    mean_square = _over(residual_sum, sums.weight_sum)
    return Statistics(residual_sum, variance, mean_square, covariance, deviations, variance.stack(relative))


def _over(a: N, b: N) -> N:
    # What the 3600 made of a zero divisor is not known.
    return a / b if b.magnitude() > 0 else a.like(0.0)
