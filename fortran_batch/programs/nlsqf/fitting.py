"""NLSQF on a given machine, with any model."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from fortran_batch.batch.fit import Curve, host_doubles
from fortran_batch.batch.printer import Printer
from fortran_batch.kernels import derivatives, llsqf, trust_region
from fortran_batch.kernels.checks import TOLERANCE, check_minimum
from fortran_batch.kernels.nlsqf import GaussNewton, Outcome, SettlingGaussNewton
from fortran_batch.machines.arithmetic import Array
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.reals import Reals
from fortran_batch.programs.llsqf.fitting import complaint
from fortran_batch.programs.nlsqf.pages import Pages
from fortran_batch.programs.remarks import (
    Remark,
    accuracy_remarks,
    digits_left,
    overflows,
    precision_of,
    trouble_remarks,
    watching,
)

NUMERICAL = ("richardson", "central")
MOST_PREDICTORS = 100
_PRINTED_DIGITS = 8


class Model(NamedTuple):
    value: Callable[[Reals, Reals], Reals]
    derivative: Callable[[int, Reals, Reals], Reals]

    @classmethod
    def numerical(cls, machine: Machine, value: Callable[[Reals, Reals], Reals], method: str) -> Model:
        if method == "central":
            return cls(value, partial(derivatives.central_difference, value))
        if machine.solves_accurately:
            return cls(value, partial(derivatives.richardson_column, value))
        return cls(value, partial(derivatives.richardson, Reals(machine.single, 0.0), value))


def most_parameters(machine: Machine) -> int:
    return llsqf.MOST_PARAMETERS if machine.keeps_size_limits else trust_region.MOST_PARAMETERS


class Problem(NamedTuple):
    """With several predictors, `x` has a row a point."""

    x: Reals
    y: Reals
    start: Reals
    tolerance: Reals
    most_iterations: int


class _WatchedPages(Pages):
    """A trial step may well overflow, so only the troubles of the latest normal equations count."""

    def __init__(self, printer: Printer | None, lit: set[Trouble]):
        super().__init__(printer)
        self.lit = lit
        self.ever: set[Trouble] = set()
        self.latest: set[Trouble] = set()

    def solved(self, iteration: int, code: int, step: Reals) -> None:
        self.latest = set(self.lit)
        super().solved(iteration, code, step)

    def searched(self, factor: Reals, parameters: Reals) -> None:
        super().searched(factor, parameters)
        self.ever |= self.lit
        self.lit.clear()


def estimate(
    machine: Machine, printer: Printer | None, model: Model, problem: Problem, settles: bool = False
) -> tuple[Outcome[Reals], list[Remark]]:
    """One that `settles` stops at a minimum whose error is above the tolerance, as `modern` always does."""
    method: type[GaussNewton[Reals]] = SettlingGaussNewton[Reals] if settles else GaussNewton[Reals]
    if machine.solves_accurately:
        method = trust_region.TrustRegionGaussNewton[Reals]
    fit = method(model.value, model.derivative, *problem)
    with watching(machine) as met:
        pages = _WatchedPages(printer, met)
        pages.started(len(problem.start), *problem)
        outcome = fit.run(pages)
        pages.finished(outcome)
        met |= pages.ever
    return outcome, _remarks(machine, pages.latest, problem.y, outcome)


def _remarks(machine: Machine, met: set[Trouble], y: Reals, outcome: Outcome[Reals]) -> list[Remark]:
    met = met | overflows(outcome.parameters, outcome.residual_sum, outcome.history[-1])
    found = trouble_remarks(machine, met)
    if outcome.endless_searches:
        message = f"in iteration {outcome.endless_searches[0]} no longer step was ever worse"
        found.append(Remark("endless-search", f"{message}, so the original's line search would not have ended"))
    if outcome.ending not in ("converged", "settled"):
        return found
    jacobian, residuals = host_doubles(outcome.jacobian), host_doubles(outcome.residuals)
    heights, parameters = host_doubles(y.values), host_doubles(outcome.parameters.values)
    precision = precision_of(machine.double)
    accuracy, independence = check_minimum(jacobian, residuals, heights, parameters, precision, _PRINTED_DIGITS)
    # Normal equations resolve only half the machine's bits, and a numerical derivative no more than half a double's.
    if independence < 2.0 ** (-min(precision.bits, 53) / 2):
        message = "the system is singular or nearly so: other parameters give all but the same curve"
        return [*found, Remark("nearly-singular", f"{message}, so the data do not fix them")]
    worst = int(np.argmax(accuracy.errors))
    if outcome.ending == "converged" and (error := float(accuracy.errors[worst])) > TOLERANCE:
        message = f"CGNCE stopped the iteration short of the minimum: {digits_left(error)} of B({worst + 1})"
        return [*found, Remark("stopped-short", f"{message} can be trusted")]
    return found + accuracy_remarks(machine, met, accuracy, lambda index: f"B({index + 1})")


def verdict(outcome: Outcome[Reals], tolerance: Reals) -> tuple[bool, str]:
    """Whether the fit converged, and anything that its user should be told."""
    error, count = f"{float(host_doubles(outcome.history[-1].values)):.4G}", len(outcome.history)
    if outcome.ending == "singular":
        cause = "; is the model finite at these parameters, and does it depend on each?"
        return (False, f"did not converge: at iteration {count}, {complaint(outcome.error_code, 'DGELS')}{cause}")
    if outcome.ending == "exhausted":
        is_level = count > 1 and outcome.history[-1].values >= 0.9999 * outcome.history[-2].values
        advice = (
            "; it has stopped falling, so raise CGNCE above it, or put STOP=MINIMUM on a deck's control card" * is_level
        )
        return False, f"did not converge in {count} iterations: the RMS error, {error}, is not below CGNCE{advice}"
    if outcome.ending == "stuck":
        cause = "the data do not fix every parameter there" if outcome.error_code else "is DFDB right?"
        return False, f"did not converge: no step lowers the RMS error from {error}; {cause}"
    if outcome.ending == "settled" and tolerance > 0:
        return True, f"the fit is at a minimum, but its RMS error, {error}, is not below CGNCE"
    return True, ""


def results(
    machine: Machine, model: Model, problem: Problem, outcome: Outcome[Reals]
) -> tuple[dict[str, Any], Curve | None]:
    x, y = problem[:2]
    values = {
        "coefficients": outcome.parameters,
        "converged": outcome.ending in ("converged", "settled"),
        "iterations": len(outcome.history),
        "error_code": outcome.error_code,
        "residual_sum": outcome.residual_sum,
        "rms_error": outcome.history[-1],
        "rms_errors": outcome.history,
        "factor": outcome.factor,
        "x": x,
        "y": y,
    }
    if x.values.ndim > 1:
        with machine.indicators.apart():
            return values | {"fitted": model.value(outcome.parameters, x)}, None

    def at(points: Array) -> Array:
        with machine.indicators.apart():
            return np.asarray(model.value(outcome.parameters, x.like(machine.double.round_array(points))).values, float)

    return values, Curve(at)
