"""The kinds of thing that a source job's unit can be. A job can reach no file but those that were mounted."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TypeAlias

from fortran_batch.batch.deck import EndOfCards
from fortran_batch.batch.printer import Printer
from fortran_batch.characters import END_OF_FILE, is_blank
from fortran_batch.diagnostics import BatchError, Place, counted
from fortran_batch.fortran.monitors.job import Data
from fortran_batch.fortran.runtime.state import Runtime
from fortran_batch.fortran.typed import program as typed
from fortran_batch.machines.storage import Kind

# Text; the bytes of storage that a binary WRITE took; or None for a tape mark.
Record: TypeAlias = str | bytes | None


class Tape:
    """It refuses everything; each kind of tape allows what it can."""

    holds_cards = False
    # A READ has met the end of a file, and the program has not yet asked.
    is_at_end = False
    # The words that the latest BUFFER IN took.
    length = 0
    # DEFINE FILE's, in bytes of storage. A longer binary list goes on in the next record. 0: any length.
    record_size = 0

    def __init__(self, runtime: Runtime, name: str):
        self.runtime = runtime
        self.name = name

    def refusal(self, verb: str) -> BatchError:
        advice = "give that unit another role with --unit, or mount a file there with --tape"
        return self.runtime.fault(f"the job tried to {verb} {self.name}; {advice}")

    def cards(self) -> CardTape | None:
        """The cards that it gives, if nothing that the job writes can change them."""
        return None

    def read_card(self) -> Place:
        raise self.refusal("read from")

    def read_binary(self) -> bytes:
        raise self.refusal("read a binary record from")

    def printer(self) -> Printer:
        raise self.refusal("write on")

    def write_binary(self, record: bytes) -> None:
        raise self.refusal("write a binary record on")

    def seek(self, record: int) -> None:
        raise self.refusal("reach a record by its number on")

    def move(self, word: str) -> None:
        """REWIND, BACKSPACE or ENDFILE. On a printer or a punch they do nothing."""

    def unload(self) -> None:
        """The job is over."""


class OutputTape(Tape):
    def __init__(self, runtime: Runtime, name: str, printer: Printer):
        super().__init__(runtime, name)
        self.send = printer.send
        self.counting = Printer(printer.machine, self._count, printer.trace)
        self.lines = 0
        # The statement that wrote the first.
        self.first_written = Place()

    def _count(self, text: str) -> None:
        """Send as many of its lines as the page limit allows."""
        if not self.lines:
            self.first_written = self.runtime.place
        allowed = 0
        try:
            for line in text[:-1].split("\n"):
                self.lines += 1
                self.runtime.count_line(line)
                allowed += len(line) + 1
        finally:
            if allowed:
                self.send(text[:allowed])

    def printer(self) -> Printer:
        return self.counting


def _by_lines(take: Callable[[str], object]) -> Callable[[str], None]:
    def send(text: str) -> None:
        for line in text[:-1].split("\n"):
            take(line)

    return send


class CardTape(Tape):
    """Data cards, read as they are needed. The job can go back over them only if it `remembers` them."""

    holds_cards = True

    def __init__(self, runtime: Runtime, name: str, data: Data | None, remembers: bool):
        super().__init__(runtime, name)
        self.data = data
        self.read: list[Place] | None = [] if remembers else None
        self.position = 0
        self.has_met_end = False
        # The latest blank card that was read, and its position.
        self.blank: tuple[Place, int] | None = None

    def cards(self) -> CardTape | None:
        return self

    def is_exhausted(self) -> bool:
        return self.data is None or self.data.is_over()

    def is_rereading(self) -> bool:
        return bool(self.read and self.position < len(self.read))

    def read_card(self) -> Place:
        if self.read and self.is_rereading():
            self.position += 1
            if (card := self.read[self.position - 1]).image == END_OF_FILE:
                raise EndOfCards
            return card
        if self.data is None:
            raise EndOfCards
        # A program that knows of the end of one section goes on to the next.
        if self.has_met_end and not self.is_at_end and (mark := self.data.next_section()):
            self._passed(mark._replace(image=END_OF_FILE))
        self.has_met_end = True
        card = self.data.next_card()
        self.has_met_end = False
        self.runtime.cards_read += 1
        self._passed(card)
        if is_blank(card.image):
            self.blank = card, self.position
        return card

    def _passed(self, card: Place) -> None:
        self.position += 1
        if self.read is not None:
            self.read.append(card)

    def pass_over(self, count: int) -> None:
        """Cards that have been read ahead."""
        if self.read is None and self.data:
            self.data.deck.skip(count)
            self.runtime.cards_read += count
            self.position += count
        else:
            for _ in range(count):
                self.read_card()

    def move(self, word: str) -> None:
        if word == "ENDFILE":
            raise self.refusal("write on")
        # After an end of file, a BACKSPACE goes back over the mark.
        self.position = 0 if word == "REWIND" else max(0, self.position - (not self.has_met_end))
        self.has_met_end = False

    def unread(self) -> Iterator[Place]:
        return self.data.rest() if self.data else iter(())


class ScratchTape(Tape):
    """Records in memory."""

    def __init__(self, runtime: Runtime, name: str, number: int):
        super().__init__(runtime, name)
        self.number = number
        self.records: list[Record] = []
        self.position = 0
        self.was_read = False
        # A READ has passed the mark that the system put after the last record, which is not among the records.
        self.is_past_end = False
        self.first_written: Place | None = None
        # Writing on a file of numbered records leaves the later ones as they were.
        self.is_direct = False
        # From DEFINE FILE: how many records there are, and the variable that follows the next one's number.
        self.most_records: int | None = None
        self.follower: tuple[int, Kind] | None = None
        self.formatter = Printer(runtime.machine, _by_lines(self.append))

    def words_in(self, record: Record) -> int:
        storage = self.runtime.storage
        return 1 + len(record or ()) // (storage.characters.per_word if isinstance(record, str) else storage.word_size)

    def append(self, record: Record) -> None:
        self.first_written = self.first_written or self.runtime.place
        replaced = slice(self.position, self.position + 1 if self.is_direct else None)
        self.runtime.use_words(self.words_in(record) - sum(map(self.words_in, self.records[replaced])))
        self.records[replaced] = [record]
        self.position += 1
        self.is_past_end = False

    def next_record(self) -> str | bytes:
        self.was_read = True
        record = self.records[self.position] if self.position < len(self.records) else None
        self.is_past_end = self.position >= len(self.records) and self.records[-1:] != [None]
        self.position = min(self.position + 1, len(self.records))
        if record is None and self.is_direct:
            raise self.runtime.fault(f"the job tried to read a record of {self.name} that was never written")
        if record is None:
            raise EndOfCards
        return record

    def read_card(self) -> Place:
        if not isinstance(record := self.next_record(), str):
            raise self.runtime.fault(f"a FORMAT cannot read the binary record on {self.name}")
        return Place(self.name, self.position, image=record)

    def read_binary(self) -> bytes:
        if isinstance(record := self.next_record(), str):
            raise self.runtime.fault(f"a binary READ cannot read the formatted record on {self.name}")
        return record

    def printer(self) -> Printer:
        return self.formatter

    def write_binary(self, record: bytes) -> None:
        size = self.record_size if self.is_direct else 0
        for part in [record[at : at + size] for at in range(0, len(record), size)] if size and record else [record]:
            self.append(part)

    def seek(self, record: int) -> None:
        if not 1 <= record <= (self.most_records or record):
            raise self.runtime.fault(f"there is no record {record} on {self.name}")
        missing = max(0, record - 1 - len(self.records))
        self.runtime.use_words(missing)
        self.records += [None] * missing
        self.is_direct, self.position = True, record - 1

    def follow(self) -> None:
        if self.follower:
            self.runtime.memory.store(*self.follower, self.position + 1)

    def move(self, word: str) -> None:
        if word == "ENDFILE":
            self.append(None)
        else:
            self.position = 0 if word == "REWIND" else max(0, self.position - (not self.is_past_end))
            self.is_past_end = False

    def unload(self) -> None:
        if not self.was_read and (lines := sum(isinstance(record, str) for record in self.records)):
            advice = f"keep them with --tape {self.number}=FILE, or print them with --unit {self.number}=printer"
            message = f"the job wrote {counted(lines, 'line')} on {self.name}, from this statement on; {advice}"
            self.runtime.job.warn("scratch-output", message, self.first_written or self.runtime.place)


class Buffer(Tape):
    """The records that ENCODE puts in storage and DECODE finds there."""

    def __init__(self, runtime: Runtime, transfer: typed.Transfer):
        super().__init__(runtime, "the text in storage")
        cells = runtime.memory.cells[transfer.cells :]
        self.characters, self.address, self.end = cells[typed.UNIT], cells[typed.BUFFER_START], cells[typed.BUFFER_END]
        self.kind = transfer.buffer_kind

    def next_place(self) -> range:
        size = self.runtime.texts.record_size(self.characters, self.kind)
        if self.characters < 1 or self.address + size > self.end:
            raise self.runtime.fault(f"a record of {self.characters} characters does not fit the variable given for it")
        self.address += size
        return range(self.address - size, self.address)

    def read_card(self) -> Place:
        place = self.next_place()
        text = self.runtime.texts.between(place.start, place.stop, self.kind)
        return self.runtime.place._replace(image=text[: self.characters])

    def printer(self) -> Printer:
        return Printer(self.runtime.machine, self._put)

    def _put(self, line: str) -> None:
        if len(line) - 1 > self.characters:
            raise self.runtime.fault(
                f"the FORMAT makes a record longer than this ENCODE's {self.characters} characters"
            )
        start = self.next_place().start
        self.runtime.texts.put_record(start, self.kind, line[:-1].ljust(self.characters))
