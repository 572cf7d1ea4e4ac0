"""An audit as text, and as JSON."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from fortran_batch.audit.deck import Audit
from fortran_batch.audit.figure import Figure, spelled
from fortran_batch.audit.verdict import Verdict

# The true value has at least so many digits in the table, and in the JSON.
_TABLE_DIGITS, _JSON_DIGITS = 15, 30


def report_lines(name: str, result: Audit, brief: bool) -> Iterator[str]:
    for verdict in result.verdicts:
        yield f"{verdict.subject}: {verdict.word}. {verdict.reason[0].upper()}{verdict.reason[1:]}."
        for card, kind, sentence in verdict.causes:
            heading = "Estimate" if kind == "estimate" else "Note" if verdict.word == "sound" else "Why"
            yield f"    {heading}: {f'card {card}: ' * bool(card)}{sentence}{'.' * (not sentence.endswith('?'))}"
    if not result.verdicts:
        yield f"{name} has no case to audit."
    for verdict in [] if brief else result.verdicts:
        if verdict.figures:
            yield from ("", verdict.subject, *_table(verdict))


def _table(verdict: Verdict) -> Iterator[str]:
    width = max(len(figure.label) for figure in verdict.figures)
    digits = max(_TABLE_DIGITS, *(figure.shown for figure in verdict.figures))
    yield f"  {'result':{width}}  {'printed':>24}  {'true':>{digits + 7}}  digits right"
    for figure in verdict.figures:
        true = "not known" if figure.true is None else spelled(figure.true, digits)
        count = "unchecked" if figure.true is None else f"{figure.right} of {figure.shown}"
        note = "  (about zero)" * figure.is_noise + "  (did not fit)" * figure.is_cut
        yield f"  {figure.label:{width}}  {figure.printed:>24}  {true:>{digits + 7}}  {count}{note}"


def report_json(name: str, result: Audit, brief: bool) -> dict[str, Any]:
    verdicts = [
        {
            "subject": verdict.subject,
            "verdict": verdict.word,
            "reason": verdict.reason,
            "causes": [cause._asdict() | {"card": cause.card or None} for cause in verdict.causes],
            "estimates": [estimate._asdict() for estimate in verdict.estimates],
        }
        | ({} if brief else {"figures": [_figure_json(figure) for figure in verdict.figures]})
        for verdict in result.verdicts
    ]
    return {"deck": name, "program": result.program, "verdict": result.word, "verdicts": verdicts}


def _figure_json(figure: Figure) -> dict[str, Any]:
    true = figure.true
    return {
        "label": figure.label,
        "printed": figure.printed,
        "true": float(true) if true is not None and math.isfinite(float(true)) else None,
        "true_decimal": None if true is None else spelled(true, max(_JSON_DIGITS, figure.shown)),
        "digits_printed": figure.shown,
        "digits_right": None if true is None else figure.right,
        "main": figure.decisive,
        "about_zero": figure.is_noise,
        "did_not_fit": figure.is_cut,
    }
