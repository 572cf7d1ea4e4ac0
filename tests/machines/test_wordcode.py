"""Python's own meaning of each construct is what its translation is held to."""

import math
import random
from fractions import Fraction

import pytest

from fortran_batch.fortran.native.fragments import NotWordCode
from fortran_batch.fortran.native.primitives import INT
from fortran_batch.fortran.native.translator import translate
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.wordcode import (
    InPython,
    Table,
    as_float,
    as_word,
    bit_length,
    divide_wide,
    inline,
    multiply_wide,
    signal,
    unsigned_shift,
    wrapped,
)
from fortran_batch.machines.wordcode.twos_complement import integer_operations
from tests.machines.compiled import both_ways

SQUARES = Table([0, 1, 4, 9])
ROWS = Table([(1, 2), (3, -4), (5, 6)])
SWAPPED = InPython(lambda a, b: (b, a), 2)


def operators(a, b):
    b = b or 7
    return a // b, a % b, a // 8, a % 8, a >> abs(b) % 200, ~a & b | a ^ 5, -a, min(a, b), max(a, b), 0 < a <= b


def wide(a, b):
    high, low = multiply_wide(a, b, 63)
    divisor = abs(b) + 1
    quotient = divide_wide(abs(a) % divisor, 62, abs(a) >> 1, divisor)
    return high, low, quotient, wrapped(a * b + (a << 40)), unsigned_shift(a, 3), bit_length(abs(a))


@inline
def ordered(a, b=0):
    if a < b:
        return a, b
    return b, a


def folded(table, combine, total):
    for first, second in table:
        if total == 3:
            continue
        total = combine(total, first)[1] + second
    return total


def control(a, b):
    total, (low, high) = 0, ordered(ordered(a % 9)[1], b % 9)
    for step in range(high, low, -2):
        total += SQUARES[step & 3] + ROWS[step % 3][1]
    while True:
        total += 1
        if not total % 4 or (a > 0 and b < 0):
            break
    if total > 8:
        signal(Trouble.OVERFLOW, a)
    return folded(ROWS, ordered, total), SWAPPED(a, b), (a and b) or 3


def floats(a, b):
    x = as_float(as_word(a / 3.0)) * 0.5 - b
    return as_word(math.copysign(math.sqrt(abs(x)), -x)), int(x), x > 1


def operands(bits=62):
    chance = random.Random(bits)

    def number():
        size = chance.choice((1, 3, 31, 32, 33, bits, bits))
        return chance.choice((chance.getrandbits(size), (1 << size) - 1, 1 << size - 1)) * chance.choice((1, -1))

    return [(number(), number()) for _ in range(1500)]


@pytest.mark.parametrize("function", [operators, wide, control, floats])
def test_webassembly_does_what_python_does(function):
    assert len(set(both_ways(function, operands()))) > 500


def too_long(a):
    return a & 1 << 63


def changes_type(a):
    a = (a, a)
    return a


def makes_a_list(a):
    return [a]


@pytest.mark.parametrize(
    ("function", "why"), [(too_long, "64 bits"), (changes_type, "changes its type"), (makes_a_list, "not word code")]
)
def test_what_is_outside_the_subset_is_refused(function, why):
    with pytest.raises(NotWordCode, match=why):
        translate(function, (INT,))


@pytest.mark.parametrize("bits", [16, 32, 48, 64])
def test_twos_complement_integers_against_unbounded_ones(bits):
    def value(word):
        return (word + (1 << bits - 1)) % (1 << bits) - (1 << bits - 1)

    def word(integer):
        return wrapped(integer % (1 << bits))

    least = -(1 << bits - 1)
    pairs = [(value(a), value(b)) for a, b in operands()[:300]] + [(least, -1), (least, least), (5, 0), (-1, -3)]
    rules = {
        "add": lambda a, b: a + b,
        "subtract": lambda a, b: a - b,
        "multiply": lambda a, b: a * b,
        "divide": lambda a, b: b and int(Fraction(a, b)),
        "mod": lambda a, b: b and a - b * int(Fraction(a, b)),
        "power": lambda a, b: pow(a, abs(b), 1 << bits) if b >= 0 or abs(a) == 1 else 0,
        "sign": lambda a, b: -abs(a) if b < 0 else abs(a),
        "dim": lambda a, b: max(a - b, 0),
        "max": max,
        "min": min,
        "less": lambda a, b: a < b,
    }
    table = integer_operations(bits)
    for name, rule in rules.items():
        results = both_ways(table[name], [(word(a), word(b)) for a, b in pairs])
        assert results == [word(rule(a, b)) for a, b in pairs], name
