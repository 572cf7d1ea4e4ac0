"""The System/360's arithmetic: as recorded, against the exact rule, and on words that are no proper numbers."""

import random

import pytest

from fortran_batch.machines import build_machine
from fortran_batch.machines.indicators import Indicators
from fortran_batch.machines.storage import Kind
from fortran_batch.machines.system360.floating import LONG, SHORT
from fortran_batch.machines.system360.operations import OPERATIONS
from fortran_batch.machines.system360.values import LONG_WORDS, SHORT_WORDS, exact_rule
from fortran_batch.machines.wordcode import InPython, wrapped
from fortran_batch.machines.wordcode.operations import FUNCTIONS
from tests.machines.compiled import both_ways, in_python
from tests.recorded import rows

NAMES = {"add": "add", "sub": "subtract", "mul": "multiply", "div": "divide"}
DIGITS = {Kind.INTEGER: 6, Kind.REAL: 6, Kind.DOUBLE: 14, Kind.COMPLEX: 6, Kind.DOUBLE_COMPLEX: 14}
COMPLEX_KINDS = (Kind.COMPLEX, Kind.DOUBLE_COMPLEX)
UNARY = {*FUNCTIONS, "negate", "abs", "test", "is_negative", "value", "trunc", "fix", "shorten", "conjugate"}
PLAIN_RESULTS = ("value", "test", "compare")


def word(text):
    return wrapped(int(text, 16))


def any_word(chance, digits, normalised=False):
    bits = 4 * digits
    characteristic = chance.choice((0, 127, chance.randrange(128), chance.randint(63, 67), chance.randint(48, 80)))
    fraction = chance.choice((0, (1 << bits) - 1, chance.getrandbits(bits), 1 << chance.randrange(bits)))
    if normalised and not fraction >> bits - 4:
        fraction |= 1 << bits - 4
    return wrapped((chance.getrandbits(1) << 7 | characteristic) << bits | fraction)


def any_operands(chance, name, kind):
    def value():
        parts = any_word(chance, DIGITS[kind]), any_word(chance, DIGITS[kind])
        return parts if kind in COMPLEX_KINDS else parts[0]

    plain = chance.choice((0, 1, -1, chance.randint(-40, 40), chance.randrange(-(2**31), 2**31)))
    own = {"word": (plain,), "float": (plain % 2**32,), "widen": (any_word(chance, 6),)}
    own["integer_power"] = (value(), plain)
    return own.get(name) or tuple(value() for _ in range(1 if name in UNARY else 2))


@pytest.mark.parametrize(("file", "kind"), [("ibm370-short", Kind.REAL), ("ibm370-long", Kind.DOUBLE)])
def test_every_recorded_row(file, kind):
    for op, name in NAMES.items():
        table = [tuple(map(word, row[1:])) for row in rows(f"vectors/{file}.tsv") if row[0] == op]
        assert both_ways(OPERATIONS.find(name, kind), [row[:2] for row in table]) == [row[2] for row in table]


@pytest.mark.parametrize("name", NAMES.values())
@pytest.mark.parametrize(("precision", "packing"), [(SHORT, SHORT_WORDS), (LONG, LONG_WORDS)], ids=("short", "long"))
def test_results_and_troubles_follow_the_exact_rule(precision, packing, name):
    chance, rule = random.Random(name), exact_rule(precision, Indicators())
    # Only a sum depends on how its operands are written.
    is_sum = name in ("add", "subtract")
    pairs = [tuple(any_word(chance, precision.digits, is_sum) for _ in "ab") for _ in range(2000)]
    pairs = [(a, b) for a, b in pairs if b & precision.fraction_bits]
    for pair, (result, signals) in zip(pairs, in_python(getattr(precision, name), pairs), strict=True):
        with rule.indicators.apart() as troubles:
            assert result == packing.word(getattr(rule, name)(*map(packing.value, pair))), pair
        assert {complaint.trouble for complaint, *_ in signals} == troubles


@pytest.mark.parametrize(
    ("name", "a", "b", "result"),
    [
        # Worked by hand. The greater characteristic decides which digits are lost, even if its fraction is zero.
        ("add", 0x46000000, 0x41123456, 0x41120000),
        ("add", 0x4E000000, 0x41123456, 0),
        ("add", 0x43001234, 0, 0x41123400),
        ("subtract", 0x41100000, 0x39FFFFFF, 0x41100000),
        ("equal", 0x43001000, 0x41100000, True),
        ("equal", 0x46000001, 0x4110FFFF, True),
        ("equal", 0x80000000, 0, True),
        ("equal", 0x0000002A, 0, False),
        ("divide", 0xC3001000, 0x45000000, 0xC3001000),
        # 'A   ' and 'B   ', whose first bytes make them negative.
        ("less", 0xC1404040, 0xC2404040, False),
        ("equal", 0xC1C2C3C4, 0xC1C2C3C5, False),
    ],
)
def test_words_that_are_not_proper_numbers(name, a, b, result):
    assert both_ways(OPERATIONS.find(name, Kind.REAL), [(a, b)]) == [result]


@pytest.mark.parametrize("kind", DIGITS, ids=lambda kind: kind.name)
def test_any_words_give_words_and_the_same_both_ways(kind):
    chance = random.Random(kind.name)
    for name, operation in (*OPERATIONS.usual[kind].items(), *OPERATIONS.options["H"].get(kind, {}).items()):
        rounds = 30 if isinstance(operation, InPython) else 120
        results = both_ways(operation, [any_operands(chance, name, kind) for _ in range(rounds)])
        words = [part for result in results for part in (result if isinstance(result, tuple) else (result,))]
        is_short = DIGITS[kind] == 6 or name in ("fix", "shorten")
        assert name in PLAIN_RESULTS or not is_short or all(0 <= part < 2**32 for part in words), name


def test_the_machine_offers_these_operations():
    assert build_machine("ibm370").operations() is OPERATIONS
