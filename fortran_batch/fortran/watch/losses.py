"""Where a value lost its digits, and how.

Setting the machine's number beside the true one is slow, so it is done only where digits may have gone: at a
cancellation, a function or the edge of the range, now and then in a loop, and always once a value is known to be poor.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import Literal, NamedTuple, TypeAlias

from fortran_batch.diagnostics import Place
from fortran_batch.fortran.watch.wide import exactly
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.storage import Kind

Way = Literal["cancellation", "long sum", "short constant", "rounding", "overflow", "underflow", "integer"]
# Losing no more digits than this is ordinary rounding.
_ORDINARY = 1.5
# What is left of a cancellation is noise only if its operands agreed to this many digits.
_AGREEMENT = 4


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


# A number's true value, and the worst loss behind it.
Number: TypeAlias = tuple[Decimal, Loss | None]


def is_about_zero(number: Number) -> bool:
    true, loss = number
    return bool(loss and loss.zero_below > -math.inf and (not true or true.adjusted() < loss.zero_below))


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
            return Decimal("NaN"), losses[0] if losses else None
        held = self.held(words)
        if held == true:
            return true, None
        error = _power(held - true) if held.is_finite() else math.inf
        right = max(0.0, _power(true) - error)
        if right >= self.digits - _ORDINARY:
            return true, None
        zero_below = max([loss.zero_below for loss in losses], default=-math.inf)
        if operation in ("add", "subtract"):
            losses = [loss for loss in losses if loss.error > error - 1]
        if abs(true) > self.largest or not (held.is_finite() or losses):
            way = "overflow"
        elif not held and true.adjusted() < -self.safe_power and way != "cancellation":
            way = "underflow"
        elif operands and (size := max(_power(value) for value, _ in operands)) - _AGREEMENT > error:
            # Zero, even to an arithmetic twice as precise.
            is_left_over = way == "cancellation" and _power(true) < size - 2 * self.digits
            zero_below = max(zero_below, size - 2 * self.digits) if is_left_over else zero_below
        earlier = min(losses, key=lambda loss: loss.right, default=None)
        lost = (earlier.right if earlier else self.digits) - right
        if earlier and (earlier.place, earlier.way) == (place, way):
            lost += earlier.lost
        elif earlier and lost <= earlier.lost:
            way, place, operation, lost = earlier[:4]
        return true, Loss(way, place, operation, lost, right, error, zero_below)


def _power(value: Decimal) -> float:
    """The logarithm of its size, to a digit or two."""
    if not value:
        return -math.inf
    power = value.adjusted()
    return power + math.log10(abs(float(value.scaleb(-power))))
