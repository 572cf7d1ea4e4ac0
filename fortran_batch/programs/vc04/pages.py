"""The printing that VC04's IPRINT asks for.

Only IPRINT = 1 in double precision has a published layout. The rest is reconstructed to match it.
"""

from __future__ import annotations

from typing import Any

from fortran_batch.batch.printer import Printer
from fortran_batch.kernels.vc04 import Line
from fortran_batch.machines.reals import Reals
from fortran_batch.programs.vc04.fitting import StraightLine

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
# For `audit`, where single precision prints otherwise.
SINGLE_DESCRIPTORS = dict.fromkeys(("coefficients", "standard_errors", "covariance", "residual_deviation"), "1PE15.6")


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
