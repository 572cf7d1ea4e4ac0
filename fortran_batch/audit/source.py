"""The verdict on what a source job printed."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal

import numpy as np

from fortran_batch.audit.figure import Figure
from fortran_batch.audit.judge import judge
from fortran_batch.audit.runs import KeptRun
from fortran_batch.audit.verdict import Cause, Kind, Verdict, weigh
from fortran_batch.batch.job import ignore
from fortran_batch.formats.parser import REAL_LETTERS

# Warnings that can explain a bad figure.
_TROUBLES: dict[str, Kind] = {
    **dict.fromkeys(("overflow", "divide-check", "exp-overflow", "integer-range", "real-range"), "overflow"),
    **dict.fromkeys(("zero-to-zero", "negative-root", "negative-log", "log-of-zero", "bad-argument"), "bad argument"),
    **dict.fromkeys(("subscript", "zero-x", "degree-7", "negative-variance", "scale-range", "stale-slope"), "defect"),
}
_INTEGERS = "an integer differs; it may have wrapped, come from a rounded real, or been reordered, as I*J/K was"


def job_verdicts(old: KeptRun, advance: Callable[[float], None]) -> list[Verdict]:
    """`advance` is told what fraction of the work is done."""
    new = KeptRun(old.source, "fortran", "modern", old.setup._replace(report=ignore))
    advance(1.0)
    printed, true = (
        [(n, line) for n, line in enumerate(run.lines, 1) if line.origin is not None and line.text]
        for run in (old, new)
    )
    sizes = [abs(float(f.value)) for _, line in true for f in line.fields if f.field.letter in REAL_LETTERS]
    usual = float(np.median([size for size in sizes if 0 < size < np.inf] or [0.0]))
    figures: list[Figure] = []
    compared, integers_differ = 0, False
    for (number, line), (_, other) in zip(printed, true, strict=False):
        if line.origin != other.origin or [f.field for f in line.fields] != [f.field for f in other.fields]:
            break
        compared += 1
        for place, (ours, theirs) in enumerate(zip(line.fields, other.fields, strict=True), 1):
            letter, label = ours.field.letter, f"line {number}, item {place}"
            if letter in REAL_LETTERS:
                value = Decimal(float(theirs.value)).scaleb(ours.scale if letter == "F" else 0)
                figures.append(judge(label, ours.text, value, abs(value) < usual * 1e-12, field=ours.field))
            elif letter == "I":
                figures.append(judge(label, ours.text, Decimal(int(theirs.value))))
                integers_differ |= ours.value != theirs.value
    causes = [Cause.of(found, _TROUBLES[found.code]) for found in old.diagnostics if found.code in _TROUBLES][:5]
    causes += [Cause(0, "integer", _INTEGERS)] * integers_differ
    verdict = weigh("The job", figures, causes)
    if compared < max(len(printed), len(true)):
        parting = f"the two runs print different lines after line {printed[compared - 1][0] if compared else 0}"
        return [verdict._replace(reason=f"{verdict.reason}; {parting}, so nothing later is checked")]
    return [verdict]
