"""Expected values for the two IBM compilers are from runs of them, or from rules drawn from those runs.

FORTRAN II's rearranging of COMMON was not recorded. The rest follow from the FORTRAN 66 standard.
"""

import pytest

from fortran_batch.machines import MACHINES
from tests.decks import codes, printed, source

II, IV = "ibm7090", "ibm7094"


@pytest.mark.parametrize(
    ("statements", "fortran2", "fortran4"),
    [
        ("I=5; J=4; K=I*J/2", "8", "10"),
        ("I=131071; K=I+2", "1", "131073"),
        ("I=1000; K=I*I", "82496", "1000000"),
        ("I=1000; J=1000; K=(I*J)/7", "67958", "142857"),
        ("I=-1; K=I/2", "-0", "-0"),
        ("I=-7; J=0; K=I/J", "-0", "-7"),
        ("I=5; K=I-5", "0", "0"),
        ("I=-5; K=I+5", "-0", "-0"),
        ("I=0; K=-I", "-0", "-0"),
        ("K=MOD(-6,3)", "-0", "-0"),
        ("K=MOD(7,0)", "0", "0"),
        ("I=-1; K=2**I", "-0", "0"),
        ("I=-1; K=1**I", "1", "1"),
        ("K=-0.5", "-0", "-0"),
        ("K=1.E9", "88384", "1000000000"),
        ("K=0; DO 1 L=5,1; 1 K=K+L", "5", "5"),
        ("K=0; N=-3; DO 1 L=1,N; 1 K=K+1", "3", "3"),
        ("K=0; DO 1 L=1,32770; 1 K=K+1", "2", "2"),
        ("K=0; N=3; DO 1 L=1,N; N=9; 1 K=K+1", "3", "3"),
        ("DO 1 K=1,8,3; 1 J=K", "10", "7"),
        ("K=77; DO 1 K=1,5; 1 M(K)=0", "77", "77"),
        ("K=77; DO 1 K=1,5; IF (M(K)) 2,1,2; 1 CONTINUE; 2 CONTINUE", "77", "5"),
        ("M(3)=1; DO 1 K=1,5; IF (M(K)) 2,1,2; 1 CONTINUE; 2 CONTINUE", "3", "3"),
        ("K=77; WRITE TAPE 3, (M(K), K=1,5)", "77", "77"),
    ],
)
def test_integers_and_do_loops(statements, fortran2, fortran4):
    program = f"DIMENSION M(5); {statements}; PRINT 9,K; 9 FORMAT(I12); END"
    assert (printed(program, machine=II), printed(program, machine=IV)) == ([fortran2], [fortran4])


@pytest.mark.parametrize(
    ("expression", "fortran2", "fortran4"),
    [
        ("0.3", "177463146314", "177463146315"),
        ("3.14159265", "202622077324", "202622077325"),
        ("AINT(-.5)", "400000000000", "400000000000"),
        ("AMOD(-6.,2.)", "000000000000", "000000000000"),
        ("SIGN(1.,-0.)", "601400000000", "601400000000"),
        ("AMAX1(-0.,0.)", "000000000000", "000000000000"),
        ("AMIN1(0.,-0.)", "400000000000", "400000000000"),
        ("6.-2.*3.", "400000000000", "400000000000"),
        ("3./0.", "000000000000", "000000000000"),
        ("1.E30*1.E30", "377777777777", "377777777777"),
        ("SQRT(-4.)", "603400000000", "202400000000"),
        ("ALOG(0.)", "000000000000", "777777777777"),
        ("EXP(100.)", "377777777777", "377777777777"),
    ],
)
def test_constants_signed_zeros_and_troubles(expression, fortran2, fortran4):
    program = f"X={expression}; PRINT 9,X; 9 FORMAT(O13); END"
    assert (printed(program, machine=II)[-1], printed(program, machine=IV)[-1]) == (fortran2, fortran4)


def test_fortran_iv_prints_its_librarys_complaints_and_we_name_the_card():
    result = source("X=-4.; Y=SQRT(X); END")
    assert result.listing == "0SQRT(-X) NOT ALLOWED\n0EVALUATE FOR +X\n"
    assert (codes(result), result.warnings[0].place.card) == (["negative-root"], 3)


def test_fortran_ii_calls_a_repeated_function_once():
    program = "COMMON N; X=UF(1.)+UF(1.); PRINT 9,N; 9 FORMAT(I3); END; FUNCTION UF(A); COMMON N; N=N+1; UF=A; END"
    assert (printed(program, machine=II), printed(program, machine=IV)) == (["1"], ["2"])


@pytest.mark.parametrize("machine", MACHINES)
@pytest.mark.parametrize(
    ("program", "words"),
    [
        ("DO 1 I=1.5; PRINT 9,DO1I; 9 FORMAT(F4.1); END", "1.5"),
        ("DIMENSION IF(2),FORMAT(2); IF(1)=3; 1 FORMAT(2)=IF(1); PRINT 9,FORMAT(2); 9 FORMAT(F4.1); END", "3.0"),
        ("DIMENSION K(2,3),L(6); EQUIVALENCE (K(1,2),L(1)); K(2,3)=7; PRINT 9,L(4); 9 FORMAT(I2); END", "7"),
        (
            "COMMON /B/ I,J // K; PRINT 9,I,J,K; 9 FORMAT(3I2); END; BLOCK DATA; COMMON /B/ M(2); DATA M/2*4/; END",
            "4 4 0",
        ),
        (
            "DIMENSION M(2,2,2); DATA ((M(I,J,2),I=1,2),J=1,2)/1,2,3,-4/; PRINT 9,M; 9 FORMAT(8I3); END",
            "0 0 0 0 1 2 3 -4",
        ),
        ("I=1; CALL S(I,(I),I+0); PRINT 9,I; 9 FORMAT(I2); END; SUBROUTINE S(J,K,L); J=J+1; K=5; L=6; END", "2"),
        (
            "DIMENSION M(6); CALL S(M(3),2); PRINT 9,M; 9 FORMAT(6I2); END; SUBROUTINE S(K,N); "
            "DIMENSION K(N,N); K(1,2)=5; END",
            "0 0 0 0 5 0",
        ),
        (
            "EXTERNAL SQRT; CALL S(SQRT); END; SUBROUTINE S(G); CALL T(G); END; SUBROUTINE T(H); "
            "X=H(16.); PRINT 9,X; 9 FORMAT(F5.1); END",
            "4.0",
        ),
        ("G(A,B)=A-B; X=G(G(5.,1.),G(3.,2.)); PRINT 9,X; 9 FORMAT(F5.1); END", "3.0"),
        ("LOGICAL P; P=1.LT.2.AND..NOT.2..EQ.3.OR..FALSE.; IF (P) PRINT 9; 9 FORMAT(4H YES); END", "YES"),
        ("DOUBLE PRECISION D; D=1.D0/3.D0; X=(D-SNGL(D))*1.D4+DSQRT(4.D0); PRINT 9,X; 9 FORMAT(F5.1); END", "2.0"),
        (
            "I=2HAB; X=1HC; IF (I.EQ.2HAB) CALL S(I,X,2HDE); END; SUBROUTINE S(I,X,K); "
            "PRINT 9,I,X,K; 9 FORMAT(1X,A2,A1,A2); END",
            "ABCDE",
        ),
        ("DIMENSION K(9); DATA K/12H(4H N =,I3) /; PRINT K,5; END", "N = 5"),
        (
            "WRITE (3) 1,2; WRITE (3) 3; BACKSPACE 3; READ (3) I; REWIND 3; READ (3) J; "
            "PRINT 9,I,J; 9 FORMAT(2I2); END",
            "3 1",
        ),
        ("WRITE (4,9) 12; REWIND 4; READ (4,8) I,J; PRINT 9,J,I; 8 FORMAT(1X,2I1); 9 FORMAT(2I3); END", "2 1"),
        ("K=0; DO 1 I=1,2; GO TO 5; 2 CONTINUE; 1 CONTINUE; PRINT 9,K; STOP; 5 K=K+I; GO TO 2; 9 FORMAT(I2); END", "3"),
        ("PRINT 9,IDIM(5,2),ISIGN(3,-1),MAX1(1.5,2.5),IDINT(7.9D0),MIN0(4,2,3); 9 FORMAT(5I3); END", "3 -3 2 7 2"),
        ("IMPLICIT INTEGER (A-C); B=7/2; PRINT 9,B; 9 FORMAT(' B',I2); END", "B 3"),
        ("K=" + "+".join(["1"] * 1500) + "; PRINT 9,K; 9 FORMAT(I5); END", "1500"),
    ],
    ids=lambda value: value[:30],
)
def test_fortran_66_on_every_machine(program, words, machine):
    assert printed(program, machine=machine) == words.split()


def test_fortran_iv_compares_text_in_reals_as_words():
    program = "DATA A,B,C,D/4HAGEE,4HAHAB,6HA00000,6HB00000/; PRINT 9,A.LT.B,C.NE.D; 9 FORMAT(2L2); END"
    assert printed(program) == ["T", "T"]


def test_data_runs_on_from_an_element():
    program = "LOGICAL P; DIMENSION F(3),K(3); DATA F(1)/15H(3I2,L2,4H END)/,K(2)/4,5/,P/T/; PRINT F,K,P; END"
    assert printed(program) == ["0", "4", "5", "T", "END"]


def test_setting_the_index_ends_a_loop_only_where_it_was_kept_in_storage():
    program = "K=0; DO 1 I=1,5; K=K+1; 1 I=5; PRINT 9,K; 9 FORMAT(I2); END"
    assert (printed(program), printed(program, machine="hp1000")) == (["5"], ["1"])


def test_equivalence_shares_real_words():
    program = (
        "DOUBLE PRECISION D; DIMENSION H(2); EQUIVALENCE (X,I),(D,H); X=1.; D=1.5D0; H(1)=3.; "
        "PRINT 9,I,D; 9 FORMAT(I12,F4.1); END"
    )
    assert printed(program) == [str(0o201400000000), "3.0"]
    assert printed(program, machine="ibm370") == [str(0x41100000), "3.0"]


@pytest.mark.parametrize("machine", [II, IV, "modern"])
@pytest.mark.parametrize("names", ["I,J,K", "A,B,C"])
def test_text_in_numeric_variables_is_compared_whole(machine, names):
    a, b, c = names.split(",")
    program = (
        f"READ 8,{names}; IF ({a}-{b}) 1,3,1; 1 IF ({a}-{c}) 3,2,3; 2 PRINT 9,{b}; 3 STOP; "
        "8 FORMAT(3A6); 9 FORMAT(1X,A6); END"
    )
    assert printed(program, ["SMITHASMITHBSMITHA"], machine) == ["SMITHB"]


def test_fortran_iis_own_statements():
    program = """
        XTWICEF(I)=2*I; FREQUENCY 1(1,2); SENSE LIGHT 2; K=XTWICEF(XINTF(2.7))
        1 IF (SENSE LIGHT 2) 2,9; 2 IF (SENSE LIGHT 2) 9,3; 3 IF (SENSE SWITCH 1) 9,4; 4 IF DIVIDE CHECK 9,5
        5 X=1./0.+1.E30*1.E30; IF DIVIDE CHECK 6,9; 6 IF ACCUMULATOR OVERFLOW 7,9; 7 IF QUOTIENT OVERFLOW 9,8
        8 PUNCH 10,K; WRITE OUTPUT TAPE 9,10,K; 9 CALL EXIT; 10 FORMAT(I2); END(0,1,0,0,1)
    """
    result = source(program, machine=II)
    assert (result.listing, result.punched, codes(result)) == (" 4\n", " 4\n", [])


def test_fortran_ii_puts_equivalenced_common_first():
    program = (
        "COMMON I,J; EQUIVALENCE (J,K); I=1; J=2; CALL S; END; SUBROUTINE S; COMMON M; PRINT 9,M; 9 FORMAT(I2); END"
    )
    assert (printed(program, machine=II), printed(program, machine=IV)) == (["2"], ["1"])


def test_reading_a_card_again_and_going_on_at_the_end_of_the_file():
    program = (
        "READ (5,8) I; BACKSPACE 5; READ (5,9) J; READ (5,9,END=1) J; STOP; 1 PRINT 9,I,J; "
        "8 FORMAT(I1); 9 FORMAT(2I3); END"
    )
    assert printed(program, ["123"]) == ["1123"]


def test_a_routine_of_the_deck_hides_the_librarys():
    assert printed("CALL POLFIT; END; SUBROUTINE POLFIT; PRINT 9; 9 FORMAT(5H MINE); END") == ["MINE"]


def test_a_double_operation_in_an_argument_makes_fortran_iv_work_the_whole_statement_in_double():
    """As a recorded quadrature showed. 1 + 2**-27 is 1 in a real, so only a double keeps the 2**-27."""
    program = "A=1.; B=2.**(-27); X=F({})+B-A; PRINT 9,X; 9 FORMAT(E12.4); END; FUNCTION F(Y); F=Y; END"
    assert [printed(program.format(one)) for one in ("A*1.", "A*1.000000000")] == [["0."], ["0.7451E-08"]]
