"""Double precision: two reals, high then low, each with its own exponent.

The hardware had no double instructions. These are the steps of an assembly-language library of 1977; that the compiler
took the same ones is remembered. They are not exact: a result may stray by several units of its low word.
"""

from __future__ import annotations

from fortran_batch.machines.cdc6600 import floating, words
from fortran_batch.machines.cdc6600.floating import long_multiply, normalise
from fortran_batch.machines.wordcode import Operation, Pair, inline

ZERO = (0, 0)


def _long_add(a: int, b: int) -> Pair:
    """Neither word is normalised."""
    if floating.either_is_special(a, b):
        word = floating.special_sum(a, b)
        return word, word
    return floating.both_words(floating.raw_sum(a, b))


def _plus(a: int, b: int) -> int:
    """The high word alone, not normalised."""
    if floating.either_is_special(a, b):
        return floating.special_sum(a, b)
    sign, exponent, high, _ = floating.raw_sum(a, b)
    return floating.fitted(sign, exponent, high)


@inline
def negate(a: Pair) -> Pair:
    return words.negate(a[0]), words.negate(a[1])


@inline
def is_negative(a: Pair) -> bool:
    return words.is_negative(a[0])


@inline
def test(a: Pair) -> int:
    return words.test(a[0])


@inline
def widen(a: int) -> Pair:
    return a, 0


@inline
def shorten(a: Pair) -> int:
    return a[0]


def add(a: Pair, b: Pair) -> Pair:
    high, low = _long_add(a[0], b[0])
    high, low = _long_add(_plus(_plus(a[1], b[1]), low), normalise(high))
    return _long_add(normalise(high), normalise(low))


def subtract(a: Pair, b: Pair) -> Pair:
    return add(a, negate(b))


def multiply(a: Pair, b: Pair) -> Pair:
    high, low = long_multiply(a[0], b[0])
    crossed = _plus(floating.multiply(a[0], b[1]), floating.multiply(a[1], b[0]))
    return _long_add(high, _plus(low, crossed))


def divide(a: Pair, b: Pair) -> Pair:
    """The quotient of the high words, and then that of what it leaves."""
    quotient = floating.divide(a[0], b[0])
    taken = negate(long_multiply(b[0], quotient))
    high, low = _long_add(a[0], taken[0])
    rest = _plus(_plus(a[1], _plus(low, normalise(high))), taken[1])
    rest = _plus(rest, words.negate(floating.multiply(b[1], quotient)))
    high, low = _long_add(floating.divide(rest, b[0]), quotient)
    return _long_add(normalise(high), low)


def whole_part(a: Pair) -> Pair:
    return _long_add(floating.whole_part(a[0]), floating.whole_part(a[1]))


ARITHMETIC: dict[str, Operation] = {"add": add, "subtract": subtract, "multiply": multiply, "divide": divide}
