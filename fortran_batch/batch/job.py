"""One run of one program: its cards, its machine, and where everything that it produces goes."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from fortran_batch.batch.deck import Deck
from fortran_batch.batch.drawing import Frame
from fortran_batch.batch.fit import Case
from fortran_batch.batch.printer import PrintedLine, Printer
from fortran_batch.characters import END_OF_FILE, is_blank
from fortran_batch.diagnostics import Diagnostic, JobEnded, Place, Severity, counted
from fortran_batch.formats.parser import Field
from fortran_batch.formats.reader import Finding
from fortran_batch.machines.machine import Machine
from fortran_batch.media.source import ReadOptions, Source

CARD_TAPES = (5, 10)
PRINT_TAPES = (6, 9, 61)
PUNCH_TAPE = 7
# Ends the warning of a replayed defect.
WAY_OUT = ". `--machine modern` mends this"


class Limits(NamedTuple):
    """When the operator stops a source job. None is the default, which grows with the data read."""

    seconds: float | None = None
    pages: int | None = None
    words: int | None = None


class Mount:
    """A file on a logical tape. What the job writes is held here, for its caller to put on disk."""

    def __init__(self, path: str, encoding: str | None = None):
        self.path = path
        self.encoding = encoding
        self.written = b""
        self.was_read = False

    def open(self) -> Source:
        """What an earlier job of the deck wrote, or else the file."""
        if self.written:
            return Source(io.BytesIO(self.written), self.path)
        self.was_read = True
        return Source.open(self.path, ReadOptions(encoding=self.encoding))


class FieldRead(NamedTuple):
    """One field of a card, and what it was read as."""

    card: int
    start: int
    field: Field
    name: str
    value: Any
    # For a real: how many decimal digits its word is sure to hold.
    digits: int
    # For a real that a built-in program read: the decimal on the card.
    meant: str = "0"


def ignore(_: object) -> None:
    """The sink for what nobody asked for."""


class Setup(NamedTuple):
    """Where a job's products go. Without `keep` or `drawn`, results or drawings are not even gathered."""

    printed: Callable[[str], object] = ignore
    punched: Callable[[str], object] = ignore
    report: Callable[[Diagnostic], None] = ignore
    keep: Callable[[Case], None] | None = None
    trace: Callable[[PrintedLine], None] | None = None
    inspect: Callable[[FieldRead], None] | None = None
    drawn: Callable[[Frame], None] | None = None
    mounts: Mapping[int, Mount] = {}
    limits: Limits = Limits()
    # The console's sense switches that are down.
    switches: frozenset[int] = frozenset()
    # The compiler that the user named.
    dialect: str | None = None
    # What the user said that a unit is: reader, printer, punch or scratch.
    roles: Mapping[int, str] = {}
    # The source has lost its leading blanks, and is to have them put back.
    realign: bool = False
    # The source is compiled, with every hint, and not run.
    only_checks: bool = False
    # Follows a source job value by value: a `fortran.watch.watcher.Watcher`.
    watcher: Any = None


class Job:
    def __init__(self, deck: Deck, machine: Machine, setup: Setup, machine_was_chosen: bool = True):
        self.deck = deck
        self.machine = machine
        self.machine_was_chosen = machine_was_chosen
        self.setup = setup
        self.report = setup.report
        self.printer = Printer(machine, setup.printed, setup.trace)
        self.punch = Printer(machine, setup.punched)

    def report_as(self, severity: Severity, code: str, message: str, place: Place) -> Diagnostic:
        diagnostic = Diagnostic(severity, code, message, place)
        self.report(diagnostic)
        return diagnostic

    def warn(self, code: str, message: str, place: Place) -> Diagnostic:
        return self.report_as("warning", code, message, place)

    def defect(self, code: str, message: str, place: Place) -> Diagnostic:
        """Warn of a fault of the old program that this run has replayed."""
        return self.warn(code, message + WAY_OUT, place)

    def found(self, finding: Finding) -> None:
        for line in finding.lines:
            self.printer.message(line)
        diagnostic = finding.diagnostic
        if diagnostic.severity == "error":
            raise JobEnded(diagnostic.message, diagnostic.place, code=diagnostic.code, caret=diagnostic.caret)
        self.report(diagnostic)

    def note_field(
        self, card: int, start: int, field: Field, name: str, value: Any, double: bool = False, meant: str = "0"
    ) -> None:
        if self.setup.inspect:
            bits = (self.machine.double if double else self.machine.single).bits
            self.setup.inspect(FieldRead(card, start, field, name, value, int((bits - 2) * 0.301), meant))

    def keep(self, case: Case) -> None:
        if self.setup.keep:
            self.setup.keep(case._replace(machine=self.machine.name))

    def fail(self, program: str, title: str, card: int, message: str, place: Place) -> None:
        """A case has no result, and the tape goes on to the next."""
        self.report_as("error", "failed-case", message, place)
        self.keep(Case(program, title.strip(), card, {}, failure=message))

    def note_unread(self, cards: Iterable[Place], cause: str = "") -> int:
        """Warn of cards that are left when the job ends, and count them."""
        first, count, past_a_mark = None, 0, False
        for card in cards:
            if card.image == END_OF_FILE:
                past_a_mark |= first is None
            elif not is_blank(card.image):
                first, count = first or card, count + 1
        if first:
            if past_a_mark:
                cause = "they follow an end-of-file mark; choose a file with --file"
            message = f"the job ended with {counted(count, 'card')} left unread, from this one on"
            self.warn("unread-cards", f"{message}; {cause}" if cause else message, first)
        return count
