"""One READ statement, from its first item to its last: with a FORMAT, list-directed, by NAMELIST or in binary."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from fortran_batch.characters import CARD_COLUMNS, PUNCHED_COLUMNS, is_blank
from fortran_batch.diagnostics import Place, counted
from fortran_batch.formats.reader import Finding, Reader, blank_card
from fortran_batch.fortran.runtime.fields import element_kind, field_bits, field_for, namelist_members, store_field
from fortran_batch.fortran.runtime.state import Runtime
from fortran_batch.fortran.runtime.tapes import ScratchTape, Tape
from fortran_batch.fortran.runtime.unit_errors import survive
from fortran_batch.fortran.typed.program import UNIT, ListItem, Transfer
from fortran_batch.machines.storage import FULL, PARTS, Kind


class Reading:
    """This one leaves every item alone, as a statement that is skipped does."""

    def __init__(self, runtime: Runtime, transfer: Transfer, tape: Tape, report: Callable[[Finding], None]):
        self.runtime = runtime
        self.transfer = transfer
        self.tape = tape
        self.report = report
        self.has_started = False
        # Whether the end of the file would now cut the statement short.
        self.is_under_way = False
        # A blank card that gave a number, if the latest card was one.
        self.blank: Place | None = None
        self.card: Place | None = None

    def start(self) -> None:
        pass

    def fill(self, item: ListItem, address: int, elements: int) -> None:
        pass

    def finish(self) -> None:
        if isinstance(self.tape, ScratchTape):
            self.tape.follow()

    def note_end(self) -> None:
        """It has met the end of the file, for which the program has made no provision."""

    @property
    def unit(self) -> int:
        """0 if the statement names none."""
        return self.runtime.memory.cells[self.transfer.cells + UNIT]

    def is_unwritten(self) -> bool:
        """DEFINE FILE made all of a file's records at the start, so one that was never written can be passed over."""
        tape = self.tape
        if not isinstance(tape, ScratchTape) or not tape.most_records or tape.position >= tape.most_records:
            return False
        if tape.position < len(tape.records) and tape.records[tape.position] is not None:
            return False
        message = f"record {tape.position + 1} of {tape.name} was never written, and reads as zeros or blanks"
        self.runtime.warn_once("unwritten-record", message)
        tape.seek(tape.position + 1)
        tape.position += 1
        return True

    def next_card(self) -> Place:
        if self.blank:
            self.report(blank_card(self.blank))
            self.blank = None
        self.card = Place(self.tape.name) if self.is_unwritten() else self.tape.read_card()
        self.is_under_way = True
        return self.card

    def put(self, address: int, kind: Kind, value: Any) -> None:
        """A value that no field has shaped."""
        if isinstance(value, str):
            texts = self.runtime.texts
            texts.put_field(address, kind, value if texts.is_elastic else value[: texts.capacities[kind]])
        elif value is not None:
            self.runtime.memory.store(address, kind, value)


class _Formatted(Reading):
    def start(self) -> None:
        form = self.runtime.format_of(self.transfer)
        if form.texts:
            self.runtime.flush()  # Reading changes the FORMAT's text, which a waiting WRITE may use.
        self.reader = Reader(form, self.next_card, self.report)
        self.reader.cards = self.tape.holds_cards
        self.reader.unit = self.unit or self.reader.unit

    def fill(self, item: ListItem, address: int, elements: int) -> None:
        runtime, reader, kind = self.runtime, self.reader, element_kind(item)
        storage, job, is_double = runtime.storage, runtime.job, kind is Kind.DOUBLE
        for element in range(address, address + elements * storage.sizes[kind], storage.sizes[kind]):
            field = field_for(reader.next_field(), kind)
            value, card = reader.read(field, is_double, field_bits(field, kind, storage)), reader.reading.place
            if value is None:
                continue
            if self.transfer.in_storage and reader.position > len(card.image):
                message = (
                    f"the FORMAT reads beyond this DECODE's {counted(len(card.image), 'character')}, and gets blanks"
                )
                runtime.warn_once("beyond-card", message)
            if job.setup.inspect and self.tape.holds_cards and card.file == job.deck.name:
                job.note_field(card.card, reader.position - field.width, field, item.name, value, is_double)
            if (
                self.tape.holds_cards
                and field.letter not in "AR"
                and reader.position <= PUNCHED_COLUMNS
                and is_blank(card.image)
            ):
                self.blank = card
            store_field(runtime, field, kind, element, value)

    def finish(self) -> None:
        # A slash after the last item may run off the end, when every value is already in.
        self.is_under_way = False
        self.reader.finish()
        super().finish()


class _Listed(Reading):
    def start(self) -> None:
        from fortran_batch.formats.listed import ListReader

        self.reader = ListReader(self.runtime.machine, self.next_card, self.report)

    def next_card(self) -> Place:
        was_under_way, card = self.is_under_way, super().next_card()
        self.is_under_way = was_under_way or not is_blank(card.image)
        return card

    def fill(self, item: ListItem, address: int, elements: int) -> None:
        storage = self.runtime.storage
        size = storage.sizes[item.kind]
        bits = storage.width(size) if item.kind is Kind.HALF else 0
        for element in range(address, address + elements // (1 + (item.kind in PARTS)) * size, size):
            self.put(element, item.kind, self.reader.read(FULL.get(item.kind, item.kind), bits))


class _Named(Reading):
    def start(self) -> None:
        self.group = self.runtime.program.groups[self.transfer.format].name
        # The first card that was not blank, and how many such there have been.
        self.first: Place | None = None
        self.count = 0

    def next_card(self) -> Place:
        card = self.card = self.tape.read_card()
        if not is_blank(card.image):
            self.first, self.count = self.first or card, self.count + 1
        return card

    def finish(self) -> None:
        from fortran_batch.formats.namelist import read_namelist

        runtime, members = self.runtime, namelist_members(self.runtime, self.transfer)
        given = read_namelist(self.group, list(members), runtime.machine, self.next_card, self.report)
        for member, element, value in given:
            self.is_under_way = True
            kind, addresses = members[member]
            self.put(addresses[element], kind, value)
        super().finish()

    def note_end(self) -> None:
        if self.first and not self.is_under_way:
            self.runtime.flush()
            message = f"a READ looked for the group {self.group} in the last {counted(self.count, 'card')}"
            self.runtime.job.warn("no-group", f"{message}, from this one on, and did not find it", self.first)


class _Binary(Reading):
    def start(self) -> None:
        self.record_size = self.tape.record_size if self.transfer.is_direct else 0
        self.record, self.used = self._next_record(), 0

    def _next_record(self) -> bytes:
        return b"" if self.is_unwritten() else self.tape.read_binary()

    def fill(self, item: ListItem, address: int, elements: int) -> None:
        runtime, size = self.runtime, elements * self.runtime.storage.sizes[element_kind(item)]
        while self.record_size and self.used + size > self.record_size:
            part = self.record[self.used : self.record_size].ljust(self.record_size - self.used, b"\0")
            runtime.memory.put(address, part)
            address, size = address + len(part), size - len(part)
            self.record, self.used = self._next_record(), 0
        image = self.record[self.used : self.used + size]
        # A numbered record has a fixed length, and what was not written of it is zeros.
        runtime.memory.put(address, image.ljust(size, b"\0") if self.transfer.is_direct else image)
        if self.used <= len(self.record) < self.used + size and not self.transfer.is_direct:
            library = runtime.machine.indicators.unit_errors.short_record
            fault = f"the list is longer than the record on {self.tape.name}"
            survive(runtime, library, fault, "the rest of it keeps its old values", unit=self.unit)
        self.used += size


class _Buffered(Reading):
    """BUFFER IN takes as much of one record as there is room for, whether it is words or text."""

    address = room = 0

    def fill(self, item: ListItem, address: int, elements: int) -> None:
        self.address, self.room = address, elements

    def finish(self) -> None:
        runtime, tape, word_size = self.runtime, self.tape, self.runtime.storage.word_size
        if self.room < 1:
            raise runtime.fault("the last word of this BUFFER IN lies before the first")
        tape.length = 0
        if isinstance(record := self._record(), str):
            text = record[: self.room * runtime.texts.capacities[Kind.WORD]]
            runtime.texts.put_text(self.address, Kind.WORD, text)
            tape.length = -(-len(text) // runtime.texts.capacities[Kind.WORD])
        else:
            runtime.memory.put(self.address, record[: self.room * word_size])
            tape.length = min(self.room, len(record) // word_size)

    def _record(self) -> str | bytes:
        if self.tape.holds_cards:
            return self.tape.read_card().image.ljust(CARD_COLUMNS)
        return self.tape.next_record() if type(self.tape) is ScratchTape else self.tape.read_binary()


READINGS: dict[str, type[Reading]] = {
    "format": _Formatted,
    "text": _Formatted,
    "list": _Listed,
    "namelist": _Named,
    "binary": _Binary,
    "buffered": _Buffered,
}
