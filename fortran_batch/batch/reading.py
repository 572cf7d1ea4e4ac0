"""The READ statements of the built-in programs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from fortran_batch.batch.deck import EndOfCards
from fortran_batch.batch.job import Job, ignore
from fortran_batch.characters import PUNCHED_COLUMNS, is_blank
from fortran_batch.diagnostics import JobEnded, Place
from fortran_batch.formats.column_reader import read_columns, require_real
from fortran_batch.formats.format import Format
from fortran_batch.formats.parser import Field, FormatError
from fortran_batch.formats.reader import Finding, Reader, blank_card, empty_field
from fortran_batch.machines.arithmetic import Array


def _required(names: Sequence[str]) -> list[str]:
    """Weights and the cells of a matrix were often left blank for zero, but not these."""
    return [name if name in ("x", "y", "extra x", "joint") else "" for name in names]


def note_text(job: Job, card: Place, name: str, width: int = PUNCHED_COLUMNS) -> str:
    """The text at the start of a card."""
    job.note_field(card.card, 0, Field("A", width), name, card.image[:width])
    return card.image[:width].rstrip()


def read_fields(
    job: Job, card: Place, text: str, names: Sequence[str], report: Callable[[Finding], None] | None = None
) -> list[Any]:
    """A value for each name, from one card."""
    reader = Reader(job.printer.format(text), lambda: card, report or job.found)
    return [_read_field(job, reader, reader.next_field(), name) for name in names]


def _read_field(job: Job, reader: Reader, field: Field, name: str, double: bool = False) -> Any:
    value = reader.read(field, double)
    if value is None:
        # The library gave up at the end of the card, and storage starts as zeros.
        value = 0 if field.letter == "I" else 0.0
    if job.setup.inspect:
        card, start = reader.reading.place.card, reader.position - field.width
        job.note_field(card, start, field, name, value, double, _meant(reader))
    return value


def _meant(reader: Reader) -> str:
    negative, digits, power = reader.reading.punched
    return "0" if reader.abandoned else f"{'-' * negative}{digits}e{power}"


def read_table(
    job: Job, form: Format, names: Sequence[str], cards: Sequence[str], place_of: Callable[[int], Place]
) -> tuple[Array, list[tuple[int, Finding]]]:
    """`read_columns`, with a field for each name."""
    values, findings = read_columns(form, _required(names), cards, place_of)
    if job.setup.inspect:
        for index in range(len(cards)):
            reader = Reader(form, partial(place_of, index), ignore)
            for name in names:
                _read_field(job, reader, reader.next_field(), name)
    return values, findings


class DataFormat:
    """A FORMAT card, and the READs of real numbers under it."""

    def __init__(self, job: Job, double: bool = False):
        self.job = job
        self.double = double
        self.arithmetic = job.machine.double if double else job.machine.single
        self.card = job.deck.next_card()
        text = note_text(job, self.card, "FORMAT")
        try:
            self.form = Format(text.ljust(PUNCHED_COLUMNS), job.machine)
        except FormatError as error:
            column = min((error.offset or 0) + 1, len(text) + 1)
            misplaced = "" if text.lstrip().startswith(("(", "%")) else "; do the counts agree with the cards?"
            raise self.refusal(f"{error}{misplaced}", self.card.columns(column, column)) from None
        # The card that each value came from, as runs of (first value, first card, values a card).
        self.runs: list[tuple[int, int, int]] = []

    def refusal(self, message: str, place: Place) -> JobEnded:
        for line in self.job.machine.format_rules.bad_format_lines:
            self.job.printer.message(line)
        return JobEnded(message, place, code="bad-format")

    def card_of(self, index: int) -> Place:
        """Where a value of the latest READ came from."""
        first, card, per_card = max(run for run in self.runs if run[0] <= index)
        return Place(self.job.deck.name, card + (index - first) // per_card)

    def read(self, names: Sequence[str], count: int) -> Array:
        """One READ of `count` groups of values. The result has a row for each name."""
        self.runs = []
        try:
            per_card = 0 if self.job.setup.inspect else self._fields_on_every_card()
            total = count * len(names)
            if 0 < per_card <= total and per_card % len(names) == 0:
                values = self._by_columns(_required(names) * (per_card // len(names)), total)
            else:
                values = self._by_fields(names, total)
        except FormatError as error:
            raise self.refusal(str(error), self.card) from None
        if not self.double and any(isinstance(item, Field) and item.letter == "D" for item in self.form.items):
            values = self.arithmetic.each(self.arithmetic.shorten, values)
        return np.ascontiguousarray(values.reshape(count, len(names)).T, dtype=self.arithmetic.dtype)

    def _fields_on_every_card(self) -> int:
        """Zero unless every card is read alike."""
        items = self.form.items
        if self.form.reversion or any(item.letter in ("/", "H", "P") for item in items):
            return 0
        return sum(isinstance(item, Field) for item in items)

    def _by_columns(self, required: list[str], total: int) -> Array:
        deck, parts, per_card = self.job.deck, [], len(required)
        self.runs.append((0, deck.taken + 1, per_card))
        for fields, count in ((per_card, total // per_card), (total % per_card, 1)):
            if fields:
                first, cards = deck.taken + 1, deck.take(count)
                parts.append(self._read_cards(required[:fields], cards, first))
                if len(cards) < count:
                    raise EndOfCards
        return np.concatenate(parts)

    def _read_cards(self, required: list[str], cards: list[str], first: int) -> Array:
        name = self.job.deck.name
        values, findings = read_columns(
            self.form, required, cards, lambda index: Place(name, first + index, image=cards[index]), self.double
        )
        for _, finding in findings:
            self.job.found(finding)
        return values.T.ravel()

    def _by_fields(self, names: Sequence[str], total: int) -> Array:
        values: list[Any] = []
        if total:
            reader = Reader(self.form, self.job.deck.next_card, self.job.found)
            for index in range(total):
                field, card = require_real(reader.next_field()), reader.reading.place
                if not self.runs or self.runs[-1][1] != card.card:
                    self.runs.append((index, card.card, total))
                    if is_blank(card.image):
                        self.job.found(blank_card(card))
                start, name = reader.position, names[index % len(names)]
                values.append(_read_field(self.job, reader, field, name, self.double))
                if _required([name])[0] and (finding := empty_field(card, start, field, name)):
                    self.job.found(finding)
            reader.finish()
        return np.array(values, dtype=object)
