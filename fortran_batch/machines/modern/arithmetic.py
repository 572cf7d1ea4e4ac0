"""The four operations of `modern`: the host's own, with one test of the result.

Moving a value between a word and a float takes longer than adding. So each operation also has an attribute
`on_floats`, the bare operation on floats, which does the same so long as its result and any divisor are finite.
"""

from __future__ import annotations

import math
from collections.abc import Callable

from fortran_batch.machines.ieee_functions.doubles import is_finite
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.wordcode import as_float, as_word, inline, signal


def _not_finite(result: float, x: float, y: float) -> float:
    if is_finite(x) and is_finite(y):
        signal(Trouble.OVERFLOW)
    # Hosts differ in which of two NaNs they pass on.
    return x if x != x else result


def _over_zero(x: float, zero: float) -> float:
    signal(Trouble.DIVIDE_CHECK)
    return x * math.copysign(math.inf, zero)


@inline
def _sum(x: float, y: float) -> float:
    return x + y


@inline
def _difference(x: float, y: float) -> float:
    return x - y


@inline
def _product(x: float, y: float) -> float:
    return x * y


@inline
def _quotient(x: float, y: float) -> float:
    return x / y


def _on_words(on_floats: Callable[[float, float], float], divides: bool = False) -> Callable[[int, int], int]:
    def on_words(a: int, b: int) -> int:
        x, y = as_float(a), as_float(b)
        if divides and not y:
            return as_word(_over_zero(x, y))
        result = on_floats(x, y)
        return as_word(result if is_finite(result) else _not_finite(result, x, y))

    on_words.on_floats = on_floats  # type: ignore[attr-defined]
    return on_words


add, subtract, multiply = map(_on_words, (_sum, _difference, _product))
divide = _on_words(_quotient, divides=True)
