"""The HP 1000 F-series under FTN4: two's-complement fractions of 23 and 39 bits, rounded."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fortran_batch.machines.arithmetic import Value, absolute
from fortran_batch.machines.conversion import Conversion
from fortran_batch.machines.hp1000.rule import HpFloat
from fortran_batch.machines.hp1000.words import EXTENDED, EXTENDED_BITS, SINGLE, SINGLE_BITS
from fortran_batch.machines.indicators import Indicators
from fortran_batch.machines.integers import Integers
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.rounded.arithmetic import RoundedArithmetic
from fortran_batch.machines.storage import Storage, byte_code

if TYPE_CHECKING:
    from fortran_batch.machines.wordcode.operations import Operations


class Formatter(Conversion):
    leading_zero = ""
    overflow_fill = "$"
    exact_digits = 8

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


def _operations() -> Operations:
    from fortran_batch.machines.hp1000.operations import OPERATIONS

    return OPERATIONS


def build() -> Machine:
    indicators = Indicators()
    short, long = HpFloat(SINGLE_BITS, indicators), HpFloat(EXTENDED_BITS, indicators)
    single, double = RoundedArithmetic(short, SINGLE), RoundedArithmetic(long, EXTENDED)
    integers = Integers(16)
    storage = Storage(16, byte_code(2, "latin-1"), integers, short, long, sizes=(2, 3))
    return Machine("hp1000", indicators, single, double, integers, storage, Formatter(), operations=_operations)
