"""Whole jobs that were recorded under IBSYS."""

import re

import pytest

import fortran_batch
from tests.decks import golden
from tests.recorded import DATA, ROOT


@pytest.mark.parametrize("name", sorted(path.stem for path in (ROOT / "decks/fortran").glob("*.deck")))
def test_each_recorded_job_byte_for_byte(name):
    result = fortran_batch.run(ROOT / "decks/fortran" / f"{name}.deck")
    assert (result.listing, result.status) == (golden(f"fortran/{name}"), 0)
    assert [warning.code for warning in result.warnings] == ["unpacked-integer"] * (name in ("f2-primes", "g-formats"))


def test_the_namelist_job_has_its_layout_and_all_but_ten_last_digits():
    """It was recorded with another site's conversion, which rounds otherwise than the one that we follow."""
    ours = fortran_batch.run(DATA / "jobs/f4-spring-namelist.job").listing
    recorded, fraction = (DATA / "jobs/f4-spring-namelist.out").read_text(), re.compile(r"(?<=0\.)\d{8}(?=E)")
    assert fraction.sub("#", ours) == fraction.sub("#", recorded)
    differences = [int(a) - int(b) for a, b in zip(fraction.findall(ours), fraction.findall(recorded), strict=True)]
    # A row a case: RATE, WAHL, DEFL(1) to DEFL(3), and TAU(1) to TAU(3), in units of the eighth digit.
    assert [differences[at : at + 8] for at in (0, 8, 16)] == [
        [-1, 0, 0, 0, 0, 0, 0, 0],
        [0, 1, -1, 0, 0, 0, -1, -1],
        [0, 1, -1, -1, -1, 0, 0, -1],
    ]
