"""The IBM 7094 under FORTRAN IV, as recorded from IBM's compiler and library on one simulator."""

from __future__ import annotations

from fortran_batch.lazy import np
from fortran_batch.machines.arithmetic import Array
from fortran_batch.machines.bcd import storage_code
from fortran_batch.machines.ibm709x.doubles import COMPILED
from fortran_batch.machines.ibm709x.format_rules import FORTRAN_IV
from fortran_batch.machines.ibm709x.fortran4.conversion import Fortran4Conversion
from fortran_batch.machines.ibm709x.packing import DOUBLE, SINGLE, PlainDouble
from fortran_batch.machines.ibm709x.roots import double_sqrt, fortran4_first_guess
from fortran_batch.machines.ibm709x.single import Single, nearest_words
from fortran_batch.machines.ibm709x.words import FRACTION, WHOLE
from fortran_batch.machines.indicators import Indicators
from fortran_batch.machines.integers import SignMagnitudeIntegers
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.storage import Storage
from fortran_batch.machines.wordcode.operations import Operations
from fortran_batch.machines.wordcode.values import WordArithmetic


class Fortran4Single(Single):
    def sqrt_array(self, a: Array) -> Array:
        if (a < 0).any():
            return super().sqrt_array(a)
        radicands = np.where(a > 0, a, 1.0)
        mantissas, exponents = np.frexp(radicands)
        words = fortran4_first_guess(exponents.astype(np.int64) + 128 << 27 | (mantissas * 2**27).astype(np.int64))
        guesses = np.ldexp(words & FRACTION, (words >> 27).astype(np.int32) - WHOLE)
        for _ in range(2):
            guesses = self.add_arrays(self.divide_arrays(radicands, guesses), guesses) / 2
        return np.where(a > 0, nearest_words(self.divide_arrays(radicands, guesses) + guesses) / 2, a)


def _operations() -> Operations:
    from fortran_batch.machines.ibm709x.fortran4.operations import OPERATIONS

    return OPERATIONS


def build() -> Machine:
    indicators = Indicators()
    single = Fortran4Single(indicators)
    double = WordArithmetic(PlainDouble(indicators), DOUBLE, {**COMPILED, "sqrt": double_sqrt})
    integers = SignMagnitudeIntegers()
    storage = Storage(36, storage_code(), integers, SINGLE.codec, DOUBLE.codec, truth_bits=(1 << 35) - 1)
    conversion = Fortran4Conversion()
    return Machine(
        "ibm7094",
        indicators,
        single,
        double,
        integers,
        storage,
        conversion,
        format_rules=FORTRAN_IV,
        operations=_operations,
    )
