"""A job that goes wrong is stopped at its card, with what it had printed; and where compiled code can run."""

import signal
import subprocess
import sys

import pytest

import fortran_batch
from fortran_batch.machines import MACHINES
from tests.decks import printed, source
from tests.fortran.support import cards_of
from tests.recorded import ROOT

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs fork, signals and resource limits")
BEGUN = "PRINT 9; 9 FORMAT(6H BEGUN)"


@pytest.mark.parametrize(
    ("program", "card", "message"),
    [
        ("DIMENSION A(9); I=2000000000; A(I)=1.; END", 6, "element 2000000000 of A is outside"),
        ("DIMENSION A(9); I=-9; READ (5,*) A(I); END", 6, "element -9 of A is outside"),
        # In 32 bits, and in 64, these addresses would come round to the array's own.
        ("DIMENSION A(9); I=2**28+1; A(I)=1.; END", 6, "of A is outside"),
        ("DIMENSION A(9); I=2**30; J=I; A(I*J+1)=1.; END", 7, "of A is outside"),
        ("DIMENSION A(9); CALL S(A,99); END; SUBROUTINE S(B,N); DIMENSION B(N); B(N)=1.; END", 9, "element 99 of B"),
        ("CALL S; END; SUBROUTINE S; CALL T; END; SUBROUTINE T; CALL S; END", 10, "S is called while it is still"),
        ("CALL S; END; SUBROUTINE S; CALL T; RETURN; ENTRY T; END", 7, "T is called while it is still"),
        ("EXTERNAL F; X=F(F); END; FUNCTION F(G); F=G(G); END", 8, "F is called while it is still"),
        ("CALL S(1.); END; SUBROUTINE S(G); CALL G; END", 7, "G"),
    ],
)
def test_a_wild_subscript_or_call(program, card, message):
    result = source(f"{BEGUN}; {program}", ["1"], "modern")
    (error,) = result.errors
    assert (result.listing, error.place.card) == (" BEGUN\n", card)
    assert message in error.message


def deck(folder, program):
    (folder / "job").write_text("".join(f"{card}\n" for card in cards_of(program)))
    return str(folder / "job")


@pytest.mark.parametrize(
    ("loop", "cards"),
    [
        ("1 GO TO 1", {3}),
        ("ASSIGN 1 TO K; 1 GO TO K", {4}),
        ("1 X=SIN(X); IF (X) 1,1,1", {3, 4}),
        ("1 REWIND 3; GO TO 1", {3, 4}),
        ("1 CALL S($1); END; SUBROUTINE S(*); RETURN 1", {3, 5, 6}),
    ],
)
def test_a_runaway_loop(loop, cards, tmp_path):
    result = fortran_batch.run(deck(tmp_path, f"{BEGUN}; {loop}; END"), time_limit=0.05)
    (error,) = result.errors
    assert (result.listing, "--time-limit" in error.message, error.place.card in cards) == (" BEGUN\n", True, True)


@posix_only
def test_ctrl_c(tmp_path):
    job = deck(tmp_path, f"{BEGUN}; X=1./0.; 1 GO TO 1; END")
    command = [sys.executable, "-m", "fortran_batch", "run", job, "--time-limit", "30"]
    with subprocess.Popen(
        command,
        cwd=ROOT,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A test run that was started in the background would hand down a deaf ear.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        # The warning shows that the loop has begun.
        assert "card 3" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        listing, said = process.stdout.read(), process.stderr.read()
    assert (process.returncode, listing) == (130, " BEGUN\n")
    assert "card 4" in said and "interrupted" in said and "Traceback" not in said


FORKING = """
import os, resource, sys, fortran_batch

def job():
    print(fortran_batch.run(sys.argv[1]).listing.strip(), flush=True)

def in_child(limit):
    if not os.fork():
        resource.setrlimit(resource.RLIMIT_AS, (limit, resource.RLIM_INFINITY))
        job()
        os._exit(0)
    os.wait()

in_child(2**31)
job()
in_child(resource.RLIM_INFINITY)
"""


@posix_only
def test_a_job_runs_after_a_fork_and_with_little_address_space(tmp_path):
    command = [sys.executable, "-c", FORKING, deck(tmp_path, f"{BEGUN}; END")]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=60)
    assert done.stdout.split() == ["BEGUN"] * 3, done.stderr


@pytest.mark.parametrize("machine", MACHINES)
def test_text_survives_being_copied(machine):
    """By assignment in a loop, as an argument, as a function's value, and on a binary tape."""
    program = """
        DIMENSION A(6),B(6),K(6),L(6); DOUBLE PRECISION D,E; READ 8,A,K,D; DO 1 J=1,2; DO 1 I=1,6; B(I)=SAME(A(I))
        1 CALL COPY(K(I),L(I)); E=D; WRITE (3) B,L,E; REWIND 3; READ (3) A,K,D; PRINT 9,A,K,D
        8 FORMAT(13A2); 9 FORMAT(1X,13A2); END
        FUNCTION SAME(X); SAME=X; END; SUBROUTINE COPY(I,J); J=I; END
    """
    text = "00-0  Z9.,$*" * 2 + "()"
    assert source(program, [text], machine).listing == f" {text}\n"


def test_no_text_of_a_deck_is_taken_for_code():
    text = '") (unreachable) {0} %S \\00'
    assert printed(f"PRINT 9,{len(text)}H{text}; 9 FORMAT(1X,A40); END", machine="modern") == text.upper().split()
