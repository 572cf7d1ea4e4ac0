"""DGJFIT on a given machine."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np

from fortran_batch.batch.fit import Curve, host_doubles
from fortran_batch.kernels import dgjfit, exact, wide
from fortran_batch.kernels.checks import check_terms
from fortran_batch.kernels.dgjfit import Inversion, Statistics, Sums
from fortran_batch.machines.arithmetic import Array
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.reals import Reals
from fortran_batch.machines.softfloat import SoftFloat
from fortran_batch.programs import remarks
from fortran_batch.programs.cases import Refused, polynomial_curve
from fortran_batch.programs.precision import stored, working
from fortran_batch.programs.remarks import Remark, watching

SINGULAR = "the matrix is singular (a zero pivot, for which DGJFIT has no test), so the results printed mean nothing"
# Exact elimination takes time as the fourth power of this, and more.
_MOST_EXACT_UNKNOWNS = 100
# Within this part of what an unconstrained fit would give, a variance is rounding error.
_NO_VARIANCE = 1e-14
_PRINTED_DIGITS = 8


class Points(NamedTuple):
    """`terms` is x, to be raised to the `powers`, or else a row of basis values a point."""

    terms: Array
    y: Array
    w: Array
    powers: range | None = None


class Posed(NamedTuple):
    """The sums that DGJFIT was handed, and the points that made them if those are known."""

    sums: Sums[Reals]
    points: Points | None


class Fitted(NamedTuple):
    solved: Solved
    values: dict[str, Any]
    curve: Curve | None
    remarks: list[Remark]


class Solved(NamedTuple):
    sums: Sums[Reals]
    inversion: Inversion[Reals]
    statistics: Statistics[Reals]
    # The solution in the working numbers, which on `modern` are exact.
    unrounded: Reals

    @property
    def terms(self) -> int:
        return len(self.statistics.deviations)

    @property
    def coefficients(self) -> Reals:
        return self.inversion.solution[: self.terms]


def most_unknowns(machine: Machine) -> int:
    return dgjfit.MOST_UNKNOWNS if machine.keeps_size_limits else _MOST_EXACT_UNKNOWNS


def solve(machine: Machine, sums: Sums[Reals], count: int) -> Solved:
    """`sums` is in the machine's working numbers. Without points it is plain equations, which have no statistics."""
    system = sums.system
    if not machine.solves_accurately:
        inversion = dgjfit.invert(system)
    elif found := exact.solve_rationals(system.values):
        inversion = Inversion(system.like(found[0]), system.like(found[1]), system.like(found[2]), False)
    else:
        inversion = Inversion(system.like(0.0), system.filled(len(system)), system.filled((len(system),) * 2), True)
    if not sums.points:
        sums = sums._replace(square_sum=(system[:, -1] * inversion.solution).total())
    statistics = dgjfit.statistics(sums, inversion, count)
    return Solved(stored(machine, sums), stored(machine, inversion), stored(machine, statistics), inversion.solution)


def all_remarks(machine: Machine, met: Collection[Trouble], solved: Solved, points: Points | None) -> list[Remark]:
    """Whatever makes a printed figure meaningless, short of a zero pivot."""
    if solved.inversion.singular:
        return remarks.trouble_remarks(machine, set(met) - {Trouble.DIVIDE_CHECK})
    system, count = solved.sums.system, solved.terms
    if points is None or remarks.overflows(system):
        found = remarks.system_remarks(machine, met, system[:, :-1], system[:, -1:], solved.inversion.solution[:, None])
    else:
        constraints = np.column_stack([system.values[count:, :count], system.values[count:, -1]])
        found = remarks.trouble_remarks(machine, met) + _accuracy_remarks(machine, met, solved, points, constraints)
    if not found and not solved.inversion.determinant.values:
        found.append(Remark("underflow", f"the determinant is too small for {machine.name}, and prints as 0"))
    return _variance_remarks(solved) + found


def _accuracy_remarks(
    machine: Machine, met: Collection[Trouble], solved: Solved, points: Points, constraints: Array
) -> list[Remark]:
    terms, y, w, powers = points
    if (true := wide.least_squares(terms, powers, y, w, constraints, remarks.precision_of(machine.double))) is None:
        return [remarks.SINGULAR]
    counted = np.asarray(w != 0, bool) if w.any() else slice(None)
    basis, found = host_doubles(terms[counted]), host_doubles(solved.coefficients.values)
    with np.errstate(all="ignore"):
        basis = basis[:, None] ** np.array(powers) if powers else basis
    accuracy = check_terms(basis, host_doubles(y[counted]), found, true, _PRINTED_DIGITS)
    return remarks.accuracy_remarks(machine, met, accuracy, lambda index: f"coefficient {index + 1}")


def _variance_remarks(solved: Solved) -> list[Remark]:
    sums, count = solved.sums, solved.terms
    constraints = len(sums.system) - count
    if not sums.points:
        return []
    found = []
    if sums.points - count + constraints <= 0:
        found.append(Remark("no-freedom", "there is no degree of freedom, so the variances mean nothing"))
    if solved.statistics.residual_sum < 0:
        found.append(Remark("negative-variance", "the residual sum, found by subtraction, came out negative"))
    with np.errstate(all="ignore"):
        diagonals = (
            host_doubles(matrix.values.diagonal()[:count]) for matrix in (sums.system, solved.inversion.inverse)
        )
        inflation = abs(np.multiply(*diagonals))
    for index in np.flatnonzero(inflation < _NO_VARIANCE).tolist() if constraints else ():
        message = f"the constraints fix coefficient {index + 1}, so its variance is zero but for rounding"
        found.append(Remark("fixed-coefficient", f"{message} and its relative standard deviation means nothing"))
    return found


def results(solved: Solved) -> dict[str, Any]:
    sums, inversion, statistics, _ = solved
    return {
        "coefficients": solved.coefficients,
        "multipliers": inversion.solution[solved.terms :],
        "standard_errors": statistics.deviations,
        "relative_errors": statistics.relative_deviations,
        "determinant": inversion.determinant,
        "residual_sum": statistics.residual_sum,
        "variance": statistics.variance,
        "mean_square": statistics.mean_square,
        "points": sums.points,
        "weight_sum": sums.weight_sum,
        "system": sums.system,
        "inverse": inversion.inverse,
        "covariance": statistics.covariance,
    }


def sum_points(machine: Machine, basis: Reals, y: Reals, w: Reals, constraints: Reals) -> Sums[Reals]:
    """DSUMUP for each row of `basis`, then CONLSQ for each row of `constraints`, which ends in its value."""
    count = basis.values.shape[1]
    if machine.solves_accurately:
        products = y.like(exact.weighted_products(np.vstack([basis.values.T, y.values]), w.values))
        sums = Sums(products[:-1], products[-1, -1], w.total(), len(y))
    else:
        sums = Sums(basis.filled((count, count + 1)), y.like(0.0), y.like(0.0), 0)
        # A product that is worked exactly and rounded once does not depend on the order of its factors.
        symmetric = isinstance(basis.arithmetic, SoftFloat)
        for point in range(len(y)):
            sums = dgjfit.add_point(sums, basis[point], y[point], w[point], symmetric=symmetric)
    system = basis.filled((count + len(constraints), count + len(constraints) + 1))
    system[:count, : count + 1] = sums.system
    for number in range(len(constraints)):
        size = count + number + 1
        dgjfit.add_constraint(system[:size, : size + 1], constraints[number, :-1], constraints[number, -1])
    return sums._replace(system=system)


def power_basis(x: Reals, powers: range) -> Reals:
    return x.stack([x.filled(len(x), 1.0), *x.powers(powers[-1])[1:]][powers.start :], axis=1)


def check_problem(machine: Machine, count: int, constraints: int, w: Array, powers: range | None) -> None:
    if not 1 <= count <= most_unknowns(machine) - constraints:
        raise Refused(f"the coefficients and constraints together must number 1 to {most_unknowns(machine)}")
    if powers and machine.solves_accurately and powers[-1] > exact.HIGHEST_DEGREE:
        raise Refused(f"a polynomial's degree may be at most {exact.HIGHEST_DEGREE}")
    if not len(w):
        raise Refused("there are no points")
    if (w < 0).any():
        raise Refused(f"point {int(np.argmax(w < 0)) + 1} has a negative weight")


def _numbers(machine: Machine, values: Array) -> Reals:
    return working(machine, Reals.array(machine.double, values))


def solve_equations(machine: Machine, system: Array) -> Fitted:
    matrix = _numbers(machine, system)
    with watching(machine) as met:
        solved = solve(machine, Sums(matrix, matrix.like(0.0), matrix.like(0.0), 0), len(system))
    return Fitted(solved, results(solved), None, all_remarks(machine, met, solved, None))


def fit_model(machine: Machine, points: Points, constraints: Array) -> Fitted:
    terms, y, w, powers = points
    given, count = _numbers(machine, terms), constraints.shape[1] - 1
    with watching(machine) as met:
        basis = power_basis(given, powers) if powers else given
        sums = sum_points(machine, basis, *(_numbers(machine, values) for values in (y, w, constraints)))
        solved = solve(machine, sums, count)
    with machine.indicators.apart():
        fitted = stored(machine, (basis.like(basis.values.T) * solved.unrounded[:count, None]).total())
    values, found = (
        results(solved) | {"y": y, "weights": w, "fitted": fitted},
        all_remarks(machine, met, solved, points),
    )
    if not powers:
        return Fitted(solved, values, None, found)
    covariance = solved.statistics.covariance.values[:count, :count]

    def band(x: Array) -> Array:
        rows = x[:, None] ** np.array(powers)
        errors: Array = np.sqrt(abs(np.einsum("pi,ij,pj->p", rows, host_doubles(covariance), rows)))
        return errors

    # With no constant term, the origin is one more point that the curve is known to pass through.
    spots, heights = (np.append(known, [0.0] * powers.start) for known in (terms, fitted.values))
    values |= {"x": terms, "lowest_power": powers.start} if powers.start else {"x": terms}
    return Fitted(solved, values, Curve(polynomial_curve(spots, heights, powers[-1]), band), found)
