"""The core that the old machines share: work exactly, then pass through one rounding function."""

from __future__ import annotations

from functools import cached_property
from math import copysign, isqrt, ldexp
from typing import Any, NamedTuple

from fortran_batch.machines.arithmetic import Arithmetic, Value, absolute, is_negative
from fortran_batch.machines.indicators import Indicators, Trouble


class Shape(NamedTuple):
    """A number is a fraction below 1, of `bits` bits, times two to an exponent within the limits."""

    bits: int
    lowest_exponent: int
    highest_exponent: int
    chops: bool
    digit_bits: int = 1
    # How many bits of the smaller operand an addition keeps beyond the larger one's last. None: all.
    guard_bits: int | None = None
    signed_zero: bool = False


def scaled(integer: int, exponent: int) -> Value:
    """integer * 2**exponent, exactly."""
    if float(integer) == integer:
        return ldexp(integer, exponent)
    from fractions import Fraction  # Only double precision pays for the import.

    return Fraction(integer << exponent) if exponent >= 0 else Fraction(integer, 1 << -exponent)


def split(magnitude: int, denominator: int, bits: int, chop: bool, digit_bits: int = 1) -> tuple[int, int]:
    """The normalised fraction and the exponent of a positive ratio. A tie goes up."""
    exponent = magnitude.bit_length() - denominator.bit_length()
    if magnitude << max(-exponent, 0) >= denominator << max(exponent, 0):
        exponent += 1
    exponent += -exponent % digit_bits
    if bits >= exponent:
        magnitude <<= bits - exponent
    else:
        denominator <<= exponent - bits
    fraction, rest = divmod(magnitude, denominator)
    if not chop and 2 * rest >= denominator:
        fraction += 1
        if fraction >> bits:
            return fraction >> digit_bits, exponent + digit_bits
    return fraction, exponent


class SoftFloat(Arithmetic):
    def __init__(self, shape: Shape, indicators: Indicators):
        super().__init__(indicators)
        self.shape = shape
        self.bits = shape.bits
        self.dtype = float if shape.bits <= 53 else object

    @cached_property
    def largest(self) -> Value:  # type: ignore[override]
        """Made when it is wanted, since a double's needs `fractions`."""
        return scaled((1 << self.bits) - 1, self.shape.highest_exponent - self.bits)

    def parts(self, value: Value) -> tuple[int, int]:
        """The fraction and the exponent of a number that is not zero."""
        return split(*absolute(value).as_integer_ratio(), self.bits, True, self.shape.digit_bits)

    def fit(self, numerator: int, denominator: int, chop: bool) -> Value:
        if not numerator:
            return 0.0
        fraction, exponent = split(abs(numerator), denominator, self.bits, chop, self.shape.digit_bits)
        return self.within_range(-fraction if numerator < 0 else fraction, exponent)

    def within_range(self, fraction: int, exponent: int) -> Value:
        if exponent > self.shape.highest_exponent:
            self.indicators.signal(Trouble.OVERFLOW)
            return self.largest if fraction > 0 else -self.largest
        if exponent < self.shape.lowest_exponent:
            self.indicators.signal(Trouble.UNDERFLOW)
            return self.zero(fraction < 0)
        return scaled(fraction, exponent - self.bits)

    def zero(self, negative: bool) -> float:
        return -0.0 if negative and self.shape.signed_zero else 0.0

    def nearest(self, numerator: int, denominator: int = 1) -> Value:
        return self.fit(numerator, denominator, False)

    def shorten(self, value: Value) -> Value:
        return self.fit(*value.as_integer_ratio(), self.shape.chops) if value else value

    def negate(self, a: Any) -> Any:
        # Integer zero, so that a Fraction stays one.
        return -a if self.shape.signed_zero else 0 - a

    def add(self, a: Value, b: Value) -> Value:
        (a_top, a_bottom), (b_top, b_bottom) = a.as_integer_ratio(), b.as_integer_ratio()
        bottom = max(a_bottom, b_bottom)
        a_top *= bottom // a_bottom
        b_top *= bottom // b_bottom
        if self.shape.guard_bits is not None:
            exponent = max(a_top.bit_length(), b_top.bit_length()) - bottom.bit_length() + 1
            exponent += -exponent % self.shape.digit_bits
            lost = exponent - self.bits - self.shape.guard_bits + bottom.bit_length() - 1
            if lost > 0:
                a_top, b_top = _drop_bits(a_top, lost), _drop_bits(b_top, lost)
        if a_top == -b_top:
            return self.zero(is_negative(a))
        return self.fit(a_top + b_top, bottom, self.shape.chops)

    def multiply(self, a: Value, b: Value) -> Value:
        if not a or not b:
            return self.zero(is_negative(a) != is_negative(b))
        (a_top, a_bottom), (b_top, b_bottom) = a.as_integer_ratio(), b.as_integer_ratio()
        return self.fit(a_top * b_top, a_bottom * b_bottom, self.shape.chops)

    def divide(self, a: Value, b: Value) -> Value:
        if not b:
            self.indicators.signal(Trouble.DIVIDE_CHECK)
            return self.over_zero(a, b)
        if not a:
            return self.zero(is_negative(a) != is_negative(b))
        (a_top, a_bottom), (b_top, b_bottom) = a.as_integer_ratio(), b.as_integer_ratio()
        top = a_top * b_bottom
        return self.fit(top if b_top > 0 else -top, a_bottom * abs(b_top), self.shape.chops)

    def over_zero(self, a: Value, b: Value) -> Value:
        return self.zero(copysign(1.0, a) != copysign(1.0, b))

    def sqrt(self, a: Value) -> Value:
        """The number nearest to the root of the magnitude."""
        if not a:
            return a
        if a < 0:
            self.indicators.signal(Trouble.NEGATIVE_ROOT)
        return self.nearest(*root_ratio(absolute(a), self.bits + 8))


def root_ratio(value: Value, bits: int) -> tuple[int, int]:
    """A ratio that falls short of the square root by less than one part in 2**bits."""
    top, bottom = value.as_integer_ratio()
    return isqrt(top * bottom << 2 * bits), bottom << bits


def _drop_bits(integer: int, count: int) -> int:
    return integer >> count << count if integer >= 0 else -(-integer >> count << count)
