"""The System/360's arithmetic: as recorded, against the exact rule, and on words that are no proper numbers."""

import random

import numpy as np
import pytest

from fortran_batch.machines import ibm360
from fortran_batch.machines.indicators import Indicators
from fortran_batch.machines.storage import Kind
from fortran_batch.machines.system360.floating import LONG, SHORT
from fortran_batch.machines.system360.operations import OPERATIONS
from fortran_batch.machines.system360.values import LONG_WORDS, SHORT_WORDS, exact_rule
from fortran_batch.machines.wordcode import wrapped
from tests.machines.any_words import check_every_operation
from tests.machines.compiled import both_ways, in_python
from tests.recorded import rows

NAMES = {"add": "add", "sub": "subtract", "mul": "multiply", "div": "divide"}
WIDTHS = {Kind.INTEGER: 32, Kind.REAL: 32, Kind.DOUBLE: 64}


def word(text):
    return wrapped(int(text, 16))


def any_word(chance, digits, normalised=False):
    bits = 4 * digits
    characteristic = chance.choice((0, 127, chance.randrange(128), chance.randint(63, 67), chance.randint(48, 80)))
    fraction = chance.choice((0, (1 << bits) - 1, chance.getrandbits(bits), 1 << chance.randrange(bits)))
    if normalised and not fraction >> bits - 4:
        fraction |= 1 << bits - 4
    return wrapped((chance.getrandbits(1) << 7 | characteristic) << bits | fraction)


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


@pytest.mark.parametrize("name", ["add", "multiply", "divide"])
def test_short_arrays_get_what_single_numbers_get(name):
    chance, single = random.Random(name), ibm360.build().single
    for _ in range(1500):
        a, b = ([SHORT_WORDS.value(any_word(chance, 6)) for _ in range(2)] for _ in "ab")
        with single.indicators.apart() as troubles:
            expected = [*map(float.hex, map(getattr(single, name), a, b)), troubles]
        with single.indicators.apart() as troubles:
            assert [*map(float.hex, getattr(single, f"{name}_arrays")(np.array(a), np.array(b))), troubles] == expected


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


@pytest.mark.parametrize(
    ("name", "kind", "operands", "under_g", "under_h"),
    [
        # From the probes in system360-behaviour.txt.
        ("divide", Kind.INTEGER, (7, 0), 7, 7),
        ("mod", Kind.INTEGER, (7, 0), 7, 0),
        ("divide", Kind.INTEGER, (-7 % 2**32, 2), -3 % 2**32, -3 % 2**32),
        ("mod", Kind.INTEGER, (-7 % 2**32, 2), 0xFFFFFFFF, 0xFFFFFFFF),
        ("power", Kind.INTEGER, (2, 0xFFFFFFFF), 0, 0),
        ("power", Kind.INTEGER, (2, 31), 0x80000000, 0x80000000),
        ("sign", Kind.REAL, (0x41200000, 0x80000000), 0x41200000, 0xC1200000),
        ("trunc", Kind.REAL, (0xC0800000,), 0, 0),
        ("trunc", Kind.REAL, (0x443039AD,), 0x44303900, 0x44303900),
        ("mod", Kind.REAL, (0xC1780000, 0x41200000), 0xC1180000, 0xC1180000),
        ("mod", Kind.REAL, (0x483B9ACA, 0x41700000), 0x43100000, 0x43100000),
        ("dim", Kind.REAL, (0x41100000, 0x41200000), 0, 0),
        ("fix", Kind.REAL, (0x48B2D05E,), -1294967296 % 2**32, -1294967296 % 2**32),
        ("fix", Kind.REAL, (0xC12B3333,), 0xFFFFFFFE, 0xFFFFFFFE),
        ("fix", Kind.REAL, (0x5156BC75,), 0, 0),
        ("float", Kind.REAL, (16777217,), 0x47100000, 0x47100000),
        ("float", Kind.DOUBLE, (16777217,), 0x4710000010000000, 0x4710000010000000),
        # From the account of the compilers.
        ("mod", Kind.REAL, (0x41400000, 0x41200000), 0x80000000, 0),
        ("atan2", Kind.REAL, (0x80000000, 0xC1100000), 0xC13243F7, 0xC13243F7),
    ],
)
def test_what_each_compiler_did(name, kind, operands, under_g, under_h):
    assert both_ways(OPERATIONS.find(name, kind), [operands]) == [under_g]
    assert both_ways(OPERATIONS.find(name, kind, ("H",)), [operands]) == [under_h]


@pytest.mark.parametrize("kind", [*WIDTHS, Kind.COMPLEX, Kind.DOUBLE_COMPLEX], ids=lambda kind: kind.name)
def test_any_words_give_words_and_the_same_both_ways(kind):
    check_every_operation("ibm370", kind, lambda chance, of: any_word(chance, WIDTHS[of] // 4 - 2), WIDTHS, 80)
