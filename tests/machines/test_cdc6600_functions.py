"""The CDC 6600's functions against mpmath, over the whole range."""

import random
from fractions import Fraction

import mpmath
import pytest

from fortran_batch.machines.cdc6600 import build
from fortran_batch.machines.storage import Kind
from fortran_batch.machines.wordcode import InPython
from fortran_batch.machines.wordcode.operations import FUNCTIONS
from tests.machines.compiled import both_ways

MACHINE = build()
HUGE, TINY = Fraction(10**320), Fraction(1, 2**970)
THEIRS = {"cotan": mpmath.cot, "lgamma": lambda x: mpmath.loggamma(x).real}
# The usual range of the first argument, if it is not -20 to 20.
RANGES = {"asin": (-1, 1), "acos": (-1, 1), **dict.fromkeys(("sqrt", "log", "log10", "power"), (0, 30))}
# In last bits of a double, for the host's own functions that may be wrong by more than 2.
HOST_ERRORS = {"gamma": 12, "lgamma": 100, "erfc": 6}
EXTREMES = {
    "sqrt": [(HUGE,), (TINY,)],
    "exp": [(740,), (709.5,), (708,), (-670,), (0,), (TINY,)],
    "log": [(HUGE,), (2**1024,), (1.7e308,), (TINY,), (1,), (1 + Fraction(1, 2**60),)],
    "log10": [(HUGE,), (1000,)],
    "sin": [(HUGE,), (10**20,), (TINY,), (0,)],
    "cos": [(HUGE,), (0,), (Fraction(355, 226),)],
    "tan": [(-HUGE,)],
    "acos": [(0,), (1,), (-1,), (1 - Fraction(1, 2**60),)],
    "asin": [(-1,), (TINY,)],
    "atan": [(HUGE,), (TINY,)],
    "atan2": [(HUGE, -3 * HUGE), (1, 0), (-HUGE, 0), (0, -1), (0, 1), (10**100, HUGE)],
    "sinh": [(-740,), (TINY,)],
    "cosh": [(740,)],
    "tanh": [(-HUGE,)],
    "erf": [(HUGE,)],
    "erfc": [(25,), (-HUGE,)],
    "gamma": [(176,), (Fraction(-321, 2),)],
    "lgamma": [(HUGE / 10**5,), (2,)],
    "power": [(10, 320), (HUGE, 0.5), (HUGE, -0.75), (0, 2), (HUGE, 0), (1, HUGE), (1 + Fraction(1, 2**40), 2**49)],
}


def exactly(value):
    top, bottom = value.as_integer_ratio()
    return mpmath.mpf(top) / bottom


@pytest.mark.parametrize("kind", [Kind.REAL, Kind.DOUBLE], ids=lambda kind: kind.name)
@pytest.mark.parametrize("name", [*FUNCTIONS, "atan2", "power"])
def test_a_function_gives_the_nearest_word(name, kind):
    """A REAL's comes by way of a host double, whose last bit is a 32nd of a unit."""
    chance, arithmetic, operation = random.Random(name), MACHINE.arithmetic(kind), MACHINE.operations().find(name, kind)
    rows = [
        (Fraction(chance.uniform(*RANGES.get(name, (-20, 20)))) * Fraction(99, 101), chance.uniform(-9, 9))
        for _ in range(60 if kind is Kind.REAL else 6)
    ]
    rows = [row if name in ("atan2", "power") else row[:1] for row in rows] + EXTREMES.get(name, [])
    rows = [[arithmetic.round(x) for x in row] for row in rows]
    results = both_ways(operation, [tuple(map(arithmetic.packing.word, row)) for row in rows])
    host_bits = HOST_ERRORS.get(name, 2) if isinstance(operation, InPython) else 0.51
    allowed = 0.5 + host_bits / 32 if kind is Kind.REAL else 0.5
    with mpmath.workprec(250):
        for row, result in zip(rows, results, strict=True):
            true = (THEIRS.get(name) or getattr(mpmath, name))(*map(exactly, row))
            # Near the bottom of the range, a low word is lost.
            unit = mpmath.ldexp(1, mpmath.frexp(true)[1] - arithmetic.bits)
            most = allowed * unit if unit >= 2.0**-1023 else unit * 2**48
            assert abs(exactly(arithmetic.packing.value(result)) - true) <= most, row


@pytest.mark.parametrize(
    ("name", "row", "result"),
    [
        ("exp", (HUGE,), "inf"),
        ("exp", (742,), "inf"),
        ("exp", (-HUGE,), "0.0"),
        ("exp", (-680,), "0.0"),
        ("exp", (-740,), "0.0"),
        ("sinh", (-HUGE,), "-inf"),
        ("gamma", (10**6,), "inf"),
        ("gamma", (-HUGE,), "nan"),
        ("erfc", (HUGE,), "0.0"),
        ("cotan", (0,), "nan"),
        ("power", (HUGE, HUGE), "inf"),
        ("power", (0.5, HUGE), "0.0"),
        ("power", (0, -1), "nan"),
    ],
)
@pytest.mark.parametrize("kind", [Kind.REAL, Kind.DOUBLE], ids=lambda kind: kind.name)
def test_a_result_that_no_word_holds(name, row, result, kind):
    arithmetic = MACHINE.arithmetic(kind)
    words = tuple(arithmetic.packing.word(arithmetic.round(x)) for x in row)
    assert repr(arithmetic.packing.value(*both_ways(MACHINE.operations().find(name, kind), [words]))) == result
