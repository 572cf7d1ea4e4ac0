"""The 7094's operations under FORTRAN IV."""

from __future__ import annotations

from fortran_batch.machines.ibm709x import doubles
from fortran_batch.machines.ibm709x.fortran4 import library, m94
from fortran_batch.machines.ibm709x.fortran4.complex_functions import modulus, product_in_power, quotient, reciprocal
from fortran_batch.machines.ibm709x.fortran4.powers import zero_pair_base, zero_word_base
from fortran_batch.machines.ibm709x.integers import integer_operations
from fortran_batch.machines.ibm709x.tables import (
    complex_power,
    double_arithmetic,
    double_operations,
    every_kind,
    named,
    real_operations,
)
from fortran_batch.machines.storage import Kind
from fortran_batch.machines.wordcode.operations import Named, Operations

_COMPLEX: Named = {
    **library.COMPLEX,
    "divide": quotient,
    "abs": modulus,
    "integer_power": complex_power(product_in_power, reciprocal, zero_pair_base),
}

OPERATIONS = Operations(
    every_kind(
        integer_operations(0, zero_divisor_leaves_dividend=True, reciprocal=0, zero_base=zero_word_base),
        real_operations(library.REAL, 0, zero_word_base),
        double_operations({**library.DOUBLE, **doubles.COMPILED}, 0, zero_pair_base),
        _COMPLEX,
    ),
    {"M94": {Kind.DOUBLE: double_arithmetic(named(m94, "add subtract multiply divide"))}},
)
