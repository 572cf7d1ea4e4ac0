"""DGJFIT's pages."""

from __future__ import annotations

from fortran_batch.batch.printer import Printer
from fortran_batch.machines.reals import Reals
from fortran_batch.programs.dgjfit.fitting import Solved

MATRIX = "(31H1 AUGMENTED MATRIX TO BE SOLVED)"
# The original's record is empty. A data deck's title goes there.
TITLE = "(2H0 ,A72)"
ROW = "(8E16.8)"
DETERMINANT = "(40H1THE DETERMINANT OF THE NORMAL MATRIX = ,E16.8)"
RESIDUAL_SUM = "(38H0WEIGHTED SUM OF SQUARED DEVIATIONS = ,E16.8)"
VARIANCE = "(23H0VARIANCE OF THE FIT = ,E16.8)"
MEAN_SQUARE = "(43H0WEIGHTED MEAN OF THE SQUARED DEVIATIONS = ,E16.8)"
POINTS = "(27H0NUMBER OF POINTS FITTED = ,I6)"
WEIGHT_SUM = "(18H0SUM OF WEIGHTS = ,E16.8)"
INVERSE = "(15H1INVERSE MATRIX)"
COVARIANCE = "(43H1VARIANCE-COVARIANCE MATRIX OF COEFFICIENTS)"
COEFFICIENTS = "(*1COEFFICIENTS, STANDARD DEVIATIONS AND RELATIVE STANDARD DEVIATIONS OF INPUT TERMS IN SAME ORDER*)"


def print_solution(printer: Printer, title: str, solved: Solved) -> None:
    sums, inversion, statistics, _ = solved

    def matrix(rows: Reals) -> None:
        for row in range(len(rows)):
            printer.write(ROW, rows[row])

    printer.write(MATRIX)
    printer.write(TITLE, title.ljust(72))
    matrix(sums.system)
    printer.write(DETERMINANT, inversion.determinant)
    printer.write(RESIDUAL_SUM, statistics.residual_sum)
    printer.write(VARIANCE, statistics.variance)
    printer.write(MEAN_SQUARE, statistics.mean_square)
    printer.write(POINTS, sums.points)
    printer.write(WEIGHT_SUM, sums.weight_sum)
    printer.write(INVERSE)
    matrix(inversion.inverse)
    printer.write(COVARIANCE)
    matrix(statistics.covariance)
    printer.write(COEFFICIENTS)
    for index in range(solved.terms):
        printer.write(
            ROW, inversion.solution[index], statistics.deviations[index], statistics.relative_deviations[index]
        )
