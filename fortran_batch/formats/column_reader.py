"""Many cards under one FORMAT, read a column at a time.

The array code takes only fields that are plainly right. Any other card goes to `Reader`, so the values
and the findings are the same as if every card had.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from fortran_batch.characters import CARD_COLUMNS, is_blank
from fortran_batch.diagnostics import Place
from fortran_batch.formats.format import Format, Scan
from fortran_batch.formats.parser import REAL_LETTERS, Field, FormatError
from fortran_batch.formats.reader import Finding, Reader, blank_card, empty_field
from fortran_batch.machines.arithmetic import Array
from fortran_batch.machines.machine import Machine

# Fewer cards than this are quicker one by one.
FEW_CARDS = 16
# Cards done at once: few enough for the work to stay in the processor's cache.
_BLOCK = 16_384
_BLANK, _PLUS, _MINUS, _POINT, _ZERO, _TAB, _E = b" +-.0\tE"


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
    arithmetic = machine.double if double else machine.single
    values: Array = np.empty((len(slots), len(cards)), dtype=arithmetic.dtype)
    doubtful: Sequence[int] = range(len(cards))
    suits_arrays = len(cards) >= FEW_CARDS and max(slot.start for slot in slots) < CARD_COLUMNS
    if suits_arrays and machine.conversion.read_many(np.ones(1), np.zeros(1, int), arithmetic) is not None:
        blocks = (slice(first, first + _BLOCK) for first in range(0, len(cards), _BLOCK))
        masks = [_read_plain_cards(slots, required, cards[block], machine, values[:, block]) for block in blocks]
        doubtful = np.concatenate(masks).nonzero()[0].tolist()

    findings: list[tuple[int, Finding]] = []
    reach = max(slot.start + slot.field.width for slot in slots)

    def report(index: int, finding: Finding) -> None:
        findings.append((index, finding))

    for index in doubtful:
        if is_blank(cards[index]) and not cards[index][:reach].strip(" "):
            report(index, blank_card(place_of(index)))
        reader = Reader(form, partial(place_of, index), partial(report, index))
        values[:, index] = [reader.read(reader.next_field(), double) for _ in slots]
        for slot, name in zip(slots, required, strict=True):
            if name and (finding := empty_field(place_of(index), slot.start, slot.field, name)):
                report(index, finding)
    return values, findings


def _read_plain_cards(
    slots: list[Slot], required: Sequence[str], cards: Sequence[str], machine: Machine, values: Array
) -> Array:
    """Fill in `values`, and return a mask of the cards that must be read again."""
    width = max(slot.start + slot.field.width for slot in slots) + 1
    try:
        packed = np.array(cards, dtype=f"S{width}")
    except UnicodeEncodeError:
        packed = np.array([card.encode("ascii", "replace") for card in cards], dtype=f"S{width}")
    columns = np.ascontiguousarray(packed.view(np.uint8).reshape(-1, width).T)
    columns |= (columns == 0).view(np.uint8) * np.uint8(_BLANK)
    marked = columns != _BLANK
    doubtful: Array = ~marked[:-1].any(axis=0) | (columns == _TAB).any(axis=0)
    has_point = {}
    for row, slot in enumerate(slots):
        field = columns[slot.start : slot.start + slot.field.width]
        values[row], unsure = _read_field(field, slot, machine)
        doubtful |= unsure | (field < _POINT).all(axis=0) if required[row] else unsure
        has_point[slot.start, slot.start + slot.field.width] = (field == _POINT).any(axis=0)
    for edge in {edge for span in has_point for edge in span} - {0}:
        touching = marked[edge - 1] & marked[edge]
        sides = [points for span, points in has_point.items() if edge in span]
        doubtful |= touching & ~(sides[0] & sides[1]) if len(sides) == 2 else touching
    return doubtful


class _Mantissas(NamedTuple):
    digits: Array
    # Digits after the point, or -1 where there is none.
    decimals: Array
    negative: Array
    doubtful: Array


def _read_field(field: Array, slot: Slot, machine: Machine) -> tuple[Array, Array]:
    rules = machine.format_rules
    digits, decimals, negative, doubtful = _scan_mantissas(field)
    exponents = np.full(len(digits), -slot.scale if slot.field.letter in rules.scaled_input else 0)
    for tail in range(2, min(5, len(field))):
        if (lettered := field[-tail] == _E).any():
            part = field[:, lettered] if not lettered.all() else field
            mantissa, exponent = _scan_mantissas(part[:-tail]), _scan_mantissas(part[1 - tail :])
            digits[lettered], decimals[lettered], negative[lettered] = mantissa[:3]
            exponents[lettered] = np.where(exponent.negative, -exponent.digits, exponent.digits)
            doubtful[lettered] = mantissa.doubtful | exponent.doubtful | (exponent.decimals >= 0)
            doubtful[lettered] |= (part[-tail - 1] == _BLANK) | (part[-1] == _BLANK)
    exponents -= np.where(decimals < 0, slot.field.decimals, decimals)
    converted = machine.conversion.read_many(digits, exponents, machine.single)
    assert converted is not None
    values, unsure = converted
    if not digits.all():
        zero = digits == 0
        if slot.field.letter in rules.blank_is_minus_zero:
            negative |= zero & (field == _BLANK).all(axis=0)
        if "." in rules.minus_zero_openers:
            negative |= zero & ((field == _POINT) & ~_earlier(field != _BLANK)).any(axis=0)
    return np.copysign(values, 0.5 - negative) if negative.any() else values, doubtful | unsure


def _earlier(marks: Array) -> Array:
    """Whether any column before each one is marked."""
    earlier = np.zeros_like(marks)
    for column in range(1, len(marks)):
        np.logical_or(earlier[column - 1], marks[column - 1], out=earlier[column])
    return earlier


def _scan_mantissas(field: Array) -> _Mantissas:
    """Blanks, an optional sign, digits with at most one point; then blanks only if there is a point."""
    digits = field - np.uint8(_ZERO)
    is_digit, marked, point, minus = digits < 10, field != _BLANK, field == _POINT, field == _MINUS
    begun, after_point = _earlier(marked), _earlier(point)
    wrong = marked & ~(is_digit | point & ~after_point | (minus | (field == _PLUS)) & ~begun)
    wrong[1:] |= marked[1:] & ~marked[:-1] & begun[1:]
    has_point = point.any(axis=0)
    doubtful = wrong.any(axis=0) | (begun[-1] & ~marked[-1] & ~has_point)
    decimals = after_point.view(np.uint8).sum(axis=0, dtype=np.int16) - ~has_point
    digits *= is_digit
    factors = np.uint8(10) - np.uint8(9) * point
    return _Mantissas(_joined(digits, factors), decimals, minus.any(axis=0), doubtful)


def _joined(digits: Array, factors: Array) -> Array:
    """Horner's rule by pairs of columns, in the narrowest integers that hold each stage."""
    stages = iter((np.uint8, np.uint16, np.uint32))
    with np.errstate(over="ignore", invalid="ignore"):
        while len(digits) > 1:
            dtype = next(stages, np.float64)
            digits, factors = digits.astype(dtype, copy=False), factors.astype(dtype, copy=False)
            odd = len(digits) % 2
            digits[odd::2] *= factors[odd + 1 :: 2]
            digits[odd + 1 :: 2] += digits[odd::2]
            factors[odd + 1 :: 2] *= factors[odd::2]
            digits, factors = digits[1 - odd :: 2], factors[1 - odd :: 2]
    joined: Array = np.fmin(digits[0], 2.0**60, dtype=np.float64)
    return joined
