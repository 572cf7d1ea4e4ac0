"""The CDC 6600 under FORTRAN Extended.

The arithmetic is recorded from a simulator of the hardware. No CDC compiler was run: which instructions it chose, and
what its library printed, rest on period printouts and on memory.
"""

from __future__ import annotations

from fortran_batch.machines.cdc6600 import doubles, floating
from fortran_batch.machines.cdc6600.conversion import ExtendedConversion
from fortran_batch.machines.cdc6600.display_code import DISPLAY_CODE
from fortran_batch.machines.cdc6600.format_rules import FORTRAN_EXTENDED
from fortran_batch.machines.cdc6600.traps import Traps
from fortran_batch.machines.cdc6600.values import DOUBLE, SINGLE, Floats, OnesComplementIntegers, Precision
from fortran_batch.machines.cdc6600.words import MINUS_ONE_INTEGER, SIGN_BIT
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.storage import Kind, Storage
from fortran_batch.machines.wordcode import Pair
from fortran_batch.machines.wordcode.operations import Operations


def _operations() -> Operations:
    from fortran_batch.machines.cdc6600.operations import OPERATIONS

    return OPERATIONS


def _double_sqrt(a: Pair) -> Pair:
    root: Pair = _operations().usual[Kind.DOUBLE]["sqrt"](a)
    return root


def build() -> Machine:
    indicators = Traps()
    single, double = Floats(SINGLE, indicators), Floats(DOUBLE, indicators)
    integers = OnesComplementIntegers()
    return Machine(
        "cdc6600",
        indicators,
        Precision(single, {**floating.UNROUNDED, "sqrt": floating.sqrt}),
        Precision(double, {**doubles.ARITHMETIC, "sqrt": _double_sqrt}),
        integers,
        Storage(60, DISPLAY_CODE, integers, single, double, true_word=MINUS_ONE_INTEGER, truth_bits=SIGN_BIT),
        ExtendedConversion(),
        format_rules=FORTRAN_EXTENDED,
        has_infinities=True,
        operations=_operations,
    )
