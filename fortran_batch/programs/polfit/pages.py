"""POLFIT's pages. Every line of a batch is converted first, by columns; each case then picks out its own."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from fortran_batch.batch.printer import Printer
from fortran_batch.formats.column_writer import Rows, write_columns
from fortran_batch.formats.writer import write_records
from fortran_batch.machines.arithmetic import Array
from fortran_batch.machines.storage import Kind
from fortran_batch.programs.polfit.cards import TITLE_WIDTH, CaseCards
from fortran_batch.programs.polfit.fitting import Fits

HEADING = "(1H1,8A6,17H     ORDER OF FIT,I3,18H     NO. OF POINTS,I7)"
SINGULAR = "(16H0SINGULAR MATRIX)"
TOO_MANY = "(26H0MORE THAN 250 DATA POINTS)"
COEFFICIENTS = "(33H0    COEFFICIENT   STANDARD ERROR/(1H0,1P2E16.6))"
ERROR_OF_FIT = "(22H0STANDARD ERROR OF FIT,1PE16.6)"
POINTS_HEADING = "(1H0/58H0       Y CALC          VAR. Y     Y OBS - Y CALC        X)"
EXTRA_HEADING = "(1H0/39H0        Y             VAR. Y         X)"
TABLE_ROW = "(1H0,1P4E16.6)"
INVERSE_HEADING = "(1H0/15H0INVERSE MATRIX)"
INVERSE_COLUMNS = "(3H0 J,I7,7I14)"
INVERSE_CORNER = "(3H  I)"
INVERSE_ROW = "(1H0,I2,1P8E14.5)"

LAST_LINE = 22
_PANEL = 8


def text_of(printer: Printer, form: str, *values: object) -> str:
    return "\n".join(write_records(printer.format(form), values)) + "\n"


def headings(printer: Printer, batch: Sequence[CaseCards]) -> Rows:
    titles = np.array([case.title.ljust(TITLE_WIDTH) for case in batch], f"U{TITLE_WIDTH}")
    counts = np.array([(case.degree, case.points) for case in batch])
    return write_columns(printer.format(HEADING), [*titles.view("U6").reshape(-1, 8).T, *counts.T])


def heading_without_title(printer: Printer, case: CaseCards) -> str:
    """Statement 80 leaves the title out of its list, so N and K are printed as if they were text."""
    storage = printer.machine.storage
    return text_of(
        printer, HEADING, *(storage.text(storage.image(n, Kind.INTEGER)) for n in (case.degree, case.points))
    )


class Table:
    """The fitted values at some points of each case of a degree."""

    def __init__(self, printer: Printer, fits: Fits, x: Array, y: Array | None, counts: Array, heading: str):
        self.heading = text_of(printer, heading)
        self.starts: list[int] = [0, *np.cumsum(counts).tolist()]
        self.x = x
        self.rows = Rows("", [0])
        if len(x):
            self.fitted, self.variances, self.residuals = fits.evaluate(x, np.arange(len(counts)).repeat(counts), y)
            columns = [self.fitted, self.variances, *([] if self.residuals is None else [self.residuals]), x]
            self.rows = write_columns(printer.format(TABLE_ROW), columns)

    def points(self, case: int) -> slice:
        return slice(self.starts[case], self.starts[case + 1])

    def print(self, send: Callable[[str], object], first: int, end: int, line: int, heading: str) -> int:
        """Rows `first` to `end`, from a given line of the page. Returns the line reached."""
        (text, offsets), heading = self.rows, heading + self.heading
        # The line is tested after each row, so even a full page takes one more.
        while (stop := first + (LAST_LINE + 1 - line if line < LAST_LINE else 1)) <= end:
            send(text[offsets[first] : offsets[stop]])
            send(heading)
            first, line = stop, 2
        send(text[offsets[first] : offsets[end]])
        return line + end - first


class Results:
    """The coefficients and the inverse matrix of each case of a degree."""

    def __init__(self, printer: Printer, fits: Fits):
        results = fits.results
        self.size = size = fits.degree + 1
        pairs = [array.values[row] for row in range(size) for array in (results.coefficients, results.standard_errors)]
        self.coefficients = write_columns(printer.format(COEFFICIENTS), pairs)
        self.error_of_fit = write_columns(printer.format(ERROR_OF_FIT), [results.standard_error_of_fit.values])
        self.inverse_heading = text_of(printer, INVERSE_HEADING)
        # Only `modern` has more columns than fit the page.
        self.panels: list[tuple[str, Rows]] = []
        numbers = np.tile(np.arange(1, size + 1), len(fits.counts))
        for first in range(0, size, _PANEL):
            columns = range(first, min(first + _PANEL, size))
            heading = text_of(printer, INVERSE_COLUMNS, *(column + 1 for column in columns))
            entries = [results.inverse.values[:, column].T.ravel() for column in columns]
            rows = write_columns(printer.format(INVERSE_ROW), [numbers, *entries])
            self.panels.append((heading + text_of(printer, INVERSE_CORNER), rows))

    def print_coefficients(self, send: Callable[[str], object], case: int) -> int:
        send(self.coefficients.between(case, case + 1) + self.error_of_fit.between(case, case + 1))
        return self.size + 4

    def print_inverse(self, send: Callable[[str], object], case: int, line: int, heading: str) -> None:
        # The original starts a new page when the matrix would fit. It looks reversed, but its figures show it.
        if line + self.size <= 20:
            send(heading)
        send(self.inverse_heading)
        for columns, rows in self.panels:
            send(columns + rows.between(case * self.size, (case + 1) * self.size))
