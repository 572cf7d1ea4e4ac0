"""CALL LLSQF and CALL GELS, with the report's argument lists."""

from __future__ import annotations

from functools import partial

import numpy as np

from fortran_batch.batch.job import WAY_OUT
from fortran_batch.fortran.runtime.library import Argument, Context, Entry
from fortran_batch.kernels.gels import SINGULAR, solve_symmetric
from fortran_batch.kernels.llsqf import BAD_COUNT
from fortran_batch.machines.storage import Kind
from fortran_batch.programs import calls
from fortran_batch.programs.llsqf import fitting, pages
from fortran_batch.programs.precision import stored, working
from fortran_batch.programs.remarks import Remark, system_remarks, watching


def _call_llsqf(context: Context, *arguments: Argument) -> None:
    xs, ys, count, coefficients, order, code, unit = arguments
    runtime, points, size = context.runtime, count.integer(), order.integer()
    machine = runtime.machine
    if problem := fitting.size_complaint(size, fitting.most_parameters(machine)):
        runtime.warn_once("failed-fit", f"LLSQF's {problem}")
        return code.set_integer(BAD_COUNT)
    if points < 1:
        raise runtime.fault(f"LLSQF's N is {points}, and must be at least 1")
    x, y = xs.reals(points, Kind.REAL), ys.reals(points, Kind.REAL)
    context.finite("LLSQF", x, y)
    passed = calls.passed(context, Kind.REAL, range(points), x=xs, y=ys)
    second = coefficients.after(runtime.storage.sizes[Kind.REAL])
    is_stale = size == 1 and second.start < second.end and machine.replays_defects
    slope = second.real(Kind.REAL) if is_stale else x.like(0.0)
    fit, remarks = fitting.fit_linear(machine, x, y, size, slope)
    if unit.integer():
        pages.print_fit(context.printer(unit.integer()), "", x, y, fit)
    coefficients.set_reals(fit.coefficients, Kind.REAL)
    code.set_integer(fit.error_code)
    if slope.values:
        remarks.append(Remark("stale-slope", fitting.STALE_SLOPE + WAY_OUT))
    if fit.error_code == SINGULAR:
        calls.tell(context, [*remarks, Remark("failed-fit", fitting.complaint(SINGULAR))])
    else:
        calls.keep(context, "llsqf", *fitting.results(x, y, fit), remarks, passed=passed)


def _call_gels(kind: Kind, context: Context, *arguments: Argument) -> None:
    """The original leaves its workings in A and AUX. We leave them as they were."""
    right, packed, equations, sides, epsilon, code, _ = arguments
    size, columns, machine = equations.integer(), max(sides.integer(), 1), context.runtime.machine
    if size < 1:
        return code.set_integer(SINGULAR)
    triangle = packed.reals(size * (size + 1) // 2, kind)
    low, high = (np.minimum.outer(np.arange(size), np.arange(size)), np.maximum.outer(np.arange(size), np.arange(size)))
    given = right.reals(size * columns, kind)
    context.finite("GELS", triangle, given)
    system = triangle[low + high * (high + 1) // 2], given.like(given.values.reshape(columns, size).T)
    tolerance = given.like(epsilon.real(Kind.REAL).values)
    with watching(machine) as met:
        solution, result = solve_symmetric(*(working(machine, numbers) for numbers in (*system, tolerance)))
        solution = stored(machine, solution)
    right.set_reals(solution.values.T, kind)
    code.set_integer(result)
    # A program that is told of a singular matrix may have expected one.
    if result != SINGULAR:
        calls.tell(context, system_remarks(machine, met, *system, solution))


def gels_entry(kind: Kind) -> Entry:
    return Entry("R A M N EPS IER AUX", partial(_call_gels, kind))


ENTRIES = {"LLSQF": Entry("X Y N BBETA M IERRA LULP", _call_llsqf), "GELS": gels_entry(Kind.REAL)}
