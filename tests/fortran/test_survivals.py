"""Habits and slips of programs that were really run, each in a small deck of our own.

The expected values follow from what each program plainly meant, and are worked by hand.
"""

import pytest

from fortran_batch.fortran.dialects import OWN_DIALECTS
from tests.decks import codes, run
from tests.fortran.support import cards_of

CDC, IBM = "cdc6600", "ibm370"


def shown(program, machine="ibm7094", data=()):
    """What a job prints by FORMAT 9, which is put in its first unit; and the codes of its messages."""
    cards = cards_of(f"{program}; END".replace("; END", "; 9 FORMAT(20I4); END", 1))
    result = run(*cards, *data, machine=machine, dialect=OWN_DIALECTS[machine])
    return [int(word) for word in result.listing.split()], codes(result)


def test_one_loop_may_clear_several_arrays_that_were_declared_together():
    program = "DIMENSION K(2),L(2); DIMENSION M(2); L(1)=0; M(2)=9; DO 1 I=1,5; 1 K(I)=I; PRINT 9,M,L"
    assert shown(program) == ([5, 9, 3, 4], ["subscript"])


def test_a_routine_may_pass_the_end_of_its_argument_into_the_next_array():
    program = "DIMENSION K(2),L(1); L(1)=0; CALL S(K); PRINT 9,L; END; SUBROUTINE S(N); DIMENSION N(1); N(3)=7"
    assert shown(program) == ([7], ["subscript"])


@pytest.mark.parametrize("element", [0, 5])
def test_a_store_outside_all_of_a_unit_s_arrays_stops_the_job(element):
    program = f"DIMENSION K(2),L(2); I={element}; K(I)=1; END; SUBROUTINE S; DIMENSION M(9); M(1)=1"
    assert shown(program) == ([], ["job-stopped"])


def test_blank_common_that_ends_in_one_element_takes_the_rest_of_storage():
    program = "COMMON N,K(1); N=90000; K(N)=5; CALL OPENMS(1,K,20,0); PRINT 9,K(N)"
    assert shown(program, CDC) == ([5], [])


def test_a_name_twice_in_a_block_keeps_its_first_place():
    program = "COMMON M,N,M,K; CALL S; PRINT 9,M,N,K; END; SUBROUTINE S; COMMON L(3); DO 1 I=1,3; 1 L(I)=I"
    assert shown(program) == ([1, 2, 3], ["declared-twice"])
    assert shown("COMMON M; COMMON /B/ M")[1] == ["source", "not-run"]


def test_sign_takes_either_type_but_other_functions_do_not():
    assert shown("N=-4; K=SIGN(2.,N); L=ISIGN(3,-.5E1); PRINT 9,K,L") == ([-2, -3], ["argument-type"] * 2)
    assert shown("X=SQRT(4)")[1] == ["source", "not-run"]


def test_the_first_of_two_routines_is_used():
    program = "CALL S(K); PRINT 9,K; END; SUBROUTINE S(K); K=1; END; SUBROUTINE S(K); K=2"
    assert shown(program) == ([1], ["second-routine"])


def test_a_number_alone_may_be_repeated_on_the_next_card():
    cards = ["      GO TO 17", "      STOP", "   17", "   17 PRINT 1", "    1 FORMAT(3H OK)", "      END"]
    assert run(*cards).listing == " OK\n"
    assert "already used" in run(*cards[:3], "      STOP", *cards[3:]).errors[0].message


def test_a_byte_holds_a_number_without_sign():
    program = "LOGICAL*1 B(2); DIMENSION M(3); B(1)=200; B(2)=3; K=B(1); M(B(2))=B(1)+B(2); L=B(2)*1.5; PRINT 9,K,M,L"
    assert shown(program, IBM) == ([200, 0, 0, 203, 4], [])
    assert shown("LOGICAL B; K=B", IBM)[1] == ["source", "not-run"]


def test_save_and_intrinsic_change_nothing():
    program = "INTRINSIC IABS; K=L(IABS); K=L(IABS); PRINT 9,K; END; FUNCTION L(J); SAVE N; N=N+J(-2); L=N"
    assert shown(program) == ([4], [])


def test_refused_dimensions_draw_one_message():
    assert shown("DIMENSION K(1.5); K(1)=2; K(2)=K(1)")[1] == ["source", "not-run"]


@pytest.mark.parametrize(
    ("values", "expected", "warnings"),
    [
        ("1,2(7),3", [1, 7, 7, 3], []),
        ("2*(1,-2)", [1, -2, 1, -2], []),
        ("1*(5,2*(6),8)", [5, 6, 6, 8], []),
        ("9*3", [3, 3, 3, 3], ["uneven-data"]),
        ("999999999*(1,2,3)", [1, 2, 3, 1], ["uneven-data"]),
    ],
)
def test_cdc_s_data_repeats_groups_and_may_have_values_over(values, expected, warnings):
    assert shown(f"DIMENSION K(4); DATA K/{values}/; PRINT 9,K", CDC) == (expected, warnings)


def test_a_pair_in_data_is_one_value_for_a_complex_variable():
    assert shown("COMPLEX Z(2); DATA Z/2*(1.,-2.)/; K=AIMAG(Z(2)); PRINT 9,K", CDC) == ([-2], [])


def test_a_job_prints_though_its_plotter_is_gone():
    program = "CALL PSEUDO; CALL NFRAME; CALL FRAMEV(3); K=NXV(1.)+1; PRINT 9,K"
    assert shown(program) == ([1], ["not-drawn"] * 2)


def test_langley_s_blocked_records_come_back_as_they_were_written():
    program = (
        "DIMENSION K(5),L(3); DATA K/1,2,3,4,5/; CALL RECOUT(8,2,0,K,1,5,2); CALL RECOUT(8,1,0,7,K(2)); REWIND 8; "
        "CALL RECIN(8,2,N1,L,1,3,1); CALL RECIN(8,1,N2,I,J); CALL RECIN(8,1,N3,I); PRINT 9,L,I,J,N1,N2,N3"
    )
    assert shown(program, CDC) == ([1, 3, 5, 7, 2, 3, 2, 0], [])
    assert shown("CALL RECOUT(8,2,0,K,1,5,0)", CDC)[1] == ["job-stopped"]


def test_files_that_are_opened_by_name_stand_for_the_cards_and_the_listing():
    program = "OPEN(UNIT=2,FILE='A.DAT',READONLY,STATUS='OLD'); OPEN(UNIT=7,FILE='A.OUT'); READ(2,9) K; WRITE(7,9) K"
    assert shown(program, data=["  12"]) == ([12], [])


def test_an_empty_comment_may_be_a_column_out():
    assert run("      PRINT 1", " C", "    1 FORMAT(3H OK)", "      END").listing == " OK\n"


@pytest.mark.parametrize(
    ("data", "expected"), [([], ([], ["no-data"])), ([" $G K=1,"], ([], ["no-data"])), ([" $G K=1 $"], ([1], []))]
)
def test_a_job_that_asks_for_the_end_is_told_if_its_data_is_missing_or_cut_short(data, expected):
    assert shown("NAMELIST /G/ K; 1 READ(5,G); IF(EOF,5) 3,2; 2 PRINT 9,K; GO TO 1; 3 STOP", CDC, data) == expected


@pytest.mark.parametrize(
    ("comment", "constant", "is_long"),
    [
        ("ROUNDOFF ON THE CDC 6500", "7.1E-14", True),
        ("PROGRAM T(INPUT,OUTPUT)", "1.234567890123E-11", True),
        ("TRIED ON THE CDC 6500", "1.E-11", False),
        ("FOR CDC OR IBM", "7.1E-14", False),
    ],
)
def test_a_comment_chooses_cdc_only_if_a_constant_bears_it_out(comment, constant, is_long):
    result = run(f"C     {comment}", *cards_of(f"E={constant}; X=1.+E; WRITE(6,1) X; 1 FORMAT(F17.14); END"))
    assert (float(result.listing) > 1) == is_long


@pytest.mark.parametrize(("first", "read"), [("C", "DATA"), ("C ==== DATA ====", "DATA"), ("C 14 DECAY", "C 14")])
def test_an_empty_or_ruled_comment_before_the_data_is_a_separator(first, read):
    assert run(*cards_of("READ(5,1) A; WRITE(6,1) A; 1 FORMAT(A4); END"), first, "DATA").listing == f"{read}\n"


def test_a_question_to_the_operating_system_goes_unanswered():
    assert shown("K=3; CALL JPARAMS(K); PRINT 9,K", CDC) == ([3], ["system-query"])


@pytest.mark.parametrize(("body", "index"), [("K=I", 3), ("IF(I.EQ.7) GO TO 2", 4)])
def test_cdc_s_index_passes_its_limit_only_after_a_search(body, index):
    """A reconstruction, so this only guards against change."""
    assert shown(f"DO 1 I=1,3; {body}; 1 CONTINUE; 2 PRINT 9,I", CDC) == ([index], [])
