"""DGJFIT on a given machine, and its pages."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from fortran_batch.batch.printer import Printer
from fortran_batch.kernels import dgjfit, exact
from fortran_batch.kernels.dgjfit import Inversion, Statistics, Sums
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.reals import Reals
from fortran_batch.programs.precision import stored

MATRIX = "(31H1 AUGMENTED MATRIX TO BE SOLVED)"
# The original's record is empty. A data deck's title goes there.
TITLE = "(2H0 ,A72)"
ROW = "(8E16.8)"
DETERMINANT = "(40H1THE DETERMINANT OF THE NORMAL MATRIX = ,E16.8)"
RESIDUAL_SUM = "(38H0WEIGHTED SUM OF SQUARED DEVIATIONS = ,E16.8)"
VARIANCE = "(23H0VARIANCE OF THE FIT = ,E16.8)"
MEAN_SQUARE = "(43H0WEIGHTED MEAN OF THE SQUARED DEVIATIONS = ,E16.8)"
POINTS = "(27H0NUMBER OF POINTS FITTED = ,I6)"
WEIGHT_SUM = "(18H0SUM OF WEIGHTS = ,E16.8)"
INVERSE = "(15H1INVERSE MATRIX)"
COVARIANCE = "(43H1VARIANCE-COVARIANCE MATRIX OF COEFFICIENTS)"
COEFFICIENTS = "(*1COEFFICIENTS, STANDARD DEVIATIONS AND RELATIVE STANDARD DEVIATIONS OF INPUT TERMS IN SAME ORDER*)"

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
    return _MOST_EXACT_UNKNOWNS if machine.mended else dgjfit.MOST_UNKNOWNS


def solve(machine: Machine, sums: Sums[Reals], count: int) -> Solved:
    """`sums` is in the machine's working numbers. Without points it is plain equations, which have no statistics."""
    system = sums.system
    if not machine.mended:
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
            np.asarray(matrix.values.diagonal()[:count], float) for matrix in (sums.system, solved.inversion.inverse)
        )
        inflation = abs(np.multiply(*diagonals))
    for index in np.flatnonzero(inflation < _NO_VARIANCE).tolist() if constraints else ():
        message = f"the constraints fix coefficient {index + 1}, so its variance is zero but for rounding"
        found.append(("fixed-coefficient", f"{message} and its relative standard deviation means nothing"))
    if inflation.max() > 1e28:
        found.append(("nearly-singular", "the terms are so nearly dependent that the data's last bits decide the fit"))
    return found


def print_solution(printer: Printer, title: str, solved: Solved) -> None:
    sums, inversion, statistics, _ = solved

    def matrix(rows: Reals) -> None:
        for row in range(len(rows)):
            printer.write(ROW, rows[row])

    printer.write(MATRIX)
    printer.write(TITLE, title.ljust(72))
    matrix(sums.system)
    printer.write(DETERMINANT, inversion.determinant)
    printer.write(RESIDUAL_SUM, statistics.residual_sum)
    printer.write(VARIANCE, statistics.variance)
    printer.write(MEAN_SQUARE, statistics.mean_square)
    printer.write(POINTS, sums.points)
    printer.write(WEIGHT_SUM, sums.weight_sum)
    printer.write(INVERSE)
    matrix(inversion.inverse)
    printer.write(COVARIANCE)
    matrix(statistics.covariance)
    printer.write(COEFFICIENTS)
    for index in range(solved.terms):
        printer.write(
            ROW, inversion.solution[index], statistics.deviations[index], statistics.relative_deviations[index]
        )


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
        sums = dgjfit.add_point(sums, basis[point], y[point], w[point], machine.mended)
    system = basis.filled((count + len(constraints), count + len(constraints) + 1))
    system[:count, : count + 1] = sums.system
    for number in range(len(constraints)):
        size = count + number + 1
        dgjfit.add_constraint(system[:size, : size + 1], constraints[number, :-1], constraints[number, -1])
    return sums._replace(system=system)


def power_basis(x: Reals, count: int) -> Reals:
    return x.stack([x.filled(len(x), 1.0), *x.powers(count - 1)[1:]], axis=1)
