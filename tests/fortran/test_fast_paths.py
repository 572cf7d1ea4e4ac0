"""Each thing that is done for speed gives just what the plain way gives: the same listing, warnings and errors."""

import random
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

from fortran_batch.fortran.native import module
from fortran_batch.fortran.runtime import log, read_ahead
from fortran_batch.machines import MACHINES
from tests.decks import printed, source
from tests.fortran.support import II, IV


def outcome(program, data=(), machine=IV):
    result = source(program, data, machine)
    return result.listing, [str(diagnostic) for diagnostic in result.warnings + result.errors]


@pytest.fixture
def spy(monkeypatch):
    """Keeps what a method returns, to show that the fast path was taken."""

    def watch(owner, name):
        results, method = [], getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *given: results.append(method(*given)) or results[-1])
        return results

    return watch


def test_a_long_unit_is_cut_into_pieces_and_jumps_between_them(spy):
    """Its steps are obeyed in a shuffled order, twice over, by every kind of jump; and Python works the same sum."""
    count, chance = 120, random.Random(1)
    order = chance.sample(range(1, count + 1), count)
    following = dict(zip(order, [*order[1:], 999], strict=True))
    jumps = ("GO TO {0}", "IF (K) 998,{0},{0}", "GO TO (998,{0}),L", "ASSIGN {0} TO N; GO TO N", "CALL S(${0}); STOP")
    steps = "".join(
        f"{step} K=MOD(K*7+{step},10007); {jumps[step % len(jumps)].format(following[step])};" for step in sorted(order)
    )
    program = f"""
        K=1; CALL WALK(K); CALL LATE(K); PRINT 9,K; 9 FORMAT(I6); END; SUBROUTINE S(*); RETURN 1; END
        SUBROUTINE WALK(K); L=2; DO 999 I=1,2; GO TO {order[0]}; {steps} 998 STOP; 999 CONTINUE; RETURN
        ENTRY LATE(K); K=K+1; END
    """
    expected, compiled = 1, spy(module._ModuleWriter, "compiled")
    for step in order * 2:
        expected = (expected * 7 + step) % 10007
    assert printed(program) == [str(expected + 1)]
    assert "(func $procedure2.2 " in compiled[0].text


LOOPS = {
    "arithmetic": "A(J)=A(J)*.75+B(J,I)/3.-FLOAT(I*J)/7.; B(J,I)=SQRT(ABS(A(J)))-B(J,I); K=K*3/2-I+J; D=D/3.D0+A(J)",
    "overflow and underflow": "A(J)=A(J)*A(J)*1.E9+2.; B(J,I)=1./(A(J)*A(J)*A(J)); X=X*X*X*1.E-9; K=K*K+3",
    "division by zero": "A(J)=B(J,I)/(FLOAT(J)-2.)+A(J); X=X+1./(1./(FLOAT(I)-3.)); K=K+J/(I-2)",
    "a read outside": "X=X+A(J+I)*B(J,I+1); K=K+1",
    "a store outside": "K=K+1; PRINT 9,X; A(J+I-1)=X+B(J,I); X=X+A(J)",
    "beyond a COMMON block": "C(J+I)=C(J+I-1)+X; X=X+E",
    "a trouble and then a store outside": "A(J+I-1)=X/(FLOAT(J)-4.)",
}


# Only `modern` keeps a chain of operations in the host's floats. The other machines share one way of writing them.
@pytest.mark.parametrize(
    ("name", "machine"),
    [
        *((name, "modern") for name in LOOPS),
        ("overflow and underflow", IV),
        ("division by zero", "ibm370"),
        ("a trouble and then a store outside", IV),
    ],
)
def test_a_loop_written_for_speed(name, machine, monkeypatch, spy):
    program = f"""
        DIMENSION A(4),B(4,4); DOUBLE PRECISION D; COMMON /P/ C(4) /Q/ E,F(9); DATA A,B,X,K/4*1.5,16*.3,.7,2/
        C(1)=.5; D=1.D0; E=2.; DO 1 I=1,4; DO 1 J=1,4; {LOOPS[name]}; 1 CONTINUE; PRINT 9,A,B,C,X,D; PRINT 8,K
        8 FORMAT(I20); 9 FORMAT(4E25.16); END
    """
    warmths = spy(module._ModuleWriter, "warmth_of_blocks")
    hot = outcome(program, machine=machine)
    monkeypatch.setattr(module, "_WARM_NODES", -1)
    assert hot == outcome(program, machine=machine)
    assert [module.HOT in warmth.values() for warmth in warmths] == [True, False]
    assert bool(hot[1]) == (name != "arithmetic")


@pytest.mark.parametrize("machine", MACHINES)
def test_output_converted_in_batches(machine, monkeypatch, spy):
    others = "" if machine == II else "PRINT 5,D,P,Z; WRITE (6,6) X,I;"
    program = f"""
        DOUBLE PRECISION D; LOGICAL P; COMPLEX Z; DIMENSION T(2),V(3); DATA T/2HAB,2HCD/; X=1.E-12; K=1
        DO 1 I=1,40; X=-X*4.7; K=MOD(-K*7,9973); L=MOD(I,2)+1; N=MOD(I,3)+1; V(N)=X; D=X/3.D0; P=K.GT.0; Z=CMPLX(X,1.)
        PRINT 2,I,K,X,X,X,T(L); PRINT 3,(V(J),J=1,N); PRINT 4; PRINT 7,K,X; {others} 1 Y=SQRT(FLOAT(20-I)**2)
        2 FORMAT(1H ,I3,I4,F9.3,E14.5,1PE12.3,2X,A2/); 3 FORMAT(2F12.2); 4 FORMAT(5H TEXT); 7 FORMAT(F12.1,I12)
        5 FORMAT(D24.14,L2,2G13.4); 6 FORMAT(T20,F6.0,T2,I4); END
    """
    batches = spy(log.Log, "_converted")
    batched = outcome(program, machine=machine)
    assert sum(map(len, batches)) >= 120 and batched[0].count("TEXT") == 40
    monkeypatch.setattr(log, "FEW_ROWS", 10**9)
    assert batched == outcome(program, machine=machine)


def test_more_output_than_the_log_holds_keeps_its_order():
    program = "DIMENSION M(70000); DO 1 I=1,7; DO 1 J=1,10000; K=I*10000+J-10000; 1 M(K)=K; WRITE (3) M; REWIND 3"
    program += "; READ (3) (M(70001-I),I=1,70000); PRINT 9,M(1),M(4465),M(70000); 9 FORMAT(3I6); END"
    assert printed(program, machine="modern") == ["70000", "65536", "1"]


# Among plain cards: blanks, signs, exponents, a number too large, and slips that draw a warning.
ODD_CARDS = ["", "   -0     -0.0       -0", "  1 2  1.5E 1 1 ", "    7  1.0E+30   1.0D-30", "   +3      125      3.25"]


@pytest.mark.parametrize("machine", MACHINES)
def test_input_read_ahead(machine, monkeypatch, spy):
    chance = random.Random(2)
    data = [f"{chance.randint(-999, 9999):5}{chance.uniform(-99, 99):9.3f}{chance.random():10.6f}" for _ in range(400)]
    data[105::30] = ODD_CARDS * 2
    data[-3] = "    1      1.X"
    program = """
        DIMENSION K(2),X(2),Y(2); DOUBLE PRECISION D; 1 READ 2,I,A,D; READ 2,(K(J),X(J),Y(J),J=1,2)
        B=D; C=D-B; PRINT 3,I,K,A,B,C,X,Y; GO TO 1; 2 FORMAT(I5,F9.2,E10.3); 3 FORMAT(3I6/(4E25.16)); END
    """
    taken = spy(read_ahead.ReadAhead, "read")
    ahead = outcome(program, data, machine)
    assert Counter(taken)[True] > 50 and ahead[1]
    monkeypatch.setattr(read_ahead.ReadAhead, "read", lambda *_: False)
    assert ahead == outcome(program, data, machine)


@pytest.mark.parametrize("machine", [IV, "ibm360", "cdc6600"])
def test_cards_taken_from_the_stock(machine, monkeypatch, spy):
    """The list's length changes, another READ cuts in, a card is odd, and the data ends, each within a stock."""
    chance = random.Random(3)
    data = [f"{chance.randint(-999, 9999):5}{chance.uniform(-99, 99):9.3f}{chance.random():10.6f}" for _ in range(700)]
    data[300::90] = ODD_CARDS
    program = """
        DIMENSION X(2); DOUBLE PRECISION D; DO 1 L=1,999; N=1+MOD(L/70,2); READ (5,2,END=4) I,(X(J),J=1,N)
        IF (MOD(L,97).EQ.0) READ 2,K,D; 1 PRINT 3,I,X; 4 PRINT 3,L; 2 FORMAT(I5,F9.2,E10.3); 3 FORMAT(I6,2E25.16); END
    """
    asked = spy(read_ahead.ReadAhead, "read")
    stocked = outcome(program, data, machine)
    assert len(asked) < 350 and stocked[0].count("\n") > 690
    monkeypatch.setattr(read_ahead.ReadAhead, "read", lambda *_: False)
    assert stocked == outcome(program, data, machine)


@pytest.mark.parametrize(
    "reading",
    [
        "READ (5,2,END=3) N,(M(J),J=1,N); K=K*3+M(N)",
        "READ (5,2,END=3) N,M(N); K=K*3+M(N)",
        "READ (5,2,END=3) N; BACKSPACE 5; READ (5,2) N,M(1); K=K*3+N+M(1)",
    ],
)
def test_a_read_that_depends_on_what_it_has_just_read(reading):
    table = [(1 + row % 3, row % 7, row % 5, row % 4) for row in range(300)]
    program = f"DIMENSION M(3); K=0; 1 {reading}; K=MOD(K,9973); GO TO 1; 3 PRINT 4,K; 2 FORMAT(4I2); 4 FORMAT(I5); END"
    expected = 0
    for row in table:
        expected = (expected * 3 + (row[row[0]] if "J" in reading else row[1] + row[0] * ("BACK" in reading))) % 9973
    assert printed(program, ["".join(f"{value:2}" for value in row) for row in table]) == [str(expected)]


def test_a_small_job_does_without_numpy():
    script = (
        "import sys; from fortran_batch.cli import commands;"
        "commands(['run', 'decks/fortran/f4-gauss.deck'], standalone_mode=False); print('numpy' in sys.modules)"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=Path(__file__).parents[2], text=True)
    assert "X(3) =" in printed and printed.endswith("False\n")
