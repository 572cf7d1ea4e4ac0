"""The same WRITE statement for many lists, done a column at a time.

Any value that the array code is not sure of goes to `field_text`, so the text is the same as `Writer`'s.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from fortran_batch.formats.format import Format
from fortran_batch.formats.parser import Field
from fortran_batch.formats.writer import Writer, field_text, write_records
from fortran_batch.machines.arithmetic import Array
from fortran_batch.machines.machine import Machine

# Fewer lists than this are quicker one by one.
FEW_ROWS = 12
# Rows done at once: few enough for the work to stay in the processor's cache.
_BLOCK = 32_768
_BLANK, _MINUS, _POINT, _ZERO = b" -.0"


class Rows(NamedTuple):
    """The text of each list's records, every record ended by a line feed."""

    text: str
    offsets: Sequence[int]

    def between(self, first: int, end: int) -> str:
        return self.text[self.offsets[first] : self.offsets[end]]


def write_columns(form: Format, columns: Sequence[Array], double: bool = False) -> Rows:
    """One WRITE for each row, whose list is that row's element of every column."""
    if len(columns[0]) >= FEW_ROWS and not any(item[0] == "T" for item in form.items):
        try:
            return _write_matrix(form, columns, double)
        except UnicodeEncodeError:
            pass  # A title beyond Latin-1 does not fit a byte a column.
    lists = zip(*(column.tolist() for column in columns), strict=True)
    rows = ["\n".join(write_records(form, values, double)) + "\n" for values in lists]
    return Rows("".join(rows), [0, *accumulate(map(len, rows))])


def _write_matrix(form: Format, columns: Sequence[Array], double: bool) -> Rows:
    records: list[str] = []
    writer = Writer(form, lambda record: records.append(record.rstrip(" ") + "\n"))
    slots = []
    for _ in columns:
        field = writer.next_field()
        slots.append((sum(map(len, records)) + writer.position, field, writer.scale))
        writer.place("#" * field.width)
    writer.finish()
    template = np.frombuffer("".join(records).encode("latin-1"), np.uint8).copy()
    for start, field, _ in slots:
        template[start : start + field.width] = _BLANK
    matrix = np.empty((len(columns[0]), len(template)), np.uint8)
    for first in range(0, len(matrix), _BLOCK):
        block = matrix[first : first + _BLOCK]
        block[:] = template
        for (start, field, scale), column in zip(slots, columns, strict=True):
            target = block[:, start : start + field.width]
            _fill(target, column[first : first + _BLOCK], field, scale, form.machine, double)
    return _trimmed(matrix, list(accumulate(map(len, records))))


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


def _fill(target: Array, values: Array, field: Field, scale: int, machine: Machine, double: bool) -> None:
    def one_by_one(some: Any) -> Array:
        texts = "".join([field_text(field, value, scale, machine, double) for value in some.tolist()])
        return np.frombuffer(texts.encode("latin-1"), np.uint8).reshape(-1, field.width)

    if field.letter == "A" and values.dtype == f"U{field.width}":
        codes = np.ascontiguousarray(values).view(np.uint32).reshape(-1, field.width)
        if codes.min() > 0 and codes.max() <= 255:
            target[:] = codes
            return
    rest: Any = slice(None)
    if values.dtype == np.float64 and (machine.mended or not double):
        rest = _fill_exponential(target, values, field, scale, machine)
    values = values[rest]
    if values.dtype.kind in "if":
        # What is left repeats a great deal: zeros, counts, exact powers of ten.
        distinct, places = np.unique(values.view(f"i{values.itemsize}"), return_inverse=True)
        target[rest] = one_by_one(distinct.view(values.dtype))[places]
    else:
        target[rest] = one_by_one(values)


def _fill_exponential(target: Array, values: Array, field: Field, scale: int, machine: Machine) -> Any:
    """Write what can be written of a blank E field, and return the index of the rest."""
    letter, width, decimals = field
    conversion = machine.conversion
    fits = letter == "E" and scale in (0, 1) and decimals >= 2 and width >= decimals + 7
    split = conversion.split_many(abs(values), decimals, scale) if fits else None
    if split is None:
        return slice(None)
    digits, exponents, exponent_is_negative, doubtful = split
    point = width - 5 - decimals
    places = 2 * exponents + exponent_is_negative
    _as_words(target, width)[:] = _exponent_texts(conversion.positive_exponent).take(places, mode="clip")
    # Four digits at a time from the right. What spills over the point is written again below.
    rest = digits = digits.astype(np.uint32)
    for end in range(width - 4, point + 1, -4):
        higher = rest // np.uint32(10_000)
        _as_words(target, end)[:] = _digit_texts().take(rest - higher * np.uint32(10_000))
        rest = higher
    target[:, point] = _POINT
    target[:, point - 1] = digits // np.uint32(10**decimals) + np.uint32(_ZERO)
    target[:, point - 2] = (values < 0).view(np.uint8) * np.uint8(_MINUS - _BLANK) + np.uint8(_BLANK)
    return np.flatnonzero(doubtful | (exponents > 99))


def _as_words(target: Array, end: int) -> Array:
    return target[:, end - 4 : end].view(np.uint32)[:, 0]


@cache
def _digit_texts() -> Array:
    digits = np.arange(10_000)[:, None] // [1000, 100, 10, 1] % 10 + _ZERO
    texts: Array = digits.astype(np.uint8).view(np.uint32)[:, 0]
    return texts


@cache
def _exponent_texts(plus: str) -> Array:
    return np.frombuffer("".join(f"E{sign}{n:02d}" for n in range(100) for sign in (plus, "-")).encode(), np.uint32)
