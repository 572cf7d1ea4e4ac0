"""NLSQF on a given machine, with any model."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from fortran_batch.batch.fit import Curve
from fortran_batch.batch.printer import Printer
from fortran_batch.kernels import derivatives, llsqf, trust_region
from fortran_batch.kernels.nlsqf import GaussNewton, Outcome
from fortran_batch.machines.arithmetic import Array
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.reals import Reals
from fortran_batch.programs.llsqf.fitting import complaint
from fortran_batch.programs.nlsqf.pages import Pages

NUMERICAL = ("richardson", "central")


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


def estimate(
    machine: Machine,
    printer: Printer | None,
    model: Model,
    data: tuple[Reals, Reals, Reals],
    tolerance: Reals,
    most_iterations: int,
) -> Outcome[Reals]:
    """`data` is x, y and the starting parameters."""
    method = trust_region.TrustRegionGaussNewton[Reals] if machine.solves_accurately else GaussNewton[Reals]
    fit, pages = method(*model, *data, tolerance, most_iterations), Pages(printer)
    pages.started(fit)
    with machine.indicators.unheard():
        outcome = fit.run(pages)
    pages.finished(outcome)
    return outcome


def verdict(outcome: Outcome[Reals], tolerance: Reals) -> tuple[bool, str]:
    """Whether the fit converged, and anything that its user should be told."""
    error, count = f"{float(outcome.history[-1].values):.4G}", len(outcome.history)
    if outcome.ending == "singular":
        cause = "; is the model finite at these parameters, and does it depend on each?"
        return (False, f"did not converge: at iteration {count}, {complaint(outcome.error_code, 'DGELS')}{cause}")
    if outcome.ending == "exhausted":
        is_level = count > 1 and outcome.history[-1].values >= 0.9999 * outcome.history[-2].values
        advice = "; it has stopped falling, so raise CGNCE above it or use `--machine modern`" * is_level
        return False, f"did not converge in {count} iterations: the RMS error, {error}, is not below CGNCE{advice}"
    if outcome.ending == "stuck":
        cause = "the data do not fix every parameter there" if outcome.error_code else "is DFDB right?"
        return False, f"did not converge: no step lowers the RMS error from {error}; {cause}"
    if outcome.ending == "settled" and tolerance > 0:
        return True, f"the fit is at a minimum, but its RMS error, {error}, is not below CGNCE"
    return True, ""


def results(
    machine: Machine, model: Model, x: Reals, y: Reals, outcome: Outcome[Reals]
) -> tuple[dict[str, Any], Curve]:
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

    def at(points: Array) -> Array:
        with machine.indicators.apart():
            return np.asarray(model.value(outcome.parameters, x.like(machine.double.round_array(points))).values, float)

    return values, Curve(at)
