"""The 7090's operations under FORTRAN II. DOUBLE and COMPLEX are the arithmetic of its D and I cards.

FORTRAN IV's method stands in for a function that FORTRAN II lacked, or that was not recorded.
"""

from __future__ import annotations

from fortran_batch.machines.ibm709x import doubles, roots
from fortran_batch.machines.ibm709x.fortran2 import functions, i_cards
from fortran_batch.machines.ibm709x.fortran2.functions import zero_base
from fortran_batch.machines.ibm709x.fortran4 import library
from fortran_batch.machines.ibm709x.fortran4.complex_functions import product_in_power, reciprocal
from fortran_batch.machines.ibm709x.integers import integer_operations
from fortran_batch.machines.ibm709x.tables import complex_power, double_operations, every_kind, named, real_operations
from fortran_batch.machines.ibm709x.words import FRACTION, MAGNITUDE, SIGN, WHOLE, characteristic
from fortran_batch.machines.wordcode.operations import Named, Operations

_DECREMENT = 18


def _fix(a: int) -> int:
    """The fraction is never shifted left, so from 2**27 up it is taken for the whole part."""
    return a & SIGN | (a & FRACTION) >> max(WHOLE - characteristic(a), 0) << _DECREMENT & MAGNITUDE


_REAL: Named = {
    **library.REAL,
    **named(functions, "log log10 exp power sin cos atan tanh tanh_of_sum tanh_of_quotient"),
    "sqrt": roots.fortran2_sqrt,
    "fix": _fix,
}
_COMPLEX: Named = {
    **library.COMPLEX,
    "divide": i_cards.quotient,
    "abs": i_cards.modulus,
    "integer_power": complex_power(product_in_power, reciprocal, zero_base),
}

OPERATIONS = Operations(
    every_kind(
        integer_operations(_DECREMENT, zero_divisor_leaves_dividend=False, reciprocal=SIGN, zero_base=zero_base),
        real_operations(_REAL, _DECREMENT, zero_base),
        double_operations({**library.DOUBLE, **doubles.D_CARDS}, _DECREMENT, zero_base),
        _COMPLEX,
    )
)
