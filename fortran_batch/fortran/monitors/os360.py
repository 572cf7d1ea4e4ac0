"""OS/360's jobs: which steps compile and which run.

Every site had procedures of its own, so a step is known by its cards as much as by its name.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from fortran_batch.batch.deck import Deck, Packet
from fortran_batch.diagnostics import Diagnostic, Place
from fortran_batch.fortran.monitors import watfiv
from fortran_batch.fortran.monitors.cards import LOOK_AHEAD, begins_source
from fortran_batch.fortran.monitors.gatherer import NEVER, Controls, Gatherer, pass_over
from fortran_batch.fortran.monitors.jcl import Statement, statements
from fortran_batch.fortran.monitors.job import Clue, Data, SourceJob
from fortran_batch.fortran.monitors.openings import Opening, next_control_cards
from fortran_batch.fortran.monitors.os360_files import Volumes
from fortran_batch.fortran.monitors.os360_steps import UNIT, Step, bypass, nameless_step, steps_of

# Patterns for the name of a step's procedure or program.
_COMPILES = re.compile(r"(FORT|FTN|FOR|FT|F[GH])[A-Z0-9]*?C[LG]*O?$|PGM=(IEYFORT|IGIFORT|IEKAA00|IFEAAB|FORT)")
_IS_H = re.compile(r"(FORT|FTN|FOR|FT|F)[HX]|.*PGM=(IEKAA00|IFEAAB)")
_ASSEMBLES = re.compile(r"ASM|PGM=(IEUASM|IFOX00|IEV90|ASM)")
_RUNS = re.compile(r"(?!PGM=).*GO?$|LOADER|PGM=(\*\.|LOADER|IEWLDRGO)")
_CHANGES_NOTHING = re.compile(r"LKED|LINK|(FORT|FTN)[A-Z]?L$|PGM=(IEWL|HEWL|LINKEDIT|IEFBR14)")
_LINKS = re.compile(r"LKED|LINK|(?!PGM=).*L$|PGM=(IEWL|HEWL|LINKEDIT)")
_READER = 5
_NO_CONTROLS = Controls(NEVER)


def jobs(deck: Deck) -> Iterator[SourceJob]:
    """Those that follow one another too, since they share what is kept."""
    volumes, library = Volumes(deck), dict[str, _Program]()
    while True:
        yield from _Job(deck, volumes, library).obey_all()
        volumes.end_job()
        if next_control_cards(deck) != Opening("os360"):
            return


def _compiles(step: Step, cards: Sequence[Place]) -> bool:
    if _COMPILES.match(step.name) or not step.name or step.inputs("(?=FORT)"):
        return True
    return not step.name.startswith("PGM=") and begins_source(card.image for card in cards)


class _Program:
    def __init__(self) -> None:
        self.source = Gatherer()
        self.clue: Clue | None = None
        # Cards that followed the last END of the source.
        self.loose: list[Place] = []
        self.is_linked = False
        # How an EXEC card can ask for it by name.
        self.members: list[str] = []
        # A step has run it, or would have but for its COND=.
        self.was_called = False


class _Job:
    def __init__(self, deck: Deck, volumes: Volumes, library: dict[str, _Program]):
        self.deck = deck
        self.report = deck.report
        self.volumes = volumes
        self.library = library
        self.programs = [_Program()]
        self.linked_by: dict[str, _Program] = {}
        self.return_codes: list[tuple[str, int]] = []

    def obey_all(self) -> Iterator[SourceJob]:
        steps = steps_of(list(statements(self.deck)))
        self.volumes.mentions.update(name for step in steps for name in step.data_sets())
        for step in steps:
            self.volumes.mentions.subtract(step.data_sets())
            if not self._is_bypassed(step, step.condition, "this step"):
                count = len(self.return_codes)
                yield from self._obey(step)
                self.return_codes += [(step.label, 0)] * (count == len(self.return_codes))
            elif not _compiles(step, self.volumes.cards(step.inputs("(?!GO|LKED)"))) and self._runs(step):
                self._program_for(step).was_called = True
        # A program that is only compiled is run all the same, since that is what its reader wants of it.
        for program in self.programs:
            if program.source.has_begun and not program.was_called and not self._is_called_later(program):
                yield from self._run(program, nameless_step(Place()))

    def _is_called_later(self, program: _Program) -> bool:
        members = "|".join(map(re.escape, program.members))
        call = re.compile(rf"//\S* +EXEC +({members})(,| |$)")
        return bool(members) and any(map(call.match, islice(self.deck.coming(), LOOK_AHEAD)))

    def _is_bypassed(self, step: Step, condition: str, what: str) -> bool:
        if why := bypass(condition, self.return_codes):
            self.report(Diagnostic("warning", "bypassed-step", f"COND= bypasses {what}: {why}", step.place))
        return bool(why)

    def _program_for(self, step: Step) -> _Program:
        referred = self.linked_by.get(step.name.split(".")[1]) if step.name.startswith("PGM=*.") else None
        return referred or self.library.get(step.name, self.programs[-1])

    def _runs(self, step: Step) -> bool:
        program = self._program_for(step)
        has_units = any(name.startswith("GO.") or UNIT.fullmatch(name) for name in (*step.definitions, *step.defaults))
        is_asked_for = step.name in self.library or _RUNS.match(step.name)
        is_other = program.members and step.name.startswith("PGM=")
        return program.source.has_begun and bool(is_asked_for or ((has_units or program.loose) and not is_other))

    def _obey(self, step: Step) -> Iterator[SourceJob]:
        inputs = step.inputs("(?!GO|LKED)")
        cards = self.volumes.cards(inputs or step.inputs("(?=GO)"))
        if any(card.image.startswith(("$JOB", "$COMPILE", "/COMPILE")) for card in cards[:3]):
            packet, (roles, files) = Packet(cards, self.report), self.volumes.units(step, [])
            while packet.peek(1):
                yield from (job._replace(roles=roles, files=files) for job in watfiv.jobs(packet))
            return self.volumes.end_step()
        builds = self._build(step, inputs)
        if self._runs(step):
            program = self._program_for(step)
            program.was_called = True
            if not self._is_bypassed(step, step.go_condition, "the run of this step's program"):
                yield from self._run(program, step, step.inputs("(?=GO)" if builds else "(?!LKED)"))
        elif step.name == "PGM=IEBGENER" and {"SYSUT1", "SYSUT2"} <= step.definitions.keys():
            if (target := step.definitions["SYSUT2"][0]).data_set:
                self.volumes.copy(step.definitions["SYSUT1"], target)
            else:
                self._pass_over(step, "IEBGENER copies only to a data set; to see a unit's text, use --unit N=printer")
        elif not builds and not _CHANGES_NOTHING.match(step.name):
            self._pass_over(step, f"{step.name.removeprefix('PGM=')} is no program of the deck")

    def _pass_over(self, step: Step, why: str) -> None:
        self.report(Diagnostic("warning", "other-step", f"this step is passed over: {why}", step.place))

    def _build(self, step: Step, inputs: Sequence[Statement]) -> bool:
        """Whether the step has source."""
        cards, program = self.volumes.cards(inputs), self.programs[-1]
        assembles = bool(_ASSEMBLES.match(step.name))
        builds = assembles or _compiles(step, cards)
        # Subprograms that were linked on their own are a library for the next main program.
        if builds and (program.was_called or program.is_linked):
            self.programs.append(program := _Program())
        if assembles:
            packet = Packet(cards, self.report)
            program.source.take_assembly(packet, _NO_CONTROLS, "assembly language", step.place, to_end=False)
        elif builds:
            self._compile(program, step, inputs)
        if program.source.has_main and (
            step.members() or _LINKS.match(step.name) or (builds and _RUNS.match(step.name))
        ):
            program.is_linked = True
            program.members += [f"PGM={name}" for name in step.members()]
            self.library |= dict.fromkeys(program.members, program)
            self.linked_by[step.label] = program
        return builds

    def _compile(self, program: _Program, step: Step, inputs: Sequence[Statement]) -> None:
        is_h, source = _IS_H.match(step.name) or _IS_H.match(step.programs), program.source
        what = f"OS/360's job control for FORTRAN {'H' if is_h else 'G'}"
        program.clue = program.clue or Clue(step.place, what, ("ibm360",), "h" if is_h else "g")
        for statement in inputs:
            if statement.data_set and not self.volumes.cards([statement]):
                message = f"the source is in the data set {statement.data_set}; put its cards here, after a DD *"
                source.errors.append(Diagnostic("error", "data-set", message, statement.place))
        packet = Packet(self.volumes.cards(inputs), self.report)
        source.expects_source = True
        source.take(packet, _NO_CONTROLS)
        if not source.ends_in_comments:
            program.loose += packet.remaining()
        source.ends_in_comments = False

    def _run(self, program: _Program, step: Step, inputs: Sequence[Statement] = ()) -> Iterator[SourceJob]:
        roles, files = self.volumes.units(step, inputs)
        loose, program.loose = program.loose, []
        if isinstance(data := files.get(_READER), Data):
            del files[_READER]
            pass_over(self.report, loose, "not FORTRAN")
        else:
            data = self.volumes.data(loose)

        def ended(part: str, code: int) -> None:
            self.return_codes.append((f"{step.label}.{step.go if part == 'GO' else part}", code))

        job = program.source.job(data, program.clue)
        yield job._replace(roles=roles, files=files, names_every_unit=True, ended=ended)
        self.volumes.end_step()
