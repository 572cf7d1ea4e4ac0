"""The least-squares spline as FITLOS found it: a polynomial in raw powers a segment, joined by Lagrange multipliers.

With G the inverse of each segment's normal matrix, p its polynomial when fitted alone, and C the conditions at the
joints, equation (5) of the report is a = p - G C' (C G C')^-1 C p. The matrix in brackets is block tridiagonal.
The listing is lost, so the order of the operations is ours. Only `audit` uses this; see `spline` for the fit itself.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import perm

from fortran_batch.kernels.dgjfit import Inversion, invert
from fortran_batch.kernels.numbers import Array, N


class Singular(ArithmeticError):
    """A pivot was zero."""


def fit_raw_spline(x: N, y: N, w: N, degree: int, joints: N, members: Sequence[Array]) -> N:
    """A row of coefficients a segment. `members` has the numbers of each segment's points."""
    alone = [_fit_alone(x[points], y[points], w[points], degree) for points in members]
    inverses, polynomials = [fit.inverse for fit in alone], [fit.solution[:, None] for fit in alone]
    conditions = [_conditions(joints[joint : joint + 1], degree) for joint in range(len(joints))]
    # What a joint's multipliers do to the segment before it, and to the one after.
    before, after = (
        [_product(inverses[joint + side], _transposed(rows)) for joint, rows in enumerate(conditions)]
        for side in (0, 1)
    )

    # Elimination leaves each joint's multipliers as a part of their own, plus a share of the next joint's.
    parts: list[N] = []
    shares: list[N] = []
    for joint, rows in enumerate(conditions):
        block = _product(rows, before[joint] + after[joint])
        gap = _product(rows, polynomials[joint] - polynomials[joint + 1])
        if joint:
            coupling = _product(rows, after[joint - 1])
            block, gap = block - _product(coupling, shares[-1]), gap + _product(coupling, parts[-1])
        solved = _solved(block, gap[:, 0])
        parts.append(solved.solution[:, None])
        if joint + 1 < len(conditions):
            shares.append(_product(solved.inverse, _product(rows, before[joint + 1])))
    for joint in reversed(range(len(conditions))):
        if joint < len(shares):
            parts[joint] = parts[joint] + _product(shares[joint], parts[joint + 1])
        polynomials[joint] = polynomials[joint] - _product(before[joint], parts[joint])
        polynomials[joint + 1] = polynomials[joint + 1] + _product(after[joint], parts[joint])
    return x.stack([polynomial[:, 0] for polynomial in polynomials])


def heights(coefficients: N, x: N, segments: Array) -> N:
    """At each x, of the segment with that number."""
    total = coefficients[segments, -1]
    for power in reversed(range(coefficients.values.shape[1] - 1)):
        total = total * x + coefficients[segments, power]
    return total


def _powers(x: N, highest: int) -> N:
    """A row a point."""
    return x.stack([x.filled(len(x), 1.0), *x.powers(highest)[1:]], axis=1)


def _fit_alone(x: N, y: N, w: N, degree: int) -> Inversion[N]:
    basis = _powers(x, degree)
    weighted = _transposed(basis * w[:, None])
    return _solved(_product(weighted, basis), _product(weighted, y[:, None])[:, 0])


def _conditions(joint: N, degree: int) -> N:
    """The value of each power there, and its derivatives short of the last."""
    powers, rows = _powers(joint, degree)[0], joint.filled((degree, degree + 1))
    for order in range(degree):
        for power in range(order, degree + 1):
            rows[order, power] = powers[power - order] * float(perm(power, order))
    return rows


def _solved(matrix: N, right: N) -> Inversion[N]:
    system = matrix.filled((len(matrix), len(matrix) + 1))
    system[:, :-1], system[:, -1] = matrix, right
    if (inversion := invert(system)).singular:
        raise Singular
    return inversion


def _transposed(matrix: N) -> N:
    return matrix.like(matrix.values.T)


def _product(a: N, b: N) -> N:
    return (_transposed(a)[:, :, None] * b[:, None, :]).total()
