"""The operations of FORTRAN G, and what H does otherwise."""

from __future__ import annotations

from fortran_batch.machines.storage import Kind
from fortran_batch.machines.system360 import complaints, integers, roots
from fortran_batch.machines.system360.floating import LONG, SHORT, shorten, widen
from fortran_batch.machines.system360.reals import in_line_operations, integer_power, real_power
from fortran_batch.machines.system360.values import LONG_WORDS, SHORT_WORDS, exact_rule
from fortran_batch.machines.wordcode.derived import complete_complex
from fortran_batch.machines.wordcode.nearest import nearest_functions
from fortran_batch.machines.wordcode.operations import Operations
from fortran_batch.machines.wordcode.values import Relay

_REAL, _REAL_UNDER_H = in_line_operations(SHORT)
_REAL |= {**nearest_functions(exact_rule(SHORT, Relay()), SHORT_WORDS), "sqrt": roots.sqrt}
_REAL["integer_power"] = integer_power(_REAL, 0, SHORT.one, complaints.ZERO_BASE)
_REAL["power"] = real_power(_REAL, SHORT.one, complaints.ZERO_TO_REAL)

_DOUBLE, _DOUBLE_UNDER_H = in_line_operations(LONG)
_DOUBLE |= {**nearest_functions(exact_rule(LONG, Relay()), LONG_WORDS), "sqrt": roots.long_sqrt}
_DOUBLE |= {"widen": widen, "shorten": shorten}
_DOUBLE["integer_power"] = integer_power(_DOUBLE, 0, LONG.one, complaints.LONG_ZERO_BASE)
_DOUBLE["power"] = real_power(_DOUBLE, LONG.one, complaints.LONG_ZERO_TO_REAL)

OPERATIONS = Operations(
    {
        Kind.INTEGER: integers.INTEGERS,
        Kind.REAL: _REAL,
        Kind.DOUBLE: _DOUBLE,
        Kind.COMPLEX: complete_complex({}, _REAL, 0, SHORT.one),
        Kind.DOUBLE_COMPLEX: complete_complex({}, _DOUBLE, 0, LONG.one),
    },
    {
        "H": {
            Kind.INTEGER: {"mod": integers.remainder_from_register},
            Kind.REAL: _REAL_UNDER_H,
            Kind.DOUBLE: _DOUBLE_UNDER_H,
        }
    },
)
