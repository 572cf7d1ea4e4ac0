"""Which compiler a source with no control cards was written for."""

from __future__ import annotations

import re
from collections.abc import Sequence

from fortran_batch.fortran.syntax import tree
from fortran_batch.fortran.syntax.units import UNNAMED
from fortran_batch.programs import PROGRAMS

# The signs of each machine's compiler, the surest first. Only the last two can show in an assignment.
_SIGNS = (
    ("cdc3600", re.compile(r"TYPE(INTEGER|REAL|LOGICAL|COMPLEX|DOUBLE)")),
    ("ibm370", re.compile(r"(IMPLICIT)?(REAL|INTEGER|LOGICAL|COMPLEX)\*")),
    ("ibm7094", re.compile(r"(READ|WRITE)\(|DATA|COMMON/|EXTERNAL|INTEGER|REAL|LOGICAL|DOUBLE|IF\(.*\.[A-Z]{2,3}\.")),
    ("ibm7090", re.compile(r"(READ|WRITE)(INPUT|OUTPUT)?TAPE|FREQUENCY|(IF\()?SENSE|IF[ADQ]|END\(")),
    ("ibm7094", re.compile(r".*\b(SQRT|ABS|FLOAT|EXP|ALOG|SIN|COS)\(")),
    ("ibm7090", re.compile(r".*\b(X?(ABS|INT|MOD|SIGN|M(AX|IN)[01])|FLOAT|XFIX|SQRT|LOG|EXP|SIN|COS|ATAN)F\(")),
)


def guessed_machine(units: Sequence[tree.Unit], called: set[str]) -> str:
    """The library routine that is called decides, and then the manner of the statements."""
    manner = _manner(units)
    callees = [program.machine for program in PROGRAMS.values() if called.intersection(program.entries)]
    # Programs in both IBM dialects called POLFIT.
    callees = [machine for machine in callees if machine != "ibm7090" or not manner]
    return next(iter(callees), None) or manner or PROGRAMS["fortran"].machine


def _manner(units: Sequence[tree.Unit]) -> str | None:
    statements = [entry for unit in units for entry in unit.body] + [(unit.first, unit.header) for unit in units]
    everything = [statement.text for statement, _ in statements]
    keyworded = [
        statement.text for statement, part in statements if not isinstance(part, tree.Assignment) and part != UNNAMED
    ]
    for rank, (machine, sign) in enumerate(_SIGNS):
        if any(map(sign.match, everything if rank >= len(_SIGNS) - 2 else keyworded)):
            return machine
    return None
