"""The verdict on each case of a built-in program."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from fortran_batch.audit.figure import SOUND_DIGITS, Figure
from fortran_batch.audit.judge import judge
from fortran_batch.audit.runs import KeptRun
from fortran_batch.audit.verdict import Cause, Verdict, Word, weigh
from fortran_batch.batch.fit import Case, Fit, unwrapped
from fortran_batch.batch.job import ignore
from fortran_batch.formats.format import Format
from fortran_batch.formats.writer import write_records
from fortran_batch.machines import build_machine
from fortran_batch.programs import load_program
from fortran_batch.programs.results import Result

_ROUNDING = Cause(0, "rounding", "no known defect is to blame, so the cause is rounding, which this problem magnifies")


def _keyed(cases: Sequence[Case]) -> dict[tuple[int, int], Case]:
    """By card, and by turn among the fits of that card."""
    turns: dict[int, int] = {}
    keyed = {}
    for case in cases:
        turns[case.card] = turns.get(case.card, 0) + 1
        keyed[case.card, turns[case.card]] = case
    return keyed


def case_verdicts(old: KeptRun) -> Iterator[Verdict]:
    from_calls = old.outcome.program == "fortran"
    if from_calls and not old.cases:
        return
    new = KeptRun(old.source, old.outcome.program, "modern", old.setup._replace(report=ignore))
    printed, true = _keyed(old.cases), _keyed(new.cases)
    for number, key in enumerate(printed if from_calls else sorted(printed | true), 1):
        case, truth = printed.get(key), true.get(key)
        either = case or true[key]
        name = f"Call {number} of {either.program.upper()}" if from_calls else f"Case {number}"
        subject = f"{name}{either.title and ', ' + either.title} (card {either.card})"
        if case is None:
            yield Verdict(subject, "no result", "the old machine's run never made this fit, though modern's does")
        elif case.failure:
            reason = "modern can fit it" if truth and not truth.failure else "modern cannot fit it either"
            yield Verdict(subject, "no result", reason, [Cause(0, "failure", case.failure)])
        elif truth is None or truth.failure or np.shape(Fit(case).coefficients) != np.shape(Fit(truth).coefficients):
            word: Word = "wrong" if truth and "singular" in truth.failure else "unchecked"
            yield Verdict(
                subject,
                word,
                "modern makes no such fit",
                [Cause(0, "failure", truth.failure)] if truth and truth.failure else [],
            )
        elif truth.values.get("converged") is False and case.values.get("converged") is False:
            yield Verdict(subject, "unchecked", "neither machine's fit converged", _causes(case))
        else:
            verdict = weigh(subject, list(_figures(case, truth)), _causes(case))
            yield verdict if verdict.causes or verdict.word == "sound" else verdict._replace(causes=[_ROUNDING])


def _causes(case: Case) -> list[Cause]:
    return [Cause.of(found, "defect") for found in case.defects]


def _figures(case: Case, truth: Case) -> Iterator[Figure]:
    machine, true_values = build_machine(case.machine), Fit(truth)
    result: Result
    for result in load_program(case.program).RESULTS:
        descriptor = case.descriptors.get(result.key, result.descriptor)
        if not descriptor or result.key not in case.values or result.key not in true_values:
            continue
        form = Format(f"({descriptor})", machine, built_in=True)
        values, true = (np.asarray(unwrapped(case.values[result.key]), object), np.asarray(true_values[result.key]))
        scales = np.broadcast_to(_scale(result, true_values, true), true.shape)
        for index in np.ndindex(values.shape if values.shape == true.shape else (0,)):
            value = machine.single.round(values.item(index)) if result.in_doubles else values.item(index)
            (text,) = write_records(form, [value], double="D" in descriptor)
            is_slight = max(abs(float(value)), abs(true[index])) < scales[index] * 1e-6
            label, exact = _label(result, index), Decimal(float(true[index]))
            figure = judge(label, text, exact, bool(is_slight), decisive=result.decisive)
            yield figure._replace(merit=figure.merit * 2) if result.is_error and figure.right else figure


def _label(result: Result, index: tuple[int, ...]) -> str:
    if result.scale == "powers" and result.label != "beta":
        segment = f"segment {index[0] + 1}, " if len(index) > 1 else ""
        return f"{segment}{result.label} a{index[-1]}"
    return f"{result.label} {','.join(str(place + 1) for place in index)}".rstrip()


def _scale(result: Result, fit: Fit, true: Any) -> Any:
    if not result.scale:
        return 0.0
    if "y" not in fit or (result.scale == "powers" and "x" not in fit):
        return abs(fit.coefficients).max() ** (2 if result.scale == "square" else 1)
    x, y = (abs(fit.get(name, np.ones(1))).max() for name in "xy")
    with np.errstate(all="ignore"):
        if result.scale != "powers":
            # Squaring halves the digits of an error, so it is measured as its root would be.
            return y if result.scale == "y" else y * y * 10.0 ** -(SOUND_DIGITS + 2)
        x, y = (
            abs(np.log10(fit[name])).max() if fit.get(f"log_{name}") else size for name, size in (("x", x), ("y", y))
        )
        return np.nan_to_num(y / x ** np.arange(true.shape[-1]), posinf=0.0)
