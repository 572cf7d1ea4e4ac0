"""The run of cases in a deck of FITLOS's manner: a title, a control card, and what that card calls for."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from fortran_batch.batch.deck import EndOfCards
from fortran_batch.batch.fit import Case, Curve
from fortran_batch.batch.job import Job
from fortran_batch.batch.reading import DataFormat, note_text, read_fields
from fortran_batch.characters import fold_case, is_blank
from fortran_batch.diagnostics import Diagnostic, JobEnded, Place
from fortran_batch.machines.arithmetic import Array
from fortran_batch.programs.notes import axis_names
from fortran_batch.programs.recognise import named_program
from fortran_batch.programs.remarks import Remark

TITLE_PAGE = "(1H1,A72)"
_REFUSAL = "(12H0NO FIT --- ,A120)"


class Refused(Exception):
    """This case cannot be fitted, but its cards have been read and the next can be."""

    def __init__(self, message: str, place: Place | None = None):
        super().__init__(message)
        self.place = place


class Heading(NamedTuple):
    """The two cards that open a case."""

    job: Job
    program: str
    title: str
    card: Place
    control: Place
    axes: Mapping[str, str] = {}

    def with_axes(self, data_format: DataFormat) -> Heading:
        """The data's FORMAT card may name them, after its closing parenthesis."""
        return self._replace(axes=axis_names(data_format.card.image))

    def tell(self, remarks: Iterable[Remark]) -> tuple[Diagnostic, ...]:
        return tuple(self.job.warn(*remark, self.control) for remark in remarks)

    def keep(
        self, values: dict[str, Any], curve: Curve | None, defects: tuple[Diagnostic, ...], **details: Any
    ) -> None:
        values = {**values, **self.axes}
        self.job.keep(Case(self.program, self.title.strip(), self.card.card, values, curve, defects, **details))

    def fail(self, message: str, place: Place | None = None) -> None:
        self.job.fail(self.program, self.title, self.card.card, message, place or self.control)

    def refuse(self, refusal: Refused) -> None:
        """Say so on a page and on standard error."""
        self.job.printer.write(TITLE_PAGE, self.title.ljust(72))
        self.job.printer.write(_REFUSAL, fold_case(str(refusal)).ljust(120))
        self.fail(str(refusal), refusal.place)


def run_cases(
    job: Job,
    program: str,
    control_format: str,
    control_names: Sequence[str],
    run_case: Callable[..., None],
    between: Callable[[], None] | None = None,
) -> None:
    """`run_case` gets the heading and the control card's values. `between` follows each card naming the program."""
    deck = job.deck
    while not deck.only_blanks_left():
        title = deck.next_card()
        if named := named_program(title.image):
            if named != program:
                raise JobEnded(f"a deck is for one program, and this one began as {program.upper()}", title)
            if between:
                between()
            continue
        try:
            heading = Heading(job, program, note_text(job, title, "title"), title, deck.next_card())
            if is_blank(heading.control.image):
                raise JobEnded("a blank card where a case's control card should be", heading.control)
            if is_blank(title.image) and heading.control.image[:15].strip(" +-0123456789"):
                raise JobEnded(
                    "a blank card too many: it is taken for the title, and the title for a control card", title
                )
            run_case(heading, *read_fields(job, heading.control, control_format, control_names))
        except Refused as refusal:
            heading.refuse(refusal)
        except EndOfCards:
            message = "the deck ends within the case that begins here; is it cut short, or is a count wrong?"
            raise JobEnded(message, title, code="cut-short") from None
    job.note_unread(deck.remaining())


def require_count(heading: Heading, count: int, name: str, columns: tuple[int, int]) -> None:
    """Without a count of the data, there is no knowing where the next case begins."""
    if count < 0:
        raise JobEnded(f"{name} cannot be negative", heading.control.columns(*columns))


def read_rows(data_format: DataFormat, names: Sequence[str], count: int) -> Array:
    """One READ a row, so that each begins a card."""
    rows = [data_format.read(names, 1)[:, 0] for _ in range(count)]
    return np.array(rows, dtype=data_format.arithmetic.dtype).reshape(count, len(names))


def require_finite(*arrays: Array) -> None:
    if not all((abs(array) < np.inf).all() for array in arrays):
        raise Refused("the data has a value that is not finite")


def polynomial_curve(x: Array, fitted: Array, degree: int) -> Callable[[Array], Array]:
    """The polynomial through fitted values. Its coefficients in raw powers may cancel too much to draw with."""

    def at(points: Array) -> Array:
        spots, heights = np.asarray(x, float), np.asarray(fitted, float)
        middle, half = (spots.max() + spots.min()) / 2, float(np.ptp(spots)) / 2 or 1.0
        basis = np.polynomial.chebyshev.chebvander
        weights = np.linalg.lstsq(basis((spots - middle) / half, degree), heights, rcond=None)[0]
        values: Array = basis((points - middle) / half, degree) @ weights
        return values

    return at
