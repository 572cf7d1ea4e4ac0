"""Deals with the log in which compiled code leaves its output and its warnings.

A WRITE that the log holds many times over is converted a column at a time, and any other a field at a time.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import compress, count, pairwise
from typing import Any

from fortran_batch.formats.column_reader import Layout
from fortran_batch.formats.column_writer import FEW_ROWS, write_columns
from fortran_batch.formats.format import Format
from fortran_batch.formats.parser import REAL_LETTERS, Field, FormatError
from fortran_batch.formats.writer import write_records
from fortran_batch.fortran.native import memory_map as at
from fortran_batch.fortran.runtime.fields import element_kind, field_for, field_value, taken_as
from fortran_batch.fortran.runtime.state import Runtime
from fortran_batch.fortran.runtime.unit_errors import tape_for
from fortran_batch.fortran.runtime.units import Units
from fortran_batch.fortran.runtime.writing import ENTRY, Writing, as_array, begin_writing, images_of, numbers_of
from fortran_batch.fortran.typed.program import ListItem
from fortran_batch.lazy import is_numpy_loaded, np
from fortran_batch.machines.arithmetic import Array
from fortran_batch.machines.storage import ArrayCodec, Kind

_DTYPES: dict[frozenset[type], str] = {frozenset([float]): "float64", frozenset([int]): "int64"}
# So many entries take about as long, a field at a time, as numpy takes to import.
_WORTH_LOADING_NUMPY = 15_000


def events_of(entries: Array) -> Array:
    events: Array = entries[:, 0] & (1 << at.NUMBER_SHIFT) - 1
    return events


class Log:
    def __init__(self, runtime: Runtime, units: Units, troubles: Sequence[Any]):
        """`troubles` has what each number in a signal stands for."""
        self.runtime = runtime
        self.units = units
        self.troubles = troubles
        self.words = runtime.memory.view.cast("q")
        # A function in one WRITE's list may start another.
        self.open: list[Writing] = []
        self.entries_seen = 0

    def flush(self) -> None:
        if (end := self.words[at.LOG_END]) == at.LOG:
            return
        self.words[at.LOG_END] = at.LOG
        entries = bytes(self.runtime.memory.view[at.LOG : end])
        self.entries_seen += len(entries) // at.LOG_ENTRY
        place_number = self.runtime.place_number
        try:
            if watcher := self.runtime.job.setup.watcher:
                watcher.replay(as_array(entries), lambda run: self._replay(run.tobytes()))
            else:
                self._replay(entries)
        except FormatError as error:
            raise self.runtime.bad_format(error) from None
        self.runtime.place_number = place_number

    def _replay(self, entries: bytes) -> None:
        runtime, transfers = self.runtime, self.runtime.program.transfers
        every_event = entries[:: at.LOG_ENTRY]
        events = every_event.replace(bytes([at.ELEMENT]), b"")
        # The marks are the entries that are not elements, whose event is 0.
        starts = [*compress(count(), every_event), len(every_event)]
        is_long = len(events) >= 2 * FEW_ROWS and (is_numpy_loaded() or self.entries_seen >= _WORTH_LOADING_NUMPY)
        converted = self._converted(as_array(entries), starts, events) if is_long else {}
        if starts[0]:
            self.open[-1].take(entries[: starts[0] * at.LOG_ENTRY])
        sent = 0
        for mark, event in enumerate(events):
            if mark < sent:
                continue
            tag, runtime.place_number, word, *later = ENTRY.unpack_from(entries, starts[mark] * at.LOG_ENTRY)
            number = tag >> at.NUMBER_SHIFT
            if mark in converted:
                sent = mark + 2
                if tape := tape_for(runtime, self.units, transfers[number], word):
                    # The statement's repeats on the same unit go with it.
                    opening = entries[starts[mark] * at.LOG_ENTRY : (starts[mark] + 1) * at.LOG_ENTRY]
                    while sent in converted and entries.startswith(opening, (starts[sent - 1] + 1) * at.LOG_ENTRY):
                        sent += 2
                    tape.printer().send("".join(map(converted.__getitem__, range(mark, sent, 2))))
                mark = sent - 1  # Elements after it are those of a WRITE whose list called a function.
            elif event == at.BEGIN:
                self.open.append(begin_writing(runtime, self.units, transfers[number], word))
            elif event == at.END:
                self.open.pop().finish()
            elif event == at.SIGNAL:
                runtime.machine.indicators.signal(self.troubles[number], word, *later)
            else:
                self._outside(number, word, lands=event == at.BEYOND_COMMON)
            if starts[mark] + 1 < starts[mark + 1]:
                self.open[-1].take(entries[(starts[mark] + 1) * at.LOG_ENTRY : starts[mark + 1] * at.LOG_ENTRY])

    def _outside(self, number: int, distance: int, lands: bool) -> None:
        name, size, writing = self.runtime.program.sites[number]
        what = f"element {distance // size + 1} of {name}" if size else f"the argument given for {name}"
        message = f"{what} is outside the array" if size else f"{what} is missing, or outside its array"
        if name and lands:
            self.runtime.warn_once(
                "subscript", f"{what} is outside its array or COMMON block, and lies in the storage beside it"
            )
        elif writing:
            raise self.runtime.fault(f"{message}; storing there would have changed something else")
        elif name:
            self.runtime.warn_once("subscript", f"{message}; it is taken as zero, where the machine read other storage")

    def _converted(self, entries: Array, starts: list[int], events: bytes) -> dict[int, str]:
        """The text of the WRITEs that can be done in batches, by the number of the mark that begins each."""
        tags, batches = entries[:, 0].tobytes(), defaultdict(list)
        if self.runtime.job.setup.trace:
            return {}
        for mark in range(len(events) - 1):
            if events[mark] == at.BEGIN and events[mark + 1] == at.END:
                batches[tags[8 * starts[mark] : 8 * starts[mark + 1]]].append(mark)
        converted: dict[int, str] = {}
        for key, marks in batches.items():
            if len(marks) >= FEW_ROWS:
                rows = entries[np.add.outer([starts[mark] for mark in marks], np.arange(len(key) // 8))]
                converted.update(zip(marks, self._texts(rows), strict=False))
        return converted

    def _texts(self, rows: Array) -> list[str]:
        """For the same statement with the same items, each row its entries. Nothing, if it is not a plain one."""
        runtime, (number, *item_numbers) = self.runtime, numbers_of(rows[0]).tolist()
        transfer, items = runtime.program.transfers[number], [runtime.program.items[item] for item in item_numbers]
        if transfer.form != "format" or transfer.is_direct or transfer.in_storage:
            return []
        try:
            return self._formatted(runtime.format_of(transfer), items, rows)
        except FormatError:
            return []  # It is met again when the statement's turn comes.

    def _formatted(self, form: Format, items: list[ListItem], rows: Array) -> list[str]:
        if not items:
            return ["".join(f"{record}\n" for record in write_records(form))] * len(rows)
        fields, kinds = [slot.field for slot in Layout(form, len(items)).slots], list(map(element_kind, items))
        if any(
            field.letter in "OZ" or field_for(field, kind) != field for field, kind in zip(fields, kinds, strict=True)
        ):
            return []
        columns = list(map(self._column, fields, items, rows.swapaxes(0, 1)[1:]))
        text, offsets = write_columns(form, columns, [kind is Kind.DOUBLE for kind in kinds])
        return [text[start:end] for start, end in pairwise(offsets)]

    def _column(self, field: Field, item: ListItem, entries: Array) -> Array:
        storage = self.runtime.storage
        kind = taken_as(field, element_kind(item), storage)
        if field.letter in REAL_LETTERS + "I" and kind in storage.codecs and storage.sizes[kind] <= 8:
            words = entries[:, 2].astype(np.uint64) >> np.uint64(64 - 8 * storage.sizes[kind])
            if isinstance(codec := storage.codecs[kind], ArrayCodec):
                return codec.decode_many(words)
            values = list(map(codec.decode, words.tolist()))
        else:
            images, addresses = images_of(entries), enumerate(entries[:, 1].tolist())
            values = [
                field_value(self.runtime, field, item, address, images[row * at.SLOT : (row + 1) * at.SLOT])
                for row, address in addresses
            ]
        # Only plain numbers can go into an array of numbers unchanged.
        return np.array(values, _DTYPES.get(frozenset(map(type, values)), object))
