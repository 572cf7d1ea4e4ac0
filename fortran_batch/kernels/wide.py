"""Linear systems solved again, to check a fit: in long decimals, with each datum nudged as `checks` explains.

Exact integers would grow without bound with the number of terms. These take a fixed time.
"""

from __future__ import annotations

from decimal import Context, Decimal, localcontext
from typing import Any

import numpy as np

from fortran_batch.kernels.checks import Precision
from fortran_batch.kernels.numbers import Array

_DIGITS = 200
_CONTEXT = Context(_DIGITS, traps=[])
# A pivot that has cancelled to this part of what went into it is only rounding.
_NOTHING = Decimal(f"1E{20 - _DIGITS}")
# Points whose long decimals are held at once.
_BLOCK = 1 << 12


def _decimal(value: float) -> Decimal:
    top, bottom = value.as_integer_ratio()
    return Decimal(top) / bottom


def _nudged(values: Array, precision: Precision) -> Array:
    decimals: Any = np.frompyfunc(_decimal, 1, 1)
    exact = decimals(values)
    with np.errstate(all="ignore"):
        nudged: Array = exact + decimals(np.nan_to_num(precision.nudges(exact.astype(float)), posinf=0, neginf=0))
    return nudged


def solve_system(matrix: Array, right: Array, precision: Precision) -> Array | None:
    """The solution in doubles, with a column for each of `right`'s. None if the matrix is singular."""
    with localcontext(_CONTEXT):
        return _eliminate(_nudged(np.column_stack([matrix, right]), precision))


def least_squares(
    terms: Array, powers: range | None, y: Array, w: Array, constraints: Array, precision: Precision
) -> Array | None:
    """The coefficients in doubles, or None if the data do not fix them.

    `terms` is x, to be raised to the `powers`, or else a row of basis values a point. A constraint ends in its value.
    """
    count, size = constraints.shape[1] - 1, constraints.shape[1] - 1 + len(constraints)
    system = np.full((size, size + 1), Decimal(0))
    with localcontext(_CONTEXT):
        for start in range(0, len(y), _BLOCK):
            basis, heights, weights = (_nudged(values[start : start + _BLOCK], precision) for values in (terms, y, w))
            if powers:
                factors = np.column_stack([np.full(len(basis), Decimal(1)), *[basis] * powers[-1]])
                basis = factors.cumprod(axis=1)[:, powers]
            for row in range(count):
                weighted = basis[:, row] * weights
                system[row, row:count] += weighted @ basis[:, row:]
                system[row:count, row] = system[row, row:count]
                system[row, size] += weighted @ heights
        border = _nudged(constraints, precision)
        system[count:, :count], system[count:, size] = border[:, :-1], border[:, -1]
        system[:count, count:size] = border[:, :-1].T
        solution = _eliminate(system)
    return None if solution is None else solution[:count, 0]


def _eliminate(system: Array) -> Array | None:
    """Gauss's method, pivoting on the entry that has cancelled least, which does not depend on any scaling."""
    size = len(system)
    # The largest number that has gone into each entry.
    bulk: Array = abs(system)
    for step in range(size):
        left = [abs(system[row, step]) / (bulk[row, step] or 1) for row in range(step, size)]
        if max(left) <= _NOTHING:
            return None
        best = step + left.index(max(left))
        system[[step, best]], bulk[[step, best]] = system[[best, step]], bulk[[best, step]]
        system[step, step:] /= system[step, step]
        taken = np.multiply.outer(system[step + 1 :, step], system[step, step + 1 :])
        rest = np.s_[step + 1 :, step + 1 :]
        system[rest] -= taken
        bulk[rest] = np.maximum(bulk[rest], abs(taken))
        system[rest][abs(system[rest]) <= bulk[rest] * _NOTHING] = Decimal(0)
    for step in reversed(range(size)):
        system[:step, size:] -= np.multiply.outer(system[:step, step], system[step, size:])
    with np.errstate(all="ignore"):
        return system[:, size:].astype(float)
