"""The IBM 7090 under FORTRAN II, as recorded from IBM's compiler and library on two simulators."""

from __future__ import annotations

from collections.abc import Sequence

from fortran_batch.lazy import np
from fortran_batch.machines.arithmetic import Array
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
from fortran_batch.machines.storage import Storage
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


def _operations() -> Operations:
    from fortran_batch.machines.ibm709x.fortran2.operations import OPERATIONS

    return OPERATIONS


def build() -> Machine:
    indicators = SilentIndicators()
    single = Fortran2Single(indicators, fortran2_sqrt)
    double = WordArithmetic(PlainDouble(indicators), DOUBLE, {**D_CARDS, "sqrt": double_sqrt})
    integers = SignMagnitudeIntegers(shift=18)
    storage = Storage(36, storage_code(), integers, SINGLE.codec, DOUBLE.codec, truth_bits=(1 << 35) - 1)
    return Machine(
        "ibm7090",
        indicators,
        single,
        double,
        integers,
        storage,
        Fortran2Conversion(),
        format_rules=FORTRAN_II,
        operations=_operations,
    )
