"""Records to values, one READ statement at a time, with a finding for each slip."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from fortran_batch.characters import CARD_COLUMNS, is_blank
from fortran_batch.diagnostics import Diagnostic, Place
from fortran_batch.formats import slips
from fortran_batch.formats.format import Format, Scan
from fortran_batch.formats.numerals import Numeral, scan_numeral
from fortran_batch.formats.parser import Field
from fortran_batch.machines.arithmetic import Arithmetic, Value
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.machine import Machine

# Within this many powers of ten a number is safe on every machine.
_SAFE_POWER = 36
# How far beyond a field a straddling number is looked for, when no field lies there.
_MARGIN = 24
_NO_COLUMNS = range(0)
_PLAIN = re.compile(r"(?=.*[1-9]) *([-+]?)([0-9]{0,15})\.([0-9]{0,15} {0,15})")


class Finding(NamedTuple):
    """Something to tell the user, with what the library printed about it. An error ends the job."""

    diagnostic: Diagnostic
    lines: tuple[str, ...] = ()


class CardReading:
    """The fields of one record, read from left to right."""

    def __init__(self, place: Place, machine: Machine, report: Callable[[Finding], None]):
        self.place = place
        self.card = place.image
        self.has_no_tab = "\t" not in self.card
        self.machine = machine
        self.report = report
        self.previous_real = self.straddling = _NO_COLUMNS

    def warn(self, code: str, message: str, columns: range, lines: tuple[str, ...] = (), caret: int = 0) -> None:
        place = self.place.columns(columns.start + 1, columns.stop)
        self.report(Finding(Diagnostic("warning", code, message, place, caret), lines))

    def read(self, field: Field, start: int, scale: int, double: bool = False, next_width: int = _MARGIN) -> Any:
        """A gives text, L a truth value, O a word's bits, I an integer and the rest a real."""
        columns = range(start, start + field.width)
        text = self.card[start : columns.stop].ljust(field.width)
        if field.letter == "A":
            return text
        if not scale and field.letter in "FE" and self.has_no_tab and (plain := _PLAIN.fullmatch(text)):
            # Most fields: a short number with a point, which touches no other.
            end, (sign, whole, decimals) = columns.stop, plain.groups()
            if (text[-1] == " " or self.card[end : end + 1] in " ") and (text[0] == " " or not start):
                arithmetic = self.machine.double if double else self.machine.single
                value: Any = self.machine.conversion.read(
                    whole + decimals.replace(" ", "0"), -len(decimals), arithmetic
                )
                self.previous_real = columns
                return -value if sign == "-" else value
        if (tab := self.card.find("\t", 0, columns.stop)) >= 0:
            self.illegal(field, columns, slips.TAB, tab + 1, fatal=True)
            text = " " * field.width
        if field.letter == "L":
            return self.logical(field, columns, text)
        rules = self.machine.format_rules
        numeral = scan_numeral(text, field.letter, rules)
        if numeral.illegal is not None:
            cause = slips.likely_cause(self.card, start, field, numeral.illegal)
            self.illegal(field, columns, cause, start + numeral.illegal + 1)
        opener = text.lstrip(" ")[:1]
        if opener != "-" and not numeral.digits.strip("0"):
            negative = opener in rules.minus_zero_openers if opener else field.letter in rules.blank_is_minus_zero
        else:
            negative = opener == "-"
        if field.letter in "IO":
            value = self.whole(field, columns, numeral, negative)
        else:
            arithmetic = self.machine.double if double or field.letter == "D" else self.machine.single
            value = self.real(field, columns, numeral, scale, arithmetic)
            value = arithmetic.negate(value) if negative else value
            self.check_edges(columns, next_width)
        if not numeral.plain and numeral.illegal is None and self.straddling.stop <= start:
            shown = f"{'-' * negative}{int(numeral.digits)}" if field.letter in "IO" else f"{float(value):.7G}"
            if slip := slips.silent_slip(text, field, numeral, shown):
                self.warn(*slip, columns)
        return value

    def illegal(self, field: Field, columns: range, cause: str, caret: int, fatal: bool = False) -> None:
        rules = self.machine.format_rules
        substitute = "BLANK" if field.letter == "L" else "ZERO"
        lines = tuple(
            line.format(card=self.card, letter=field.letter, substitute=substitute)
            for line in rules.illegal_character_lines
        )
        if rules.survives_illegal_character and not fatal:
            message = f"{cause} (the machine took it as a {substitute.lower()} and went on)"
            self.warn("illegal-character", message, columns, lines, caret)
        else:
            place = self.place.columns(min(caret, columns.start + 1), columns.stop)
            diagnostic = Diagnostic("error", "illegal-character", cause, place, caret)
            self.report(Finding(diagnostic, () if rules.survives_illegal_character else lines))

    def logical(self, field: Field, columns: range, text: str) -> bool:
        start = len(text) - len(text.lstrip(" ." if self.machine.format_rules.logical_may_open_with_point else " "))
        if text[start : start + 1] not in ("", "T", "F"):
            cause = slips.likely_cause(self.card, columns.start, field, start)
            self.illegal(field, columns, cause, columns.start + start + 1)
        return next((character == "T" for character in text if character in "TF"), False)

    def whole(self, field: Field, columns: range, numeral: Numeral, negative: bool) -> int:
        if field.letter == "O":
            word_bits = self.machine.storage.word_bits
            return int(numeral.digits, 8) % (1 << word_bits) | negative << word_bits - 1
        magnitude = int(numeral.digits)
        value = self.machine.integers.signed(magnitude, negative)
        if abs(value) != magnitude:
            self.warn(
                "integer-range",
                f"{magnitude} is too large for an integer on {self.machine.name}, and wraps to {value}",
                columns,
            )
        return value

    def real(self, field: Field, columns: range, numeral: Numeral, scale: int, arithmetic: Arithmetic) -> Value:
        machine = self.machine
        power = (numeral.exponent or 0) - (field.decimals if numeral.decimals is None else numeral.decimals)
        if numeral.exponent is None and field.letter in machine.format_rules.scaled_input:
            power -= scale
        if -_SAFE_POWER <= power <= _SAFE_POWER - len(numeral.digits):
            return machine.conversion.read(numeral.digits, power, arithmetic)
        with machine.indicators.apart() as troubles:
            value = machine.conversion.read(numeral.digits, power, arithmetic)
        if troubles:
            size = "large" if Trouble.OVERFLOW in troubles else "small"
            message = f"a number too {size} for {machine.name}: it reads as {float(value):.7G}"
            self.warn("real-range", message, columns, machine.format_rules.out_of_range_lines)
        return value

    def check_edges(self, columns: range, next_width: int) -> None:
        edges = [(columns, range(columns.stop, columns.stop + next_width))]
        if self.previous_real.stop != columns.start:
            edges.insert(0, (range(max(0, columns.start - _MARGIN), columns.start), columns))
        self.previous_real = columns
        for left, right in edges:
            number = slips.straddler(self.card, left, right)
            # Digits to the left of a first field are usually an integer field of their own.
            if number and (left is columns or not self.card[number.start : columns.start].isdigit()):
                self.straddling = number
                written = self.card[number.start : number.stop]
                message = f"`{written}` straddles the edge of a field after column {left.stop}, and is cut in two"
                self.warn("straddle", message, number)


class Reader(Scan):
    """`next_card` gives each record in turn."""

    # Whether the records are cards, which have only 80 columns.
    cards = True

    def __init__(self, form: Format, next_card: Callable[[], Place], report: Callable[[Finding], None]):
        super().__init__(form)
        self.next_card = next_card
        self.report = report
        self.next_record()

    def next_record(self) -> None:
        self.reading = CardReading(self.next_card(), self.machine, self.report)
        self.position = 0

    def hollerith(self, number: int) -> None:
        start, width = self.position, len(self.form.texts[number])
        self.form.texts[number] = self.reading.card[start : start + width].ljust(width)
        self.position += width

    def read(self, field: Field, double: bool = False) -> Any:
        start = self.position
        self.position += field.width
        if self.cards and start >= CARD_COLUMNS and field.letter != "A":
            message = f"the FORMAT reads {field} beyond the card's {CARD_COLUMNS} columns, and gets zero"
            self.reading.warn("beyond-card", message, range(start, self.position))
        items = self.form.items
        following = items[self.index] if self.index < len(items) else None
        next_width = following.width if isinstance(following, Field) else _MARGIN
        return self.reading.read(field, start, self.scale, double, next_width)

    def finish(self) -> None:
        self.advance()


def blank_card(place: Place) -> Finding:
    return Finding(Diagnostic("warning", "blank-card", "a blank card among the data reads as zeros", place))


def empty_field(place: Place, start: int, field: Field, name: str) -> Finding | None:
    """For a value that every point must have. A card that is all blank has a finding of its own."""
    if place.image[start : start + field.width].strip(" +-") or is_blank(place.image):
        return None
    message = f"{name} is blank, and reads as zero; is it in the wrong columns, or is a card missing before this one?"
    return Finding(Diagnostic("warning", "blank-field", message, place.columns(start + 1, start + field.width)))
