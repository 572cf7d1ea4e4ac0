"""What the figures of one case or job amount to, and why."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

from fortran_batch.audit.figure import SOUND_DIGITS, USABLE_DIGITS, Figure
from fortran_batch.batch.job import WAY_OUT
from fortran_batch.diagnostics import Diagnostic, counted

Word = Literal["sound", "doubtful", "wrong", "no result", "unchecked"]
Kind = Literal[
    "cancellation",
    "long sum",
    "short constant",
    "rounding",
    "overflow",
    "underflow",
    "narrow field",
    "branch",
    "integer",
    "bad argument",
    "singular",
    "stopped short",
    "defect",
    "slip",
    "failure",
    "estimate",
]


class Cause(NamedTuple):
    # 0 if no one card is to blame.
    card: int
    kind: Kind
    # Without a capital or a full stop, like a warning.
    sentence: str

    @classmethod
    def of(cls, diagnostic: Diagnostic, kind: Kind) -> Cause:
        return cls(diagnostic.place.card, kind, diagnostic.message.removesuffix(WAY_OUT))


class Verdict(NamedTuple):
    subject: str
    word: Word
    reason: str
    causes: Sequence[Cause] = ()
    figures: Sequence[Figure] = ()


def weigh(subject: str, figures: Sequence[Figure], causes: Sequence[Cause] = ()) -> Verdict:
    """The verdict of the worst deciding figure. One with no true value keeps the rest from being called sound."""
    deciding = [figure for figure in figures if figure.decisive]
    known = [figure for figure in deciding if figure.true is not None]
    results = counted(len(deciding), "main result")
    if poor := [figure for figure in known if figure.merit < SOUND_DIGITS]:
        worst = min(poor, key=lambda figure: figure.merit)
        reason = (
            f"{len(poor)} of {results} had too few digits right; "
            f"{worst.label} was printed as {worst.printed}, and is truly {float(worst.true or 0):.7g}"
        )
        return Verdict(subject, "doubtful" if worst.merit >= USABLE_DIGITS else "wrong", reason, causes, figures)
    if not deciding:
        return Verdict(subject, "unchecked", "there are no numbers to compare", causes, figures)
    if unknown := len(deciding) - len(known):
        return Verdict(subject, "unchecked", f"no true value was found for {unknown} of {results}", causes, figures)
    counted_on = [figure for figure in known if not figure.is_noise]
    if any(figure.right < figure.shown - 1 for figure in counted_on):
        fewest = min(figure.right for figure in counted_on if figure.right < figure.shown - 1)
        shorter = any(figure.right < fewest for figure in counted_on)
        reason = f"at least {fewest} digits{', or all but the last,' * shorter} were right in each main result"
    else:
        reason = "the last digit at most is out in each main result"
    noise = ", but for those that should be about zero" * (len(counted_on) < len(known))
    return Verdict(subject, "sound", reason + noise, causes, figures)
