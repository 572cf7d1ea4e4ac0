"""The 7094's operations under FORTRAN IV."""

from __future__ import annotations

from fortran_batch.machines.ibm709x import doubles, pairs
from fortran_batch.machines.ibm709x.integers import integer_operations
from fortran_batch.machines.ibm709x.tables import double_operations, real_operations
from fortran_batch.machines.ibm709x.words import ONE
from fortran_batch.machines.indicators import Complaint, Trouble
from fortran_batch.machines.storage import Kind
from fortran_batch.machines.wordcode import Operation, Pair, signal
from fortran_batch.machines.wordcode.derived import complete_complex
from fortran_batch.machines.wordcode.operations import Operations

_ZERO_TO_ZERO = Complaint(Trouble.ZERO_TO_ZERO, ("0EXPONENTIATION ERROR 0**0", "0SET RESULT =0"))


def _zero_base(base: int, exponent: int) -> int:
    if not exponent:
        signal(_ZERO_TO_ZERO)
    return base


def _zero_pair(base: Pair, exponent: int) -> Pair:
    return _zero_base(base[0], exponent), 0


_COMPILED: dict[str, Operation] = {
    "add": doubles.add,
    "subtract": doubles.subtract,
    "multiply": doubles.multiply,
    "divide": doubles.divide,
}
_REAL = real_operations({}, 0, _zero_base)
_DOUBLE = double_operations(_COMPILED, 0, _zero_pair)

OPERATIONS = Operations(
    {
        Kind.INTEGER: integer_operations(0, zero_divisor_leaves_dividend=True, reciprocal=0, zero_base=_zero_base),
        Kind.REAL: _REAL,
        Kind.DOUBLE: _DOUBLE,
        Kind.COMPLEX: complete_complex({}, _REAL, 0, ONE),
        Kind.DOUBLE_COMPLEX: complete_complex({}, _DOUBLE, pairs.ZERO, (ONE, 0)),
    }
)
