"""The jobs in a deck: the program, dialect and machine that `run` would choose for each, and why."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from fortran_batch.batch.deck import Deck
from fortran_batch.batch.job import ignore
from fortran_batch.characters import is_blank
from fortran_batch.diagnostics import BatchError, JobEnded
from fortran_batch.media.source import Source
from fortran_batch.programs import PROGRAMS
from fortran_batch.programs.recognise import named_program


class Sign(NamedTuple):
    card: int
    what: str
    # The machines that it allows.
    machines: Sequence[str]
    # A surer sign pointed elsewhere.
    overruled: bool = False


class JobAccount(NamedTuple):
    # Where it begins, counted within its file.
    card: int
    program: str
    dialect: str | None
    machine: str
    machine_is_guess: bool
    evidence: Sequence[Sign]


def jobs_in(text: str, program: str) -> list[JobAccount]:
    """Nothing is run."""
    deck = Deck(Source.of_text(text, "deck"), ignore)
    jobs: list[JobAccount] = []
    with suppress(BatchError):  # `run` will say what is wrong with the rest.
        jobs += _source_jobs(deck) if program == "fortran" else _built_in_job(deck, program)
    return jobs


def _built_in_job(deck: Deck, program: str) -> Iterator[JobAccount]:
    machine = PROGRAMS[program].machine
    for first in deck.remaining():
        if not is_blank(first.image):
            named = named_program(first.image) == program
            what = "it names the program" if named else f"the first cards are laid out as {program.upper()}'s"
            yield JobAccount(first.card, program, None, machine, False, [Sign(first.card, what, [machine])])
            return


def _source_jobs(deck: Deck) -> Iterator[JobAccount]:
    from fortran_batch.fortran.checks.columns import straighten
    from fortran_batch.fortran.dialects import DIALECTS, load_dialect
    from fortran_batch.fortran.monitors import every_job
    from fortran_batch.programs.fortran.driver import parse_job
    from fortran_batch.programs.fortran.guess import choose, weigh

    try:
        straighten(deck, realign=False)
    except JobEnded:  # It can be run only with --realign.
        straighten(deck, realign=True)
    for job in every_job(deck):
        evidence = weigh(job, parse_job(job, ignore).units)
        choice = choose(evidence, None, None)
        clues = (*evidence.clues, *evidence.overruled)
        signs = [Sign(clue.place.card, clue.what, clue.machines, clue in evidence.overruled) for clue in clues]
        dialect = next(name for name in DIALECTS if load_dialect(name).title == choice.dialect.title)
        first = min([card.card for card in job.cards[:1]] + [sign.card for sign in signs], default=deck.taken)
        yield JobAccount(first, "fortran", dialect, choice.machine, choice.is_guess, signs)
