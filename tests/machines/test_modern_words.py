"""`modern` on words. The expected values are IEEE 754's, and those of the host's own arithmetic."""

import itertools
import math
import operator
import sys

import numpy as np
import pytest

from fortran_batch.machines import build_machine
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.storage import Kind
from fortran_batch.machines.wordcode import as_float, as_word, wrapped
from tests.machines.any_words import NAMES, check_every_operation
from tests.machines.compiled import both_ways, in_webassembly

REALS = build_machine("modern").operations().usual[Kind.REAL]
INF, NAN, LARGEST = math.inf, math.nan, sys.float_info.max
EDGES = [sign * x for x in (0.0, 5e-324, 1e-300, 0.5, 1.0, 2.75, 3.0, 1e19, 1e300, LARGEST, INF) for sign in (1, -1)]
PAIRS = list(itertools.product([*EDGES, NAN], repeat=2))


def any_word(chance, kind):
    usual = as_word(chance.uniform(-9, 9)), as_word(chance.choice(EDGES))
    return chance.choice((*usual, chance.randint(-9, 9), wrapped(chance.getrandbits(64))))


def words(rows):
    return [tuple(map(as_word, row)) for row in rows]


def shown(values):
    """So that the two zeros differ, and NaN equals itself."""
    return [repr(float(value)) for value in values]


@pytest.mark.parametrize("kind", [Kind.INTEGER, Kind.DOUBLE, Kind.COMPLEX], ids=lambda kind: kind.name)
def test_any_words_give_the_same_both_ways(kind):
    check_every_operation("modern", kind, any_word, dict.fromkeys(NAMES, 64), rounds=200)


@pytest.mark.parametrize(
    ("name", "rule"),
    [("add", np.add), ("subtract", np.subtract), ("multiply", np.multiply), ("divide", np.divide), ("mod", np.fmod)],
)
def test_arithmetic_is_the_hosts(name, rule):
    with np.errstate(all="ignore"):
        expected = rule(*np.array(PAIRS).T)
    assert shown(map(as_float, both_ways(REALS[name], words(PAIRS)))) == shown(expected)


@pytest.mark.parametrize(("name", "rule"), [("less", operator.lt), ("less_equal", operator.le), ("equal", operator.eq)])
def test_relations_are_false_of_nan_and_take_the_zeros_for_one(name, rule):
    assert both_ways(REALS[name], words(PAIRS)) == [rule(*pair) for pair in PAIRS]


@pytest.mark.parametrize(
    ("name", "arguments", "result", "trouble"),
    [
        ("add", (LARGEST, LARGEST), INF, Trouble.OVERFLOW),
        ("add", (INF, 1.0), INF, None),
        ("subtract", (INF, INF), NAN, None),
        ("multiply", (1e200, -1e200), -INF, Trouble.OVERFLOW),
        ("multiply", (1e-200, 1e-200), 0.0, None),
        ("divide", (1e200, 1e-200), INF, Trouble.OVERFLOW),
        ("divide", (1.0, -0.0), -INF, Trouble.DIVIDE_CHECK),
        ("divide", (0.0, 0.0), NAN, Trouble.DIVIDE_CHECK),
        ("mod", (1.0, 0.0), NAN, Trouble.BAD_ARGUMENT),
        ("sqrt", (-4.0,), NAN, Trouble.NEGATIVE_ROOT),
        ("sqrt", (-0.0,), -0.0, None),
        ("exp", (710.0,), INF, Trouble.EXP_OVERFLOW),
        ("exp", (-745.0,), 5e-324, None),
        ("exp", (-1000.0,), 0.0, None),
        ("log", (0.0,), -INF, Trouble.LOG_OF_ZERO),
        ("log10", (-1.0,), NAN, Trouble.NEGATIVE_LOG),
        ("sin", (INF,), NAN, Trouble.BAD_ARGUMENT),
        ("asin", (2.0,), NAN, Trouble.BAD_ARGUMENT),
        ("cosh", (1000.0,), INF, Trouble.OVERFLOW),
        ("power", (-2.0, 3.0), -8.0, None),
        ("power", (-2.0, -2.0), 0.25, None),
        ("power", (-2.0, 0.5), NAN, Trouble.BAD_ARGUMENT),
        ("power", (0.0, 0.0), 1.0, None),
        ("power", (10.0, 400.0), INF, Trouble.OVERFLOW),
        ("trunc", (-0.5,), -0.0, None),
        ("trunc", (1e300,), 1e300, None),
        ("max", (-0.0, 0.0), 0.0, None),
        ("min", (0.0, -0.0), -0.0, None),
        ("max", (1.0, NAN), 1.0, None),
        ("sign", (3.0, -0.0), -3.0, None),
        ("sign", (-3.0, -NAN), 3.0, None),
        ("dim", (NAN, 1.0), 0.0, None),
    ],
)
def test_troubles_and_special_values(name, arguments, result, trouble):
    ((word, signals),) = in_webassembly(REALS[name], words([arguments]))
    assert shown([as_float(word)]) == shown([result])
    assert [what for what, *_ in signals] == [trouble] * bool(trouble)


def test_an_arithmetic_if_takes_nan_for_positive():
    assert both_ways(REALS["test"], words([(x,) for x in (-INF, -0.0, 5e-324, NAN, -NAN)])) == [-1, 0, 1, 1, 1]


def test_fixing_keeps_the_low_64_bits():
    finite = [x for x in (*EDGES, 2.0**63, -(2.0**63), 3.0 * 2**62, 2.0**115 + 2.0**63) if math.isfinite(x)]
    assert both_ways(REALS["fix"], words([(x,) for x in finite])) == [wrapped(int(x)) for x in finite]
    assert in_webassembly(REALS["fix"], words([(NAN,), (INF,)])) == [(0, [(Trouble.OVERFLOW, 0, 0, 0)])] * 2


def test_an_integer_power_multiplies_from_the_low_bit():
    x = 1.1
    square = x * x
    seventh = x * square * (square * square)
    results = both_ways(REALS["integer_power"], [(as_word(x), n) for n in (7, -7, 0)])
    assert list(map(as_float, results)) == [seventh, 1 / seventh, 1.0]
