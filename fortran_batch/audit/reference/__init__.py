"""The true results of a case: its problem posed again from the cards, and solved in long decimals."""

from __future__ import annotations

from collections.abc import Callable

from fortran_batch.audit.reference import linear, minimum, spline
from fortran_batch.audit.reference.given import Given
from fortran_batch.audit.reference.truth import Solver, Truth, agreed

_SOLVERS: dict[str, Callable[[Given], Solver]] = {
    "polfit": linear.polfit,
    "llsqf": linear.llsqf,
    "dgjfit": linear.dgjfit,
    "vc04": linear.vc04,
    "fitlos": spline.fitlos,
    "nlsqf": minimum.nlsqf,
}


def true_results(given: Given) -> Truth:
    """Raises `NoTruth` if there are none, or none can be found."""
    return agreed(_SOLVERS[given.case.program](given))
