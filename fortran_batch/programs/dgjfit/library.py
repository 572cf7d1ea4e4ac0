"""CALL DSUMUP, CONLSQ and DGJFIT, which work in the caller's array C(40,41).

On `modern` the sums stay exact while they lie in C, so the fit is as good as the data deck's.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fortran_batch.fortran.runtime.library import Argument, Context, Entry
from fortran_batch.fortran.runtime.state import Runtime
from fortran_batch.kernels import dgjfit
from fortran_batch.kernels.dgjfit import MOST_UNKNOWNS, Sums
from fortran_batch.machines.arithmetic import Array
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.reals import Reals
from fortran_batch.machines.storage import Kind
from fortran_batch.programs import calls
from fortran_batch.programs.dgjfit import fitting, pages
from fortran_batch.programs.precision import working
from fortran_batch.programs.remarks import Remark, trouble_remarks, watching

_PRINTER = 61


class _Summed(NamedTuple):
    """What DSUMUP has put into one array C, kept so that the fit can be checked against its points."""

    system: Array
    # Each is the basis values, y and the weight.
    rows: list[Array]
    met: set[Trouble]
    # The points, and then the constraints.
    passed: calls.Passed

    def made(self, system: Array) -> bool:
        """Whether these sums are still as DSUMUP left them. CONLSQ's border does not count."""
        count = len(self.system)
        return np.array_equal(np.column_stack([system[:count, :count], system[:count, -1]]), self.system)


def _summed(_: Runtime) -> dict[int, _Summed]:
    """By the address of C."""
    return {}


def _note_point(context: Context, address: int, before: Array, after: Array, row: Array, met: set[Trouble]) -> None:
    known = context.state(_summed)
    summed = known.pop(address, None) if before.any() else _Summed(before, [], set(), {})
    if summed and np.array_equal(summed.system, before):
        summed.rows.append(row)
        known[address] = summed._replace(system=after, met=summed.met | met)


def _note_passed(context: Context, matrix: Argument, basis: Argument, count: int, **others: Argument) -> None:
    if (summed := context.state(_summed).get(matrix.start)) and context.runtime.job.setup.watcher:
        for name, pairs in (
            _terms(context, basis, np.arange(count)[None]) | calls.passed(context, Kind.DOUBLE, [0], **others)
        ).items():
            summed.passed.setdefault(name, []).extend(pairs)


def _terms(context: Context, array: Argument, elements: Array) -> calls.Passed:
    """`elements` has a column a term."""
    passed: calls.Passed = {}
    for term, column in enumerate(elements.T.tolist(), 1):
        passed |= calls.passed(context, Kind.DOUBLE, column, **{f"term {term}": array})
    return passed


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
    machine = context.runtime.machine
    if (count := order.integer()) <= 0:
        elements, zero = _corner(context, MOST_UNKNOWNS), Reals(machine.double, 0.0)
        sums = Sums(zero.filled(elements.shape), zero, zero, 0)
    else:
        elements = _corner(context, count)
        sums = Sums(
            _load(context, system, elements), _load(context, square_sum), _load(context, weight_sum), points.integer()
        )
        point = _load(context, basis, count), _load(context, y), _load(context, weight)
        with watching(machine) as met:
            before, sums = sums, dgjfit.add_point(sums, *point, machine.solves_accurately)
        calls.tell(context, trouble_remarks(machine, met))
        row = np.hstack([numbers.values for numbers in point])
        _note_point(context, system.start, before.system.values, sums.system.values, row, met)
        _note_passed(context, system, basis, count, y=y, weight=weight)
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
    _note_passed(context, matrix, basis, order.integer(), value=value)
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
    with watching(runtime.machine) as met:
        solved = fitting.solve(runtime.machine, sums, count)
    summed, data = context.state(_summed).pop(matrix.start, None), None
    if summed and len(summed.system) == count and summed.made(sums.system.values):
        rows, met = np.array(summed.rows), met | summed.met
        data = fitting.Points(rows[:, :-2], rows[:, -2], rows[:, -1])
        passed = summed.passed
    else:
        passed = _terms(context, matrix, elements[:, :-1])
        passed |= calls.passed(context, Kind.DOUBLE, elements[:, -1].tolist(), **{"right side": matrix})
    remarks = fitting.all_remarks(runtime.machine, met, solved, data)
    pages.print_solution(context.printer(_PRINTER), "", solved)
    matrix.set_reals(solved.statistics.covariance, Kind.DOUBLE, elements[:, :-1])
    coefficients.set_reals(solved.coefficients, Kind.DOUBLE)
    if solved.inversion.singular:
        calls.tell(context, [*remarks, Remark("failed-fit", fitting.SINGULAR)])
    else:
        calls.keep(
            context, "dgjfit", fitting.results(solved), None, remarks, posed=fitting.Posed(sums, data), passed=passed
        )


ENTRIES = {
    "DSUMUP": Entry("C G NCOF Y YY WT WTSUM NPTSUM", _call_dsumup),
    "CONLSQ": Entry("C G NCOF NCON Y", _call_conlsq),
    "DGJFIT": Entry("C G NCOF NCON NPTS YY WTSUM", _call_dgjfit),
}
