"""Files in which an archive ran together a library, its drivers and their data. The values are worked by hand."""

import pytest

import fortran_batch
from tests.decks import codes, run
from tests.fortran.support import cards_of


def main(body):
    return cards_of(f"{body}; PRINT 9,K; 9 FORMAT(I4); END")


def setter(value, name="S"):
    return cards_of(f"SUBROUTINE {name}(K); K={value}; RETURN; END")


def shown(*cards):
    result = run(*cards)
    return [int(word) for word in result.listing.split()], codes(result)


CALLER = main("CALL S(K)")
ADDER = main("READ 1,I; READ 1,J; 1 FORMAT(I3); CALL S(K); K=K+I+J")


@pytest.mark.parametrize(
    ("cards", "values"),
    [
        ([*setter(1), *CALLER, *main("CALL S(K); K=K+5")], [1, 6]),
        ([*CALLER, *setter(1), *CALLER, *setter(2)], [1, 2]),
        ([*setter(1), *CALLER, *setter(2), *CALLER], [1, 2]),
        ([*CALLER, *CALLER, *setter(1), *CALLER, *CALLER, *setter(2)], [1, 1, 2, 2]),
        ([*setter(1), *CALLER, *CALLER, *setter(2), *CALLER, *CALLER], [1, 1, 2, 2]),
        ([*main("COMMON K; K=K+1"), *main("COMMON K; K=K+2")], [1, 2]),
    ],
)
def test_each_driver_is_run_afresh_with_its_own_routines(cards, values):
    assert shown(*cards) == (values, ["several-programs"])


def test_each_driver_has_its_own_block_data_and_the_functions_that_it_passes():
    driver = main("COMMON /B/ N; EXTERNAL S; CALL T(S,K); K=K+N")
    blocks = [cards_of(f"BLOCK DATA; COMMON /B/ N; DATA N/{n}/; END") for n in (10, 20)]
    passer = cards_of("SUBROUTINE T(F,K); CALL F(K); RETURN; END")
    assert shown(*driver, *blocks[0], *driver, *blocks[1], *passer, *setter(1))[0] == [11, 21]


def test_the_data_goes_to_the_first_driver_that_reads():
    cards = [*setter(1), *CALLER, *ADDER, *ADDER, " 20", "300", "  4", "  5"]
    assert shown(*cards) == ([1, 321], ["several-programs"] * 2 + ["unread-cards"])


def test_a_loader_still_takes_the_first_main_program(tmp_path):
    assert shown("$IBFTC A", *main("K=1"), "$IBFTC B", *main("K=2")) == ([1], ["second-routine"])
    assert shown(*main("K=1"), *cards_of("PRINT 1; 1 FORMAT(2H 2); RETURN; END")) == ([1], ["second-routine"])
    files = [tmp_path / "own.f", tmp_path / "library.f"]
    for file, cards in zip(files, [CALLER, [*setter(7), *main("K=2")]], strict=True):
        file.write_text("\n".join(cards) + "\n")
    assert fortran_batch.run(files).listing == "   7\n"


@pytest.mark.parametrize("data", [[" 20", "300"], [" 20", "300", *["C     A NOTE"] * 3]])
def test_a_few_numbers_between_routines_are_the_data_of_a_job_that_has_no_other(data):
    assert shown(*ADDER, *data, *setter(1)) == ([321], ["early-data"])
    assert shown(*ADDER, *data, *setter(1), "  2", "  4") == ([7], ["stray-cards"])


def test_routines_may_follow_any_length_of_data_that_has_a_title():
    driver = main("READ 2; 2 FORMAT(1X); CALL S(K); DO 3 I=1,30; READ 1,J; 1 FORMAT(I3); 3 K=K+J")
    data = ["      OUTPUT FOR THE FIRST CASE", *["  2"] * 29]
    assert shown(*driver, *data, *setter(1), "100") == ([159], ["early-data"])


def test_source_that_the_job_does_not_call_stays_data():
    counter = main("K=0; 1 READ (5,2,END=3); 2 FORMAT(1X); K=K+1; GO TO 1; 3 CONTINUE")
    assert shown(*counter, *["WORDS"] * 21, *setter(1)) == ([25], [])


def test_fortran_77_draws_one_message():
    later = "PARAMETER (N=3); DIMENSION A(N); CHARACTER*20 T; T='A LONG PIECE OF TEXT'; IF (N.GT.1) THEN; ENDIF"
    result = run(*main(f"K=1; K=2; K=3; K=4; {later}"))
    assert codes(result) == ["source", "not-run"]
    assert result.errors[0].message.endswith(
        "FORTRAN 77 or later, and is not supported; so it is with 3 later statements"
    )


@pytest.mark.parametrize("statement", ["DIMENSION A(0:5)", "REAL A(N+1)", "DIMENSION A(2*N)", "IMPLICIT NONE"])
def test_later_declarations_are_named_as_such(statement):
    assert "FORTRAN 77" in run(*CALLER, *cards_of(f"SUBROUTINE S(A,N); {statement}; END")).errors[0].message


def test_a_long_preface_of_comments_is_not_source_that_has_lost_its_blanks():
    assert shown(*[f"C         = {n}" for n in range(9)] * 30, *main("K=1")) == ([1], [])


def test_a_sign_against_the_sequence_field_belongs_to_it():
    assert shown("      CONTINUE".ljust(71) + "-ABC00010", *main("K=1")) == ([1], ["stray-sign"])
    assert shown("      K = 1".ljust(71) + "-ABC00010", *main("K=1"))[1] == ["source", "not-run"]


def test_update_may_call_a_common_deck_in_a_later_program_or_in_assembly_language():
    cards = [
        *["*COMDECK B", "      COMMON /B/ K", "*COMDECK WORDS", "K         BSS    1"],
        *["*DECK BLOCK", "      OVERLAY(F,0,0)", "      BLOCK DATA", "*CALL B", *cards_of("DATA K/8/; END")],
        *["*DECK MAIN", "      PROGRAM P(OUTPUT)", "*CALL B", *main("K=K+1")],
        *["*DECK CODE", "          IDENT  CODE", "*CALL WORDS", "CODE      BSS    1", "          END"],
    ]
    assert shown(*cards) == ([9], ["assembly"])


def test_system_360_assembly_language_needs_no_control_card():
    result = run(*CALLER, "S        CSECT", "         BR    14", "         END")
    assert "S is in System/360 assembly language" in result.errors[0].message


def test_a_longer_line_of_rubbish_ends_a_cdc_record():
    assert shown("      PROGRAM P(INPUT,OUTPUT)", *ADDER, *setter(1), "XY%%AB%%12", " 20", "300") == ([321], [])


def test_a_line_too_long_for_a_guessed_machine_says_which_to_try():
    (error,) = run(*cards_of("K=1; WRITE (6,1) K; 1 FORMAT(130X,I5); END")).errors
    assert error.message.endswith("ibm7094 was a guess, so try --machine cdc6600")


def test_the_card_that_closes_hps_source_is_no_data():
    assert shown("FTN4,L", *ADDER, *setter(1), "      END$", " 20", "300") == ([321], [])


@pytest.mark.parametrize("name", [" MAIN   ", " 18JUNE ", "S1041   "])
def test_updates_sequence_field_may_pass_column_80(name):
    cards = [f"{card:72}{name}{number:6}" for number, card in enumerate(main("K=7"), 1)]
    assert shown(*cards) == ([7], [])
