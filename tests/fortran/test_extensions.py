"""What the compilers of the time had beyond the core of FORTRAN 66.

Each of `PROGRAMS` printed its words under gfortran -std=legacy. Their numbers are exact on every machine.
"""

import pytest

import fortran_batch
from tests.decks import printed, source
from tests.fortran.support import IV, cards_of

# One of each shape of word: a pair for a double, bytes, ones' complement, and the host's.
SHAPES = [IV, "ibm360", "cdc6600", "modern"]

PROGRAMS = {
    "complex": (
        """
        COMPLEX A,B,C(2),F,G,Z; DIMENSION P(4); EQUIVALENCE (C,P); DATA B/(1.,-1.)/; G(Z)=Z*Z+1.
        A=(3.,4.); C(1)=A*B; C(2)=A/B; PRINT 9,P; PRINT 9,A+2,2.*A-B,-A,CONJG(A),A**2,B**(-2)
        X=A; I=A; Z=2; PRINT 9,X,FLOAT(I),Z,CABS(A),REAL(B),AIMAG(B),CMPLX(X,-X),CSQRT((-7.,24.)),G(A),F(A,(.5,2.))
        READ 8,C; PRINT 9,C(2),C(1); 8 FORMAT(4F3.0); 9 FORMAT(8F7.2); END
        COMPLEX FUNCTION F(U,V); COMPLEX U,V; F=U-V; END
        """,
        [" 1. 2.-3. 4."],
        "7.00 1.00 -0.50 3.50 5.00 4.00 5.00 9.00 -3.00 -4.00 3.00 -4.00 -7.00 24.00 0.00 0.50 "
        "3.00 3.00 2.00 0.00 5.00 1.00 -1.00 3.00 -3.00 3.00 4.00 -6.00 24.00 2.50 2.00 -3.00 4.00 1.00 2.00",
    ),
    "entries": (
        """
        DIMENSION M(2,3); DATA M/1,2,3,4,5,6/; CALL START(5); CALL ADD(2); CALL ADD(3); CALL TOTAL(K)
        CALL CORNER(M,2,L); PRINT 9,K,L,KTWICE(4),KHALF(9,1),IFIX(THIRD(12.)); 9 FORMAT(5I3); END
        SUBROUTINE START(I); DIMENSION MM(N,3); DATA KEPT/0/; KEPT=I; RETURN; ENTRY ADD(J); KEPT=KEPT+J; RETURN
        ENTRY CORNER(MM,N,I); KEPT=MM(N,3); ENTRY TOTAL(I); I=KEPT; END
        FUNCTION KTWICE(I); KTWICE=2*I; RETURN; ENTRY KHALF(I,J); KTWICE=I/2+J; RETURN; ENTRY THIRD(X); THIRD=X/3.; END
        """,
        [],
        "10 6 8 5 4",
    ),
    "alternate returns": (
        """
        DO 4 I=1,4; K=0; CALL S(*1,I,*2); K=K+100; 1 K=K+10; 2 K=K+1; 4 PRINT 9,K; CALL T(*5); STOP; 5 PRINT 9,5
        9 FORMAT(I4); END; SUBROUTINE S(*,I,*); IF (I.EQ.4) RETURN; RETURN I; ENTRY T(*); RETURN 1; END
        """,
        [],
        "11 1 111 111 5",
    ),
    "namelist": (
        """
        DIMENSION M(2,2); LOGICAL P; COMPLEX Z; DOUBLE PRECISION D; NAMELIST /G/ I,X,M,P,Z,D; DATA I,X,M/7,.5,4*9/
        READ (5,G); PRINT 9,I,M,X,Z,D,P; READ (5,G); PRINT 9,I,M,X,Z,D,P; 9 FORMAT(5I3,4F6.2,L2); END
        """,
        [" $G M=2*3,4, P=.TRUE.,", "  Z=(1.5,-2.), D=2.5D0 $END", " $G M(2,2)=-1, X=125.E-2, P=F $END"],
        "7 3 3 4 9 0.50 1.50 -2.00 2.50 T 7 3 3 4 -1 1.25 1.50 -2.00 2.50 F",
    ),
    "initial values": (
        """
        INTEGER I/3/,M(3)/2*4,-5/,J; REAL X/1.5/; LOGICAL P/.TRUE./; COMPLEX Z/(1.,-2.)/; DOUBLE PRECISION D(2)/2*.25D1/
        J=1; PRINT 9,I,M,J,X,Z,D,P; 9 FORMAT(5I3,5F5.1,L2); END
        """,
        [],
        "3 4 4 -5 1 1.5 1.0 -2.0 2.5 2.5 T",
    ),
    "lists": (
        """
        DIMENSION M(5); LOGICAL P; COMPLEX Z; DATA M/5*9/,K/8/; READ (5,*) M,X,P,Z; READ *,J,K
        WRITE (3,*) M,X,P,Z; REWIND 3; READ (3,*) M,Y,P,Z; PRINT 9,M,J,K,X,Y,Z,P; 9 FORMAT(7I3,4F6.2,L2); END
        """,
        ["1,,2*3", " -4 1.25E1 T (1.5, 2) 77", "6 / 7"],
        "1 9 3 3 -4 6 8 12.50 12.50 1.50 2.00 T",
    ),
    "bits": (
        """
        I=12; J=10; PRINT 9,IAND(I,J),IOR(I,J),IEOR(I,J),IAND(NOT(I),15),ISHFT(I,2),ISHFT(I,-2),IBITS(I,1,2),IBSET(I,0)
        PRINT 9,IBCLR(I,3),LSHIFT(J,3),RSHIFT(J,1); PRINT 8,BTEST(I,2),BTEST(I,1); 8 FORMAT(2L2); 9 FORMAT(8I3); END
        """,
        [],
        "8 14 6 3 48 3 2 13 4 80 5 T F",
    ),
}


def numbers(words):
    """Libraries differ over a zero's sign, and a zero before the point."""
    return [word if word.isalpha() else float(word) for word in words]


@pytest.mark.parametrize("machine", SHAPES)
@pytest.mark.parametrize("name", PROGRAMS)
def test_what_gfortran_printed(name, machine):
    program, data, words = PROGRAMS[name]
    assert numbers(printed(program, data, machine)) == numbers(words.split())


@pytest.mark.parametrize("machine", SHAPES)
def test_an_argument_bound_at_one_entry_stays_bound(machine):
    program = """
        DIMENSION M(2,2); CALL BIND(M,2); M(1,2)=5; CALL BUMP(3); CALL BUMP(4); PRINT 9,M(1,2); 9 FORMAT(I3); END
        SUBROUTINE BIND(K,N); DIMENSION K(N,N); RETURN; ENTRY BUMP(J); K(1,N)=K(1,N)+J; END
    """
    assert printed(program, machine=machine) == ["12"]


def test_an_argument_that_no_entry_has_bound_is_named():
    (error,) = source("CALL BUMP; END; SUBROUTINE BIND(K); RETURN; ENTRY BUMP; K=1; END").errors
    assert (error.place.card, "K is missing" in error.message) == (7, True)


@pytest.mark.parametrize(
    ("machine", "call", "header", "leave"),
    [
        (IV, "S(I,$1)", "S(I,*)", "1"),
        ("ibm360", "S(I,&1)", "S(I,*)", "1"),
        ("cdc6600", "S(I),RETURNS(1)", "S(I),RETURNS(A)", "A"),
    ],
)
def test_each_makers_alternate_return(machine, call, header, leave):
    program = f"CALL {call}; STOP; 1 PRINT 9,I; 9 FORMAT(I2); END; SUBROUTINE {header}; I=4; RETURN {leave}; END"
    assert printed(program, machine=machine) == ["4"]


@pytest.mark.parametrize("machine", [IV, "cdc6600", "modern"])
def test_both_exits_from_a_read(machine):
    program = "N=0; 1 READ (5,9,END=3,ERR=2) I; N=N+I; GO TO 1; 2 N=N+100; GO TO 1; 3 PRINT 9,N; 9 FORMAT(I4); END"
    assert printed(program, ["   1", "   X", "   2"], machine) == ["103"]


@pytest.mark.parametrize("machine", SHAPES)
def test_encode_and_decode_and_a_format_made_by_encode(machine):
    program = """
        DIMENSION B(6),F(6); ENCODE (10,7,B) 123,-4.5; DECODE (10,8,B) I,J,X; ENCODE (12,6,F) 2; PRINT F,I,J,X
        6 FORMAT(1H(,I1,8HI3,F5.1)); 7 FORMAT(I4,F6.2); 8 FORMAT(I3,I1,F6.0); END
    """
    assert printed(program, machine=machine) == ["12", "3", "-4.5"]


@pytest.fixture
def run_in_folder(tmp_path, monkeypatch):
    """Runs a job in a folder that has the file NOTES."""

    def run(program, **options):
        (tmp_path / "job").write_text("".join(f"{card}\n" for card in cards_of(program)))
        return fortran_batch.run("job", machine="modern", **options)

    monkeypatch.chdir(tmp_path)
    (tmp_path / "NOTES").write_text(" 7\n")
    return run


READS = "READ (3,9) I; PRINT 9,I; 9 FORMAT(I2); END"


@pytest.mark.parametrize("name", ["NOTES", "./NOTES"])
@pytest.mark.parametrize("status", ["", ",STATUS='OLD'"])
def test_a_deck_cannot_read_a_file_that_was_not_mounted(run_in_folder, name, status):
    result = run_in_folder(f"OPEN (3,FILE='{name}'{status}); {READS}")
    assert (result.listing, "--tape 3=FILE" in result.errors[0].message) == ("", True)


@pytest.mark.parametrize("name", ["NOTES", "OTHER"])
@pytest.mark.parametrize("status", ["KEEP", "DELETE"])
def test_nor_make_change_or_delete_one(run_in_folder, tmp_path, name, status):
    result = run_in_folder(f"OPEN (3,FILE='{name}'); WRITE (3,9) 1; CLOSE (3,STATUS='{status}'); 9 FORMAT(I2); END")
    assert result.errors == []
    assert (sorted(path.name for path in tmp_path.iterdir()), (tmp_path / "NOTES").read_text()) == (
        ["NOTES", "job"],
        " 7\n",
    )


def test_a_mounted_file_is_opened_by_its_unit_or_its_name_and_is_never_deleted(run_in_folder, tmp_path):
    for number, name in ((3, "OTHER"), (8, "notes")):
        program = f"OPEN (3,FILE='{name}',STATUS='OLD'); {READS.replace('PRINT', 'CLOSE (3,STATUS=6HDELETE); PRINT')}"
        assert run_in_folder(program, tapes={number: "NOTES"}).listing == " 7\n"
    assert (tmp_path / "NOTES").read_text() == " 7\n"


def test_a_scratch_file_goes_by_its_name_and_not_by_its_unit():
    writes = "OPEN (3,FILE='A'); WRITE (3,9) 1; CLOSE (3); OPEN (3,FILE='B'); WRITE (3,9) 2; CLOSE (3)"
    reads = "OPEN (4,FILE='A',STATUS='OLD'); READ (4,9) I; OPEN (4,FILE='B'); READ (4,9) J"
    assert printed(f"{writes}; {reads}; PRINT 9, I, J; 9 FORMAT (2I2); END") == ["1", "2"]


# Each gives K its depth.
NESTS = {
    "parentheses": lambda depth: f"K={'1+(' * depth}0{')' * depth}",
    "built-in functions": lambda depth: f"K={'1+IABS(' * depth}0{')' * depth}",
    "functions": lambda depth: f"K={'NEXT(' * depth}0{')' * depth}",
    "subscripts": lambda depth: f"DO 1 I=1,300; 1 M(I)=I+1; K={'M(' * depth}1{')' * depth}-1",
    "powers": lambda depth: f"I=1; K={depth}{'**I' * depth}",
    "conditions": lambda depth: f"IF ({'.TRUE..AND.(' * (depth - 1)}.TRUE.{')' * (depth - 1)}) K={depth}",
    "implied loops": lambda depth: f"WRITE (3) {'(' * depth}K{',I=1,1)' * depth}; K={depth}",
}


def nested(statements):
    return f"DIMENSION M(300); {statements}; PRINT 9,K; 9 FORMAT(I4); END; FUNCTION NEXT(I); NEXT=I+1; END"


@pytest.mark.parametrize("name", NESTS)
def test_nesting_to_200_and_a_clear_message_beyond(name):
    assert printed(nested(NESTS[name](200))) == ["200"]
    error = source(nested(NESTS[name](202))).errors[0]
    assert ("at most 200 deep" in error.message, error.place.first_column > 6) == (True, True)


def test_200_nested_loops():
    loops = "".join(f"DO 1 I{level}=1,{1 + (level % 50 == 0)};" for level in range(200))
    assert printed(nested(f"K=0; {loops} 1 K=K+1")) == ["16"]


@pytest.mark.parametrize("machine", SHAPES)
def test_a_number_of_any_type_is_made_an_integer_on_its_way_into_a_byte(machine):
    program = "LOGICAL*1 B(4); B(1)=5; B(2)=6.5; B(3)=7.D0; B(4)=(8.,1.); PRINT 9,B; 9 FORMAT(4I3); END"
    assert printed(program, machine=machine) == ["5", "6", "7", "8"]
