"""A machine's whole numbers: where they wrap, and whether zero has a sign."""

from __future__ import annotations

from fortran_batch.machines.arithmetic import Value, absolute, is_negative
from fortran_batch.machines.indicators import Indicators, Trouble
from fortran_batch.machines.storage import RawInteger, Word


class Integers:
    """Two's complement. `limit` is the least magnitude that does not fit."""

    def __init__(self, bits: int, indicators: Indicators):
        self.bits = bits
        self.limit = 1 << (bits - 1)
        self.indicators = indicators

    def signed(self, magnitude: int, negative: bool, *, held: bool = False) -> int:
        """The stored form of a result. One still `held` in the accumulator may be longer."""
        return ((-magnitude if negative else magnitude) + self.limit) % (2 * self.limit) - self.limit

    def is_negative(self, a: int) -> bool:
        return a < 0

    def add(self, a: int, b: int, held: bool = False) -> int:
        total = a + b
        return self.signed(abs(total), total < 0 if total else self.is_negative(a), held=held)

    def subtract(self, a: int, b: int, held: bool = False) -> int:
        return self.add(a, self.negate(b), held)

    def negate(self, a: int) -> int:
        return self.signed(abs(a), not self.is_negative(a))

    def multiply(self, a: int, b: int, held: bool = False) -> int:
        return self.signed(abs(a * b), self.is_negative(a) != self.is_negative(b), held=held)

    def divide(self, a: int, b: int, held: bool = False) -> int:
        if not b:
            self.indicators.signal(Trouble.DIVIDE_CHECK)
        magnitude = abs(a) // abs(b) if b else self.over_zero(abs(a))
        return self.signed(magnitude, self.is_negative(a) != self.is_negative(b))

    def over_zero(self, magnitude: int) -> int:
        return 0

    def remainder(self, a: int, b: int) -> int:
        return self.signed(abs(a) % abs(b) if b else 0, self.is_negative(a))

    def power(self, base: int, exponent: int) -> int:
        if exponent < 0 and abs(base) != 1:
            return 0
        return self.signed(pow(abs(base), abs(exponent), 2 * self.limit), base < 0 and exponent % 2 == 1)

    def truncate(self, value: Value) -> int:
        if value - value:  # Infinite, or not a number.
            self.indicators.signal(Trouble.OVERFLOW)
            return 0
        return self.signed(int(absolute(value)), is_negative(value))

    def encode(self, value: int) -> int:
        return value % (1 << self.bits)

    def decode(self, bits: int) -> int:
        return self.signed(bits, False)


class SignMagnitudeIntegers(Integers):
    """The 709x's. FORTRAN II keeps the magnitude `shift` bits up the word."""

    def __init__(self, indicators: Indicators, shift: int = 0):
        super().__init__(36 - shift, indicators)
        self.shift = shift
        self.minus_zero = RawInteger.of(0, (Word(1 << 35),))

    def signed(self, magnitude: int, negative: bool, *, held: bool = False) -> int:
        magnitude %= self.limit * 4 if held else self.limit
        return (-magnitude or self.minus_zero) if negative else magnitude

    def is_negative(self, a: int) -> bool:
        return bool(a.words[0].bits >> 35) if isinstance(a, RawInteger) else a < 0

    def over_zero(self, magnitude: int) -> int:
        return magnitude

    def power(self, base: int, exponent: int) -> int:
        if base:
            return super().power(base, exponent)
        if not exponent:
            self.indicators.signal(Trouble.ZERO_TO_ZERO)
        return base

    def encode(self, value: int) -> int:
        if isinstance(value, RawInteger):
            return value.words[0].bits
        return (value < 0) << 35 | abs(value) % self.limit << self.shift

    def decode(self, bits: int) -> int:
        return self.signed(bits >> self.shift, bool(bits >> 35))
