"""The units that only OS/360's DD cards give."""

from __future__ import annotations

from fortran_batch.batch.deck import EndOfCards
from fortran_batch.batch.printer import Printer
from fortran_batch.diagnostics import JobEnded, Place
from fortran_batch.fortran.monitors.job import DataSet
from fortran_batch.fortran.runtime.state import Runtime
from fortran_batch.fortran.runtime.tapes import Record, ScratchTape, Tape


class DataSetTape(ScratchTape):
    """A data set that a control card names. Only a mount can supply it, or keep it."""

    def __init__(self, runtime: Runtime, number: int, data_set: DataSet):
        super().__init__(runtime, f"the data set {data_set.name}", number)
        self.data_set = data_set
        self.records = data_set.records

    def append(self, record: Record) -> None:
        if self.data_set.is_extended and not (self.first_written or self.was_read or self.is_direct):
            self.position = self.position or len(self.records) - (self.records[-1:] == [None])
        super().append(record)

    def next_record(self) -> str | bytes:
        if not self.records and not self.data_set.name.startswith("&"):
            message = (
                f"unit {self.number} is {self.name}, which is not in the deck; supply it with --tape {self.number}=FILE"
            )
            raise JobEnded(message, self.data_set.place, code="job-stopped")
        return super().next_record()

    def unload(self) -> None:
        if self.data_set.name.startswith("&"):
            if self.first_written and not self.data_set.is_passed:
                super().unload()
        elif self.first_written and (self.data_set.is_kept or not self.was_read):
            message = f"the job wrote {self.name} on unit {self.number}; keep it with --tape {self.number}=FILE"
            self.runtime.job.warn("data-set", message, self.data_set.place)


class DummyTape(Tape):
    """Always at its end, and keeps nothing."""

    def read_card(self) -> Place:
        raise EndOfCards

    def read_binary(self) -> bytes:
        raise EndOfCards

    def printer(self) -> Printer:
        return Printer(self.runtime.machine, lambda _: None)

    def write_binary(self, record: bytes) -> None:
        pass
