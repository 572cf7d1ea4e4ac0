"""Carriage control: where the printer put each record of a tape."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, zip_longest

from fortran_batch.characters import END_OF_FILE
from fortran_batch.media.carriage import has_carriage_control

LINES_A_PAGE = 60
COLUMNS = 132

# Lines moved before printing. "1" goes to a new page; any other character is a single space.
_SPACING = {"0": 2, "-": 3, "+": 0}


def spacing(record: str) -> int:
    return _SPACING.get(record[:1], 1)


def as_records(lines: Sequence[str], is_controlled: bool | None = None) -> list[str]:
    """A listing with carriage control, whether or not it had any. Each file is judged alone, and begins a page."""
    records: list[str] = []
    for is_mark, run in groupby(lines, END_OF_FILE.__eq__):
        if not is_mark:
            file = list(run)
            has_control = _looks_controlled(file) if is_controlled is None else is_controlled
            first, *rest = file if has_control else list(_with_control(file)) or [""]
            records += ["1" + first[1:] if records else first, *rest]
    return records


def _looks_controlled(lines: Sequence[str]) -> bool:
    """Source with few comments has a blank column 1 as well, but a listing of source opens a page."""
    from fortran_batch.programs.kinds import kind_of
    from fortran_batch.programs.recognise import SAMPLE

    return has_carriage_control(lines) and (lines[0].startswith(("1", "0")) or not kind_of(lines[:SAMPLE])[1])


def _with_control(lines: Iterable[str]) -> Iterator[str]:
    control = " "
    for line in lines:
        for index, text in enumerate(line.split("\f")):
            control = "1" if index else control
            if text or "\f" not in line:
                yield control + text.expandtabs()
                control = " "


def overstruck(under: str, over: str) -> str:
    """One character a column. An underline gives way to what it underlines."""
    return "".join(a if b == " " or (b == "_" and a != " ") else b for a, b in zip_longest(under, over, fillvalue=" "))


def printed_lines(records: Iterable[str], merge: bool = True) -> Iterator[tuple[int, str]]:
    """Each line of paper with the index of its record. A new page begins with a form feed."""
    held: tuple[int, str] | None = None
    for index, record in enumerate(records):
        if held and merge and not spacing(record):
            feed = "\f" if held[1].startswith("\f") else ""
            held = held[0], feed + overstruck(held[1][len(feed) :], record[1:])
            continue
        if held:
            yield held
        yield from [(index, "")] * (spacing(record) - 1)
        held = index, ("\f" if record.startswith("1") else "") + record[1:]
    if held:
        yield held


def pages(records: Iterable[str]) -> Iterator[list[tuple[int, str]]]:
    """Each page's text with its line from 0. Overprinted records share a line."""
    page: list[tuple[int, str]] = []
    line = -1
    for record in records:
        line = max(line + spacing(record), 0)
        if record.startswith("1") or line >= LINES_A_PAGE:
            if page:
                yield page
            page, line = [], 0
        page.append((line, record[1:]))
    if page:
        yield page
