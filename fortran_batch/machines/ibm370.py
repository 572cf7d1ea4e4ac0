"""The IBM System/370: six or fourteen hexadecimal digits, chopped, with one guard digit in a sum."""

from __future__ import annotations

from fortran_batch.machines.conversion import Conversion
from fortran_batch.machines.indicators import Indicators, Trouble
from fortran_batch.machines.integers import Integers
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.sign_magnitude import SignMagnitudeWord
from fortran_batch.machines.softfloat import Shape, SoftFloat
from fortran_batch.machines.storage import Storage, byte_code

SHORT = Shape(24, lowest_exponent=-256, highest_exponent=252, chops=True, digit_bits=4, guard_bits=4)
LONG = SHORT._replace(bits=56)


def build() -> Machine:
    indicators = Indicators(fatal=frozenset({Trouble.OVERFLOW, Trouble.DIVIDE_CHECK}))
    single, double = SoftFloat(SHORT, indicators), SoftFloat(LONG, indicators)
    integers = Integers(32, indicators)
    storage = Storage(32, byte_code(4, "cp037"), integers, SignMagnitudeWord(single, 7), SignMagnitudeWord(double, 7))
    return Machine("ibm370", indicators, single, double, integers, storage, Conversion(), widens_constants=True)
