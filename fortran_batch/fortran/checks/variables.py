"""Variables that are used but never set, or set but never used. One wrong letter in a name makes one or the other."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from fortran_batch.fortran.checks.finding import Finding, Weight, listed
from fortran_batch.fortran.checks.likeness import as_digits, difference, nearly_alike, twin_of
from fortran_batch.fortran.checks.usage import Mention, Usage
from fortran_batch.fortran.lowering.symbols import Symbol

_DO = re.compile(r"D[O0]([0-9]{1,5})[A-Z][A-Z0-9]*")
# The search for a name that is nearly alike goes through all of a unit's, so only so many are made.
_MOST_SEARCHES = 20
_LONGEST_NAME = 7
_NEVER_SET, _NEVER_USED = "used but never set", "set but never used"


def check_variables(usages: Sequence[Usage]) -> Iterator[Finding]:
    common = _CommonStorage(usages)
    for usage in usages:
        yield from _UnitCheck(usage, common).findings()


class _CommonStorage:
    """The bytes of COMMON that any unit may set, whatever it calls them."""

    def __init__(self, usages: Sequence[Usage]):
        # By the start of their block.
        self.spans: dict[int, set[range]] = defaultdict(set)
        self.answers: dict[tuple[int, int], bool] = {}
        # A routine that is missing, or not in FORTRAN, may be the one that sets it.
        self.is_unknown = False
        for usage in usages:
            scope, linker = usage.scope, usage.scope.linker
            for name in usage.may_set:
                if (symbol := scope.symbols[name]).address is not None and _is_in_common(symbol):
                    # An array was often run past its end on purpose, to fill what follows it.
                    runs_on = symbol.dimensions or name in usage.passes
                    stop = symbol.block.stop if runs_on else symbol.address + scope.layout.size(symbol)
                    self.spans[symbol.block.start].add(range(symbol.address, stop))
            for name in {call.mention.name.name for call in usage.calls} - usage.callees.keys():
                is_harmless = name in linker.library and not linker.library[name].commons
                self.is_unknown |= not is_harmless and not scope.symbols[name].is_dummy
        # Subprograms alone have their COMMON filled by whoever calls them.
        self.is_unknown |= not any(usage.scope.linker.program.main for usage in usages)

    def may_be_set(self, symbol: Symbol, size: int) -> bool:
        start = symbol.address or 0
        if (start, size) not in self.answers:
            spans = self.spans[symbol.block.start]
            self.answers[start, size] = any(span.start < start + size and start < span.stop for span in spans)
        return self.is_unknown or self.answers[start, size]


def _is_in_common(symbol: Symbol) -> bool:
    return any(member.common is not None for member in symbol.group or (symbol,))


def _says_more(declared: Symbol, other: Symbol) -> bool:
    """Whether all that is declared of the one is left unsaid of the other."""
    ours, theirs = ((s.typed, s.is_dummy, s.common is not None, bool(s.dimensions)) for s in (declared, other))
    return any(ours) and not any(mine and its for mine, its in zip(ours, theirs, strict=True))


class _UnitCheck:
    def __init__(self, usage: Usage, common: _CommonStorage):
        self.usage = usage
        self.common = common
        self.symbols = usage.scope.symbols
        entries = [entry for _, entry in usage.scope.unit.entries()]
        self.results = {entry.name for entry in entries} if entries[0].word == "FUNCTION" else set()
        others = {name for entry in entries for name in entry.returns} | {c.mention.name.name for c in usage.calls}
        self.mentions = {
            name: mention
            for name, mention in (usage.declares | usage.passes | usage.uses | usage.sets).items()
            if name not in others and not self.symbols[name].external
        }
        self.alike: dict[str, list[str]] = defaultdict(list)
        for name in dict.fromkeys([*self.mentions, *self.results]):
            self.alike[as_digits(name)].append(name)
        self.labels = {statement.label for statement, _ in usage.scope.unit.body}
        self.searches = 0
        # Those with no sign of what was meant are told of together.
        self.plain: dict[tuple[Weight, str], list[Mention]] = defaultdict(list)

    def findings(self) -> Iterator[Finding]:
        usage = self.usage
        for name in self.mentions:
            if name in usage.may_use and not self._is_set(name):
                yield from self._never_set(name)
            elif name in usage.may_set and not self._is_used(name):
                yield from self._never_used(name)
            elif usage.counts[name] + (name in usage.declares) == 1:
                yield from self._named_once(name)
        if self.results and not self.results & usage.may_set and not self._shares_with(usage.may_set, *self.results):
            unit = usage.scope.unit
            message = f"the function {unit.header.name} never sets its value"
            yield Finding(Weight.FAULT, unit.first.place(), "never-set", message)
        for (weight, what), mentions in self.plain.items():
            mentions.sort(key=lambda mention: (mention.statement.cards[0], mention.name.at))
            yield _finding(weight, mentions[0], what, f"{listed([mention.name.name for mention in mentions])} {what}")

    def _shares_with(self, names: set[str], *sharers: str) -> bool:
        return any(member.name in names for name in sharers for member in self.symbols[name].group)

    def _is_set(self, name: str) -> bool:
        symbol = self.symbols[name]
        if name in self.usage.may_set or symbol.is_dummy or self._shares_with(self.usage.may_set, name):
            return True
        return _is_in_common(symbol) and self.common.may_be_set(symbol, self.usage.scope.layout.size(symbol))

    def _is_used(self, name: str) -> bool:
        symbol = self.symbols[name]
        is_seen_outside = symbol.is_dummy or name in self.results or _is_in_common(symbol)
        return name in self.usage.may_use or is_seen_outside or self._shares_with(self.usage.may_use, name)

    def _never_set(self, name: str) -> Iterator[Finding]:
        mention = self.usage.uses.get(name) or self.usage.passes[name]
        said = f"{name} is {_NEVER_SET}"
        is_local = not _is_in_common(self.symbols[name])
        # A routine is often passed a stand-in for an argument that it does not need on this call. And an array's
        # name cannot be a lone slip, since it is declared; one that is looked at just once may be a way into storage.
        is_glance = self.symbols[name].dimensions and self.usage.counts[name] == 1
        weight = Weight.FAULT if name in self.usage.uses and not is_glance else Weight.HINT
        if is_local and (meant := self._twin(name) or self._number(name) or self._two_names(name)):
            yield _finding(Weight.LIKELY_SLIP, mention, _NEVER_SET, f"{said}; {meant}")
        elif is_local and (meant := self._near_name(name)):
            yield _finding(weight, mention, _NEVER_SET, f"{said}; {meant}")
        else:
            what = _NEVER_SET if is_local else f"{_NEVER_SET}, here or in any unit with this COMMON"
            self.plain[weight, what].append(mention)

    def _never_used(self, name: str) -> Iterator[Finding]:
        mention = self.usage.sets.get(name) or self.usage.passes[name]
        said = f"{name} is {_NEVER_USED}"
        if meant := self._twin(name) or self._loop(name):
            weight = Weight.HINT if self._is_numbered(name) else Weight.LIKELY_SLIP
            yield _finding(weight, mention, _NEVER_USED, f"{said}; {meant}")
        elif name not in self.usage.sets:
            return  # A routine gave more results than this caller wants.
        elif meant := self._two_names(name) or self._near_name(name):
            yield _finding(Weight.HINT, mention, _NEVER_USED, f"{said}; {meant}")
        else:
            self.plain[Weight.HINT, _NEVER_USED].append(mention)

    def _named_once(self, name: str) -> Iterator[Finding]:
        """It is only passed, or only declared. If its twin is declared alike, both were meant."""
        symbol, is_passed = self.symbols[name], name in self.usage.passes
        if symbol.group:
            return
        alike = self.alike[as_digits(name)]
        twin = twin_of(name, [other for other in alike if is_passed or _says_more(symbol, self.symbols[other])])
        # A unit names all of a COMMON block, and uses little of it.
        is_common = symbol.common is not None
        may_be_two = not (is_passed or is_common or symbol.dimensions)
        meant = f"is it {difference(name, twin)}?" if twin else self._two_names(name) if may_be_two else None
        if meant and not (is_common and len(name) < 3):
            is_doubtful = is_common or self._is_numbered(name)
            message = f"{name} appears nowhere else in this unit; {meant}"
            weight = Weight.HINT if is_doubtful else Weight.LIKELY_SLIP
            yield Finding(weight, self.mentions[name].place, "look-alike", message)

    def _is_numbered(self, name: str) -> bool:
        """It is one of a series, as D2 is beside D1 and D3."""
        return name[-1].isdigit() and sum(f"{name[:-1]}{digit}" in self.mentions for digit in range(10)) > 1

    def _is_bare(self, name: str) -> bool:
        return name not in self.usage.declares

    def _twin(self, name: str) -> str | None:
        twin = twin_of(name, self.alike[as_digits(name)])
        return twin and f"is it {difference(name, twin)}?"

    def _number(self, name: str) -> str | None:
        is_number = as_digits(name).isdigit() and self._is_bare(name) and self.usage.counts[name] == 1
        return f"is it the number {as_digits(name)}?" if is_number else None

    def _two_names(self, name: str) -> str | None:
        statement, written = self.mentions[name]
        end = written.at + len(name)
        is_in_list = written.name in self.usage.declares or all(
            statement.text[at : at + 1] in ",()" for at in (written.at - 1, end)
        )
        if self.usage.counts[name] + (name in self.usage.declares) > 1 or not is_in_list:
            return None
        # Two that lost their declaration have no other.
        symbol = self.symbols[name]
        halves = ((name[:at], name[at:]) for at in range(1, min(len(name), _LONGEST_NAME + 1)))
        pairs = (pair for pair in halves if all(half in self.mentions for half in pair))
        found = next(
            (pair for pair in pairs if self._is_bare(name) or all(_says_more(symbol, self.symbols[h]) for h in pair)),
            None,
        )
        return f"is a comma missing between {found[0]} and {found[1]}?" if found else None

    def _loop(self, name: str) -> str | None:
        found = _DO.fullmatch(name)
        return "is this a DO that has lost its comma?" if found and int(found[1]) in self.labels else None

    def _near_name(self, name: str) -> str | None:
        self.searches += 1
        if self.searches > _MOST_SEARCHES:
            return None
        # One that lacks the same as this one would mend nothing.
        supplies = self._is_used if self._is_set(name) else self._is_set
        near = [other for other in self.mentions if nearly_alike(name, other) and supplies(other)]
        # One that lacks what this one has is the likeliest.
        near.sort(key=lambda other: self._is_set(other) and self._is_used(other))
        return f"is it {near[0]}?" if near else None


def _finding(weight: Weight, mention: Mention, what: str, message: str) -> Finding:
    return Finding(weight, mention.place, "never-used" if what == _NEVER_USED else "never-set", message)
