"""A deck run on its own machine and on `modern`, and what the one says about the other."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from fortran_batch.batch.fit import Case, Fit, unwrapped
from fortran_batch.batch.job import WAY_OUT, Setup, ignore
from fortran_batch.batch.printer import PrintedLine
from fortran_batch.diagnostics import Diagnostic, counted
from fortran_batch.formats.format import Format
from fortran_batch.formats.parser import REAL_LETTERS
from fortran_batch.formats.writer import write_records
from fortran_batch.listings.figures import SOUND_DIGITS, USABLE_DIGITS, Figure, judge
from fortran_batch.machines import build_machine
from fortran_batch.media.source import Source
from fortran_batch.programs import load_program
from fortran_batch.programs.results import Result
from fortran_batch.programs.runner import run_deck

Word = Literal["sound", "doubtful", "wrong", "no result", "unchecked"]

# Warnings of a source job that can explain a bad figure.
_TROUBLES = (
    *("zero-to-zero", "overflow", "divide-check", "negative-root", "negative-log", "log-of-zero"),
    *("exp-overflow", "bad-argument", "subscript", "integer-range", "real-range"),
    *("zero-x", "degree-7", "negative-variance", "scale-range", "stale-slope"),
)
_SLIPS = (
    *("no-point", "unpacked-integer", "exponent-blanks", "blank-inside", "stray-point", "trailing-minus"),
    *("straddle", "blank-card", "blank-field", "beyond-card", "illegal-character"),
)
_ROUNDING = "no known defect is to blame, so the cause is rounding, which this problem magnifies"

_INTEGERS = "an integer differs; it may have wrapped, come from a rounded real, or been reordered, as I*J/K was"


class Verdict(NamedTuple):
    subject: str
    word: Word
    reason: str
    causes: Sequence[str] = ()
    figures: Sequence[Figure] = ()


class Audit(NamedTuple):
    program: str
    verdicts: list[Verdict]
    status: int


class _Run:
    def __init__(self, source: Source, program: str | None, machine: str | None, setup: Setup):
        self.cases: list[Case] = []
        self.lines: list[PrintedLine] = []
        self.diagnostics: list[Diagnostic] = []

        def report(diagnostic: Diagnostic) -> None:
            self.diagnostics.append(diagnostic)
            setup.report(diagnostic)

        for mount in setup.mounts.values():
            mount.written = b""
        own = setup._replace(keep=self.cases.append, trace=self.lines.append, report=report)
        self.outcome = run_deck(source, program, machine, own)


def audit(source: Source, program: str | None, machine: str | None, setup: Setup) -> Audit:
    old = _Run(source, program, machine, setup)
    program = old.outcome.program
    new = _Run(source, program, "modern", setup._replace(report=ignore))
    verdicts = list(_case_verdicts(old, new, from_calls=program == "fortran"))
    if program == "fortran":
        verdicts.insert(0, _job_verdict(old, new))
    for ending in old.diagnostics:
        if ending.severity == "error" and ending.code not in ("failed-case", "convergence", "damaged-record", "source"):
            verdicts.append(Verdict("The rest of the job", "no result", "it was cut short", _causes([ending])))
    if slips := [found for found in old.diagnostics if found.code in _SLIPS and found.severity == "warning"]:
        reason = f"{counted(len(slips), 'slip')} that both machines read alike, so no verdict above allows for that"
        verdicts.append(Verdict("The cards", "doubtful", reason, _causes(slips[:5])))
    return Audit(program, verdicts, old.outcome.status)


def _keyed(cases: Sequence[Case]) -> dict[tuple[int, int], Case]:
    """By card, and by turn among the fits of that card."""
    turns: dict[int, int] = {}
    keyed = {}
    for case in cases:
        turns[case.card] = turns.get(case.card, 0) + 1
        keyed[case.card, turns[case.card]] = case
    return keyed


def _case_verdicts(old: _Run, new: _Run, from_calls: bool) -> Iterator[Verdict]:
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
            yield Verdict(subject, "no result", reason, [case.failure])
        elif truth is None or truth.failure or np.shape(Fit(case).coefficients) != np.shape(Fit(truth).coefficients):
            word: Word = "wrong" if truth and "singular" in truth.failure else "unchecked"
            yield Verdict(subject, word, "modern makes no such fit", [truth.failure] if truth and truth.failure else [])
        elif truth.values.get("converged") is False and case.values.get("converged") is False:
            yield Verdict(subject, "unchecked", "neither machine's fit converged", _causes(case.defects))
        else:
            yield _verdict(subject, list(_figures(case, truth)), _causes(case.defects))


def _causes(diagnostics: Sequence[Diagnostic]) -> list[str]:
    return [
        f"card {found.place.card}: " * bool(found.place.card) + found.message.removesuffix(WAY_OUT)
        for found in diagnostics
    ]


def _verdict(subject: str, figures: list[Figure], causes: Sequence[str]) -> Verdict:
    deciding = [figure for figure in figures if figure.decisive]
    if not deciding:
        return Verdict(subject, "unchecked", "there are no numbers to compare", causes)
    worst = min(deciding, key=lambda figure: figure.merit)
    if worst.merit >= SOUND_DIGITS:
        short = [figure.right for figure in deciding if figure.right < figure.shown - 1 and not figure.is_noise]
        reason = f"at least {min(short)} digits were right in" if short else "the last digit at most is out in"
        noise = ", but for those that should be about zero" if any(f.is_noise for f in deciding) else ""
        return Verdict(subject, "sound", f"{reason} each main result{noise}", causes, figures)
    poor = sum(figure.merit < SOUND_DIGITS for figure in deciding)
    reason = (
        f"{poor} of {counted(len(deciding), 'main result')} had too few digits right; "
        f"{worst.label} was printed as {worst.printed}, and is truly {worst.true:.7g}"
    )
    return Verdict(
        subject, "doubtful" if worst.merit >= USABLE_DIGITS else "wrong", reason, causes or [_ROUNDING], figures
    )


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
            figure = judge(_label(result, index), text, float(true[index]), float(scales[index]), result.decisive)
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


def _job_verdict(old: _Run, new: _Run) -> Verdict:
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
        reals = [abs(float(f.value)) for f in other.fields if f.field.letter in REAL_LETTERS]
        scale = min(max(reals), usual) if len(reals) > 1 else usual
        for place, (ours, theirs) in enumerate(zip(line.fields, other.fields, strict=True), 1):
            letter, label = ours.field.letter, f"line {number}, item {place}"
            if letter in REAL_LETTERS:
                factor = 10.0**ours.scale if letter == "F" else 1.0
                figures.append(judge(label, ours.text, float(theirs.value) * factor, scale * factor))
            elif letter == "I":
                figures.append(judge(label, ours.text, float(theirs.value)))
                integers_differ |= ours.value != theirs.value
    causes = _causes([found for found in old.diagnostics if found.code in _TROUBLES][:5])
    causes += [_INTEGERS] * integers_differ
    verdict = _verdict("The job", figures, causes)
    if compared < max(len(printed), len(true)):
        parting = f"the two runs print different lines after line {printed[compared - 1][0] if compared else 0}"
        return verdict._replace(reason=f"{verdict.reason}; {parting}, so nothing later is checked")
    return verdict


def report_lines(name: str, result: Audit, brief: bool) -> Iterator[str]:
    for verdict in result.verdicts:
        yield f"{verdict.subject}: {verdict.word}. {verdict.reason[0].upper()}{verdict.reason[1:]}."
        for cause in verdict.causes:
            yield f"    {'Note' if verdict.word == 'sound' else 'Why'}: {cause}{'.' * (not cause.endswith('?'))}"
    if not result.verdicts:
        yield f"{name} has no case to audit."
    for verdict in [] if brief else result.verdicts:
        if verdict.figures:
            width = max(len(figure.label) for figure in verdict.figures)
            yield from ("", verdict.subject, f"  {'result':{width}}  {'printed':>24}  {'true':>22}  digits right")
            for figure in verdict.figures:
                note = "  (about zero)" if figure.is_noise else ""
                digits = f"{figure.right} of {min(figure.shown, max(figure.right, 15))}{note}"
                yield f"  {figure.label:{width}}  {figure.printed:>24}  {figure.true:22.14E}  {digits}"
