"""NLSQF on a given machine, with a model that is FORTRAN FUNCTION cards."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from fortran_batch.batch.fit import Curve
from fortran_batch.batch.printer import Printer
from fortran_batch.fortran.runtime import Routine, Runtime, reference_to
from fortran_batch.kernels import derivatives, llsqf, nlsqf_mended
from fortran_batch.kernels.nlsqf import GaussNewton, Outcome
from fortran_batch.machines.arithmetic import Array
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.reals import Reals
from fortran_batch.machines.storage import Kind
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
        if machine.mended:
            return cls(value, partial(nlsqf_mended.richardson_column, value))
        return cls(value, partial(derivatives.richardson, Reals(machine.single, 0.0), value))


class DeckFunction:
    """F(B,X) or DFDB(I,B,X). Each argument is passed in the precision that the function declares."""

    def __init__(self, runtime: Runtime, routine: Routine, size: int):
        self.runtime = runtime
        self.routine = routine
        self.result_kind, *_, self.vector_kind, self.x_kind = routine.kinds
        self.stride = runtime.storage.sizes[self.vector_kind]
        blocks = [runtime.allocate(words) for words in (1, size * self.stride, runtime.storage.sizes[self.x_kind])]
        self.index, self.vector, self.x = (block.start for block in blocks)
        self.references = [reference_to(block) for block in blocks[-routine.arity :]]
        self.held: list[Any] = [None] * size

    def _store(self, address: int, kind: Kind, value: Any) -> None:
        self.runtime.store(address, kind, value if kind is Kind.DOUBLE else self.runtime.machine.single.shorten(value))

    def value(self, parameters: Reals, x: Reals) -> Reals:
        for number, value in enumerate(parameters.values.tolist()):
            if value != self.held[number]:
                self.held[number] = value
                self._store(self.vector + number * self.stride, self.vector_kind, value)
        return x.mapped(self._at)

    def _at(self, x: Any) -> Any:
        self._store(self.x, self.x_kind, x)
        self.routine.call(self.references)
        return self.runtime.load(self.routine.result, self.result_kind)

    def derivative(self, index: int, parameters: Reals, x: Reals) -> Reals:
        self.runtime.store(self.index, Kind.INTEGER, index + 1)
        slope = self.value(parameters, x)
        # A numerical DFDB nudges the parameter, and may not put it back exactly.
        self.held[index] = self.runtime.load(self.vector + index * self.stride, self.vector_kind)
        if self.vector_kind is Kind.DOUBLE:
            parameters[index] = self.held[index]
        return slope


def unfit_function(routines: Mapping[str, Routine], name: str, arguments: str) -> str:
    """What is wrong with the deck's function of this name, if anything."""
    routine = routines.get(name)
    if not routine or routine.arity != len(arguments.split(",")) or not routine.result:
        return f"NLSQF needs a FUNCTION {name}({arguments}) among the deck's source cards"
    if not all(kind in (Kind.REAL, Kind.DOUBLE) for kind in (routine.kinds[0], *routine.kinds[-2:])):
        return f"{name} and its B and X should be DOUBLE PRECISION"
    return ""


def deck_model(runtime: Runtime, routines: Mapping[str, Routine], size: int, method: str | None) -> Model:
    """Without a numerical method, the derivative is the deck's DFDB."""
    value = DeckFunction(runtime, routines["F"], size).value
    if method:
        return Model.numerical(runtime.machine, value, method)
    return Model(value, DeckFunction(runtime, routines["DFDB"], size).derivative)


def most_parameters(machine: Machine) -> int:
    return nlsqf_mended.MOST_PARAMETERS if machine.mended else llsqf.MOST_PARAMETERS


def estimate(
    machine: Machine,
    printer: Printer | None,
    model: Model,
    data: tuple[Reals, Reals, Reals],
    tolerance: Reals,
    most_iterations: int,
) -> Outcome[Reals]:
    """`data` is x, y and the starting parameters."""
    method = nlsqf_mended.MendedGaussNewton[Reals] if machine.mended else GaussNewton[Reals]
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
