"""The CDC 3600, reconstructed: of all this, only the 36-bit fraction has a source."""

from __future__ import annotations

from fortran_batch.machines.bcd import storage_code
from fortran_batch.machines.conversion import Conversion
from fortran_batch.machines.indicators import Indicators
from fortran_batch.machines.integers import Integers
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.sign_magnitude import SignMagnitudeWord
from fortran_batch.machines.softfloat import Shape, SoftFloat
from fortran_batch.machines.storage import Storage

# The exponent has 11 bits. Its least values are given up so that every number is a normal host float.
SINGLE = Shape(36, lowest_exponent=-960, highest_exponent=1023, chops=False)
DOUBLE = SINGLE._replace(bits=84)


def build() -> Machine:
    indicators = Indicators()
    single, double = SoftFloat(SINGLE, indicators), SoftFloat(DOUBLE, indicators)
    integers = Integers(48, indicators)
    characters = storage_code()._replace(per_word=8)
    storage = Storage(48, characters, integers, SignMagnitudeWord(single, 11), SignMagnitudeWord(double, 11))
    return Machine("cdc3600", indicators, single, double, integers, storage, Conversion())
