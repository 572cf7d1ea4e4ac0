"""A source job's logical tapes. It can reach no file but those that were mounted."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from fortran_batch.batch.deck import Deck, EndOfCards
from fortran_batch.batch.job import CARD_TAPES, PRINT_TAPES, PUNCH_TAPE, Mount
from fortran_batch.batch.printer import Printer
from fortran_batch.characters import END_OF_FILE
from fortran_batch.diagnostics import BatchError, Place, counted
from fortran_batch.fortran.monitor import data_cards, data_is_over
from fortran_batch.fortran.runtime import Runtime
from fortran_batch.machines.storage import Word
from fortran_batch.media import tapes as images
from fortran_batch.media.punches import ODD_PARITY
from fortran_batch.media.source import Source

HIGHEST_TAPE = 99


class Tape:
    """It refuses everything; each kind of tape allows what it can."""

    holds_cards = False

    def __init__(self, runtime: Runtime, name: str):
        self.runtime = runtime
        self.name = name

    def refusal(self, verb: str) -> BatchError:
        return self.runtime.fault(f"the job tried to {verb} {self.name}; mount another file there with --tape")

    def read_card(self) -> Place:
        raise self.refusal("read from")

    def read_words(self) -> list[Any]:
        raise self.refusal("read a binary record from")

    def printer(self) -> Printer:
        raise self.refusal("write on")

    def write_words(self, cells: list[Any]) -> None:
        raise self.refusal("write a binary record on")

    def move(self, word: str) -> None:
        """REWIND, BACKSPACE or ENDFILE. On a printer or a punch they do nothing."""

    def unload(self) -> None:
        """The job is over."""


class OutputTape(Tape):
    def __init__(self, runtime: Runtime, name: str, printer: Printer):
        super().__init__(runtime, name)

        def send(text: str) -> None:
            runtime.count_line(text)
            printer.send(text)

        self.counting = Printer(printer.machine, send, printer.trace)

    def printer(self) -> Printer:
        return self.counting


class CardTape(Tape):
    """Data cards, read as they are needed."""

    holds_cards = True

    def __init__(self, runtime: Runtime, name: str, deck: Deck | None, table: dict[int, str], remembers: bool):
        super().__init__(runtime, name)
        self.deck = deck
        self.table = table
        self.read: list[Place] | None = [] if remembers else None
        self.position = 0

    def is_exhausted(self) -> bool:
        return self.deck is None or data_is_over(self.deck)

    def read_card(self) -> Place:
        if self.read and self.position < len(self.read):
            self.position += 1
            return self.read[self.position - 1]
        if self.deck is None or self.is_exhausted():
            raise EndOfCards
        card = self.deck.next_card()
        if self.table:
            card = card._replace(image=card.image.translate(self.table))
        self.runtime.cards_read += 1
        self.position += 1
        if self.read is not None:
            self.read.append(card)
        return card

    def move(self, word: str) -> None:
        if word == "ENDFILE":
            raise self.refusal("write on")
        self.position = 0 if word == "REWIND" else max(0, self.position - 1)

    def unread(self) -> Iterator[Place]:
        return data_cards(self.deck) if self.deck else iter(())


class ScratchTape(Tape):
    """Records in memory: text, a list of cells, or None for a tape mark."""

    def __init__(self, runtime: Runtime, name: str, number: int):
        super().__init__(runtime, name)
        self.number = number
        self.records: list[str | list[Any] | None] = []
        self.position = 0
        self.was_read = False
        self.formatter = Printer(runtime.machine, lambda text: self.append(text[:-1]))

    def words_in(self, record: str | list[Any] | None) -> int:
        return 1 + len(record or ()) // (self.runtime.storage.characters.per_word if isinstance(record, str) else 1)

    def append(self, record: str | list[Any] | None) -> None:
        self.runtime.use_words(self.words_in(record) - sum(map(self.words_in, self.records[self.position :])))
        self.records[self.position :] = [record]
        self.position += 1

    def next_record(self) -> str | list[Any]:
        self.was_read = True
        record = self.records[self.position] if self.position < len(self.records) else None
        self.position = min(self.position + 1, len(self.records))
        if record is None:
            raise EndOfCards
        return record

    def read_card(self) -> Place:
        if not isinstance(record := self.next_record(), str):
            raise self.runtime.fault(f"a FORMAT cannot read the binary record on {self.name}")
        return Place(self.name, self.position, image=record)

    def read_words(self) -> list[Any]:
        if isinstance(record := self.next_record(), str):
            raise self.runtime.fault(f"a binary READ cannot read the formatted record on {self.name}")
        return record

    def printer(self) -> Printer:
        return self.formatter

    def write_words(self, cells: list[Any]) -> None:
        self.append(cells)

    def move(self, word: str) -> None:
        if word == "ENDFILE":
            self.append(None)
        else:
            self.position = 0 if word == "REWIND" else max(0, self.position - 1)

    def unload(self) -> None:
        if not self.was_read and (lines := sum(isinstance(record, str) for record in self.records)):
            message = f"the job wrote {counted(lines, 'line')} on {self.name}; keep them with --tape {self.number}=FILE"
            self.runtime.job.warn("scratch-output", message, Place(self.runtime.job.deck.name))


class MountedTape(ScratchTape):
    """A file that the job reads before it writes is an input, and cannot be written. Any other is an output."""

    def __init__(self, runtime: Runtime, number: int, mount: Mount, remembers: bool):
        super().__init__(runtime, f"tape {number} ({mount.path})", number)
        self.mount = mount
        self.remembers = remembers
        self.source: Source | None = None
        self.cards: CardTape | None = None
        self.frame_bits = 6 if runtime.storage.word_bits % 6 == 0 else 8

    def append(self, record: str | list[Any] | None) -> None:
        if self.source:
            raise self.runtime.fault(f"the job tried to write on {self.name}, which it has read; an input is protected")
        if isinstance(record, str):
            self.runtime.count_line(record)
        super().append(record)

    def words_in(self, record: str | list[Any] | None) -> int:
        # Lines count against the page limit instead.
        return 0 if isinstance(record, str) else super().words_in(record)

    def read_card(self) -> Place:
        if not self.source and not self.records:
            self.source = self.mount.open()
            deck = Deck(self.source, self.runtime.job.report, self.number in CARD_TAPES)
            self.cards = CardTape(self.runtime, self.name, deck, {}, self.remembers)
            self.holds_cards = self.number in CARD_TAPES
        return self.cards.read_card() if self.cards else super().read_card()

    def read_words(self) -> list[Any]:
        if self.cards:
            return self.cards.read_words()
        if not self.source and not self.records:
            self.source = self.mount.open()
            self.source.stream.seek(0)
            try:
                records = images.READERS.get(self.source.container, images.read_tap)(self.source.stream)
                self.records = [self.words(record.data) or None for record in records]
            except images.Damaged as damage:
                raise BatchError(f"this is no binary tape image: {damage}", Place(self.mount.path)) from None
        return super().read_words()

    def move(self, word: str) -> None:
        if self.cards:
            self.cards.move(word)
        else:
            super().move(word)

    def words(self, data: bytes) -> list[Any]:
        frames, mask = self.runtime.storage.word_bits // self.frame_bits, (1 << self.frame_bits) - 1
        self.runtime.use_words(len(data) // frames)
        return [
            Word(
                sum(
                    (frame & mask) << self.frame_bits * place
                    for place, frame in enumerate(data[at : at + frames][::-1])
                )
            )
            for at in range(0, len(data), frames)
        ]

    def frames(self, cells: list[Any]) -> bytes:
        storage = self.runtime.storage
        shifts = range(storage.word_bits - self.frame_bits, -1, -self.frame_bits)
        words = (storage.word(cell).bits for cell in cells or [0])
        data = bytes(bits >> shift & (1 << self.frame_bits) - 1 for bits in words for shift in shifts)
        return data.translate(ODD_PARITY) if self.frame_bits == 6 else data

    def unload(self) -> None:
        if self.source:
            with self.source:
                if self.cards:
                    self.runtime.job.note_unread(self.cards.unread())
        elif self.records:
            self.mount.written += self.image()

    def image(self) -> bytes:
        """Text for formatted records; a SIMH tape image for binary ones."""
        if not any(isinstance(record, list) for record in self.records):
            lines = [END_OF_FILE if record is None else str(record) for record in self.records]
            return "".join(f"{line}\n" for line in (lines[:-1] if self.records[-1] is None else lines)).encode()
        if any(isinstance(record, str) for record in self.records):
            raise BatchError("a tape of both formatted and binary records cannot be saved", Place(self.mount.path))
        return b"".join(images.write_tap(self.frames(r) if isinstance(r, list) else b"" for r in self.records))


class Tapes:
    def __init__(self, runtime: Runtime, data: Deck | None, table: dict[int, str], remembers: bool):
        """`table` translates the data cards. The job can go back over them only if it `remembers` them."""
        self.runtime = runtime
        job = runtime.job
        self.cards = CardTape(runtime, "the data cards", data, table, remembers)
        printed = OutputTape(runtime, "the printed output", job.printer)
        self.mounted = {
            number: MountedTape(runtime, number, mount, remembers) for number, mount in job.setup.mounts.items()
        }
        # Bare source reads its data from whichever of the two card tapes was mounted.
        stand_in = next((self.mounted[number] for number in CARD_TAPES if number in self.mounted), None)
        self.units: dict[int, Tape] = {
            **dict.fromkeys(CARD_TAPES, stand_in if stand_in and self.cards.is_exhausted() else self.cards),
            **dict.fromkeys(PRINT_TAPES, printed),
            PUNCH_TAPE: OutputTape(runtime, "the card punch", job.punch),
            **self.mounted,
        }

    def __getitem__(self, number: int) -> Tape:
        if number not in self.units:
            if not 0 <= number <= HIGHEST_TAPE:
                raise self.runtime.fault(f"there is no tape {number}; they run from 0 to {HIGHEST_TAPE}")
            self.units[number] = ScratchTape(self.runtime, f"scratch tape {number}", number)
        return self.units[number]

    def unload(self) -> None:
        for tape in dict.fromkeys(self.units.values()):
            tape.unload()
