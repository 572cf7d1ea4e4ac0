"""A READ or WRITE that cannot be done as it is written, on a machine whose library may go on without it."""

from __future__ import annotations

from fortran_batch.formats.findings import library_lines
from fortran_batch.fortran.runtime.state import Runtime
from fortran_batch.fortran.runtime.tapes import Tape
from fortran_batch.fortran.runtime.units import HIGHEST_UNIT, Units
from fortran_batch.fortran.typed import program as typed
from fortran_batch.machines.format_rules import Message

_SKIPPED = "the statement was skipped"


def survive(runtime: Runtime, library: Message | None, fault: str, outcome: str = _SKIPPED, **blanks: object) -> None:
    """The fault ends the job, unless the library has a message for it."""
    if library is None:
        raise runtime.fault(fault)
    runtime.library_lines(library_lines(runtime.machine, library, fault, **blanks))
    runtime.warn_once("unit-error", f"{fault}; {outcome}")


def tape_for(runtime: Runtime, units: Units, transfer: typed.Transfer, unit: int) -> Tape | None:
    """The statement's tape, at the right record; or None if the statement is to be skipped."""
    errors = runtime.machine.indicators.unit_errors
    if transfer.in_storage or transfer.device:
        return units.of(transfer, unit)
    if errors.bad_unit and not 0 <= unit <= HIGHEST_UNIT:
        survive(runtime, errors.bad_unit, f"there is no unit {unit}; they run from 0 to {HIGHEST_UNIT}", unit=unit)
        return None
    if errors.undefined_file and unit in (runtime.undefined_units or ()):
        fault = f"the job has no DD card for FT{unit:02}F001"
        outcome = f"{_SKIPPED}; see its output with --unit {unit}=printer"
        survive(runtime, errors.undefined_file, fault, outcome, unit=unit, file=1)
        return None
    if errors.bad_record and transfer.is_direct and (tape := units.numbered_files.get(unit)):
        record = runtime.memory.cells[transfer.cells + typed.RECORD]
        if not 1 <= record <= (tape.most_records or record):
            survive(runtime, errors.bad_record, f"there is no record {record} on {tape.name}", unit=unit, record=record)
            return None
    return units.of(transfer, unit)
