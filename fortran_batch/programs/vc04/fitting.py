"""VC04 on a given machine."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from fortran_batch.batch.fit import Curve, host_doubles
from fortran_batch.kernels import vc04
from fortran_batch.kernels.vc04 import Regression
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.reals import Reals
from fortran_batch.programs.precision import stored, working
from fortran_batch.programs.remarks import Remark, polynomial_remarks, watching

_ERRORS = {
    vc04.NO_WEIGHT: "the weights sum to zero",
    vc04.TOO_FEW_POINTS: "there are fewer than two points",
    vc04.CONSTANT_X: "the variance of x is zero",
    vc04.CONSTANT_Y: "the variance of y is zero, and y = a",
}


class StraightLine(NamedTuple):
    x: Reals
    y: Reals
    # None for the entries that take no weights.
    w: Reals | None
    error_code: int
    regression: Regression[Reals] | None
    remarks: Sequence[Remark] = ()

    @property
    def error(self) -> str:
        return _ERRORS.get(self.error_code, "a weight is negative") if self.error_code else ""


def fit_line(machine: Machine, x: Reals, y: Reals, w: Reals | None, double: bool) -> StraightLine:
    data = x, y, x.filled(len(x), 1.0) if w is None else w
    code = vc04.error_code(*data)
    if code not in (0, vc04.CONSTANT_Y):
        return StraightLine(x, y, w, code, None)
    exact_x, exact_y, exact_w = (working(machine, numbers) for numbers in data)
    with watching(machine) as met:
        fit = stored(machine, vc04.regress(exact_x, exact_y, exact_w, code != 0))
    remarks = [Remark("constant-y", f"{_ERRORS[code]} (IERR = {code})")] if code else []
    remarks += polynomial_remarks(machine, met, *data, x.stack(fit.y_on_x[:2]), digits=17 if double else 7)
    return StraightLine(x, y, w, code, fit, remarks)


def results(line: StraightLine) -> tuple[dict[str, Any], Curve]:
    fit = line.regression
    assert fit is not None
    values: dict[str, Any] = {"error_code": line.error_code, "degrees_of_freedom": len(line.x) - 2}
    for prefix, found in (("", fit.y_on_x), ("x_on_y_", fit.x_on_y)):
        values[f"{prefix}coefficients"] = found[:2]
        values[f"{prefix}standard_errors"] = found[2:4]
        values[f"{prefix}covariance"] = found.covariance
        values[f"{prefix}residual_deviation"] = found.residual_deviation
    values |= {key: value for key, value in fit._asdict().items() if isinstance(value, Reals)}
    values |= {"x": line.x, "y": line.y} | ({} if line.w is None else {"weights": line.w})
    a, b, a_error, b_error, covariance, _ = host_doubles([number.values for number in fit.y_on_x])
    return values, Curve(
        lambda x: a + b * x, lambda x: np.sqrt(abs(a_error**2 + 2 * covariance * x + (b_error * x) ** 2))
    )
