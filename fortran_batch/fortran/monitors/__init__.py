"""A module a control-card language. Each has `jobs(deck)`, which gives the `SourceJob`s of the job that comes next.

openings.py  `MONITORS`, the table that says whose cards these are
job.py       what a monitor gives
cards.py     what one card is: a comment, a statement, a mark
gatherer.py  source told from titles, stray cards, assembly language and data, alike under every monitor
early_data.py  data that lies between two routines
steps.py     the whole of a monitor whose cards only say "compile this" and "run it"
jcl.py, os360_steps.py, os360_files.py  OS/360's statements, its steps, and its data sets

To add a monitor, write its module and give it a line in `MONITORS`.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from importlib import import_module
from itertools import islice

from fortran_batch.batch.deck import Deck
from fortran_batch.diagnostics import Diagnostic, counted
from fortran_batch.fortran.monitors import ibsys
from fortran_batch.fortran.monitors.cards import ends_data, is_filler
from fortran_batch.fortran.monitors.gatherer import pass_over
from fortran_batch.fortran.monitors.job import Data, SourceJob
from fortran_batch.fortran.monitors.openings import opening, starts_job


def every_job(deck: Deck) -> Iterator[SourceJob]:
    """When one is given, the deck may stand at its data. What the caller leaves of that is dropped."""
    is_first = True
    while deck.peek(1):
        if is_first or starts_job(deck):
            monitor, titles = opening(deck)
            pass_over(deck.report, list(islice(deck.remaining(), titles)), "neither control cards nor FORTRAN")
            for job in import_module(f"{__name__}.{monitor}").jobs(deck):
                yield job
                deque(job.data.rest() if job.data else (), maxlen=0)
        elif ends_data(deck.peek(1)[0]):
            deck.skip(1)
        else:
            _note_leftovers(deck)
        is_first = False


def _note_leftovers(deck: Deck) -> None:
    cards = (card for card in Data(deck, ends_data).rest() if not is_filler(card.image))
    if first := next(cards, None):
        count = 1 + sum(1 for _ in cards)
        message = f"the job ended with {counted(count, 'card')} left unread, from this one on"
        deck.report(Diagnostic("warning", "unread-cards", f"{message}; they follow its end, and begin no job", first))


def next_job(deck: Deck) -> SourceJob | None:
    """Source that lies among a built-in program's cards. The deck is left at the card after it."""
    return next(ibsys.jobs(deck), None)
