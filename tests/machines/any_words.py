"""Every operation of a machine, run both ways on whatever words a job might hand it."""

import random

from fortran_batch.machines import build_machine
from fortran_batch.machines.storage import Kind
from fortran_batch.machines.wordcode.operations import FUNCTIONS
from tests.machines.compiled import both_ways

_ARITHMETIC = {"add", "subtract", "multiply", "divide", "negate", "equal", "power", "abs"}
_ORDERED = {*_ARITHMETIC, "sign", "dim", "mod", "max", "min", "less", "less_equal", "test"}
_REAL = {*_ORDERED, *FUNCTIONS, "float", "fix", "trunc", "atan2", "integer_power"}
_COMPLEX = {*_ARITHMETIC, "conjugate", "sqrt", "exp", "log", "sin", "cos", "integer_power"}
NAMES = {
    Kind.INTEGER: {*_ORDERED, "value", "word"},
    Kind.REAL: _REAL,
    Kind.DOUBLE: {*_REAL, "widen", "shorten"},
    Kind.COMPLEX: _COMPLEX,
    Kind.DOUBLE_COMPLEX: _COMPLEX,
}
_UNARY = {*FUNCTIONS, "negate", "abs", "test", "value", "trunc", "fix", "shorten", "conjugate"}
_PARTS = {Kind.COMPLEX: Kind.REAL, Kind.DOUBLE_COMPLEX: Kind.DOUBLE}


def check_every_operation(machine, kind, any_word, widths, rounds):
    """`any_word(chance, kind)` makes an INTEGER, REAL or DOUBLE, whose words have `widths[kind]` bits."""
    chance = random.Random(kind.name)

    def value(of):
        return (value(_PARTS[of]), value(_PARTS[of])) if of in _PARTS else any_word(chance, of)

    def operands(name):
        plain = chance.choice((0, 1, -1, chance.randint(-40, 40), chance.randint(-32768, 32767)))
        own = {"word": (plain,), "float": (value(Kind.INTEGER),), "widen": (value(Kind.REAL),)}
        own["integer_power"] = (value(kind), plain)
        return own.get(name) or tuple(value(kind) for _ in range(1 if name in _UNARY else 2))

    table = build_machine(machine).operations().usual[kind]
    for name in sorted(NAMES[kind]):
        results = both_ways(table[name], [operands(name) for _ in range(rounds)])
        bits = widths[{"fix": Kind.INTEGER, "shorten": Kind.REAL}.get(name, _PARTS.get(kind, kind))]
        if name not in ("value", "test") and bits < 64:
            assert all(0 <= word < 1 << bits for word in _flat(tuple(results))), name


def _flat(value):
    return [word for part in value for word in _flat(part)] if isinstance(value, tuple) else [value]
