"""Bare source for the run-time library's tests."""

from unittest.mock import patch

from fortran_batch.batch.job import Setup
from fortran_batch.fortran.dialects import OWN_DIALECTS
from fortran_batch.media.source import Source
from fortran_batch.programs.runner import run_deck
from tests.decks import run


def cards(text):
    """Statements separated by semicolons or line ends, each perhaps with a number before it."""
    punched = []
    for statement in filter(None, map(str.strip, text.replace(";", "\n").split("\n"))):
        label, _, rest = statement.partition(" ") if statement[0].isdigit() else ("", "", statement)
        punched += [f"{label:>5} {rest[:66]}", *(f"     1{rest[at : at + 66]}" for at in range(66, len(rest), 66))]
    return punched


def job(text, data=(), machine="cdc6600", dialect=None):
    with patch.dict(OWN_DIALECTS, {machine: dialect} if dialect else {}):
        return run(*cards(text), *data, program="fortran", machine=machine)


def words(text, data=(), machine="cdc6600"):
    """What a job prints, which must have nothing else to say."""
    result = job(text, data, machine)
    assert result.warnings + result.errors == []
    return result.listing.split()


def run_with(setup: Setup, text, machine):
    """What the job has to say, given a setup that `run_text` does not offer."""
    said = []
    run_deck(Source.of_text("\n".join(cards(text)), "deck"), "fortran", machine, setup._replace(report=said.append))
    return said
