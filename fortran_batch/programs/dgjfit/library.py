"""CALL DSUMUP, CONLSQ and DGJFIT, which work in the caller's array C(40,41).

On `modern` the sums stay exact while they lie in C, so the fit is as good as the data deck's.
"""

from __future__ import annotations

import numpy as np

from fortran_batch.fortran.runtime.library import Argument, Context, Entry
from fortran_batch.kernels import dgjfit
from fortran_batch.kernels.dgjfit import MOST_UNKNOWNS, Sums
from fortran_batch.machines.arithmetic import Array
from fortran_batch.machines.reals import Reals
from fortran_batch.machines.storage import Kind
from fortran_batch.programs.dgjfit import fitting, pages
from fortran_batch.programs.precision import working

_PRINTER = 61


def _corner(context: Context, size: int) -> Array:
    """The numbers of the elements of C that hold a system of this size."""
    if not 1 <= size <= MOST_UNKNOWNS:
        raise context.runtime.fault(f"there are {size} unknowns, and the array C holds 1 to {MOST_UNKNOWNS}")
    elements: Array = np.add.outer(np.arange(size), MOST_UNKNOWNS * np.arange(size + 1))
    return elements


def _load(context: Context, argument: Argument, elements: int | Array | None = None) -> Reals:
    exact = context.runtime.machine.solves_accurately
    numbers = argument.real(Kind.DOUBLE) if elements is None else argument.reals(elements, Kind.DOUBLE, exact)
    context.finite("the NBS package", numbers)
    return working(context.runtime.machine, numbers)


def _call_dsumup(context: Context, *arguments: Argument) -> None:
    system, basis, order, y, square_sum, weight, weight_sum, points = arguments
    if (count := order.integer()) <= 0:
        elements, zero = _corner(context, MOST_UNKNOWNS), Reals(context.runtime.machine.double, 0.0)
        sums = Sums(zero.filled(elements.shape), zero, zero, 0)
    else:
        elements = _corner(context, count)
        sums = Sums(
            _load(context, system, elements), _load(context, square_sum), _load(context, weight_sum), points.integer()
        )
        point = _load(context, basis, count), _load(context, y), _load(context, weight)
        sums = dgjfit.add_point(sums, *point, context.runtime.machine.solves_accurately)
    system.set_reals(sums.system, Kind.DOUBLE, elements)
    square_sum.set_reals(sums.square_sum, Kind.DOUBLE)
    weight_sum.set_reals(sums.weight_sum, Kind.DOUBLE)
    points.set_integer(sums.points)


def _call_conlsq(context: Context, *arguments: Argument) -> None:
    matrix, basis, order, number, value = arguments
    if min(order.integer(), number.integer()) < 1:
        raise context.runtime.fault("CONLSQ's NCOF and NCON must be at least 1")
    elements = _corner(context, order.integer() + number.integer())
    system = _load(context, matrix, elements)
    dgjfit.add_constraint(system, _load(context, basis, order.integer()), _load(context, value))
    matrix.set_reals(system, Kind.DOUBLE, elements)


def _call_dgjfit(context: Context, *arguments: Argument) -> None:
    matrix, coefficients, order, constraints, points, square_sum, weight_sum = arguments
    runtime, count = context.runtime, order.integer()
    if count < 1 or constraints.integer() < 0:
        raise runtime.fault("DGJFIT's NCOF must be at least 1, and NCON at least 0")
    elements = _corner(context, count + constraints.integer())
    sums = Sums(
        _load(context, matrix, elements), _load(context, square_sum), _load(context, weight_sum), points.integer()
    )
    with runtime.machine.indicators.unheard():
        solved = fitting.solve(runtime.machine, sums, count)
    pages.print_solution(context.printer(_PRINTER), "", solved)
    matrix.set_reals(solved.statistics.covariance, Kind.DOUBLE, elements[:, :-1])
    coefficients.set_reals(solved.coefficients, Kind.DOUBLE)
    if solved.inversion.singular:
        return runtime.warn_once("failed-fit", fitting.SINGULAR)
    for code, message in fitting.remarks(solved):
        runtime.job.warn(code, message, runtime.place)
    context.keep("dgjfit", fitting.results(solved), None)


ENTRIES = {
    "DSUMUP": Entry("C G NCOF Y YY WT WTSUM NPTSUM", _call_dsumup),
    "CONLSQ": Entry("C G NCOF NCON Y", _call_conlsq),
    "DGJFIT": Entry("C G NCOF NCON NPTS YY WTSUM", _call_dgjfit),
}
