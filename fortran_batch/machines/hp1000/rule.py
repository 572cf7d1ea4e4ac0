"""The HP 1000's reals as exact values: the rule that its word code follows, and that rounds what is read."""

from __future__ import annotations

from math import ldexp

from fortran_batch.machines.arithmetic import Value
from fortran_batch.machines.indicators import Indicators, Trouble
from fortran_batch.machines.softfloat import Shape, SoftFloat


class HpFloat(SoftFloat):
    """Also its own codec."""

    powers_from_top_bit = True

    def __init__(self, bits: int, indicators: Indicators):
        super().__init__(Shape(bits, lowest_exponent=-128, highest_exponent=127, chops=False), indicators)

    def _complemented(self, fraction: int, exponent: int) -> tuple[int, int]:
        # Minus one half is held as minus one, with the exponent one lower.
        return (2 * fraction, exponent - 1) if fraction == -(1 << self.bits - 1) else (fraction, exponent)

    def within_range(self, fraction: int, exponent: int) -> Value:
        fraction, exponent = self._complemented(fraction, exponent)
        if exponent > self.shape.highest_exponent:
            self.indicators.signal(Trouble.OVERFLOW)
            return self.largest
        return super().within_range(fraction, exponent)

    def over_zero(self, a: Value, b: Value) -> Value:
        return self.largest

    def encode(self, value: Value) -> int:
        if not value:
            return 0
        fraction, exponent = self.parts(value)
        fraction, exponent = self._complemented(-fraction if value < 0 else fraction, exponent)
        return fraction % (2 << self.bits) << 8 | exponent % 128 << 1 | (exponent < 0)

    def decode(self, bits: int) -> Value:
        fraction = (bits >> 8) - (bits >> 8 + self.bits << self.bits + 1)
        return ldexp(fraction, (bits >> 1 & 127) - 128 * (bits & 1) - self.bits)
