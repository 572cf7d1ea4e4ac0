"""The word code of the HP 1000 and CDC 3600, against recordings, exact rational arithmetic and mpmath."""

import math
import operator
import random
from fractions import Fraction

import mpmath
import pytest

from fortran_batch.machines import build_machine
from fortran_batch.machines.cdc3600.words import DOUBLE_SHAPE, SINGLE_SHAPE
from fortran_batch.machines.hp1000.rule import HpFloat
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.softfloat import SoftFloat
from fortran_batch.machines.storage import Kind
from fortran_batch.machines.wordcode.values import Packing, Relay
from tests.machines.any_words import NAMES, check_every_operation
from tests.machines.compiled import both_ways, in_python, in_webassembly
from tests.recorded import rows

WIDTHS = {"hp1000": {Kind.INTEGER: 16, Kind.REAL: 32, Kind.DOUBLE: 48}, "cdc3600": dict.fromkeys(NAMES, 48)}
ROUNDS = 600


class Numbers:
    """One precision of one machine."""

    def __init__(self, machine, kind, rule):
        self.machine, self.kind, self.rule, self.bits = machine, kind, rule, rule.bits
        self.table = build_machine(machine).operations().usual[kind]
        self.packing = Packing(build_machine(machine).storage.codecs[kind], 48 * (rule.bits == 84))

    def __repr__(self):
        return f"{self.machine}-{self.kind.name}"

    def any_word(self, chance):
        """Fractions that are short, full or not normalised, with exponents that are close or at the range's ends."""
        bits = self.bits
        top, sparse = 1 << bits - 1, 1 << chance.randrange(bits) | chance.getrandbits(2)
        fraction = chance.choice((0, top, 2 * top - 1, sparse, top | sparse, *[top | chance.getrandbits(bits)] * 3))
        limit = self.rule.shape.highest_exponent + 1
        usual = chance.randint(-2, 2), chance.randint(-bits, bits)
        exponent = chance.choice((*usual, *usual, chance.randrange(-limit, limit), -limit, limit - 1))
        negative = chance.getrandbits(1)
        if self.machine == "hp1000":
            signed = -fraction - (fraction == top) * top if negative else fraction
            return signed % (4 * top) << 8 | exponent % 128 << 1 | (exponent < 0)
        word = (negative << 11 | exponent + limit) << bits | fraction
        return divmod(word, 1 << 48) if self.packing.pair_bits else word

    def value(self, word):
        if not self.packing.pair_bits:
            return self.packing.value(word)
        # The codec cannot hold the very least, which are no results.
        size = Fraction(word[0] % 2**36 << 48 | word[1]) * Fraction(2) ** ((word[0] >> 36) % 2048 - 1108)
        return (-size if word[0] >> 47 else size) or 0.0

    def outcomes(self, name, rows):
        """For rows of values: each result's value, and its troubles."""
        words = [tuple(map(self.packing.word, row)) for row in rows]
        return [
            (self.value(word), [what for what, *_ in heard]) for word, heard in in_webassembly(self.table[name], words)
        ]

    def check(self, name, rule, words):
        """The operation gives the rule's word, and signals what the rule signals."""
        expected = in_python(lambda *row: self.packing.word(rule(*map(self.value, row)) or 0.0), words)
        assert in_python(self.table[name], words) == expected
        assert in_webassembly(self.table[name], words) == expected


HP_REAL = Numbers("hp1000", Kind.REAL, HpFloat(23, Relay()))
HP_DOUBLE = Numbers("hp1000", Kind.DOUBLE, HpFloat(39, Relay()))
CDC_REAL = Numbers("cdc3600", Kind.REAL, SoftFloat(SINGLE_SHAPE, Relay()))
CDC_DOUBLE = Numbers("cdc3600", Kind.DOUBLE, SoftFloat(DOUBLE_SHAPE, Relay()))
ALL = (HP_REAL, HP_DOUBLE, CDC_REAL, CDC_DOUBLE)
each_precision = pytest.mark.parametrize("numbers", ALL, ids=repr)


def any_rows(numbers, count):
    chance = random.Random(repr(numbers))
    return [tuple(numbers.any_word(chance) for _ in range(count)) for _ in range(ROUNDS)]


@pytest.mark.parametrize("kind", NAMES, ids=lambda kind: kind.name)
@pytest.mark.parametrize("machine", WIDTHS)
def test_any_words_give_words_and_the_same_both_ways(machine, kind):
    makers = {numbers.kind: numbers.any_word for numbers in ALL if numbers.machine == machine}

    def any_word(chance, of):
        return makers[of](chance) if of in makers else chance.getrandbits(chance.choice((2, WIDTHS[machine][of])))

    is_slow = machine == "cdc3600" and kind in (Kind.DOUBLE, Kind.DOUBLE_COMPLEX)
    check_every_operation(machine, kind, any_word, WIDTHS[machine], rounds=6 if is_slow else 100)


@pytest.mark.parametrize(("numbers", "file"), [(HP_REAL, "single"), (HP_DOUBLE, "extended")], ids=repr)
@pytest.mark.parametrize("name", ["add", "subtract", "multiply", "divide"])
def test_every_recorded_row_with_its_overflow_flag(numbers, file, name):
    recorded = [[int(field, 16) for field in row] for op, *row in rows(f"vectors/hp1000-{file}.tsv") if op == name[:3]]
    operands = [(a, b) for a, b, _, _ in recorded]
    assert both_ways(numbers.table[name], operands) == [result for _, _, result, _ in recorded]
    assert [len(heard) for _, heard in in_python(numbers.table[name], operands)] == [flag for *_, flag in recorded]


@each_precision
@pytest.mark.parametrize("name", ["add", "subtract", "multiply", "divide"])
def test_arithmetic_follows_the_exact_rule(numbers, name):
    numbers.check(name, getattr(numbers.rule, name), any_rows(numbers, 2))


@pytest.mark.parametrize("numbers", [HP_DOUBLE, CDC_REAL], ids=repr)
def test_a_result_that_the_host_rounds_to_a_tie_is_not_taken_for_one(numbers):
    """Each result is a tie but for a part in 2**(2*bits), on one side or the other."""
    bits, rule, chance = numbers.bits, numbers.rule, random.Random(1)
    cases = {"add": [], "multiply": [], "divide": []}
    for _ in range(100):
        a, off, sign = chance.getrandbits(bits) | 1 << bits - 1 | 1, chance.choice((1, -1)), chance.choice((1.0, -1.0))
        cases["add"].append((sign * a, off * (0.5 + chance.choice((1, -1)) * 2.0**-bits)))
        cases["multiply"].append((sign * a, float((2 ** (bits - 1) + off) * pow(a, -1, 2**bits) % 2**bits)))
        tie = off * pow(a, -1, 2 ** (bits + 1)) % 2 ** (bits + 1)
        cases["divide"].append((sign * (a * tie - off), float(a)))
    for name, host in {"add": operator.add, "multiply": operator.mul, "divide": operator.truediv}.items():
        assert any(rule.round(host(*pair)) != getattr(rule, name)(*pair) for pair in cases[name])
        numbers.check(name, getattr(rule, name), [tuple(map(numbers.packing.word, pair)) for pair in cases[name]])


def test_the_3600s_root_is_the_nearest():
    just_short_of_a_tie = CDC_REAL.packing.word(1 + 2.0**-35)
    CDC_REAL.check("sqrt", CDC_REAL.rule.sqrt, [(just_short_of_a_tie,), *any_rows(CDC_REAL, 1)])


@pytest.mark.parametrize("numbers", [HP_REAL, HP_DOUBLE], ids=repr)
def test_the_hps_root_ends_with_a_newton_step(numbers):
    rule = numbers.rule

    def stepped(x):
        root = rule.sqrt(x)
        return root and rule.multiply(rule.add(rule.divide(abs(x), root), root), 0.5)

    numbers.check("sqrt", stepped, any_rows(numbers, 1))


@each_precision
def test_integer_powers_multiply_in_the_librarys_order(numbers):
    cases = [(numbers.rule.nearest(-11, 7), n) for n in range(-30, 31)]
    results = both_ways(numbers.table["integer_power"], [(numbers.packing.word(x), n) for x, n in cases])
    assert list(map(numbers.value, results)) == [numbers.rule.power(x, n) for x, n in cases]


@each_precision
def test_relations_are_those_of_the_values(numbers):
    pairs = any_rows(numbers, 2)
    pairs += [(a, a) for a, _ in pairs[:50]]
    values = [tuple(map(numbers.value, pair)) for pair in pairs]
    for name, rule in {"less": operator.lt, "less_equal": operator.le, "equal": operator.eq}.items():
        assert both_ways(numbers.table[name], pairs) == [rule(*pair) for pair in values]
    assert both_ways(numbers.table["test"], [pair[:1] for pair in pairs]) == [(x > 0) - (x < 0) for x, _ in values]


@each_precision
def test_whole_parts_and_integers(numbers):
    words, width = any_rows(numbers, 1), WIDTHS[numbers.machine][Kind.INTEGER]
    numbers.check("trunc", lambda x: numbers.rule.nearest(int(x)), words)
    integers = both_ways(numbers.table["fix"], words)
    assert integers == [int(numbers.value(word)) % 2**width for (word,) in words]
    reals = both_ways(numbers.table["float"], [(n,) for n in integers])
    assert list(map(numbers.value, reals)) == [numbers.rule.nearest(n - (n >> width - 1 << width)) for n in integers]


@pytest.mark.parametrize(("short", "long"), [(HP_REAL, HP_DOUBLE), (CDC_REAL, CDC_DOUBLE)], ids=repr)
def test_widening_is_exact_and_shortening_rounds(short, long):
    words = any_rows(short, 1)
    assert list(map(long.value, both_ways(long.table["widen"], words))) == [short.value(word) for (word,) in words]
    words = any_rows(long, 1)
    expected = in_python(lambda word: short.packing.word(short.rule.shorten(long.value(word)) or 0.0), words)
    assert in_webassembly(long.table["shorten"], words) == expected


@each_precision
@pytest.mark.parametrize("name", ["exp", "log", "log10", "sin", "cos", "tan", "atan", "atan2", "power"])
def test_functions_give_the_nearest_word(numbers, name):
    chance, count = random.Random(name), 2 if name in ("atan2", "power") else 1
    arguments = [[numbers.rule.round(chance.uniform(0, 20)) for _ in range(count)] for _ in range(20)]
    with mpmath.workprec(200):
        expected = [int(getattr(mpmath, name)(*row) * 2**400) for row in arguments]
    assert numbers.outcomes(name, arguments) == [(numbers.rule.nearest(true, 2**400), []) for true in expected]


@each_precision
def test_troubles_of_the_library_and_their_fix_ups(numbers):
    largest, too_small = numbers.rule.largest, -100.0 if numbers.machine == "hp1000" else -700.0
    too_large = float(math.ceil(math.log(largest)))
    assert numbers.outcomes("exp", [(too_large,), (too_small,), (-800.0,)]) == [
        (largest, [Trouble.EXP_OVERFLOW]),
        (0, [Trouble.UNDERFLOW]),
        # A host double's exponential is zero already; only a wider word's is worked further.
        (0, [Trouble.UNDERFLOW] if numbers.rule.bits > 53 else []),
    ]
    assert numbers.outcomes("log10", [(0.0,), (-100.0,)]) == [
        (-largest, [Trouble.LOG_OF_ZERO]),
        (2, [Trouble.NEGATIVE_LOG]),
    ]
    assert numbers.outcomes("power", [(0.0, 0.0), (0.0, -1.0), (-2.0, 3.0), (2.0, 1500.0)]) == [
        (0, [Trouble.ZERO_TO_ZERO]),
        (0, []),
        (8, [Trouble.BAD_ARGUMENT]),
        (largest, [Trouble.OVERFLOW]),
    ]


@pytest.mark.parametrize("numbers", [HP_REAL, HP_DOUBLE, CDC_REAL], ids=repr)
def test_the_built_in_programs_arithmetic_follows_the_rule_and_lights_its_own_machine(numbers):
    machine = build_machine(numbers.machine)
    pairs = [tuple(map(numbers.value, pair)) for pair in any_rows(numbers, 2)]
    for name in ("add", "subtract", "multiply", "divide"):
        for pair, (value, heard) in zip(pairs, in_python(getattr(numbers.rule, name), pairs), strict=True):
            with machine.indicators.apart() as lit:
                assert getattr(machine.arithmetic(numbers.kind), name)(*pair) == value
            assert lit == {what for what, *_ in heard}
