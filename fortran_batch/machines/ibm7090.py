"""The IBM 7090 under FORTRAN II, as recorded from IBM's compiler and library on two simulators."""

from __future__ import annotations

from collections.abc import Sequence
from math import frexp, ldexp

import numpy as np

from fortran_batch.machines.arithmetic import Array, Value, absolute
from fortran_batch.machines.bcd import storage_code
from fortran_batch.machines.ibm709x.doubles import D_CARDS
from fortran_batch.machines.ibm709x.format_rules import FORTRAN_II
from fortran_batch.machines.ibm709x.fortran2.conversion import Fortran2Conversion
from fortran_batch.machines.ibm709x.packing import DOUBLE, SINGLE, PlainDouble
from fortran_batch.machines.ibm709x.roots import double_sqrt, fortran2_root_fraction, fortran2_sqrt
from fortran_batch.machines.ibm709x.single import Single
from fortran_batch.machines.indicators import Complaint, Indicators, Trouble
from fortran_batch.machines.integers import SignMagnitudeIntegers
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.storage import RawInteger, Storage, Word
from fortran_batch.machines.wordcode.operations import Operations
from fortran_batch.machines.wordcode.values import WordArithmetic


class SilentIndicators(Indicators):
    def lines_for(self, complaint: Complaint, words: Sequence[int]) -> Sequence[str]:
        """FORTRAN II printed nothing, so the functions that we lend it from FORTRAN IV do not."""
        return ()


class Fortran2Single(Single):
    def sqrt_array(self, a: Array) -> Array:
        if (a < 0).any():
            self.indicators.signal(Trouble.NEGATIVE_ROOT)
        mantissas, exponents = np.frexp(np.where(a > 0, a, 1.0))
        fractions = fortran2_root_fraction((mantissas * 2**27).astype(np.int64), exponents.astype(np.int64) % 2)
        return np.where(a > 0, np.ldexp(fractions, (exponents + 1 >> 1) - 27), a)


class DecrementIntegers(SignMagnitudeIntegers):
    """17 bits in the word's decrement. The 18 bits below matter only when a word holds text."""

    def __init__(self, indicators: Indicators):
        super().__init__(indicators, shift=18)

    def add(self, a: int, b: int, held: bool = False) -> int:
        return super().add(a, b, held) if a + b else self._zero(a, b, 1)

    def subtract(self, a: int, b: int, held: bool = False) -> int:
        return super().subtract(a, b, held) if a - b else self._zero(a, b, -1)

    def _zero(self, a: int, b: int, sign: int) -> int:
        total = self._address(a) + sign * self._address(b)
        if not total:
            return self.signed(0, self.is_negative(a))
        return RawInteger.of(0, (Word((total < 0) << 35 | abs(total)),))

    def _address(self, a: int) -> int:
        address = self.encode(a) % (1 << self.shift)
        return -address if self.is_negative(a) else address

    def over_zero(self, magnitude: int) -> int:
        return 0

    def power(self, base: int, exponent: int) -> int:
        return self.minus_zero if exponent < 0 and abs(base) > 1 else super().power(base, exponent)

    def truncate(self, value: Value) -> int:
        if absolute(value) >= 1 << 27:
            return self.signed(int(ldexp(frexp(absolute(value))[0], 27)), value < 0)
        return super().truncate(value)


def _operations() -> Operations:
    from fortran_batch.machines.ibm709x.fortran2.operations import OPERATIONS

    return OPERATIONS


def build() -> Machine:
    indicators = SilentIndicators()
    single = Fortran2Single(indicators, fortran2_sqrt)
    double = WordArithmetic(PlainDouble(indicators), DOUBLE, {**D_CARDS, "sqrt": double_sqrt})
    integers = DecrementIntegers(indicators)
    storage = Storage(36, storage_code(), integers, SINGLE.codec, DOUBLE.codec)
    return Machine(
        "ibm7090",
        indicators,
        single,
        double,
        integers,
        storage,
        Fortran2Conversion(),
        FORTRAN_II,
        "fortran2",
        operations=_operations,
    )
