"""Source jobs: each is compiled for the machine that its cards imply, linked to the library, and run."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NoReturn

from fortran_batch.batch.job import Job
from fortran_batch.characters import END_OF_FILE
from fortran_batch.diagnostics import Diagnostic, JobEnded, Place, counted
from fortran_batch.fortran.checks.columns import straighten
from fortran_batch.fortran.checks.mends import with_mends
from fortran_batch.fortran.monitors import every_job
from fortran_batch.fortran.monitors.cards import is_filler
from fortran_batch.fortran.monitors.job import Assembled, Data, SourceJob
from fortran_batch.fortran.runtime import system
from fortran_batch.fortran.runtime.library import Context, Entry
from fortran_batch.fortran.runtime.loader import LoadedProgram, lower_source
from fortran_batch.fortran.runtime.state import ENDED_BY_ERROR, NOT_COMPILED, Stop
from fortran_batch.fortran.syntax.lexer import TOO_NEW, commercial_table
from fortran_batch.fortran.syntax.tree import called_names
from fortran_batch.fortran.syntax.units import ParsedSource, parse_source
from fortran_batch.machines import build_machine
from fortran_batch.machines.storage import Kind
from fortran_batch.programs import PROGRAMS, load_program
from fortran_batch.programs.fortran.guess import Choice, choose, weigh
from fortran_batch.programs.fortran.mains import each_program
from fortran_batch.programs.fortran.roles import plan_units

RESULTS = ()
_MOST_NAMED = 6


def run(job: Job) -> None:
    straighten(job.deck, job.setup.realign)
    found, said = False, set[str]()
    for source in every_job(job.deck):
        found = True
        parsed = parse_job(source, job.report)
        machine = job.machine.name if job.machine_was_chosen else None
        choice = choose(weigh(source, parsed.units), machine, job.setup.dialect)
        for warning in choice.warnings():
            if warning.code != "absent-machine" or warning.message not in said:
                job.report(warning)
            said.add(warning.message)
        programs = each_program(source, parsed, job)
        report = _advising(choice, _once(job.report) if programs[1:] else job.report)
        for program in programs:
            own = Job(job.deck, build_machine(choice.machine), job.setup._replace(report=report))
            try:
                _run_one(own, source, program, choice, is_last=program is programs[-1])
            except JobEnded as ended:
                own.report(ended.diagnostic)
    if not found:
        raise JobEnded("there are no FORTRAN statements among these cards", Place(job.deck.name), code="no-program")


def parse_job(source: SourceJob, report: Callable[[Diagnostic], None]) -> ParsedSource:
    """If the source was printed in commercial characters, so was its data."""
    table = commercial_table(source.cards)
    for data in (source.data, *source.files.values()):
        if isinstance(data, Data):
            data.table = table
    cards = [card._replace(image=card.image.translate(table)) for card in source.cards] if table else source.cards
    parsed = parse_source(cards, report)
    if later := [error for error in parsed.errors if error.message.endswith(TOO_NEW)]:
        # The other errors would mostly be its consequences.
        others = f"; so it is with {counted(len(later) - 1, 'later statement')}" if later[1:] else ""
        return ParsedSource([], [later[0]._replace(message=later[0].message + others)])
    return with_mends(parsed, cards)


def _once(report: Callable[[Diagnostic], None]) -> Callable[[Diagnostic], None]:
    """Programs that share routines would each draw those routines' warnings."""
    said: set[Diagnostic] = set()

    def report_if_new(diagnostic: Diagnostic) -> None:
        if diagnostic not in said:
            said.add(diagnostic)
            report(diagnostic)

    return report_if_new


def _advising(choice: Choice, report: Callable[[Diagnostic], None]) -> Callable[[Diagnostic], None]:
    """The first trouble that another machine would have spared the job says so."""
    has_advised = False

    def advise(diagnostic: Diagnostic) -> None:
        nonlocal has_advised
        advised = None if has_advised else choice.advised(diagnostic)
        has_advised |= advised is not None
        report(advised or diagnostic)

    return advise


def _run_one(job: Job, source: SourceJob, parsed: ParsedSource, choice: Choice, is_last: bool) -> None:
    library = _library(called_names(parsed.units))
    library |= _stand_ins(job, source.assembled if source.cards else (), library)
    try:
        lowered = lower_source(job, parsed, choice.dialect, library, source.options_at, source.errors)
    except JobEnded:
        source.ended("FORT", NOT_COMPILED)
        raise
    source.ended("FORT", 0)
    if job.setup.only_checks:
        return
    if not (main := lowered.program.main):
        raise JobEnded("the source has no main program", source.cards[0], code="no-program")
    if source.data and choice.dialect.language.asks_for_end_of_file:
        source.data.marks = source.data.marks or END_OF_FILE.__eq__
    plan = plan_units(source, parsed.units, job.setup)
    preset = source.preset if source.clue and choice.machine in source.clue.machines else 0
    if (unit := plan.doubtful_printer) is not None:
        message = f"nothing else is printed, so unit {unit} is taken for the printer"
        job.warn("scratch-output", f"{message}; if it was a tape, use --tape {unit}=FILE", Place(job.deck.name))
    program = LoadedProgram(job, lowered, source.data, plan.roles, preset)
    program.units.connect(plan.files)
    program.units.by_name, program.units.declared = plan.names, plan.declared
    program.runtime.undefined_units = plan.undefined
    program.runtime.doubt_about_text = choice.doubt_about_text if choice.is_guess else None
    return_code = ENDED_BY_ERROR
    try:
        with program.running():
            program.call(main)
        return_code = 0
    except Stop as stop:
        return_code = stop.return_code
    finally:
        source.ended("GO", return_code)
        program.unload()
    for number, records in program.units.work_files().items():
        source.leaves(number, records)
    if is_last:
        program.units.note_unread(lambda card: source.ends_in_comments and is_filler(card))


def _library(called: set[str]) -> dict[str, Entry]:
    return system.ENTRIES | {
        entry: load_program(name, "library").ENTRIES[entry]
        for name, program in PROGRAMS.items()
        for entry in called.intersection(program.entries)
    }


def _stand_ins(job: Job, decks: Sequence[Assembled], library: dict[str, Entry]) -> dict[str, Entry]:
    """For routines that are not in FORTRAN, unless the library has one of the name."""
    entries: dict[str, Entry] = {}
    for deck in decks:
        missing = [name for name in deck.names if name not in library]
        if deck.names and not missing:
            outcome = f"the library's {', '.join(deck.names)} is used instead"
        elif deck.only_reads_clock:
            outcome = "this routine only reads the clock, so a call of it does nothing"
        else:
            named = " or ".join(missing) if 0 < len(missing) <= _MOST_NAMED else "a routine there"
            outcome = f"the job will stop if it calls {named}"
        job.warn("assembly", f"{deck.language} is not run; {outcome}", deck.place)
        entries |= {name: _stand_in(name, deck) for name in missing}
    return entries


def _stand_in(name: str, deck: Assembled) -> Entry:
    def stop(context: Context) -> NoReturn:
        raise context.runtime.fault(f"{name} is in {deck.language}, at card {deck.place.card}, and cannot be run")

    return Entry("", lambda _: 0, gives=Kind.INTEGER) if deck.only_reads_clock else Entry("", stop)
