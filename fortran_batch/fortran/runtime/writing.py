"""One WRITE statement, from its first element to its last: with a FORMAT, list-directed, by NAMELIST or in binary."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from typing import Any

from fortran_batch.fortran.native.memory_map import NUMBER_SHIFT, PLACE_SHIFT, SLOT
from fortran_batch.fortran.runtime.fields import element_kind, field_bits, field_for, field_value, namelist_members
from fortran_batch.fortran.runtime.state import Runtime
from fortran_batch.fortran.runtime.tapes import OutputTape, ScratchTape, Tape
from fortran_batch.fortran.runtime.unit_errors import tape_for
from fortran_batch.fortran.runtime.units import Units
from fortran_batch.fortran.typed import program as typed
from fortran_batch.lazy import np
from fortran_batch.machines.arithmetic import Array
from fortran_batch.machines.storage import FULL, PARTS, Kind

# Of text on a tape, which no printer's width limits.
LONGEST_RECORD = 32_760
# An entry of the log, as `memory_map` describes it: its event and number, its card's place, and its three words.
ENTRY = struct.Struct("<Iiqqq")
_IMAGE = struct.Struct(">qq")
# Fewer than this are quicker one by one.
_FEW_ELEMENTS = 64


def as_array(entries: bytes) -> Array:
    """A row of four words for each entry."""
    return np.frombuffer(entries, np.int64).reshape(-1, 4)


def numbers_of(entries: Array) -> Array:
    """What each entry of the log is about: an item, a transfer, a trouble or a site."""
    numbers: Array = (entries[..., 0] & (1 << PLACE_SHIFT) - 1) >> NUMBER_SHIFT
    return numbers


def images_of(entries: Array) -> bytes:
    """The sixteen bytes that each element's entry holds."""
    return entries[:, 2:].astype(">i8").tobytes()


class Writing:
    """This one writes nothing, as a statement that is skipped does."""

    def __init__(self, runtime: Runtime, transfer: typed.Transfer, tape: Tape, unit: int):
        self.runtime = runtime
        self.transfer = transfer
        self.tape = tape
        # 0 if the statement names none.
        self.unit = unit
        self.start()

    def start(self) -> None:
        pass

    def elements(self, entries: bytes) -> Iterator[tuple[typed.ListItem, int, bytes]]:
        items = self.runtime.program.items
        for tag, _, address, first, second in ENTRY.iter_unpack(entries):
            yield items[tag >> NUMBER_SHIFT], address, _IMAGE.pack(first, second)

    def take(self, entries: bytes) -> None:
        """The log's entries for some more of the list."""

    def finish(self) -> None:
        if isinstance(tape := self.tape, ScratchTape):
            tape.follow()
            if self.transfer.is_direct and tape.position > (tape.most_records or tape.position):
                message = f"this WRITE ran on to record {tape.position}, and DEFINE FILE gave {tape.most_records}"
                self.runtime.warn_once("unit-error", message)


class _Formatted(Writing):
    def start(self) -> None:
        runtime = self.runtime
        self.writer = self.tape.printer().writer(runtime.format_of(self.transfer), runtime.place.card, runtime.found)
        if not isinstance(self.tape, OutputTape):
            self.writer.line_width = max(self.writer.line_width, LONGEST_RECORD)
        self.writer.unit = self.unit or self.writer.unit

    def take(self, entries: bytes) -> None:
        runtime, writer = self.runtime, self.writer
        for item, address, image in self.elements(entries):
            kind = element_kind(item)
            field = field_for(writer.next_field(), kind)
            bits = field_bits(field, kind, runtime.storage)
            writer.write(field, field_value(runtime, field, item, address, image), kind is Kind.DOUBLE, bits)

    def finish(self) -> None:
        self.writer.finish()
        super().finish()


class _Listed(Writing):
    def start(self) -> None:
        from fortran_batch.formats.listed import ListWriter

        self.writer = ListWriter(self.runtime.machine, self.tape.printer().message)
        self.parts: list[Any] = []

    def take(self, entries: bytes) -> None:
        storage = self.runtime.storage
        for item, _, image in self.elements(entries):
            kind = element_kind(item)
            self.parts.append(item.name if kind is Kind.WORD else storage.value(image[: storage.sizes[kind]], kind))
            if len(self.parts) == 1 + (item.kind in PARTS):
                self.writer.write(
                    tuple(self.parts) if item.kind in PARTS else self.parts[0], FULL.get(item.kind, item.kind)
                )
                self.parts = []

    def finish(self) -> None:
        self.writer.finish()
        super().finish()


class _Named(Writing):
    def finish(self) -> None:
        from fortran_batch.formats.namelist import write_namelist

        runtime, printer = self.runtime, self.tape.printer()
        members = namelist_members(runtime, self.transfer)
        values = (
            (member, [runtime.memory.load(at, kind) for at in addresses])
            for member, (kind, addresses) in members.items()
        )
        for record in write_namelist(runtime.program.groups[self.transfer.format].name, values, runtime.machine):
            printer.message(record)
        super().finish()


class _Binary(Writing):
    def start(self) -> None:
        self.pieces: list[bytes] = []
        self.words = 0

    def take(self, entries: bytes) -> None:
        runtime, storage = self.runtime, self.runtime.storage
        if len(entries) < _FEW_ELEMENTS * ENTRY.size:
            images = [image[: storage.sizes[element_kind(item)]] for item, _, image in self.elements(entries)]
            self.pieces.append(b"".join(images))
        else:
            self.pieces.append(self._joined(as_array(entries)))
        self.words += len(self.pieces[-1]) // storage.word_size
        runtime.use_words(len(self.pieces[-1]) // storage.word_size)

    def _joined(self, entries: Array) -> bytes:
        items, storage = self.runtime.program.items, self.runtime.storage
        numbers, places = np.unique(numbers_of(entries), return_inverse=True)
        sizes = np.array([storage.sizes[element_kind(items[number])] for number in numbers.tolist()])
        images = np.frombuffer(images_of(entries), np.uint8).reshape(-1, SLOT)
        return images[np.arange(SLOT) < sizes[places, None]].tobytes()

    def finish(self) -> None:
        self.runtime.use_words(-self.words)
        self.send(b"".join(self.pieces))
        super().finish()

    def send(self, record: bytes) -> None:
        self.tape.write_binary(record)


class _Buffered(_Binary):
    """BUFFER OUT. A printer or a punch takes the words as a line of text."""

    def send(self, record: bytes) -> None:
        if not record:
            raise self.runtime.fault("the last word of this BUFFER OUT lies before the first")
        self.tape.length = len(record) // self.runtime.storage.word_size
        if isinstance(self.tape, OutputTape):
            self.tape.printer().message(self.runtime.texts.spelled(0, record))
        else:
            super().send(record)


_WRITINGS: dict[str, type[Writing]] = {
    "format": _Formatted,
    "text": _Formatted,
    "list": _Listed,
    "namelist": _Named,
    "binary": _Binary,
    "buffered": _Buffered,
}


def begin_writing(runtime: Runtime, units: Units, transfer: typed.Transfer, unit: int) -> Writing:
    if tape := tape_for(runtime, units, transfer, unit):
        return _WRITINGS[transfer.form](runtime, transfer, tape, unit)
    return Writing(runtime, transfer, Tape(runtime, "no unit"), unit)
