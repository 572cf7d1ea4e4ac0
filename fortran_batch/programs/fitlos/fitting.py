"""FITLOS's limits and warnings on a given machine, and its results."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from fortran_batch.batch.fit import Curve, host_doubles
from fortran_batch.kernels import fitlos
from fortran_batch.kernels.checks import TOLERANCE, as_printed, span_of
from fortran_batch.kernels.fitlos import Options, SplineFit, Unfittable
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.reals import Reals
from fortran_batch.programs.remarks import Remark, curve_remarks, digits_left, overflows, precision_of, trouble_remarks

_PRINTED_DIGITS = 7


def check_limits(machine: Machine, points: int, joints: int) -> None:
    for count, most, what in ((points, fitlos.MOST_POINTS, "points"), (joints, fitlos.MOST_JOINTS, "joints")):
        if count > most and machine.keeps_size_limits:
            raise Unfittable(f"too many {what}: {count}, where the limit is {most} on every machine but modern")


@np.errstate(all="ignore")
def remarks(machine: Machine, fit: SplineFit, options: Options) -> list[Remark]:
    printed = fit.spline.coefficients, fit.fitted, fit.deviations, fit.relative_errors, fit.variance
    found = trouble_remarks(machine, overflows(*(Reals(machine.single, values) for values in printed)))
    if not found:
        found += curve_remarks(_printing_miss(machine, fit, options))
    if not (moved := fitlos.movement(fit, options, precision_of(machine.single).nudges)) <= TOLERANCE:
        message = f"the system is nearly singular for {machine.name}: the data's last bits decide the curve"
        found.append(Remark("nearly-singular", f"{message}, and {digits_left(moved)} of it can be trusted"))
    # The report limits the joints that the cards ask for, and says nothing of the program's own divisions.
    if len(fit.joints) > fitlos.MOST_JOINTS and (options.segments or options.joints) and machine.keeps_size_limits:
        message = f"this division has {len(fit.joints)} joints, where the original had room for {fitlos.MOST_JOINTS}"
        found.append(Remark("too-many-joints", f"{message}; the fit is right, but FITLOS could not have made it"))
    return found


def _printing_miss(machine: Machine, fit: SplineFit, options: Options) -> float:
    """How far the printed coefficients are from the spline, over the span of y."""
    with machine.indicators.apart():
        words = host_doubles(machine.single.round_array(fit.spline.coefficients))
    u, v = fitlos.transformed(fit, options)
    rows = as_printed(words, _PRINTED_DIGITS)[np.searchsorted(fit.spline.joints, u, side="right")]
    heights = np.polynomial.polynomial.polyval(u, rows.T, tensor=False)
    return float(abs(heights - fit.spline(u)).max() / span_of(v.min(), v.max()))


@np.errstate(all="ignore")
def results(fit: SplineFit, options: Options) -> tuple[dict[str, Any], Curve]:
    values: dict[str, Any] = {"degree": options.degree, "log_x": options.log_x, "log_y": options.log_y} | fit._asdict()
    del values["spline"]
    values["coefficients"] = fit.spline.coefficients
    values["derivatives"] = fitlos.slopes(fit, options)
    values["integral"] = fitlos.integral(fit, options)
    values["roots"] = fitlos.roots(fit, options)
    return values, Curve(partial(fitlos.curve, fit.spline, options=options), spline=fit.spline)
