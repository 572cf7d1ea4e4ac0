"""Control cards, tapes, errors and limits."""

import pytest

import fortran_batch
from tests.decks import codes, golden, run, shipped, source

ECHO = ["    1 READ (5,2) I", "      WRITE (6,2) I", "      GO TO 1", "    2 FORMAT (I3)", "      END"]
THIRD = ["      X = 1./3.", "      PRINT 1, X", "    1 FORMAT (E14.4)", "      END"]


@pytest.mark.parametrize(
    "cards",
    [
        ["$JOB", "$EXECUTE       IBJOB", "$IBJOB", "$IBFTC MAIN", *ECHO, "$DATA", "  7", "~", "$IBSYS", "$STOP"],
        ["$IBJOB", "$IBFTC MAIN", *ECHO, "$ENTRY", "  7", "$EOF"],
        ["$IBJOB", "$IBFTC MAIN", *ECHO, "$ENTRY         MAIN", "$DATA", "  7", "$IBSYS"],
        ["$IBFTC MAIN", *ECHO, "~", "  7", "~"],
        ["* ID SMITH", "* XEQ", "* LIST", *ECHO, "* DATA", "  7"],
        ["C     BARE", *ECHO, "  7"],
    ],
)
def test_ways_of_marking_the_data(cards):
    result = run(*cards)
    assert (result.listing, codes(result)) == ("  7\n", [])


@pytest.mark.parametrize(
    ("opening", "text"),
    [
        (["*     XEQ"], "0.3333E-00"),
        (["      Y = SQRTF(4.)"], "0.3333E-00"),
        (["$IBFTC MAIN"], "0.3333E 00"),
        ([], "0.3333E 00"),
        (["FTN4,L"], ".3333E+00"),
        (["      TYPE DOUBLE D"], "0.3333E+00"),
    ],
)
def test_the_cards_decide_the_machine(opening, text):
    assert run(*opening, *THIRD).listing.strip() == text


def test_several_jobs_each_on_its_own_machine_past_a_bad_one():
    bad = "$JOB\n$IBFTC MAIN\n      X = (\n      END\n$DATA\n 1\n~\n"
    result = fortran_batch.run_text(shipped("fortran/f2-matinv") + bad + shipped("fortran/f4-beam") + "\n".join(THIRD))
    assert result.listing == golden("fortran/f2-matinv") + golden("fortran/f4-beam") + "    0.3333E 00\n"
    assert codes(result) == ["source", "not-run"]


def test_source_errors_come_together_each_with_card_and_column():
    result = source(
        "X = 1. +; GO TO 99; Y = SQRT(2); RETURN 1.LT.2; 5 FORMAT (I2,Q3); PRINT 5; A(1) = 2.; DO 7 I=1,2; END"
    )
    assert [(error.place.card, error.place.first_column) for error in result.errors[:-1]] == [
        (2, 15),
        (3, 13),
        (4, 16),
        (5, 14),
        (6, 18),
        (8, 7),
        (9, 10),
    ]
    assert (result.errors[-1].message, result.listing) == ("7 errors in the source, so the job was not run", "")


@pytest.mark.parametrize(
    ("cards", "message"),
    [
        (["*     FAP", "       CLA X"], "FAP assembly language"),
        (["$IBMAP SUB", "       CLA X"], "MAP assembly language"),
        (["~raw00057777"], "a binary deck"),
        (["B     X = Y/Z"], "a B card has only"),
        (["      IF (X.GT.1.) THEN"], "FORTRAN 77"),
        (["      READ DRUM 1, 2, X"], "READDRUM is not supported"),
        (["  X = 1."], "begins in column 7"),
        (["      X =", *["     1" + "(" * 51] * 4, "     11.", *["     1" + ")" * 51] * 4], "at most 200 deep"),
        (["    1 X = 1.", "    1 Y = 1."], "already used, on card 2"),
        (["      CALL POLFIT(X)"], "takes 11 arguments"),
        (["      DATA I, J /1/"], "more names than values"),
        (["      EQUIVALENCE (A(1),B), (A(2),B)", "      DIMENSION A(2)"], "two places"),
    ],
)
def test_what_cannot_run_is_named(cards, message):
    result = run("*     XEQ", *cards, "      END")
    assert result.status == 1
    assert message in result.errors[0].message


@pytest.mark.parametrize(
    ("program", "message"),
    [
        ("DIMENSION A(2); I=3; A(I)=1.; END", "element 3 of A is outside"),
        ("I=3; GO TO (1,1),I; 1 STOP; END", "computed GO TO is 3"),
        ("GO TO I; END", "not been ASSIGNed"),
        ("CALL S; END; SUBROUTINE S; CALL S; END", "no recursion"),
        ("READ (6,1) I; 1 FORMAT(I1); END", "read from the printed output"),
        ("READ (2,1) I; 1 FORMAT(I1); END", "--tape 2=FILE"),
        ("READ (5,1) I; 1 FORMAT(I1); END", "no data cards"),
        ("WRITE (3) I; REWIND 3; READ (3) I,J; END", "longer than the record"),
        ("PRINT 1,X; 1 FORMAT(130X,F9.1); END", "longer than 133"),
        ("DIMENSION A(9999,9999); A(1,1)=1.; END", "--storage-limit"),
        ("1 PRINT 2; GO TO 1; 2 FORMAT(1H1); END", "--page-limit"),
        ("DIMENSION A(30000); 1 WRITE (3) A; GO TO 1; END", "--storage-limit"),
    ],
)
def test_a_job_is_stopped_with_its_card(program, message):
    (error,) = source(program).errors
    assert message in error.message
    assert error.place.card > 0


def test_reading_past_an_array_gives_zero_and_a_warning():
    result = source("DIMENSION K(2); I=0; J=K(I)+1; PRINT 1,J; 1 FORMAT(I2); END")
    assert (result.listing, codes(result)) == (" 1\n", ["subscript"])


def test_data_slips():
    assert codes(run(*ECHO, "$DATA", "  1", "", "  2")) == ["blank-card"]
    assert codes(run(*ECHO[:2], *ECHO[3:], "$DATA", "")) == []
    assert codes(run(*ECHO[:2], *ECHO[3:], "$DATA", "  1", "  2")) == ["unread-cards"]
    assert "cut short" in source("READ 1,I,J; 1 FORMAT(I1); END", ["1"]).errors[0].message
    assert codes(run("      X = 1.".ljust(72) + "+ 2.", "      END")) == ["past-column-72"]


def write(path, *cards):
    path.write_text("".join(f"{card}\n" for card in cards))
    return path


@pytest.mark.parametrize("loop", ["    1 GO TO 1", "      DO 1 I=1,2,0\n    1 CONTINUE"])
def test_the_time_limit(loop, tmp_path):
    result = fortran_batch.run(write(tmp_path / "job", loop, "      END"), time_limit=0.05)
    assert "--time-limit" in result.errors[0].message


def test_limits_can_be_raised(tmp_path):
    job = write(
        tmp_path / "job",
        "      DIMENSION A(5000,1000)",
        "      DO 1 I=1,2001",
        "    1 PRINT 2",
        "    2 FORMAT(1H1)",
        "      A(1,1)=0.",
        "      END",
    )
    assert fortran_batch.run(job, storage_limit=6_000_000).status == 1
    assert fortran_batch.run(job, storage_limit=6_000_000, page_limit=2001).status == 0


def test_bare_source_reads_whichever_card_tape_is_mounted(tmp_path):
    job, data = write(tmp_path / "job", *ECHO), write(tmp_path / "data", "  7")
    assert [fortran_batch.run(job, tapes={number: data}).listing for number in (5, 10)] == ["  7\n"] * 2


def test_a_binary_tape_goes_from_one_job_to_another_and_an_input_is_protected(tmp_path):
    tape = tmp_path / "tape"
    writer = write(tmp_path / "writer", "      WRITE (3) 1.5, -7", "      END")
    reader = write(
        tmp_path / "reader",
        "      READ (3) X, I",
        "      PRINT 1, X, I",
        "    1 FORMAT (F4.1,I3)",
        "      WRITE (3) X",
        "      END",
    )
    fortran_batch.run(writer, tapes={3: tape})
    saved = tape.read_bytes()
    result = fortran_batch.run(reader, tapes={3: tape})
    assert (result.listing, tape.read_bytes()) == (" 1.5 -7\n", saved)
    assert "protected" in result.errors[0].message


def test_formatted_output_is_kept_or_missed_aloud(tmp_path):
    job = write(tmp_path / "job", "      WRITE (3,1)", "    1 FORMAT (3H HI)", "      END")
    assert codes(fortran_batch.run(job)) == ["scratch-output"]
    assert codes(fortran_batch.run(job, tapes={3: tmp_path / "out"})) == []
    assert (tmp_path / "out").read_text() == " HI\n"
    with pytest.raises(fortran_batch.BatchError, match="is an input"):
        fortran_batch.run(job, tapes={3: job})


TITLED = ["      READ 1, A", "      PRINT 2, A", "    1 FORMAT (A6)", "    2 FORMAT (2H (,A6,1H))", "      END"]


@pytest.mark.parametrize("title", ["", "*** TITLE ***", "$100 LOAN", "CASE 1", "END", "      FUNCTION TABLE 1"])
def test_data_straight_after_the_end_card_keeps_its_first_card(title):
    assert run(*TITLED, title, " 1", "END").listing == f" ({title:6.6})\n"


def test_fms_jobs_whose_end_of_file_cards_were_lost():
    def job(*cards):
        return ["*     ID SMITH", "*     XEQ", *cards]

    result = run(*job(*ECHO, "*     DATA", "  7"), *job(*THIRD), *job(*THIRD))
    assert (result.listing.split(), codes(result)) == (["7", "0.3333E-00", "0.3333E-00"], [])


def test_a_converted_program_that_defines_sqrtf_is_fortran_iv():
    assert run("      SQRTF(X) = SQRT(X)", *THIRD).listing.strip() == "0.3333E 00"


def test_a_chosen_ibm_machine_decides_the_dialect_of_bare_source():
    cards = ["      LINF(X) = X*1.5", "      A = LINF(1.)", "      PRINT 1, A", "    1 FORMAT (F4.1)", "      END"]
    assert [run(*cards, machine=name).listing for name in ("ibm7090", "ibm7094")] == [" 1.5\n", " 1.0\n"]


def test_an_argument_is_checked_where_it_is_used():
    setter = "END; SUBROUTINE S(Y,Z); Y=5.; END"
    assert "outside its array" in source(f"DIMENSION A(3); CALL S(A(4),A); {setter}").errors[0].message
    assert codes(source(f"CALL S(X); {setter}")) == ["few-arguments"]
    based = (
        "DIMENSION K(2); K(1)=7; CALL S(K(0)); END; SUBROUTINE S(L); DIMENSION L(3); PRINT 1,L(2); 1 FORMAT(I2); END"
    )
    assert (source(based).listing, codes(source(based))) == (" 7\n", [])


def test_dumps_and_wrapped_do_parameters_draw_warnings():
    assert codes(source("CALL PDUMP(A,B,1); DO 1 I=1,32770; 1 CONTINUE; CALL DUMP; X=1./0.; END")) == [
        "dump",
        "do-range",
        "dump",
    ]


def test_data_whose_every_card_could_be_a_comment():
    echo = ["    1 READ (5,2) A", "      WRITE (6,3) A", "      GO TO 1", "    2 FORMAT (A4)", "    3 FORMAT (1X,A4)"]
    result = run(*echo, "      END", "CALM", "", "*TOP")
    assert result.listing.split() == ["CALM", "*TOP"]


@pytest.mark.parametrize("filler", ["", "C     THE END"])
@pytest.mark.parametrize("count", [1, 12_000])
def test_blank_cards_and_comments_after_the_source_draw_no_warning(filler, count):
    result = run(*THIRD, *[filler] * count)
    assert (result.listing, codes(result)) == (run(*THIRD).listing, [])


def test_comments_before_the_data_card_are_not_data():
    result = run("* XEQ", *ECHO, "C     THE END", "", "* DATA", "  7")
    assert (result.listing, codes(result)) == ("  7\n", [])
