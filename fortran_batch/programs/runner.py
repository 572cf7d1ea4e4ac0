"""From a file to a finished job."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from fortran_batch.batch.deck import Deck
from fortran_batch.batch.job import Job, Setup
from fortran_batch.characters import CARD_COLUMNS, END_OF_FILE, is_blank
from fortran_batch.diagnostics import BatchError, Diagnostic, JobEnded, Place
from fortran_batch.fortran.dialects import load_dialect
from fortran_batch.machines import build_machine
from fortran_batch.machines.indicators import ArithmeticFault
from fortran_batch.media.output import Outputs
from fortran_batch.media.source import Source
from fortran_batch.programs import PROGRAMS, UNIT_ROLES, load_program
from fortran_batch.programs.kinds import kind_of
from fortran_batch.programs.recognise import SAMPLE, named_program


class Outcome(NamedTuple):
    program: str
    # 0 if the job ran, with or without warnings; 1 for a failed case or a job cut short.
    status: int


class Runner:
    """The program is settled first, so that a caller can wire up the job's tapes to suit it."""

    def __init__(self, source: Source | Sequence[Source], program: str | None, report: Callable[[Diagnostic], None]):
        self.status = 0
        self.passed_on = report
        # Until it is known that this is a deck at all, there is no use in saying that its cards are too long.
        self.long_cards: list[Diagnostic] | None = []
        self.deck = Deck(source, self.report)
        while self.deck.peek(1) == [END_OF_FILE]:
            self.deck.skip(1)
        if not self.deck.peek(1):
            raise BatchError("the file is empty: it has no cards", Place(self.deck.name))
        self.program = program or self._recognised()
        long_cards, self.long_cards = self.long_cards, None
        for diagnostic in long_cards:
            report(diagnostic)
        if len(self.deck.sources) > 1 and self.program != "fortran":
            message = f"this is a deck for {self.program}, and only FORTRAN source may be given as several files"
            raise BatchError(message, Place(self.deck.name))
        self.module = load_program(self.program)

    def report(self, diagnostic: Diagnostic) -> None:
        self.status |= diagnostic.severity == "error"
        if self.long_cards is not None and diagnostic.code == "past-column-80":
            self.long_cards.append(diagnostic)
        else:
            self.passed_on(diagnostic)

    def _recognised(self) -> str:
        sample = self.deck.peek(SAMPLE)
        whole = {held.place.image[:CARD_COLUMNS]: held.place.image for held in self.long_cards or ()}
        kind, program = kind_of([whole.get(card, card) for card in sample])
        if program:
            return program
        message = f"the cards do not say which program they are for; name it with --program ({', '.join(PROGRAMS)})"
        if all(map(is_blank, sample)):
            message = "the file is empty: its cards are all blank"
        elif kind == "listing":
            message = "this is a listing, not a deck; `fortran-batch print` shows it, and --program runs it regardless"
        elif kind == "binary":
            message = "these are binary cards, not source or data, and machine code cannot be run"
        elif all(set(card) & set(",;\t") for card in sample[-3:] if not is_blank(card)):
            message += ". If this is a table of data, `fortran-batch punch` makes a deck from it"
        raise BatchError(message, Place(self.deck.name), code="unknown-program")

    def run(self, machine: str | None, setup: Setup) -> Outcome:
        _check(setup)
        own = build_machine(machine or PROGRAMS[self.program].machine)
        job = Job(self.deck, own, setup._replace(report=self.report), machine is not None)
        leading = self.deck.peek(SAMPLE)
        first = next((index for index, card in enumerate(leading) if not is_blank(card)), 0)
        if named_program(leading[first]) == self.program:
            self.deck.skip(first + 1)
        try:
            self.module.run(job)
        except JobEnded as ended:
            self.report(ended.diagnostic)
        except ArithmeticFault as fault:
            message = f"the case that ends at this card met {fault}, which ended a job on {own.name}"
            self.report(Diagnostic("error", "job-stopped", message, Place(self.deck.name, self.deck.taken)))
        return Outcome(self.program, self.status)


def _check(setup: Setup) -> None:
    if setup.dialect is not None:
        load_dialect(setup.dialect)
    for number, role in setup.roles.items():
        if role not in UNIT_ROLES or number not in range(100):
            raise BatchError(
                f"unit {number!r} cannot be {role!r}; a unit from 0 to 99 may be a {' or '.join(UNIT_ROLES)}"
            )


def run_deck(source: Source | Sequence[Source], program: str | None, machine: str | None, setup: Setup) -> Outcome:
    return Runner(source, program, setup.report).run(machine, setup)


def save_mounts(setup: Setup, outputs: Outputs, report: Callable[[Diagnostic], None]) -> None:
    """Put on disk what the job wrote on its mounted tapes."""
    for mount in setup.mounts.values():
        if mount.was_read:
            outputs.protect(mount.path)
    for number, mount in setup.mounts.items():
        if mount.written:
            outputs.create(mount.path).write(mount.written)
        elif not mount.was_read:
            report(Diagnostic("warning", "idle-tape", f"the job never used tape {number}", Place(mount.path)))
