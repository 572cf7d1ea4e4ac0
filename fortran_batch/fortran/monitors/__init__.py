"""A module a control-card language. Each finds the next job among a deck's cards, and gives it as a `SourceJob`."""

from __future__ import annotations

from fortran_batch.batch.deck import Deck
from fortran_batch.fortran.monitors import ibsys
from fortran_batch.fortran.monitors.job import SourceJob


def next_job(deck: Deck) -> SourceJob | None:
    """The deck is left at that job's first data card."""
    return ibsys.next_job(deck)
