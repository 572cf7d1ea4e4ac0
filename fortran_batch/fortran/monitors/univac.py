"""Univac's EXEC II and EXEC 8. The 1108's word was a 7094's: 36 bits, and six characters."""

from __future__ import annotations

from fortran_batch.diagnostics import Place
from fortran_batch.fortran.monitors.job import Clue
from fortran_batch.fortran.monitors.steps import Steps

# The master space, and EXEC II's options. An archive may have a blank in its place.
_MASTER = r"[@\u25bd]([A-Z]* +)?"
_WITHOUT_MASTER = r" {1,4}((ELT|FOR|ASM|XQT|MAP) [A-Z]|(EOF|FIN)\b)"

jobs = Steps(
    Clue(Place(), "a Univac control card", ("ibm7094", "cdc6600"), absent="a Univac 1100"),
    control=rf"[@\u25bd]|{_WITHOUT_MASTER}",
    ends_data=r"[@\u25bd]",
    opens_job=rf"{_MASTER}RUN\b",
    closes_job=rf"{_MASTER}FIN\b",
    compiles=rf"({_MASTER}| +)(FOR|FTN|ELT)\b",
    assembles=rf"({_MASTER}| +)ASM\b",
    ignores=rf"({_MASTER}| +)(MAP|PDP)\b",
    runs=rf"({_MASTER}| +)XQT\b",
).jobs
