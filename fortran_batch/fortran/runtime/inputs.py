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
from fortran_batch.fortran.runtime.state import Runtime, Stop
from fortran_batch.fortran.runtime.tapes import ScratchTape
from fortran_batch.fortran.runtime.units import Units
from fortran_batch.fortran.typed import program as typed


class _BadData(Exception):
    """For a READ that has ERR=."""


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

    def _queued(self) -> list[int]:
        end, self.words[at.QUEUE_END] = self.words[at.QUEUE_END], at.QUEUE
        return self.words[at.QUEUE // 8 : end // 8].tolist()

    def empty_queue(self) -> None:
        """It is full, in the middle of a list."""
        number = self.runtime.program.items[self.words[at.QUEUE // 8]].transfer
        if answer := self.read(number, is_last=False):
            self.open[number] = answer

    def read(self, number: int, is_last: bool) -> int:
        runtime, queued = self.runtime, self._queued()
        transfer, reading = runtime.program.transfers[number], self.open.pop(number, None)
        if isinstance(reading, int):
            return reading
        if reading is None:
            unit = runtime.memory.cells[transfer.cells + typed.UNIT]
            known = self.units.devices[transfer.device] if transfer.device else self.units.tapes.get(unit)
            cards = known.cards() if known and not transfer.in_storage and not transfer.is_direct else None
            if not cards:
                runtime.flush()  # What it reads may be waiting to be written.
            elif is_last and not self.blank and self.ahead.read(transfer, cards, queued):
                return typed.GOES_ON
        try:
            return self._read(number, reading, queued, is_last)
        except (_BadData, FormatError, JobEnded) as error:
            if transfer.has_error and not (isinstance(error, JobEnded) and error.diagnostic.code == "limit"):
                return typed.MET_ERROR
            raise runtime.bad_format(error) if isinstance(error, FormatError) else error from None

    def _read(self, number: int, reading: Reading | None, queued: list[int], is_last: bool) -> int:
        runtime, transfer = self.runtime, self.runtime.program.transfers[number]
        unit, is_new = runtime.memory.cells[transfer.cells + typed.UNIT], reading is None
        reading = reading or READINGS[transfer.form](
            runtime, transfer, self.units.of(transfer, unit), partial(self._found, transfer)
        )
        reading.blank, self.blank = self.blank, None
        try:
            if is_new:
                reading.start()
            for entry in range(0, len(queued), 3):
                reading.fill(runtime.program.items[queued[entry]], *queued[entry + 1 : entry + 3])
            if is_last:
                reading.finish()
            else:
                self.open[number] = reading
        except EndOfCards:
            if transfer.has_end:
                return typed.MET_END
            if (runtime.dialect.language.asks_for_end_of_file or transfer.form == "buffered") and self._may_ask(
                reading
            ):
                reading.tape.is_at_end = True
                return typed.MET_END
            raise self._end_of_file(reading, unit) from None
        finally:
            self.blank = reading.blank
        return typed.GOES_ON

    def _may_ask(self, reading: Reading) -> bool:
        """A program that never asks would only go on with its old data, and end at its next READ."""
        return self.runtime.asks_for_ends and not reading.tape.is_at_end

    def _found(self, transfer: typed.Transfer, finding: Finding) -> None:
        is_bad = finding.diagnostic.code == "illegal-character" and self.runtime.dialect.code.bad_data_is_error
        if transfer.has_error and (is_bad or finding.diagnostic.severity == "error"):
            raise _BadData
        self.runtime.found(finding)

    def _end_of_file(self, reading: Reading, unit: int) -> Stop | BatchError:
        runtime, tape, number = self.runtime, reading.tape, unit if not reading.transfer.device else 5
        if type(tape) is ScratchTape:
            hint = "" if tape.records else f"; mount a file there with --tape {number}=FILE"
            return runtime.fault(f"a READ met the end of {tape.name}{hint}")
        if not runtime.cards_read and tape.holds_cards:
            return runtime.fault(f"the job has no data cards; add them after its source, or use --tape {number}=FILE")
        if reading.is_under_way:
            return runtime.fault("the cards ran out in the middle of this READ; is the deck cut short?")
        return Stop()
