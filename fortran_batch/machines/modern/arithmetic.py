"""The four operations of `modern`: the host's own, with one test of the result.

Moving a value between a word and a float takes longer than adding. So each operation on words also has an attribute
`on_floats`, the same in word code that takes and gives floats, by which compiled code can chain them.
"""

from __future__ import annotations

import math
from collections.abc import Callable

from fortran_batch.machines.ieee_functions.doubles import is_finite
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.wordcode import as_float, as_word, inline, signal


@inline
def _checked(result: float, x: float, y: float) -> float:
    # The difference is NaN unless the result is finite. Of the ways to ask, this makes the shortest code.
    return result if result - result >= 0 else _not_finite(result, x, y)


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
    return _checked(x + y, x, y)


@inline
def _difference(x: float, y: float) -> float:
    return _checked(x - y, x, y)


@inline
def _product(x: float, y: float) -> float:
    return _checked(x * y, x, y)


@inline
def _quotient(x: float, y: float) -> float:
    return _checked(x / y, x, y) if y else _over_zero(x, y)


def _on_words(on_floats: Callable[[float, float], float]) -> Callable[[int, int], int]:
    @inline
    def on_words(a: int, b: int) -> int:
        return as_word(on_floats(as_float(a), as_float(b)))

    on_words.on_floats = on_floats  # type: ignore[attr-defined]
    return on_words


add, subtract, multiply, divide = map(_on_words, (_sum, _difference, _product, _quotient))
