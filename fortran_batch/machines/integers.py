"""A machine's whole numbers as the FORMAT engine holds them: where they wrap, and whether zero has a sign."""

from __future__ import annotations


class _MinusZero(int):
    pass


MINUS_ZERO = _MinusZero(0)


class Integers:
    """Two's complement. `limit` is the least magnitude that does not fit."""

    def __init__(self, bits: int):
        self.bits = bits
        self.limit = 1 << (bits - 1)

    def signed(self, magnitude: int, negative: bool) -> int:
        """What is stored of a number."""
        return ((-magnitude if negative else magnitude) + self.limit) % (2 * self.limit) - self.limit

    def is_negative(self, a: int) -> bool:
        return a < 0 or a is MINUS_ZERO

    def encode(self, value: int) -> int:
        return value % (1 << self.bits)

    def decode(self, bits: int) -> int:
        return self.signed(bits, False)


class SignMagnitudeIntegers(Integers):
    """The 709x's. FORTRAN II keeps the magnitude `shift` bits up the word."""

    def __init__(self, shift: int = 0):
        super().__init__(36 - shift)
        self.shift = shift

    def signed(self, magnitude: int, negative: bool) -> int:
        magnitude %= self.limit
        return (-magnitude or MINUS_ZERO) if negative else magnitude

    def encode(self, value: int) -> int:
        return self.is_negative(value) << 35 | abs(value) % self.limit << self.shift

    def decode(self, bits: int) -> int:
        return self.signed(bits >> self.shift, bool(bits >> 35))
