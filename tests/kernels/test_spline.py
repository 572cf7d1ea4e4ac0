import math
from itertools import pairwise

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import make_lsq_spline

import fortran_batch
from tests.decks import shipped


def fit(x, y, degree, **options):
    return fortran_batch.fitlos(x, y, degree, machine="modern", **options)


def sample(seed, origin=0.0, count=40):
    chance = np.random.default_rng(seed)
    x = origin + np.cumsum(chance.uniform(0.2, 1.0, count))
    return x, 5 + np.sin(x - origin) + chance.normal(0, 0.1, count), chance.uniform(0.5, 2, count)


@mpmath.workdps(120)
def by_lagrange_multipliers(x, y, w, degree, joints):
    """The report's own equations, in raw powers of x."""
    size, edges = degree + 1, [x[0], *joints, x[-1]]
    unknowns = size * (len(joints) + 1)
    matrix, right = mpmath.zeros(unknowns + degree * len(joints)), mpmath.zeros(unknowns + degree * len(joints), 1)
    for segment, (low, high) in enumerate(pairwise(edges)):
        for at, value, weight in zip(
            *(map(mpmath.mpf, v[(x >= low) & (x <= high)].tolist()) for v in (x, y, w)), strict=True
        ):
            for i in range(size):
                right[segment * size + i] += weight * value * at**i
                for j in range(size):
                    matrix[segment * size + i, segment * size + j] += weight * at ** (i + j)
    for number, joint in enumerate(joints):
        for order in range(degree):
            row = unknowns + number * degree + order
            for power in range(order, size):
                slope = math.perm(power, order) * mpmath.mpf(float(joint)) ** (power - order)
                for column, sign in ((number * size + power, 1), ((number + 1) * size + power, -1)):
                    matrix[row, column] = matrix[column, row] = sign * slope
    solution = mpmath.lu_solve(matrix, right)
    pieces = [[solution[segment * size + i] for i in range(size)] for segment in range(len(joints) + 1)]
    fitted = [
        sum(c * mpmath.mpf(at) ** n for n, c in enumerate(pieces[np.searchsorted(joints, at)])) for at in x.tolist()
    ]
    return np.array(fitted, float), np.array(pieces, float)


@pytest.mark.parametrize("degree", [2, 3])
@pytest.mark.parametrize("origin", [0.0, 1960.0, 2.4e6])
def test_against_the_reports_equations_with_points_on_joints(degree, origin):
    x, y, w = sample(1, origin)
    joints = [x[9], (x[20] + x[21]) / 2, x[30]]
    fitted, pieces = by_lagrange_multipliers(x, y, w, degree, joints)
    ours = fit(x[::-1], y[::-1], degree, weights=w[::-1], joints=joints)
    np.testing.assert_allclose(ours["fitted"], fitted, rtol=1e-12)
    np.testing.assert_allclose(ours.coefficients, pieces, rtol=1e-9)


@pytest.mark.parametrize("degree", [2, 3])
@pytest.mark.parametrize("segments", [1, 5, 24, 25, 0])
def test_against_scipy(degree, segments):
    x, y, w = sample(2, 1900.0, 350)
    ours = fit(x, y, degree, weights=w, segments=segments)
    knots = np.r_[[x[0]] * (degree + 1), ours["joints"], [x[-1]] * (degree + 1)]
    theirs = make_lsq_spline(x, y, knots, degree, w=np.sqrt(w * (1 + np.isin(x, ours["joints"]))))
    assert len(ours.coefficients) == (segments or 349 // degree)
    np.testing.assert_allclose(ours["fitted"], theirs(x), rtol=1e-11)


@given(st.integers(0, 1000), st.sampled_from([2, 3]), st.integers(2, 12))
def test_the_curve_and_its_lower_derivatives_are_continuous(seed, degree, segments):
    x, y, w = sample(seed)
    result = fit(x, y, degree, weights=w, segments=segments)
    pieces = [np.polynomial.Polynomial(row) for row in result.coefficients]
    for joint, (before, after) in zip(result["joints"], pairwise(pieces), strict=True):
        for order in range(degree):
            assert before.deriv(order)(joint) == pytest.approx(after.deriv(order)(joint), abs=1e-8)


@given(st.lists(st.integers(-9, 9), min_size=3, max_size=4), st.integers(0, 10))
def test_a_polynomial_of_the_same_degree_comes_back(coefficients, segments):
    x = np.arange(-16, 17) / 4
    result = fit(x, np.polynomial.Polynomial(coefficients)(x), len(coefficients) - 1, segments=segments)
    np.testing.assert_allclose(result.coefficients - coefficients, 0, atol=1e-9)


def test_x_sin_x_has_its_true_roots_derivative_and_integral():
    cubic, quadratic = (result.spline for result in fortran_batch.run_text(shipped("fitlos/x-sin-x")).fits)
    x = np.linspace(0, 3.1, 50)
    np.testing.assert_allclose(cubic.roots(), [1.1141571, 2.7726047], atol=2e-6)
    np.testing.assert_allclose(quadratic.roots(), [1.1141571, 2.7726047], atol=2e-5)
    np.testing.assert_allclose(cubic.derivative()(x), np.sin(x) + x * np.cos(x), atol=4e-4)
    assert cubic.integral(0, 3) == pytest.approx(math.sin(3) - 3 * math.cos(3) - 3, abs=1e-6)
    assert cubic.integral(3, 1) == -cubic.integral(1, 3)


def test_roots_on_a_joint_at_a_tangent_and_at_a_level():
    x = np.arange(9.0)
    spline = fit(x, (x - 4) ** 2, 2, segments=2).spline
    np.testing.assert_allclose(spline.roots(), [4], atol=1e-6)
    np.testing.assert_allclose(spline.roots(16), [0, 8], atol=1e-12)
    assert len(spline.roots(-1)) == 0


def test_the_statistics_by_their_definitions():
    x, y, w = sample(3)
    result = fit(x, y, 2, weights=w, segments=4, log_x=True, log_y=True)
    np.testing.assert_allclose(result["fitted"], 10 ** result.spline(np.log10(x)))
    deviations, freedom = result["fitted"] - y, 40 - 2 * 3
    assert result["variance"] == pytest.approx(sum((deviations - deviations.mean()) ** 2) / freedom)
    assert result["correlation"] == pytest.approx(np.corrcoef(y, result["fitted"])[0, 1] * freedom / 40)
    np.testing.assert_allclose(result["relative_errors"], deviations / y)


@pytest.mark.parametrize(
    ("degree", "points", "joints"),
    [
        (2, 3, []),
        (2, 4, []),
        (2, 5, [3]),
        (2, 6, [3.5]),
        (2, 7, [3, 5]),
        (3, 6, []),
        (3, 7, [4]),
        (3, 8, [4.5]),
        (3, 9, [5]),
    ],
)
def test_few_points(degree, points, joints):
    x = np.arange(1.0, points + 1)
    assert fit(x, np.sqrt(x), degree)["joints"].tolist() == joints


def test_a_huge_weight_pins_the_curve_without_spoiling_the_rest():
    x, y, w = sample(4)
    w[[5, 17]] = 1e24
    joints = [x[9], x[30]]
    ours = fit(x, y, 3, weights=w, joints=joints)
    np.testing.assert_allclose(ours["fitted"], by_lagrange_multipliers(x, y, w, 3, joints)[0], rtol=1e-11)


def test_zero_weights_are_fine_until_they_leave_the_curve_loose():
    x = np.arange(9.0)
    assert fit(x, x * x + (x == 3), 2, weights=x != 3, segments=2).spline(3) == pytest.approx(9)
    with pytest.raises(fortran_batch.FitError, match="weight above zero"):
        fit(x, x, 2, weights=x < 5, segments=2)
