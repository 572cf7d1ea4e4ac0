"""VC04's entries: the fit, and the printing that IPRINT asks for.

Only IPRINT = 1 in double precision has a published layout. The rest is reconstructed to match it.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from fortran_batch.batch.fit import Curve
from fortran_batch.batch.printer import Printer
from fortran_batch.kernels import vc04
from fortran_batch.kernels.vc04 import Line, Regression
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.reals import Reals
from fortran_batch.programs.precision import stored, working

# Written for double precision. In single, each D field becomes an E field.
SUMMARY = "(' {entry}: STRAIGHT LINE FIT.'/' DEG. FREEDOM',I5,';  CORRELATION COEFF.',F10.6)"
REGRESSION = (
    "(/' {entry}: REGRESSION {y} = {a} + {b}*{x}.'/' {a}=',1P{first},'  {b}=',{second}/' RES. S.T.D.=',{D}14.6//"
    "' STD({a})=',{D}14.6,'  STD({b})=',{D}14.6/' COVAR({a}{b})=',{D}15.6)"
)
STATISTICS = (
    "(/' {entry}: DATA STATISTICS.'/' MEAN(X)=',1P{D}14.6,'  MEAN(Y)=',{D}14.6/"
    "' VAR(X)=',{D}14.6,'  VAR(Y)=',{D}14.6,'  COVAR(XY)=',{D}15.6)"
)
TABLE_HEADING = "(/' {entry}: DATA POINTS.'/6X,'I',9X,'X',15X,'Y'{weight})"
TABLE_ROW = "(1X,I6,1P3{D}16.6)"
ERROR = "(' {entry}: ERROR',I6,'. ',A60)"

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

    @property
    def error(self) -> str:
        return _ERRORS.get(self.error_code, "a weight is negative") if self.error_code else ""


def fit_line(machine: Machine, x: Reals, y: Reals, w: Reals | None) -> StraightLine:
    data = x, y, x.filled(len(x), 1.0) if w is None else w
    code = vc04.error_code(*data)
    if code not in (0, vc04.CONSTANT_Y):
        return StraightLine(x, y, w, code, None)
    exact_x, exact_y, exact_w = (working(machine, numbers) for numbers in data)
    return StraightLine(x, y, w, code, stored(machine, vc04.regress(exact_x, exact_y, exact_w, code != 0)))


def print_line(printer: Printer, entry: str, line: StraightLine, option: int) -> None:
    double = entry.endswith("D")
    first, second = ("D25.16", "D24.16") if double else ("E15.6", "E14.6")

    def write(form: str, *items: Any, **names: str) -> None:
        printer.write(form.format(entry=entry, D="D" if double else "E", first=first, second=second, **names), *items)

    def write_line(found: Line[Reals], names: str) -> None:
        items = *found[:2], found.residual_deviation, *found[2:5]
        write(REGRESSION, items, **dict(zip("yabx", names, strict=True)))

    if not option:
        return
    if line.error_code:
        write(ERROR, line.error_code, f"{line.error.upper()}.".ljust(60))
    if fit := line.regression:
        write(SUMMARY, len(line.x) - 2, fit.correlation)
        write_line(fit.y_on_x, "YABX")
        if abs(option) >= 2:
            if not line.error_code:
                write_line(fit.x_on_y, "XPQY")
            write(STATISTICS, fit[3:])
    if option < 0:
        write(TABLE_HEADING, weight="" if line.w is None else ",15X,'W'")
        for index in range(len(line.x)):
            write(TABLE_ROW, index + 1, [column[index] for column in line[:3] if isinstance(column, Reals)])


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
    a, b, a_error, b_error, covariance, _ = (float(number.values) for number in fit.y_on_x)
    return values, Curve(
        lambda x: a + b * x, lambda x: np.sqrt(abs(a_error**2 + 2 * covariance * x + (b_error * x) ** 2))
    )
