"""A sound program is mistyped in one known place, so the right card and the right name are known beforehand."""

import re

import pytest

from fortran_batch.batch.job import Setup
from fortran_batch.media.source import Source
from fortran_batch.programs.runner import run_deck
from tests.decks import golden, shipped
from tests.recorded import ROOT

PIPE = (ROOT / "tests/data/typed/pipe.f").read_text()
SUB = "; SUBROUTINE S(A,N); A=N; END"


def deck(statements):
    """They are separated by semicolons, each perhaps with a number before it."""
    split = [each.partition(" ")[::2] if each[0].isdigit() else ("", each) for each in statements.split("; ")]
    return "".join(f"{label:>5} {text}\n" for label, text in split)


def job(text, machine="ibm7094", **options):
    said, printed = [], []
    run_deck(Source.of_text(text, "deck"), None, machine, Setup(printed.append, report=said.append, **options))
    return "".join(printed), [each for each in said if each.code != "not-run"]


def checked(text):
    return [(each.place.card, each.message) for each in job(text, only_checks=True)[1]]


def mistyped(right, wrong):
    assert PIPE.count(right) == 1
    return PIPE.replace(right, wrong)


def test_a_sound_program_draws_nothing():
    assert checked(PIPE) == []


@pytest.mark.parametrize(
    ("right", "wrong", "card", "column", "words"),
    [
        ("FRIC*RHO", "FRIC*RH0", 14, 19, "RH0 is used but never set; is it RHO, which has the letter O where"),
        (") FRIC", ") FR1C", 13, 26, "FR1C is set but never used; is it FRIC, which has the letter I where"),
        ("15HPIPE", "17HPIPE", 6, 23, "17H takes `//` as part of its text; was 15H meant?"),
        ("V(I)*DIAM", "V(I)*DAIM", 11, 21, "DAIM is used but never set; is it DIAM?"),
        ("DO 10", "D0 10", 9, 8, "was the letter O meant for the digit 0?"),
        ("DO 10", "DO 1O", 9, 11, "was the digit 0 meant for the letter O?"),
        ("I=1,N", "I=1.5", 9, 7, "is this a DO that has lost its comma?"),
        ("10 CONT", "1O CONT", 17, 5, "was the digit 0 meant for the letter O?"),
        ("STOP", "5T0P", 21, 7, "was `STOP` meant?"),
        ("0.316", "0.3I6", 12, 17, "was the digit 1 meant for the letter I?"),
        ("(I5,2F", "(15,2F", 4, 15, "was the letter I meant for the digit 1?"),
        ("IF (V", "1F (V", 13, 7, "was the letter I meant for the digit 1?"),
        ("V(50)", "V(S0)", 2, 19, "is S0 the number 50?"),
        ("**2/", "**Z/", 14, 29, "is it the number 2?"),
        ("FLOAT", "FL0AT", 10, 19, "is it FLOAT, which has the letter O"),
        ("N,DIAM,RHO", "N,DIAMRHO", 11, 12, "RHO and DIAM are used but never set"),
    ],
)
def test_run_leads_to_the_slip(right, wrong, card, column, words):
    said = job(mistyped(right, wrong))[1]
    assert [each.place[1:3] for each in said if words in each.message] == [(card, column)]


@pytest.mark.parametrize("statement", ["X=2A", "X=(A+1", "CALL S(1,*)"])
def test_no_mend_is_offered_where_none_fits(statement):
    ((card, message),) = checked(deck(f"A=1; {statement}; END"))
    assert (card, "meant" in message) == (2, False)


def test_a_slip_in_a_declaration_is_named_where_it_draws_its_error():
    ((card, message),) = checked(deck("DIMENSION T0P(5); X=1; TOP(2)=X; END"))
    assert card == 3
    assert message.endswith("is it T0P, which has the digit 0 where this has the letter O? That is declared on card 1")


@pytest.mark.parametrize(
    "statements",
    [
        "DATA X/1./; PRINT 9,X",
        "EQUIVALENCE (X,I); I=1; PRINT 9,X",
        "CALL S(X,1); PRINT 9,X",
        "CALL T(X); PRINT 9,X; 9 FORMAT(F9.1); END; SUBROUTINE T(Y); CALL S(Y,1)",
        "COMMON X; CALL T; PRINT 9,X; 9 FORMAT(F9.1); END; SUBROUTINE T; COMMON Y; Y=1",
        "COMMON A(2),X; DO 1 I=1,3; 1 A(I)=0; PRINT 9,X",
        "NAMELIST /G/ X; READ (5,G); PRINT 9,X",
        "F(Y)=Y+1; X=F(2.); PRINT 9,X",
        "DIMENSION X(2); READ 9,(X(I),I=1,2); PRINT 9,X",
        "ASSIGN 1 TO K; GO TO K,(1); 1 CONTINUE",
        "CALL OVERFL(K); PRINT 9,K",
        "DIMENSION W(2); ENCODE (6,9,W) 1.; DECODE (6,9,W) X; PRINT 9,X",
        "READ (5,9,END=1) X; PRINT 9,X; STOP; 1 PRINT 9; STOP; RETURN",
        "CALL S(X,4HTEXT); PRINT 9,X",
        "PRINT 8; 8 FORMAT(7H FT/SEC/4H A, ,3H X/,I2)",
    ],
)
def test_sound_ways_to_set_and_reach(statements):
    said = checked(deck(f"{statements}; 9 FORMAT(F9.1); END{SUB}"))
    assert [each for each in said if "`/`" not in each[1]] == []


@pytest.mark.parametrize(
    ("statements", "card", "message"),
    [
        ("X=A+C*D; PRINT 9,X", 1, "A, C and D are used but never set"),
        ("COMMON Y,X; Y=1; PRINT 9,X", 3, "X is used but never set, here or in any unit with this COMMON"),
        ("NO=1; CALL S(X,N0); PRINT 9,X,NO", 2, "N0 is used but never set; is it NO"),
        ("A=1; B=2; PRINT 9,AB; PRINT 9,A,B", 3, "AB is used but never set; is a comma missing between A and B?"),
        ("INTEGER T0P; TOP=1; PRINT 9,TOP", 1, "T0P appears nowhere else in this unit; is it TOP"),
        ("CALL S(X,1.); CALL S(X,2.)", 1, "S's argument 2, N, is INTEGER, but is given REAL; so too in 1 later call"),
        ("CALL S(X,1,2)", 1, "S, at card 4, takes 2 arguments, and this call gives 3"),
        ("CALL S(X)", 1, "takes 2 arguments, and this call gives 1"),
        ("PRINT 9,S(X,1)", 1, "S is a subroutine, but is called as a function"),
        (
            "PRINT 9,F(1.); 9 FORMAT(F9.1); END; DOUBLE PRECISION FUNCTION F(X); F=X",
            1,
            "F is DOUBLE PRECISION, but is called as REAL",
        ),
        ("END; FUNCTION F(X); PRINT 9,X", 2, "the function F never sets its value"),
        ("PRINT 8; 8 FORMAT(5H ITEMS)", 2, "5H leaves `S` out of its text; was 6H meant?"),
    ],
)
def test_what_run_warns_of(statements, card, message):
    said = job(deck(f"{statements}; 9 FORMAT(F9.1); END{SUB}"))[1]
    assert [each.place.card for each in said if message in each.message] == [card]


@pytest.mark.parametrize(
    ("statements", "card", "message"),
    [
        ("X=1; Y=2", 1, "X and Y are set but never used"),
        ("SPEED=1; SPED=2; PRINT 9,SPEED", 2, "SPED is set but never used; is it SPEED?"),
        ("GO TO 1; 2 PRINT 9; GO TO 2; 1 CONTINUE", 2, "this statement cannot be reached; it is the first of 2 such"),
        ("PRINT 8,1; 8 FORMAT(5H N =,I5)", 2, "5H takes `,` as part of its text; was 4H meant?"),
        ("PRINT 8; 8 FORMAT(5H A,8X,1HB)", 2, "5H takes `,8X` as part of its text; was 2H meant?"),
        ("CALL S(X,N)", 1, "N is used but never set"),
    ],
)
def test_hints_that_only_check_gives(statements, card, message):
    text = deck(f"{statements}; 9 FORMAT(F9.1); END{SUB}")
    assert (checked(text), job(text)[1]) == ([(card, message)], [])


def test_tab_form():
    text = "\tK = 1+\n\t1 2\n\t\n\tWRITE (6,1)\tK\n1\tFORMAT (3H K=,I4)\nC\tDONE\n\tEND\n"
    assert job(text) == (" K=   3\n", [])


def test_tab_form_is_recognised_by_its_first_statement():
    names = "".join(f"\t{mark} K{mark}(2),\n" for mark in range(1, 10))
    assert job(f"\tDIMENSION\n{names}\t1 L(2)\n\tPRINT 1\n1\tFORMAT (3H OK)\n\tEND\n") == (" OK\n", [])


def test_a_tab_counts_as_the_columns_that_it_stands_for():
    (warning,) = job(f"\tK = 1{' ' * 61}+2\n\tPRINT 1,K\n1\tFORMAT (I4)\n\tEND\n")[1]
    assert (warning.code, warning.place.first_column) == ("past-column-72", 73)


def flush(text):
    source, mark, data = re.split(r"^(\$DATA|\* +DATA|\Z)", text, maxsplit=1, flags=re.MULTILINE)
    return "".join(card.lstrip(" ") for card in source.splitlines(keepends=True)) + mark + data


def test_lost_blanks_draw_one_message():
    printed, (error,) = job(flush(PIPE))
    assert (printed, error.code, error.place.card) == ("", "lost-blanks", 2)


@pytest.mark.parametrize("name", ["f4-romberg", "f4-gas-blockdata", "f4-gauss", "f2-simpson"])
def test_realigned_source_prints_what_was_recorded(name):
    printed, _ = job(flush(shipped(f"fortran/{name}")), None, realign=True)
    assert printed == golden(f"fortran/{name}")


def test_realigning_tells_statements_from_comments_and_continuations():
    text = """\
COMMON C
C = 1.0
C     C = SPEED OF LIGHT
COMPUTE THE SUM
1 X = C
* + 2.0
* NOW THE TEST
IF (X .GT. 0.0)
1 X = X +
2 4.0
CALL SHOW(X)
CONTINUE
END
SUBROUTINE SHOW(X)
PRINT 10, X
10 FORMAT (F5.1)
END
"""
    assert job(text, realign=True) == ("  7.0\n", [])


def test_realigning_leaves_sound_source_and_data_alone():
    assert job(PIPE, realign=True) == job(flush(PIPE), realign=True) == job(PIPE)


@pytest.mark.parametrize("name", ["map-clock", "label-only", "implicit-dollar", "define-file"])
def test_realigning_odd_source(name):
    text = (ROOT / f"tests/data/source/{name}.deck").read_text()
    source, mark, assembly = text.partition("$IBMAP")
    assert job(flush(source) + mark + assembly, None, realign=True) == job(text, None)


def test_data_that_may_have_lost_its_blanks_too():
    (warning,) = job(flush(PIPE).replace("   45", "45   "), realign=True, only_checks=True)[1]
    assert (warning.code, warning.place.card) == ("flush-data", 24)


@pytest.mark.parametrize(
    ("right", "typed", "card", "hint"),
    [
        ("DIMENSION", "DIMENS1ON", 1, "was the letter I meant for the digit 1?"),
        ("DO 20 J=2", "DO 2O J=2", 2, "was the digit 0 meant for the letter O?"),
        ("DO 20 J=2", "DO 2O J=A", 2, "was the digit 0 meant for the letter O?"),
        ("102 FORMAT", "1O2 FORMAT", 6, "was the digit 0 meant for the letter O?"),
        ("SQRT", "SORT", 3, "is it SQRT?"),
    ],
)
def test_one_slip_draws_one_message(right, typed, card, hint):
    text = deck("DIMENSION A(5); DO 20 J=2,5; A(J)=SQRT(2.); 20 CONTINUE; WRITE(6,102)A; 102 FORMAT(5F8.3); STOP; END")
    ((where, message),) = checked(text.replace(right, typed))
    assert (where, message[-len(hint) :]) == (card, hint)
