"""The 7090's operations under FORTRAN II. DOUBLE and COMPLEX are the arithmetic of its D and I cards."""

from __future__ import annotations

from typing import Any

from fortran_batch.machines.ibm709x import doubles, pairs
from fortran_batch.machines.ibm709x.integers import integer_operations
from fortran_batch.machines.ibm709x.tables import double_operations, real_operations
from fortran_batch.machines.ibm709x.words import FRACTION, MAGNITUDE, ONE, SIGN, WHOLE, characteristic
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.storage import Kind
from fortran_batch.machines.wordcode import Operation, signal
from fortran_batch.machines.wordcode.derived import complete_complex
from fortran_batch.machines.wordcode.operations import Operations

_DECREMENT = 18


def _zero_base(base: Any, exponent: int) -> Any:
    """It comes back as it is, whatever the power."""
    if not exponent:
        signal(Trouble.ZERO_TO_ZERO)
    elif exponent < 0:
        signal(Trouble.BAD_ARGUMENT)
    return base


def _fix(a: int) -> int:
    """The fraction is never shifted left, so from 2**27 up it is taken for the whole part."""
    return a & SIGN | (a & FRACTION) >> max(WHOLE - characteristic(a), 0) << _DECREMENT & MAGNITUDE


_D_CARD: dict[str, Operation] = {
    "add": doubles.d_card_add,
    "subtract": doubles.d_card_subtract,
    "multiply": doubles.d_card_multiply,
    "divide": doubles.d_card_divide,
}
_REAL = real_operations({"fix": _fix}, _DECREMENT, _zero_base)
_DOUBLE = double_operations(_D_CARD, _DECREMENT, _zero_base)

OPERATIONS = Operations(
    {
        Kind.INTEGER: integer_operations(
            _DECREMENT, zero_divisor_leaves_dividend=False, reciprocal=SIGN, zero_base=_zero_base
        ),
        Kind.REAL: _REAL,
        Kind.DOUBLE: _DOUBLE,
        Kind.COMPLEX: complete_complex({}, _REAL, 0, ONE),
        Kind.DOUBLE_COMPLEX: complete_complex({}, _DOUBLE, pairs.ZERO, (ONE, 0)),
    }
)
