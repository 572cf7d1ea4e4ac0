"""The bridge between words and the exact values that Python holds, crossed in both directions."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

from fortran_batch.machines.arithmetic import Arithmetic, Value
from fortran_batch.machines.indicators import Complaint, Indicators, Trouble
from fortran_batch.machines.storage import Codec
from fortran_batch.machines.wordcode import InPython, listener, signal, wrapped
from fortran_batch.machines.wordcode.operations import Named


class Packing(NamedTuple):
    """How one kind of value lies in the words that an operation takes."""

    codec: Codec
    # The width of each word of a pair. 0: the value is one word.
    pair_bits: int = 0

    def word(self, value: Any) -> Any:
        bits = self.codec.encode(value)
        return divmod(bits, 1 << self.pair_bits) if self.pair_bits else wrapped(bits)

    def value(self, word: Any) -> Any:
        return self.codec.decode(word[0] << self.pair_bits | word[1] if self.pair_bits else word % (1 << 64))


class Relay(Indicators):
    """For an arithmetic that works inside an operation: its troubles go to whichever job is running."""

    def signal(self, what: Trouble | Complaint, *words: int) -> None:
        signal(what, *words)


def by_values(function: Callable[..., Any], takes: Packing, gives: Packing | None = None) -> InPython:
    """A function of exact values, as an operation on words."""
    result = gives or takes
    return InPython(lambda *words: result.word(function(*map(takes.value, words))), 2 if result.pair_bits else 1)


class WordArithmetic(Arithmetic):
    """A machine's operations for the built-in programs. `rule` gives the range, and rounds what is read."""

    def __init__(self, rule: Arithmetic, packing: Packing, operations: Named):
        super().__init__(rule.indicators)
        self.rule = rule
        self.packing = packing
        self.operations = operations
        self.bits, self.dtype = rule.bits, rule.dtype
        self.zero_base_is_returned, self.powers_from_top_bit = rule.zero_base_is_returned, rule.powers_from_top_bit

    @cached_property
    def largest(self) -> Value:  # type: ignore[override]
        return self.rule.largest

    def apply(self, name: str, *values: Value) -> Value:
        listener.set(self.indicators.signal)
        result: Value = self.packing.value(self.operations[name](*map(self.packing.word, values)))
        return result

    def nearest(self, numerator: int, denominator: int = 1) -> Value:
        return self.rule.nearest(numerator, denominator)

    def shorten(self, value: Value) -> Value:
        return self.rule.shorten(value)

    def negate(self, a: Any) -> Any:
        return self.rule.negate(a)

    def add(self, a: Value, b: Value) -> Value:
        return self.apply("add", a, b)

    def subtract(self, a: Value, b: Value) -> Value:
        return self.apply("subtract", a, b)

    def multiply(self, a: Value, b: Value) -> Value:
        return self.apply("multiply", a, b)

    def divide(self, a: Value, b: Value) -> Value:
        return self.apply("divide", a, b)

    def sqrt(self, a: Value) -> Value:
        return self.apply("sqrt", a)
