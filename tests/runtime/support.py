"""Bare source for the run-time library's tests."""

from fortran_batch import run_text
from fortran_batch.batch.job import Setup
from fortran_batch.media.source import Source
from fortran_batch.programs.runner import run_deck
from tests.fortran.support import cards_of


def job(text, data=(), machine="cdc6600", dialect=None):
    return run_text("\n".join([*cards_of(text), *data, ""]), program="fortran", machine=machine, dialect=dialect)


def words(text, data=(), machine="cdc6600"):
    """What a job prints, which must have nothing else to say."""
    result = job(text, data, machine)
    assert result.warnings + result.errors == []
    return result.listing.split()


def run_with(setup: Setup, text, machine):
    """What the job has to say, given a setup that `run_text` does not offer."""
    said = []
    run_deck(Source.of_text("\n".join(cards_of(text)), "deck"), "fortran", machine, setup._replace(report=said.append))
    return said
