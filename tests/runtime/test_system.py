"""The system routines. RANF's values are from a job log; the rest follow from each routine's definition."""

import pytest

from fortran_batch.batch.job import Limits, Setup
from fortran_batch.machines import MACHINES
from tests.decks import codes, fields, run
from tests.recorded import rows
from tests.runtime.support import job, run_with, words


def ranf(count):
    seed = 0o1274321477413155
    return [(seed := seed * 44485709377909 % 2**48) / 2**48 for _ in range(count)]


@pytest.mark.parametrize(("seed", "recorded"), rows("vectors/cdc6600-ranf.tsv"))
def test_ranf_gives_the_logged_words(seed, recorded):
    setting = "" if seed == "none" else f"X=RANF(0); CALL RANSET({seed})"
    assert words(f"{setting}; DO 1 I=1,4; 1 PRINT 2,RANF(0.); 2 FORMAT(1X,O20); END") == recorded.split()


@pytest.mark.parametrize("machine", MACHINES)
def test_every_machine_has_the_sequence_and_can_go_back_in_it(machine):
    program = """DO 1 I=1,300; IF (I.EQ.100) CALL RANGET(S); 1 X=RANF(0)
        CALL RANSET(S); Y=RANF(0); CALL RANSET(0.5); Z=RANF(0); PRINT 2,X,Y,Z; 2 FORMAT(3F12.8); END"""
    after_half = (2**47 + 1) * 44485709377909 % 2**48 / 2**48
    expected = [ranf(300)[-1], ranf(100)[-1], after_half]
    assert list(map(float, words(program, machine=machine))) == pytest.approx(expected, abs=2e-7)


@pytest.mark.parametrize("machine", ["ibm7094", "ibm360", "hp1000"])
def test_a_number_just_below_one_is_not_rounded_up_to_it(machine):
    from fortran_batch.fortran.runtime.system.random_numbers import Generator

    before_greatest = -pow(44485709377909, -1, 2**48) % 2**48
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Generator, "set_seed", lambda self, _: self.restart(before_greatest))
        (gap,) = words("CALL RANSET(1.); PRINT 1,1.-RANF(0); 1 FORMAT(F12.9); END", machine=machine)
    assert 0 < float(gap) < 2e-7


@pytest.mark.parametrize("machine", ["ibm7090", "ibm360", "cdc6600", "hp1000"])
def test_the_clock_moves_at_each_reading(machine):
    program = """CALL SECOND(A); B=SECOND(C); CALL CLOCK(D); I=ITIMER(0); J=ITIMER(0); CALL TIMER(K); N=0
        1 N=N+1; IF (SECNDS(A).LT.0.2005) GO TO 1; PRINT 2,A,B,C,D,I,J,K,N,0; 2 FORMAT(4F7.3,5I5); END"""
    assert list(map(float, words(program, machine=machine))) == [0.001, 0.002, 0.002, 0.003, 1, 2, 3, 172, 0]


def test_only_second_stores_into_a_constant():
    program = "CALL CLOCK(7.); X=SECOND(9.); A=7.; B=9.; PRINT 1,A,B; 1 FORMAT(2F7.3); END"
    assert words(program) == ["7.000", ".002"]


@pytest.mark.parametrize(
    ("machine", "statements", "form", "expected"),
    [
        ("cdc6600", "D=DATE(X); CALL TIME(T); PRINT 1,D,X,T", "3A10", " 70/01/01  70/01/01  00.00.01."),
        ("ibm7094", "CALL DATE(D); CALL TIME(T); PRINT 1,D,T", "1X,A6,F6.3", " 010170 0.001"),
        (
            "ibm360",
            "REAL D(3); REAL*8 T; CALL DATE(D); CALL TIME(T); PRINT 1,D,T",
            "1X,3A4,A8",
            " 01-JAN-70   00:00:01",
        ),
        ("ibm360", "COMMON D,N; N=5; CALL DATE(D); PRINT 1,D,N", "1X,A4,I2", " 0101 5"),
        ("modern", "CALL IDATE(I,J,K); PRINT 1,I,J,K", "3I3", "  1  1 70"),
    ],
)
def test_a_date_or_time_takes_the_room_that_it_is_given(machine, statements, form, expected):
    assert job(f"{statements}; 1 FORMAT({form}); END", machine=machine).listing == expected + "\n"


def test_a_routine_of_the_deck_is_taken_before_the_library_s():
    program = "PRINT 1,RANF(0),LENGTH(2,3); 1 FORMAT(F4.0,I3); END; FUNCTION RANF(I); RANF=9.; END;"
    assert words(program + "FUNCTION LENGTH(I,J); LENGTH=I*J; END") == ["9.", "6"]


@pytest.mark.parametrize(("machine", "distance"), [("cdc6600", "4"), ("ibm360", "16"), ("ibm7090", "4")])
def test_addresses(machine, distance):
    assert words("DIMENSION A(5); PRINT 1,LOCF(A(5))-LOCF(A); 1 FORMAT(I5); END", machine=machine) == [distance]


def test_legvar():
    result = job("Z=0.; A=1./Z; B=Z/Z; PRINT 1,LEGVAR(A),LEGVAR(B),LEGVAR(Z); 1 FORMAT(3I3); END")
    assert result.listing.split() == ["1", "-1", "0"]


def test_the_job_s_log_is_not_its_listing():
    result = job('CALL REMARK(10HHALF WAY  ); CALL DISPLA(3HN =,12); CALL SYSTEM(52,"GAVE UP"); PRINT *,1; END')
    assert [said.message for said in result.warnings + result.errors] == [
        "the job wrote in its log: HALF WAY",
        "the job wrote in its log: N = 12",
        "the job reported its own error 52: GAVE UP",
    ]
    assert result.listing == ""


@pytest.mark.parametrize("test", ["IF(EOF(5)) 3,4", "IF(EOF,5) 3,4", "IF(EOF(5LINPUT).NE.0) GO TO 3"])
def test_a_program_asks_about_the_end_and_asking_clears_it(test):
    program = f"1 READ(5,2) I; 2 FORMAT(I3); {test}; 4 N=N+I; GO TO 1; 3 PRINT 2,N,INT(EOF(5)); END"
    assert words(program, ["  1"] * 100) == ["100", "0"]


def test_reading_on_without_asking_ends_the_job():
    result = job("READ 1,I; READ 1,I; PRINT 1,I; READ 1,I; PRINT 1,I; 1 FORMAT(I3); X=EOF(5); END", ["  7"])
    assert (result.listing, codes(result)) == ("  7\n", ["end-of-file"])


_STORE = "DIMENSION INDEX(7),SUB(3),K(3),L(3); DATA K/1,2,3/,L/3*9/; 9 FORMAT(3I3);"


@pytest.mark.parametrize("machine", ["cdc6600", "modern"])
@pytest.mark.parametrize(("kind", "first", "second"), [(0, "6", "1"), (1, "3HONE", "3HTWO")])
def test_records_are_found_by_key_even_after_the_file_is_closed(machine, kind, first, second):
    program = f"""CALL OPENMS(3,INDEX,7,{kind}); CALL WRITMS(3,K,3,{first}); CALL WRITMS(3,K,1,{second})
        CALL WRITMS(3,K(2),2,{first},-1,0); CALL CLOSMS(3); DO 1 I=1,7; 1 INDEX(I)=77; CALL OPENMS(3,INDEX,7,{kind})
        CALL READMS(3,L,3,{first}); PRINT 9,L; CALL READMS(3,L,1,{second}); PRINT 9,L; END"""
    assert words(_STORE + program, machine=machine) == ["2", "3", "9", "1", "3", "9"]


def test_one_array_serves_for_several_lower_indexes():
    program = """CALL OPENMS(3,INDEX,7,0); DO 1 I=1,3; CALL STINDX(3,SUB,3); CALL WRITMS(3,K(I),1,2)
        CALL STINDX(3,INDEX,7); 1 CALL WRITMS(3,SUB,3,I); DO 2 I=1,3; CALL STINDX(3,INDEX,7); CALL READMS(3,SUB,3,I)
        CALL STINDX(3,SUB,3); 2 CALL READMS(3,L(I),1,2); PRINT 9,L; END"""
    assert words(_STORE + program) == ["1", "2", "3"]


@pytest.mark.parametrize(
    ("statements", "message"),
    [
        ("CALL READMS(3,L,3,1)", "unit 3 has not been opened by OPENMS"),
        ("CALL OPENMS(3,INDEX,8,0)", "OPENMS's argument INDEX is too small: it must hold 8 words"),
        ("CALL OPENMS(3,INDEX,7,0); CALL WRITMS(3,K,3,7)", "the index has room for records 1 to 6, and this is 7"),
        ("CALL OPENMS(3,INDEX,7,1); CALL READMS(3,K,3,2HNO)", "READMS asks for the record NO, which was never written"),
        ("CALL OPENMS(3,INDEX,7,1); DO 1 I=1,4; 1 CALL WRITMS(3,K,3,I)", "the index has room for only 3 names"),
        ("CALL OPENMS(3,INDEX,7,0); CALL WRITMS(3,K,-1,1)", "WRITMS's argument WORDS is -1, and cannot be negative"),
    ],
)
def test_a_slip_with_mass_storage_is_named(statements, message):
    assert [error.message for error in job(f"{_STORE}{statements}; END").errors] == [message]


@pytest.mark.parametrize(("key", "expected"), [("1", []), ("I", ["limit"])])
def test_mass_storage_counts_against_the_limit_but_a_rewritten_record_only_once(key, expected):
    program = f"DIMENSION M(99),A(1000); CALL OPENMS(3,M,99,0); DO 1 I=1,50; 1 CALL WRITMS(3,A,1000,{key}); END"
    assert [said.code for said in run_with(Setup(limits=Limits(words=20_000)), program, "cdc6600")] == expected


_DIVIDES = "Z=0.; DO 1 I=1,12; 1 X=1./Z; PRINT 2,X; 2 FORMAT(F4.1); END"


def test_errset_lifts_a_limit_and_silences_our_warning_too():
    result = job("CALL ERRSET(207,256,-1,1,0,209); CALL ERRTRA;" + _DIVIDES, machine="ibm360")
    assert (result.listing.split()[0], result.listing.split()[-2:], codes(result)) == ("1.0", ["209", "12"], [])


def test_errstr_brings_back_the_limits_that_errsav_kept():
    calls = "REAL*8 T; CALL ERRSAV(209,T); CALL ERRSET(209,256,-1); CALL ERRSTR(209,T);"
    assert job(calls + _DIVIDES, machine="ibm360").listing == job(_DIVIDES, machine="ibm360").listing


def test_an_error_exit_is_not_taken_and_that_is_said():
    result = job("EXTERNAL S; CALL ERRSET(209,256,-1,1,S);" + _DIVIDES + "; SUBROUTINE S; END", machine="ibm360")
    assert codes(result) == ["error-exit"]


@pytest.mark.parametrize("machine", ["ibm7094", "ibm370"])
def test_errset_does_nothing_on_other_machines(machine):
    result = job("CALL ERRSET(209,1,-1);" + _DIVIDES, machine=machine)
    assert (result.listing, codes(result)) == (job(_DIVIDES, machine=machine).listing, ["divide-check"])


def test_the_370_takes_each_fix_up_and_prints_no_message():
    program = """A=1.E70; X=A*A; CALL OVERFL(I); Y=1./A/A; CALL OVERFL(J); N=100; WRITE(N,2) I; WRITE(1) I; REWIND 1
        L=9; READ(1) K,L; READ(5,1) M; 1 FORMAT(I3); PRINT 2,X,I,J,K,L,M; 2 FORMAT(Z9,5I4); END"""
    result = job(program, ["1A3"], "ibm370")
    assert result.listing.split() == ["7FFFFFFF", "1", "3", "1", "9", "103"]
    assert codes(result) == ["unit-error", "unit-error", "illegal-character"]


@pytest.mark.parametrize("machine", ["ibm360", "ibm370"])
def test_a_d_field_is_chopped_into_a_short_real(machine):
    assert words("READ 1,X; 1 FORMAT(D8.0); PRINT 2,X; 2 FORMAT(Z9); END", ["     0.1"], machine) == ["40199999"]


def test_without_jcl_no_unit_lacks_a_dd_card():
    program = """WRITE(20) 5; REWIND 20; READ(20) I; READ(5,1); READ(5,1,END=2)
        2 READ(5,1,END=3); STOP; 3 PRINT 1,I; 1 FORMAT(I3)"""
    assert words(program + "; END", ["A CARD"], "ibm360") == ["5"]


@pytest.mark.parametrize("machine", ["ibm360", "ibm370"])
def test_a_built_in_program_warns_of_a_fix_up_and_goes_on(machine):
    def case(*points):
        return ["TITLE", f"{len(points):10}{1:5}    A", "(2E10.0)", *(fields(*point) for point in points)]

    huge, sound = case((1.0, 1.0), ("1.E60", 2.0), ("2.E60", 4.0)), case((1.0, 1.0), (2.0, 3.0), (3.0, 5.0))
    result = run(*huge, *sound, program="vc04", machine=machine)
    assert codes(result) == ["overflow"]
    assert result.fits[-1].coefficients == pytest.approx([-1, 2])
