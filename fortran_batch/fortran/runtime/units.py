"""Which tape each of a job's unit numbers is, and the statements that open, close and move them."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from itertools import compress

from fortran_batch.batch.job import ignore
from fortran_batch.diagnostics import counted
from fortran_batch.fortran.monitors.job import Data, DataSet, File
from fortran_batch.fortran.runtime.data_sets import DataSetTape, DummyTape
from fortran_batch.fortran.runtime.mounted import MountedTape
from fortran_batch.fortran.runtime.state import Runtime
from fortran_batch.fortran.runtime.tapes import Buffer, CardTape, OutputTape, Record, ScratchTape, Tape
from fortran_batch.fortran.syntax.tree import Device
from fortran_batch.fortran.typed import program as typed
from fortran_batch.machines.storage import Kind

HIGHEST_UNIT = 99
DOS_PRINTER = 3
# The units that READ, PRINT and PUNCH mean where control cards can name them.
_OWN_NUMBERS: dict[Device, int] = {"reader": 5, "printer": 6, "punch": 7}


class Units:
    def __init__(self, runtime: Runtime, data: Data | None, roles: Mapping[int, Device], moves_tapes: bool):
        """A unit that has no role and is not mounted is a scratch tape."""
        self.runtime = runtime
        self.moves_tapes = moves_tapes
        job = runtime.job
        self.cards = CardTape(runtime, "the data cards", data, moves_tapes)
        self.mounted = {
            number: MountedTape(runtime, number, mount, roles.get(number) == "reader", moves_tapes)
            for number, mount in job.setup.mounts.items()
        }
        # Bare source reads its data from whichever of the reader's numbers was mounted.
        stand_ins = (tape for _, tape in sorted(self.mounted.items()) if tape.is_reader and self.cards.is_exhausted())
        self.printer = OutputTape(runtime, "the printed output", job.printer)
        self.punch = OutputTape(runtime, "the card punch", job.punch)
        devices: dict[Device, Tape] = {
            "reader": next(stand_ins, self.cards),
            "printer": self.printer,
            "punch": self.punch,
        }
        self.tapes: dict[int, Tape] = {**{number: devices[role] for number, role in roles.items()}, **self.mounted}
        # A statement that names no unit goes to the first that has its role.
        self.devices = devices | {role: self.tapes[number] for number, role in reversed(list(roles.items()))}
        # DEFINE FILE's, which on the 1130 were numbered apart from the devices.
        self.numbered_files: dict[int, ScratchTape] = {}
        # The scratch files that the job has opened by name.
        self.named_files: dict[str, Tape] = {}
        # The files of CDC's PROGRAM card, each with its device or unit.
        self.by_name: Mapping[str, int | Device] = {}
        # Under such a card, the only units that can be scratch tapes.
        self.declared: set[int] | None = None

    def connect(self, files: Mapping[int, File]) -> None:
        """What the job's cards put on these units, unless the user has mounted something there."""
        for number, file in files.items():
            if number in self.mounted:
                if isinstance(file, int) and file not in self.mounted:
                    self.tapes[file] = self.tapes[number]
                continue
            if isinstance(file, int):
                tape = self[file]
            elif isinstance(file, Data):
                tape = CardTape(self.runtime, f"the cards of unit {number}", file, self.moves_tapes)
            elif isinstance(file, DataSet):
                tape = DataSetTape(self.runtime, number, file)
            else:
                tape = DummyTape(self.runtime, f"dummy unit {number}")
            self.tapes[number] = tape
            self.devices |= {device: tape for device, own in _OWN_NUMBERS.items() if own == number}

    def __getitem__(self, number: int) -> Tape:
        if number not in self.tapes:
            if name := self._name_in(number):
                return self._named(name)
            if not 0 <= number <= HIGHEST_UNIT:
                raise self.runtime.fault(f"there is no tape {number}; they run from 0 to {HIGHEST_UNIT}")
            if self.declared is not None and number not in self.declared:
                advice = f"add it there, or use --unit {number}=scratch or --tape {number}=FILE"
                raise self.runtime.fault(f"there is no file TAPE{number} on the PROGRAM card; {advice}")
            self.tapes[number] = ScratchTape(self.runtime, f"scratch tape {number}", number)
        return self.tapes[number]

    def _name_in(self, number: int) -> str:
        """On a CDC machine a unit could be a file's name, set to the left of a word."""
        storage = self.runtime.storage
        if not self.by_name or number >> (storage.word_bits - storage.characters.bits) in (0, -1):
            return ""
        image = storage.from_bits(number, storage.word_size)
        return self.runtime.texts.spelled(-1, image).rstrip(" " + storage.characters.decode(0))

    def _named(self, name: str) -> Tape:
        if name not in self.by_name:
            raise self.runtime.fault(f"there is no file {name} on the PROGRAM card")
        return self[unit] if isinstance(unit := self.by_name[name], int) else self.devices[unit]

    def of(self, transfer: typed.Transfer, number: int) -> Tape:
        """The tape that a READ or WRITE uses, at the right record."""
        if transfer.in_storage:
            return Buffer(self.runtime, transfer)
        if transfer.is_direct:
            return self._at_record(number, self.runtime.memory.cells[transfer.cells + typed.RECORD])
        return self.devices[transfer.device] if transfer.device else self[number]

    def _at_record(self, number: int, record: int) -> Tape:
        tape = self.numbered_files.get(number) or self[number]
        tape.seek(record)
        return tape

    def define_file(self, number: int, records: int, size: int, variable: tuple[int, Kind]) -> None:
        tape = self.numbered_files.get(number) or self.tapes.get(number)
        if not isinstance(tape, ScratchTape):
            tape = ScratchTape(self.runtime, f"file {number}", number)
        self.numbered_files[number] = tape
        tape.most_records, tape.record_size, tape.follower = records, size, variable

    def act(self, word: str, number: int, record: int, texts: Mapping[str, str]) -> None:
        """REWIND, BACKSPACE, ENDFILE, FIND, OPEN or CLOSE. `texts` has the specifiers that were given as text."""
        if word == "OPEN" and self.declared is not None:
            self.declared.add(number)
        tape = self._at_record(number, record) if word == "FIND" else self[number]
        tape.is_at_end = False
        if word == "FIND":
            assert isinstance(tape, ScratchTape)
            tape.follow()
        elif word == "OPEN":
            self._open(number, texts.get("FILE") or texts.get("NAME", ""), texts.get("STATUS") or texts.get("TYPE", ""))
        elif word != "CLOSE":
            tape.move(word)
        elif type(tape) is ScratchTape and "DELETE" in texts.values():
            self.runtime.use_words(-sum(map(tape.words_in, tape.records)))
            del self.tapes[number]
            self.named_files = {name: file for name, file in self.named_files.items() if file is not tape}
        elif isinstance(tape, ScratchTape):
            tape.move("REWIND")

    def _open(self, number: int, name: str, status: str) -> None:
        """A name chooses among the mounted files, and never reaches any other."""
        named = [tape for tape in self.mounted.values() if os.path.basename(tape.mount.path).upper() == name.upper()]
        if number in self.mounted or named:
            self.tapes[number] = self.mounted.get(number) or named[0]
            return
        if name in self.named_files:
            self.tapes[number] = self.named_files[name]
            return
        if self[number] in self.named_files.values() or (status == "SCRATCH" and type(self[number]) is not ScratchTape):
            del self.tapes[number]
        if name and type(self[number]) is ScratchTape:
            self.named_files[name] = self[number]
        if status == "OLD" and type(tape := self[number]) is ScratchTape and not tape.records:
            raise self.runtime.fault(
                f"the job opens the file {name}; mount it with --tape {number}=FILE".replace(" ;", ";")
            )

    def unload(self) -> None:
        self._print_dos_printer()
        for tape in dict.fromkeys([*self.tapes.values(), *self.mounted.values()]):
            tape.unload()
        job, punch = self.runtime.job, self.punch
        if punch.lines and not self.printer.lines and job.setup.punched is ignore:
            number = next((number for number, tape in self.tapes.items() if tape is punch), None)
            advice = "keep them with --punch FILE" + f", or print them with --unit {number}=printer" * (
                number is not None
            )
            message = f"the job printed nothing, but punched {counted(punch.lines, 'card')}, from this statement on"
            job.warn("punched-output", f"{message}; {advice}", punch.first_written)

    def work_files(self) -> dict[int, list[Record]]:
        return {
            number: tape.records for number, tape in self.tapes.items() if type(tape) is ScratchTape and tape.records
        }

    def _print_dos_printer(self) -> None:
        """A program for DOS may hold a library's routine that would write on 6, and never call it."""
        tape, job = self.tapes.get(DOS_PRINTER), self.runtime.job
        if type(tape) is ScratchTape and not (self.printer.lines or tape.was_read or DOS_PRINTER in job.setup.roles):
            for line in (record for record in tape.records if isinstance(record, str)):
                job.printer.message(line)
                self.printer.lines += 1
            tape.records = []

    def note_unread(self, is_comment: Callable[[str], bool]) -> None:
        """The job has come to its own end."""
        for tape in dict.fromkeys([self.cards, *self.tapes.values()]):
            if isinstance(tape, CardTape):
                cards = (card for card in tape.unread() if not is_comment(card.image))
                self.runtime.job.note_unread(cards, self._why_unread(tape))

    def _why_unread(self, tape: CardTape) -> str:
        if tape.blank and (tape.blank[1] == tape.position or not self.printer.lines):
            return f"card {tape.blank[0].card} is blank, and was taken for data"
        is_empty = (type(each) is ScratchTape and each.was_read and not each.records for each in self.tapes.values())
        empty = next(compress(self.tapes, is_empty), None)
        if empty is not None:
            return f"unit {empty} was read, and was empty; if these cards are for it, use --unit {empty}=reader"
        return ""
