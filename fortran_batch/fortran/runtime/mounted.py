"""A file on a unit, and the form in which what a job writes there is saved."""

from __future__ import annotations

from fortran_batch.batch.deck import Deck
from fortran_batch.batch.job import Mount
from fortran_batch.characters import END_OF_FILE
from fortran_batch.diagnostics import BatchError, Place
from fortran_batch.fortran.monitors.cards import ends_data
from fortran_batch.fortran.monitors.job import Data
from fortran_batch.fortran.runtime.state import Runtime
from fortran_batch.fortran.runtime.tapes import CardTape, Record, ScratchTape
from fortran_batch.machines.storage import Storage
from fortran_batch.media import tapes as images
from fortran_batch.media.punches import ODD_PARITY
from fortran_batch.media.source import Source


class MountedTape(ScratchTape):
    """A file that the job reads before it writes is an input, and cannot be written. Any other is an output."""

    def __init__(self, runtime: Runtime, number: int, mount: Mount, is_reader: bool, remembers: bool):
        super().__init__(runtime, f"tape {number} ({mount.path})", number)
        self.mount = mount
        self.is_reader = is_reader
        self.remembers = remembers
        self.source: Source | None = None
        self.deck: CardTape | None = None

    def append(self, record: Record) -> None:
        if self.source:
            raise self.runtime.fault(f"the job tried to write on {self.name}, which it has read; an input is protected")
        if isinstance(record, str):
            self.runtime.count_line(record)
        super().append(record)

    def words_in(self, record: Record) -> int:
        # Lines count against the page limit instead.
        return 0 if isinstance(record, str) else super().words_in(record)

    def cards(self) -> CardTape | None:
        return self.deck

    def read_card(self) -> Place:
        if not self.source and not self.records:
            self.source = self.mount.open()
            data = Data(Deck(self.source, self.runtime.job.report, self.is_reader), ends_data, END_OF_FILE.__eq__)
            self.deck = CardTape(self.runtime, self.name, data, self.remembers)
            self.holds_cards = self.is_reader
        if not self.deck:
            return super().read_card()
        self.deck.is_at_end = self.is_at_end
        return self.deck.read_card()

    def read_binary(self) -> bytes:
        if self.deck:
            return self.deck.read_binary()
        if not self.source and not any(self.records):
            self.source = self.mount.open()
            self.source.stream.seek(0)
            try:
                self.records = []
                for record in images.READERS.get(self.source.container, images.read_tap)(self.source.stream):
                    self.records.append(_from_frames(record.data, self.runtime.storage) or None)
                    self.runtime.use_words(self.words_in(self.records[-1]))
            except images.Damaged as damage:
                raise BatchError(f"this is no binary tape image: {damage}", Place(self.mount.path)) from None
        return super().read_binary()

    def move(self, word: str) -> None:
        if self.deck:
            self.deck.move(word)
        else:
            super().move(word)

    def unload(self) -> None:
        if self.source:
            with self.source:
                if self.deck and self.deck.data:
                    self.runtime.job.note_unread(self.deck.data.section())
        elif self.records:
            self.mount.written += self.image()

    def image(self) -> bytes:
        """Text for formatted records; a SIMH tape image for binary ones."""
        if not any(isinstance(record, bytes) for record in self.records):
            lines = [END_OF_FILE if record is None else str(record) for record in self.records]
            return "".join(f"{line}\n" for line in (lines[:-1] if self.records[-1] is None else lines)).encode()
        if any(isinstance(record, str) for record in self.records):
            raise BatchError("a tape of both formatted and binary records cannot be saved", Place(self.mount.path))
        storage = self.runtime.storage
        return b"".join(images.write_tap(_frames(r, storage) if isinstance(r, bytes) else b"" for r in self.records))


def _frames(record: bytes, storage: Storage) -> bytes:
    """Six bits and their parity a frame, if the word is made of those; or else eight. No record is empty."""
    record = record or bytes(storage.word_size)
    if storage.word_bits % 6:
        return record
    words, shifts = (
        (int.from_bytes(record[at : at + 8]) for at in range(0, len(record), 8)),
        range(storage.word_bits - 6, -1, -6),
    )
    return bytes(word >> shift & 0o77 for word in words for shift in shifts).translate(ODD_PARITY)


def _from_frames(frames: bytes, storage: Storage) -> bytes:
    if storage.word_bits % 6:
        return frames
    count = storage.word_bits // 6
    words = (enumerate(frames[at : at + count][::-1]) for at in range(0, len(frames), count))
    return b"".join(sum((frame & 0o77) << 6 * place for place, frame in word).to_bytes(8) for word in words)
