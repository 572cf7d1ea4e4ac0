"""CDC's mass storage: files whose records have any length, and are found by a number or a name."""

from __future__ import annotations

from fortran_batch.fortran.runtime.library import Argument, Context, Entry
from fortran_batch.fortran.runtime.state import Runtime
from fortran_batch.machines.storage import Kind


class Index:
    """An array of the program's, with a word for each record that says where it lies; and before that its name, if any.

    The program may save one as a record and bring it back, so nothing about it can be kept anywhere else.
    """

    def __init__(self, array: Argument, length: Argument, by_name: bool):
        self.runtime = array.runtime
        self.span = array.span(max(length.integer(), 1), Kind.WORD)
        self.by_name = by_name

    def image(self) -> bytes:
        return self.runtime.memory.get(self.span.start, len(self.span))

    def slot(self, key: Argument, adding: bool) -> int | None:
        """The address of the key's word. The index's first word is the system's."""
        runtime, size = self.runtime, self.runtime.storage.word_size
        slots = self.span[2 * size :: 2 * size] if self.by_name else self.span[size::size]
        if not self.by_name:
            if not 1 <= (number := key.integer()) <= len(slots):
                raise runtime.fault(f"the index has room for records 1 to {len(slots)}, and this is {number}")
            return slots[number - 1]
        name, image = key.image(), self.image()
        for slot in slots:
            at = slot - self.span.start
            if not any(image[at : at + size]):
                if adding:
                    runtime.memory.put(slot - size, name)
                return slot if adding else None
            if image[at - size : at] == name:
                return slot
        if adding:
            raise runtime.fault(f"the index has room for only {len(slots)} names")
        return None


class MassFile:
    def __init__(self, runtime: Runtime, master: Index):
        self.runtime = runtime
        # An index holds a record's place in this list, from 1.
        self.records: list[bytes] = []
        self.master = self.index = master
        self.is_open = True
        # The master index as it was when the file was closed.
        self.saved_index = b""

    def close(self) -> None:
        if self.is_open:
            self.saved_index, self.is_open = self.master.image(), False

    def open(self, master: Index) -> None:
        size = len(master.span)
        self.runtime.memory.put(master.span.start, self.saved_index[:size].ljust(size, b"\0"))
        self.master = self.index = master
        self.is_open = True

    def place_in(self, slot: int | None) -> int:
        """0 if no record has been written there."""
        place: int = self.runtime.memory.load(slot, Kind.INTEGER) if slot else 0
        return place if 0 < place <= len(self.records) else 0

    def write(self, key: Argument, record: bytes, in_place: bool) -> None:
        runtime, slot = self.runtime, self.index.slot(key, adding=True)
        assert slot
        # Another index may be a saved copy of this one, unless this is the master.
        place = self.place_in(slot) if in_place or self.index.span.start == self.master.span.start else 0
        replaced = self.records[place - 1] if place else b""
        runtime.use_words((len(record) - len(replaced)) // runtime.storage.word_size + (not place))
        if not place:
            self.records.append(b"")
            place = len(self.records)
        self.records[place - 1] = record
        runtime.memory.store(slot, Kind.INTEGER, place)

    def read(self, key: Argument) -> bytes:
        if not (place := self.place_in(self.index.slot(key, adding=False))):
            name = key.text(self.runtime.texts.capacities[Kind.WORD]).strip() if self.index.by_name else key.integer()
            raise self.runtime.fault(f"READMS asks for the record {name}, which was never written")
        return self.records[place - 1]


def _files(_: Runtime) -> dict[int, MassFile]:
    """By unit."""
    return {}


def _opened(context: Context, unit: Argument) -> MassFile:
    file = context.state(_files).get(unit.integer())
    if not file or not file.is_open:
        raise context.runtime.fault(f"unit {unit.integer()} has not been opened by OPENMS")
    return file


def _open(context: Context, unit: Argument, index: Argument, length: Argument, by_name: Argument | None = None) -> None:
    files, master = context.state(_files), Index(index, length, bool(by_name and by_name.integer()))
    if file := files.get(unit.integer()):
        file.close()
    files.setdefault(unit.integer(), MassFile(context.runtime, master)).open(master)


def _change_index(
    context: Context, unit: Argument, index: Argument, length: Argument, by_name: Argument | None = None
) -> None:
    file = _opened(context, unit)
    file.index = Index(index, length, bool(by_name.integer()) if by_name else file.index.by_name)


def _count(words: Argument) -> int:
    if (count := words.integer()) < 0:
        raise words.runtime.fault(f"{words.description} is {count}, and cannot be negative")
    return count


def _write(
    context: Context, unit: Argument, array: Argument, words: Argument, key: Argument, rewrite: Argument | None = None
) -> None:
    _opened(context, unit).write(key, array.image(_count(words)), in_place=bool(rewrite and rewrite.integer()))


def _read(context: Context, unit: Argument, array: Argument, words: Argument, key: Argument) -> None:
    size = context.runtime.storage.word_size
    record = _opened(context, unit).read(key)[: _count(words) * size]
    context.runtime.memory.put(array.span(len(record) // size, Kind.WORD).start, record)


def _close(context: Context, unit: Argument) -> None:
    if file := context.state(_files).get(unit.integer()):
        file.close()


ENTRIES = {
    "OPENMS": Entry("UNIT INDEX LENGTH [TYPE]", _open),
    "STINDX": Entry("UNIT INDEX LENGTH [TYPE]", _change_index),
    "WRITMS": Entry("UNIT ARRAY WORDS KEY [REWRITE]", _write),
    "READMS": Entry("UNIT ARRAY WORDS KEY", _read),
    "CLOSMS": Entry("UNIT", _close),
}
