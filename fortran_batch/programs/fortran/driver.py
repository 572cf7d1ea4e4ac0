"""Source jobs: each is compiled for the machine that its cards imply, linked to the library, and run."""

from __future__ import annotations

from fortran_batch.batch.job import Job
from fortran_batch.characters import END_OF_FILE
from fortran_batch.diagnostics import JobEnded, Place
from fortran_batch.fortran.dialects import OWN_DIALECTS, dialect_on, load_dialect
from fortran_batch.fortran.dialects.dialect import Dialect
from fortran_batch.fortran.monitors import next_job
from fortran_batch.fortran.monitors.ibsys import ends_data, is_filler, starts_job
from fortran_batch.fortran.monitors.job import Data, SourceJob
from fortran_batch.fortran.runtime import system
from fortran_batch.fortran.runtime.library import Entry
from fortran_batch.fortran.runtime.loader import LoadedProgram, lower_source
from fortran_batch.fortran.runtime.state import Stop
from fortran_batch.fortran.syntax.lexer import commercial_table
from fortran_batch.fortran.syntax.tree import called_names
from fortran_batch.fortran.syntax.units import parse_source
from fortran_batch.machines import build_machine
from fortran_batch.programs import PROGRAMS, load_program
from fortran_batch.programs.fortran.guess import guessed_machine

RESULTS = ()


def run(job: Job) -> None:
    deck, found = job.deck, False
    while source := next_job(deck):
        found = True
        try:
            _run_one(job, source)
        except JobEnded as ended:
            job.report(ended.diagnostic)
            for _ in source.data.rest() if source.data else ():
                pass
        while deck.peek(1) == [END_OF_FILE]:
            deck.skip(1)
            if not starts_job(deck):
                job.note_unread(Data(deck, ends_data).rest(), "they follow an end-of-file card, and begin no job")
    if not found:
        raise JobEnded("there are no FORTRAN statements among these cards", Place(deck.name))


def _library(called: set[str]) -> dict[str, Entry]:
    return system.ENTRIES | {
        entry: load_program(name, "library").ENTRIES[entry]
        for name, program in PROGRAMS.items()
        for entry in called.intersection(program.entries)
    }


def _dialect(machine: str, source: SourceJob, guess: str) -> Dialect:
    own = dialect_on(machine)
    # Bare source on a machine whose compiler is known is taken to be for that compiler, whatever we guessed.
    return dialect_on(machine, source.dialect or (None if own.is_recorded else OWN_DIALECTS[guess]))


def _run_one(outer: Job, source: SourceJob) -> None:
    table = commercial_table(source.cards)
    cards = [card._replace(image=card.image.translate(table)) for card in source.cards] if table else source.cards
    if source.data:
        source.data.table = table
    parsed = parse_source(cards, outer.report)
    called = called_names(parsed.units)
    own = load_dialect(source.dialect).machines[0] if source.dialect else guessed_machine(parsed.units, called)
    job = Job(outer.deck, build_machine(outer.machine.name if outer.machine_was_chosen else own), outer.setup)
    dialect = _dialect(job.machine.name, source, own)
    lowered = lower_source(job, parsed, dialect, _library(called), source.options_at, source.errors)
    if not (main := lowered.program.main):
        raise JobEnded("the source has no main program", cards[0])
    program = LoadedProgram(job, lowered, source.data, source.roles)
    try:
        with program.running():
            program.call(main)
    except Stop:
        pass
    finally:
        program.unload()
    unread = program.units.cards.unread()
    job.note_unread(card for card in unread if not (source.ends_in_comments and is_filler(card.image)))
