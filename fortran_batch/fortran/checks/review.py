"""Every check of a source that compiled."""

from __future__ import annotations

from collections.abc import Sequence

from fortran_batch.diagnostics import Diagnostic
from fortran_batch.fortran.checks.calls import check_calls
from fortran_batch.fortran.checks.finding import Weight
from fortran_batch.fortran.checks.flow import check_flow
from fortran_batch.fortran.checks.hollerith import check_counts
from fortran_batch.fortran.checks.usage import usages_of
from fortran_batch.fortran.checks.variables import check_variables
from fortran_batch.fortran.lowering.scope import Scope
from fortran_batch.fortran.syntax.units import room_to_nest


@room_to_nest()
def review(scopes: Sequence[Scope], with_hints: bool) -> list[Diagnostic]:
    """The likeliest slips come first, since a command shows only the first few warnings of a kind."""
    usages = usages_of(scopes)
    findings = [*check_variables(usages), *check_calls(usages)]
    for scope in scopes:
        findings += check_counts(scope.unit)
        findings += check_flow(scope.unit) if with_hints else ()
    return [
        Diagnostic("warning", code, message, place)
        for weight, place, code, message in sorted(findings)
        if with_hints or weight < Weight.HINT
    ]
