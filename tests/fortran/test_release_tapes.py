"""Binary tapes that the first release saved, on each machine that it had."""

import pytest

import fortran_batch
from tests.fortran.support import cards_of
from tests.recorded import DATA

TAPES = DATA / "release-tapes"
MACHINES = ["ibm7090", "ibm7094", "ibm370", "hp1000", "cdc3600", "modern"]
READER = """
    DOUBLE PRECISION D(2); LOGICAL P,Q; DIMENSION K(3),X(3),L(2),M(300)
    READ (3) K,X,D; READ (3) P,Q,L,T; READ (3,END=1) I; STOP; 1 READ (3) M
    Y=(D(1)-1.D0)*2.D0**30; Z=D(2); I=0; IF (P) I=I+10; IF (Q) I=I+1
    PRINT 8,K,M(1),M(300),I,X,Y,Z; PRINT 9,L,T; 8 FORMAT(6I7,5F10.5); 9 FORMAT(1X,3A2); END
"""


@pytest.mark.parametrize("machine", MACHINES)
def test_every_type_is_read_back(machine, tmp_path):
    (job := tmp_path / "job").write_text("\n".join(cards_of(READER)))
    result = fortran_batch.run(job, machine=machine, tapes={3: TAPES / f"{machine}.tap"})
    *numbers, text = result.listing.split()
    assert result.warnings + result.errors == []
    assert (list(map(float, numbers)), text) == ([1, -2, 32000, 1, 300, 10, 1.5, -0.15625, 0, 1, -3.25], "AB9.XY")


@pytest.mark.parametrize("machine", MACHINES)
def test_the_same_job_still_writes_the_same_tape(machine, tmp_path):
    fortran_batch.run(TAPES / "writer.deck", machine=machine, tapes={3: tmp_path / "tape"})
    assert (tmp_path / "tape").read_bytes() == (TAPES / f"{machine}.tap").read_bytes()
