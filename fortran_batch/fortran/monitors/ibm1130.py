"""The IBM 1130's Disk Monitor. The System/370 is the nearest that we have: it has the same text and language."""

from __future__ import annotations

from fortran_batch.diagnostics import Place
from fortran_batch.fortran.monitors.job import Clue
from fortran_batch.fortran.monitors.steps import Steps

jobs = Steps(
    Clue(Place(), "the 1130's monitor card", ("ibm370",), absent="an IBM 1130"),
    control="// ",
    ends_data="// ",
    opens_job=r"// JOB\b",
    compiles=r"// FOR\b",
    assembles=r"// ASM\b",
    ignores=r"// DUP\b",
    runs=r"// XEQ\b",
    run_options=r"\*(LOCAL|NOCAL|FILES|EQUAT|G2250)",
    # 1 and 6 are the console's typewriter and keyboard; 5, 8 and 9 the faster printer, reader and punch.
    roles={2: "reader", 3: "printer", 1: "printer", 5: "printer", 6: "reader", 8: "reader", 9: "punch"},
).jobs
