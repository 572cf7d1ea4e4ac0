"""The operations of FORTRAN G, and what H does otherwise."""

from __future__ import annotations

from fortran_batch.machines.indicators import Complaint
from fortran_batch.machines.storage import Kind
from fortran_batch.machines.system360 import (
    arcs,
    complaints,
    complexes,
    exponentials,
    hyperbolics,
    integers,
    roots,
    special,
    trigonometry,
)
from fortran_batch.machines.system360.floating import LONG, SHORT, shorten, widen
from fortran_batch.machines.system360.reals import in_line_operations, integer_power, real_power
from fortran_batch.machines.wordcode import Operation
from fortran_batch.machines.wordcode.derived import complete_complex
from fortran_batch.machines.wordcode.operations import Named, Operations

# Each function's short and long forms.
_LIBRARY: dict[str, tuple[Operation, Operation]] = {
    "sqrt": (roots.sqrt, roots.long_sqrt),
    "exp": (exponentials.exp, exponentials.long_exp),
    "log": (exponentials.log, exponentials.long_log),
    "log10": (exponentials.log10, exponentials.long_log10),
    "sin": (trigonometry.sin, trigonometry.long_sin),
    "cos": (trigonometry.cos, trigonometry.long_cos),
    "tan": (trigonometry.tan, trigonometry.long_tan),
    "cotan": (trigonometry.cotan, trigonometry.long_cotan),
    "asin": (arcs.asin, arcs.long_asin),
    "acos": (arcs.acos, arcs.long_acos),
    "atan": (arcs.atan, arcs.long_atan),
    "atan2": (arcs.atan2, arcs.long_atan2),
    "sinh": (hyperbolics.sinh, hyperbolics.long_sinh),
    "cosh": (hyperbolics.cosh, hyperbolics.long_cosh),
    "tanh": (hyperbolics.tanh, hyperbolics.long_tanh),
    "erf": (special.erf, special.long_erf),
    "erfc": (special.erfc, special.long_erfc),
    "gamma": (special.gamma, special.long_gamma),
    "lgamma": (special.log_gamma, special.long_log_gamma),
}


def _with_powers(table: Named, one: int, zero_base: Complaint, zero_to_real: Complaint) -> Named:
    return {
        **table,
        "integer_power": integer_power(table, 0, one, zero_base),
        "power": real_power(table, one, zero_to_real),
    }


def _complex(routines: Named, reals: Named, one: int, zero_base: Complaint) -> Named:
    table = complete_complex(routines, reals, 0, one)
    return {**table, "integer_power": integer_power(table, (0, 0), (one, 0), zero_base)}


_short, _SHORT_UNDER_H = in_line_operations(SHORT)
_long, _LONG_UNDER_H = in_line_operations(LONG)
_short |= {name: forms[0] for name, forms in _LIBRARY.items()}
_long |= {name: forms[1] for name, forms in _LIBRARY.items()} | {"widen": widen, "shorten": shorten}

OPERATIONS = Operations(
    {
        Kind.INTEGER: integers.INTEGERS,
        Kind.REAL: _with_powers(_short, SHORT.one, complaints.ZERO_BASE, complaints.ZERO_TO_REAL),
        Kind.DOUBLE: _with_powers(_long, LONG.one, complaints.LONG_ZERO_BASE, complaints.LONG_ZERO_TO_REAL),
        Kind.COMPLEX: _complex(complexes.SHORT_ROUTINES, _short, SHORT.one, complaints.COMPLEX_ZERO_BASE),
        Kind.DOUBLE_COMPLEX: _complex(complexes.LONG_ROUTINES, _long, LONG.one, complaints.LONG_COMPLEX_ZERO_BASE),
    },
    {
        "H": {
            Kind.INTEGER: {"mod": integers.remainder_from_register},
            Kind.REAL: _SHORT_UNDER_H,
            Kind.DOUBLE: _LONG_UNDER_H,
        }
    },
)
