"""Many cards under one FORMAT, read a column at a time.

The array code takes only fields that are plainly right. Any other card goes to `Reader`, so the values
and the findings are the same as if every card had.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from fortran_batch.characters import CARD_COLUMNS, PUNCHED_COLUMNS, is_blank
from fortran_batch.diagnostics import Place
from fortran_batch.formats.column_numerals import Numerals, scan_numerals
from fortran_batch.formats.format import Format, Scan
from fortran_batch.formats.numerals import Numeral, grammars
from fortran_batch.formats.parser import REAL_LETTERS, Field, FormatError
from fortran_batch.formats.reader import Finding, Reader, blank_card, empty_field
from fortran_batch.lazy import np
from fortran_batch.machines.arithmetic import Arithmetic, Array
from fortran_batch.machines.integers import Integers
from fortran_batch.machines.machine import Machine

# Fewer cards than this are quicker one by one.
FEW_CARDS = 16
# Cards done at once: few enough for the work to stay in the processor's cache.
_BLOCK = 16_384
# From here up, a float does not hold every integer.
_EXACT = 2.0**53
_BLANK, _POINT, _TAB = b" .\t"


class Slot(NamedTuple):
    record: int
    start: int
    field: Field
    scale: int


class Layout(Scan):
    """Where a list of `count` items would fall, record by record."""

    def __init__(self, form: Format, count: int):
        super().__init__(form)
        self.records = 1
        self.slots: list[Slot] = []
        for _ in range(count):
            field = self.next_field()
            self.slots.append(Slot(self.records - 1, self.position, field, self.scale))
            self.position += field.width
        self.advance()

    def next_record(self) -> None:
        self.records += 1
        self.position = 0

    def hollerith(self, number: int) -> None:
        self.position += len(self.form.texts[number])


def require_real(field: Field) -> Field:
    if field.letter not in REAL_LETTERS:
        raise FormatError(f"the data are real numbers, which {field} cannot read; use F, E, D or G")
    return field


def can_read_plain(slots: Sequence[Slot]) -> bool:
    """Whether these are numeric fields of one card, none over another."""
    spans = sorted((slot.start, slot.start + slot.field.width) for slot in slots)
    return (
        len({slot.record for slot in slots}) == 1
        and all(slot.field.letter in "I" + REAL_LETTERS for slot in slots)
        and all(left[1] <= right[0] for left, right in pairwise(spans))
        and spans[-1][1] <= CARD_COLUMNS
    )


def read_plain(
    slots: Sequence[Slot], doubles: Sequence[bool], cards: Sequence[str], machine: Machine
) -> tuple[list[Array], Array]:
    """An array for each slot, of what `Reader` would give; and a mask of the cards that `Reader` must read itself.

    Those include every card that is blank, would draw a finding, or holds an integer that is minus zero.
    """
    values: list[Array] = [
        np.zeros(len(cards), np.int64 if slot.field.letter == "I" else _arithmetic(slot, double, machine).dtype)
        for slot, double in zip(slots, doubles, strict=True)
    ]
    return values, _read_into(values, slots, doubles, [""] * len(slots), cards, machine)


def read_columns(
    form: Format,
    required: Sequence[str],
    cards: Sequence[str],
    place_of: Callable[[int], Place],
    double: bool = False,
) -> tuple[Array, list[tuple[int, Finding]]]:
    """Reals from each card, as one row of the result a field; and each finding with its card's index.

    `required` has an entry a field: its name if it should not be blank, or else "". They all lie on one card.
    """
    machine = form.machine
    slots = Layout(form, len(required)).slots
    double |= "D" in {require_real(slot.field).letter for slot in slots}
    values: Array = np.zeros((len(slots), len(cards)), dtype=(machine.double if double else machine.single).dtype)
    doubtful: Sequence[int] = range(len(cards))
    if len(cards) >= FEW_CARDS and can_read_plain(slots):
        doubtful = (
            _read_into(list(values), slots, [double] * len(slots), required, cards, machine).nonzero()[0].tolist()
        )

    findings: list[tuple[int, Finding]] = []
    reach = max(slot.start + slot.field.width for slot in slots)

    def report(index: int, finding: Finding) -> None:
        findings.append((index, finding))

    for index in doubtful:
        if is_blank(cards[index]) and not cards[index][:reach].strip(" "):
            report(index, blank_card(place_of(index)))
        reader = Reader(form, partial(place_of, index), partial(report, index))
        read = [reader.read(reader.next_field(), double) for _ in slots]
        values[:, index] = [0.0 if value is None else value for value in read]
        for slot, name in zip(slots, required, strict=True):
            if name and (finding := empty_field(place_of(index), slot.start, slot.field, name)):
                report(index, finding)
    return values, findings


def _arithmetic(slot: Slot, double: bool, machine: Machine) -> Arithmetic:
    return machine.double if double or slot.field.letter == "D" else machine.single


def _read_into(
    values: Sequence[Array],
    slots: Sequence[Slot],
    doubles: Sequence[bool],
    required: Sequence[str],
    cards: Sequence[str],
    machine: Machine,
) -> Array:
    """Fill in `values`, and return a mask of the cards that must be read again."""
    doubtful = np.zeros(len(cards), bool)
    width = max(slot.start + slot.field.width for slot in slots) + 1
    for first in range(0, len(cards), _BLOCK):
        block = slice(first, first + _BLOCK)
        columns = _as_columns(cards[block], width)
        fields = [columns[slot.start : slot.start + slot.field.width] for slot in slots]
        unsure = doubtful[block]
        unsure |= _suspect_cards(slots, columns)
        scanned = []
        for slot, field, name in zip(slots, fields, required, strict=True):
            scanned.append(numerals := scan_numerals(field, slot.field, slot.scale, machine.format_rules))
            unsure |= numerals.doubtful | (field < _POINT).all(axis=0) if name else numerals.doubtful
        for row, (slot, numerals) in enumerate(zip(slots, scanned, strict=True)):
            if slot.field.letter == "I":
                values[row][block] = _integers(numerals, machine.integers, unsure)
            else:
                arithmetic = _arithmetic(slot, doubles[row], machine)
                values[row][block] = _reals(numerals, slot, cards[block], arithmetic, machine, unsure)
    return doubtful


def _as_columns(cards: Sequence[str], width: int) -> Array:
    """A row of bytes for each column. A null, or what is not ASCII, becomes a question mark."""
    codes = np.frombuffer(("\0".join(cards) + "\0").encode("ascii", "replace"), np.uint8)
    if len(codes) - np.count_nonzero(codes) != len(cards):
        return _as_columns([card.replace("\0", "?") for card in cards], width)
    length = len(cards[0])
    if len(codes) == len(cards) * (length + 1) and not codes[length :: length + 1].any():
        # The cards are all of one length.
        columns = np.full((width, len(cards)), _BLANK, np.uint8)
        columns[:length] = codes.reshape(len(cards), -1)[:, : min(length, width)].T
        return columns
    try:
        packed = np.array(cards, dtype=f"S{width}")
    except UnicodeEncodeError:
        packed = np.array([card.encode("ascii", "replace") for card in cards], dtype=f"S{width}")
    columns = np.ascontiguousarray(packed.view(np.uint8).reshape(-1, width).T)
    columns |= (columns == 0).view(np.uint8) * np.uint8(_BLANK)
    return columns


def _suspect_cards(slots: Sequence[Slot], columns: Array) -> Array:
    """Those that are blank, have a tab, or may have a number across the edge of a real field."""
    marked = columns != _BLANK
    punched = np.zeros(columns.shape[1], bool)
    ending, starting = {}, {}
    for slot in slots:
        start, end = slot.start, slot.start + slot.field.width
        punched |= marked[start : min(end, PUNCHED_COLUMNS)].any(axis=0)
        ending[end] = starting[start] = (slot.field.letter != "I", columns[start:end])
    suspect: Array = ~punched | (columns == _TAB).any(axis=0)
    for edge in {*ending, *starting} - {0}:
        (left_is_real, left), (right_is_real, right) = (
            side.get(edge, (False, columns[:0])) for side in (ending, starting)
        )
        if (left_is_real or right_is_real) and (touching := marked[edge - 1] & marked[edge]).any():
            if left_is_real and right_is_real:
                # No one number has two points.
                touching &= ~((left == _POINT).any(axis=0) & (right == _POINT).any(axis=0))
            elif right_is_real and len(left):
                # Bare digits are an integer of their own.
                touching &= (left[0] != _BLANK) | ((left != _BLANK) & (left < _POINT)).any(axis=0)
            suspect |= touching
    return suspect


def _integers(numerals: Numerals, integers: Integers, doubtful: Array) -> Array:
    """Adds to `doubtful`."""
    digits, _, negative, _ = numerals
    doubtful |= digits >= min(integers.limit, _EXACT)
    if integers.is_negative(integers.signed(0, True)):
        doubtful |= negative & (digits == 0)
    return np.where(negative, -digits, digits).astype(np.int64)


def _reals(
    numerals: Numerals, slot: Slot, cards: Sequence[str], arithmetic: Arithmetic, machine: Machine, doubtful: Array
) -> Array:
    """Adds to `doubtful`, and spends no time on the cards that it already marks."""
    (digits, powers, negative, _), width = numerals, slot.field.width
    conversion, grammar = machine.conversion, grammars(machine.format_rules)[slot.field.letter]
    with machine.indicators.apart() as troubles, np.errstate(all="ignore"):
        converted = conversion.read_many(digits, powers, arithmetic)
        values, again = converted or (np.full(len(digits), 0.0, arithmetic.dtype), np.True_)
        troubles.clear()
        places = np.flatnonzero((again | (digits >= _EXACT)) & ~doubtful)
        for place, number, power in zip(places.tolist(), digits[places].tolist(), powers[places].tolist(), strict=True):
            if number < _EXACT:
                figures = str(int(number))
            else:
                figures = Numeral(*grammar.scan(cards[place][slot.start :].ljust(width)[:width])).digits
            values[place] = conversion.read(figures, power, arithmetic)
            if troubles:
                doubtful[place] = True
                troubles.clear()
    return np.where(negative, arithmetic.negate(values), values) if negative.any() else values
