"""OS/360's jobs: which steps compile and which run, and what the DD cards make of each unit.

Every site had procedures of its own, so a step is known by its cards as much as by its name.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from fortran_batch.batch.deck import Deck, Packet
from fortran_batch.characters import END_OF_FILE
from fortran_batch.diagnostics import Diagnostic, Place
from fortran_batch.fortran.monitors import watfiv
from fortran_batch.fortran.monitors.cards import begins_source
from fortran_batch.fortran.monitors.gatherer import NEVER, Controls, Gatherer, pass_over
from fortran_batch.fortran.monitors.jcl import Statement, statements
from fortran_batch.fortran.monitors.job import Clue, Data, DataSet, Dummy, File, Role, SourceJob

# Patterns for the name of a step's procedure or program.
_COMPILES = re.compile(r"(FORT|FTN|FOR|FT|F[GH])[A-Z0-9]*?C[LG]*O?$|PGM=(IEYFORT|IGIFORT|IEKAA00|IFEAAB|FORT)")
_IS_H = re.compile(r"(FORT|FTN|FOR|FT|F)[HX]|.*PGM=(IEKAA00|IFEAAB)")
_ASSEMBLES = re.compile(r"ASM|PGM=(IEUASM|IFOX00|IEV90|ASM)")
_RUNS = re.compile(r"(?!PGM=).*GO?$|LOADER|PGM=(\*\.|LOADER|IEWLDRGO)")
_CHANGES_NOTHING = re.compile(r"LKED|LINK|(FORT|FTN)[A-Z]?L$|PGM=(IEWL|HEWL|LINKEDIT|IEFBR14)")
_UNIT = re.compile(r"FT([0-9]{2})F([0-9]{3})")
_READER = 5
_NO_CONTROLS = Controls(NEVER)


def jobs(deck: Deck) -> Iterator[SourceJob]:
    job = _Job(deck)
    for step in _steps(list(statements(deck))):
        yield from job.obey(step)
    # A job that only compiles is run all the same, since that is what its reader wants of it.
    if job.source.has_begun and not job.has_run:
        yield job.run(_Step(Place(), ""))


class _Step:
    def __init__(self, place: Place, name: str, procedure: str = ""):
        self.place = place
        self.name = name
        # The EXEC cards of its procedure, if that is in the deck.
        self.procedure = procedure
        # By name: each DD, with those that are joined to it.
        self.definitions: dict[str, list[Statement]] = {}

    def add(self, statement: Statement) -> None:
        if statement.operation == "DD":
            name = statement.name or next(reversed(self.definitions), "SYSIN")
        else:
            name = "GO.SYSIN" if self.inputs("(?!GO|LKED)") else "SYSIN"
        self.definitions.setdefault(name, []).append(statement)

    def inputs(self, prefix: str) -> list[Statement]:
        """The SYSIN of those steps of the procedure whose names begin so."""
        named = self.definitions.items()
        return [each for name, joined in named if re.fullmatch(rf"{prefix}(\w+\.)?SYSIN", name) for each in joined]


def _steps(job: Sequence[Statement]) -> list[_Step]:
    steps: list[_Step] = []
    procedures: dict[str, str] = {}
    defining = None
    for statement in job:
        if statement.operation in ("PROC", "PEND"):
            defining = statement.name if statement.operation == "PROC" else None
        elif defining is not None:
            procedures[defining] = f"{procedures.get(defining, '')} {statement.operands}"
        elif statement.operation == "EXEC":
            name = statement.operands.removeprefix("PROC=").partition(",")[0]
            steps.append(_Step(statement.place, name, procedures.get(name, "")))
        elif statement.operation in ("DD", "") and statement.name not in ("JOBLIB", "JOBCAT"):
            steps = steps or [_Step(statement.place, "")]
            steps[-1].add(statement)
    return steps


def _cards(definitions: Sequence[Statement]) -> list[Place]:
    return [card for statement in definitions for card in statement.cards or ()]


def _compiles(step: _Step, cards: Sequence[Place]) -> bool:
    if _COMPILES.match(step.name) or not step.name or step.inputs("(?=FORT)"):
        return True
    return not step.name.startswith("PGM=") and begins_source(card.image for card in cards)


class _Job:
    def __init__(self, deck: Deck):
        self.report = deck.report
        self.source = Gatherer()
        self.clue: Clue | None = None
        self.has_run = False
        # Cards that followed the last END of the source.
        self.loose: list[Place] = []
        self.data_sets: dict[str, list[str | bytes | None]] = {}

    def obey(self, step: _Step) -> Iterator[SourceJob]:
        inputs = step.inputs("(?!GO|LKED)")
        cards = _cards(inputs)
        if any(card.image.startswith(("$JOB", "$COMPILE")) for card in cards[:3]):
            packet, (roles, files) = Packet(cards, self.report), self._units(step, [])
            while packet.peek(1):
                yield from (job._replace(roles=roles, files=files) for job in watfiv.jobs(packet))
            return
        assembles = bool(_ASSEMBLES.match(step.name))
        builds = assembles or _compiles(step, cards)
        if builds and self.has_run:
            self.source, self.clue, self.has_run = Gatherer(), None, False
        if assembles:
            language = "assembly language"
            self.source.take_assembly(Packet(cards, self.report), _NO_CONTROLS, language, step.place, to_end=False)
        elif builds:
            self._compile(step, inputs)
        has_units = any(name.startswith("GO.") or _UNIT.fullmatch(name) for name in step.definitions)
        if self.source.has_begun and (has_units or self.loose or _RUNS.match(step.name)):
            yield self.run(step, step.inputs("(?=GO)" if builds else "(?!LKED)"))
        elif step.name == "PGM=IEBGENER" and {"SYSUT1", "SYSUT2"} <= step.definitions.keys():
            copy = self._data_set(step.definitions["SYSUT2"][0])
            copy.records[:] = [card.image for card in _cards(step.definitions["SYSUT1"])]
        elif not builds and not _CHANGES_NOTHING.match(step.name):
            message = f"this step is passed over: {step.name.removeprefix('PGM=')} is no program of the deck"
            self.report(Diagnostic("warning", "other-step", message, step.place))

    def _compile(self, step: _Step, inputs: Sequence[Statement]) -> None:
        is_h = _IS_H.match(step.name) or _IS_H.match(step.procedure)
        what = f"OS/360's job control for FORTRAN {'H' if is_h else 'G'}"
        self.clue = self.clue or Clue(step.place, what, ("ibm360",), "h" if is_h else "g")
        for statement in inputs:
            if name := statement.keyword("DSN|DSNAME"):
                message = f"the source is in the data set {name}; put its cards here, after a DD *"
                self.source.errors.append(Diagnostic("error", "data-set", message, statement.place))
        packet = Packet(_cards(inputs), self.report)
        self.source.expects_source = True
        self.source.take(packet, _NO_CONTROLS)
        if not self.source.ends_in_comments:
            self.loose += packet.remaining()
        self.source.ends_in_comments = False

    def run(self, step: _Step, inputs: Sequence[Statement] = ()) -> SourceJob:
        roles, files = self._units(step, inputs)
        loose, self.loose, self.has_run = self.loose, [], True
        if isinstance(data := files.get(_READER), Data):
            del files[_READER]
            pass_over(self.report, loose, "not FORTRAN")
        else:
            data = self._data(loose)
        return self.source.job(data, self.clue)._replace(roles=roles, files=files, names_every_unit=True)

    def _data(self, cards: Sequence[Place]) -> Data:
        return Data(Packet(cards, self.report), END_OF_FILE.__eq__, END_OF_FILE.__eq__)

    def _units(self, step: _Step, inputs: Sequence[Statement]) -> tuple[dict[int, Role], dict[int, File]]:
        """FT08F002 is what unit 8 reads after the end of FT08F001."""
        named = {name.removeprefix("GO."): joined for name, joined in step.definitions.items()}
        by_unit: dict[int, list[Sequence[Statement]]] = {}
        if all(joined[0].keyword("DDNAME") != "SYSIN" for joined in named.values()):
            named.setdefault("FT05F001", list(inputs))
        for name, joined in sorted(named.items()):
            other = joined[0].keyword("DDNAME") if joined else ""
            definitions = inputs if other == "SYSIN" else named.get(other, ()) if other else joined
            if (unit := _UNIT.fullmatch(name)) and definitions:
                by_unit.setdefault(int(unit[1]), []).append(definitions)
        roles: dict[int, Role] = {}
        files: dict[int, File] = {}
        for number, sections in by_unit.items():
            first = sections[0][0]
            if output_class := first.keyword("SYSOUT"):
                roles[number] = "punch" if re.match(r"\(?B\b", output_class) else "printer"
            elif first.cards is not None:
                mark = first.place._replace(image=END_OF_FILE)
                roles[number] = "reader"
                files[number] = self._data([card for each in sections for card in (mark, *_cards(each))][1:])
            elif first.operands.startswith("DUMMY") or first.keyword("DSN|DSNAME") == "NULLFILE":
                files[number] = Dummy()
            elif first.keyword("DSN|DSNAME"):
                files[number] = self._data_set(first)
            else:
                roles[number] = "scratch"
        return roles, files

    def _data_set(self, statement: Statement) -> DataSet:
        name, disposition = statement.keyword("DSN|DSNAME"), statement.keyword("DISP")
        is_kept = not name.startswith("&") and bool(re.search("KEEP|CATLG|OLD|SHR|MOD", disposition))
        return DataSet(name, statement.place, is_kept, self.data_sets.setdefault(name, []))
