"""The 709x's operations on words that no recording has: text, unnormalised numbers and the ends of the range."""

import random

import pytest

from fortran_batch.machines import build_machine
from fortran_batch.machines.storage import Kind
from fortran_batch.machines.wordcode import InPython
from fortran_batch.machines.wordcode.operations import FUNCTIONS
from tests.machines.compiled import both_ways

MACHINES = ("ibm7090", "ibm7094")
SIGN = 1 << 35
UNARY = {*FUNCTIONS, "negate", "abs", "test", "is_negative", "value", "trunc", "fix", "shorten", "conjugate"}
UNARY |= {"tanh_of_sum", "tanh_of_quotient"}
DEPTHS = {Kind.INTEGER: 0, Kind.REAL: 0, Kind.DOUBLE: 1, Kind.COMPLEX: 1, Kind.DOUBLE_COMPLEX: 2}
PLAIN_RESULTS = ("value", "test", "compare")
ROUNDS = 150


def any_word(chance):
    characteristic = chance.choice((0, 255, chance.randrange(256), chance.randint(120, 137), chance.randint(100, 185)))
    fraction = chance.choice((0, 1 << 26, (1 << 27) - 1, chance.getrandbits(27), 1 << chance.randrange(27)))
    return chance.getrandbits(1) << 35 | characteristic << 27 | fraction


def any_value(chance, depth):
    return (any_value(chance, depth - 1), any_value(chance, depth - 1)) if depth else any_word(chance)


def any_operands(chance, name, depth):
    plain = chance.choice((0, 1, -1, chance.randint(-40, 40), chance.randint(1 - SIGN, SIGN - 1)))
    own = {"word": (plain,), "float": (any_word(chance),), "widen": (any_word(chance),)}
    own["integer_power"] = (any_value(chance, depth), plain)
    return own.get(name) or tuple(any_value(chance, depth) for _ in range(1 if name in UNARY else 2))


def flat(value):
    return [word for part in value for word in flat(part)] if isinstance(value, tuple) else [value]


def distinct_operations(kind):
    found = {}
    for machine in MACHINES:
        operations = build_machine(machine).operations()
        for tables in (operations.usual, *operations.options.values()):
            found |= {operation: name for name, operation in tables.get(kind, {}).items()}
    return found


@pytest.mark.parametrize("kind", DEPTHS, ids=lambda kind: kind.name)
def test_any_words_give_words_and_the_same_both_ways(kind):
    chance = random.Random(kind.name)
    for operation, name in distinct_operations(kind).items():
        rounds = ROUNDS // 10 if isinstance(operation, InPython) or kind is Kind.DOUBLE_COMPLEX else ROUNDS
        results = both_ways(operation, [any_operands(chance, name, DEPTHS[kind]) for _ in range(rounds)])
        bits = 38 if name.startswith("held_") else 36
        assert name in PLAIN_RESULTS or all(0 <= word < 1 << bits for word in flat(tuple(results))), name
