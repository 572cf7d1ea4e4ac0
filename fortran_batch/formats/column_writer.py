"""The same WRITE statement for many lists, done a column at a time.

Any value that the array code is not sure of goes to `field_text`, so the text is the same as `Writer`'s.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import accumulate
from typing import Any, NamedTuple

from fortran_batch.formats.column_fields import fill_field
from fortran_batch.formats.findings import Finding, Report
from fortran_batch.formats.format import Format
from fortran_batch.formats.parser import Field, FormatError
from fortran_batch.formats.writer import Writer
from fortran_batch.lazy import np
from fortran_batch.machines.arithmetic import Array

# Fewer lists than this are quicker one by one.
FEW_ROWS = 12
# Rows done at once: few enough for the work to stay in the processor's cache.
_BLOCK = 32_768
_BLANK = ord(" ")
# Stands for a field's characters in a template. It is no character, so no text has it.
_HOLE = "\uffff"


class Rows(NamedTuple):
    """The text of each list's records, every record ended by a line feed."""

    text: str
    offsets: Sequence[int]

    def between(self, first: int, end: int) -> str:
        return self.text[self.offsets[first] : self.offsets[end]]


class _Column(NamedTuple):
    values: Array
    double: bool
    bits: int


class _NoTemplate(Exception):
    """The FORMAT goes back over a field, has one of no fixed width, or asks for plus signs."""


def write_columns(
    form: Format,
    columns: Sequence[Array],
    double: bool | Sequence[bool] = False,
    bits: int | Sequence[int] = 0,
    report: Report | None = None,
) -> Rows:
    """One WRITE for each row, whose list is that row's element of every column.

    `double` and `bits` are as for `Writer.write`: one for all, or one a column. What the library prints about
    a finding goes into the text, where it belongs, and `report` gets the finding without it.
    """
    items = list(map(_Column, columns, _for_each(double, columns), _for_each(bits, columns)))
    if len(columns[0]) >= FEW_ROWS:
        # A title beyond Latin-1 does not fit a byte a column, and a fault of the FORMAT is met anew in each row.
        with suppress(UnicodeEncodeError, FormatError, _NoTemplate):
            return _write_matrix(form, items)
    rows = [_write_row(form, values, items, report) for values in zip(*(c.tolist() for c in columns), strict=True)]
    return Rows("".join(rows), [0, *accumulate(map(len, rows))])


def _for_each(given: Any, columns: Sequence[Array]) -> Any:
    return given if np.ndim(given) else [given] * len(columns)


def _write_row(form: Format, values: Sequence[Any], items: Sequence[_Column], report: Report | None) -> str:
    records: list[str] = []

    def found(finding: Finding) -> None:
        assert report
        records.extend(finding.lines)
        report(finding._replace(lines=()))

    writer = Writer(form, records.append, report and found)
    for value, (_, double, bits) in zip(values, items, strict=True):
        writer.write(writer.next_field(), value, double, bits)
    writer.finish()
    return "".join([record.rstrip(" ") + "\n" for record in records])


class _Template(Writer):
    """The records with blanks for their fields, and where each field starts in their joined text."""

    def __init__(self, form: Format, count: int):
        self.texts: list[str] = []
        super().__init__(form, lambda record: self.texts.append(record.rstrip(" ") + "\n"))
        self.slots: list[tuple[int, Field, int]] = []
        self.done = 0
        for _ in range(count):
            field = self.next_field()
            if self.shows_plus or not field.width:
                raise _NoTemplate
            self.slots.append((self.done + self.position, field, self.scale))
            self.place(_HOLE * field.width)
        self.finish()
        text = "".join(self.texts)
        if text.count(_HOLE) != sum(field.width for _, field, _ in self.slots):
            raise _NoTemplate
        self.characters = np.frombuffer(text.replace(_HOLE, " ").encode("latin-1"), np.uint8)

    def next_record(self) -> None:
        super().next_record()
        self.done += len(self.texts[-1])


def _write_matrix(form: Format, items: Sequence[_Column]) -> Rows:
    template = _Template(form, len(items))
    matrix = np.empty((len(items[0].values), len(template.characters)), np.uint8)
    for first in range(0, len(matrix), _BLOCK):
        block = matrix[first : first + _BLOCK]
        block[:] = template.characters
        for (start, field, scale), (values, double, bits) in zip(template.slots, items, strict=True):
            target = block[:, start : start + field.width]
            fill_field(target, values[first : first + _BLOCK], field, scale, form.machine, double, bits)
    return _trimmed(matrix, list(accumulate(map(len, template.texts))))


def _trimmed(matrix: Array, record_ends: list[int]) -> Rows:
    """The matrix as text, without the blanks that end a record."""
    rows, width = matrix.shape
    dropped = []
    for end in record_ends:
        column = end - 2
        ragged = np.flatnonzero(matrix[:, column] == _BLANK)
        while len(ragged):
            dropped.append(ragged * width + column)
            column -= 1
            ragged = ragged[matrix[ragged, column] == _BLANK]
    if not dropped:
        return Rows(str(matrix.data, "latin-1"), range(0, (rows + 1) * width, width))
    positions = np.sort(np.concatenate(dropped))
    offsets = np.arange(rows + 1) * width
    text = str(np.delete(matrix.ravel(), positions).data, "latin-1")
    return Rows(text, (offsets - np.searchsorted(positions, offsets)).tolist())
