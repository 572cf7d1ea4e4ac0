"""DGJFIT on a given machine."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from fortran_batch.batch.fit import Curve, host_doubles
from fortran_batch.kernels import dgjfit, exact
from fortran_batch.kernels.dgjfit import Inversion, Statistics, Sums
from fortran_batch.machines.arithmetic import Array
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.reals import Reals
from fortran_batch.programs.cases import Refused, polynomial_curve
from fortran_batch.programs.precision import stored, working

SINGULAR = "the matrix is singular (a zero pivot, for which DGJFIT has no test), so the results printed mean nothing"
# Exact elimination takes time as the fourth power of this, and more.
_MOST_EXACT_UNKNOWNS = 100
# Within this part of what an unconstrained fit would give, a variance is rounding error.
_NO_VARIANCE = 1e-14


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


def remarks(solved: Solved) -> list[tuple[str, str]]:
    """Codes and messages for whatever makes a printed figure meaningless, short of a singular matrix."""
    sums, count = solved.sums, solved.terms
    constraints = len(sums.system) - count
    if not sums.points:
        return []
    found = []
    if sums.points - count + constraints <= 0:
        found.append(("no-freedom", "there is no degree of freedom, so the variances mean nothing"))
    if solved.statistics.residual_sum < 0:
        found.append(("negative-variance", "the residual sum, found by subtraction, came out negative"))
    with np.errstate(all="ignore"):
        diagonals = (
            host_doubles(matrix.values.diagonal()[:count]) for matrix in (sums.system, solved.inversion.inverse)
        )
        inflation = abs(np.multiply(*diagonals))
    for index in np.flatnonzero(inflation < _NO_VARIANCE).tolist() if constraints else ():
        message = f"the constraints fix coefficient {index + 1}, so its variance is zero but for rounding"
        found.append(("fixed-coefficient", f"{message} and its relative standard deviation means nothing"))
    if inflation.max() > 1e28:
        found.append(("nearly-singular", "the terms are so nearly dependent that the data's last bits decide the fit"))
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
    sums = Sums(basis.filled((count, count + 1)), y.like(0.0), y.like(0.0), 0)
    for point in range(len(y)):
        sums = dgjfit.add_point(sums, basis[point], y[point], w[point], machine.solves_accurately)
    system = basis.filled((count + len(constraints), count + len(constraints) + 1))
    system[:count, : count + 1] = sums.system
    for number in range(len(constraints)):
        size = count + number + 1
        dgjfit.add_constraint(system[:size, : size + 1], constraints[number, :-1], constraints[number, -1])
    return sums._replace(system=system)


def power_basis(x: Reals, count: int) -> Reals:
    return x.stack([x.filled(len(x), 1.0), *x.powers(count - 1)[1:]], axis=1)


def check_problem(machine: Machine, count: int, constraints: int, w: Array, powers: bool) -> None:
    if not 1 <= count <= most_unknowns(machine) - constraints:
        raise Refused(f"the coefficients and constraints together must number 1 to {most_unknowns(machine)}")
    if powers and machine.solves_accurately and count > exact.HIGHEST_DEGREE + 1:
        raise Refused(f"a polynomial's degree may be at most {exact.HIGHEST_DEGREE}")
    if not len(w):
        raise Refused("there are no points")
    if (w < 0).any():
        raise Refused(f"point {int(np.argmax(w < 0)) + 1} has a negative weight")


def _numbers(machine: Machine, values: Array) -> Reals:
    return working(machine, Reals.array(machine.double, values))


def solve_equations(machine: Machine, system: Array) -> tuple[Solved, dict[str, Any], None]:
    matrix = _numbers(machine, system)
    solved = solve(machine, Sums(matrix, matrix.like(0.0), matrix.like(0.0), 0), len(system))
    return solved, results(solved), None


def fit_model(
    machine: Machine, terms: Array, y: Array, w: Array, count: int, constraints: Array
) -> tuple[Solved, dict[str, Any], Curve | None]:
    """`terms` is x, for a polynomial, or else a row of basis values a point."""
    given = _numbers(machine, terms)
    basis = power_basis(given, count) if terms.ndim == 1 else given
    sums = sum_points(machine, basis, *(_numbers(machine, values) for values in (y, w, constraints)))
    solved = solve(machine, sums, count)
    with machine.indicators.apart():
        fitted = stored(machine, (basis.like(basis.values.T) * solved.unrounded[:count, None]).total())
    values = results(solved) | {"y": y, "weights": w, "fitted": fitted}
    if terms.ndim > 1:
        return solved, values, None
    covariance = solved.statistics.covariance.values[:count, :count]

    def band(x: Array) -> Array:
        powers = np.vander(x, count, increasing=True)
        errors: Array = np.sqrt(abs(np.einsum("pi,ij,pj->p", powers, np.asarray(covariance, float), powers)))
        return errors

    return solved, values | {"x": terms}, Curve(polynomial_curve(terms, fitted.values, count - 1), band)
