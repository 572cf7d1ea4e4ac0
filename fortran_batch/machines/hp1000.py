"""The HP 1000 F-series under FTN4: two's-complement fractions of 23 and 39 bits, rounded."""

from __future__ import annotations

from math import ldexp

from fortran_batch.machines.arithmetic import Value, absolute
from fortran_batch.machines.conversion import Conversion
from fortran_batch.machines.indicators import Indicators, Trouble
from fortran_batch.machines.integers import Integers
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.softfloat import Shape, SoftFloat
from fortran_batch.machines.storage import Storage, byte_code

SINGLE = Shape(23, lowest_exponent=-128, highest_exponent=127, chops=False)
EXTENDED = SINGLE._replace(bits=39)


class HpFloat(SoftFloat):
    """Also its own codec: the fraction, seven bits of exponent, then the exponent's sign."""

    powers_from_top_bit = True

    def _complemented(self, fraction: int, exponent: int) -> tuple[int, int]:
        # Minus one half is held as minus one, with the exponent one lower.
        return (2 * fraction, exponent - 1) if fraction == -(1 << self.bits - 1) else (fraction, exponent)

    def within_range(self, fraction: int, exponent: int) -> Value:
        fraction, exponent = self._complemented(fraction, exponent)
        if exponent > self.shape.highest_exponent:
            self.indicators.signal(Trouble.OVERFLOW)
            return self.largest
        return super().within_range(fraction, exponent)

    def sqrt(self, a: Value) -> Value:
        """The library's method is not known, but its recorded roots end as a last Newton step would."""
        root = super().sqrt(a)
        return root and self.multiply(self.add(self.divide(absolute(a), root), root), 0.5)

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


class Formatter(Conversion):
    leading_zero = ""
    overflow_fill = "$"

    def fixed(self, value: Value, width: int, decimals: int, scale: int, double: bool) -> str:
        """An overfull field gives up its decimals, then its point."""
        for places in range(min(decimals, width), -1, -1):
            text = self.sign(value) + self._fixed_digits(absolute(value), places, scale, 12 if double else 8)
            if len(text) <= width:
                return text.rjust(width)
        return self.fitted(text[:-1], width)

    def _fixed_digits(self, magnitude: Value, places: int, scale: int, significant: int) -> str:
        if not magnitude:
            return "0." + "0" * places
        digits, exponent = self.significant_digits(magnitude, significant)
        zeros = exponent + scale + places - significant
        return self.pointed(digits * 10**zeros if zeros > 0 else self.scaled_digits(magnitude, places + scale), places)


def build() -> Machine:
    indicators = Indicators()
    single, double = HpFloat(SINGLE, indicators), HpFloat(EXTENDED, indicators)
    integers = Integers(16, indicators)
    storage = Storage(16, byte_code(2, "latin-1"), integers, single, double, sizes=(2, 3))
    return Machine("hp1000", indicators, single, double, integers, storage, Formatter())
