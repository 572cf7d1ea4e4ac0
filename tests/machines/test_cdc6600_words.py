"""The CDC 6600's operations on words that no recording has."""

import math
import random
from fractions import Fraction

import pytest

from fortran_batch.machines.cdc6600 import build, double_steps, floating
from fortran_batch.machines.cdc6600.values import SINGLE, Floats
from fortran_batch.machines.indicators import ArithmeticFault, Indicators, Trouble
from fortran_batch.machines.storage import Kind
from fortran_batch.machines.wordcode import InPython, listener
from fortran_batch.machines.wordcode.operations import FUNCTIONS
from tests.machines.compiled import both_ways, in_python, in_webassembly

MACHINE = build()
OPERATIONS = MACHINE.operations()
find = OPERATIONS.find
word, value = MACHINE.single.packing.word, MACHINE.single.packing.value
ALL = (1 << 60) - 1
INFINITE, INDEFINITE = 0o3777 << 48, 0o1777 << 48
UNARY = {*FUNCTIONS, "negate", "abs", "test", "is_negative", "value", "trunc", "fix", "shorten", "conjugate", "legvar"}
DEPTHS = {Kind.INTEGER: 0, Kind.REAL: 0, Kind.DOUBLE: 1, Kind.COMPLEX: 1, Kind.DOUBLE_COMPLEX: 2}
PLAIN_RESULTS = ("value", "test", "compare")


def any_coefficient(chance):
    run = (1 << chance.randrange(49)) - 1
    return chance.choice(
        (chance.getrandbits(48), chance.getrandbits(48), run, (1 << 48) - 1 - run, chance.getrandbits(3))
    )


def any_word(chance):
    end = chance.choice((0, 0, 1, 47, 1023, 1024, 2046, 2047))
    field = chance.choice((end, chance.randrange(2048), chance.randint(970, 982), chance.randint(920, 1080)))
    return (field << 48 | any_coefficient(chance) | chance.getrandbits(1) << 47) ^ chance.choice((0, ALL))


def any_value(chance, depth):
    return (any_value(chance, depth - 1), any_value(chance, depth - 1)) if depth else any_word(chance)


def any_operands(chance, name, depth):
    plain = chance.choice((0, 1, -1, chance.randint(-70, 70), chance.randint(1 - 2**59, 2**59 - 1)))
    if name in ("word", "mask"):
        return (plain,)
    if name in ("float", "widen") or name.startswith("random_"):
        return (any_word(chance),)
    if name in ("integer_power", "shift"):
        return any_value(chance, depth), plain
    return tuple(any_value(chance, depth) for _ in range(1 if name in UNARY else 2))


def flat(value):
    return [word for part in value for word in flat(part)] if isinstance(value, tuple) else [value]


@pytest.mark.parametrize("kind", DEPTHS, ids=lambda kind: kind.name)
def test_any_words_give_words_and_the_same_both_ways(kind):
    chance = random.Random(kind.name)
    for tables in (OPERATIONS.usual, *OPERATIONS.options.values()):
        for name, operation in tables.get(kind, {}).items():
            rounds = 10 if isinstance(operation, InPython) or DEPTHS[kind] else 150
            results = both_ways(operation, [any_operands(chance, name, DEPTHS[kind]) for _ in range(rounds)])
            assert name in PLAIN_RESULTS or all(0 <= word <= ALL for word in flat(tuple(results))), name


def usual_doubles(chance):
    """Two that are often close, or at the edge of what the quick way takes."""
    exponent = chance.choice((976, 1023, 1071, 256, 2000, chance.randrange(100, 2040)))
    shared = any_coefficient(chance)

    def double(exponent):
        sign, high = chance.choice((0, ALL)), chance.choice((shared, shared ^ 1, any_coefficient(chance)))
        words = ((exponent, high | 1 << 47), (exponent - 48, any_coefficient(chance)))
        high, low = (((at + (at >= 1023)) % 2048 << 48 | coefficient) ^ sign for at, coefficient in words)
        return chance.choice((*[(high, low)] * 8, (high, 0), (high, ALL), (sign, sign), (high, any_word(chance))))

    other = chance.choice((exponent, exponent + chance.randint(-2, 2), exponent + chance.randint(-52, 52), 976))
    return double(exponent), double(other)


@pytest.mark.parametrize("name", ["add", "multiply", "divide"])
def test_the_quick_doubles_give_what_the_steps_do(name):
    chance = random.Random(name)
    rows = [usual_doubles(chance) for _ in range(10_000)]
    quick, steps = in_webassembly(find(name, Kind.DOUBLE), rows), in_webassembly(getattr(double_steps, name), rows)
    assert [row for row, a, b in zip(rows, quick, steps, strict=True) if a != b] == []
    both_ways(find(name, Kind.DOUBLE), rows[:1000])


def test_the_quick_sum_gives_what_the_instructions_do():
    chance = random.Random(1)
    rows = [(any_word(chance), any_word(chance)) for _ in range(5000)]
    rows += [(a[0], b[0]) for a, b in (usual_doubles(chance) for _ in range(5000))]
    assert in_webassembly(floating.add, rows) == in_webassembly(floating.normal_sum, [(*row, 0) for row in rows])


def normal_word(chance):
    return (chance.randint(930, 1020) << 48 | any_coefficient(chance) | 1 << 47) ^ chance.choice((0, ALL))


@pytest.mark.parametrize("name", ["add", "multiply", "divide"])
def test_results_are_the_exact_ones_chopped(name):
    """That holds of a sum only if the signs are alike."""
    chance, rule = random.Random(name), Floats(SINGLE, Indicators())
    rows = [(normal_word(chance), normal_word(chance)) for _ in range(1000)]
    rows = [(a, b) for a, b in rows if name != "add" or not (a ^ b) >> 59]
    assert both_ways(find(name, Kind.REAL), rows) == [word(getattr(rule, name)(value(a), value(b))) for a, b in rows]


def test_a_difference_loses_its_low_half_before_it_is_normalised():
    assert MACHINE.single.subtract(1.0, 1 - 2**-48) == 0
    assert MACHINE.single.subtract(1.0, 2**-60) == 1 - 2**-47


def test_a_root_is_the_nearest_word():
    chance = random.Random(2)
    sizes = [chance.choice((1, 2046, chance.randint(1, 1022))) << 48 | any_coefficient(chance) | 1 for _ in range(1000)]
    # These have roots that the host cannot tell from halfway between two words.
    sizes += [word(MACHINE.single.nearest((2 * chance.getrandbits(47) + 2**48 + 1) ** 2)) for _ in range(1000)]
    sizes += [word(1 + 2**-47), word(1 - 2**-48), word(4.0)]
    for size, root in zip(sizes, both_ways(floating.sqrt, [(size,) for size in sizes]), strict=True):
        half = Fraction(2) ** (math.frexp(value(root))[1] - 49)
        assert (Fraction(value(root)) - half) ** 2 < value(size) < (Fraction(value(root)) + half) ** 2


def integer(plain):
    return plain if plain >= 0 else ALL + plain


@pytest.mark.parametrize(
    ("name", "a", "b", "result"),
    [
        ("mod", -7, 3, -1),
        ("mod", 7, -3, 1),
        ("mod", -6, 3, 0),
        ("power", 5, 15, 30517578125),
        ("power", -3, 31, -(3**31 % 2**48)),
        ("power", 2, 47, 2**47),
        ("power", 2, -60, 0),
        ("power", -1, -3, -1),
        ("power", 7, 0, 1),
        ("max", -4, 3, 3),
        ("dim", 3, -4, 7),
    ],
)
def test_integer_functions(name, a, b, result):
    assert both_ways(find(name, Kind.INTEGER), [(integer(a), integer(b))]) == [integer(result)]


@pytest.mark.parametrize("kind", [Kind.INTEGER, Kind.REAL])
def test_minus_zero_is_zero_to_all_but_sign(kind):
    one = 1 if kind is Kind.INTEGER else word(1.0)
    assert both_ways(find("test", kind), [(0,), (ALL,), (one,), (one ^ ALL,)]) == [0, 0, 1, -1]
    assert both_ways(find("equal", kind), [(0, ALL), (ALL, 0), (ALL, one)]) == [True, True, False]
    assert both_ways(find("less", kind), [(ALL, 0), (one ^ ALL, ALL)]) == [False, True]
    assert both_ways(find("sign", kind), [(one, ALL), (one ^ ALL, 0)]) == [one ^ ALL, one]


@pytest.mark.parametrize("kind", [Kind.INTEGER, Kind.REAL])
def test_words_of_text_are_equal_only_to_themselves(kind):
    texts = ["", "A", "B", "END", "ENDS", "ABCDEFGHIJ", "ABCDEFGHIK", "         1", "1", "*", "(1X,A10)"]
    held = [int.from_bytes(MACHINE.storage.text_image(text, 8)) for text in texts]
    rows = [(a, b) for a in held for b in held]
    assert in_python(find("equal", kind), rows) == [(a == b, []) for a, b in rows]


def test_legvar_and_ranget():
    rows = [(INFINITE,), (INFINITE ^ ALL,), (INDEFINITE | 5,), (INDEFINITE ^ ALL,), (word(1.0),), (0,)]
    assert both_ways(find("legvar", Kind.INTEGER), rows) == [1, 1, ALL - 1, ALL - 1, 0, 0]
    stored = both_ways(find("random_word", Kind.INTEGER), [(0,), (12345,)])
    assert both_ways(find("random_seed", Kind.INTEGER), [(word,) for word in stored]) == [0o1274321477413155, 12345]


def in_a_job(name, kind, *operands):
    """The result, and the troubles that the job would warn of."""
    indicators, heard = build().indicators, []
    indicators.listener = lambda trouble, lines: heard.append(trouble)
    listener.set(indicators.signal)
    return find(name, kind)(*operands), heard


@pytest.mark.parametrize(
    ("name", "operands", "result", "trouble"),
    [
        ("multiply", (1e300, 1e300), INFINITE, Trouble.OVERFLOW),
        ("divide", (-1.0, 0.0), 1 << 59, Trouble.DIVIDE_CHECK),
        ("divide", (0.0, 0.0), INDEFINITE, Trouble.DIVIDE_CHECK),
        ("exp", (800.0,), INFINITE, Trouble.EXP_OVERFLOW),
        ("log", (0.0,), 1 << 59, Trouble.LOG_OF_ZERO),
        ("asin", (2.0,), INDEFINITE, Trouble.BAD_ARGUMENT),
        ("power", (-2.0, 0.5), INDEFINITE, Trouble.BAD_ARGUMENT),
        ("multiply", (1e-200, 1e-200), 0, None),
        ("abs", (-math.nan,), INDEFINITE, None),
    ],
)
def test_making_an_infinite_or_indefinite_value_is_harmless(name, operands, result, trouble):
    assert in_a_job(name, Kind.REAL, *map(word, operands)) == (result, [trouble] if trouble else [])


@pytest.mark.parametrize("kind", [Kind.REAL, Kind.DOUBLE])
@pytest.mark.parametrize("name", ["add", "multiply", "divide", "less", "power", "sqrt", "sin", "trunc"])
@pytest.mark.parametrize(("special", "called"), [(-math.inf, "an infinite"), (math.nan, "an indefinite")])
def test_using_one_ends_the_job(kind, name, special, called):
    operands = map(MACHINE.arithmetic(kind).packing.word, (special,) if name in UNARY else (2.0, special))
    with pytest.raises(ArithmeticFault) as fault:
        in_a_job(name, kind, *operands)
    assert f"had left {called} value" in fault.value.why


@pytest.mark.parametrize("kind", [Kind.REAL, Kind.DOUBLE])
@pytest.mark.parametrize("name", ["sqrt", "log", "log10"])
def test_a_root_or_logarithm_of_a_negative_number_ends_the_job(kind, name):
    with pytest.raises(ArithmeticFault, match="of a negative number"):
        in_a_job(name, kind, MACHINE.arithmetic(kind).packing.word(-4.0))
