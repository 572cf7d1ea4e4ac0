"""DOS/360's job control, and that of its kin TOS and BOS. Their compilers' programs are compiled as G's."""

from __future__ import annotations

import re

from fortran_batch.diagnostics import Place
from fortran_batch.fortran.monitors.job import Clue, Role
from fortran_batch.fortran.monitors.steps import Steps

_ASSIGNMENT = re.compile(r"// +ASSGN +SYS([0-9]{3}),([A-Z0-9']+)")
# SYS001 is FORTRAN's unit 4.
_UNITS_BEFORE = 3
# By the names and the customary addresses of the devices.
_ROLES: dict[str, Role] = {
    **dict.fromkeys(("SYSIPT", "SYSRDR", "READER", "X'00C'", "00C"), "reader"),
    **dict.fromkeys(("SYSLST", "PRINTER", "X'00E'", "00E"), "printer"),
    **dict.fromkeys(("SYSPCH", "PUNCH", "X'00D'", "00D"), "punch"),
}
_EXEC = "// +EXEC"


def _assigned(card: str) -> dict[int, Role]:
    found = _ASSIGNMENT.match(card)
    return {int(found[1]) + _UNITS_BEFORE: _ROLES.get(found[2], "scratch")} if found else {}


jobs = Steps(
    Clue(Place(), "DOS/360's job control", ("ibm360",), "g"),
    control=r"// |/[*&]|\* \$\$| {1,4}(PHASE|INCLUDE|ACTION|ENTRY)\b",
    ends_data=r"// |/[*&]( |$)",
    opens_job=r"// +JOB\b",
    closes_job="/&",
    compiles=rf"{_EXEC} +[A-Z]*FORT",
    assembles=rf"{_EXEC} +ASSEMBL",
    ignores=rf"{_EXEC} +(LNKEDT|MAINT)\b|/\*",
    runs=rf"{_EXEC}\b",
    roles={1: "reader", 2: "punch", 3: "printer"},
    assigns=_assigned,
).jobs
