"""Rules of the compilers and their systems, each in a job with its own control cards and no flag."""

import pytest

from tests.decks import codes, run
from tests.fortran.support import cards_of


def os360(text, *data):
    return run("//A JOB", "// EXEC FORTGCLG", "//FORT.SYSIN DD *", *cards_of(text), "//GO.SYSIN DD *", *data)


def words(result):
    assert result.errors == []
    return result.listing.split()


@pytest.mark.parametrize(("opening", "entry"), [("$JOB", "$ENTRY"), ("$COMPILE", "$EXECUTE")])
def test_watfiv_reads_and_prints_with_no_format(opening, entry):
    assert words(run(opening, *cards_of("READ,I,J; PRINT,'SUM',I+J; STOP; END"), entry, "3 4")) == ["SUM", "7"]
