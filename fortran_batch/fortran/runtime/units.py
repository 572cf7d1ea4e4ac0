"""Which tape each of a job's unit numbers is, and the statements that open, close and move them."""

from __future__ import annotations

import os
from collections.abc import Mapping

from fortran_batch.fortran.monitors.job import Data
from fortran_batch.fortran.runtime.mounted import MountedTape
from fortran_batch.fortran.runtime.state import Runtime
from fortran_batch.fortran.runtime.tapes import Buffer, CardTape, OutputTape, ScratchTape, Tape
from fortran_batch.fortran.syntax.tree import Device
from fortran_batch.fortran.typed import program as typed
from fortran_batch.machines.storage import Kind

HIGHEST_UNIT = 99


class Units:
    def __init__(self, runtime: Runtime, data: Data | None, roles: Mapping[int, Device], moves_tapes: bool):
        """A unit that has no role and is not mounted is a scratch tape."""
        self.runtime = runtime
        job = runtime.job
        self.cards = CardTape(runtime, "the data cards", data, moves_tapes)
        self.mounted = {
            number: MountedTape(runtime, number, mount, roles.get(number) == "reader", moves_tapes)
            for number, mount in job.setup.mounts.items()
        }
        # Bare source reads its data from whichever of the reader's numbers was mounted.
        stand_ins = (tape for _, tape in sorted(self.mounted.items()) if tape.is_reader and self.cards.is_exhausted())
        devices: dict[Device, Tape] = {
            "reader": next(stand_ins, self.cards),
            "printer": OutputTape(runtime, "the printed output", job.printer),
            "punch": OutputTape(runtime, "the card punch", job.punch),
        }
        self.tapes: dict[int, Tape] = {**{number: devices[role] for number, role in roles.items()}, **self.mounted}
        # A statement that names no unit goes to the first that has its role.
        self.devices = devices | {role: self.tapes[number] for number, role in reversed(list(roles.items()))}

    def __getitem__(self, number: int) -> Tape:
        if number not in self.tapes:
            if not 0 <= number <= HIGHEST_UNIT:
                raise self.runtime.fault(f"there is no tape {number}; they run from 0 to {HIGHEST_UNIT}")
            self.tapes[number] = ScratchTape(self.runtime, f"scratch tape {number}", number)
        return self.tapes[number]

    def of(self, transfer: typed.Transfer, number: int) -> Tape:
        """The tape that a READ or WRITE uses, at the right record."""
        if transfer.in_storage:
            return Buffer(self.runtime, transfer)
        tape = self.devices[transfer.device] if transfer.device else self[number]
        if transfer.is_direct:
            tape.seek(self.runtime.memory.cells[transfer.cells + typed.RECORD])
        return tape

    def define_file(self, number: int, records: int, variable: tuple[int, Kind]) -> None:
        if not isinstance(self[number], ScratchTape):
            del self.tapes[number]
        tape = self[number]
        assert isinstance(tape, ScratchTape)
        tape.most_records, tape.follower = records, variable

    def act(self, word: str, number: int, record: int, texts: Mapping[str, str]) -> None:
        """REWIND, BACKSPACE, ENDFILE, FIND, OPEN or CLOSE. `texts` has the specifiers that were given as text."""
        tape = self[number]
        tape.is_at_end = False
        if word == "FIND":
            tape.seek(record)
            assert isinstance(tape, ScratchTape)
            tape.follow()
        elif word == "OPEN":
            self._open(number, texts.get("FILE") or texts.get("NAME", ""), texts.get("STATUS") or texts.get("TYPE", ""))
        elif word != "CLOSE":
            tape.move(word)
        elif type(tape) is ScratchTape and "DELETE" in texts.values():
            self.runtime.use_words(-sum(map(tape.words_in, tape.records)))
            del self.tapes[number]
        elif isinstance(tape, ScratchTape):
            tape.move("REWIND")

    def _open(self, number: int, name: str, status: str) -> None:
        """A name chooses among the mounted files, and never reaches any other."""
        named = [tape for tape in self.mounted.values() if os.path.basename(tape.mount.path).upper() == name.upper()]
        if number in self.mounted or named:
            self.tapes[number] = self.mounted.get(number) or named[0]
        elif status == "SCRATCH" and not isinstance(self[number], ScratchTape):
            del self.tapes[number]
        elif status == "OLD" and type(tape := self[number]) is ScratchTape and not tape.records:
            raise self.runtime.fault(
                f"the job opens the file {name}; mount it with --tape {number}=FILE".replace(" ;", ";")
            )

    def unload(self) -> None:
        for tape in dict.fromkeys([*self.tapes.values(), *self.mounted.values()]):
            tape.unload()
