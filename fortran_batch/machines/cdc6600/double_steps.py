"""Double-precision arithmetic, instruction by instruction, for any words at all.

The hardware had no double instructions. These are the steps of an assembly-language library of 1977; that the compiler
took the same ones is remembered. They are not exact: a result may stray by several units of its low word.
"""

from __future__ import annotations

from fortran_batch.machines.cdc6600 import floating
from fortran_batch.machines.cdc6600.floating import long_add, long_multiply, normalise
from fortran_batch.machines.cdc6600.words import negate
from fortran_batch.machines.wordcode import Pair, inline


@inline
def _plus(a: int, b: int) -> int:
    """The high word alone, not normalised."""
    return long_add(a, b)[0]


def add(a: Pair, b: Pair) -> Pair:
    high, low = long_add(a[0], b[0])
    high, low = long_add(_plus(_plus(a[1], b[1]), low), normalise(high))
    return long_add(normalise(high), normalise(low))


def multiply(a: Pair, b: Pair) -> Pair:
    high, low = long_multiply(a[0], b[0])
    crossed = _plus(floating.multiply(a[0], b[1]), floating.multiply(a[1], b[0]))
    return long_add(high, _plus(low, crossed))


def divide(a: Pair, b: Pair) -> Pair:
    """The quotient of the high words, and then that of what it leaves."""
    quotient = floating.divide(a[0], b[0])
    taken_high, taken_low = long_multiply(b[0], quotient)
    high, low = long_add(a[0], negate(taken_high))
    rest = _plus(_plus(a[1], _plus(low, normalise(high))), negate(taken_low))
    rest = _plus(rest, negate(floating.multiply(b[1], quotient)))
    high, low = long_add(floating.divide(rest, b[0]), quotient)
    return long_add(normalise(high), low)
