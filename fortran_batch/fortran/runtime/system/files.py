"""CDC's functions that ask how the latest READ or BUFFER IN on a unit went."""

from __future__ import annotations

from fortran_batch.fortran.runtime.library import Argument, Context, Entry
from fortran_batch.fortran.runtime.tapes import Tape
from fortran_batch.machines.storage import Kind


def _tape(context: Context, unit: Argument) -> Tape:
    """A unit is a number, or a file's name."""
    if unit.kind is Kind.WORD and unit.text(len("INPUT")) == "INPUT":
        return context.units.devices["reader"]
    return context.units[unit.integer()]


def _end_of_file(context: Context, unit: Argument) -> float:
    tape = _tape(context, unit)
    was_at_end, tape.is_at_end = tape.is_at_end, False
    return float(was_at_end)


def _status(context: Context, unit: Argument) -> float:
    """A transfer is never still going on, and never has a parity error. EOF may yet be asked about the same one."""
    return 0.0 if _tape(context, unit).is_at_end else -1.0


_PARITY_ERROR = Entry("UNIT", lambda context, unit: 0, gives=Kind.INTEGER)

ENTRIES = {
    "EOF": Entry("UNIT", _end_of_file, gives=Kind.REAL, asks_for_ends=True),
    "UNIT": Entry("UNIT", _status, gives=Kind.REAL, asks_for_ends=True),
    "LENGTH": Entry("UNIT", lambda context, unit: _tape(context, unit).length, gives=Kind.INTEGER),
    "IOCHEC": _PARITY_ERROR,
    "IOCHECK": _PARITY_ERROR,
}
