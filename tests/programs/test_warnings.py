"""What each program says of a fit that cannot be trusted."""

import numpy as np
import pytest

import fortran_batch
from fortran_batch.machines import MACHINES
from tests.benchmarks import trust
from tests.decks import codes, fitlos_control, polfit_case, run, source

STEPS = np.arange(12.0)
WAVE = np.round(3 + STEPS + np.sin(STEPS), 3)


def warned(fit):
    return {warning.code for warning in fit.warnings}


def complaints(program, *arguments, **keywords):
    try:
        return " ".join(map(str, program(*arguments, **keywords).warnings))
    except fortran_batch.FitError as error:
        return str(error)


@pytest.mark.parametrize("program", ["polfit", "fitlos", "dgjfit", "llsqf", "vc04"])
def test_warnings_agree_with_mpmath(program):
    first = 2 * list(trust.PRINTED_DIGITS).index(program)
    counts = trust.tally(first + 12 * turn + is_ill for turn in range(8) for is_ill in (0, 1))
    assert (counts[program, "silent"], counts[program, "warned"]) == (0, 0)
    assert counts[program, "good"]


@pytest.mark.parametrize("machine", MACHINES)
@pytest.mark.parametrize("program", ["polfit", "fitlos", "dgjfit", "llsqf"])
def test_a_cubic_in_years_is_warned_of_and_one_near_the_origin_is_not(program, machine):
    fit = getattr(fortran_batch, program)
    assert warned(fit(1 + STEPS / 8, WAVE, 3, machine=machine)) <= {"lost-significance"} | (
        {"nearly-singular"} if program in ("polfit", "llsqf") and machine in ("ibm360", "ibm370", "hp1000") else set()
    )
    said = complaints(fit, 1960.3 + STEPS, WAVE, 3, machine=machine)
    assert "singular" in said or "do not give the curve back" in said


@pytest.mark.parametrize("machine", MACHINES)
@pytest.mark.parametrize("program", ["polfit", "dgjfit", "llsqf", "vc04", "fitlos", "nlsqf"])
def test_overflow_is_named_on_every_machine(program, machine):
    huge = {"ibm360": 1e60, "ibm370": 1e60, "cdc3600": 1e200, "cdc6600": 1e200, "modern": 1e200}.get(machine, 1e30)
    x, y = 1 + STEPS, WAVE * huge
    arguments = {"vc04": (x, y), "nlsqf": (lambda b, at: b[0] * at, x, y, [huge])}.get(program, (x, y, 2))
    said = complaints(getattr(fortran_batch, program), *arguments, machine=machine)
    assert "overflow" in said or "beyond the machine's range" in said


def test_a_zero_divisor_is_named_and_the_tape_goes_on():
    result = run(*polfit_case([(1.0, 0.0), (2.0, 0.0), (3.0, 0.0)]) * 2, machine="ibm370")
    assert (result.status, [warned(fit) for fit in result.fits]) == (0, [{"divide-check"}] * 2)


def test_rounding_does_not_hide_a_singular_system():
    x, y = [1.1, 1.1, 2.3, 2.3, 3.7, 3.7], [2, 2.1, 3.9, 4.1, 9, 9.2]
    for program in (fortran_batch.polfit, fortran_batch.dgjfit, fortran_batch.llsqf):
        assert "singular" in warned(program(x, y, 3))


def test_columns_that_are_dependent_but_for_their_last_bits():
    first = np.round(0.1 + STEPS / 7, 3)
    basis = np.column_stack([first, np.round(3 * first, 3)])
    assert warned(fortran_batch.dgjfit(basis, WAVE, machine="modern")) == {"nearly-singular"}


def test_a_slope_that_the_word_cannot_hold():
    y = 1000 + (1 + STEPS) / 10_000
    assert warned(fortran_batch.vc04(STEPS, y, double=False)) == {"nearly-singular"}
    assert warned(fortran_batch.vc04(STEPS, y)) == set()


def test_a_coefficient_that_is_truly_zero_is_no_trouble():
    assert warned(fortran_batch.polfit(1 + STEPS, (1 + STEPS) ** 2, 2)) == set()


def test_fitlos_with_points_too_close_to_tell_apart():
    x = [1.1, 1.100001, 2.3, 2.300001, 3.7, 3.700001]
    assert "nearly-singular" in warned(fortran_batch.fitlos(x, [2, 2.1, 3.9, 4.1, 9, 9.2], segments=1))


@pytest.mark.parametrize(
    ("segments", "machine", "found"), [(11, None, []), (12, None, ["too-many-joints"]), (12, "modern", [])]
)
def test_more_joints_than_fitlos_had_room_for(segments, machine, found):
    points = [f"{x:10}{x**0.5:10.4f}" for x in range(1, 26)]
    assert codes(run("T", fitlos_control(2, 25, segments), "(3F10.0)", *points, machine=machine)) == found


@pytest.mark.parametrize(("origin", "found"), [(0, []), (195000, ["nearly-singular"])])
@pytest.mark.parametrize("meddling", ["CONTINUE", "C(1,1)=C(1,1)+1.D-20"], ids=["points known", "sums alone"])
def test_a_call_of_dgjfit_is_checked(origin, found, meddling):
    result = source(
        f"""DOUBLE PRECISION C(40,41),G(40),Y,YY,W,WS; W=1
        DO 2 I=1,9; G(1)=1; DO 1 J=2,4; 1 G(J)=G(J-1)*(I+{origin}.1D0); Y=MOD(I*I,7)
        2 CALL DSUMUP(C,G,4,Y,YY,W,WS,N); {meddling}; CALL DGJFIT(C,G,4,0,N,YY,WS); END""",
        machine="cdc3600",
    )
    assert [code for code in warned(result.fits[0]) if code in trust.ALARMS] == found


def test_a_call_in_a_loop_is_warned_of_once_and_lights_the_overflow_light():
    result = source(
        """DIMENSION X(4),Y(4),B(2); DO 1 I=1,4; X(I)=I; 1 Y(I)=I*I*1.E30
        DO 2 I=1,3; 2 CALL LLSQF(X,Y,4,B,2,IER,0); CALL OVERFL(K); WRITE(6,3)K; 3 FORMAT(I2); END"""
    )
    assert (codes(result), result.listing.split()) == (["overflow"], ["1"])
    assert [warned(fit) for fit in result.fits] == [{"overflow"}] * 3


def test_a_call_of_gels_on_hilberts_matrix():
    result = source(
        """DIMENSION A(28),R(7),AUX(7); K=0; DO 1 J=1,7; R(J)=1; DO 1 I=1,J; K=K+1; 1 A(K)=1./FLOAT(I+J-1)
        CALL GELS(R,A,7,1,1.E-20,IER,AUX); END"""
    )
    assert codes(result) == ["nearly-singular"]
