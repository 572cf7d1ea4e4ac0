"""Where a value lost its digits, and how.

Setting the machine's number beside the true one is slow, so it is done only where digits may have gone: at a
cancellation, a function or the edge of the range, and once a value is known to be poor. In a long loop, the slighter of
these are only sampled. That can blur which card is blamed, but never a true value.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import chain, cycle, repeat
from typing import Literal, NamedTuple, TypeAlias

from fortran_batch.diagnostics import Place
from fortran_batch.fortran.watch.wide import exactly, wide_context
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.storage import Kind

Way = Literal["cancellation", "long sum", "short constant", "rounding", "overflow", "underflow", "integer"]
# Losing no more digits than this is ordinary rounding.
_ORDINARY = 1.5
# What is left of a cancellation is noise only if its operands agreed to this many digits.
_AGREEMENT = 4
# Noise is slight if it is this many powers of ten below its operands, or below 1.
_SLIGHTNESS = 2
_FIRST_PASSES, _PASSES_A_LOOK = 500, 31
_ROUGHLY = wide_context(3)


class Loss(NamedTuple):
    way: Way
    place: Place
    # The operation's name.
    operation: str
    # The digits that went at that place, and those that the value has now.
    lost: float
    right: float
    # The power of ten of its error.
    error: float
    # It is zero to the rounding of its own operands, for as long as its true value stays below this power of ten.
    zero_below: float = -math.inf
    # And for as long as the machine's value stays below this one. Noise that is magnified looks like a result.
    slight_below: float = -math.inf


# A number's true value, and the worst loss behind it.
Number: TypeAlias = tuple[Decimal, Loss | None]


def is_about_zero(number: Number, held: Decimal) -> bool:
    true, loss = number
    if not loss or loss.zero_below == -math.inf or not held.is_finite():
        return False
    return (not true or true.adjusted() < loss.zero_below) and (not held or held.adjusted() < loss.slight_below)


class Gauge:
    """For one kind of number on one machine."""

    def __init__(self, machine: Machine, kind: Kind):
        storage, arithmetic = machine.storage, machine.arithmetic(kind)
        self.kind = kind
        self.storage = storage
        self.digits = arithmetic.bits * math.log10(2)
        self.largest = exactly(arithmetic.largest)
        # No overflow or underflow can touch a number whose power of ten is smaller than this, either way.
        self.safe_power = int(self.largest.adjusted() * 0.9 - self.digits)
        self.is_one_word = storage.sizes[kind] <= storage.word_size
        self.decode, self.mask = storage.codecs[kind].decode, storage.word_mask
        # Where an operation on known values had no true result.
        self.undefined: dict[Place, None] = {}

    def held(self, words: Sequence[int]) -> Decimal:
        """The machine's own number."""
        if self.is_one_word:
            return exactly(self.decode(words[0] & self.mask))
        return exactly(self.storage.value(self.storage.from_words(words, self.kind), self.kind))

    def examined(
        self, true: Decimal, words: Sequence[int], operands: Sequence[Number], way: Way, place: Place, operation: str
    ) -> Number:
        """`way` is how this operation would have lost digits, if it did."""
        losses = [loss for _, loss in operands if loss]
        if not true.is_finite():
            if operands and all(value.is_finite() for value, _ in operands):
                self.undefined[place] = None
            return Decimal("NaN"), losses[0] if losses else None
        held = self.held(words)
        if held == true:
            return true, None
        error, right = math.inf, 0.0
        if held.is_finite():
            gap = held - true
            error, right = gap.adjusted(), math.log10(max(1.0, abs(float(_ROUGHLY.divide(true, gap)))))
        if right >= self.digits - _ORDINARY:
            return true, None
        zero_below = max([loss.zero_below for loss in losses], default=-math.inf)
        slight_below = max([loss.slight_below for loss in losses], default=-math.inf)
        if operation in ("add", "subtract"):
            losses = [loss for loss in losses if loss.error > error - 1]
        if abs(true) > self.largest or not (held.is_finite() or losses):
            way = "overflow"
        elif not held and true.adjusted() < -self.safe_power and way != "cancellation":
            way = "underflow"
        elif way == "cancellation":
            size = max([value.adjusted() for value, _ in operands if value], default=-math.inf)
            # Zero, even to an arithmetic twice as precise. But 1 is not zero, however vast the numbers that left it.
            limit = min(size - 2 * self.digits, -self.digits)
            if size - _AGREEMENT > error and (not true or true.adjusted() < limit):
                zero_below, slight_below = max(zero_below, limit), max(slight_below, max(size, 0) - _SLIGHTNESS)
        earlier = min(losses, key=lambda loss: loss.right, default=None)
        lost = min(earlier.right if earlier else self.digits, self.digits) - right
        # What a double lost may lie beyond this kind's last digit.
        before = min(earlier.lost, self.digits - earlier.right) if earlier else 0
        if earlier and (earlier.place, earlier.way) == (place, way):
            operation, lost = "widen" if earlier.operation == "widen" else operation, lost + before
        elif earlier and lost <= before:
            way, place, operation, lost = *earlier[:3], before
        return true, Loss(way, place, operation, min(lost, self.digits - right), right, error, zero_below, slight_below)


def sampler() -> Callable[[], bool]:
    """Whether to examine one operation this time: always at first, and then now and again."""
    return chain(repeat(True, _FIRST_PASSES), cycle([*[False] * (_PASSES_A_LOOK - 1), True])).__next__
