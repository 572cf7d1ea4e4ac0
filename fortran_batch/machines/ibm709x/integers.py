"""Integers in sign and magnitude. FORTRAN IV's fill the word; FORTRAN II's lie 18 bits up, in the decrement.

Sums and comparisons take the whole word in both, so text is compared whole. The accumulator has two more bits than
a word, and a `held_` result has them above its sign.
"""

from __future__ import annotations

from fortran_batch.machines.ibm709x.words import MAGNITUDE, SIGN, SIGNS, is_negative, signed
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.wordcode import Operation, inline, signal, wrapped
from fortran_batch.machines.wordcode.derived import with_order


@inline
def _stored(sign: int, size: int) -> int:
    return sign | size & MAGNITUDE


@inline
def _held(sign: int, size: int) -> int:
    return sign | size & MAGNITUDE | (size >> 35 & 3) << 36


@inline
def _sum(a: int, b: int, kept: Operation) -> int:
    """A zero has the sign of the first."""
    total = (a & MAGNITUDE) + signed(b ^ a & SIGN)
    word: int = kept((a ^ total >> 63) & SIGN, abs(total))
    return word


@inline
def add(a: int, b: int) -> int:
    return _sum(a, b, _stored)


@inline
def subtract(a: int, b: int) -> int:
    return _sum(a, b ^ SIGN, _stored)


def held_add(a: int, b: int) -> int:
    return _sum(a, b, _held)


def held_subtract(a: int, b: int) -> int:
    return _sum(a, b ^ SIGN, _held)


def integer_operations(
    shift: int, zero_divisor_leaves_dividend: bool, reciprocal: int, zero_base: Operation
) -> dict[str, Operation]:
    """`reciprocal` is what a negative power of 2 or more gives. `zero_base` takes the base and a plain exponent."""

    @inline
    def size(a: int) -> int:
        return (a & MAGNITUDE) >> shift

    @inline
    def value(a: int) -> int:
        plain = size(a)
        return -plain if a >= SIGN else plain

    @inline
    def word(plain: int) -> int:
        return _stored(plain >> 63 & SIGN, wrapped(abs(plain) << shift))

    @inline
    def multiply(a: int, b: int) -> int:
        return _stored((a ^ b) & SIGN, wrapped(size(a) * size(b) << shift))

    def held_multiply(a: int, b: int) -> int:
        return _held((a ^ b) & SIGN, wrapped(size(a) * size(b) << shift))

    def divide(a: int, b: int) -> int:
        sign, dividend = (a ^ b) & SIGN, (a >> 36 << 35 | a & MAGNITUDE) >> shift
        if size(b):
            return _stored(sign, dividend // size(b) << shift)
        signal(Trouble.DIVIDE_CHECK)
        return _stored(sign, dividend << shift) if zero_divisor_leaves_dividend else sign

    def remainder(a: int, b: int) -> int:
        return a & SIGN | (size(a) % size(b) << shift if size(b) else 0)

    def power(base: int, exponent: int) -> int:
        result = 1 << shift
        left = size(exponent)
        if not size(base):
            return int(zero_base(base, value(exponent)))
        if left and is_negative(exponent) and size(base) > 1:
            return reciprocal
        while left:
            if left & 1:
                result = multiply(result, base)
            base, left = multiply(base, base), left >> 1
        return result

    own: dict[str, Operation] = {"value": value, "word": word, "add": add, "subtract": subtract, "multiply": multiply}
    own |= {"held_add": held_add, "held_subtract": held_subtract, "held_multiply": held_multiply}
    return with_order({**SIGNS, **own, "divide": divide, "mod": remainder, "power": power}, 0)
