"""The 709x's lesser operations, against probes of the two compilers and against exact arithmetic."""

import math
import random
from fractions import Fraction

import pytest

from fortran_batch.machines import build_machine
from fortran_batch.machines.ibm709x.packing import DOUBLE, SINGLE, PlainDouble
from fortran_batch.machines.indicators import Indicators
from fortran_batch.machines.storage import Kind
from fortran_batch.machines.wordcode.operations import FUNCTIONS
from tests.machines.compiled import both_ways, in_python

SHIFTS = {"ibm7090": 18, "ibm7094": 0}
SIGN = 1 << 35


def table(machine, kind):
    return build_machine(machine).operations().usual[kind]


def result(operation, *operands):
    return in_python(operation, [operands])[0][0]


def integer(text, machine):
    return text.startswith("-") * SIGN | abs(int(text)) << SHIFTS[machine]


def text_word(text):
    return int.from_bytes(build_machine("ibm7090").storage.text_image(text, 8))


@pytest.mark.parametrize(
    ("probe", "fortran2", "fortran4"),
    [
        ("add 131071 2", "1", "131073"),
        ("multiply 1000 1000", "82496", "1000000"),
        ("divide -1 2", "-0", "-0"),
        ("divide 7 0", "0", "7"),
        ("divide -7 0", "-0", "-7"),
        ("subtract 5 5", "0", "0"),
        ("add -5 5", "-0", "-0"),
        ("multiply -5 0", "-0", "-0"),
        ("negate 0", "-0", "-0"),
        ("mod -6 3", "-0", "-0"),
        ("mod 7 0", "0", "0"),
        ("power 2 -1", "-0", "0"),
        ("power 1 -1", "1", "1"),
        ("power 5 0", "1", "1"),
        ("power 0 0", "0", "0"),
        ("sign 3 -0", "-3", "-3"),
        ("max -0 0", "0", "0"),
        ("min 0 -0", "-0", "-0"),
    ],
)
def test_the_probes_of_integers(probe, fortran2, fortran4):
    name, *operands = probe.split()
    for machine, expected in zip(SHIFTS, (fortran2, fortran4), strict=True):
        ours = result(table(machine, Kind.INTEGER)[name], *(integer(operand, machine) for operand in operands))
        assert ours == integer(expected, machine)


@pytest.mark.parametrize("machine", SHIFTS)
def test_integers_against_unbounded_ones(machine):
    chance, own, limit = random.Random(1), table(machine, Kind.INTEGER), SIGN >> SHIFTS[machine]
    sizes = (9, 1000, limit - 1)
    pairs = [[chance.randint(1, chance.choice(sizes)) * chance.choice((1, -1)) for _ in "ab"] for _ in range(300)]

    def wrap(value, modulus=limit):
        return abs(value) % modulus * (-1 if value < 0 else 1)

    def ours(name):
        return [own[name](own["word"](a), own["word"](b)) for a, b in pairs]

    rules = {"add": int.__add__, "subtract": int.__sub__, "multiply": int.__mul__, "max": max, "min": min}
    rules |= {"divide": lambda a, b: int(Fraction(a, b)), "mod": lambda a, b: int(math.fmod(a, b))}
    rules |= {"dim": lambda a, b: max(a - b, 0), "sign": lambda a, b: int(math.copysign(a, b))}
    rules["power"] = lambda a, b: pow(abs(a), abs(b), limit) * (a // abs(a)) ** (b % 2) * (b > 0 or abs(a) == 1)
    for name, rule in rules.items():
        assert list(map(own["value"], ours(name))) == [wrap(rule(a, b)) for a, b in pairs], name
    assert ours("less") == [a < b for a, b in pairs]
    for name in ("add", "subtract", "multiply"):
        held, exact = ours(f"held_{name}"), [wrap(rules[name](a, b), 4 * limit) for a, b in pairs]
        assert both_ways(own["test"], [(word,) for word in held]) == [(n > 0) - (n < 0) for n in exact]
        sevenths = both_ways(own["divide"], [(word, own["word"](7)) for word in held])
        assert list(map(own["value"], sevenths)) == [int(Fraction(n, 7)) for n in exact]


@pytest.mark.parametrize("machine", SHIFTS)
def test_the_probes_of_reals(machine):
    own = table(machine, Kind.REAL)

    def ours(name, *values):
        return repr(SINGLE.value(result(own[name], *map(SINGLE.word, values))))

    assert [ours("trunc", -0.5), ours("mod", -6, 2), ours("sign", 1, -0.0)] == ["-0.0", "0.0", "-1.0"]
    assert [ours("max", -0.0, 0), ours("min", 0, -0.0), ours("divide", 3, 0)] == ["0.0", "-0.0", "0.0"]
    assert [ours("trunc", 7.75), ours("trunc", 2.0**90), ours("dim", 2, 3)] == ["7.0", repr(2.0**90), "0.0"]
    assert own["fix"](SINGLE.word(-0.5)) == own["float"](SIGN) == SIGN
    assert own["fix"](SINGLE.word(1e9)) == integer("88384" if SHIFTS[machine] else "1000000000", machine)
    assert own["float"](integer("-131071", machine)) == SINGLE.word(-131071)
    assert (own["equal"](0, SIGN), own["less"](SIGN, 0), own["test"](SIGN)) == (True, False, 0)


@pytest.mark.parametrize("machine", SHIFTS)
@pytest.mark.parametrize("kind", [Kind.INTEGER, Kind.REAL])
def test_text_is_compared_whole(machine, kind):
    own, (a, b) = table(machine, kind), map(text_word, ("SMITHA", "SMITHB"))
    assert [own["test"](own["subtract"](a, other)) != 0 for other in (a, b)] == [False, True]
    assert [own["equal"](a, other) for other in (a, b)] == [True, False]
    # As reals, both of these are worth nothing.
    assert own["less"](text_word("A00000"), text_word("B00000"))


def test_the_7094s_double_add_is_the_exact_one_with_no_guard_bit():
    chance, rule = random.Random(2), PlainDouble(Indicators())
    sizes = [
        Fraction(chance.getrandbits(70), 1 << chance.choice((70, 70, chance.randint(40, 130)))) for _ in range(600)
    ]
    values = [rule.round(size * chance.choice((1, -1))) for size in sizes]
    pairs = list(zip(values[::2], values[1::2], strict=True))
    add = build_machine("ibm7094").operations().find("add", Kind.DOUBLE, ["M94"])
    sums = both_ways(add, [(DOUBLE.word(a), DOUBLE.word(b)) for a, b in pairs])
    assert sums == [DOUBLE.word(rule.add(a, b)) for a, b in pairs]


@pytest.mark.parametrize(("machine", "options"), [("ibm7090", []), ("ibm7094", []), ("ibm7094", ["M94"])])
def test_a_doubles_low_word_counts_in_a_relation_and_underflows_unheard(machine, options):
    operations = build_machine(machine).operations()
    less, multiply = (operations.find(name, Kind.DOUBLE, options) for name in ("less", "multiply"))
    a, b, tiny = DOUBLE.word(1 + 2.0**-50), DOUBLE.word(1 + 2.0**-49), DOUBLE.word(2.0**-60 + 2.0**-110)
    assert both_ways(less, [(a, b), (b, a), (a, a)]) == [True, False, False]
    small = DOUBLE.word(build_machine(machine).double.nearest(1, 3 << 100))
    assert in_python(operations.find("sqrt", Kind.DOUBLE), [(small,)])[0][1] == []
    assert in_python(multiply, [(tiny, tiny)]) == [((SINGLE.word(2.0**-120), 0), [])]


@pytest.mark.parametrize("machine", SHIFTS)
@pytest.mark.parametrize(("kind", "packing", "tolerance"), [(Kind.REAL, SINGLE, 1e-7), (Kind.DOUBLE, DOUBLE, 1e-14)])
def test_each_function_is_the_one_that_it_is_named_for(machine, kind, packing, tolerance):
    for name in FUNCTIONS:
        truth = 1 / math.tan(0.625) if name == "cotan" else getattr(math, name)(0.625)
        ours = packing.value(result(table(machine, kind)[name], packing.word(0.625)))
        assert math.isclose(ours, truth, rel_tol=tolerance), name
