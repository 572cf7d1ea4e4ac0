"""The B5500's control cards, and its compiler's FILE cards. Its word held six characters, as a 7094's does."""

from __future__ import annotations

import re

from fortran_batch.diagnostics import Place
from fortran_batch.fortran.monitors.cards import squeezed
from fortran_batch.fortran.monitors.job import Clue, Role
from fortran_batch.fortran.monitors.steps import Steps

_FILE = re.compile(r"FILE([0-9]{1,2})[=#].*,UNIT[=#](READER|PRINT|PUNCH|TAPE|DISK)")
_ROLES: dict[str, Role] = {"READER": "reader", "PRINT": "printer", "PUNCH": "punch"}


def _assigned(card: str) -> dict[int, Role]:
    found = _FILE.match(squeezed(card))
    return {int(found[1]): _ROLES.get(found[2], "scratch")} if found else {}


jobs = Steps(
    Clue(Place(), "a Burroughs FILE or control card", ("ibm7094", "cdc6600"), absent="a Burroughs B5500"),
    control=r"FILE +[0-9]+ *[=#]|\?",
    ends_data=r"\?",
    opens_job=r"\? *(COMPILE|USER|JOB)\b",
    closes_job=r"\? *END\b",
    runs=r"\? *(DATA|BCL|EBCDIC|LABEL)\b",
    assigns=_assigned,
).jobs
