"""The IBM 1620's Monitor. Its FORTRAN II kept eight decimal digits, as a 709x nearly does."""

from __future__ import annotations

from fortran_batch.diagnostics import Place
from fortran_batch.fortran.monitors.job import Clue
from fortran_batch.fortran.monitors.steps import Steps

# Two record marks, as transcribers spell them.
_MARKS = r"(\|\||ZZ|\u2021\u2021|\u2260\u2260|##)"
_CONTROL = rf"{_MARKS}(JOB|FOR|SPS|XEQ|DUP|PAUS|TYPE|{_MARKS})"
_COLD_START = "3[46][0-9]{30}"

jobs = Steps(
    Clue(Place(), "the 1620's monitor card", ("ibm7090", "ibm7094", "cdc6600"), absent="an IBM 1620"),
    control=f"{_CONTROL}|{_COLD_START}",
    ends_data=f"{_CONTROL}|{_COLD_START}",
    opens_job=f"{_MARKS}JOB|{_COLD_START}",
    closes_job=_MARKS * 2,
    compiles=f"{_MARKS}FOR",
    assembles=f"{_MARKS}SPS",
    ignores=f"{_MARKS}DUP",
    runs=f"{_MARKS}XEQ",
    run_options=r"\*(LOCAL|DATA)",
).jobs
