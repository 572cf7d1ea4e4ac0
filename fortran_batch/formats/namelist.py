"""NAMELIST input and output. The values are those of `listed`."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from math import prod
from typing import Any, NamedTuple, TypeAlias

from fortran_batch.diagnostics import Diagnostic, Place, counted
from fortran_batch.formats.findings import Finding, Report, library_lines
from fortran_batch.formats.free_form import PARTS, BadItem, Constant, Cursor, is_real
from fortran_batch.formats.free_text import bare_text, padded, real_text, trimmed
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.storage import Kind

_SHORT_BITS = 16
_NAME = re.compile(r"([A-Z$][A-Z0-9$_]{0,62}) *(?:\(([^()]*)\) *)?=")
_SUBSCRIPT = re.compile(r" *[-+]?[0-9]{1,18} *")


class Member(NamedTuple):
    name: str
    kind: Kind
    # Empty for a scalar.
    extents: tuple[int, ...]
    # INTEGER*2.
    short: bool = False
    # How many an element takes from a text. 0: as many as the machine's word or words hold.
    characters: int = 0


Contents: TypeAlias = Iterable[tuple[Member, Iterable[Any]]]


def read_namelist(
    group: str, members: Iterable[Member], machine: Machine, next_card: Callable[[], Place], report: Report
) -> Iterator[tuple[Member, int, Any]]:
    """Each value given, with its member and its element's number from 0. Text comes an element at a time."""
    cursor = Cursor(machine, next_card, report, machine.format_rules.namelist_values_are_fields)
    _find_group(cursor, group)
    try:
        yield from _Group(cursor, group, members).assignments()
    except BadItem as bad:
        report(bad.finding)


def _find_group(cursor: Cursor, group: str) -> None:
    rules = cursor.machine.format_rules
    opening = re.compile(rf"(.? *)[$&]{re.escape(group)}(?![A-Z0-9_])")
    while not (match := cursor.take(opening)) or (rules.namelist_opens_in_column_two and match.end(1) != 1):
        if match:
            message = f"the group {group} is passed over, since its {cursor.card[match.end(1)]} is not in column 2"
            cursor.reading.warn("namelist-column", message, range(match.end(1), match.end()))
        cursor.take_card()
    # A deck that opens the group in column 1 has evidently lost the column that was ignored.
    cursor.first_column = int(rules.namelist_ignores_column_one and match.end(1) > 0)
    if cursor.card[0] in "01":
        cursor.carriage_controls = " 0"  # A WRITE made this group.


class _Group:
    """What follows a group's name."""

    def __init__(self, cursor: Cursor, name: str, members: Iterable[Member]):
        self.cursor = cursor
        self.machine = cursor.machine
        self.name = name
        self.members = {member.name: member for member in members}

    def assignments(self) -> Iterator[tuple[Member, int, Any]]:
        """{name [(subscripts)] = {[count*] [constant] ,}} end"""
        cursor, member, element, follows_value = self.cursor, None, 0, True
        while True:
            opener, start = cursor.peek(), cursor.position
            if name := cursor.take(_NAME):
                member, follows_value = self.member(name), False
                element = 0 if name[2] is None else _element(member, name[2], cursor.since(start))
            elif cursor.accept(","):
                element += not follows_value
                follows_value = False
            elif opener in "$&/" and cursor.at_separator():
                return self.check_end()
            elif member is None:
                raise cursor.constant().bad(f"a name and = should follow the opening of the group {self.name}")
            else:
                count, constant = cursor.repeated_constant()
                values = self.values(member, element, count, constant) if constant else []
                for _ in range(count if values else 0):
                    for value in values:
                        yield member, element, value
                        element += 1
                element += 0 if values else count
                follows_value = True

    def check_end(self) -> None:
        cursor = self.cursor
        if (word := re.match("[$&]([A-Z]+)", cursor.card[cursor.position : 72])) and word[1] != "END":
            start, cursor.position = cursor.position, cursor.position + word.end()
            if not cursor.card[1:start].strip():
                raise cursor.since(start).bad(f"`{word[0]}` opens a group, but {self.name} has had no {word[0][0]}END")

    def member(self, name: re.Match[str]) -> Member:
        if name[1] in self.members:
            return self.members[name[1]]
        where = Constant(self.cursor.reading, name.start(), name.end(1))
        message = f"{name[1]} is not in the group {self.name}, which has {', '.join(self.members)}"
        if not (library := self.machine.format_rules.unknown_name):
            raise where.bad(message)
        lines = library_lines(self.machine, library, message, name=name[1], card=self.cursor.punched)
        raise BadItem(
            Finding(Diagnostic("warning", "unknown-name", f"{message}; the READ ends here", where.place), lines)
        )

    def values(self, member: Member, element: int, count: int, constant: Constant) -> Sequence[Any]:
        """What one constant puts in storage: one value, unless it is text that runs on through an array."""
        room = prod(member.extents) - element
        if count > room:
            if constant.text is None and re.match(r"[A-Z]\w*$", constant.written) and member.kind is not Kind.LOGICAL:
                raise constant.bad(f"`{constant.written}` has no = after it")
            holds = counted(prod(member.extents), "value")
            raise constant.bad(f"too many values for {member.name}, which holds {holds}")
        if constant.text is not None:
            size = member.characters or self.machine.storage.capacity(self.machine.storage.sizes[member.kind])
            if len(constant.text.rstrip(" ")) > (most := room // count * size):
                constant.warn("long-text", f"{member.name} has room for only {counted(most, 'character')} of this text")
            return [constant.text[start : start + size] for start in range(0, min(len(constant.text), most) or 1, size)]
        if member.kind is Kind.INTEGER and not self.cursor.as_fields and is_real(constant):
            real = self.cursor.value(constant, Kind.DOUBLE)
            whole = self.machine.integers.signed(0 if real - real else int(abs(real)), real < 0)
            if whole != real:
                constant.warn("not-whole", f"{member.name} is an integer, so `{constant.written}` reads as {whole}")
            return [whole]
        return [self.cursor.value(constant, member.kind, _SHORT_BITS * member.short)]


def _element(member: Member, subscripts: str, where: Constant) -> int:
    if not member.extents:
        raise where.bad(f"{member.name} is no array, and takes no subscript")
    texts = subscripts.split(",")
    if not all(map(_SUBSCRIPT.fullmatch, texts)):
        raise where.bad(f"the subscripts of {member.name} must be whole numbers within its bounds")
    # A lone subscript counts through the whole array.
    extents = member.extents if len(texts) > 1 else (prod(member.extents),)
    numbers = list(map(int, texts))
    if len(numbers) != len(extents) or not all(0 < n <= extent for n, extent in zip(numbers, extents, strict=True)):
        declared = ",".join(map(str, member.extents))
        raise where.bad(f"{member.name}({subscripts.replace(' ', '')}) is outside the array {member.name}({declared})")
    return sum((number - 1) * prod(extents[:place]) for place, number in enumerate(numbers))


def write_namelist(group: str, contents: Contents, machine: Machine) -> Iterator[str]:
    """The records, each with its carriage control."""
    styles = {"run-on": _run_on, "columns": _in_columns, "trimmed": _trimmed}
    return styles[machine.format_rules.namelist_style](group, contents, machine)


def _run_on(group: str, contents: Contents, machine: Machine) -> Iterator[str]:
    yield f" &{group}"
    line, width = " ", machine.format_rules.printer_width
    for member, values in contents:
        if len(line) + len(member.name) + 1 >= width:
            yield line
            line = " "
        line += f"{member.name}="
        for value in values:
            text = padded(value, member.kind, machine, member.short) + ","
            if len(line) + len(text) > width:
                yield line
                line = " "
            line += text
    yield line.removesuffix(",")
    yield " &END"


def _in_columns(group: str, contents: Contents, machine: Machine) -> Iterator[str]:
    yield f"0${group}"
    for member, values in contents:
        line = f"0{member.name:7}=   "
        for value in values:
            text = _column_text(value, member.kind, machine) + ","
            if len(line) + len(text) > 132:
                yield line
                line = " " * 12
            line += text
        yield line
    yield "0$ END"


def _column_text(value: Any, kind: Kind, machine: Machine) -> str:
    if kind in (Kind.INTEGER, Kind.LOGICAL):
        return bare_text(value, kind, machine).rjust(15 if kind is Kind.INTEGER else 6)
    part = PARTS.get(kind, kind)
    letter, width = (
        ("D", 28) if part is Kind.DOUBLE and "D" not in machine.format_rules.refused_descriptors else ("E", 21)
    )
    if kind in PARTS:
        return "  ({},{})".format(*(real_text(half, part, machine, letter).rjust(width - 2) for half in value))
    return real_text(value, kind, machine, letter).rjust(width)


def _trimmed(group: str, contents: Contents, machine: Machine) -> Iterator[str]:
    yield f"1${group}"
    for member, values in contents:
        line = f"0{member.name:7} ="
        for value in values:
            text = f" {trimmed(value, member.kind, machine)},"
            if len(line) >= 115 or len(line) + len(text) > machine.format_rules.printer_width:
                yield line
                line = " " * 10
            elif len(line) + len(text) > 80:
                # No value is cut in two if the line is punched.
                line = line.ljust(80)
            line += text
        yield line
    yield "0$END"
