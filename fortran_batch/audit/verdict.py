"""What the figures of one case or job amount to, and why."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from typing import Literal, NamedTuple

from fortran_batch.audit.figure import SOUND_DIGITS, USABLE_DIGITS, Figure, spelled
from fortran_batch.batch.job import WAY_OUT
from fortran_batch.diagnostics import Diagnostic, counted

Word = Literal["sound", "doubtful", "wrong", "no result", "unchecked"]
# From the best to the worst.
_ORDER: tuple[Word, ...] = ("sound", "unchecked", "doubtful", "no result", "wrong")
Kind = Literal[
    "cancellation",
    "long sum",
    "short constant",
    "rounding",
    "rounded data",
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
    "unknown",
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


class Estimate(NamedTuple):
    """The fewest digits that a method keeps, where the program's own digits cannot be replayed."""

    precision: str
    coefficient_digits: int
    fitted_digits: int


class Verdict(NamedTuple):
    subject: str
    word: Word
    reason: str
    causes: Sequence[Cause] = ()
    figures: Sequence[Figure] = ()
    estimates: Sequence[Estimate] = ()


def weigh(subject: str, figures: Sequence[Figure], causes: Sequence[Cause] = ()) -> Verdict:
    """The verdict of the worst deciding figure. One with no true value keeps the rest from being called sound."""
    deciding = [figure for figure in figures if figure.decisive]
    known = [figure for figure in deciding if figure.true is not None]
    results = counted(len(deciding), "main result")
    if poor := [figure for figure in known if figure.merit < SOUND_DIGITS]:
        worst = min(poor, key=lambda figure: figure.merit)
        reason = (
            f"{len(poor)} of {results} had too few digits right; "
            f"{worst.label} was printed as {worst.printed}, and is truly {briefly(worst.true)}"
        )
        return Verdict(subject, "doubtful" if worst.merit >= USABLE_DIGITS else "wrong", reason, causes, figures)
    if not deciding:
        return Verdict(subject, "unchecked", "there are no numbers to compare", causes, figures)
    if unknown := len(deciding) - len(known):
        return Verdict(subject, "unchecked", f"no true value was found for {unknown} of {results}", causes, figures)
    counted_on = [figure for figure in known if not figure.is_noise]
    if short := [figure.right for figure in counted_on if figure.right < figure.shown - 1]:
        # No more is claimed than the shortest field showed, unless that field is too short to say much.
        fewest = min(figure.right for figure in counted_on if figure.true or figure.right in short)
        claim = max(fewest, min(*short, SOUND_DIGITS))
        reason = f"at least {counted(claim, 'digit')}{', or all but the last,' * (claim > fewest)} "
        reason += f"{'was' if claim == 1 else 'were'} right in each main result"
    else:
        reason = "the last digit at most is out in each main result"
    noise = ", but for those that should be about zero" * (len(counted_on) < len(known))
    return Verdict(subject, "sound", reason + noise, causes, figures)


def worst_word(verdicts: Sequence[Verdict]) -> Word:
    return max((verdict.word for verdict in verdicts), key=_ORDER.index, default="no result")


def briefly(value: Decimal | None) -> str:
    return f"{float(value or 0):.7g}" if not value or abs(value.adjusted()) < 300 else spelled(value, 7)
