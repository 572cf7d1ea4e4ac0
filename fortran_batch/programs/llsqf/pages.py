"""LLSQF's page. The spacing inside the headings is restored from a damaged scan."""

from __future__ import annotations

from typing import Any

from fortran_batch.batch.printer import Printer
from fortran_batch.kernels import llsqf
from fortran_batch.kernels.gels import SINGULAR
from fortran_batch.kernels.llsqf import LinearFit
from fortran_batch.machines.reals import Reals

# The original's first record is empty. A data deck's title goes there.
DATA = (
    '(1H1,A72////6X"ESTIMATION OF LINEAR PARAMETERS BY LEAST SQUARES"///11X"NUMBER OF PARAMETERS :",I5//'
    '11X"NUMBER OF DATA PAIRS        :",I5///17X"I",12X"X(I)",13X"Y(I)"//(13XI5,2(5XF12.4)))'
)
MATRIX_HEADING = '(//////6X"THE VECTOR B AND THE UPPER TRIANGULAR MATRIC OF C TRANSPOSED :"///)'
MATRIX_ROW = "(//5XF11.4,5X10F11.4)"
LONG_MATRIX_ROW = "(//5XF11.4,5X10F11.4/(21X10F11.4))"
NOTE = """(///5X"***** NOTE : '{routine}' ERROR CODE SET TO ",I3," - BEWARE *****"//)"""
SOLUTION = (
    '(//////15X"FOR THE SOLUTIONS LISTED BELOW ,"///5X"THE SUM OF THE RESIDUALS SQUARED WAS :",1XE15.8//'
    '5X"THE R.M.S. ERROR WAS :",17XE15.8///7X"I",9X"BETA(I)"//(2XI5,5XE15.8))'
)


def numbered(*columns: Reals) -> list[Any]:
    """The list (I, X(I), Y(I), I = 1, N)."""
    return [[index + 1, *(column[index] for column in columns)] for index in range(len(columns[0]))]


def print_fit(printer: Printer, title: str, x: Reals, y: Reals, fit: LinearFit[Reals]) -> None:
    size = len(fit.coefficients)
    printer.write(DATA, title.ljust(72), size, len(x), numbered(x, y))
    printer.write(MATRIX_HEADING)
    for row in range(size):
        form = MATRIX_ROW if row < llsqf.MOST_PARAMETERS else LONG_MATRIX_ROW
        printer.write(form, fit.right_side[row], fit.normal_matrix[row, : row + 1])
    if fit.error_code:
        printer.write(NOTE.format(routine="GELS"), fit.error_code)
    if fit.error_code != SINGULAR:
        printer.write(SOLUTION, fit.residual_sum, fit.rms_error, numbered(fit.coefficients))
