"""The linear fits against solutions in mpmath."""

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import linregress

import fortran_batch
from fortran_batch.kernels import dgjfit, exact
from fortran_batch.kernels.gels import solve_symmetric
from fortran_batch.machines import MACHINES, build_machine
from fortran_batch.machines.reals import Reals
from tests.decks import shipped


@mpmath.workdps(400)
def true_polynomial(x, y, w, degree, constraints=()):
    """The coefficients, and their covariance."""
    size = degree + 1
    basis = mpmath.matrix([[mpmath.mpf(at) ** power for power in range(size)] for at in x.tolist()])
    weighted = basis.T * mpmath.diag(w.tolist())
    matrix, right = mpmath.zeros(size + len(constraints)), mpmath.zeros(size + len(constraints), 1)
    matrix[:size, :size], right[:size, 0] = weighted * basis, weighted * mpmath.matrix(y.tolist())
    for row, constraint in enumerate(constraints, size):
        right[row] = constraint[-1]
        for column in range(size):
            matrix[row, column] = matrix[column, row] = constraint[column]
    inverse = matrix**-1
    solution = (inverse * right)[:size, 0]
    residuals = mpmath.matrix(y.tolist()) - basis * solution
    variance = (residuals.T * mpmath.diag(w.tolist()) * residuals)[0] / (len(x) - size + len(constraints))
    return np.array(list(solution), float), np.array((inverse[:size, :size] * variance).tolist(), float)


def data(origin, count=30):
    chance = np.random.default_rng(6)
    x = origin + chance.uniform(0, 3, count)
    return x, np.cos(x) + chance.normal(0, 0.05, count), chance.uniform(0.5, 2, count)


@pytest.mark.parametrize(("origin", "degree"), [(0, 0), (0, 3), (1960, 6), (-9, 10)])
def test_modern_rounds_the_true_solution_once(origin, degree):
    x, y, w = data(origin)
    coefficients, covariance = true_polynomial(x, y, w, degree)
    for program in (fortran_batch.polfit, fortran_batch.dgjfit):
        result = program(x, y, degree, weights=w, machine="modern")
        assert result.coefficients.tolist() == coefficients.tolist()
        assert result["covariance"].tolist() == covariance.tolist()
    unweighted = true_polynomial(x, y, np.ones(len(x)), degree)[0]
    assert fortran_batch.llsqf(x, y, degree, machine="modern").coefficients.tolist() == unweighted.tolist()


def test_modern_evaluates_between_and_beyond_the_points():
    x = np.arange(0.0, 12, 2)
    y, w = np.array([1, 4, 2, 8, 5, 7.0]), np.ones(6)
    coefficients, covariance = true_polynomial(x, y, w, 2)
    at = np.array([0.1, 3.0, 1e3])
    fitted, variances, _ = exact.ExactPolynomial(x, y, w, 2).evaluate(at)
    powers = np.vander(at, 3, increasing=True)
    np.testing.assert_allclose(fitted, powers @ coefficients, rtol=1e-14)
    np.testing.assert_allclose(variances, np.diag(powers @ covariance @ powers.T), rtol=1e-13)


@pytest.mark.parametrize("machine", MACHINES)
def test_every_program_fits_on_every_machine(machine):
    x, y, w = data(0.5)
    ones = np.ones(len(x))
    for result, (coefficients, _) in (
        (fortran_batch.polfit(x, y, 2, weights=w, machine=machine), true_polynomial(x, y, w, 2)),
        (fortran_batch.dgjfit(x, y, 2, weights=w, machine=machine), true_polynomial(x, y, w, 2)),
        (fortran_batch.llsqf(x, y, 2, machine=machine), true_polynomial(x, y, ones, 2)),
        (fortran_batch.vc04(x, y, weights=w, machine=machine), true_polynomial(x, y, w, 1)),
    ):
        np.testing.assert_allclose(result.coefficients, coefficients, rtol=2e-3)


@pytest.mark.parametrize("machine", ["cdc3600", "modern"])
def test_the_nbs_sample_problem(machine):
    (result,) = fortran_batch.run_text(shipped("dgjfit/sample"), machine=machine).fits
    constraints = [[0, 1, 4, 12, 0], [0, 0, 2, 6, 0]]
    coefficients, covariance = true_polynomial(result["x"], result["y"], np.ones(10), 3, constraints)
    np.testing.assert_allclose(result.coefficients, coefficients, rtol=1e-14, atol=1e-20)
    np.testing.assert_allclose(result["covariance"][:4, :4], covariance, rtol=1e-12, atol=1e-20)
    assert [warning.code for warning in result.warnings] == ["fixed-coefficient"]


def test_vc04_against_scipy_both_ways_round():
    x, y, _ = data(0)
    result = fortran_batch.vc04(x, y)
    for prefix, theirs in (("", linregress(x, y)), ("x_on_y_", linregress(y, x))):
        np.testing.assert_allclose(result[f"{prefix}coefficients"], [theirs.intercept, theirs.slope], rtol=1e-12)
        np.testing.assert_allclose(
            result[f"{prefix}standard_errors"], [theirs.intercept_stderr, theirs.stderr], rtol=1e-11
        )
        assert result["correlation"] == pytest.approx(theirs.rvalue, rel=1e-12)
    assert [result["x_variance"], result["xy_covariance"]] == pytest.approx(np.cov(x, y)[0], rel=1e-12)


@given(st.integers(0, 1000), st.integers(1, 6))
def test_the_three_eliminations_against_numpy(seed, size):
    chance, double = np.random.default_rng(seed), build_machine("modern").double
    general = chance.integers(-3, 4, (size, size + 1)).astype(float)
    matrix, right = general[:, :-1], general[:, -1]
    found = exact.solve_rationals(general)
    assert (found is None) == (np.linalg.matrix_rank(matrix) < size)
    if found:
        inversion = dgjfit.invert(Reals(double, general))
        for determinant, solution, inverse in (found, [part.values for part in inversion[:3]]):
            assert float(determinant) == pytest.approx(np.linalg.det(matrix))
            np.testing.assert_allclose(solution.astype(float), np.linalg.solve(matrix, right), atol=1e-9)
            np.testing.assert_allclose(inverse.astype(float), np.linalg.inv(matrix), atol=1e-9)
        symmetric = matrix @ matrix.T
        solution, code = solve_symmetric(Reals(double, symmetric), Reals(double, general), Reals(double, 1e-15))
        assert code == 0
        np.testing.assert_allclose(symmetric @ solution.values, general, atol=1e-7)


@pytest.mark.parametrize(
    ("diagonal", "code"), [((1, 1, 1), 0), ((1, 1e-9, 1), 2), ((1e-9, 1, 1e-9), 1), ((1, 0, 1), -1)]
)
def test_the_error_codes_of_gels(diagonal, code):
    number = Reals(build_machine("modern").double, 1e-6)
    assert (
        solve_symmetric(number.like(np.diag(np.array(diagonal, float))), number.filled((3, 1), 1.0), number)[1] == code
    )


@pytest.mark.parametrize("zero_corner", [False, True])
def test_a_large_symmetric_system_is_solved_exactly(zero_corner):
    half = np.random.default_rng(3).integers(-9, 10, (12, 12))
    matrix = (half + half.T).astype(object)
    if zero_corner:
        matrix[0, 0] = 0
    found = exact.solve_integers(matrix, matrix.sum(axis=1))
    assert (matrix @ found.inverse == np.eye(12, dtype=object) * found.determinant).all()
    assert found.solution.tolist() == [found.determinant] * 12
