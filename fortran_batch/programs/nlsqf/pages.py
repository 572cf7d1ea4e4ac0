"""NLSQF's printing, stage by stage. The spacing inside the headings is restored from a damaged scan."""

from __future__ import annotations

from typing import Any

from fortran_batch.batch.printer import Printer
from fortran_batch.kernels.gels import SINGULAR
from fortran_batch.kernels.nlsqf import Outcome, epsilon
from fortran_batch.machines.reals import Reals
from fortran_batch.programs.llsqf.pages import NOTE, numbered

INPUT = (
    '(///6X"ESTIMATION ON NON-LINEAR PARAMETERS BY LEAST-SQUARES"//'
    '9X"THE GAUSS-NEWTON METHOD WITH MATRIX SCALING AND A LINEAR SEARCH"///11X"INPUT :"///'
    '11X"NO. OF PARAMETERS :",I5//11X"NO. OF DATA PAIRS :",I5//11X"EPSILON :",1XE15.8//'
    '11X"CONVERGENCE FACTOR : ",1XE15.8//11X"MAX. NO. OF ITERATIONS FOR CONVERGENCE :",I5///'
    '10X"I",12X"X(I)",16X"Y(I)"//(6XI5,2(5XD15.8)))'
)
# A line of INPUT has room for this many values.
_VALUES_A_LINE = 6
START = '(1H1///11X"STARTING SOLUTION :"///16X"BETA(I),I=1,M :"//(6XI5,2XD15.8))'
FORMED = '(//////6X"THE VECTOR DB AND THE UPPER TRIANGULAR MATRIX OF C TRANSPOSED FOR ITERATION : ",I5///)'
ROW = "(//(2X8D14.6))"
SCALES = '(////6X"SCALING : SQRT(C(I,I)),I=1,M :"///(2X8D14.6))'
SCALED = '(///6X"DB AND C BECOME :"///(2X8D14.6))'
ILL_CONDITIONED = '(////5X"ERROR TERMINATION - NORMAL EQNS. ILL-CONDITIONED"//)'
STEP = '(/////11X"DB(I),I=1,M FOR ITERATION :",I5//(11XI5,2XD16.8/))'
UNSCALED = '(//6X"AFTER RESCALING , DB BECOMES :"//(2X8D14.6))'
SEARCHED = '(//6X"LINEAR SEARCH COMPLETE - D =",D11.4////6X"BETA(I),I=1,M :"///(11XI5,1XD15.8/))'
# Ours, for `modern` alone.
RESTARTED = '(1H1///11X"NO MINIMUM THERE - STARTING AGAIN , WITH SHORTER STEPS")'
FINAL = (
    '(/////11X"{ending} ,"///6X"J - THE SUM OF THE RESIDUALS SQUARED WAS : ",1XD15.8//'
    '6X"THE RMS ERROR WAS : ",1XE15.8//6X"THE LINEAR FACTOR D WAS : ",1XD15.8//'
    '6X"BETA(I),I=1,M : "///(15XI5,1XD15.8/))'
)
_ENDINGS = {
    "converged": "AFTER CONVERGENCE",
    "settled": "AFTER CONVERGENCE",
    "exhausted": "AFTER MAXIMUM ITERATIONS",
    "stuck": "STOPPED SHORT OF A MINIMUM",
}

NO_LIST = "NLSQF's line LINEAR SEARCH COMPLETE stops at `D =`, since its WRITE has no list; no result is changed"


class Pages:
    """The kernel's observer. Without a printer, as when LULP is 0, it prints nothing."""

    def __init__(self, printer: Printer | None):
        self.printer = printer

    def write(self, form: str, *items: Any) -> None:
        if self.printer:
            self.printer.write(form, *items)

    def triangle(self, matrix: Reals) -> None:
        for row in range(len(matrix)):
            self.write(ROW, matrix[row, : row + 1])

    def started(self, size: int, x: Reals, y: Reals, start: Reals, tolerance: Reals, most_iterations: int) -> None:
        """With several predictors, each point's line has them all before its y."""
        count = x.values.shape[1] + 1 if x.values.ndim > 1 else 2
        lines = (min(count - first, _VALUES_A_LINE) for first in range(0, count, _VALUES_A_LINE))
        form = INPUT.replace("2(5XD15.8)", "/11X".join(f"{fields}(5XD15.8)" for fields in lines))
        self.write(form, size, len(y), epsilon(tolerance), tolerance, most_iterations, numbered(x, y))
        self.write(START, numbered(start))

    def formed(self, iteration: int, matrix: Reals, right: Reals) -> None:
        self.write(FORMED, iteration)
        self.write(ROW, right)
        self.triangle(matrix)

    def scaled(self, scales: Reals, matrix: Reals, right: Reals) -> None:
        self.write(SCALES, scales)
        self.write(SCALED, right)
        self.triangle(matrix)

    def solved(self, iteration: int, code: int, step: Reals) -> None:
        if code:
            self.write(NOTE.format(routine="DGELS"), code)
        if code == SINGULAR:
            self.write(ILL_CONDITIONED)
        else:
            self.write(STEP, iteration, numbered(step))

    def unscaled(self, step: Reals) -> None:
        self.write(UNSCALED, step)

    def searched(self, factor: Reals, parameters: Reals) -> None:
        # The original's WRITE has no list, so its line stops at the equals sign.
        has_list = self.printer and not self.printer.machine.replays_defects
        self.write(SEARCHED, [factor, numbered(parameters)] if has_list else [])

    def restarted(self) -> None:
        self.write(RESTARTED)

    def finished(self, outcome: Outcome[Reals]) -> None:
        if outcome.ending != "singular":
            figures = outcome.residual_sum, outcome.history[-1], outcome.factor
            self.write(FINAL.format(ending=_ENDINGS[outcome.ending]), figures, numbered(outcome.parameters))
