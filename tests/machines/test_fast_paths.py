"""The 709x's instructions, and the fast path for arrays, against the plain statement of their rule."""

import math
import random

import numpy as np
import pytest

from fortran_batch.machines import build_machine
from fortran_batch.machines.ibm709x.packing import SINGLE, PlainSingle
from fortran_batch.machines.ibm709x.single import Single
from fortran_batch.machines.indicators import Indicators
from fortran_batch.machines.reals import Reals
from tests.recorded import decode, rows

LOW, HIGH = 1 << 26, 1 << 27


def awkward_pairs(seed):
    """Ties, cancellation, zeros of both signs, the ends of the range, and every distance between exponents."""
    chance = random.Random(seed)

    def word(exponent):
        fraction = chance.choice(
            (LOW, LOW + 1, HIGH - 1, HIGH - 2, 3 << 25, *(chance.randrange(LOW, HIGH) for _ in range(4)))
        )
        value = math.ldexp(fraction, max(-128, min(127, exponent)) - 27) if chance.random() > 0.05 else 0.0
        return value * chance.choice((1, -1))

    for _ in range(6000):
        exponent = chance.choice((0, 0, 127, 64, -64, -128, chance.randint(-128, 127)))
        a = word(exponent)
        yield (
            a,
            chance.choice((a, -a))
            if chance.random() < 0.05
            else word(exponent - chance.choice((0, 1, chance.randint(-60, 60)))),
        )


def lost_bit_pairs(seed):
    """Products whose low 27 bits are all ones, which a float64 rounds up into the bits that are kept."""
    chance = random.Random(seed)
    while True:
        a = chance.randrange(LOW, HIGH) | 1
        b = -pow(a, -1, HIGH) % HIGH
        if b >= LOW and a * b >> 53:
            yield float(a), float(b)


def bits(values):
    return np.array(values, float).view(np.int64).tolist()


@pytest.mark.parametrize("operation", ["add", "multiply", "divide"])
def test_numbers_and_arrays_match_the_plain_rules(operation):
    products = [pair for pair, _ in zip(lost_bit_pairs(1), range(300), strict=False)]
    # The word just above such a product, over one factor, falls short of the other by the least there can be.
    quotients = [(float(int(a) * int(b) + 1), b) for a, b in products]
    pairs = [*awkward_pairs(2), *products, *quotients]
    plain, fast = PlainSingle(Indicators()), Single(Indicators())
    expected = bits([getattr(plain, operation)(a, b) for a, b in pairs])
    assert bits([getattr(fast, operation)(a, b) for a, b in pairs]) == expected
    assert fast.indicators.lit == plain.indicators.lit
    fast.indicators.lit.clear()
    assert bits(getattr(fast, f"{operation}_arrays")(*np.array(pairs).T.copy())) == expected
    assert fast.indicators.lit == plain.indicators.lit


def test_a_float64_really_does_lose_the_54th_bit():
    a, b = next(lost_bit_pairs(3))
    assert int(a * b) >> 27 == (int(a) * int(b) >> 27) + 1
    assert Single(Indicators()).multiply(a, b) == int(a) * int(b) >> 27 << 27


@pytest.mark.parametrize("name", ["ibm7090", "hp1000"])
def test_roots_powers_and_ragged_sums_of_arrays_match_those_of_numbers(name):
    single = build_machine(name).single
    values = [single.round(value) for value in [0.0, *np.random.default_rng(4).normal(size=199).tolist()]]
    array = Reals.array(single, values)
    assert bits(array.sqrt().values) == bits([single.sqrt(value) for value in values])
    for exponent, powers in enumerate(array.powers(15)):
        assert bits(powers.values) == bits([single.power(value, exponent) for value in values])
    lengths = np.array([1, 9] * 20)
    runs = np.split(array.values, np.cumsum(lengths)[:-1])
    assert bits(array.run_totals(lengths).values) == bits([array.like(run).total().values for run in runs])


@pytest.mark.parametrize("name", ["ibm7090", "ibm7094"])
@pytest.mark.parametrize("decimals", [0, 3, 9])
def test_the_digits_of_many_f_fields_match_those_of_each(name, decimals):
    machine, chance = build_machine(name), random.Random(decimals)
    values = [0.0, 0.5, 0.9995, 2.0**27 - 1, 2.0**27, *(10 ** chance.uniform(-11, 9) for _ in range(300))]
    values = list(map(machine.single.round, values))
    digits, doubtful = machine.conversion.fixed_many(np.array(values), decimals, 0)
    texts = [machine.conversion.fixed(value, 24, decimals, 0, False) for value in np.array(values)[~doubtful].tolist()]
    assert len(texts) > 250
    assert digits[~doubtful].tolist() == [int(text.replace(".", "")) for text in texts]


@pytest.mark.parametrize(("name", "file"), [("ibm7090", "ibm7090-arithmetic"), ("ibm7094", "fortran4-exponentials")])
def test_roots_of_arrays_are_the_recorded_ones(name, file):
    machine = build_machine(name)
    table = [
        (decode(machine, a), decode(machine, root)) for op, a, _, root in rows(f"vectors/{file}.tsv") if op == "sqrt"
    ]
    for chosen in (table, [row for row in table if row[0] >= 0]):
        arguments, roots = np.array(chosen).T.copy()
        assert bits(machine.single.sqrt_array(arguments)) == bits(roots)


def test_a_host_number_is_rounded_as_the_rule_has_it():
    single, rule = Single(Indicators()), PlainSingle(Indicators())
    for a, _ in awkward_pairs(7):
        value = a + math.ulp(a) * random.Random(a).choice((0, 1, (1 << 25) - 1, 1 << 25, (1 << 26) - 1, -(1 << 24)))
        assert single.round(value).hex() == rule.round(value).hex()


def test_fortran2_reads_a_short_number_as_its_divide_instruction_would():
    machine, chance = build_machine("ibm7090"), random.Random(8)
    for _ in range(3000):
        whole, decimals = chance.randrange(1 << chance.randint(1, 27)), chance.randint(0, 11)
        expected = machine.single.divide(float(whole), 10.0**decimals)
        assert machine.conversion.read(str(whole), -decimals, machine.single) == expected


def test_words_packed_and_unpacked_many_at_a_time():
    codec, chance = SINGLE.codec, random.Random(9)
    words = [chance.getrandbits(36) & ~(chance.getrandbits(1) * 0o377777 << 18) for _ in range(2000)] + [0, 1 << 35]
    values = codec.decode_many(np.array(words, np.uint64))
    assert [value.hex() for value in values.tolist()] == [codec.decode(word).hex() for word in words]
    assert codec.encode_many(values).tolist() == list(map(codec.encode, values.tolist()))
