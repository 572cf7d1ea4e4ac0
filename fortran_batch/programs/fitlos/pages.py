"""FITLOS's pages and coefficient cards. The originals are lost: all of this is reconstructed, after POLFIT's."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from fortran_batch.batch.printer import Printer
from fortran_batch.formats.column_writer import write_columns
from fortran_batch.kernels.fitlos import Options, SplineFit
from fortran_batch.machines.arithmetic import Array

HEADING = "(1H1,A72,11H     DEGREE,I2,18H     NO. OF POINTS,I4)"
DIVISION = "(16H0NO. OF SEGMENTS,I4,16H     DIVISION   ,A30)"
OPTIONS = "(6H0REFIT,L2,10H     LOG X,L2,10H     LOG Y,L2,10H     PUNCH,L2,14H     TOLERANCE,1PE16.6)"
SEGMENTS = "(1H0/8H0SEGMENT,7X,6HFROM X,11X,4HTO X,3X,4(8X,5HX ** ,I1,2X))"
SEGMENT_ROW = "(1H0,I7,1P6E16.6)"
POINTS = "(1H0/1H0,9X,1HX,15X,1HY,15X,1HW,15X,2HY*,10X,9HDEVIATION,4X,14HRELATIVE ERROR)"
POINT_ROW = "(1H0,1P6E16.6)"
STATISTICS = (
    "(1H0/19H0DEGREES OF FREEDOM,I21/9H0VARIANCE,1PE31.6/19H0STANDARD DEVIATION,E21.6/"
    "24H0CORRELATION COEFFICIENT,E16.6/20H0MAXIMUM CORRELATION,E20.6)"
)
COEFFICIENT_CARD = "(1P4E20.8)"

LINES_A_PAGE = 22


class _Pages:
    def __init__(self, printer: Printer, *heading: Any):
        self.printer = printer
        self.heading = heading
        self.room = 0

    def make_room(self, lines: int) -> None:
        if self.room < lines:
            self.printer.write(HEADING, *self.heading)
            self.room = LINES_A_PAGE - 1

    def write(self, form: str, lines: int, *items: Any) -> None:
        self.make_room(lines)
        self.printer.write(form, *items)
        self.room -= lines

    def table(self, heading: str, row_form: str, columns: Sequence[Array], *items: Any) -> None:
        rows, done = write_columns(self.printer.format(row_form), columns), 0
        while done < len(columns[0]):
            self.make_room(3)
            self.write(heading, 2, *items)
            count = min(self.room, len(columns[0]) - done)
            self.printer.send(rows.between(done, done + count))
            done, self.room = done + count, self.room - count


def _words(printer: Printer, values: Any) -> Array:
    """Results are worked out in doubles, and printed from the machine's nearest words."""
    with printer.machine.indicators.apart():
        return printer.machine.single.round_array(np.array(values, float))


def print_fit(printer: Printer, title: str, fit: SplineFit, options: Options, punching: bool) -> None:
    pages = _Pages(printer, title.ljust(72), options.degree, len(fit.x))
    segments = len(fit.joints) + 1
    pages.write(DIVISION, 1, segments, fit.division.upper().ljust(30))
    pages.write(OPTIONS, 1, options.refit, options.log_x, options.log_y, punching, _words(printer, [options.tolerance]))
    ranges = [fit.x[0], *fit.joints], [*fit.joints, fit.x[-1]]
    columns = [np.arange(1, segments + 1), *_words(printer, [*ranges, *fit.spline.coefficients.T])]
    pages.table(SEGMENTS.replace("4(", f"{options.degree + 1}("), SEGMENT_ROW, columns, *range(options.degree + 1))
    table = fit.x, fit.y, fit.weights, fit.fitted, fit.deviations, fit.relative_errors
    pages.table(POINTS, POINT_ROW, list(_words(printer, table)))
    statistics = fit.variance, fit.standard_deviation, fit.correlation, fit.maximum_correlation
    pages.write(STATISTICS, 6, fit.degrees_of_freedom, _words(printer, statistics))


def punch_coefficients(punch: Printer, fit: SplineFit) -> None:
    """A card a segment, in ascending powers."""
    cards = write_columns(punch.format(COEFFICIENT_CARD), list(_words(punch, fit.spline.coefficients.T)))
    punch.send(cards.text)
