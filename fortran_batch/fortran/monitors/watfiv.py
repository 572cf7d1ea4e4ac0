"""WATFOR and WATFIV, which ran a batch of small jobs on a System/360. Their programs are compiled as G's."""

from __future__ import annotations

from fortran_batch.diagnostics import Place
from fortran_batch.fortran.monitors.job import Clue
from fortran_batch.fortran.monitors.steps import Steps

# A site could choose another sign than the dollar.
_JOB, _STOP = r"[$/](JOB|COMPILE|WATF[A-Z]*)\b", r"[$/](STOP|END|IBSYS)\b|/\* *$"
_ENTRY = r"[$/](ENTRY|DATA)\b|[$/]EXECUTE *$"

jobs = Steps(
    Clue(Place(), "WATFIV's control card", ("ibm360",), "g"),
    control=rf"{_JOB}|{_STOP}|{_ENTRY}",
    ends_data=f"{_JOB}|{_STOP}",
    opens_job=_JOB,
    compiles=_JOB,
    runs=_ENTRY,
).jobs
