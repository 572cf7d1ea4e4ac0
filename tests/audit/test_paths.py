"""Jobs in which rounding decides a test. What exact arithmetic would print can be seen by eye."""

from decimal import Decimal

import mpmath
import pytest

from fortran_batch.machines import MACHINES
from tests.audit.test_source_jobs import assert_true_values, verdicts

SERIES = "S = 1.; T = 1.; N = 0; 2: N = N+1; T = T/FLOAT(N); U = S; S = S+T; IF (S-U) 2, 3, 2; 3: PRINT 1, S"


@pytest.mark.parametrize("machine", MACHINES)
def test_a_series_that_is_summed_until_it_stops_changing_is_sound(machine):
    job, path = verdicts(SERIES, machine)
    assert (job.word, path.word, path.causes[0][:2]) == ("sound", "sound", (8, "branch"))
    with mpmath.workdps(50):
        assert_true_values(job, [mpmath.e])


@pytest.mark.parametrize(
    "statements",
    [
        "X = 0.; 2: X = X+.1; IF (X .LT. 1.) GO TO 2",
        "LOGICAL L; X = 0.; 2: X = X+.1; L = X .LT. 1.; IF (L .AND. X .GT. 0.) GO TO 2",
        "N = .1*10.; X = N",
        "DIMENSION A(2); DATA A /7., 1./; X = A(IFIX(.1*10.)+1)",
        "K(Y) = Y*10.; X = 7.; IF (K(.1) .EQ. 1) X = 1.",
    ],
)
def test_the_path_says_what_exact_arithmetic_would_have_printed(statements):
    job, path = verdicts(f"{statements}; PRINT 1, X", "ibm360")
    assert (job.word, path.word, [figure.true for figure in path.figures]) == ("doubtful", "doubtful", [1])
    assert path.reason.endswith("would have been 1")


@pytest.mark.parametrize(
    "rest",
    [
        "IF (X .LT. 1.) PRINT 1, X; PRINT 1, X",
        "DATA A, B /1HA, 1HB/; IF (X .LT. 1.) A = B; PRINT 3, A, X; 3: FORMAT (1X,A1,F9.3)",
        "N = 2; IF (X .LT. 1.) N = 1; PRINT 1, (X, I=1,N)",
        "N = 2; IF (X .LT. 1.) N = 1; PRINT 3, N, X; 3: FORMAT (I3,F9.3)",
        "N = 2; IF (X .LT. 1.) N = 1; PRINT *, N, X",
        "IF (X .GE. 1.) STOP; PRINT 1, X",
        "2: IF (X .GE. 1.) GO TO 2; PRINT 1, X",
        "E = 1.; 2: E = E/2.; IF (1.+E .GT. 1.) GO TO 2; PRINT 1, E",
    ],
)
def test_a_job_is_not_sound_if_exact_arithmetic_would_print_anything_else(rest):
    job, path = verdicts(f"X = .1*10.; {rest}", "ibm360")
    assert (job.word, path.word) == ("doubtful", "doubtful")


def test_a_right_result_is_not_called_wrong_for_the_way_that_it_was_reached():
    """Only the machine's own number is fit for the formula that the machine chose."""
    job, path = verdicts("X = 1.+1.E-9; Y = 2.; IF (X .EQ. 1.) Y = 2.+(X-1.)*1.E9; PRINT 1, Y")
    assert (job.word, path.word, job.figures[0].true) == ("sound", "sound", Decimal(2))


def test_nested_complex_sums_take_no_time():
    (job,) = verdicts("COMPLEX Z, W; Z = (1.,2.); W = " + "+".join("Z" * 30) + "; PRINT 1, W")
    assert [figure.true for figure in job.figures] == [30, 60]
