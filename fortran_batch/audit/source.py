"""The verdicts on a source job: on what it printed, and on the path that it took."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from decimal import localcontext
from math import inf
from typing import NamedTuple, TypeVar

from fortran_batch.audit.explanations import cause_of_loss, cause_of_parting
from fortran_batch.audit.figure import SOUND_DIGITS, Figure
from fortran_batch.audit.judge import judge
from fortran_batch.audit.runs import KeptRun
from fortran_batch.audit.verdict import Cause, Kind, Verdict, briefly, weigh
from fortran_batch.batch.printer import PrintedField
from fortran_batch.diagnostics import Place, counted
from fortran_batch.formats.parser import REAL_LETTERS, Field
from fortran_batch.fortran.watch import wide
from fortran_batch.fortran.watch.losses import Loss, Number, is_about_zero
from fortran_batch.fortran.watch.shadow import Shadow
from fortran_batch.fortran.watch.steering import STEERED, Steered
from fortran_batch.fortran.watch.watcher import Element, Output, Tally, by_line
from fortran_batch.listings.tokens import tokens
from fortran_batch.machines import storage

# The first is twice the longest double's. A shadow can lose all its digits too, so each is checked by the next.
_DIGITS = (60, 120, 480)
_MOST_CAUSES = 5
_REREAD = "this reads numbers that the job wrote as text, and their true values cannot be followed through that"
_UNDEFINED = "in exact arithmetic this divides by zero, or takes a function outside its domain"
_TOO_SHORT = f"the true values with {_DIGITS[-2]} digits and with {_DIGITS[-1]} do not agree"
_REALS = (storage.Kind.REAL, storage.Kind.DOUBLE)
_S = TypeVar("_S", bound=Shadow)
# Output with no FORMAT can show any size, as an E field does.
_FREE_FIELD = Field("E", 0)
# Warnings that can explain a bad figure.
_TROUBLES: dict[str, Kind] = {
    **dict.fromkeys(("overflow", "divide-check", "exp-overflow", "integer-range", "real-range"), "overflow"),
    **dict.fromkeys(("zero-to-zero", "negative-root", "negative-log", "log-of-zero", "bad-argument"), "bad argument"),
    **dict.fromkeys(("subscript", "zero-x", "degree-7", "negative-variance", "scale-range", "stale-slope"), "defect"),
}


class _Judged(NamedTuple):
    figure: Figure
    loss: Loss | None
    # Of the statement that printed it.
    place: Place
    field: str = ""


class _Followed(NamedTuple):
    shadow: Shadow
    judged: list[_Judged]
    is_steady: bool
    unsettled: int


def job_verdicts(old: KeptRun, advance: Callable[[float], None]) -> list[Verdict]:
    """`advance` is told what fraction of the work is done."""
    last_line = max((number for number, line in enumerate(old.lines, 1) if line.text), default=0)
    if not last_line:
        return [weigh("The job", [])]
    old.watch(tally := Tally(last_line))

    def progress(entries: int) -> None:
        advance(min(1.0, entries / max(1, tally.entries_seen)))

    own = _followed(old, lambda is_check: Shadow(last_line, progress, is_check), lambda shadow: shadow.outputs)
    verdict, shadow = _verdict(own, old), own.shadow
    if shadow.lines_printed < last_line:
        reason = f"{verdict.reason}; there was no time to follow it beyond line {shadow.lines_printed}"
        verdict = verdict._replace(word="unchecked" if verdict.word == "sound" else verdict.word, reason=reason)
    elif shadow.outputs and shadow.partings and all(why in STEERED for _, why in shadow.partings):
        exact = _followed(
            old,
            lambda _: Steered(shadow.outputs, tally.entries_seen, progress),
            lambda steered: _by_exact_path(shadow.outputs, steered),
        )
        if exact.judged:
            return _with_path(verdict, shadow, _verdict(exact, old))
    return _with_path(verdict, shadow)


def _followed(old: KeptRun, new_shadow: Callable[[bool], _S], outputs: Callable[[_S], Sequence[Output]]) -> _Followed:
    """With as many digits as it takes."""
    judged: list[_Judged] = []
    shorter: Shadow | None = None
    for digits in _DIGITS:
        with localcontext(wide.wide_context(digits)):
            old.watch(shadow := new_shadow(shorter is not None))
            earlier, judged = judged, [found for output in outputs(shadow) for found in _judged(output)]
        unsettled = _unsettled(judged, earlier, shadow.has_strayed or shadow.may_share_a_mistake())
        is_steady = not shadow.has_strayed or bool(shorter and shadow.took_course_of(shorter))
        if not judged or (not unsettled and is_steady):
            break
        shorter = shadow
    for index in unsettled:
        judged[index] = judged[index]._replace(figure=judged[index].figure._replace(true=None))
    return _Followed(shadow, judged, is_steady, len(unsettled))


def _verdict(followed: _Followed, old: KeptRun) -> Verdict:
    verdict = weigh("The job", [found.figure for found in followed.judged], _causes(followed.judged, old))
    if verdict.word == "unchecked":
        gaps = [Cause(place.card, "unknown", _REREAD) for place in followed.shadow.rereadings]
        gaps += [Cause(place.card, "unknown", _UNDEFINED) for place in followed.shadow.undefined()]
        gaps += [Cause(0, "unknown", _TOO_SHORT)] * bool(followed.unsettled)
        verdict = verdict._replace(causes=[*gaps, *verdict.causes][:_MOST_CAUSES])
    if not followed.is_steady and verdict.word == "sound":
        reason = f"a loop magnifies rounding so much that {_DIGITS[-2]} digits are too few to follow it"
        return verdict._replace(word="unchecked", reason=reason)
    return verdict


def _by_exact_path(outputs: Sequence[Output], steered: Steered) -> list[Output]:
    """What the machine wrote, with the true values of the exact path. Nothing, if more than numbers would differ."""
    if not steered.has_arrived:
        return []
    merged = []
    for output, exact in zip(outputs, steered.outputs, strict=True):
        fields, elements = [field.field for _, line in output.lines for field in line.fields], []
        for index, (ours, theirs) in enumerate(zip(output.elements, exact.elements, strict=True)):
            is_judged = ours.kind in _REALS if index >= len(fields) else _is_judged(theirs, fields[index])
            if is_judged and theirs.kept:
                # The digits were lost where the machine itself went.
                ours = ours._replace(kept=(theirs.kept[0], (theirs.kept[1][0], ours.kept and ours.kept[1][1])))
            elif ours.image != theirs.image:
                return []
            elements.append(ours)
        merged.append(output._replace(elements=elements))
    return merged


def _is_judged(element: Element, field: Field) -> bool:
    """Whether its shadow is of the kind that the field shows."""
    return bool(element.kept) and field.letter in ("I" if element.kept[0] is storage.Kind.INTEGER else REAL_LETTERS)


def _unsettled(judged: Sequence[_Judged], earlier: Sequence[_Judged], is_suspect: bool) -> list[int]:
    """A digit that is right vouches for the shadow, unless it may have erred as the machine did. Or two must agree."""
    return [
        index
        for index, (figure, *_) in enumerate(judged)
        if figure.true is not None
        and (is_suspect or not figure.merit)
        and not (figure.is_cut or (index < len(earlier) and _agree(figure, earlier[index].figure)))
    ]


def _agree(figure: Figure, other: Figure) -> bool:
    if figure.true is None or other.true is None:
        return False
    with localcontext(wide.wide_context(_DIGITS[0])):
        return figure.merit == other.merit == inf or abs(figure.true - other.true) <= abs(figure.true).scaleb(-20)


def _judged(output: Output) -> Iterator[_Judged]:
    if output.transfer.form in ("list", "namelist"):
        yield from _without_format(output)
    for number, line, elements in by_line(output):
        for place, (field, element) in enumerate(zip(line.fields, elements, strict=False), 1):
            if field.field.letter in REAL_LETTERS + "I":
                yield _in_field(f"line {number}, item {place}", field, element, output.place)


def _in_field(label: str, printed: PrintedField, element: Element, place: Place) -> _Judged:
    held, field = wide.exactly(printed.value), printed.field
    number: Number = (held, None)
    if _is_judged(element, field):
        number = element.kept[1]
    scale = printed.scale if field.letter == "F" else 0
    true = number[0].scaleb(scale) if number[0].is_finite() else None
    figure = judge(label, printed.text, true, is_about_zero(number, held), field=field, held=held.scaleb(scale))
    return _Judged(figure, number[1], place, str(field))


def _without_format(output: Output) -> Iterator[_Judged]:
    """The reals are paired with the numbers on the page in order, if there are as many of each."""
    reals = [element for element in output.elements if element.kind in _REALS]
    found = [
        (f"line {number}, item {place}", token.text)
        for number, line in output.lines
        for place, token in enumerate([token for token in tokens(line.text) if token.kind == "real"], 1)
    ]
    for index, (label, text) in enumerate(found):
        kept = reals[index].kept if len(found) == len(reals) else (None, (wide.UNKNOWN, None))
        number: Number = kept[1] if kept else (tokens(text)[0].value, None)
        true = number[0] if number[0].is_finite() else None
        is_noise = is_about_zero(number, tokens(text)[0].value)
        yield _Judged(judge(label, text, true, is_noise, field=_FREE_FIELD), number[1], output.place)


def _causes(judged: Sequence[_Judged], old: KeptRun) -> list[Cause]:
    """Those of the worst figures first, and each place once."""
    causes: dict[tuple[int, Kind], Cause] = {}
    for figure, loss, place, field in sorted(judged, key=lambda found: found.figure.merit):
        if figure.is_cut:
            cause = Cause(place.card, "narrow field", f"{field} is too narrow for {figure.label}")
        elif loss and (figure.true is None or figure.merit < figure.shown):
            cause = cause_of_loss(loss)
        elif figure.true is not None and figure.merit < SOUND_DIGITS:
            cause = Cause(0, "rounding", "rounding built up, and no one card is to blame")
        else:
            continue
        causes.setdefault((cause.card, cause.kind), cause)
    for found in old.diagnostics:
        if kind := _TROUBLES.get(found.code):
            causes.setdefault((found.place.card, kind), Cause.of(found, kind))
    return list(causes.values())[:_MOST_CAUSES]


def _with_path(verdict: Verdict, shadow: Shadow, exact: Verdict | None = None) -> list[Verdict]:
    """`exact` sets the same figures beside what exact arithmetic prints when it goes its own way."""
    if not shadow.partings:
        return [verdict]
    causes = [cause_of_parting(place, why, times) for (place, why), times in shadow.partings.items()][:_MOST_CAUSES]
    is_known = any(why != "unknown" for _, why in shadow.partings)
    places = counted(len({place for place, _ in shadow.partings}), "card")
    reason = f"exact arithmetic {'would' if is_known else 'might'} have gone another way at {places}"
    if exact and exact.word == "sound":
        return [exact, Verdict("The path", "sound", f"{reason}, but comes to the same results", causes)]
    path = Verdict("The path", "doubtful" if is_known else "unchecked", reason, causes)
    if exact and exact.word != "unchecked":
        pairs = zip(exact.figures, verdict.figures, strict=True)
        moved = [
            figure for figure, own in pairs if figure.true is not None and figure.merit < min(own.merit, SOUND_DIGITS)
        ]
        if worst := min(moved, key=lambda figure: figure.merit, default=None):
            reason += f"; {worst.label} was printed as {worst.printed}, and would have been {briefly(worst.true)}"
            path = path._replace(reason=reason, figures=moved)
        # The machine's path can lead true values where neither arithmetic would go.
        if (verdict.word, exact.word) == ("wrong", "doubtful"):
            verdict = exact
    if verdict.word == "sound":
        reason = f"{verdict.reason}, but only for the path that the machine took"
        verdict = verdict._replace(word=path.word, reason=reason)
    return [verdict, path]
