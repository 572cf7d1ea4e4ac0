"""Arithmetic in doubles whose results round to the same word as the exact ones.

The host has already rounded once. That misleads only where it has rounded up to exactly halfway between two words;
such a result is put back by one of the host's bits.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from fortran_batch.machines.arithmetic import Arithmetic, Value
from fortran_batch.machines.ieee_functions.doubles import MAGNITUDE, parts
from fortran_batch.machines.ieee_functions.wide import exact_sum
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.wordcode import Operation, Pair, as_float, as_word, inline, listener, signal, wrapped


class Unrounded(NamedTuple):
    """Operations on doubles, whose results are yet to be rounded."""

    add: Operation
    multiply: Operation
    divide: Operation
    sqrt: Operation


class Precision(NamedTuple):
    # Exact, for any word.
    to_double: Operation
    # Rounds, and signals an overflow or underflow.
    from_double: Operation
    unrounded: Unrounded


@inline
def sign_and_size(x: float, bits: int) -> Pair:
    """0 or -1; and the exponent field followed by the fraction, rounded to `bits` bits and without its leading 1."""
    fields = as_word(x)
    return fields >> 63, (fields & MAGNITUDE) + (1 << 52 - bits) >> 53 - bits


def out_of_range(x: float, overflowed: int) -> int:
    """The word for a double that the machine's exponent cannot reach, or for zero."""
    if abs(x) > 1:
        signal(Trouble.OVERFLOW)
        return overflowed
    if x:
        signal(Trouble.UNDERFLOW)
    return 0


def unrounded_operations(bits: int, over_zero: float) -> Unrounded:
    """For fractions of `bits` bits. `over_zero` is what a division by zero gives."""
    half = 1 << 52 - bits
    # If the host has twice the bits and two more, its rounding never misleads.
    can_mislead = 2 * bits + 2 > 53

    @inline
    def is_halfway(x: float) -> bool:
        return can_mislead and as_word(x) & 2 * half - 1 == half

    @inline
    def add(x: float, y: float) -> float:
        if not can_mislead:
            return x + y
        total, error = exact_sum(x, y)
        # Asked in this order because exact ties are common, and too irregular for a branch.
        if abs(error) > 0 and is_halfway(total):
            return _settled(total, (error < 0) != (total < 0))
        return total

    @inline
    def multiply(x: float, y: float) -> float:
        product = x * y
        if not product:
            return _vanished(x, y)
        return _settled_product(x, y, product) if is_halfway(product) else product

    @inline
    def divide(x: float, y: float) -> float:
        if not y:
            signal(Trouble.DIVIDE_CHECK)
            return over_zero
        quotient = x / y
        if not quotient:
            return _vanished(x, y)
        return _settled_quotient(x, y, quotient) if is_halfway(quotient) else quotient

    def sqrt(x: float) -> float:
        """Of the magnitude."""
        if x < 0:
            signal(Trouble.NEGATIVE_ROOT)
        root = math.sqrt(abs(x))
        return _settled_quotient(x, root, root) if is_halfway(root) else root

    return Unrounded(add, multiply, divide, sqrt)


@inline
def _settled(halfway: float, is_too_large: bool) -> float:
    return as_float(as_word(halfway) - is_too_large)


def _settled_product(x: float, y: float, product: float) -> float:
    return _settled(product, _excess(x, y, product) < 0)


def _settled_quotient(x: float, y: float, quotient: float) -> float:
    return _settled(quotient, _excess(quotient, y, x) > 0)


def _excess(x: float, y: float, near: float) -> int:
    """It has the sign of `abs(x * y) - abs(near)`. The two are so close that their low 64 bits tell."""
    (a, a_place), (b, b_place), (c, c_place) = parts(x), parts(y), parts(near)
    return wrapped(a * b - (c << c_place - a_place - b_place))


def _vanished(x: float, y: float) -> float:
    """For a product or quotient that is zero, perhaps only because it is too small even for the host."""
    if x != 0 and y != 0:
        signal(Trouble.UNDERFLOW)
    return 0.0


class RoundedArithmetic(Arithmetic):
    """The same word code for the built-in programs. Their numbers are doubles already, so no operand is made a word.

    `rule` gives the range, and rounds what is read.
    """

    def __init__(self, rule: Arithmetic, precision: Precision):
        super().__init__(rule.indicators)
        self.rule = rule
        self.to_double, self.from_double, self.unrounded = precision
        self.bits, self.largest, self.powers_from_top_bit = rule.bits, rule.largest, rule.powers_from_top_bit

    def apply(self, operation: Operation, *values: Value) -> Value:
        listener.set(self.indicators.signal)
        result: float = self.to_double(self.from_double(operation(*values)))
        return result

    def nearest(self, numerator: int, denominator: int = 1) -> Value:
        return self.rule.nearest(numerator, denominator)

    def negate(self, a: Any) -> Any:
        return self.rule.negate(a)

    def add(self, a: Value, b: Value) -> Value:
        return self.apply(self.unrounded.add, a, b)

    def multiply(self, a: Value, b: Value) -> Value:
        return self.apply(self.unrounded.multiply, a, b)

    def divide(self, a: Value, b: Value) -> Value:
        return self.apply(self.unrounded.divide, a, b)

    def sqrt(self, a: Value) -> Value:
        return self.apply(self.unrounded.sqrt, a)
