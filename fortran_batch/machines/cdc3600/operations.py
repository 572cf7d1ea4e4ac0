"""The CDC 3600's operations. A DOUBLE is a pair of words, and its roots and functions are worked in Python."""

from __future__ import annotations

from fortran_batch.machines.cdc3600 import doubles, words
from fortran_batch.machines.rounded.operations import real_operations
from fortran_batch.machines.sign_magnitude import SignMagnitudeWord
from fortran_batch.machines.softfloat import SoftFloat
from fortran_batch.machines.storage import Kind
from fortran_batch.machines.wordcode.derived import complete_complex, complete_reals
from fortran_batch.machines.wordcode.nearest import nearest_functions
from fortran_batch.machines.wordcode.operations import Named, Operations
from fortran_batch.machines.wordcode.twos_complement import integer_operations
from fortran_batch.machines.wordcode.values import Packing, Relay

_ONE = words.from_double(1.0)
_INTEGERS = integer_operations(48)


def _reals() -> Named:
    rule = SoftFloat(words.SINGLE_SHAPE, Relay())
    signs: Named = {"is_negative": words.is_negative, "negate": words.negate}
    return real_operations(words.SINGLE, rule, SignMagnitudeWord(rule, words.EXPONENT_BITS), _INTEGERS, signs)


def _doubles() -> Named:
    rule = SoftFloat(words.DOUBLE_SHAPE, Relay())
    table = nearest_functions(rule, Packing(SignMagnitudeWord(rule, words.EXPONENT_BITS), 48))
    table |= {"add": doubles.add, "multiply": doubles.multiply, "divide": doubles.divide, "compare": doubles.compare}
    table |= {"is_negative": doubles.is_negative, "negate": doubles.negate, "trunc": doubles.whole_part}
    table |= {"float": doubles.from_integer, "fix": doubles.fix, "widen": doubles.widen, "shorten": doubles.shorten}
    return complete_reals(table, doubles.ZERO, (_ONE, 0))


_REALS, _DOUBLES = _reals(), _doubles()

OPERATIONS = Operations(
    {
        Kind.INTEGER: _INTEGERS,
        Kind.REAL: _REALS,
        Kind.DOUBLE: _DOUBLES,
        Kind.COMPLEX: complete_complex({}, _REALS, 0, _ONE),
        Kind.DOUBLE_COMPLEX: complete_complex({}, _DOUBLES, doubles.ZERO, (_ONE, 0)),
    }
)
