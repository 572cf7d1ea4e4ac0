"""Source jobs: each is compiled for the machine that its cards imply, linked to the library, and run."""

from __future__ import annotations

from fortran_batch.batch.job import Job
from fortran_batch.characters import END_OF_FILE
from fortran_batch.diagnostics import JobEnded, Place
from fortran_batch.fortran.library import Entry
from fortran_batch.fortran.loader import LoadedProgram
from fortran_batch.fortran.monitor import SourceCards, data_cards, is_filler, next_source, starts_job
from fortran_batch.fortran.parser import ParsedSource, parse_source
from fortran_batch.fortran.runtime import Stop
from fortran_batch.fortran.statements import commercial_table
from fortran_batch.fortran.syntax import called_names
from fortran_batch.machines import build_machine
from fortran_batch.programs import PROGRAMS, load_program

RESULTS = ()


def run(job: Job) -> None:
    deck, found = job.deck, False
    while source := next_source(deck):
        found = True
        try:
            _run_one(job, source)
        except JobEnded as ended:
            job.report(ended.diagnostic)
            _skip_data(job, source)
        while deck.peek(1) == [END_OF_FILE]:
            deck.skip(1)
            if not starts_job(deck):
                job.note_unread(data_cards(job.deck), "they follow an end-of-file card, and begin no job")
    if not found:
        raise JobEnded("there are no FORTRAN statements among these cards", Place(deck.name))


def _skip_data(job: Job, source: SourceCards) -> None:
    if source.has_data:
        for _ in data_cards(job.deck):
            pass


def _own_machine(source: SourceCards, parsed: ParsedSource, called: set[str]) -> str:
    """Control cards decide, then the library routine that is called, then the manner of the statements."""
    callees = [program.machine for program in PROGRAMS.values() if called.intersection(program.entries)]
    # Programs in both IBM dialects called POLFIT.
    callees = [machine for machine in callees if machine != "ibm7090" or not parsed.machine]
    return source.machine or next(iter(callees), None) or parsed.machine or PROGRAMS["fortran"].machine


def _library(called: set[str]) -> dict[str, Entry]:
    return {
        entry: load_program(name, "library").ENTRIES[entry]
        for name, program in PROGRAMS.items()
        for entry in called.intersection(program.entries)
    }


def _run_one(outer: Job, source: SourceCards) -> None:
    table = commercial_table(source.cards)
    cards = [card._replace(image=card.image.translate(table)) for card in source.cards]
    parsed = parse_source(cards, outer.report)
    called = called_names(parsed.units)
    own = _own_machine(source, parsed, called)
    job = Job(outer.deck, build_machine(outer.machine.name if outer.machine_was_chosen else own), outer.setup)
    # Under an IBM machine chosen for bare source, the dialect is that machine's rather than our guess.
    dialect = job.machine.name if not source.machine and job.machine.compiler != "standard" else own
    data = job.deck if source.has_data else None
    program = LoadedProgram(job, parsed, _library(called), dialect == "ibm7090", data, table)
    program.require_no_errors(source.errors)
    if not program.main:
        raise JobEnded("the source has no main program", cards[0])
    try:
        with program.running():
            program.main.call(())
    except Stop:
        pass
    finally:
        program.tapes.unload()
    unread = program.tapes.cards.unread()
    job.note_unread(card for card in unread if not (source.ends_in_comments and is_filler(card.image)))
