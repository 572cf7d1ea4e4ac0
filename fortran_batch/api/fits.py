"""Each program's fit on arrays. Inputs are rounded to the machine's nearest numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from operator import index
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fortran_batch.batch.fit import Case, Curve, Fit, host_doubles
from fortran_batch.diagnostics import BatchError, Diagnostic
from fortran_batch.kernels import fitlos as splines
from fortran_batch.kernels.gels import SINGULAR
from fortran_batch.machines import build_machine
from fortran_batch.machines.arithmetic import Arithmetic
from fortran_batch.machines.indicators import ArithmeticFault, Trouble
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.reals import Reals
from fortran_batch.programs.cases import Refused
from fortran_batch.programs.dgjfit import fitting as nbs
from fortran_batch.programs.fitlos import fitting as piecewise
from fortran_batch.programs.llsqf import fitting as linear
from fortran_batch.programs.nlsqf import fitting as nonlinear
from fortran_batch.programs.nlsqf.model import refusing_stop, source_model
from fortran_batch.programs.polfit import fitting as polynomial
from fortran_batch.programs.remarks import Remark
from fortran_batch.programs.vc04 import fitting as straight

Doubles = NDArray[np.float64]


class FitError(BatchError, ValueError):
    """The data cannot be fitted as asked."""


@contextmanager
def _on(name: str) -> Iterator[Machine]:
    try:
        yield build_machine(name)
    except (ArithmeticFault, Refused, splines.Unfittable) as error:
        raise FitError(str(error)) from None


def _numbers(arithmetic: Arithmetic, values: ArrayLike, name: str, dimensions: Sequence[int] = (1,)) -> Reals:
    array = np.array(values, float)
    if array.ndim not in dimensions or not array.size:
        raise FitError(f"{name} must be a {'table' if dimensions == (2,) else 'list'} of numbers, and not empty")
    if np.ma.is_masked(values) or not np.isfinite(array).all():
        raise FitError(f"{name} has a value that is masked or not finite; leave that point out")
    with arithmetic.indicators.apart() as troubles:
        rounded = arithmetic.round_array(array)
    if troubles:
        raise FitError(f"{name} has a value too {'large' if Trouble.OVERFLOW in troubles else 'small'} for the machine")
    return Reals(arithmetic, rounded)


def _data(
    arithmetic: Arithmetic, x: ArrayLike, y: ArrayLike, weights: ArrayLike | None, dimensions: Sequence[int] = (1,)
) -> tuple[Reals, Reals, Reals]:
    xs, ys = _numbers(arithmetic, x, "x", dimensions), _numbers(arithmetic, y, "y")
    ws = ys.filled(len(ys), 1.0) if weights is None else _numbers(arithmetic, weights, "weights")
    if not len(xs) == len(ys) == len(ws):
        raise FitError("x, y and the weights must be of one length")
    return xs, ys, ws


def _fit(program: str, machine: Machine, values: dict[str, Any], curve: Curve | None, remarks: Sequence[Remark]) -> Fit:
    warnings = tuple(Diagnostic("warning", *remark) for remark in remarks)
    return Fit(Case(program, "", 0, values, curve, warnings, machine=machine.name))


def _failure(message: str, remarks: Sequence[Remark]) -> FitError:
    return FitError("; ".join([message, *(remark.message for remark in remarks)]))


def polfit(
    x: ArrayLike, y: ArrayLike, degree: int, *, weights: ArrayLike | None = None, machine: str = "ibm7090"
) -> Fit:
    """POLFIT II's polynomial. A weight that is not positive counts as 1."""
    with _on(machine) as own:
        xs, ys, ws = (numbers.values for numbers in _data(own.single, x, y, weights))
        degrees, most = polynomial.limits(own)
        if index(degree) not in degrees:
            raise FitError(f"on {machine}, POLFIT takes degrees {degrees[0]} to {degrees[-1]}")
        if len(xs) > most:
            raise FitError(f"on {machine}, POLFIT takes {most} points")
        fits = polynomial.Fits(own, xs, ys, ws, np.array([len(xs)]), degree)
        if fits.results.singular[0]:
            raise _failure("singular matrix", fits.remarks(0))
        tables = dict(
            zip(("fitted", "variances", "residuals"), fits.evaluate(xs, np.zeros(len(xs), int), ys), strict=True)
        )
        case = fits.case(0, "", 0, tables)
        remarks = fits.remarks(0)
        remarks += [Remark("weight", "POLFIT takes a weight that is not positive for 1")] * bool((ws <= 0).any())
        return _fit("polfit", own, dict(case.values), case.curve, remarks)


def fitlos(
    x: ArrayLike,
    y: ArrayLike,
    degree: int = 3,
    *,
    weights: ArrayLike | None = None,
    joints: Sequence[float] | Doubles = (),
    segments: int = 0,
    force: Literal["low", "high"] | None = None,
    tolerance: float = 0.0,
    refit: bool = False,
    log_x: bool = False,
    log_y: bool = False,
    machine: str = "ibm7094",
) -> Fit:
    """FITLOS's spline, which is the result's `spline`. With `refit`, the result is the last fit made."""
    if force not in (None, "low", "high"):
        raise FitError("force must be 'low', 'high' or None")
    with _on(machine) as own:
        xs, ys, ws = (numbers.values for numbers in _data(own.single, x, y, weights))
        knots = tuple(_numbers(own.single, joints, "joints").values.tolist()) if len(joints) else ()
        piecewise.check_limits(own, len(xs), len(knots))
        side = {None: 0, "low": -1, "high": 1}[force]
        options = splines.Options(degree, knots, segments, side, refit, log_x, log_y, tolerance)
        fit = splines.fit_splines(host_doubles(xs), host_doubles(ys), host_doubles(ws), options)[-1]
        return _fit("fitlos", own, *piecewise.results(fit, options), piecewise.remarks(own, fit, options))


def dgjfit(
    x: ArrayLike,
    y: ArrayLike,
    degree: int | None = None,
    *,
    weights: ArrayLike | None = None,
    constraints: ArrayLike | None = None,
    machine: str = "cdc3600",
) -> Fit:
    """The NBS package's linear fit: of a polynomial if there is a `degree`, or else of the columns of x.

    Each row of `constraints` has a factor for every coefficient, and then the value that their sum must have.
    """
    with _on(machine) as own:
        xs, ys, ws = (numbers.values for numbers in _data(own.double, x, y, weights, (2 if degree is None else 1,)))
        count = xs.shape[1] if degree is None else degree + 1
        rows = (
            np.zeros((0, max(count, 0) + 1))
            if constraints is None
            else _numbers(own.double, constraints, "constraints", (2,)).values
        )
        powers = None if degree is None else range(count)
        nbs.check_problem(own, count, len(rows), ws, powers)
        if rows.shape[1] != count + 1:
            raise FitError(f"each constraint needs {count} factors and a value")
        solved, values, curve, remarks = nbs.fit_model(own, nbs.Points(xs, ys, ws, powers), rows)
        if solved.inversion.singular:
            raise _failure("singular matrix", remarks)
        return _fit("dgjfit", own, values, curve, remarks)


def llsqf(x: ArrayLike, y: ArrayLike, degree: int, *, machine: str = "hp1000") -> Fit:
    """LLSQF's unweighted polynomial."""
    with _on(machine) as own:
        xs, ys, _ = _data(own.single, x, y, None)
        most = linear.most_parameters(own)
        if not 0 <= degree < most:
            raise FitError(f"on {machine}, LLSQF takes degrees 0 to {most - 1}")
        fit, remarks = linear.fit_linear(own, xs, ys, degree + 1, xs.like(0.0))
        if fit.error_code == SINGULAR:
            raise _failure(linear.complaint(SINGULAR), remarks)
        return _fit("llsqf", own, *linear.results(xs, ys, fit), remarks)


def nlsqf(
    model: str | Callable[[Doubles, Any], float],
    x: ArrayLike,
    y: ArrayLike,
    start: ArrayLike,
    *,
    derivative: Literal["richardson", "central"] | None = None,
    tolerance: float = 0.0,
    iterations: int = 50,
    machine: str = "hp1000",
) -> Fit:
    """NLSQF's fit. See the result's "converged".

    `model` is the FORTRAN source of F, and perhaps DFDB, run in the machine's arithmetic; or a Python
    function of the parameters and one x, whose value is rounded to the machine's. With several predictors,
    x has a row a point, and the model is given a row.
    """
    if derivative is not None and derivative not in nonlinear.NUMERICAL:
        raise FitError("derivative must be 'richardson', 'central' or None")
    with _on(machine) as own:
        xs, ys, _ = _data(own.double, x, y, None, (1, 2))
        predictors = xs.values[0].size if xs.values.ndim > 1 else 1
        xs = xs if predictors > 1 else xs.like(xs.values.ravel())
        if predictors > nonlinear.MOST_PREDICTORS:
            raise FitError(f"NLSQF takes {nonlinear.MOST_PREDICTORS} predictors")
        parameters, limit = (
            _numbers(own.double, start, "start"),
            Reals(own.single, own.single.round(float(tolerance))),
        )
        if len(parameters) > (most := nonlinear.most_parameters(own)):
            raise FitError(f"on {machine}, NLSQF takes {most} parameters")
        if isinstance(model, str):
            built = source_model(own, model, len(parameters), derivative, predictors)
        else:
            built = _python_model(own, model, derivative, predictors)
        problem = nonlinear.Problem(xs, ys, parameters, limit, iterations)
        with refusing_stop():
            outcome, remarks = nonlinear.estimate(own, None, built, problem)
            values, curve = nonlinear.results(own, built, problem, outcome)
        verdict = nonlinear.verdict(outcome, limit)[1]
        if outcome.ending == "singular":
            raise _failure(verdict, remarks)
        return _fit("nlsqf", own, values, curve, [Remark("convergence", verdict)] * bool(verdict) + remarks)


def _python_model(machine: Machine, function: Any, derivative: str | None, predictors: int) -> nonlinear.Model:
    def at(parameters: Doubles, x: Any) -> Any:
        try:
            result = float(function(parameters, float(x) if predictors == 1 else host_doubles(x)))
        except OverflowError:
            result = np.inf
        # The old machines have no NaN; their largest number makes as bad a step.
        return machine.double.round(result if machine.has_infinities or result == result else np.inf)

    def value(parameters: Reals, x: Reals) -> Reals:
        at_one = partial(at, host_doubles(parameters.values))
        if predictors == 1:
            return x.mapped(at_one)
        return (
            x.like(at_one(x.values)) if x.values.ndim == 1 else Reals.array(x.arithmetic, list(map(at_one, x.values)))
        )

    return nonlinear.Model.numerical(machine, value, derivative or "richardson")


def vc04(
    x: ArrayLike, y: ArrayLike, *, weights: ArrayLike | None = None, double: bool = True, machine: str = "ibm370"
) -> Fit:
    """VC04's straight line, and the line of x on y."""
    with _on(machine) as own:
        xs, ys, ws = _data(own.double if double else own.single, x, y, weights)
        line = straight.fit_line(own, xs, ys, None if weights is None else ws, double)
        if not line.regression:
            raise FitError(line.error)
        return _fit("vc04", own, *straight.results(line), line.remarks)
