"""CALL POLFIT, with the report's argument list."""

from __future__ import annotations

import numpy as np

from fortran_batch.fortran.runtime.library import Argument, Context, Entry
from fortran_batch.kernels import polfit
from fortran_batch.machines.storage import Kind
from fortran_batch.programs import calls
from fortran_batch.programs.polfit.fitting import Fits, limits

# The report dimensions the two matrices (8,8).
_ROWS = polfit.HIGHEST_DEGREE + 1
_TOO_MANY, _SINGULAR = -1, 1


def _call(context: Context, *arguments: Argument) -> None:
    x, y, w, count, order, coefficients, errors, error_of_fit, inverse, covariance, code = arguments
    runtime = context.runtime
    machine, points, degree = runtime.machine, count.integer(), order.integer()
    degrees, most_points = limits(machine)
    if points > most_points:
        runtime.warn_once("failed-fit", "POLFIT was given more than 250 points; `--machine modern` takes any number")
        return code.set_integer(_TOO_MANY)
    if points < 1 or degree not in degrees:
        raise runtime.fault(
            f"POLFIT needs K above 0 and N from {degrees[0]} to {degrees[-1]}; they are {points} and {degree}"
        )
    data = context.finite("POLFIT", *(argument.reals(points, Kind.REAL) for argument in (x, y, w)))
    passed = calls.passed(context, Kind.REAL, range(points), x=x, y=y, weight=w)
    fits = Fits(machine, data[0], data[1], data[2], np.array([points]), degree)
    w.set_reals(fits.w, Kind.REAL)
    results = fits.results
    defects = calls.tell(context, fits.remarks(0))
    code.set_integer(_SINGULAR if results.singular[0] else 0)
    if results.singular[0]:
        return runtime.warn_once("failed-fit", "POLFIT found a singular matrix")
    coefficients.set_reals(results.coefficients, Kind.REAL)
    errors.set_reals(results.standard_errors, Kind.REAL)
    error_of_fit.set_reals(results.standard_error_of_fit, Kind.REAL)
    size = degree + 1
    elements = np.add.outer(np.arange(size), max(size, _ROWS) * np.arange(size))
    inverse.set_reals(results.inverse, Kind.REAL, elements)
    covariance.set_reals(results.covariance, Kind.REAL, elements)
    runtime.job.keep(fits.case(0, "", runtime.place.card)._replace(defects=defects, passed=passed))


ENTRIES = {"POLFIT": Entry("X Y W K N A SEC SEF XTXI VARC NERR", _call)}
