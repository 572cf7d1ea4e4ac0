"""The functions that tell where a word lies, and whether it is a number."""

from __future__ import annotations

from fortran_batch.fortran.runtime.library import Argument, Context, Entry
from fortran_batch.machines.storage import Kind


def _location(context: Context, variable: Argument) -> int:
    """In the least unit that has an address. Only the distance between two of them is as it was on the machine."""
    return variable.reference.address // context.runtime.storage.sizes[Kind.BYTE]


def _legitimacy(context: Context, variable: Argument) -> int:
    """-1 for an indefinite value, 1 for an infinite one, or else 0."""
    value = context.runtime.memory.load(variable.start, Kind.REAL)
    return -1 if value != value else 1 if value - value else 0


ENTRIES = {
    **dict.fromkeys(("LOCF", "XLOCF", "LOC"), Entry("X", _location, gives=Kind.INTEGER)),
    "LEGVAR": Entry("X", _legitimacy, gives=Kind.INTEGER),
}
