"""Fills the items that compiled code queues for a READ, and decides what the end of a file or an error leads to."""

from __future__ import annotations

from functools import partial

from fortran_batch.batch.deck import EndOfCards
from fortran_batch.diagnostics import BatchError, JobEnded, Place
from fortran_batch.formats.parser import FormatError
from fortran_batch.formats.reader import Finding
from fortran_batch.fortran.native import memory_map as at
from fortran_batch.fortran.runtime.read_ahead import ReadAhead
from fortran_batch.fortran.runtime.reading import READINGS, Reading
from fortran_batch.fortran.runtime.state import ENDED_BY_ERROR, Runtime, Stop
from fortran_batch.fortran.runtime.tapes import ScratchTape, Tape
from fortran_batch.fortran.runtime.unit_errors import survive, tape_for
from fortran_batch.fortran.runtime.units import Units
from fortran_batch.fortran.typed import program as typed
from fortran_batch.machines.indicators import ArithmeticFault

# The number that messages give to a READ that names no unit.
_READER = 5


class _BadData(Exception):
    """For a READ that has ERR=."""


def _no_data(unit: int) -> str:
    return f"the job has no data cards; add them after its source, or use --tape {unit}=FILE"


class Inputs:
    def __init__(self, runtime: Runtime, units: Units):
        self.runtime = runtime
        self.units = units
        self.words = runtime.memory.view.cast("q")
        self.ahead = ReadAhead(runtime)
        # The statements whose lists are partly filled, by their numbers; or the answer that awaits one that failed.
        self.open: dict[int, Reading | int] = {}
        # A blank card that ends the data is an old habit, so it draws a warning only if the job reads on.
        self.blank: Place | None = None
        # The statement whose items are being filled now.
        self.current: Reading | None = None
        # The tape on which the latest READ met the end of a file, if it did.
        self.last_ended: Tape | None = None

    def _queued(self) -> list[int]:
        end, self.words[at.QUEUE_END] = self.words[at.QUEUE_END], at.QUEUE
        return self.words[at.QUEUE // 8 : end // 8].tolist()

    def empty_queue(self) -> None:
        """It is full, in the middle of a list."""
        number = self.runtime.program.items[self.words[at.QUEUE // 8]].transfer
        if answer := self.read(number, is_last=False):
            self.open[number] = answer

    def read(self, number: int, is_last: bool) -> int:
        """Fill what is queued, and say which way the statement goes."""
        runtime, queued = self.runtime, self._queued()
        transfer, reading = runtime.program.transfers[number], self.open.pop(number, None)
        if isinstance(reading, int):
            return reading
        last_ended, self.last_ended = self.last_ended, None
        if reading is None and self._read_ahead(transfer, queued, is_last):
            return typed.GOES_ON
        place_number = runtime.place_number
        try:
            reading = reading or self._reading(transfer)
            self._fill(reading, queued, is_last)
        except EndOfCards:
            assert reading
            if (answer := self._end_of_file(reading, reading.tape is last_ended)) is not None:
                return answer
            reading = Reading(runtime, transfer, reading.tape, reading.report)
        except (_BadData, FormatError, JobEnded) as error:
            is_limit = isinstance(error, JobEnded) and error.diagnostic.code == "limit"
            # At another place, it is the fault of a statement that was waiting in the log.
            if transfer.has_error and not is_limit and runtime.place_number == place_number:
                return typed.MET_ERROR
            raise runtime.bad_format(error) if isinstance(error, FormatError) else error from None
        if not is_last:
            self.open[number] = reading
        return typed.GOES_ON

    def _unit(self, transfer: typed.Transfer) -> int:
        return _READER if transfer.device else self.runtime.memory.cells[transfer.cells + typed.UNIT]

    def _read_ahead(self, transfer: typed.Transfer, queued: list[int], is_last: bool) -> bool:
        """Whether the fast path has done the whole of a new statement."""
        tape = self.units.devices[transfer.device] if transfer.device else self.units.tapes.get(self._unit(transfer))
        if not tape or transfer.in_storage or transfer.is_direct or not (cards := tape.cards()):
            self.runtime.flush()  # What it reads may be waiting to be written.
            return False
        return is_last and not self.blank and not tape.is_at_end and self.ahead.read(transfer, cards, queued)

    def _reading(self, transfer: typed.Transfer) -> Reading:
        runtime, report = self.runtime, partial(self._found, transfer)
        if not (tape := tape_for(runtime, self.units, transfer, self._unit(transfer))):
            return Reading(runtime, transfer, Tape(runtime, "no unit"), report)
        if tape.is_at_end and transfer.form != "buffered":
            message = f"the READ before this one met the end of {tape.name}, and EOF was not asked; that ended a job"
            if runtime.asks_for_ends:  # Otherwise the READ before has drawn a warning.
                runtime.warn_once("end-of-file", message)
            raise Stop
        tape.is_at_end = False
        return READINGS[transfer.form](runtime, transfer, tape, report)

    def _fill(self, reading: Reading, queued: list[int], is_last: bool) -> None:
        reading.blank, self.blank, self.current = self.blank, None, reading
        try:
            if not reading.has_started:
                reading.has_started = True
                reading.start()
            for entry in range(0, len(queued), 3):
                reading.fill(self.runtime.program.items[queued[entry]], *queued[entry + 1 : entry + 3])
            if is_last:
                reading.finish()
        finally:
            self.blank, self.current = reading.blank, None

    def _found(self, transfer: typed.Transfer, finding: Finding) -> None:
        # A compiler whose ERR= was only for a faulty device had no DECODE.
        minds_data = self.runtime.dialect.code.bad_data_is_error or transfer.in_storage
        is_bad = minds_data and finding.diagnostic.code == "illegal-character"
        if transfer.has_error and (is_bad or finding.diagnostic.severity == "error"):
            raise _BadData
        self.runtime.found(finding)

    def _end_of_file(self, reading: Reading, is_repeated: bool) -> int | None:
        """The statement's answer; or None if the rest of it is skipped."""
        runtime, transfer, tape = self.runtime, reading.transfer, reading.tape
        library, unit = runtime.machine.indicators.unit_errors.undefined_file, self._unit(transfer)
        self.last_ended = tape
        if library and runtime.undefined_units is not None and is_repeated and tape.holds_cards:
            fault = f"unit {unit} is read again after its end, and the job has no DD card for FT{unit:02}F002"
            survive(runtime, library, fault, unit=unit, file=2)
            return None
        if transfer.has_end or runtime.asks_for_ends:
            self._note_want_of_cards(reading, unit)
        if transfer.has_end:
            return typed.MET_END
        if runtime.asks_for_ends:
            tape.is_at_end = True
            # With no END=, this answer leads to the next statement.
            return typed.MET_END
        reading.note_end()
        if self._library_goes_on(unit):
            return None
        if isinstance(ending := self._ending(reading, unit), Stop) and runtime.dialect.code.returns_at_end_of_file:
            runtime.warn_once("end-of-file", f"this READ met the end of {tape.name}, and its list keeps its old values")
            tape.is_at_end = True
            return typed.MET_END
        raise ending

    def _note_want_of_cards(self, reading: Reading, unit: int) -> None:
        """The program takes this for the usual end of its data, and so would not say why it has done nothing."""
        runtime = self.runtime
        if reading.tape.holds_cards and not runtime.cards_read:
            runtime.warn_once("no-data", _no_data(unit))
        elif reading.tape.holds_cards and reading.is_under_way and reading.transfer.form == "namelist":
            runtime.warn_once(
                "no-data", "the cards ran out before the end of this READ's group; is the deck cut short?"
            )

    def _library_goes_on(self, unit: int) -> bool:
        runtime, fault = self.runtime, f"a READ with no END= met the end of unit {unit}"
        if not (library := runtime.machine.indicators.unit_errors.end_of_file):
            return False
        try:
            survive(runtime, library, fault, unit=unit)
        except ArithmeticFault as ending:
            runtime.library_lines(ending.lines)
            runtime.warn_once("end-of-file", f"{fault}, which ended a job on {runtime.machine.name}")
            return False
        return True

    def _ending(self, reading: Reading, unit: int) -> Stop | BatchError:
        runtime, tape = self.runtime, reading.tape
        if type(tape) is ScratchTape:
            hint = "" if tape.records else f"; mount a file there with --tape {unit}=FILE"
            return runtime.fault(f"a READ met the end of {tape.name}{hint}")
        if not runtime.cards_read and tape.holds_cards:
            return runtime.fault(_no_data(unit))
        if reading.is_under_way:
            return runtime.fault("the cards ran out in the middle of this READ; is the deck cut short?")
        return Stop(ENDED_BY_ERROR)
