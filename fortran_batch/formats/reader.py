"""Records to values, one READ statement at a time."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from fortran_batch.characters import CARD_COLUMNS, is_blank
from fortran_batch.diagnostics import Diagnostic, Place
from fortran_batch.formats.fields import CardReading
from fortran_batch.formats.findings import Finding, Report, library_lines
from fortran_batch.formats.format import Format, Scan
from fortran_batch.formats.parser import TEXT_LETTERS, Field

__all__ = ["Finding", "Reader", "blank_card", "empty_field"]


class Reader(Scan):
    """`next_card` gives each record in turn."""

    # Whether the records are cards, which have only 80 columns.
    cards = True
    # For the library's messages.
    unit = 5
    # The FORMAT passed the end of a card, and the library gave up the READ.
    abandoned = False

    def __init__(self, form: Format, next_card: Callable[[], Place], report: Report):
        super().__init__(form, report)
        self.next_card = next_card
        self.next_record()

    def next_record(self) -> None:
        if not self.abandoned:
            self.reading = CardReading(self.next_card(), self.machine, self.report)
        self.position = 0

    def hollerith(self, number: int) -> None:
        start, width = self.position, len(self.form.texts[number])
        if not self.abandoned:
            self.form.texts[number] = self.reading.card[start : start + width].ljust(width)
        self.position += width

    def read(self, field: Field, double: bool = False, bits: int = 0) -> Any:
        """A and R give text, L a truth value, O and Z the variable's bits, I an integer and the rest a real.

        A real is a DOUBLE if `double` is set or the field is D. None means that the variable is left alone.
        `bits` is the variable's size, if it is not one word.
        """
        if not (width := field.width):
            storage = self.machine.storage
            width = (bits or storage.word_bits) * storage.characters.per_word // storage.word_bits
            field = field._replace(width=width)
        start = self.position
        self.position = end = start + width
        if end > CARD_COLUMNS and self.cards and not self.abandoned:
            self.pass_end_of_card(field, start)
        if self.abandoned:
            return None
        return self.reading.read(field, start, self.scale, double, bits, self)

    def next_width(self) -> int:
        """That of the field straight after the latest one, if there is one."""
        following = self.form.items[self.index : self.index + 1]
        return following[0].width if following and isinstance(following[0], Field) else 0

    def pass_end_of_card(self, field: Field, start: int) -> None:
        beyond = f"the FORMAT reads {field} beyond the card's {CARD_COLUMNS} columns"
        columns, library = range(start, self.position), self.machine.format_rules.end_of_record
        if library and self.position > len(self.reading.card):
            self.abandoned = True
            lines = library_lines(self.machine, library, beyond, unit=self.unit)
            self.reading.warn("beyond-card", f"{beyond}; the rest of the list keeps its old values", columns, lines)
        elif not library and start >= CARD_COLUMNS and field.letter not in TEXT_LETTERS:
            self.reading.warn("beyond-card", f"{beyond}, and gets zero", columns)

    def finish(self) -> None:
        self.advance()


def blank_card(place: Place) -> Finding:
    return Finding(Diagnostic("warning", "blank-card", "a blank card among the data reads as zeros", place))


def empty_field(place: Place, start: int, field: Field, name: str) -> Finding | None:
    """For a value that every point must have. A card that is all blank has a finding of its own."""
    if place.image[start : start + field.width].strip(" +-") or is_blank(place.image):
        return None
    message = f"{name} is blank, and reads as zero; is it in the wrong columns, or is a card missing before this one?"
    return Finding(Diagnostic("warning", "blank-field", message, place.columns(start + 1, start + field.width)))
