"""The true values here come from mpmath, or can be seen by eye."""

from decimal import Decimal

import mpmath
import pytest

from fortran_batch.audit.deck import audit
from fortran_batch.batch.job import Setup
from fortran_batch.fortran.lowering.intrinsics import INTRINSICS
from fortran_batch.fortran.watch.shadow import Shadow
from fortran_batch.machines import MACHINES
from fortran_batch.machines.storage import Kind
from fortran_batch.media.source import Source
from tests.decks import shipped


def verdicts(statements, machine="ibm7094", data=""):
    """Statements are parted by semicolons, and a label by a colon. FORMAT 1 is supplied."""
    cards = [part.strip().rpartition(":") for part in f"{statements}; 1: FORMAT (4E18.8); END".split(";")]
    deck = "".join(f"{label:>5} {text.strip()}\n" for label, _, text in cards) + data
    return audit(Source.of_text(deck, "deck"), "fortran", machine, Setup()).verdicts


def assert_true_values(verdict, expected):
    assert len(verdict.figures) == len(expected)
    with mpmath.workdps(50):
        for figure, true in zip(verdict.figures, expected, strict=True):
            assert mpmath.almosteq(mpmath.mpf(str(figure.true)), true, 1e-32, 0), figure


@pytest.mark.parametrize(
    ("statements", "word", "card", "kind"),
    [
        ("B = 20000.; D = SQRT(B*B-4.); X = (D-B)/2.; PRINT 1, X", "wrong", 3, "cancellation"),
        ("BIG = 1000.; Y = 1.-COS(1.E-4); PRINT 1, BIG, Y", "wrong", 2, "cancellation"),
        ("X = 1.E-9; Y = 1.-COS(X); Z = Y/X**2; PRINT 1, Z", "wrong", 2, "cancellation"),
        ("DOUBLE PRECISION X; X = 1.D-17; X = ((1.D0+X)-1.D0)/X; PRINT 1, X", "wrong", 3, "cancellation"),
        ("S = 1.; DO 2 I=1,30000; T = 7.E-9; 2: S = S+T*2.; PRINT 1, S", "sound", 4, "long sum"),
        ("S = 1.; DO 2 I=1,30000; DO 2 J=1,2; 2: S = S+1.4E-8; PRINT 1, S", "doubtful", 4, "long sum"),
        ("DOUBLE PRECISION A, B; A = 0.1; B = (A-0.0999999D0); PRINT 1, B", "doubtful", 2, "short constant"),
        ("X = 1.E30; Y = X*X; Z = Y/X; PRINT 1, Z", "wrong", 2, "overflow"),
        ("X = 1.E-30; Y = X*X; Z = Y/X; PRINT 1, Z", "wrong", 2, "underflow"),
        ("X = 12345.678; PRINT 2, X; 2: FORMAT (F7.3)", "wrong", 2, "narrow field"),
        ("N = 1; DO 2 I=1,20; 2: N = N*I; PRINT 3, N; 3: FORMAT (I20)", "wrong", 3, "overflow"),
        ("X = 1./3.; N = X*3.; PRINT 3, N; 3: FORMAT (I20)", "wrong", 2, "integer"),
        ("X = 1.00000003; Y = ALOG(X); PRINT 1, Y", "doubtful", 2, "cancellation"),
        ("COMPLEX Z; Z = (1.00000002,1.)*(1.,1.); PRINT 1, Z", "wrong", 2, "cancellation"),
    ],
)
def test_the_card_that_lost_the_digits_is_named(statements, word, card, kind):
    job = verdicts(statements)[0]
    assert (job.word, *job.causes[0][:2]) == (word, card, kind)


def test_a_machine_with_more_bits_than_the_host_is_judged_by_more_still():
    series = "TYPE DOUBLE T, S; T = 1; S = 1; DO 2 I=1,150; T = T*(-20)/I; 2: S = S+T"
    (job,) = verdicts(f"{series}; PRINT 3, S; 3: FORMAT (D16.7)", "cdc3600")
    assert job.word == "sound"
    with mpmath.workdps(50):
        assert_true_values(job, [mpmath.exp(-20)])


@pytest.mark.parametrize("zero", ["1./3.*3.-1.", "SIN(4.*ATAN(1.))", "SQRT(ABS(.1*3.-.3))", "(1./3.*3.E9-1.E9)*10."])
def test_noise_is_excused_where_the_truth_is_zero(zero):
    (job,) = verdicts(f"X = {zero}; PRINT 1, X", "ibm360")
    assert job.word == "sound"
    assert [(figure.true, figure.is_noise) for figure in job.figures] == [(0, True)]


def test_numbers_have_true_values_after_a_branch_that_rounding_decided():
    job, path = verdicts("X = 1./3.; IF (1.+1.E-10 .EQ. 1.) X = X/7.; PRINT 1, X")
    assert (job.word, path.word, [cause[:2] for cause in path.causes]) == ("doubtful", "doubtful", [(2, "branch")])
    with mpmath.workdps(50):
        assert_true_values(job, [mpmath.mpf(1) / 21])


@pytest.mark.parametrize(
    ("test", "parts"),
    [
        ("IF (X-1.) 2, 3, 3", True),
        ("IF (X-1.) 2, 2, 3", False),
        ("L = X .LT. 1.; IF (L) GO TO 3", True),
        ("IF (X .LT. 1. .OR. X .GT. 0.) GO TO 3", False),
        ("I = IFIX(X)+1; GO TO (2, 3), I", True),
        ("A(IFIX(X)+1) = 0.", True),
    ],
)
def test_only_a_test_that_changes_the_path_is_reported(test, parts):
    found = verdicts(f"LOGICAL L; DIMENSION A(2); X = 1./3.*3.; {test}; 2: Y = 2.; 3: PRINT 1, X", "ibm360")
    assert [verdict.subject for verdict in found] == ["The job", "The path"][: 1 + parts]


def test_an_overflow_that_the_job_counts_on_is_not_called_wrong():
    randu = "2: IX = IX*65539; IF (IX .LT. 0) IX = IX+2147483647+1; R = IX*.4656613E-9; PRINT 3, IX, R"
    job, path = verdicts(f"IX = 1; {randu}; N = N+1; IF (N .LT. 9) GO TO 2; 3: FORMAT (I12,F9.5)", "ibm360")
    assert min(figure.merit for figure in job.figures) >= 4
    assert [figure.true for figure in job.figures[::2]] == [65539**n % 2**31 for n in range(1, 10)]
    assert "random numbers" in path.causes[0].sentence


@pytest.mark.parametrize(
    "moved",
    [
        "Y = X",
        "CALL SHOW(X); END; SUBROUTINE SHOW(Y)",
        "WRITE (8) X; REWIND 8; READ (8) Y",
        "J = I",
        "WRITE (8) I; REWIND 8; READ (8) J",
    ],
)
def test_a_true_value_goes_wherever_its_number_does(moved):
    (job,) = verdicts(f"EQUIVALENCE (X, I), (Y, J); X = 1.0000001-1.; {moved}; PRINT 1, Y")
    assert [figure.true for figure in job.figures] == [Decimal("1E-7")]


def test_an_argument_is_copied_back_even_if_only_its_true_value_changed():
    (job,) = verdicts(
        "X = 1.; CALL ADD(X); PRINT 2, X-1.; 2: FORMAT (E16.6); END; SUBROUTINE ADD(A); A = A+1.E-9", "ibm360"
    )
    assert (job.word, job.figures[0].true) == ("wrong", Decimal("1E-9"))


@pytest.mark.parametrize(
    ("given", "data"),
    [
        ("READ (5,2) X; 2: FORMAT (F12.0)", "1.000000001"),
        ("READ (5,*) X", "1.000000001"),
        ("NAMELIST /G/ X; READ (5,G)", " $G X=1.000000001 $"),
        ("DATA X /1.000000001/", ""),
    ],
)
def test_the_truth_starts_from_the_decimals_on_the_cards(given, data):
    (job,) = verdicts(f"{given}; Y = X-1.; PRINT 1, Y", data=data)
    assert (job.word, job.figures[0].true) == ("wrong", Decimal("1E-9"))


@pytest.mark.parametrize("output", ["WRITE (6,*) Y", "WRITE (6,G)"])
def test_output_with_no_format_is_judged_too(output):
    (job,) = verdicts(f"NAMELIST /G/ Y; Y = 1.0000001-1.; {output}", "ibm360")
    assert (job.word, job.figures[0].true) == ("wrong", Decimal("1E-7"))


@pytest.mark.parametrize("lost", ["WRITE (8,1) X; REWIND 8; READ (8,1) Y", "Y = X/(X-X)", "Y = SQRT(-X)"])
def test_what_cannot_be_judged_is_unchecked(lost):
    job = verdicts(f"X = 1./3.; {lost}; PRINT 1, Y")[0]
    assert (job.word, job.causes[0][:2]) == ("unchecked", (2 + lost.count(";"), "unknown"))


def test_a_loss_beyond_single_precision_is_not_blamed_for_a_single_result():
    sums = "DOUBLE PRECISION D; A = .7; D = A*3.D0; B = D; C = B-2.09999"
    job = verdicts(f"{sums}; PRINT 1, C", "ibm360")[0]
    assert job.causes[0][:2] == (5, "cancellation")


@pytest.mark.parametrize(
    ("statements", "word", "passes"),
    [
        ("Y = .1-.1; DO 2 I=1,9; 2: Y = Y*1.E-9; X = Y+(.3-.3)+1.", "sound", 1),
        ("T = 1.E-200; X = (1.+T)+(.3-.3)", "sound", 2),
        ("T = 1.E-200; X = ((1.+T)-1.)/T", "unchecked", 3),
        ("T = 1.E-200; X = 5.+((1.-T)-1.)/T", "unchecked", 3),
    ],
)
def test_a_lost_term_costs_more_digits_only_if_a_result_depends_on_it(statements, word, passes, monkeypatch):
    runs, begin = [], Shadow.begin
    monkeypatch.setattr(Shadow, "begin", lambda shadow: (runs.append(shadow), begin(shadow)))
    assert (verdicts(f"{statements}; PRINT 1, X", "cdc6600")[0].word, len(runs)) == (word, passes)


def test_a_shadow_that_loses_its_own_digits_is_widened():
    (job,) = verdicts("X = .1; DO 2 I=1,300; 2: X = 4.*X*(1.-X); PRINT 1, X")
    with mpmath.workdps(300):
        true = mpmath.sin(2**300 * mpmath.asin(mpmath.sqrt(mpmath.mpf("0.1")))) ** 2
    assert job.word == "wrong"
    assert float(job.figures[0].true) == pytest.approx(float(true), 1e-14)


def test_every_function_has_its_true_value():
    names = {"cotan": "cot", "lgamma": "loggamma", "abs": "fabs"}
    reals = {k.operation: name for name, k in INTRINSICS.items() if k[1:] == (Kind.DOUBLE,) * 2 and k.arity == 1}
    reals = {operation: name for operation, name in reals.items() if operation not in ("any", "trunc")}
    pairs = {"sqrt": "CDSQRT", "exp": "CDEXP", "log": "CDLOG", "sin": "CDSIN", "cos": "CDCOS"}
    calls = [f"{name}(.7D0)" for name in reals.values()] + ["DATAN2(.7D0,-.2D0)", "DMOD(.7D0,.3D0)", ".7D0**.3D0"]
    calls += [f"{name}(Z)" for name in pairs.values()] + ["Z**(-3)", "Z/(1.D0,2.D0)", "CDABS(Z)"]
    (job,) = verdicts("COMPLEX*16 Z; Z = (-.7D0,.2D0); " + "; ".join(f"PRINT 1, {call}" for call in calls), "ibm360")
    with mpmath.workdps(50):
        x, y, z = mpmath.mpf("0.7"), mpmath.mpf("0.3"), mpmath.mpc("-0.7", "0.2")
        expected = [getattr(mpmath, names.get(name, name))(x) for name in reals]
        expected += [mpmath.atan2(x, -z.imag), x - 2 * y, x**y]
        wholes = [*(getattr(mpmath, name)(z) for name in pairs), z**-3, z / (1 + 2j)]
        assert_true_values(job, [*expected, *(part for whole in wholes for part in (whole.real, whole.imag)), abs(z)])


RUMP = "A = 77617.; B = 33096.; X = 333.75*B**6+A*A*(11.*A*A*B*B-B**6-121.*B**4-2.); X = X+5.5*B**8+A/(2.*B)"


@pytest.mark.parametrize(
    ("statements", "true"),
    [
        ("A = 1.E20; X = A+1.; X = X-A", 1),
        ("A = 1.E70; X = A+1.; X = X-A", 1),
        ("A = 1.E-70; X = A+1.; X = (X-1.)/A", 1),
        (RUMP, -54767 / 66192),
        ("F(T) = .3*T+.7; H = 1.E-5; X = (F(1.1+H)-2.*F(1.1)+F(1.1-H))/H**2", 0),
    ],
)
def test_a_cancellation_is_not_excused_if_it_lost_a_result_or_made_one(statements, true):
    (job,) = verdicts(f"{statements}; PRINT 1, X", "ibm360")
    assert (job.word, float(job.figures[0].true)) == ("wrong", pytest.approx(true))


@pytest.mark.parametrize(
    ("machine", "moved"),
    [
        ("ibm7094", "WRITE (8) X, Y; REWIND 8; READ (8) A, B"),
        ("ibm7094", "WRITE (8) X; WRITE (8) Y; REWIND 8; READ (8) A; READ (8) B"),
        ("ibm7094", "WRITE (8) Y; REWIND 8; WRITE (8) X; WRITE (9) Y; BACKSPACE 8; READ (8) A; B = 1."),
        ("ibm360", "DEFINE FILE 8(9,2,U,K); WRITE (8'3) Y, Y, X, Y, Y; READ (8'4) A, B"),
        ("cdc6600", "BUFFER OUT (8,1) (X,X); WRITE (8) Y; REWIND 8; BUFFER IN (8,1) (A,A); READ (8) B"),
    ],
)
def test_equal_words_on_a_tape_keep_their_own_true_values(machine, moved):
    (job,) = verdicts(f"X = 1.+1.E-15; Y = 1.; {moved}; D = (A-B)*1.E15; PRINT 1, D", machine)
    assert (job.word, job.figures[0].true) == ("wrong", 1)


def test_an_integer_that_wrapped_is_still_wrong_after_a_tape():
    job = verdicts("N = 2**20; N = N*N+1; WRITE (8) N; REWIND 8; READ (8) M; PRINT 2, M; 2: FORMAT (I20)")[0]
    assert (job.word, job.figures[0].true) == ("wrong", 2**40 + 1)


@pytest.mark.parametrize("machine", ["ibm7094", "ibm360"])
def test_a_double_that_is_passed_for_a_real_keeps_its_true_value(machine):
    main = "DOUBLE PRECISION D; D = 1.D0+1.D-18; D = (D-1.D0)*1.D18; CALL S(D); END"
    (job,) = verdicts(f"{main}; SUBROUTINE S(A); B = A*2.; PRINT 1, B", machine)
    assert (job.word, job.figures[0].true) == ("wrong", 2)


def test_a_logical_value_that_rounding_decided_is_reported():
    job, path = verdicts("LOGICAL L; X = .1; L = X*10. .EQ. 1.; PRINT 2, L, X; 2: FORMAT (L5,F9.3)")
    assert (job.word, [cause[:2] for cause in path.causes]) == ("doubtful", [(4, "branch")])


MULLER = "U = 2.; X = -4.; DO 2 I=1,{}; W = 111.-1130./X+3000./(X*U); U = X; 2: X = W"


@pytest.mark.parametrize(
    ("statements", "word", "true"),
    [
        (MULLER.format(70), "wrong", (4 * 5**72 - 3 * 6**72) / (4 * 5**71 - 3 * 6**71)),
        (MULLER.format(200), "unchecked", None),
        (MULLER.format(1000), "unchecked", None),
        ("X = 1./3.; DO 2 I=1,25; 2: X = AMOD(1000.*X,1.)", "wrong", 1 / 3),
        # This one forgets its error, and comes to the true answer by another way.
        ("X = .1; DO 2 I=1,64; 2: X = 4.*X*(1.-X); DO 3 I=1,99; 3: X = SQRT(X+2.)", "sound", 2),
    ],
)
def test_a_shadow_that_goes_astray_after_the_machine_does_not_vouch_for_it(statements, word, true):
    (job,) = verdicts(f"{statements}; PRINT 1, X")
    assert job.word == word
    assert word == "unchecked" or float(job.figures[0].true) == pytest.approx(true, 1e-12)


@pytest.mark.parametrize("machine", ["ibm7094", "ibm360", "cdc6600", "modern"])
def test_either_sign_of_a_zero_is_right(machine):
    reals = "X = 0.; A = ATAN2(-X,-1.); B = SIGN(1.,-X)"
    (job,) = verdicts(
        f"COMPLEX Y, Z; {reals}; Y = CLOG(CONJG((-1.,0.))); Z = CSQRT(-(4.,0.)); PRINT 1, A, B, Y, Z", machine
    )
    assert job.word == "sound"


@pytest.mark.parametrize("machine", ["ibm7090", "ibm7094", "modern"])
def test_a_d_card_keeps_its_true_value(machine):
    cards = ["D     G(X) = X*X", "D     A = 1./3.", "D     B = F(G(A))*3.-0.999999999999999", "      PRINT 1, A, B"]
    deck = "\n".join([*cards, "    1 FORMAT (2E16.8)", "      CALL EXIT", "      END"])
    deck += "\nD     FUNCTION F(X)\nD     F = SQRTF(X)\n      RETURN\n      END"
    (job,) = audit(Source.of_text(deck, "deck"), "fortran", machine, Setup(dialect="fortran2")).verdicts
    assert job.word in ("doubtful", "wrong")
    with mpmath.workdps(50):
        assert_true_values(job, [mpmath.mpf(1) / 3, mpmath.mpf("1e-15")])


def test_a_job_that_was_not_run_has_one_verdict():
    assert [verdict[:2] for verdict in verdicts("X = (1.")] == [("The job", "no result")]


def test_d_cards_in_loops_solve_hilberts_equations():
    (job,) = audit(Source.of_text(shipped("fortran/f2-double"), "deck"), None, None, Setup()).verdicts
    assert job.word == "sound"
    with mpmath.workdps(50):
        assert_true_values(job, [mpmath.det(mpmath.hilbert(5)), *(true for n in range(1, 6) for true in (n, 1, 0))])


@pytest.mark.parametrize("machine", MACHINES)
@pytest.mark.parametrize("kind", ["REAL", "DOUBLE PRECISION"])
def test_every_machine_reads_each_kind_with_its_true_value(machine, kind):
    read = "READ (5,2) X; 2: FORMAT (2F10.0); Y = X(1)*X(2)"
    job = verdicts(f"{kind} X(2), Y; {read}; WRITE (6,1) X, Y", machine, data="0.1       -0.7")[0]
    assert [figure.true for figure in job.figures] == [Decimal("0.1"), Decimal("-0.7"), Decimal("-0.07")]


def test_a_constant_on_a_d_card_starts_from_its_decimal():
    deck = "D     E = 0.1\nD     H = E*10.-1.\n      PRINT 1, H\n    1 FORMAT (E16.8)\n      CALL EXIT\n      END"
    (job,) = audit(Source.of_text(deck, "deck"), "fortran", "ibm7090", Setup(dialect="fortran2")).verdicts
    assert (job.word, job.figures[0].true) == ("sound", 0)


def test_what_is_written_on_the_printer_of_dos_is_judged():
    (job,) = verdicts("X = 1.0000001-1.; N = 3; WRITE (N,1) X; IF (N .EQ. 0) WRITE (6,1) X", "ibm360")
    assert (job.word, job.figures[0].true) == ("wrong", Decimal("1E-7"))
