"""What a source job's shadow found, in words."""

from __future__ import annotations

from fortran_batch.audit.verdict import Cause
from fortran_batch.diagnostics import Place, counted
from fortran_batch.fortran.watch.losses import Loss

_LOSSES = {
    "cancellation": "subtracting nearly equal numbers lost {digits}",
    "long sum": "a long sum lost {digits}, since each term was rounded as it was added",
    "short constant": "a single-precision constant in double-precision work lost {digits}",
    "rounding": "rounding built up, and lost {digits}",
    "overflow": "a result was too large for the machine",
    "underflow": "a result was too small for the machine, and became zero",
    "integer": "a real that was slightly out became the wrong integer",
}
_BY_OPERATION = {
    "integer": {"overflow": "an integer was too large for the machine, and wrapped"},
    "reordered": {"integer": "the compiler reordered this term, so an integer division dropped another remainder"},
    "widen": {"rounding": "a single-precision value in double-precision work lost {digits}"},
}
_ARITHMETIC = ("", "add", "subtract", "multiply", "divide", "dim", "integer", "widen", "shorten")
_FUNCTIONS = {"trunc": "AINT", "mod": "AMOD", "power": "**", "integer_power": "**"}
_MAGNIFIED = "{operation} magnified the error in its argument, and lost {digits}"
_PARTINGS = {
    "test": "rounding decided this test, {times}",
    "logical": "rounding decided a logical value that this writes, {times}",
    "integer": "rounding decided which integer a real became, {times}",
    "overflow": "an integer wrapped and was then tested, which is no fault if the job counts on it for random numbers",
    "unknown": "this depends on a number whose true value is not known",
}


def cause_of_loss(loss: Loss) -> Cause:
    sentence = _BY_OPERATION.get(loss.operation, {}).get(loss.way, _LOSSES[loss.way])
    if loss.way in ("cancellation", "rounding") and loss.operation not in _ARITHMETIC:
        sentence = _MAGNIFIED
    is_total = not loss.right and loss.lost > 6 and loss.operation != "widen"
    digits = "every digit" if is_total else counted(max(1, round(loss.lost)), "digit")
    operation = _FUNCTIONS.get(loss.operation, loss.operation.upper())
    return Cause(loss.place.card, loss.way, sentence.format(digits=digits, operation=operation))


def cause_of_parting(place: Place, why: str, times: int) -> Cause:
    return Cause(
        place.card, "branch", _PARTINGS[why].format(times={1: "once", 2: "twice"}.get(times, f"{times:,} times"))
    )
