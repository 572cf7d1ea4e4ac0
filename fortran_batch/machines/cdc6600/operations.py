"""The tables of operations. Reals are compared by subtracting, so comparing an infinite value uses it."""

from __future__ import annotations

from fortran_batch.machines.cdc6600 import doubles, floating, integers, library, words
from fortran_batch.machines.cdc6600.ranf import RANDOM
from fortran_batch.machines.cdc6600.values import DOUBLE
from fortran_batch.machines.cdc6600.words import ONE
from fortran_batch.machines.storage import Kind
from fortran_batch.machines.wordcode import Operation, Pair, inline
from fortran_batch.machines.wordcode.derived import complete_complex, complete_reals
from fortran_batch.machines.wordcode.operations import Named, Operations


def _reals() -> dict[str, Operation]:
    @inline
    def compare(a: int, b: int) -> int:
        return words.test(floating.subtract(a, b))

    own: dict[str, Operation] = {"compare": compare, "float": integers.to_real, "fix": integers.fix}
    own |= {"trunc": floating.whole_part, "sqrt": floating.sqrt}
    return complete_reals({**library.real_functions(), **words.SIGNS, **floating.UNROUNDED, **own}, 0, ONE)


def _doubles() -> dict[str, Operation]:
    def compare(a: Pair, b: Pair) -> int:
        return doubles.test(doubles.subtract(a, b))

    def to_double(a: int) -> Pair:
        return doubles.widen(integers.to_real(a))

    def fix(a: Pair) -> int:
        return integers.fix(a[0])

    own: dict[str, Operation] = {"compare": compare, "float": to_double, "fix": fix, "trunc": doubles.whole_part}
    own |= {"negate": doubles.negate, "is_negative": doubles.is_negative, "test": doubles.test}
    own |= {"widen": doubles.widen, "shorten": doubles.shorten, **doubles.ARITHMETIC}
    return complete_reals({**library.in_python(DOUBLE), **own}, doubles.ZERO, (ONE, 0))


def _rounded() -> dict[Kind, Named]:
    """The option changes what the compiler writes for the four operations, and nothing in the library."""
    complexes = complete_complex({}, {**_REALS, **floating.ROUNDED}, 0, ONE)
    return {Kind.REAL: floating.ROUNDED, Kind.COMPLEX: {name: complexes[name] for name in floating.ROUNDED}}


_REALS, _DOUBLES = _reals(), _doubles()

OPERATIONS = Operations(
    {
        Kind.INTEGER: {**integers.INTEGERS, **RANDOM},
        Kind.REAL: _REALS,
        Kind.DOUBLE: _DOUBLES,
        Kind.COMPLEX: complete_complex({}, _REALS, 0, ONE),
        Kind.DOUBLE_COMPLEX: complete_complex({}, _DOUBLES, doubles.ZERO, (ONE, 0)),
    },
    {"ROUND": _rounded(), "EARLY": {Kind.INTEGER: {"multiply": integers.early_multiply}}},
)
