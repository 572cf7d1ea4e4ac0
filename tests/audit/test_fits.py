"""Verdicts on the built-in programs. The true values are from mpmath, or follow from how the data were made."""

import mpmath
import pytest

from fortran_batch.audit.deck import audit
from fortran_batch.batch.job import Setup
from fortran_batch.media.source import Source
from tests.benchmarks.verdicts.trial import trial
from tests.decks import fields, fitlos_control, polfit_case, shipped

FAINT_LINE = [(f"{n}.", f"1000.0000{n}") for n in range(1, 10)]
YEARS = [(f"{1950 + n}.", f"{315 + 0.7 * n + (n * n) % 5:.2f}") for n in range(13)]
DECAY = ["5.0000", "3.7107", "2.7540", "2.0412", "1.5087", "1.1114", "0.8173", "0.6027", "0.4484", "0.3377", "0.2567"]


def verdicts(*cards, machine=None):
    return audit(Source.of_text("\n".join(cards) + "\n", "deck"), None, machine, Setup()).verdicts


def data_deck(program, points, *control):
    counts = f"{len(points):10}" + fields(*control, width=5)
    return [f"${program}", "CASE", counts, "(2F10.0)", *(fields(*point) for point in points)]


def statements(text):
    lines = [line.strip() for line in text.split(";")]
    return [f"{line[0]:>5} {line[2:]}" if line[0].isdigit() else f"      {line}" for line in lines]


def kinds(verdict):
    return [cause.kind for cause in verdict.causes]


def true_values(verdict, count):
    return [figure.true for figure in verdict.figures[:count]]


def close(found, expected, digits=30):
    with mpmath.workdps(80):
        pairs = zip(found, expected, strict=True)
        return all(abs(mpmath.mpf(str(a)) - mpmath.mpf(b)) <= abs(mpmath.mpf(b)) * 10.0**-digits for a, b in pairs)


@pytest.mark.parametrize("seed", range(32))
def test_mpmath_bears_out_the_verdict_on_a_random_case(seed):
    assert trial(seed).fault == ""


def test_a_faint_slope_is_not_about_zero():
    (verdict,) = verdicts(*data_deck("LLSQF", FAINT_LINE, 2))
    assert (verdict.word, kinds(verdict)[0]) == ("wrong", "rounded data")
    assert close(true_values(verdict, 2), ["1000", "1e-5"])


def test_a_true_zero_is_excused_only_if_it_was_printed_as_slight():
    def square_term(first):
        (verdict,) = verdicts(*data_deck("LLSQF", [(f"{first + n}.", f"{0.3 * n + 1:.1f}") for n in range(7)], 3))
        return verdict.word, verdict.figures[2].true, verdict.figures[2].is_noise

    assert square_term(0) == ("sound", 0, True)
    assert square_term(70) == ("wrong", 0, False)


def test_the_reference_outruns_84_bits():
    (verdict,) = verdicts(*data_deck("DGJFIT", YEARS, 7, 0, 0, 0))
    with mpmath.workdps(150):
        basis = mpmath.matrix([[mpmath.mpf(x) ** power for power in range(7)] for x, _ in YEARS])
        true = mpmath.qr_solve(basis, mpmath.matrix([mpmath.mpf(y) for _, y in YEARS]))[0]
    assert (verdict.word, kinds(verdict)[-1]) == ("wrong", "cancellation")
    assert close(true_values(verdict, 7), true)


def test_a_hidden_singular_system_is_wrong():
    points = [(x, f"{n}.7") for n, x in enumerate(("0.1", "0.7", "1.3") * 2)]
    (verdict,) = verdicts(*data_deck("DGJFIT", points, 4, 0, 0, 0))
    assert (verdict.word, kinds(verdict)) == ("wrong", ["singular"])


def test_an_overflow_is_named():
    (verdict,) = verdicts(*data_deck("LLSQF", [(f"{n}000000.", f"1.{n * n}") for n in range(1, 11)], 7))
    assert (verdict.word, "overflow" in kinds(verdict), "cancellation" in kinds(verdict)) == ("wrong", True, False)


def test_a_long_sum_is_named():
    (verdict,) = verdicts(
        *data_deck("LLSQF", [(n / 1000, f"{n * n % 77 / 9:.3f}") for n in range(1, 2001)], 2), machine="ibm360"
    )
    assert (verdict.word != "sound", kinds(verdict)[-1]) == (True, "long sum")


def test_modern_is_audited_too():
    points = [(f"{n}.", f"1000.00000000000{n}") for n in range(1, 10)]
    cards = [*data_deck("LLSQF", points, 2)[:3], "(2F20.0)", *(fields(*point, width=20) for point in points)]
    assert verdicts(*cards, machine="modern")[0].word in ("doubtful", "wrong")
    assert verdicts(*polfit_case(YEARS, 4), machine="modern")[0].word == "sound"


def test_results_that_were_not_printed_are_not_judged():
    assert verdicts(*data_deck("VC04", YEARS, 0, "AD"))[0].word == "unchecked"


def nlsqf_deck(model, tolerance, start="5.        -0.2"):
    source = statements(f"DOUBLE PRECISION FUNCTION F(B,X); DOUBLE PRECISION B(2),X,T; {model}; RETURN; END")
    control = f"{len(DECAY):10}    2    6    3{tolerance:15.3E}"
    points = [fields(f"{n}.", y) for n, y in enumerate(DECAY, 1)]
    return ["$NLSQF", *source, "$DATA", "DECAY", control, "(2D10.0)", *points, "(2D10.0)", start]


def decay_minimum():
    with mpmath.workdps(60):
        points = [(n, mpmath.mpf(y)) for n, y in enumerate(DECAY, 1)]

        def gradient(a, k):
            return [sum((a * mpmath.exp(k * x) - y) * mpmath.exp(k * x) * x**n for x, y in points) for n in (0, 1)]

        return list(mpmath.findroot(gradient, (6.7, -0.3)))


@pytest.mark.parametrize(
    "model", ["F=B(1)*DEXP(B(2)*X)", "T=B(1); N=X; DO 1 I=1,N; 1 T=T*DEXP(B(2)); IF (T.LT.0D0) T=-T; F=T*1D1*0.1D0"]
)
def test_the_truth_of_an_iteration_is_the_minimum(model):
    (verdict,) = verdicts(*nlsqf_deck(model, 0.5))
    assert (verdict.word, kinds(verdict)) == ("wrong", ["stopped short"])
    assert close(true_values(verdict, 2), decay_minimum())


def test_parameters_that_the_data_do_not_fix_are_unchecked():
    cards = nlsqf_deck("F=B(1)*B(2)*DEXP(-0.3D0*X)", 0.5, "5.        1.1")
    assert verdicts(*cards, machine="modern")[0].word == "unchecked"


def test_fitlos_on_the_7094_has_only_an_estimate():
    def fit(points, machine=None):
        control = fitlos_control(3, len(points), 2, flags="FFFT")
        return verdicts("$FITLOS", "CASE", control, "(3F10.0)", *(fields(*p, "1.") for p in points), machine=machine)[0]

    far, near = fit(YEARS), fit([(f"{n / 6 - 1:.3f}", y) for n, (_, y) in enumerate(YEARS)])
    assert (far.word, near.word, fit(YEARS, "modern").word) == ("unchecked", "unchecked", "sound")
    assert [estimate.coefficient_digits for estimate in far.estimates] == [0, 0]
    single, double = near.estimates
    assert 2 <= single.fitted_digits <= 8 < double.fitted_digits


@pytest.mark.parametrize("name", ["calibration", "every-division", "x-sin-x"])
def test_the_reports_method_and_b_splines_find_the_same_curve(name):
    assert {verdict.word for verdict in verdicts(shipped(f"fitlos/{name}"), machine="modern")} == {"sound"}


@pytest.mark.parametrize(
    ("declared", "calls"),
    [
        ("REAL X(9),Y(9),B(2)", "CALL LLSQF(X,Y,9,B,2,IER,6)"),
        ("REAL X(9),Y(9),W(9),B(8),S(8),P(8,8),Q(8,8); DATA W/9*1./", "CALL POLFIT(X,Y,W,9,1,B,S,E,P,Q,IER)"),
        ("DOUBLE PRECISION X(9),Y(9),A,B", "CALL VC04AD(X,Y,9,A,B,1)"),
        (
            "DOUBLE PRECISION X(9),Y(9),C(40,41),G(40),YY,WS",
            "G(1)=1D0; DO 2 I=1,9; G(2)=X(I); 2 CALL DSUMUP(C,G,2,Y(I),YY,1D0,WS,N); "
            "G(2)=0D0; CALL CONLSQ(C,G,2,1,1D3); CALL DGJFIT(C,G,2,1,N,YY,WS)",
        ),
        (
            "DOUBLE PRECISION X(9),Y(9),B(2); DATA B/9D2,1D-3/,E/1E-7/,M/3/",
            "CALL NLSQF(X,Y,9,B,2,E,M,IER,0); END; DOUBLE PRECISION FUNCTION F(B,X); DOUBLE PRECISION B(2),X; "
            "F=B(1)+B(2)*X",
        ),
    ],
)
def test_a_call_is_judged_from_the_true_values_of_its_arguments(declared, calls):
    source = statements(f"{declared}; READ (5,1) (X(I),Y(I),I=1,9); 1 FORMAT (2F10.0); {calls}; END")
    job, call = verdicts(*source, "$DATA", *(fields(*point) for point in FAINT_LINE), machine="hp1000")[:2]
    assert close(true_values(call, 2), ["1000", "1e-5"])
    assert job.word == call.word == ("wrong" if declared.startswith("REAL") else call.word)


def test_no_more_digits_are_claimed_than_each_result_showed():
    (verdict,) = verdicts(shipped("vc04/report"))
    assert verdict.reason.startswith("at least 6 digits")
    assert all(figure.right <= figure.shown for figure in verdict.figures)


def test_a_far_point_does_not_excuse_a_coefficient_that_the_rest_need():
    (verdict,) = verdicts(*data_deck("LLSQF", [*((f"{n}.", f"{n}.5") for n in range(1, 8)), ("1.E8", "1.E8")], 3))
    intercept = verdict.figures[0]
    assert (verdict.word, intercept.is_noise, float(intercept.true)) == ("wrong", False, pytest.approx(0.5))
