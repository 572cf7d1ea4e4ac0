"""DGJFIT, LLSQF, NLSQF and VC04 from their data decks, and from calling programs."""

import math

import numpy as np
import pytest
from scipy.optimize import least_squares

import fortran_batch
from fortran_batch.machines import MACHINES
from tests.decks import codes, fields, run, shipped
from tests.recorded import DATA, ROOT, rows

# From the output published with VC04.
VC04_OUTPUT = """\
VC04AD: STRAIGHT LINE FIT.
DEG. FREEDOM    1;  CORRELATION COEFF.  0.994385

VC04AD: REGRESSION Y = A + B*X.
A=  -1.9120988725065002D-01  B=  1.0601040763226364D+00
RES. S.T.D.=  1.563905D-01

STD(A)=  2.447746D-01  STD(B)=  1.128161D-01
COVAR(AB)=  -2.566709D-02"""
TABLE_1 = [record[1:-1] for _, record in rows("bmr/llsqf-table1.tsv")]
DECAY = (
    "      DOUBLE PRECISION FUNCTION F(B,X)\n      DOUBLE PRECISION B(2),X\n      F = B(1)*DEXP(B(2)*X)\n      END\n"
)


def caller(name, **options):
    return fortran_batch.run(DATA / "callers" / f"{name}.f", **options)


def case(name, control, points, *more):
    return [
        f"${name}",
        "TITLE",
        f"{len(points):10}" + fields(*control, width=5),
        f"({len(points[0])}F10.0)",
        *(fields(*p) for p in points),
        *more,
    ]


@pytest.mark.parametrize("machine", MACHINES)
@pytest.mark.parametrize(
    "name",
    [
        "dgjfit/sample",
        "dgjfit/basis-and-equations",
        "llsqf/table1",
        "nlsqf/report",
        "vc04/weighted",
        "fitlos/calibration",
    ],
)
def test_every_deck_gives_much_the_same_fit_on_every_machine(name, machine):
    result, truth = run(shipped(name), machine=machine), run(shipped(name), machine="modern")
    assert result.status == 0
    for ours, true in zip(result.fits, truth.fits, strict=True):
        np.testing.assert_allclose(ours.coefficients, true.coefficients, rtol=1e-3, atol=1e-9)


def test_vc04_prints_all_17_digits_from_a_deck_and_from_a_call():
    assert [line[1:] for line in run(shipped("vc04/report")).listing.splitlines()[1:]] == VC04_OUTPUT.split("\n")
    assert [line[1:] for line in caller("vc04").listing.splitlines()[:9]] == VC04_OUTPUT.split("\n")


def test_vc04s_arguments_and_common_blocks():
    counts, *numbers, last = caller("vc04").listing.splitlines()[9:]
    x, y, w = np.array([1.1, 1.9, 3.05]), np.array([0.9, 1.95, 2.99]), np.array([1.0, 2, 3])
    spread = np.cov(x, y, aweights=w, ddof=0) * 3 / 2

    def line(u, v):
        (slope, intercept), covariance = np.polyfit(u, v, 1, w=np.sqrt(w), cov=True)
        errors = np.sqrt(covariance.diagonal()[::-1])
        return [intercept, slope, *errors, covariance[0, 1], math.sqrt(w @ (v - intercept - slope * u) ** 2)]

    r, forward = spread[0, 1] / math.sqrt(spread[0, 0] * spread[1, 1]), line(x, y)
    common = [r, *forward, *line(y, x), w @ x / 6, w @ y / 6, spread[0, 0], spread[1, 1], spread[0, 1]]
    assert [float(number.replace("D", "E")) for number in numbers] == pytest.approx(
        [*forward[:4], forward[5], r, *common]
    )
    assert (counts.split(), last.split()) == (["6", "1", "0"], ["2", "1.00", "2.00"])


@pytest.mark.parametrize(
    ("points", "code"),
    [
        ([(1.0, 1.0, 1.0), (2.0, 3.0, -1.0)], 2),
        ([(1.0, 1.0, 0.0), (2.0, 3.0, 0.0)], -1),
        ([(1.0, 1.0, 1.0)], -2),
        ([(0.1, 1.0, 1.0), (0.1, 3.0, 1.0), (0.1, 4.0, 1.0)], -3),
        ([(1.0, 0.1, 1.0), (2.0, 0.1, 1.0), (4.0, 0.1, 1.0)], -4),
    ],
)
def test_vc04s_error_codes(points, code):
    result = run(*case("VC04", (2, "CD"), points))
    assert f"(IERR = {code})" in (result.errors + result.warnings)[0].message
    assert [fit.coefficients.tolist() for fit in result.fits] == ([[0.1, 0]] if code == -4 else [])


@pytest.mark.parametrize(("option", "parts"), [(0, ""), (1, "Y"), (2, "YXS"), (-1, "YP"), (-2, "YXSP")])
def test_vc04s_print_options(option, parts):
    listing = run(*case("VC04", (option, "A"), [(1.0, 1.0), (2.0, 3.0)])).listing
    headings = {"Y": "REGRESSION Y", "X": "REGRESSION X", "S": "DATA STATISTICS", "P": "DATA POINTS"}
    assert "".join(letter for letter, heading in headings.items() if heading in listing) == parts


def test_llsqf_prints_the_recorded_table_1():
    assert run(shipped("llsqf/table1")).listing.splitlines()[1:] == TABLE_1[1:]
    lines = caller("llsqf").listing.splitlines()
    assert lines[:-2] == TABLE_1
    assert lines[-2:] == [" CODES  0 -2  0", "  1.000  2.000  3.000  1.000  0.000  0.000"]


def test_llsqfs_stale_second_coefficient():
    points = [(0.0, 1.0), (1.0, 3.0), (2.0, 5.0)]
    deck = [*case("LLSQF", [2], points), *case("LLSQF", [1], points)]
    old, modern = run(*deck), run(*deck, machine="modern")
    assert (old.fits[1]["residual_sum"], codes(old)) == (pytest.approx(12), ["stale-slope"])
    assert (modern.fits[1]["residual_sum"], codes(modern)) == (8, [])


def test_llsqfs_error_codes():
    years = [(1960.0 + n, float(n * n)) for n in range(8)]
    assert codes(run(*case("LLSQF", [3], years))) == ["lost-significance"]
    assert "IER = -2" in run(*case("LLSQF", [11], years)).errors[0].message
    assert "IER = -2" in run(*case("LLSQF", [0], years)).errors[0].message
    singular = run(*case("LLSQF", [2], [(0.0, 1.0)] * 3))
    assert "ERROR CODE SET TO  -1" in singular.listing
    assert (singular.status, singular.fits) == (1, [])


def test_nlsqf_follows_the_recorded_run():
    recorded = [float(row[2]) for row in rows("bmr/nlsqf-runs.tsv") if row[0] == "7 sig"]
    result = run(shipped("nlsqf/report"))
    assert result.fits[0]["rms_errors"] == pytest.approx(recorded[:3], rel=1e-3)
    assert result.listing.count("LINEAR SEARCH COMPLETE - D =\n") == 3
    assert codes(result) == ["no-list"]
    assert "LINEAR SEARCH COMPLETE - D = 0.1000D+01\n" in run(shipped("nlsqf/report"), machine="modern").listing


@pytest.mark.parametrize("machine", ["hp1000", "modern"])
@pytest.mark.parametrize("derivative", ["richardson", "central"])
def test_numerical_derivatives_work_from_a_parameter_of_zero(machine, derivative):
    x = np.arange(1.0, 9)
    fit = fortran_batch.nlsqf(
        DECAY, x, 3 * np.exp(-x / 4), [2, 0], derivative=derivative, tolerance=1e-8, machine=machine
    )
    assert (fit["converged"], fit.coefficients) == (True, pytest.approx([3, -0.25], rel=1e-6))


@pytest.mark.parametrize("machine", ["hp1000", "modern"])
def test_nlsqf_calls_back_the_decks_function(machine):
    assert [float(word) for word in caller("nlsqf", machine=machine).listing.split()] == [0, 3, -0.25]


def test_the_line_search_ends_when_nothing_changes():
    fit = fortran_batch.nlsqf(lambda b, x: b[0], [1, 2], [1, 3], [2], iterations=3)
    assert (fit["converged"], fit["iterations"], fit.coefficients) == (False, 3, pytest.approx([2]))


def test_modern_finds_scipys_minimum_from_a_poor_start_and_stops_there():
    x = np.linspace(1, 10, 12)
    y = 200 * (1 - np.exp(-0.5 * x)) + np.random.default_rng(9).normal(0, 8, 12)
    fit = fortran_batch.nlsqf(lambda b, at: b[0] * (1 - math.exp(-b[1] * at)), x, y, [1, 1], machine="modern")
    theirs = least_squares(
        lambda b: b[0] * (1 - np.exp(-b[1] * x)) - y, [200, 0.5], jac="cs", xtol=1e-15, ftol=1e-15, gtol=1e-15
    )
    assert (fit["converged"], fit.coefficients) == (True, pytest.approx(theirs.x, rel=1e-7))


@pytest.mark.parametrize("machine", ["hp1000", "modern"])
def test_a_fit_that_does_not_converge_says_so(machine):
    result = run(shipped("nlsqf/report").replace("    4   10    1", "    4    1    1"), machine=machine)
    assert (result.status, result.fits[0]["converged"]) == (1, False)
    assert "did not converge" in result.errors[0].message
    assert "AFTER MAXIMUM ITERATIONS" in result.listing


def test_modern_does_not_call_a_redundant_model_converged():
    fit = fortran_batch.nlsqf(lambda b, x: b[0] * b[1] * x, [1, 2, 3], [2, 4.1, 5.9], [1, 1], machine="modern")
    assert not fit["converged"]
    assert "do not fix every parameter" in fit.warnings[0].message


def test_a_model_is_only_ever_fortran():
    with pytest.raises(fortran_batch.FitError, match="card 3"):
        fortran_batch.nlsqf(DECAY.replace("B(1)*", "__import__('os')*"), [1, 2], [1, 2], [1, 1])


def test_dgjfits_basis_values_and_plain_equations():
    cycle, equations = run(shipped("dgjfit/basis-and-equations")).fits
    angles, root = np.arange(8) * np.pi / 4, np.sqrt(cycle["weights"])
    basis = np.round([np.ones(8), np.cos(angles), np.sin(angles)], 6).T
    assert cycle.coefficients == pytest.approx(np.linalg.lstsq(basis * root[:, None], cycle["y"] * root, rcond=None)[0])
    assert (equations.coefficients, equations["determinant"]) == (pytest.approx([2, 3, -1]), pytest.approx(-1))


@pytest.mark.parametrize("machine", ["cdc3600", "modern"])
def test_a_zero_pivot_is_reported(machine):
    deck = ["$DGJFIT", "TITLE", fields(0, 0, 3, 0, 2, width=5), "(4F10.0)", *[fields(1.0, 2.0, 4.0, 1.0)] * 3]
    result = run(*deck, machine=machine)
    assert (result.status, result.fits) == (1, [])
    assert "zero pivot" in result.errors[0].message


@pytest.mark.parametrize("machine", [None, "modern"])
def test_the_nbs_routines_from_a_calling_program(machine):
    x = np.arange(1.0, 7)
    y = 2 * x + 3 * x * x + (-1) ** x
    basis = np.array([x, x * x]).T * np.sqrt(x)[:, None]
    solution, (squares,), *_ = np.linalg.lstsq(basis, y * np.sqrt(x), rcond=None)
    result = caller("dgjfit", machine=machine)
    ours = [float(word.replace("D", "E")) for word in result.listing.split()[-4:]]
    assert ours == pytest.approx([1, *solution, np.linalg.inv(basis.T @ basis)[0, 0] * squares / 4], rel=1e-11)
    assert result.fits[0]["machine"] == (machine or "cdc3600")


def test_call_polfit_gives_figure_4():
    figure = (ROOT / "goldens/polfit/report-case2.tape9").read_text().split()
    code, *numbers = caller("polfit").listing.split()
    assert (code, len(numbers)) == ("0", 9)
    assert set(numbers) <= set(figure)
