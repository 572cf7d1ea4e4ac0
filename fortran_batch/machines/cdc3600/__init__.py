"""The CDC 3600, reconstructed: of all this, only the 36-bit fraction has a source."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fortran_batch.machines.bcd import storage_code
from fortran_batch.machines.cdc3600.words import DOUBLE_SHAPE, EXPONENT_BITS, SINGLE, SINGLE_SHAPE
from fortran_batch.machines.conversion import Conversion
from fortran_batch.machines.indicators import Indicators
from fortran_batch.machines.integers import Integers
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.rounded.arithmetic import RoundedArithmetic
from fortran_batch.machines.sign_magnitude import SignMagnitudeWord
from fortran_batch.machines.softfloat import SoftFloat
from fortran_batch.machines.storage import Storage

if TYPE_CHECKING:
    from fortran_batch.machines.wordcode.operations import Operations


def _operations() -> Operations:
    from fortran_batch.machines.cdc3600.operations import OPERATIONS

    return OPERATIONS


def build() -> Machine:
    indicators = Indicators()
    # In double precision the built-in programs keep to the rule, since Python's own long integers are much the quicker.
    rule, double = SoftFloat(SINGLE_SHAPE, indicators), SoftFloat(DOUBLE_SHAPE, indicators)
    single, integers = RoundedArithmetic(rule, SINGLE), Integers(48)
    codecs = SignMagnitudeWord(rule, EXPONENT_BITS), SignMagnitudeWord(double, EXPONENT_BITS)
    storage = Storage(48, storage_code()._replace(per_word=8), integers, *codecs)
    return Machine("cdc3600", indicators, single, double, integers, storage, Conversion(), operations=_operations)
