"""The fast path of a READ that is obeyed again and again: the coming cards are converted before they are asked for.

Each record's layout is applied to many cards at once, whatever they are. A READ takes its values from that only if
every one of its cards was plainly right; any other goes the plain way, so values and findings are the same either way.
A READ of one card that comes twice running is left a stock of them, which compiled code takes without asking.
"""

from __future__ import annotations

from array import array
from typing import NamedTuple

from fortran_batch.characters import END_OF_FILE
from fortran_batch.formats.column_reader import Layout, Slot, can_read_plain, read_plain
from fortran_batch.formats.parser import FormatError
from fortran_batch.fortran.monitors.job import Data
from fortran_batch.fortran.native import memory_map as at
from fortran_batch.fortran.runtime.fields import element_kind
from fortran_batch.fortran.runtime.state import Runtime
from fortran_batch.fortran.runtime.tapes import CardTape
from fortran_batch.fortran.typed.program import UNIT, Transfer
from fortran_batch.lazy import np
from fortran_batch.machines.arithmetic import Array
from fortran_batch.machines.storage import ArrayCodec, Kind, Storage

# Each use of a layout earns it so many cards of looking ahead, so that one that is seldom used costs little.
_CARDS_EARNED, _FEWEST_CARDS, _MOST_CARDS = 8, 256, 8192
_MOST_ELEMENTS, _MOST_PLANS, _MOST_IN_STOCK = 4096, 256, 256


class _Record:
    """One layout of a card, and what it makes of the cards from `first` on."""

    def __init__(self, slots: tuple[Slot, ...], kinds: tuple[Kind, ...]):
        self.slots = slots
        self.kinds = kinds
        self.earned = self.first = 0
        self.is_plain: list[bool] = []
        # Card by card, the image of each field, with its bytes reversed as memory has them; and the bytes a card.
        self.images = b""
        self.size = 0

    def row(self, runtime: Runtime, data: Data, skipped: int) -> int:
        """The row for the card after so many more, or -1 if it must be read the plain way."""
        self.earned += _CARDS_EARNED
        deck = data.deck
        row = deck.taken + skipped - self.first
        if not 0 <= row < len(self.is_plain):
            if self.earned < _FEWEST_CARDS or not (cards := deck.held(min(self.earned, _MOST_CARDS))):
                return -1
            with runtime.machine.indicators.apart():
                columns, doubtful = read_plain(
                    self.slots, [kind is Kind.DOUBLE for kind in self.kinds], cards, runtime.machine
                )
            doubtful[[number for number, card in enumerate(cards) if card == END_OF_FILE or data.ends(card)]] = True
            self.earned, self.first, self.is_plain, row = 0, deck.taken, (~doubtful).tolist(), skipped
            for column in columns:
                column[doubtful] = 0
            images = np.hstack(
                [_reversed_images(runtime.storage, *pair) for pair in zip(columns, self.kinds, strict=True)]
            )
            self.images, self.size = images.tobytes(), images.shape[1]
        return row if row < len(self.is_plain) and self.is_plain[row] else -1


def _reversed_images(storage: Storage, values: Array, kind: Kind) -> Array:
    """A row of bytes for each."""
    if (size := storage.sizes[kind]) > 8:
        images = b"".join([storage.image(value, kind)[::-1] for value in values.tolist()])
        return np.frombuffer(images, np.uint8).reshape(-1, size)
    codec = storage.codecs[kind]
    words = codec.encode_many(values) if isinstance(codec, ArrayCodec) else list(map(codec.encode, values.tolist()))
    return np.array(words, "<u8").view(np.uint8).reshape(-1, 8)[:, :size]


class _Plan(NamedTuple):
    records: list[_Record]
    # For each element: its record's number, its place among that one's images, the place in the queue of its item's
    # address, its distance from that, and its size.
    elements: list[tuple[int, int, int, int, int]]


class ReadAhead:
    def __init__(self, runtime: Runtime):
        self.runtime = runtime
        self.plans: dict[tuple[object, ...], _Plan | None] = {}
        self.records: dict[object, _Record] = {}
        self.words = runtime.memory.view.cast("q")
        self.last_plan: _Plan | None = None
        # While there is a stock: its tape, its layout, and where its first card lies.
        self.stocked: tuple[CardTape, _Record, int] | None = None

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
        rows = [record.row(runtime, data, skipped) for skipped, record in enumerate(plan.records)]
        if -1 in rows or not data.is_data(len(rows)):
            return False
        view, top = runtime.memory.view, runtime.memory.top
        if len(rows) > 1 and any(
            record.first != data.deck.taken + n - row
            for n, (record, row) in enumerate(zip(plan.records, rows, strict=True))
        ):
            return False  # A layout that serves several of the cards looked ahead again in between.
        cards = [
            record.images[row * record.size : (row + 1) * record.size]
            for record, row in zip(plan.records, rows, strict=True)
        ]
        for record, start, entry, distance, size in plan.elements:
            end = top - queued[entry] - distance
            view[end - size : end] = cards[record][start : start + size]
        tape.pass_over(len(rows))
        if plan is self.last_plan and len(rows) == 1 and not form:
            self._stock(transfer, tape, queued, plan, rows[0] + 1)
        self.last_plan = plan
        return True

    def _stock(self, transfer: Transfer, tape: CardTape, queued: list[int], plan: _Plan, row: int) -> None:
        """With the plain cards from this row on."""
        record, cell = plan.records[0], at.CELLS + 8 * (transfer.cells + UNIT)
        words = array("q", (at.QUEUE + 8 * len(queued), cell, self.words[cell // 8]))
        for _, _, entry, distance, size in plan.elements:
            words.extend((at.QUEUE + 8 * (entry - 1), queued[entry - 1], queued[entry + 1], distance + size, size))
        words.append(0)
        first = 8 * (at.STOCK_QUEUE_END + len(words))
        most = min(_MOST_IN_STOCK, (at.LOG - first) // record.size)
        count = [*record.is_plain[row : row + most], False].index(False)
        stock = words.tobytes() + record.images[row * record.size : (row + count) * record.size]
        self.runtime.memory.view[8 * at.STOCK_QUEUE_END : first + count * record.size] = stock
        self.words[at.STOCK_NEXT], self.words[at.STOCK_END] = first, first + count * record.size
        self.stocked = tape, record, first

    def settle(self) -> None:
        """Python has the job again. Pass the cards that were taken from the stock, and withdraw the rest."""
        if self.stocked:
            (tape, record, first), self.stocked = self.stocked, None
            self.words[at.STOCK_END] = self.words[at.STOCK_NEXT]
            tape.pass_over(taken := (self.words[at.STOCK_NEXT] - first) // record.size)
            record.earned += _CARDS_EARNED * taken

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
            start = sum(sizes[earlier] for _, earlier in by_record[slot.record])
            plan.elements.append((slot.record, start, entry, distance, sizes[kind]))
            by_record[slot.record].append((slot._replace(record=0), kind))
        for fields in by_record:
            if not fields or not can_read_plain([slot for slot, _ in fields]):
                return None
            plan.records.append(self.records.setdefault((tape, *fields), _Record(*zip(*fields, strict=True))))
        return plan
