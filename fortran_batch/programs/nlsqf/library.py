"""CALL NLSQF and CALL DGELS. NLSQF calls back the deck's F, and its DFDB if it has one."""

from __future__ import annotations

from fortran_batch.batch.job import WAY_OUT
from fortran_batch.fortran.runtime.library import Argument, Context, Entry
from fortran_batch.kernels.llsqf import BAD_COUNT
from fortran_batch.machines.storage import Kind
from fortran_batch.programs import calls
from fortran_batch.programs.llsqf.fitting import size_complaint
from fortran_batch.programs.llsqf.library import gels_entry
from fortran_batch.programs.nlsqf import fitting
from fortran_batch.programs.nlsqf.model import deck_model, unfit_function
from fortran_batch.programs.nlsqf.pages import NO_LIST


def _call(context: Context, *arguments: Argument) -> None:
    xs, ys, count, parameters, order, limit, iterations, code, unit = arguments
    runtime, routines, points, size = context.runtime, context.program.routines, count.integer(), order.integer()
    machine, own_derivative = runtime.machine, "DFDB" in routines
    if problem := size_complaint(size, fitting.most_parameters(machine)):
        runtime.warn_once("failed-fit", f"NLSQF's {problem}")
        return code.set_integer(BAD_COUNT)
    problem = unfit_function(routines, "F", "B,X")
    if problem or (own_derivative and (problem := unfit_function(routines, "DFDB", "I,B,X"))):
        raise runtime.fault(problem)
    if points < 1:
        raise runtime.fault(f"NLSQF's N is {points}, and must be at least 1")
    x, y, start = (xs.reals(points, Kind.DOUBLE), ys.reals(points, Kind.DOUBLE), parameters.reals(size, Kind.DOUBLE))
    context.finite("NLSQF", x, y, start)
    passed = calls.passed(context, Kind.DOUBLE, range(points), x=xs, y=ys)
    model = deck_model(context.program, size, None if own_derivative else "richardson")
    printer, tolerance = context.printer(unit.integer()) if unit.integer() else None, limit.real(Kind.REAL)
    outcome = fitting.estimate(machine, printer, model, (x, y, start), tolerance, iterations.integer())
    parameters.set_reals(outcome.parameters, Kind.DOUBLE)
    limit.set_reals(outcome.history[-1], Kind.REAL)
    iterations.set_integer(len(outcome.history))
    code.set_integer(outcome.error_code)
    if remark := fitting.verdict(outcome, tolerance)[1]:
        runtime.job.warn("convergence", f"NLSQF: {remark}", runtime.place)
    if outcome.ending != "singular":
        if printer and machine.replays_defects:
            runtime.warn_once("no-list", NO_LIST + WAY_OUT)
        calls.keep(
            context, "nlsqf", *fitting.results(machine, model, x, y, outcome), (), posed=context.program, passed=passed
        )


ENTRIES = {"NLSQF": Entry("X Y N BETA M CGNCE MAXIT IERRA LULP", _call), "DGELS": gels_entry(Kind.DOUBLE)}
