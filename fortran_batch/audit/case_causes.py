"""Why a case of a built-in program lost its digits."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction

import numpy as np

from fortran_batch.audit.case_figures import arithmetic_of, case_figures, last_place
from fortran_batch.audit.figure import SOUND_DIGITS, Figure
from fortran_batch.audit.reference import true_results
from fortran_batch.audit.reference.given import Given
from fortran_batch.audit.reference.truth import NoTruth, Truth
from fortran_batch.audit.verdict import Cause, Kind
from fortran_batch.batch.fit import Case
from fortran_batch.diagnostics import Diagnostic, counted
from fortran_batch.machines.reals import Reals

# By a warning's code. One that is not here, or among the estimates, tells of a replayed defect.
_KINDS: dict[str, Kind] = {
    **dict.fromkeys(("overflow", "scale-range", "real-range", "divide-check"), "overflow"),
    **dict.fromkeys(("negative-variance", "lost-significance"), "cancellation"),
    **dict.fromkeys(("no-freedom", "too-few-points", "fixed-coefficient", "constant-y"), "singular"),
    "underflow": "underflow",
    "printed-coefficients": "narrow field",
    "convergence": "stopped short",
}
_ESTIMATES = ("nearly-singular", "singular", "stopped-short")
# After one of these, wrong digits need no other cause.
_SPOILERS = ("overflow", "scale-range", "real-range", "divide-check", "zero-x", "degree-7", "stale-slope")
_LONG_SUM = 100
_TOLERANCE = Decimal(10) ** -SOUND_DIGITS


def warned_causes(warnings: Iterable[Diagnostic], is_judged: bool = True) -> list[Cause]:
    """A run can only estimate its own accuracy, so once that is measured its estimates are left out."""
    return [
        Cause.of(warning, "cancellation" if warning.code in _ESTIMATES else _KINDS.get(warning.code, "defect"))
        for warning in warnings
        if not (is_judged and warning.code in _ESTIMATES)
    ]


def _poor(figures: Iterable[Figure]) -> set[str]:
    return {figure.label for figure in figures if figure.decisive and figure.merit < SOUND_DIGITS}


def found_causes(given: Given, truth: Truth, figures: Sequence[Figure], warnings: Iterable[Diagnostic]) -> list[Cause]:
    """For a case that is not sound."""
    case, poor = given.case, _poor(figures)
    cut = [figure for figure in figures if figure.is_cut and figure.label in poor]
    causes = [Cause(case.card, "narrow field", f"{figure.label} did not fit its field") for figure in cut[:1]]
    if len(cut) == len(poor) or any(warning.code in _SPOILERS for warning in warnings):
        return causes
    digits = -last_place(arithmetic_of(case)).adjusted()
    word = f"a word of {case.machine} holds about {digits}"
    if given.reads:
        try:
            of_words = true_results(given._replace(as_held=True))
        except NoTruth:
            return [Cause(case.card, "rounded data", f"{word} digits, too few to tell the points apart")]
        if _poor(case_figures(_printing(case, of_words), truth)) & poor:
            sentence = f"the answer hangs on digits that the data had lost before the fit began: {word} digits"
            causes.append(Cause(_most_rounded_card(given), "rounded data", sentence))
            if not _poor(case_figures(case, of_words)):
                return causes
    return [*causes, _arithmetic_cause(case, truth, poor, word)]


def stopped_short(case: Case, truth: Truth) -> Cause:
    count, least = counted(case.values["iterations"], "iteration"), float(truth.values["rms_error"].item())
    sentence = f"the iteration stopped short of the minimum after {count}; the least RMS error is {least:.7g}"
    return Cause(case.card, "stopped short", sentence)


def _printing(case: Case, truth: Truth) -> Case:
    """The case as it would be if the machine had found these results."""
    arithmetic = arithmetic_of(case)
    with arithmetic.indicators.apart():
        words = {
            key: arithmetic.each(lambda value: arithmetic.round(Fraction(value) or 0.0), truth.values[key])
            for key in truth.values.keys() & case.values.keys()
        }
    return case._replace(values=words | {"coefficients": Reals(arithmetic, words["coefficients"])})


def _most_rounded_card(given: Given) -> int:
    reads = [read for name in ("x", "y") for read in given.reads.get(name, ()) if read.meant]
    errors = abs(given._replace(as_held=True).punched(reads) / given.punched(reads) - 1)
    return reads[int(np.argmax(errors))].card if reads else given.case.card


def _arithmetic_cause(case: Case, truth: Truth, poor: set[str], word: str) -> Cause:
    rounding, sizes = last_place(arithmetic_of(case)), truth.sizes
    if "iterations" in case.values and truth.magnification * rounding < _TOLERANCE:
        return stopped_short(case, truth)
    coefficient_is_poor = any("coefficient" in label or "beta" in label for label in poor)
    points = len(case.values.get("y", ()))
    # Each term of a sum adds a rounding error, so the points are set beside the other ways of magnifying one.
    if points > max(Decimal(_LONG_SUM), truth.magnification, sizes.height / sizes.span) and coefficient_is_poor:
        return Cause(case.card, "long sum", f"rounding built up in sums over {points:,} points: {word} digits")
    if (magnified := truth.magnification.adjusted()) >= 2 and coefficient_is_poor:
        sentence = f"cancellation in ill-conditioned equations can cost {magnified} digits here, and {word}"
        return Cause(case.card, "cancellation", sentence)
    sentence = f"cancellation: these results are small differences between numbers the size of y, and {word} digits"
    return Cause(case.card, "cancellation", sentence)
