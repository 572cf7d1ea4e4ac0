"""The fast path of a READ that is obeyed again and again: the coming cards are converted before they are asked for.

Each record's layout is applied to many cards at once, whatever they are. A READ takes its values from that only if
every one of its cards was plainly right; any other goes the plain way, so values and findings are the same either way.
"""

from __future__ import annotations

from typing import NamedTuple

from fortran_batch.batch.deck import Deck
from fortran_batch.formats.column_reader import Layout, Slot, can_read_plain, read_plain
from fortran_batch.formats.parser import FormatError
from fortran_batch.fortran.runtime.fields import element_kind
from fortran_batch.fortran.runtime.state import Runtime
from fortran_batch.fortran.runtime.tapes import CardTape
from fortran_batch.fortran.typed.program import Transfer
from fortran_batch.lazy import np
from fortran_batch.machines.arithmetic import Array
from fortran_batch.machines.storage import Kind, Storage

# Each use of a layout earns it so many cards of looking ahead, so that one that is seldom used costs little.
_CARDS_EARNED, _FEWEST_CARDS, _MOST_CARDS = 8, 256, 8192
_MOST_ELEMENTS, _MOST_PLANS = 4096, 256


class _Record:
    """One layout of a card, and what it makes of the cards from `first` on."""

    def __init__(self, slots: tuple[Slot, ...], kinds: tuple[Kind, ...]):
        self.slots = slots
        self.kinds = kinds
        self.earned = self.first = 0
        self.is_plain: list[bool] = []
        # For each field, every card's image, each with its bytes reversed as memory has them.
        self.columns: list[bytes] = []

    def row(self, runtime: Runtime, deck: Deck, skipped: int) -> int:
        """The row for the card after so many more, or -1 if it must be read the plain way."""
        self.earned += _CARDS_EARNED
        row = deck.taken + skipped - self.first
        if not 0 <= row < len(self.is_plain):
            if self.earned < _FEWEST_CARDS or not (cards := deck.held(min(self.earned, _MOST_CARDS))):
                return -1
            with runtime.machine.indicators.apart():
                columns, doubtful = read_plain(
                    self.slots, [kind is Kind.DOUBLE for kind in self.kinds], cards, runtime.machine
                )
            self.earned, self.first, self.is_plain, row = 0, deck.taken, (~doubtful).tolist(), skipped
            for column in columns:
                column[doubtful] = 0
            self.columns = [_reversed_images(runtime.storage, *pair) for pair in zip(columns, self.kinds, strict=True)]
        return row if row < len(self.is_plain) and self.is_plain[row] else -1


def _reversed_images(storage: Storage, values: Array, kind: Kind) -> bytes:
    if (size := storage.sizes[kind]) > 8:
        return b"".join([storage.image(value, kind)[::-1] for value in values.tolist()])
    words = np.array(list(map(storage.codecs[kind].encode, values.tolist())), "<u8")
    return words.view(np.uint8).reshape(-1, 8)[:, :size].tobytes()


class _Plan(NamedTuple):
    records: list[_Record]
    # For each element: its record's number, its field's, the place in the queue of its item's address, its distance
    # from that, and its size.
    elements: list[tuple[int, int, int, int, int]]


class ReadAhead:
    def __init__(self, runtime: Runtime):
        self.runtime = runtime
        self.plans: dict[tuple[object, ...], _Plan | None] = {}
        self.records: dict[object, _Record] = {}

    def read(self, transfer: Transfer, tape: CardTape, queued: list[int]) -> bool:
        """Whether the statement is done."""
        runtime, data = self.runtime, tape.data
        if (
            transfer.form not in ("format", "text")
            or not data
            or data.table
            or runtime.job.setup.inspect
            or runtime.job.setup.watcher
            or tape.is_rereading()
        ):
            return False
        try:
            form = runtime.format_of(transfer) if transfer.form == "text" else None
            key = (tape, form, *queued[::3], *queued[2::3])
            if key not in self.plans:
                if len(self.plans) > _MOST_PLANS:
                    self.plans, self.records = {}, {}
                self.plans[key] = self._plan(transfer, tape, queued)
        except FormatError:
            return False
        if not (plan := self.plans[key]):
            return False
        rows = [record.row(runtime, data.deck, skipped) for skipped, record in enumerate(plan.records)]
        if -1 in rows or not data.is_data(len(rows)):
            return False
        view, top = runtime.memory.view, runtime.memory.top
        columns = [record.columns for record in plan.records]
        if len(rows) > 1 and any(
            record.first != data.deck.taken + n - row
            for n, (record, row) in enumerate(zip(plan.records, rows, strict=True))
        ):
            return False  # A layout that serves several of the cards looked ahead again in between.
        for record, field, entry, distance, size in plan.elements:
            end, start = top - queued[entry] - distance, rows[record] * size
            view[end - size : end] = columns[record][field][start : start + size]
        tape.pass_over(len(rows))
        return True

    def _plan(self, transfer: Transfer, tape: CardTape, queued: list[int]) -> _Plan | None:
        runtime, form = self.runtime, self.runtime.format_of(transfer)
        if form.texts or any(item.letter == "?" for item in form.items) or not 0 < sum(queued[2::3]) <= _MOST_ELEMENTS:
            return None
        sizes, elements = runtime.storage.sizes, []
        for entry in range(0, len(queued), 3):
            kind = element_kind(runtime.program.items[queued[entry]])
            elements += [(kind, entry + 1, number * sizes[kind]) for number in range(queued[entry + 2])]
        layout, plan = Layout(form, len(elements)), _Plan([], [])
        by_record: list[list[tuple[Slot, Kind]]] = [[] for _ in range(layout.records)]
        for slot, (kind, entry, distance) in zip(layout.slots, elements, strict=True):
            suits = (
                (Kind.INTEGER,)
                if slot.field.letter == "I"
                else (Kind.DOUBLE,)
                if slot.field.letter == "D"
                else (Kind.REAL, Kind.DOUBLE)
            )
            if kind not in suits:
                return None
            plan.elements.append((slot.record, len(by_record[slot.record]), entry, distance, sizes[kind]))
            by_record[slot.record].append((slot._replace(record=0), kind))
        for fields in by_record:
            if not fields or not can_read_plain([slot for slot, _ in fields]):
                return None
            plan.records.append(self.records.setdefault((tape, *fields), _Record(*zip(*fields, strict=True))))
        return plan
