"""The less common language. Each expected value follows from the statements alone, and needs no arithmetic."""

from itertools import product
from string import ascii_uppercase

import pytest

from fortran_batch.machines import MACHINES
from tests.decks import codes, run
from tests.fortran.support import cards_of


def result_of(text, data=(), machine="modern", dialect=None):
    result = run("$IBFTC MAIN", *cards_of(text), "$DATA", *data, machine=machine, dialect=dialect)
    assert result.errors == []
    return result


def words(*arguments):
    return result_of(*arguments).listing.split()


def test_a_hot_write_in_a_function_leaves_its_callers_list_whole():
    text = """
        DO 1 I=1,6000; 1 WRITE (6,9) I,K(I),I; 9 FORMAT(3I6); END
        FUNCTION K(I); WRITE (2,8) I; 8 FORMAT(I6); K=-I; END
    """
    assert words(text) == [str(value) for i in range(1, 6001) for value in (i, -i, i)]


def test_two_hot_writes_in_one_list_keep_the_item_between_them():
    text = """
        DO 1 I=1,6000; 1 WRITE (6,9) K(I),K(I+1); 9 FORMAT(2I6); END
        FUNCTION K(I); WRITE (2,8) I; 8 FORMAT(I6); K=-I; END
    """
    assert words(text) == [str(value) for i in range(1, 6001) for value in (-i, -i - 1)]


@pytest.mark.parametrize("form", ["", ",9"])
@pytest.mark.parametrize("ending", ["", "ENDFILE 2"])
def test_backspace_after_the_end_of_a_tape_passes_only_its_mark(form, ending):
    text = f"""
        DO 1 I=1,3; 1 WRITE (2{form}) I; {ending}; REWIND 2; 2 READ (2{form},END=3) K; GO TO 2
        3 BACKSPACE 2; WRITE (2{form}) 9; REWIND 2; 4 READ (2{form},END=5) K; PRINT 9,K; GO TO 4
        5 BACKSPACE 2; BACKSPACE 2; READ (2{form}) K; PRINT 9,K; 9 FORMAT(I3); END
    """
    assert words(text) == ["1", "2", "3", "9", "9"]


@pytest.mark.parametrize("machine", MACHINES)
def test_a_record_sized_in_bytes_holds_its_words(machine):
    text = """
        DEFINE FILE 8(5,12,L,NEXT); WRITE (8'2) 4,5,6; WRITE (8'1) 1,2,3; READ (8'2) I,J,K
        PRINT 9,I,J,K,NEXT; 9 FORMAT(4I3); END
    """
    assert words(text, (), machine) == ["4", "5", "6", "3"]


def test_a_count_is_read_through_an_argument_that_lies_in_common():
    text = """
        COMMON N,K(4); CALL S(N); PRINT 9,K; 9 FORMAT(4I2); END
        SUBROUTINE S(M); COMMON N,K(4); READ 9,M,(K(I),I=1,N); 9 FORMAT(5I2); END
    """
    assert words(text, [" 3 1 2 3 4"]) == ["1", "2", "3", "0"]


@pytest.mark.parametrize(
    ("call", "routine"),
    [
        ("S", "S; DIMENSION M(2); EQUIVALENCE (M,L); READ 9,M,(K(I),I=1,N)"),
        ("S", "S; DIMENSION M(2); EQUIVALENCE (M,L); READ 9,L,N,(K(I),I=1,M(2))"),
        ("S(L)", "S(M); DIMENSION M(1); READ 9,(M(I),I=1,2),(K(I),I=1,N)"),
        ("S(L,N)", "S(M,J); DIMENSION M(2); READ 9,M,(K(I),I=1,J)"),
        ("S(L)", "S(A); DIMENSION A(2); READ 9,A,(K(I),I=1,N)"),
    ],
)
def test_a_count_is_read_as_part_of_an_array(call, routine):
    routine = routine.replace(";", "; COMMON L,N,K(4);", 1)
    text = f"COMMON L,N,K(4); CALL {call}; PRINT 9,K; 9 FORMAT(4I2); END; SUBROUTINE {routine}; 9 FORMAT(6I2); END"
    assert words(text, [" 0 3 1 2 3 4"], "modern", "ftn") == ["1", "2", "3", "0"]


def test_err_in_a_read_does_not_take_the_fault_of_a_write_before_it():
    text = "PRINT 9,1; READ (5,8,ERR=1) T; 1 PRINT 7; 7 FORMAT(6H AFTER); 8 FORMAT(A4); 9 FORMAT(4H ABC); END"
    result = run("$IBFTC MAIN", *cards_of(text), "$DATA", "TEXT", machine="modern")
    assert [error.place.card for error in result.errors] == [2] and "AFTER" not in result.listing


@pytest.mark.parametrize("name", ["AMAX1", "AMIN1"])
def test_a_function_of_many_arguments_that_is_passed_takes_only_two(name):
    text = f"""
        EXTERNAL {name}; CALL S({name}); END
        SUBROUTINE S(F); PRINT 9,F(2.,2.); PRINT 9,F(2.,2.,3.); 9 FORMAT(F5.1); END
    """
    result = run("$IBFTC MAIN", *cards_of(text), machine="modern")
    assert result.listing.split() == ["2.0"]
    assert result.errors[0].message == f"{name} takes 2 arguments when it is itself an argument, and this call gives 3"


@pytest.mark.parametrize(
    ("statement", "units", "goes_on"),
    [
        ("WRITE (3) 1", {}, False),
        ("REWIND 3", {}, False),
        ("WRITE (3) 1", {3: "scratch"}, True),
        ("OPEN (3); WRITE (3) 1", {}, True),
        ("WRITE (1) 1; WRITE (2) 1; WRITE (6,9)", {}, True),
    ],
)
def test_a_scratch_tape_must_be_on_the_program_card(statement, units, goes_on):
    text = f"PROGRAM P(OUTPUT,TAPE1,TAPE2=TAPE1); {statement}; PRINT 9,7; 9 FORMAT(I3); END"
    result = run(*cards_of(text), units=units)
    assert result.listing.split() == ["7"] * goes_on
    assert goes_on or "no file TAPE3 on the PROGRAM card" in result.errors[0].message


def test_an_integer_under_an_e_field_is_a_tiny_real():
    text = "DO 1 K=1,40; 1 PRINT 9,K,K,K; 9 FORMAT(E13.5,1PE13.5,2PE13.1); END"
    values = [float(word) for word in words(text, (), "ibm7094")]
    assert len(values) == 120 and max(values) < 1e-38


def test_namelist_takes_all_of_an_adjustable_array():
    text = """
        DIMENSION K(6),L(6); NAMELIST /G/ L; CALL S(K,3); REWIND 1; READ (1,G); PRINT 9,L; 9 FORMAT(6I2); END
        SUBROUTINE S(L,N); DIMENSION L(N,2); NAMELIST /G/ L; READ (5,G); WRITE (1,G); END
    """
    assert words(text, [" &G L=1,2, L(2,2)=5,6, &END"]) == ["1", "2", "0", "0", "5", "6"]


@pytest.mark.parametrize("machine", ["cdc6600", "cdc3600", "modern"])
def test_an_overlay_is_kept_only_for_the_word_recall(machine):
    text = """
        OVERLAY(F,0,0); PROGRAM M(OUTPUT); KEEP=0; CALL OVERLAY(1HF,1,0,KEEP); CALL OVERLAY(1HF,1,0,KEEP)
        CALL OVERLAY(1HF,1,0,0B); KEEP=6HRECALL; CALL OVERLAY(1HF,1,0,KEEP); CALL OVERLAY(1HF,1,0,6LRECALL); END
        OVERLAY(F,1,0); PROGRAM A; DATA K/0/; K=K+1; PRINT 9,K; 9 FORMAT(I3); END
    """
    assert words(text, (), machine, "ftn") == ["1", "1", "1", "2", "3"]


# Each with its dialect, its data and what it prints, on the dialect's own machine and on `modern`.
TEXTS = {
    "namelist": (
        "g",
        """
        LOGICAL*1 L(6); INTEGER*2 H(3); REAL*8 D(2); COMPLEX C; DIMENSION A(2); NAMELIST /G/ L,H,D,A,C; READ (5,G)
        PRINT 9,L,H,D,A,C; 9 FORMAT(1X,6A1,3A2,2A8,4A4); END
        """,
        [" &G L='ABCDEF',H='GHIJKL',D='0123456789ABCDEF',A='MNOPQRST',", " C='UVWXYZ12',&END"],
        "ABCDEFGHIJKL0123456789ABCDEFMNOPQRSTUVWXYZ12",
    ),
    "arguments": (
        "g",
        """
        CALL S('HELLO',5,'ABCDEF','0123456789ABCDEF'); END
        SUBROUTINE S(T,N,H,D); LOGICAL*1 T(N); INTEGER*2 H(3); REAL*8 D(2),E; E=D(2); PRINT 9,T,H,E
        9 FORMAT(1X,5A1,3A2,A8); END
        """,
        [],
        "HELLOABCDEF89ABCDEF",
    ),
    "complex data": (
        "g",
        "COMPLEX C(2); DATA C/'ABCDEFGHIJKLMNOP'/; PRINT 9,C; 9 FORMAT(1X,4A4); END",
        [],
        "ABCDEFGHIJKLMNOP",
    ),
    "short buffers": (
        "g",
        """
        LOGICAL*1 L(4); INTEGER*2 H(2); ENCODE(4,7,L) 1234; ENCODE(4,7,H) 5678; DECODE(2,6,L(3)) K; PRINT 9,L,H,K
        6 FORMAT(I2); 7 FORMAT(I4); 9 FORMAT(1X,4A1,2A2,I3); END
        """,
        [],
        "12345678 34",
    ),
    "copied bytes": (
        "g",
        """
        LOGICAL*1 A(4),B(4); READ 9,A; READ 8,K; DO 1 I=1,4; 1 B(I)=A(I); DECODE(4,7,B) J; PRINT 7,J
        7 FORMAT(I4); 8 FORMAT(A4); 9 FORMAT(4A1); END
        """,
        ["1234", "2"],
        "1234",
    ),
    "copied words": (
        "ftn",
        """
        DIMENSION A(3),B(3); READ 9,A; READ 8,K; DO 1 I=1,3; 1 B(I)=A(I); DECODE(30,7,B) J,L; PRINT 7,J,L
        7 FORMAT(I10,10X,I10); 8 FORMAT(A1); 9 FORMAT(3A10); END
        """,
        [f"{12:10}{34:20}", " X"],
        "12 34",
    ),
    "an H field in an array": (
        "g",
        """
        DIMENSION F(3); READ 8,F; 8 FORMAT(3A4); WRITE (6,F) 1; DO 1 I=1,2; READ (5,F) K; 1 WRITE (6,F) K; END
        """,
        ["(4H OLD,I3)", " ONE  2", " TWO  3"],
        "OLD 1 ONE 2 TWO 3",
    ),
    "counting with R": (
        "ftn",
        "READ 9,I,J,M; PRINT 8,I-1RA+1,J-1R0,I+1,M; 8 FORMAT(2I3,1X,R1,R3); 9 FORMAT(2R1,R3); END",
        ["C7XYZ"],
        "3 7 DXYZ",
    ),
    "a constant first in a list": ("ftn", "WRITE (6,9) 4HA, B; 9 FORMAT(1X,A4); END", [], "A, B"),
    "names that begin alike": (
        "ftn",
        """
        DIMENSION N(2028); READ 9,N; K=0; DO 1 I=1,2028; DO 1 J=1,I; 1 IF (N(I).EQ.N(J)) K=K+1
        PRINT 8,K; 8 FORMAT(I6); 9 FORMAT(A10); END
        """,
        [f"SAMPLE{a}{b}{n % 97:02}" for n, (a, b, _) in enumerate(product(ascii_uppercase, ascii_uppercase, range(3)))],
        "2028",
    ),
}


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize("is_modern", [False, True])
def test_text_is_kept(name, is_modern):
    dialect, text, data, expected = TEXTS[name]
    machine = "modern" if is_modern else {"g": "ibm360", "ftn": "cdc6600"}[dialect]
    assert words(text, data, machine, dialect) == expected.split()


@pytest.mark.parametrize(
    ("kind", "machine", "warns"),
    [
        ("LOGICAL*1", "modern", True),
        ("INTEGER*2", "cdc6600", True),
        ("LOGICAL*1", "ibm360", False),
        ("INTEGER*2", "hp1000", False),
    ],
)
def test_taking_a_word_apart_needs_bytes(kind, machine, warns):
    result = result_of(f"{kind} L(2); EQUIVALENCE (L,K); K=1; END", (), machine)
    assert ("short-equivalence" in codes(result)) == warns
