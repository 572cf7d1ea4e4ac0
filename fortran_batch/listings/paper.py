"""Carriage control: where the printer put each record of a tape."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

LINES_A_PAGE = 60
COLUMNS = 132

# Lines moved before printing. "1" goes to a new page; any other character is a single space.
_SPACING = {"0": 2, "-": 3, "+": 0}


def spacing(record: str) -> int:
    return _SPACING.get(record[:1], 1)


def has_carriage_control(lines: Sequence[str]) -> bool:
    """As against text that has already been through the printer."""
    strays = sum(line[:1] not in " 01+-" for line in lines)
    # A line such as 12.5 or -3 may just be a number, unless others show that column 1 is control.
    marked = [line for line in lines if line[:1] in ("0", "1", "+", "-")]
    are_numbers = bool(marked) and all(line[1:2].isdigit() or line[1:2] == "." for line in marked)
    return strays <= len(lines) // 10 and not are_numbers and not any("\f" in line for line in lines)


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
