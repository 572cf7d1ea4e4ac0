"""The true results of the four linear programs. All but VC04 share DGJFIT's elimination, which pivots fully."""

from __future__ import annotations

from decimal import Decimal
from typing import NamedTuple

import numpy as np

from fortran_batch.audit.reference.given import Given
from fortran_batch.audit.reference.truth import ONE, ZERO, Singular, Sizes, Solver, Truth, decimals, wide
from fortran_batch.kernels.dgjfit import Sums, invert, statistics
from fortran_batch.kernels.vc04 import CONSTANT_Y, error_code, regress
from fortran_batch.machines.arithmetic import Array
from fortran_batch.programs.dgjfit.fitting import Posed


class _Normal(NamedTuple):
    """An augmented matrix, and the weighted sum of the squares of y over so many points."""

    system: Array
    square_sum: Decimal
    points: int


def power_basis(x: Array, powers: range) -> Array:
    return np.column_stack([x**power if power else np.full(len(x), ONE) for power in powers])


def _normal(basis: Array, y: Array, w: Array, constraints: Array | None = None) -> _Normal:
    """A constraint ends in its value."""
    count = basis.shape[1]
    constraints = np.zeros((0, count + 1)) if constraints is None else constraints
    system, weighted = np.full((count + len(constraints), count + len(constraints) + 1), ZERO), basis.T * w
    system[:count, :count], system[:count, -1] = weighted @ basis, weighted @ y
    system[count:, :count], system[count:, -1] = constraints[:, :-1], constraints[:, -1]
    system[:count, count:-1] = constraints[:, :-1].T
    return _Normal(system, (y * w) @ y, len(y))


def _solve(normal: _Normal, sizes: Sizes) -> Truth:
    system, count = wide(normal.system), len(sizes.terms)
    if (inversion := invert(system)).singular:
        raise Singular
    found = statistics(Sums(system, system.like(normal.square_sum), system.like(ONE), normal.points), inversion, count)
    values = {"coefficients": inversion.solution[:count], "determinant": inversion.determinant}
    values["inverse"] = inversion.inverse
    if normal.points:
        values["residual_sum"] = found.residual_sum
    if normal.points and normal.points + len(system) > 2 * count:
        values |= {"standard_errors": found.deviations, "variance": found.variance}
    arrays = {key: decimals(value) for key, value in values.items()}
    magnification = abs(normal.system[:, :-1] * arrays["inverse"].T).sum(axis=1).max()
    return Truth(arrays, sizes, arrays["determinant"].reshape(1), magnification)


def _polynomial(given: Given, x: Array, y: Array, w: Array) -> Truth:
    basis = power_basis(x, range(len(given.case.values["coefficients"])))
    return _solve(_normal(basis, y, w), Sizes.of(y, basis, w))


def polfit(given: Given) -> Solver:
    def solve() -> Truth:
        x, y, w = given.points()
        truth = _polynomial(given, x, y, np.where(w > 0, w, ONE))
        values = dict(truth.values)
        tables = {"": x, "extra_": given.numbers("extra x", given.case.values.get("extra_x", []))}
        for prefix, spots in tables.items():
            basis = power_basis(spots, range(len(values["coefficients"])))
            values[f"{prefix}fitted"] = basis @ values["coefficients"]
            if "variance" in values:
                values[f"{prefix}variances"] = (basis @ values["inverse"] * basis).sum(axis=1) * values["variance"]
        values["residuals"] = y - values["fitted"]
        if "variance" in values:
            values["standard_error_of_fit"] = abs(values["variance"]).sqrt()
        return truth._replace(values=values)

    return solve


def llsqf(given: Given) -> Solver:
    def solve() -> Truth:
        x, y, w = given.points()
        truth = _polynomial(given, x, y, w)
        return truth._replace(values={**truth.values, "rms_error": (abs(truth.values["residual_sum"]) / len(x)).sqrt()})

    return solve


def dgjfit(given: Given) -> Solver:
    posed: Posed = given.case.posed
    count = len(given.case.values["coefficients"])

    def rows(held: Array, first: int) -> Array:
        """Of terms. The constraints' follow any that the points have."""
        columns = enumerate(decimals(held).T, 1)
        return np.column_stack([given.chosen(f"term {term}", first, column) for term, column in columns])

    def from_points() -> Truth:
        assert posed.points
        terms, held_y, held_w, powers = posed.points
        basis = power_basis(given.numbers("x", terms), powers) if powers else rows(terms, 0)
        y, w, border = given.numbers("y", held_y), given.numbers("weight", held_w), posed.sums.system.values[count:]
        constraints = rows(border[:, :count], 0 if powers else len(y)), given.numbers("value", border[:, -1])
        return _solve(_normal(basis, y, w, np.column_stack(constraints)), Sizes.of(y, basis, w))

    def from_equations() -> Truth:
        held = posed.sums.system.values
        matrix, right = rows(held[:, :-1], 0), given.numbers("right side", held[:, -1])
        normal = _Normal(np.column_stack([matrix, right]), decimals(posed.sums.square_sum).item(), posed.sums.points)
        return _solve(normal, Sizes.of(np.append(right, ZERO), matrix[:, :count]))

    return from_points if posed.points else from_equations


def vc04(given: Given) -> Solver:
    def solve() -> Truth:
        x, y, w = given.points()
        if (code := error_code(wide(x), wide(y), wide(w))) not in (0, CONSTANT_Y):
            raise Singular
        fit = regress(wide(x), wide(y), wide(w), code == CONSTANT_Y)
        line = decimals([number.values for number in fit.y_on_x])
        values = {"coefficients": line[:2]} | ({} if code else {"correlation": decimals(fit.correlation)})
        if len(x) > 2:
            values |= {"standard_errors": line[2:4], "covariance": line[4], "residual_deviation": line[5]}
        mean, variance = decimals([fit.x_mean.values, fit.x_variance.values])
        sizes = Sizes.of(y, power_basis(x, range(2)), w)
        return Truth(values, sizes, np.array([variance]), (1 + mean * mean / variance).sqrt())

    return solve
