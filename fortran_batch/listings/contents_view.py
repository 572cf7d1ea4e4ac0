"""A file's contents in words, and for scripts."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from fortran_batch.diagnostics import counted, printable
from fortran_batch.listings.contents import Contents, Entry
from fortran_batch.listings.jobs import JobAccount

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
    "vb": "OS/360's variable-length blocks",
}
_HEADINGS = ("file", "name", "kind", "code", "format", "length", "records", "first line")
_NUMERIC = ("file", "length", "records")
_FIRST_LINE_WIDTH = 60
_SIGNS_SHOWN = 5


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
    for entry in contents.files:
        for job in entry.jobs:
            yield from _job(entry, job)


def _job(entry: Entry, job: JobAccount) -> Iterator[str]:
    dialect = f", dialect {job.dialect}" if job.dialect else ""
    guess = " (a guess)" if job.machine_is_guess else ""
    yield ""
    yield f"file {entry.number}, card {job.card}: program {job.program}{dialect}, machine {job.machine}{guess}"
    for sign in job.evidence[:_SIGNS_SHOWN]:
        overruled = ", but a surer sign overrules it" if sign.overruled else ""
        yield f"  card {sign.card}: {sign.what} ({', '.join(sign.machines)}){overruled}"
    if (more := len(job.evidence) - _SIGNS_SHOWN) > 0:
        yield f"  and {more:,} more, which --json gives"
    if not job.evidence:
        yield "  nothing on the cards points to a machine"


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


def to_json(value: Any) -> Any:
    """Each record becomes an object."""
    if hasattr(value, "_asdict"):
        return {name: to_json(field) for name, field in value._asdict().items()}
    return list(map(to_json, value)) if isinstance(value, list | tuple) else value
