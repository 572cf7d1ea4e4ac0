"""FORTRAN IV's functions, by the names of their operations. FORTRAN II borrows those that it lacked."""

from __future__ import annotations

from fortran_batch.machines.ibm709x import roots
from fortran_batch.machines.ibm709x.fortran4 import (
    complex_functions,
    double_functions,
    erf_and_gamma,
    exponentials,
    powers,
    trigonometry,
)
from fortran_batch.machines.ibm709x.tables import named
from fortran_batch.machines.wordcode.operations import Named

REAL: Named = {
    "sqrt": roots.fortran4_sqrt,
    "power": powers.power,
    **named(exponentials, "exp log log10 sinh cosh tanh"),
    **named(trigonometry, "sin cos tan cotan asin acos atan atan2"),
    **named(erf_and_gamma, "erf gamma lgamma"),
}
DOUBLE: Named = {
    "sqrt": roots.double_sqrt,
    "power": powers.double_power,
    **named(double_functions, "exp log log10 sin cos atan atan2 mod"),
}
COMPLEX: Named = named(complex_functions, "sqrt exp log sin cos")
