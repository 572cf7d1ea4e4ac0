"""The true values of the numbers that a source job passed to a fit, from the job's shadow."""

from __future__ import annotations

from decimal import localcontext
from math import inf
from typing import Any

from fortran_batch.audit.reference.given import Datum, Given
from fortran_batch.audit.reference.truth import PRECISIONS, decimals
from fortran_batch.audit.runs import KeptRun
from fortran_batch.batch.fit import Case
from fortran_batch.batch.job import ignore
from fortran_batch.fortran.watch.shadow import Shadow
from fortran_batch.fortran.watch.watcher import SeenEnough
from fortran_batch.fortran.watch.wide import wide_context


def given_to_calls(run: KeptRun) -> list[Given]:
    """For each of the run's cases that the shadow had time to reach."""
    found: list[Given] = []

    def keep(watched: Case) -> None:
        case = run.cases[len(found)]
        found.append(
            Given(case, {name: [_datum(case, *pair) for pair in pairs] for name, pairs in watched.passed.items()})
        )
        if len(found) == len(run.cases):
            raise SeenEnough

    if run.cases:
        with localcontext(wide_context(PRECISIONS[0])):
            run.watch(Shadow(inf, ignore), keep)
    return found


def _datum(case: Case, held: Any, shadow: Any) -> Datum:
    """A number whose history is not known, such as an earlier fit's result, is taken as it stands."""
    true = shadow[1][0] if shadow else None
    return Datum(case.card, held, true if true is not None and true.is_finite() else decimals(held).item())
