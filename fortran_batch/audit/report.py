"""An audit as text."""

from __future__ import annotations

from collections.abc import Iterator

from fortran_batch.audit.deck import Audit


def report_lines(name: str, result: Audit, brief: bool) -> Iterator[str]:
    for verdict in result.verdicts:
        yield f"{verdict.subject}: {verdict.word}. {verdict.reason[0].upper()}{verdict.reason[1:]}."
        for cause in verdict.causes:
            text = f"card {cause.card}: " * bool(cause.card) + cause.sentence + "." * (not cause.sentence.endswith("?"))
            yield f"    {'Note' if verdict.word == 'sound' else 'Why'}: {text}"
    if not result.verdicts:
        yield f"{name} has no case to audit."
    for verdict in [] if brief else result.verdicts:
        if verdict.figures:
            width = max(len(figure.label) for figure in verdict.figures)
            yield from ("", verdict.subject, f"  {'result':{width}}  {'printed':>24}  {'true':>22}  digits right")
            for figure in verdict.figures:
                note = "  (about zero)" if figure.is_noise else ""
                digits = f"{figure.right} of {figure.shown}{note}"
                yield f"  {figure.label:{width}}  {figure.printed:>24}  {float(figure.true or 0):22.14E}  {digits}"
