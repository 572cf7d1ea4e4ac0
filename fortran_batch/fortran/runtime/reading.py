"""One READ statement, from its first item to its last: with a FORMAT, list-directed, by NAMELIST or in binary."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from fortran_batch.characters import PUNCHED_COLUMNS, is_blank
from fortran_batch.diagnostics import Place
from fortran_batch.formats.reader import Finding, Reader, blank_card
from fortran_batch.fortran.runtime.fields import bytes_shown, element_kind, field_for, namelist_members, store_field
from fortran_batch.fortran.runtime.state import Runtime
from fortran_batch.fortran.runtime.tapes import ScratchTape, Tape
from fortran_batch.fortran.typed.program import ListItem, Transfer
from fortran_batch.machines.storage import FULL, PARTS, Kind


class Reading:
    def __init__(self, runtime: Runtime, transfer: Transfer, tape: Tape, report: Callable[[Finding], None]):
        self.runtime = runtime
        self.transfer = transfer
        self.tape = tape
        self.report = report
        # Whether the end of the file would now cut the statement short.
        self.is_under_way = False
        # A blank card that gave a number, if the latest card was one.
        self.blank: Place | None = None

    def start(self) -> None:
        pass

    def fill(self, item: ListItem, address: int, elements: int) -> None:
        pass

    def finish(self) -> None:
        if isinstance(self.tape, ScratchTape):
            self.tape.follow()

    def next_card(self) -> Place:
        if self.blank:
            self.report(blank_card(self.blank))
            self.blank = None
        card = self.tape.read_card()
        self.is_under_way = True
        return card

    def put(self, address: int, kind: Kind, value: Any) -> None:
        """A value that no field has shaped."""
        if isinstance(value, str):
            self.runtime.texts.put_field(
                address, kind, value[: None if self.runtime.texts.is_elastic else self.runtime.texts.capacities[kind]]
            )
        elif value is not None:
            self.runtime.memory.store(address, kind, value)


class _Formatted(Reading):
    def start(self) -> None:
        form = self.runtime.format_of(self.transfer)
        if form.texts:
            self.runtime.flush()  # Reading changes the FORMAT's text, which a waiting WRITE may use.
        self.reader = Reader(form, self.next_card, self.report)
        self.reader.cards = self.tape.holds_cards
        if isinstance(self.tape, ScratchTape):
            self.reader.unit = self.tape.number

    def fill(self, item: ListItem, address: int, elements: int) -> None:
        runtime, reader, kind = self.runtime, self.reader, element_kind(item)
        storage, job, is_double = runtime.storage, runtime.job, kind is Kind.DOUBLE
        for element in range(address, address + elements * storage.sizes[kind], storage.sizes[kind]):
            field = field_for(reader.next_field(), kind)
            bits = storage.width(bytes_shown(field, kind, storage)) if field.letter in "OZ" else 0
            value, card = reader.read(field, is_double, bits), reader.reading.place
            if value is None:
                continue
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
        size = self.runtime.storage.sizes[item.kind]
        for element in range(address, address + elements // (1 + (item.kind in PARTS)) * size, size):
            self.put(element, item.kind, self.reader.read(FULL.get(item.kind, item.kind)))


class _Named(Reading):
    def finish(self) -> None:
        from fortran_batch.formats.namelist import read_namelist

        runtime, members = self.runtime, namelist_members(self.runtime, self.transfer)
        group = runtime.program.groups[self.transfer.format].name
        for member, element, value in read_namelist(
            group, list(members), runtime.machine, self.tape.read_card, self.report
        ):
            self.is_under_way = True
            kind, addresses = members[member]
            self.put(addresses[element], kind, value)


class _Binary(Reading):
    def start(self) -> None:
        self.record, self.used = self.tape.read_binary(), 0

    def fill(self, item: ListItem, address: int, elements: int) -> None:
        size = elements * self.runtime.storage.sizes[element_kind(item)]
        image = self.record[self.used : self.used + size]
        self.runtime.memory.put(address, image)
        self.used += len(image)
        self.tape.length = self.used // self.runtime.storage.word_size
        if len(image) < size and self.transfer.form != "buffered":
            raise self.runtime.fault(f"the list is longer than the record on {self.tape.name}")


READINGS = {
    "format": _Formatted,
    "text": _Formatted,
    "list": _Listed,
    "namelist": _Named,
    "binary": _Binary,
    "buffered": _Binary,
}
