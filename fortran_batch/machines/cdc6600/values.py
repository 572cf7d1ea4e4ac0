"""Words as the exact values that Python holds, for reading, printing and the built-in programs.

A real of 2**1024 or more is a Fraction, being beyond a host double. Infinite is `math.inf`, and indefinite `math.nan`.
"""

from __future__ import annotations

import math
import sys

from fortran_batch.machines.arithmetic import Value
from fortran_batch.machines.cdc6600 import words
from fortran_batch.machines.cdc6600.words import ALL, BIAS, COEFFICIENT, INDEFINITE, INFINITE_EXPONENT, SIGN_BIT
from fortran_batch.machines.indicators import Indicators
from fortran_batch.machines.integers import MINUS_ZERO, Integers
from fortran_batch.machines.softfloat import Shape, SoftFloat, scaled
from fortran_batch.machines.wordcode.operations import Named
from fortran_batch.machines.wordcode.values import Packing, WordArithmetic

# A shape's exponent is that of a fraction, and a word's that of a whole coefficient.
_OFFSET = BIAS - 48
SINGLE = Shape(48, 1 - _OFFSET, INFINITE_EXPONENT - 1 - _OFFSET, chops=True, signed_zero=True)
DOUBLE = SINGLE._replace(bits=96)
_HOST_EXPONENT = sys.float_info.max_exp


def is_finite(value: Value) -> bool:
    return not isinstance(value, float) or math.isfinite(value)


def _exactly(integer: int, power: int) -> Value:
    if integer.bit_length() + power <= _HOST_EXPONENT:
        return scaled(integer, power)
    from fractions import Fraction  # Few jobs pay for the import.

    return Fraction(integer << power)


class Floats(SoftFloat):
    """The range of one precision, which rounds what is read. Also its codec."""

    def __init__(self, shape: Shape, indicators: Indicators):
        super().__init__(shape, indicators)
        self.dtype = object
        # What a result too large becomes.
        self.largest = math.inf
        self.packing = Packing(self, 0 if shape is SINGLE else 60)

    def within_range(self, fraction: int, exponent: int) -> Value:
        if self.shape.lowest_exponent <= exponent <= self.shape.highest_exponent:
            return _exactly(fraction, exponent - self.bits)
        return super().within_range(fraction, exponent)

    def round(self, value: Value) -> Value:
        return super().round(value) if is_finite(value) else value

    def shorten(self, value: Value) -> Value:
        return super().shorten(value) if is_finite(value) else value

    def encode(self, value: Value) -> int:
        sign = ALL * has_minus(value)
        if not is_finite(value):
            high = low = words.infinite(sign) if math.isinf(value) else INDEFINITE ^ sign
        elif not value:
            high = low = sign
        else:
            fraction, exponent = self.parts(value)
            high = _word(sign, exponent + _OFFSET, fraction >> self.bits - 48)
            low = _word(sign, exponent + _OFFSET - 48, fraction & COEFFICIENT)
        return high << 60 | low if self.packing.pair_bits else high

    def decode(self, bits: int) -> Value:
        if not self.packing.pair_bits:
            return _value(bits)
        high, low = _value(bits >> 60), _value(bits & ALL)
        if not (high and low and is_finite(high) and is_finite(low)):
            return high
        (a, b), (c, d) = high.as_integer_ratio(), low.as_integer_ratio()
        return self.fit(a * d + c * b, b * d, chop=True)


def has_minus(value: Value) -> bool:
    """True of minus zero, and of a negated indefinite."""
    return math.copysign(1.0, value) < 0 if isinstance(value, float) else value < 0


def _word(sign: int, exponent: int, coefficient: int) -> int:
    if exponent > INFINITE_EXPONENT:
        return words.infinite(sign)
    return words.packed(sign, exponent, coefficient) if exponent >= 0 else 0


def _value(word: int) -> Value:
    size = words.magnitude(word)
    value: Value = 0.0
    if words.is_special(size):
        value = math.nan if words.is_indefinite(size) else math.inf
    elif size > COEFFICIENT:
        value = _exactly(size & COEFFICIENT, words.exponent_of(size) - BIAS)
    return -value if word & SIGN_BIT else value


class Precision(WordArithmetic):
    """Infinite and indefinite values pass through it, since nothing ends a built-in program for using one."""

    def __init__(self, rule: Floats, operations: Named):
        super().__init__(rule, rule.packing, operations)

    def round(self, value: Value) -> Value:
        return self.rule.round(value)


class OnesComplementIntegers(Integers):
    def __init__(self) -> None:
        super().__init__(60)

    def signed(self, magnitude: int, negative: bool) -> int:
        return self.decode(magnitude % ALL ^ ALL * negative)

    def encode(self, value: int) -> int:
        return ALL if value is MINUS_ZERO else value % ALL

    def decode(self, bits: int) -> int:
        return MINUS_ZERO if bits == ALL else bits - words.sign_of(bits)
