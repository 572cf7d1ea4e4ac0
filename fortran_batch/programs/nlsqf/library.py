"""CALL NLSQF and CALL DGELS. NLSQF calls back the deck's F, and its DFDB if it has one."""

from __future__ import annotations

from fortran_batch.batch.job import WAY_OUT
from fortran_batch.fortran.runtime.library import Argument, Context, Entry
from fortran_batch.kernels.llsqf import BAD_COUNT
from fortran_batch.machines.reals import Reals
from fortran_batch.machines.storage import Kind
from fortran_batch.programs import calls
from fortran_batch.programs.llsqf.fitting import size_complaint
from fortran_batch.programs.llsqf.library import gels_entry
from fortran_batch.programs.nlsqf import fitting
from fortran_batch.programs.nlsqf.model import deck_model, unfit_function
from fortran_batch.programs.nlsqf.pages import NO_LIST, Pages
from fortran_batch.programs.remarks import Remark

# The greatest count that the HP's integers held. An M that was never set may be far greater elsewhere.
_LONGEST_LIST = 32_767


def _call(context: Context, *arguments: Argument) -> None:
    xs, ys, count, parameters, order, limit, iterations, code, unit = arguments
    runtime, routines, points, size = context.runtime, context.program.routines, count.integer(), order.integer()
    machine, own_derivative = runtime.machine, "DFDB" in routines
    printer, tolerance = context.printer(unit.integer()) if unit.integer() else None, limit.real(Kind.REAL)
    if complaint := size_complaint(size, fitting.most_parameters(machine)):
        # The original prints its input and its start before it looks at M.
        if printer:
            x, y, start = _listed(xs, points), _listed(ys, points), _listed(parameters, size)
            Pages(printer).started(size, x, y, start, tolerance, iterations.integer())
        runtime.warn_once("failed-fit", f"NLSQF's {complaint}")
        return code.set_integer(BAD_COUNT)
    complaint = unfit_function(routines, "F", "B,X")
    if complaint or (own_derivative and (complaint := unfit_function(routines, "DFDB", "I,B,X"))):
        raise runtime.fault(complaint)
    if points < 1:
        raise runtime.fault(f"NLSQF's N is {points}, and must be at least 1")
    x, y, start = (xs.reals(points, Kind.DOUBLE), ys.reals(points, Kind.DOUBLE), parameters.reals(size, Kind.DOUBLE))
    context.finite("NLSQF", x, y, start)
    passed = calls.passed(context, Kind.DOUBLE, range(points), x=xs, y=ys)
    model = deck_model(context.program, size, None if own_derivative else "richardson")
    problem = fitting.Problem(x, y, start, tolerance, iterations.integer())
    outcome, remarks = fitting.estimate(machine, printer, model, problem)
    parameters.set_reals(outcome.parameters, Kind.DOUBLE)
    limit.set_reals(outcome.history[-1], Kind.REAL)
    iterations.set_integer(len(outcome.history))
    code.set_integer(outcome.error_code)
    if verdict := fitting.verdict(outcome, tolerance)[1]:
        remarks.append(Remark("convergence", f"NLSQF: {verdict}"))
    if outcome.ending == "singular":
        calls.tell(context, remarks)
        return
    values, curve = fitting.results(machine, model, problem, outcome)
    calls.keep(context, "nlsqf", values, curve, remarks, posed=context.program, passed=passed)
    if printer and machine.replays_defects:
        runtime.warn_once("no-list", NO_LIST + WAY_OUT)


def _listed(array: Argument, count: int) -> Reals:
    """What (A(I), I = 1, count) prints: one element at least, and zeros for those beyond the array."""
    count = min(max(count, 1), _LONGEST_LIST)
    held = array.reals(min(count, (array.end - array.start) // array.runtime.storage.sizes[Kind.DOUBLE]), Kind.DOUBLE)
    listed = held.filled(count)
    listed[: len(held)] = held
    return listed


ENTRIES = {"NLSQF": Entry("X Y N BETA M CGNCE MAXIT IERRA LULP", _call), "DGELS": gels_entry(Kind.DOUBLE)}
