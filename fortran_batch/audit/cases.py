"""The verdict on each case of a built-in program, and on each CALL of one."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from decimal import localcontext

from fortran_batch.audit.calls import given_to_calls
from fortran_batch.audit.case_causes import found_causes, stopped_short, warned_causes
from fortran_batch.audit.case_figures import case_figures
from fortran_batch.audit.estimate import estimates
from fortran_batch.audit.figure import SOUND_DIGITS, Figure
from fortran_batch.audit.reference import true_results
from fortran_batch.audit.reference.given import DataSets, Given
from fortran_batch.audit.reference.truth import PRECISIONS, NoTruth, Singular, Truth
from fortran_batch.audit.runs import KeptRun
from fortran_batch.audit.verdict import Cause, Verdict, weigh
from fortran_batch.batch.fit import Case
from fortran_batch.batch.job import ignore
from fortran_batch.diagnostics import Diagnostic, counted
from fortran_batch.fortran.watch.wide import wide_context
from fortran_batch.machines import build_machine
from fortran_batch.programs import load_program


def case_verdicts(run: KeptRun, advance: Callable[[float], None]) -> Iterator[Verdict]:
    from_calls = run.outcome.program == "fortran"
    cases, data_sets = _keyed(run.cases), DataSets(run.reads)
    calls = given_to_calls(run) if from_calls else []
    on_modern = {} if from_calls else _cases_on_modern(run)
    out_of_range = {found.place.card: found for found in run.diagnostics if found.code == "real-range"}
    keys = list(cases) if from_calls else sorted(cases | on_modern)
    for number, key in enumerate(keys, 1):
        advance((number - 1) / len(keys))
        case, other = cases.get(key) or on_modern[key], on_modern.get(key)
        name = f"Call {number} of {case.program.upper()}" if from_calls else f"Case {number}"
        subject = f"{name}{case.title and ', ' + case.title} (card {case.card})"
        if key not in cases:
            yield Verdict(subject, "no result", "the old machine's run never made this fit, though modern's does")
        elif case.failure:
            there = "can make it" if other and not other.failure else "cannot make it either"
            reason = "the fit failed" + f", and `--machine modern` {there}" * bool(on_modern)
            yield Verdict(subject, "no result", reason, [Cause(case.card, "failure", case.failure)])
        elif from_calls and number > len(calls):
            yield Verdict(subject, "unchecked", "there was no time to follow the job this far")
        else:
            given = calls[number - 1] if from_calls else data_sets.given(case)
            cards = {read.card for reads in given.reads.values() for read in reads} if out_of_range else set()
            warnings = [*case.defects, *(out_of_range[card] for card in sorted(cards & out_of_range.keys())[:1])]
            with localcontext(wide_context(PRECISIONS[0])):
                verdict = _verdict(subject, given, warnings)
            yield verdict


def _cases_on_modern(run: KeptRun) -> dict[tuple[int, int], Case]:
    """Only to say whether a fit that the old machine did not make can be made at all."""
    fell_short = run.outcome.status or any(found.code == "unread-extra" for found in run.diagnostics)
    if not fell_short or (run.machine and build_machine(run.machine).solves_accurately):
        return {}
    return _keyed(KeptRun(run.source, run.outcome.program, "modern", run.setup._replace(report=ignore)).cases)


def _keyed(cases: Sequence[Case]) -> dict[tuple[int, int], Case]:
    """By card, and by turn among the fits of that card."""
    turns: dict[int, int] = {}
    keyed = {}
    for case in cases:
        turns[case.card] = turns.get(case.card, 0) + 1
        keyed[case.card, turns[case.card]] = case
    return keyed


def _verdict(subject: str, given: Given, warnings: list[Diagnostic]) -> Verdict:
    case = given.case
    try:
        truth = true_results(given)
    except Singular as singular:
        causes = [Cause(case.card, "singular", str(singular)), *warned_causes(warnings)]
        return Verdict(subject, "wrong", "results were printed for a problem that has no one answer", causes)
    except NoTruth as why:
        return Verdict(subject, "unchecked", str(why), warned_causes(warnings, is_judged=False))
    figures = list(case_figures(case, truth))
    is_replayed = not any(result.in_doubles for result in load_program(case.program).RESULTS)
    if not is_replayed and not build_machine(case.machine).solves_accurately:
        return _estimated(subject, given, truth, figures, warnings)
    verdict = weigh(subject, figures, warned_causes(warnings))
    if verdict.word in ("sound", "unchecked"):
        is_short = truth.scatter_is_its_own and any(figure.merit < SOUND_DIGITS for figure in figures)
        return verdict._replace(causes=[*verdict.causes, stopped_short(case, truth)]) if is_short else verdict
    return verdict._replace(causes=[*verdict.causes, *found_causes(given, truth, figures, warnings)])


def _estimated(subject: str, given: Given, truth: Truth, figures: list[Figure], warnings: list[Diagnostic]) -> Verdict:
    case, found = given.case, estimates(given, truth)
    reason = f"the digits of {case.program.upper()} on {case.machine} are not replayed, since its listing is lost"
    if (own := weigh(subject, figures)).word == "wrong":
        reason += f"; and of those printed here, {own.reason}"
    causes = [
        Cause(
            0,
            "estimate",
            f"in {precision} precision the report's own method keeps {_digits(coefficients)} of the worst "
            f"coefficient, and {_digits(fitted)} of the worst fitted value",
        )
        for precision, coefficients, fitted in found
    ]
    return Verdict(subject, "unchecked", reason, [*causes, *warned_causes(warnings, is_judged=False)], figures, found)


def _digits(count: int) -> str:
    return f"about {counted(count, 'digit')}" if count else "no digit"
