"""The later input and output statements. gfortran agrees where a test says so; the rest are by definition."""

import pytest

from fortran_batch.machines import MACHINES
from tests.decks import codes
from tests.runtime.support import job, words

every_machine = pytest.mark.parametrize("machine", MACHINES)


@every_machine
def test_a_list_directed_read_takes_its_error_exit_as_gfortran_does(machine):
    program = """1 I=-1; J=-1; READ(5,*,ERR=2,END=9) I,J; PRINT 5,I,J; GO TO 1; 2 PRINT 6,I,J; GO TO 1
        5 FORMAT(3H OK,2I5); 6 FORMAT(4H BAD,2I5); 9 STOP; END"""
    data = ["1 2", "3 X", "4.5 6", "7,,", "8/", "2*9", "1", "", "2 3", "5"]
    assert " ".join(words(program, data, machine)) == "OK 1 2 BAD 3 -1 BAD -1 -1 OK 7 -1 OK 8 -1 OK 9 9 OK 1 2"


def test_the_end_of_a_file_is_no_error_as_in_gfortran():
    result = job("WRITE(3,5) 7; REWIND 3; 1 READ(3,5,ERR=2) I; GO TO 1; 2 PRINT 5,I; 5 FORMAT(I5); END", (), "modern")
    assert (result.listing, result.errors[0].message) == ("", "a READ met the end of scratch tape 3")


@every_machine
def test_list_directed_output_reads_back(machine):
    program = """DIMENSION A(40),B(40); COMPLEX C,D; LOGICAL L; DO 1 I=1,40; 1 A(I)=FLOAT(I)*1.25; D=(1.,2.)
        WRITE(3,*) A,D,.TRUE.,7; REWIND 3; READ(3,*) B,C,L,K; IF(L) PRINT 2,B(1),B(40),C,K; 2 FORMAT(4F6.2,I3); END"""
    assert words(program, machine=machine) == ["1.25", "50.00", "1.00", "2.00", "7"]


@pytest.mark.parametrize("form", ["*", "1"])
def test_a_halfword_that_wraps_is_told(form):
    result = job(f"INTEGER*2 H; READ(5,{form}) H; PRINT 1,H; 1 FORMAT(I7); END", ["  40000"], "ibm360")
    assert (result.listing, codes(result)) == (" -25536\n", ["integer-range"])


@every_machine
def test_encode_and_decode(machine):
    program = """DIMENSION B(40),F(8); ENCODE(12,1,B) 12,3.5; 1 FORMAT(I4,F8.2); DECODE(12,2,B) I,J,X
        2 FORMAT(I3,I1,F8.2); PRINT 3,I,J,X; 3 FORMAT(2I3,F6.2); ENCODE(4,4,B) 5,6,7; 4 FORMAT(I4); DECODE(4,4,B) I,J,K
        ENCODE(150,5,B) 9; 5 FORMAT(148X,I2); DECODE(150,5,B) L; ENCODE(12,6,F) 4; 6 FORMAT(1H(,I1,3HI3))
        PRINT F,I,J,K,L; END"""
    assert words(program, machine=machine) == ["1", "2", "3.50", "5", "6", "7", "9"]


@pytest.mark.parametrize("machine", ["ibm7094", "ibm370", "cdc6600"])
def test_decode_takes_its_error_exit(machine):
    assert words("K=2HX5; DECODE(2,1,K,ERR=2) I; STOP; 2 PRINT 1,9; 1 FORMAT(I2); END", machine=machine) == ["9"]


@pytest.mark.parametrize(
    ("statements", "message"),
    [
        ("ENCODE(1,1,K) 12", "the FORMAT makes a record longer than this ENCODE's 1 characters"),
        ("ENCODE(11,1,K) 12", "a record of 11 characters does not fit the variable given for it"),
        ("ENCODE(2,1,K) 12; DECODE(2,1,K) I,J", "the FORMAT reads beyond this DECODE's 2 characters, and gets blanks"),
        ("N=1; BUFFER OUT(1,1) (M(3),M(N))", "the last word of this BUFFER OUT lies before the first"),
        ("N=1; BUFFER IN(1,1) (M(3),M(N))", "the last word of this BUFFER IN lies before the first"),
        ("WRITE(1) K; REWIND 1; READ(1) M", "the list is longer than the record on scratch tape 1"),
        ("DEFINE FILE 8(2,9,U,N); READ(8'3) K", "there is no record 3 on file 8"),
        (
            "DEFINE FILE 8(2,9,E,N); WRITE(8'2,1) M; READ(8'2,1) K",
            "this WRITE ran on to record 3, and DEFINE FILE gave 2",
        ),
    ],
)
def test_each_slip_is_named(statements, message):
    result = job(f"DIMENSION M(3); DATA K,M/4*0/; {statements}; 1 FORMAT(2I2); END")
    assert [said.message for said in result.warnings + result.errors] == [message]


@every_machine
def test_buffer_in_takes_what_fits_of_each_record(machine):
    program = """DIMENSION K(5),L(4); DATA K/1,2,3,4,5/; BUFFER OUT(1,1) (K(1),K(5)); IF(UNIT(1)) 1,9,9
        1 BUFFER OUT(1,1) (K(2),K(3)); ENDFILE 1; REWIND 1; 2 BUFFER IN(1,1) (L(1),L(4)); IF(UNIT,1) 2,3,4,9
        3 N=LENGTH(1); PRINT 5,N,(L(I),I=1,N); GO TO 2; 4 PRINT 5,LENGTH(1),IOCHEC(1); 5 FORMAT(9I3)
        BUFFER IN(5,0) (L(1),L(4)); BUFFER OUT(6,0) (L(1),L(4)); 9 STOP; END"""
    assert " ".join(words(program, [" A CARD"], machine)) == "4 1 2 3 4 2 2 3 0 0 A CARD"


@every_machine
def test_numbered_records_have_a_fixed_length_and_begin_empty(machine):
    program = """DEFINE FILE 8(5,10,U,IV),9(3,20,E,JV); DO 1 I=1,3; 1 WRITE(8'I) I,I*I; PRINT 2,IV; 2 FORMAT(5I4)
        K=7; READ(8'2) I,J,K; PRINT 2,I,J,K,IV; READ(8'IV) I; FIND(8'1); PRINT 2,I,IV; READ(8'5) I; PRINT 2,I,IV
        WRITE(9'2,3) 5,6; 3 FORMAT(I3); READ(9'2,3) J,K; PRINT 2,J,K,JV; END"""
    result = job(program, machine=machine)
    assert (" ".join(result.listing.split()), codes(result)) == ("4 2 4 0 3 3 1 0 6 5 6 4", ["unwritten-record"])


@every_machine
def test_open_and_close_as_in_gfortran(machine):
    program = """OPEN(3,STATUS='SCRATCH'); WRITE(3,1) 5; 1 FORMAT(3I3); REWIND 3; READ(3,1) I; CLOSE(3)
        OPEN(UNIT=4,FILE='A',STATUS='NEW'); WRITE(4,1) 6; CLOSE(4); OPEN(4,FILE='A',STATUS='OLD'); READ(4,1) J
        CLOSE(4,STATUS='DELETE'); OPEN(4,FILE='A',STATUS='OLD',ERR=2); STOP
        2 OPEN(11,FILE='D',ACCESS='DIRECT',RECL=16); WRITE(11,REC=2) 7; READ(11,REC=2) K; PRINT 1,I,J,K; END"""
    assert words(program, machine=machine) == ["5", "6", "7"]


@every_machine
def test_a_namelist_group_reads_and_reads_back_as_in_gfortran(machine):
    program = """DIMENSION A(3),M(2,2); LOGICAL L; COMPLEX C; NAMELIST/IN/A,M,L,C,I; READ(5,IN); WRITE(3,IN); REWIND 3
        I=0; A(2)=0.; READ(3,IN); IF(L) PRINT 2,A,M,C,I; 2 FORMAT(3F5.1,4I3,2F5.1,I3); END"""
    data = [" $IN A=1.,2*2.5,M(1,2)=3,4,L=.TRUE.,", " C=(1.,2.),I=7 $END"]
    assert " ".join(words(program, data, machine)) == "1.0 2.5 2.5 0 0 3 4 1.0 2.0 7"


def test_a_group_of_arguments_with_both_exits_as_in_gfortran():
    program = """DIMENSION A(3); CALL S(A,K); PRINT 1,A,K; 1 FORMAT(3F5.1,I3); END
        SUBROUTINE S(B,J); DIMENSION B(3); NAMELIST/IN/B,J; 1 READ(5,IN,ERR=2); GO TO 1
        2 J=J+10; READ(5,IN,END=3); RETURN; 3 J=J+20; END"""
    assert words(program, [" $IN B=1.,2.,3.,J=4 $END", " $IN Q=1 $END"], "modern") == ["1.0", "2.0", "3.0", "34"]


def test_cards_passed_over_in_a_vain_search_for_a_group_are_named():
    warning, _ = job("NAMELIST/IN/I; READ(5,IN); END", [" $INN I=1", " $END"]).warnings
    assert (warning.code, warning.place.card, "group IN in the last 2 cards" in warning.message) == (
        "no-group",
        4,
        True,
    )
