"""NLSQF's line search, its ways of stopping, and several predictors."""

import math

import numpy as np
import pytest
from scipy.optimize import least_squares

import fortran_batch
from fortran_batch.machines import MACHINES, build_machine
from fortran_batch.machines.reals import Reals
from fortran_batch.programs.nlsqf import compiled
from fortran_batch.programs.nlsqf.fitting import Model
from fortran_batch.programs.nlsqf.model import source_model
from tests.decks import codes, fields, run, source

X = np.arange(1.0, 9)
DECAY = np.round(5 * np.exp(-0.3 * X) + 0.02 * np.cos(3 * X), 4)


def function(formula, x="X"):
    return f"      DOUBLE PRECISION FUNCTION F(B,X)\n      DOUBLE PRECISION B(3),{x}\n      F = {formula}\n      END\n"


def deck(model, rows, start, notes="", iterations=20):
    control = f"{len(rows):10}{len(start):5}{iterations:5}{0:5}{0.0:15}  {notes}"
    data = [fields(*row) for row in rows]
    return [
        "$NLSQF",
        model + "$DATA",
        "TITLE",
        control,
        f"({len(rows[0])}F10.0)",
        *data,
        "(1F10.0)",
        *map(fields, start),
    ]


def test_the_line_search_goes_on_doubling_through_a_tie():
    # From 0 the step is 1. Steps of 1, 2 and 4 all land on the flat, and one of 8 is the first to be worse.
    fit = fortran_batch.nlsqf(lambda b, x: min(b[0], 1) if b[0] < 5 else 9, [1, 2], [1, 1], [0], iterations=1)
    assert (fit["factor"], fit.coefficients) == (4, pytest.approx([4]))
    assert "endless-search" not in [warning.code for warning in fit.warnings]


def test_a_search_that_would_never_end_is_stopped_and_named():
    fit = fortran_batch.nlsqf(lambda b, x: min(b[0], 1), [1, 2], [2, 2], [0], iterations=1)
    assert (fit["factor"], [warning.code for warning in fit.warnings]) == (2, ["convergence", "endless-search"])


@pytest.mark.parametrize(("size", "listed"), [(11, 11), (0, 1)])
def test_the_input_is_printed_before_a_bad_m_is_refused(size, listed):
    result = source(
        f"""DOUBLE PRECISION X(2),B(2); X(1)=7; B(1)=3; CALL NLSQF(X,X,2,B,{size},0.,5,IER,6)
        WRITE(6,1)IER; 1 FORMAT(I3); END""",
        machine="hp1000",
    )
    before, after = result.listing.split("BETA(I),I=1,M :")
    assert f"NO. OF PARAMETERS :{size:5}" in before
    assert (after.split()[:2], after.split()[-1], len(after.split())) == (["1", ".30000000D+01"], "-2", 2 * listed + 1)


def test_a_deck_with_a_bad_m_has_those_pages_too():
    result = run(*deck(function("B(1)"), [(1.0, 2.0)], [1.0] * 11))
    assert result.listing.index("STARTING SOLUTION") < result.listing.index("NO FIT")


@pytest.mark.parametrize("machine", ["hp1000", "ibm360", "cdc3600"])
def test_stopping_at_the_minimum_changes_no_iteration(machine):
    model, rows = function("B(1)*DEXP(B(2)*X)"), list(zip(X, DECAY, strict=True))
    (settled,), (plain,) = (
        run(*deck(model, rows, [4.0, -0.2], notes, 12), machine=machine).fits for notes in ("STOP=MINIMUM", "A REMARK")
    )
    theirs = least_squares(lambda b: b[0] * np.exp(b[1] * X) - DECAY, [4, -0.2], jac="cs", xtol=1e-15, ftol=1e-15)
    assert (settled["converged"], plain["converged"], settled.coefficients) == (True, False, pytest.approx(theirs.x))
    assert settled["rms_errors"].tolist() == plain["rms_errors"][: settled["iterations"]].tolist()


@pytest.mark.parametrize("notes", ["STOP=SOON", "NX=0", "NX=TWO"])
def test_a_bad_note_is_refused(notes):
    (error,) = run(*deck(function("B(1)"), [(1.0, 2.0)], [1.0], notes)).errors
    assert (error.place.card, error.place.first_column, error.message[:2]) == (8, 41, notes[:2])


def test_a_loose_tolerance_stops_short_and_says_so():
    fit = fortran_batch.nlsqf(function("B(1)*DEXP(B(2)*X)"), X, DECAY, [4, -0.2], tolerance=0.5)
    assert (fit["converged"], [warning.code for warning in fit.warnings]) == (True, ["stopped-short"])


def test_a_redundant_model_is_not_passed_in_silence_on_the_hp():
    fit = fortran_batch.nlsqf(function("(B(1)+B(2))*X+B(2)*X*1.D-7*X"), X, 2 * X, [0.7, 1.2], tolerance=1e-3)
    assert "nearly-singular" in [warning.code for warning in fit.warnings]


@pytest.mark.parametrize("machine", ["hp1000", "ibm7094", "modern"])
def test_several_predictors_from_a_deck_and_from_python(machine):
    x = np.column_stack([X, X * X % 5])
    theirs = np.linalg.lstsq(x, DECAY, rcond=None)[0]
    model = function("B(1)*X(1)+B(2)*X(2)", "X(2)")
    result = run(*deck(model, np.column_stack([x, DECAY]), [1.0, 1.0], "NX=2 STOP=MINIMUM"), machine=machine)
    arrays = (fortran_batch.nlsqf(each, x, DECAY, [1, 1], iterations=2, machine=machine) for each in (model, np.dot))
    assert set(codes(result)) <= {"no-list"}
    for fit in (*result.fits, *arrays):
        assert (fit.coefficients, fit["fitted"]) == (pytest.approx(theirs), pytest.approx(x @ theirs, rel=1e-5))


def test_modern_starts_again_after_leaping_to_where_a_peak_is_flat():
    def peak(b, x):
        return b[0] / b[1] * math.exp(-0.5 * ((x - b[2]) / b[1]) ** 2)

    x = np.linspace(400, 500, 35)
    y = [peak([1.5, 4, 451], at) for at in x]
    fit = fortran_batch.nlsqf(peak, x, y, [1, 10, 500], machine="modern")
    assert (fit["converged"], abs(fit.coefficients)) == (True, pytest.approx([1.5, 4, 451]))


@pytest.mark.parametrize("name", [name for name in MACHINES if compiled.serves(build_machine(name))])
def test_compiled_richardson_gives_the_kernels_bits_and_drift(name):
    machine, chance = build_machine(name), np.random.default_rng(1)
    fast = source_model(machine, function("B(1)*DEXP(B(2)*X)/(B(3)+X*X)"), 3, None, 1)
    plain = Model.numerical(machine, fast.value, "richardson")
    for turn in range(40):
        start = chance.normal(size=3) * 10.0 ** chance.integers(-3, 2, 3) * (chance.random(3) > 0.1)
        x = Reals(machine.double, machine.double.round(chance.uniform(0.1, 2)))
        ours, theirs = (Reals(machine.double, machine.double.round_array(start)) for _ in range(2))
        assert fast.derivative(turn % 3, ours, x).values == plain.derivative(turn % 3, theirs, x).values
        assert ours.values.tolist() == theirs.values.tolist()
