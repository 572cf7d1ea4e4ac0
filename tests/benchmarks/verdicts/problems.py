"""What a generator of cases gives, and how a result's error is measured."""

from collections.abc import Callable
from typing import NamedTuple

from mpmath import mpf

DIGITS = 300


class Problem(NamedTuple):
    cards: list[str]
    machine: str
    # Takes the finished run, and gives its main results. None if mpmath finds no answer.
    results: Callable


class Result(NamedTuple):
    label: str
    printed: float
    true: mpf
    # What the error is a part of: the true value, unless that is zero to the rounding of its operands.
    size: mpf
    is_estimate: bool = False
    is_square: bool = False

    @property
    def error(self):
        if self.printed != self.printed:
            return mpf("inf")
        if self.size == abs(self.true):
            return abs(self.printed - self.true) / self.size if self.size else mpf("inf" if self.printed else 0)
        return (abs(mpf(self.printed)) ** 0.5 if self.is_square else abs(self.printed)) / self.size

    @property
    def is_wrong(self):
        """It cannot have four digits, or an estimate two, whatever its leading digit."""
        return self.error > (0.0501 if self.is_estimate else 0.000501)

    @property
    def is_right(self):
        """It is sure of two digits, or an estimate of one; or it is a zero that was printed as slight."""
        if self.size != abs(self.true):
            return self.error < (0.0099 if self.is_estimate else 0.000099)
        return self.error < (0.0499 if self.is_estimate else 0.00499)
