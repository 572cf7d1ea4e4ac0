"""The IBM 7094 under FORTRAN IV, as recorded from IBM's compiler and library on one simulator."""

from __future__ import annotations

from fortran_batch.machines.bcd import storage_code
from fortran_batch.machines.ibm709x.doubles import COMPILED
from fortran_batch.machines.ibm709x.format_rules import FORTRAN_IV
from fortran_batch.machines.ibm709x.fortran4.conversion import Fortran4Conversion
from fortran_batch.machines.ibm709x.packing import DOUBLE, SINGLE, PlainDouble
from fortran_batch.machines.ibm709x.roots import double_sqrt
from fortran_batch.machines.ibm709x.single import Single
from fortran_batch.machines.indicators import Indicators, Trouble
from fortran_batch.machines.integers import SignMagnitudeIntegers
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.storage import Storage
from fortran_batch.machines.wordcode.operations import Operations
from fortran_batch.machines.wordcode.values import WordArithmetic

# The library also printed storage addresses, which cannot be known; those lines are left out.
TROUBLE_LINES = {
    Trouble.NEGATIVE_ROOT: ("0SQRT(-X) NOT ALLOWED", "0EVALUATE FOR +X"),
    Trouble.LOG_OF_ZERO: ("0ALOG(0) OR ALOG10(0) NOT ALLOWED", "0SET RESULT = -OMEGA"),
    Trouble.NEGATIVE_LOG: ("0ALOG(-X) OR ALOG10(-X) NOT ALLOWED", "0EVALUATE FOR +X"),
    Trouble.EXP_OVERFLOW: ("0EXP(X), X GRT THAN 88.029692 NOT ALLOWED", "0SET RESULT = + OMEGA"),
    Trouble.ZERO_TO_ZERO: ("0EXPONENTIATION ERROR 0**0", "0SET RESULT =0"),
}


def _operations() -> Operations:
    from fortran_batch.machines.ibm709x.fortran4.operations import OPERATIONS

    return OPERATIONS


def build() -> Machine:
    indicators = Indicators()
    single = Single(indicators)
    double = WordArithmetic(PlainDouble(indicators), DOUBLE, {**COMPILED, "sqrt": double_sqrt})
    integers = SignMagnitudeIntegers(indicators)
    storage = Storage(36, storage_code(), integers, SINGLE.codec, DOUBLE.codec)
    conversion = Fortran4Conversion()
    return Machine(
        "ibm7094",
        indicators,
        single,
        double,
        integers,
        storage,
        conversion,
        FORTRAN_IV,
        "fortran4",
        TROUBLE_LINES,
        operations=_operations,
    )
