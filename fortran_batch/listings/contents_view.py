"""A file's contents in words, and for scripts."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from fortran_batch.diagnostics import counted, printable
from fortran_batch.listings.contents import Contents, Entry

_CONTAINERS = {
    "text": "text",
    "ascii": "fixed-length ASCII records",
    "ebcdic": "fixed-length EBCDIC records",
    "tap": "a SIMH tape image",
    "e11": "an E11 tape image",
    "tpc": "a TPC tape image",
    "p7b": "a seven-track image",
    "aws": "a Hercules tape image",
    "cbn": "column-binary cards",
    "bin": "SIMH's binary cards",
    "h80": "cards in Douglas Jones's format",
}
_HEADINGS = ("file", "name", "kind", "code", "format", "length", "records", "first line")
_NUMERIC = ("file", "length", "records")
_FIRST_LINE_WIDTH = 60


def describe(contents: Contents) -> Iterator[str]:
    size = counted(contents.size, "byte")
    if not contents.container:
        yield f"{contents.path}: binary, {size}"
        return
    container = contents.container
    name = _CONTAINERS[container] + (f" ({container})" if container != "text" else "")
    yield f"{contents.path}: {name}, {size}"
    if not contents.files:
        yield "It holds no records."
        return
    labels = f"{contents.labels}, volume {contents.volume}" if contents.volume else contents.labels
    yield f"code: {contents.code}"
    if container != "text":
        yield f"labels: {labels or 'none'}"
    yield ""
    yield from _table([_HEADINGS, *map(_row, contents.files)])
    if stale := next((entry for entry in contents.files if entry.past_end_of_volume), None):
        yield f"The labels end the volume before file {stale.number}, so only --file reads from there on."


def _row(entry: Entry) -> tuple[str, ...]:
    cells = entry.number, entry.name, entry.kind, entry.code, entry.record_format, entry.record_length
    first_line = printable(entry.first_line or "")[:_FIRST_LINE_WIDTH]
    return *(str(cell or "-") for cell in cells), f"{entry.records:,}", first_line


def _table(rows: list[tuple[str, ...]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = zip(row, widths, _HEADINGS, strict=True)
        yield "  ".join(
            cell.rjust(width) if name in _NUMERIC else cell.ljust(width) for cell, width, name in cells
        ).rstrip()


def to_json(contents: Contents) -> dict[str, Any]:
    return contents._asdict() | {"files": [entry._asdict() for entry in contents.files]}
