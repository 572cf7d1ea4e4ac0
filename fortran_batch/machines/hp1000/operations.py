"""The HP 1000's operations. A REAL is one int of 32 bits, and a DOUBLE one of 48."""

from __future__ import annotations

from fortran_batch.machines.hp1000.rule import HpFloat
from fortran_batch.machines.hp1000.words import EXTENDED, EXTENDED_BITS, SINGLE, SINGLE_BITS
from fortran_batch.machines.rounded.arithmetic import Precision
from fortran_batch.machines.rounded.operations import real_operations
from fortran_batch.machines.storage import Kind
from fortran_batch.machines.wordcode import inline
from fortran_batch.machines.wordcode.derived import complete_complex
from fortran_batch.machines.wordcode.operations import Named, Operations
from fortran_batch.machines.wordcode.twos_complement import integer_operations
from fortran_batch.machines.wordcode.values import Relay

_INTEGERS = integer_operations(16)


@inline
def widen(a: int) -> int:
    return a >> 8 << 24 | a & 255


def shorten(a: int) -> int:
    return int(SINGLE.from_double(EXTENDED.to_double(a)))


def _reals_and_complex(precision: Precision, bits: int) -> tuple[Named, Named]:
    @inline
    def is_negative(a: int) -> bool:
        return a >> bits + 8 != 0

    rule = HpFloat(bits, Relay())
    reals = real_operations(precision, rule, rule, _INTEGERS, {"is_negative": is_negative})
    return reals, complete_complex({}, reals, 0, rule.encode(1.0))


_REALS, _COMPLEX = _reals_and_complex(SINGLE, SINGLE_BITS)
_DOUBLES, _DOUBLE_COMPLEX = _reals_and_complex(EXTENDED, EXTENDED_BITS)

OPERATIONS = Operations(
    {
        Kind.INTEGER: _INTEGERS,
        Kind.REAL: _REALS,
        Kind.DOUBLE: {**_DOUBLES, "widen": widen, "shorten": shorten},
        Kind.COMPLEX: _COMPLEX,
        Kind.DOUBLE_COMPLEX: _DOUBLE_COMPLEX,
    }
)
