"""The functions of doubles against mpmath, through the operations of `modern`."""

import math
import random

import mpmath
import pytest

from fortran_batch.machines import build_machine
from fortran_batch.machines.ieee_functions import constants, doubles, exponentials, trigonometry
from fortran_batch.machines.storage import Kind
from fortran_batch.machines.wordcode import as_float, as_word
from tests.machines.compiled import both_ways

REALS = build_machine("modern").operations().usual[Kind.REAL]
ROUNDS = 2000


def any_size(chance, greatest_power):
    return chance.choice((-1, 1)) * 10 ** chance.uniform(-greatest_power, greatest_power)


def exponent(chance):
    return (chance.choice((chance.uniform(-707, 708), any_size(chance, 2))),)


def positive(chance):
    return (chance.choice((abs(any_size(chance, 300)), chance.uniform(0.5, 2), 1 + any_size(chance, 7) / 2e7)),)


def angle(chance):
    near_a_zero = chance.randrange(1, 600_000) * math.pi / 2
    return (chance.choice((chance.uniform(-7, 7), any_size(chance, 9) / 1e3, near_a_zero)),)


def point(chance):
    greatest_power = chance.choice((1, 100))
    return any_size(chance, greatest_power), any_size(chance, greatest_power)


def base_and_exponent(chance):
    (base,), (logarithm,) = positive(chance), exponent(chance)
    return base, logarithm / math.log(base)


CASES = {
    exponentials.exp: exponent,
    exponentials.log: positive,
    exponentials.log10: positive,
    exponentials.power: base_and_exponent,
    trigonometry.sin: angle,
    trigonometry.cos: angle,
    trigonometry.tan: angle,
    trigonometry.atan: angle,
    trigonometry.atan2: point,
}


@pytest.mark.parametrize("function", CASES)
def test_999_in_1000_are_correctly_rounded_and_none_is_far_out(function):
    name = function.__name__
    chance = random.Random(name)
    rows = [CASES[function](chance) for _ in range(ROUNDS)]
    results = [as_float(word) for word in both_ways(REALS[name], [tuple(map(as_word, row)) for row in rows])]
    assert results == [function(*row) for row in rows]  # None was left to the host.
    with mpmath.workprec(120):
        errors = [abs(getattr(mpmath, name)(*row) - y) / math.ulp(y) for row, y in zip(rows, results, strict=True)]
    assert sum(error > 0.5 for error in errors) <= ROUNDS // 1000
    assert max(errors) < 0.52


def test_exact_results_are_exact():
    assert [exponentials.log10(10.0**n) for n in range(23)] == list(range(23))
    assert [exponentials.power(3.0, float(n)) for n in range(34)] == [3**n for n in range(34)]
    assert [exponentials.power(float(n * n), 0.5) for n in range(200)] == list(range(200))
    assert (exponentials.exp(0.0), exponentials.log(1.0), trigonometry.cos(0.0)) == (1, 0, 1)


@pytest.mark.parametrize("name", ["sin", "cos", "tan", "atan", "atan2"])
def test_zeros_axes_and_what_is_declined_come_out_as_the_host_has_them(name):
    values = [sign * x for x in (0.0, 5e-324, 1e-200, 1.0, 1e22, 1e300, math.nan) for sign in (1, -1)]
    rows = [(y, x) for y in values for x in values] if name == "atan2" else [(x,) for x in values]
    results = both_ways(REALS[name], [tuple(map(as_word, row)) for row in rows])
    assert [repr(as_float(word)) for word in results] == [repr(getattr(math, name)(*row)) for row in rows]


def test_remainders_are_exact():
    chance = random.Random(1)
    rows = [(any_size(chance, power), any_size(chance, power)) for power in (3, 280) for _ in range(300)]
    assert [doubles.fmod(*row) for row in rows] == [math.fmod(*row) for row in rows]


def test_every_constant_is_right_to_90_bits():
    with mpmath.workprec(200):
        pairs = [
            (constants.LOG_STEP, mpmath.log(2) / 32),
            (constants.ANGLE_STEP, mpmath.pi / 64),
            (constants.LOG10_OF_E, 1 / mpmath.log(10)),
            *((entry, mpmath.power(2, n / 32)) for n, entry in enumerate(constants.POWERS_OF_TWO)),
            *((entry, mpmath.sinpi(n / 64)) for n, entry in enumerate(constants.SINES)),
            *((entry, mpmath.atan(n / 16)) for n, entry in enumerate(constants.ARCTANGENTS)),
        ]
        assert [parts for parts, true in pairs if abs(mpmath.fsum(parts) - true) > true * 2**-90] == []
