"""How a program prints each of its results, so that `audit` can show them as the page did."""

from __future__ import annotations

from typing import Literal, NamedTuple


class Result(NamedTuple):
    key: str
    label: str
    descriptor: str
    # What it is set beside if its true value is zero: the size at which its term would cover the range of y; that
    # range; the same, weighted, for a measure of the scatter; or 1.
    scale: Literal["term", "y", "scatter", "one", ""] = ""
    # It is the square of something of that scale.
    is_square: bool = False
    # Its elements are named a0, a1 and so on.
    by_powers: bool = False
    # Whether the verdict on the case rests on it.
    decisive: bool = True
    # Worked out in doubles, and rounded to a word only to be printed. So the old machine's digits are not replayed.
    in_doubles: bool = False
    # An estimate of error, which serves with half the digits.
    is_error: bool = False
