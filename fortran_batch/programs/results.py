"""How a program prints each of its results, so that `audit` can show them as the page did."""

from __future__ import annotations

from typing import Literal, NamedTuple


class Result(NamedTuple):
    key: str
    label: str
    descriptor: str
    # What a true value near zero is measured against: y, its square, or y over each power of x.
    scale: Literal["y", "square", "powers", ""] = ""
    # Whether the verdict on the case rests on it.
    decisive: bool = True
    # Worked out in doubles, and rounded to a word only to be printed.
    in_doubles: bool = False
    # An estimate of error, which serves with half the digits.
    is_error: bool = False
