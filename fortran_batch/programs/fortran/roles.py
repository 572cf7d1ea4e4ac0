"""What each of a job's units is: as the user says, or its cards, or else as the job's use of it shows."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from enum import Flag, auto
from functools import cached_property
from itertools import chain
from typing import NamedTuple, TypeAlias

from fortran_batch.batch.job import Setup
from fortran_batch.fortran.monitors.job import USUAL_ROLES, File, Role, SourceJob
from fortran_batch.fortran.runtime.units import HIGHEST_UNIT
from fortran_batch.fortran.syntax import tree
from fortran_batch.machines.storage import Kind

_CDC_FILES: dict[str, tree.Device] = {"INPUT": "reader", "OUTPUT": "printer", "PUNCH": "punch"}
_ROLES: dict[str, Role] = {"scratch": "scratch", **{role: role for role in _CDC_FILES.values()}}
# Those that were a reader or a printer on some system, the likeliest first: IBM's and CDC's, DOS's, the 1130's.
_READERS, _PRINTERS = (5, 1, 2), (6, 3, 5)
_DOS_READER, _DOS_PUNCH = 1, 2
_STANDARD = (5, 6)


class Use(Flag):
    NONE = 0
    READ = auto()
    WRITTEN = auto()
    # In binary, or by a record's number.
    AS_STORE = auto()
    MOVED_BACK = auto()


# A variable, by the number of its program unit; one in COMMON belongs to all.
_Variable: TypeAlias = tuple[int | None, str]
# None stands for any unit that cannot be told before the job runs.
_Uses: TypeAlias = defaultdict[int | tree.Device | None, Use]


class Plan(NamedTuple):
    # Any other unit is a scratch tape.
    roles: dict[int, tree.Device]
    files: dict[int, File]
    # Those that the system refuses, if it refuses any.
    undefined: set[int] | None
    # A unit taken for the printer with nothing to bear that out.
    doubtful_printer: int | None
    # What each file of a PROGRAM card is.
    names: dict[str, int | tree.Device]
    # Under such a card, the only units that can be scratch tapes.
    declared: set[int] | None


def plan_units(source: SourceJob, units: Sequence[tree.Unit], setup: Setup) -> Plan:
    uses = _uses(units)
    roles: dict[int, Role] = {number: _as_used(number, role, uses) for number, role in USUAL_ROLES.items()}
    declared, aliases, names = _program_card(units, uses)
    chosen = {number: _ROLES[role] for number, role in setup.roles.items()}
    roles |= {**declared, **source.roles, **chosen}
    named: dict[int, File] = {**aliases, **source.files}
    files = {number: file for number, file in named.items() if number not in chosen}
    opened = _opened(units)
    # A file that is opened on two units is the job's own.
    reopened = {number for numbers in opened.values() if len(set(numbers)) > 1 for number in numbers}
    settled = {*chosen, *files, *aliases.values(), *reopened}
    free = [number for number in uses if isinstance(number, int) and roles.get(number, "scratch") == "scratch"]
    roles |= (found := _missing_devices(roles, uses, sorted(set(free) - settled), setup.mounts))
    doubtful = next(iter(found)) if list(found.values()) == ["printer"] and not source.clue else None
    roles |= _opened_printer(uses, {*chain(*opened.values())} - settled - {*declared, *source.roles, *setup.mounts})
    # A site's procedures might supply any unit, so one is refused only where its output would be lost anyway.
    is_read_back = uses.get(None, Use.NONE) & (Use.READ | Use.AS_STORE)
    unread = {number for number in free if uses[number] == Use.WRITTEN and not is_read_back}
    undefined = unread - {*roles, *settled, *setup.mounts, *_PRINTERS} if source.names_every_unit else None
    devices: dict[int, tree.Device] = {number: role for number, role in roles.items() if role != "scratch"}
    homes = (unit for unit in names.values() if isinstance(unit, int))
    allowed = {*declared, *homes, *source.roles, *chosen, *files} if names else None
    return Plan(devices, files, undefined, doubtful, names, allowed)


def reads_cards(source: SourceJob, units: Sequence[tree.Unit], setup: Setup) -> bool:
    roles = plan_units(source, units, setup).roles
    read = (unit for unit, use in _uses(units).items() if Use.READ in use)
    return any(not isinstance(unit, int) or roles.get(unit) == "reader" for unit in read)


def _as_used(number: int, role: Role, uses: _Uses) -> Role:
    """A customary number is a scratch tape in a job that uses it as one."""
    use = uses.get(number, Use.NONE)
    if Use.AS_STORE in use:
        return "scratch"
    if number in _STANDARD and Use.READ | Use.WRITTEN in use:
        return "scratch" if Use.MOVED_BACK in use else role
    is_misused = Use.WRITTEN in use if role == "reader" else Use.READ in use and number not in _STANDARD
    return "scratch" if is_misused else role


def _program_card(
    units: Sequence[tree.Unit], uses: _Uses
) -> tuple[dict[int, Role], dict[int, int], dict[str, int | tree.Device]]:
    """CDC's unit n is the file TAPEn, which may stand for an earlier file. One with no number is given a spare one."""
    stands_for: dict[str, str] = {}
    for name, other in next((unit.header.files for unit in units if unit.header.files), ()):
        stands_for[name] = stands_for.get(other, other)
    numbered = {int(name[4:]): file for name, file in stands_for.items() if name[:4] == "TAPE" and name[4:].isdigit()}
    first = {file: number for number, file in reversed(numbered.items())}
    roles: dict[int, Role] = {number: _CDC_FILES.get(file, "scratch") for number, file in numbered.items()}
    aliases = {n: first[file] for n, file in numbered.items() if first[file] != n and file not in _CDC_FILES}
    spare = (n for n in range(HIGHEST_UNIT, 0, -1) if n not in {*numbered, *uses, *USUAL_ROLES})
    unnumbered = (file for file in dict.fromkeys(stands_for.values()) if file not in {*first, *_CDC_FILES})
    homes: dict[str, int | tree.Device] = {**dict(zip(unnumbered, spare, strict=False)), **_CDC_FILES, **first}
    return roles, aliases, {name: homes[file] for name, file in stands_for.items() if file in homes}


def _missing_devices(
    roles: Mapping[int, Role], uses: _Uses, free: Sequence[int], mounted: Collection[int]
) -> dict[int, Role]:
    """A job that reads no reader, or prints on no printer, has them under other numbers."""

    def is_numbered(role: Role) -> bool:
        return any(roles[number] == role for number in roles.keys() & uses.keys())

    read = [number for number in free if uses[number] & ~Use.MOVED_BACK == Use.READ]
    written = [number for number in free if uses[number] == Use.WRITTEN and Use.READ not in uses.get(None, Use.NONE)]
    found: dict[int, Role] = {}
    reader = next((number for number in (*_READERS, *read[: len(read) == 1]) if number in read), None)
    if reader is not None and not is_numbered("reader") and "reader" not in uses:
        found[reader] = "reader"
    printer = next((number for number in _PRINTERS if number in written), None)
    if printer is not None and not is_numbered("printer") and (found or "printer" not in uses):
        found[printer] = "printer"
        if reader == _DOS_READER and _DOS_PUNCH in written:
            found[_DOS_PUNCH] = "punch"
    return {number: role for number, role in found.items() if number not in mounted}


def _opened(units: Sequence[tree.Unit]) -> dict[str | int, list[int]]:
    """The unit of each OPEN, by the name of its file."""
    opened = defaultdict(list)
    for part in tree.every_part(units):
        if isinstance(part, tree.FileAction) and part.word == "OPEN" and isinstance(part.unit, tree.Number):
            name = part.specifiers.get("FILE") or part.specifiers.get("NAME")
            opened[name.text if isinstance(name, tree.Text) else id(part)].append(int(part.unit.digits))
    return dict(opened)


def _opened_printer(uses: _Uses, opened: set[int]) -> dict[int, Role]:
    """A job that writes nothing but one file, which it opens by name, has its listing there."""
    written = [unit for unit, use in uses.items() if Use.WRITTEN in use]
    return {unit: "printer" for unit in opened if written == [unit] and uses[unit] == Use.WRITTEN}


def _uses(units: Sequence[tree.Unit]) -> _Uses:
    uses: _Uses = defaultdict(lambda: Use.NONE)
    values = _Values(units)
    for index, unit in enumerate(units):
        for part in tree.every_part([unit]):
            if isinstance(part, tree.Transfer) and not part.buffer:
                # BUFFER IN and OUT serve for cards and lines too.
                may_be_text = part.format or any(isinstance(item, tree.Span) for item in part.items)
                use = Use.AS_STORE if part.record or not may_be_text else Use.READ if part.reading else Use.WRITTEN
            elif isinstance(part, tree.FileAction) and part.word in ("REWIND", "BACKSPACE"):
                use = Use.MOVED_BACK
            else:
                continue
            for number in [part.unit] if isinstance(part.unit, str) else values.of(index, part.unit) or [None]:
                uses[number] |= use
    return uses


class _Values:
    """The constants that can reach a variable through DATA, plain assignments and arguments, in any order."""

    def __init__(self, units: Sequence[tree.Unit]):
        self.units = units
        self.known: dict[_Variable, set[int]] = {}

    def of(self, index: int, expression: tree.Expression) -> set[int]:
        if isinstance(expression, tree.Number):
            return {int(expression.digits)}
        start = self._operand(index, expression)
        if not isinstance(start, tuple):
            return set()
        if start not in self.known:
            seen: set[int | _Variable] = {start}
            waiting = [start]
            while waiting:
                new = set(self.sources[waiting.pop()]) - seen
                seen |= new
                waiting += [source for source in new if isinstance(source, tuple)]
            self.known[start] = {source for source in seen if isinstance(source, int)}
        return self.known[start]

    @cached_property
    def commons(self) -> list[set[str]]:
        declared = ([part for _, part in unit.body if isinstance(part, tree.Declaration)] for unit in self.units)
        return [{part.name.name for part in parts if part.common is not None} for parts in declared]

    @cached_property
    def sources(self) -> defaultdict[_Variable, list[int | _Variable]]:
        sources: defaultdict[_Variable, list[int | _Variable]] = defaultdict(list)
        for target, source in self._flows():
            if isinstance(target, tuple) and source is not None:
                sources[target].append(source)
        return sources

    def _operand(self, index: int, node: object) -> int | _Variable | None:
        if isinstance(node, tree.Name):
            return None if node.name in self.commons[index] else index, node.name
        return int(node.digits) if isinstance(node, tree.Number) and node.kind is Kind.INTEGER else None

    def _flows(self) -> Iterator[tuple[int | _Variable | None, int | _Variable | None]]:
        entries = {entry.name: (n, entry) for n, unit in enumerate(self.units) for _, entry in unit.entries()}
        for index, unit in enumerate(self.units):
            for part in tree.every_part([unit]):
                pairs: Iterable[tuple[object, object]] = ()
                owner = index
                if isinstance(part, tree.Assignment):
                    pairs = ((target, part.value) for target in part.targets)
                elif isinstance(part, tree.Data) and len(part.items) == len(part.values):
                    pairs = zip(part.items, (value for _, value in part.values), strict=True)
                elif isinstance(part, tree.Call) and part.routine.name in entries:
                    owner, entry = entries[part.routine.name]
                    pairs = zip(entry.dummies or (), part.routine.arguments or (), strict=False)
                yield from ((self._operand(owner, target), self._operand(index, value)) for target, value in pairs)
