"""Every verdict on one deck."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from fortran_batch.audit.cases import case_verdicts
from fortran_batch.audit.runs import KeptRun
from fortran_batch.audit.source import job_verdicts
from fortran_batch.audit.verdict import Cause, Verdict, Word, worst_word
from fortran_batch.batch.job import Setup, ignore
from fortran_batch.diagnostics import NOT_RUN, counted
from fortran_batch.media.source import Source

_SLIPS = (
    *("no-point", "unpacked-integer", "exponent-blanks", "blank-inside", "stray-point", "trailing-minus"),
    *("straddle", "blank-card", "blank-field", "beyond-card", "illegal-character"),
)
_DAMAGE = ("damaged-record", "damaged-image")


class Audit(NamedTuple):
    program: str
    verdicts: list[Verdict]
    # The job's own.
    status: int
    was_run: bool

    @property
    def word(self) -> Word:
        return worst_word(self.verdicts)


def audit(
    source: Source, program: str | None, machine: str | None, setup: Setup, advance: Callable[[float], None] = ignore
) -> Audit:
    """`advance` is told what fraction of the work is done."""
    old = KeptRun(source, program, machine, setup)
    program = old.outcome.program
    verdicts = job_verdicts(old, advance) if program == "fortran" else []
    cases = list(case_verdicts(old, advance))
    if verdicts and cases and not verdicts[0].figures:
        reason = "it printed no number of its own, so its verdict is the worst of its calls'"
        verdicts[0] = Verdict(verdicts[0].subject, worst_word([*verdicts[1:], *cases]), reason)
    verdicts += cases
    for ending in old.diagnostics:
        if ending.severity == "error" and ending.code not in ("failed-case", "convergence", "source", *_DAMAGE):
            verdict = Verdict("The rest of the job", "no result", "it was cut short", [Cause.of(ending, "failure")])
            if program == "fortran" and not cases and verdicts[0].word == "unchecked" and not verdicts[0].figures:
                verdicts[0] = verdict._replace(subject="The job", reason="it printed no number")
            else:
                verdicts.append(verdict)
    if slips := [found for found in old.diagnostics if found.code in _SLIPS and found.severity == "warning"]:
        reason = f"{counted(len(slips), 'slip')} that the reference takes as read, so no verdict above allows for that"
        verdicts.append(Verdict("The cards", "doubtful", reason, [Cause.of(slip, "slip") for slip in slips[:5]]))
    if damage := [Cause.of(found, "slip") for found in old.diagnostics if found.code in _DAMAGE]:
        verdicts.append(
            Verdict("The tape", "doubtful", "it is damaged, so cards may have been misread or lost", damage[:5])
        )
    was_run = bool(old.lines or old.cases) or not any(found.code in NOT_RUN for found in old.diagnostics)
    return Audit(program, verdicts, old.outcome.status, was_run)
