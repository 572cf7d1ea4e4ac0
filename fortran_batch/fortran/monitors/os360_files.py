"""What OS/360's DD cards make of each unit, and the data sets that pass from step to step."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from fortran_batch.batch.deck import Deck, Packet
from fortran_batch.characters import END_OF_FILE
from fortran_batch.diagnostics import Place
from fortran_batch.fortran.monitors.jcl import Statement
from fortran_batch.fortran.monitors.job import Data, DataSet, Dummy, File, Role
from fortran_batch.fortran.monitors.os360_steps import UNIT, Step

Records = list[str | bytes | None]


class Volumes:
    """They hold only what the deck's own steps have written."""

    def __init__(self, deck: Deck):
        self.report = deck.report
        self.records: dict[str, Records] = {}
        # Of those that are copies of cards in the deck, so that a message about source can name its card.
        self.originals: dict[str, list[Place]] = {}
        # For each unit of this step that has several files: the records of them all, as given and now, and of each.
        self.joined: list[tuple[Records, Records, list[Records]]] = []
        # How many DD cards of the job's later steps name each.
        self.mentions: Counter[str] = Counter()

    def end_job(self) -> None:
        for table in (self.records, self.originals):
            for name in [name for name in table if name.startswith("&")]:
                del table[name]

    def cards(self, definitions: Sequence[Statement]) -> list[Place]:
        return [card for each in definitions for card in each.cards or self._copied(each.data_set)]

    def _copied(self, name: str) -> list[Place]:
        cards = self.originals.get(name, [])
        return cards if [card.image for card in cards] == self.records.get(name) else []

    def data(self, cards: Sequence[Place]) -> Data:
        return Data(Packet(cards, self.report), END_OF_FILE.__eq__, END_OF_FILE.__eq__)

    def copy(self, sources: Sequence[Statement], target: Statement) -> None:
        name, records, cards = target.data_set, self._contents(sources), self.cards(sources)
        if "MOD" in target.keyword("DISP"):
            records, cards = self._contents([target]) + records, self.cards([target]) + cards
        self.records[name], self.originals[name] = records, cards

    def units(self, step: Step, inputs: Sequence[Statement]) -> tuple[dict[int, Role], dict[int, File]]:
        """FT08F002 is what unit 8 has after the end of FT08F001."""
        named = step.defaults | {name.removeprefix("GO."): joined for name, joined in step.definitions.items()}
        by_unit: dict[int, list[Sequence[Statement]]] = {}
        if all(joined[0].keyword("DDNAME") != "SYSIN" for joined in named.values()):
            named.setdefault("FT05F001", list(inputs))
        for name, joined in sorted(named.items()):
            other = joined[0].keyword("DDNAME") if joined else ""
            definitions = inputs if other == "SYSIN" else named.get(other, ()) if other else joined
            if (unit := UNIT.fullmatch(name)) and definitions:
                by_unit.setdefault(int(unit[1]), []).append(definitions)
        roles: dict[int, Role] = {}
        files: dict[int, File] = {}
        for number, sections in by_unit.items():
            first = sections[0][0]
            if output_class := first.keyword("SYSOUT"):
                roles[number] = "punch" if re.match(r"\(?B\b", output_class) else "printer"
            elif first.operands.startswith("DUMMY") or first.data_set == "NULLFILE":
                files[number] = Dummy()
            elif any(each.data_set for section in sections for each in section):
                files[number] = self._data_set(sections)
            elif first.cards is not None:
                mark = first.place._replace(image=END_OF_FILE)
                roles[number] = "reader"
                files[number] = self.data([card for each in sections for card in (mark, *self.cards(each))][1:])
            else:
                roles[number] = "scratch"
        return roles, files

    def end_step(self) -> None:
        """What was written after each END FILE goes to the unit's next data set."""
        for before, records, parts in self.joined:
            if records != before:
                marks = [at for at, record in enumerate(records) if record is None]
                for part, start, end in zip(parts, [-1, *marks], [*marks, len(records)], strict=False):
                    part[:] = records[start + 1 : end]
        self.joined = []

    def _own(self, statement: Statement) -> Records:
        if name := statement.data_set:
            return self.records.setdefault(name, [])
        return [card.image for card in statement.cards or ()]

    def _contents(self, definitions: Sequence[Statement]) -> Records:
        owns = (self._own(each) for each in definitions)
        return [record for own in owns for record in (own[:-1] if own[-1:] == [None] else own)]

    def _data_set(self, sections: Sequence[Sequence[Statement]]) -> DataSet:
        named = [each for section in sections for each in section if each.data_set]
        # One that was to be read, and is not in the deck, must not pass for an empty one.
        absent = [each for each in named if re.search("OLD|SHR", each.keyword("DISP")) and not self._own(each)]
        absent = [each for each in absent if not each.data_set.startswith("&")]
        statement = (absent or named)[0]
        records = self._own(statement)
        if not absent and (sections[1:] or sections[0][1:]):
            records = [record for each in sections for record in (None, *self._contents(each))][1:]
            self.joined.append((list(records), records, [self._own(each[0]) for each in sections]))
        name, disposition = statement.data_set, statement.keyword("DISP")
        is_kept = not name.startswith("&") and bool(re.search("KEEP|CATLG|OLD|SHR|MOD", disposition))
        return DataSet(name, statement.place, is_kept, records, "MOD" in disposition, self.mentions[name] > 0)
