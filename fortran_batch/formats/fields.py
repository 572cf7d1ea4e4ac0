"""The fields of one record to values, with a finding for each slip."""

from __future__ import annotations

import re
from typing import Any, Protocol

from fortran_batch.characters import fold_case
from fortran_batch.diagnostics import Diagnostic, Place
from fortran_batch.formats import slips
from fortran_batch.formats.findings import Finding, Report, library_lines
from fortran_batch.formats.numerals import Numeral, grammars
from fortran_batch.formats.parser import DIGIT_BITS, REAL_LETTERS, TEXT_LETTERS, Field
from fortran_batch.machines.arithmetic import Arithmetic, Value
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.machine import Machine

# How far beyond a field a straddling number is looked for, when no field lies there.
_MARGIN = 24
# Within this many powers of ten a number is safe on every machine.
_SAFE_POWER = 36


class FieldRow(Protocol):
    """What a field needs to know of the FORMAT round it."""

    ignores_blanks: bool

    def next_width(self) -> int: ...


class CardReading:
    """The fields of one record, read from left to right."""

    # Where the latest real field ended, and the latest number that was cut in two.
    real_end = straddle_end = 0
    # The latest real as it was punched, which a word only approaches: its sign, its digits and their power of ten.
    punched = False, "0", 0

    def __init__(self, place: Place, machine: Machine, report: Report):
        self.place = place
        # The second is the library's own copy, in which it may have put zeros.
        self.card = self.mended_card = place.image
        self.machine = machine
        self.report = report
        self.grammars = grammars(machine.format_rules)

    def warn(self, code: str, message: str, columns: range, lines: tuple[str, ...] = (), caret: int = 0) -> None:
        place = self.place.columns(columns.start + 1, columns.stop)
        self.report(Finding(Diagnostic("warning", code, message, place, caret), lines))

    def read(self, field: Field, start: int, scale: int, double: bool, bits: int, row: FieldRow | None) -> Any:
        """`row` is None for a value that has no fixed columns."""
        letter, card, end = field.letter, self.card, start + field.width
        text = card[start:end].ljust(end - start)
        if letter in TEXT_LETTERS:
            return text
        if "\t" in card and row and (tab := card.find("\t", 0, end)) >= 0:
            self.illegal(field, start, slips.TAB, tab, fatal=True)
            text = " " * field.width
        if letter == "L":
            return self.logical(field, start, fold_case(text))
        negative, digits, decimals, exponent, illegal, tidy = parts = self.grammars[letter].scan(text)
        if not tidy and not illegal and row and row.ignores_blanks:
            text = text.replace(" ", "").rjust(field.width)
            negative, digits, decimals, exponent, illegal, tidy = parts = self.grammars[letter].scan(text)
        if illegal:
            for offset in illegal[: None if self.machine.format_rules.mends_card else 1]:
                self.illegal(field, start, slips.likely_cause(card, start, field, offset), start + offset)
        value: Any
        if letter in REAL_LETTERS:
            machine = self.machine
            arithmetic = machine.double if double or letter == "D" else machine.single
            power = (exponent or 0) - (field.decimals if decimals is None else decimals)
            if scale and exponent is None and letter in machine.format_rules.scaled_input:
                power -= scale
            self.punched = negative, digits, power
            if -_SAFE_POWER <= power <= _SAFE_POWER - len(digits):
                value = machine.conversion.read(digits, power, arithmetic)
            else:
                value = self.extreme_real(range(start, end), digits, power, arithmetic)
            if negative:
                value = arithmetic.negate(value)
            if row and ((text[0] != " " and start) or (text[-1] != " " and card[end : end + 1] not in " ")):
                self.check_edges(range(start, end), row)
            self.real_end = end
        elif letter == "I":
            value = self.integer(field, start, int(digits), negative, bits)
        else:
            value = self.word(letter, Numeral(*parts), bits or self.machine.storage.word_bits)
        if not tidy and not illegal and self.straddle_end <= start:
            self.check_spelling(field, start, text, Numeral(*parts), value)
        return value

    def illegal(self, field: Field, start: int, cause: str, at: int, fatal: bool = False) -> None:
        rules, columns = self.machine.format_rules, range(start, start + field.width)
        survives = rules.survives_illegal_character and not fatal
        substitute = "BLANK" if field.letter == "L" else "ZERO"
        lines: tuple[str, ...] = ()
        if survives or not rules.survives_illegal_character:
            message = rules.illegal_hexadecimal if field.letter == "Z" and rules.illegal_hexadecimal.lines else None
            lines = library_lines(
                self.machine,
                message or rules.illegal_character,
                cause,
                card=self.mended_card,
                letter=field.letter,
                character=self.card[at],
                substitute=substitute,
            )
        if rules.mends_card:
            self.mended_card = f"{self.mended_card[:at]}0{self.mended_card[at + 1 :]}"
        if survives:
            outcome = f"the machine took {'the field' if field.letter == 'Z' else 'it'} as a {substitute.lower()}"
            self.warn("illegal-character", f"{cause} ({outcome} and went on)", columns, lines, at + 1)
        else:
            place = self.place.columns(min(at, start) + 1, columns.stop)
            self.report(Finding(Diagnostic("error", "illegal-character", cause, place, at + 1), lines))

    def logical(self, field: Field, start: int, text: str) -> bool:
        offset = len(text) - len(re.sub(f"^{self.machine.format_rules.logical_prefix}", "", text))
        if text[offset : offset + 1] not in ("", "T", "F"):
            self.illegal(field, start, slips.likely_cause(self.card, start, field, offset), start + offset)
        elif offset == len(text) and text.strip(" ."):
            message = f"`{text.strip(' ')}` has no T or F, and reads as false"
            self.warn("no-truth-value", message, range(start, start + field.width))
        return next((character == "T" for character in text if character in "TF"), False)

    def word(self, letter: str, numeral: Numeral, bits: int) -> int:
        if letter == "Z" and numeral.illegal:
            return 0
        mask = (1 << bits) - 1
        value = int(numeral.digits, 1 << DIGIT_BITS[letter]) & mask
        if not numeral.negative:
            return value
        return value | 1 << bits - 1 if self.machine.format_rules.octal_sign_is_top_bit else value ^ mask

    def integer(self, field: Field, start: int, magnitude: int, negative: bool, bits: int) -> int:
        integers = self.machine.integers
        value = integers.signed(magnitude, negative)
        if negative and value > 0 and self.machine.format_rules.minus_outlasts_wrapping:
            value = -value
        if 0 < bits < integers.bits:
            half = 1 << bits - 1
            value = (value + half) % (2 * half) - half
        if value != (meant := -magnitude if negative else magnitude):
            message = f"{meant} is too large for an integer on {self.machine.name}, and wraps to {value}"
            self.warn("integer-range", message, range(start, start + field.width))
        return value

    def extreme_real(self, columns: range, digits: str, power: int, arithmetic: Arithmetic) -> Value:
        machine = self.machine
        with machine.indicators.apart() as troubles:
            value = machine.conversion.read(digits, power, arithmetic)
        if troubles:
            size = "large" if Trouble.OVERFLOW in troubles else "small"
            message = f"a number too {size} for {machine.name}: it reads as {slips.shown(value)}"
            lines = library_lines(machine, machine.format_rules.out_of_range, message)
            self.warn("real-range", message, columns, lines)
        return value

    def check_spelling(self, field: Field, start: int, text: str, numeral: Numeral, value: Value) -> None:
        whole = "-" * numeral.negative + (numeral.digits.lstrip("0") or "0")
        if slip := slips.silent_slip(
            text, field, numeral, slips.shown(value) if field.letter in REAL_LETTERS else whole
        ):
            self.warn(*slip, range(start, start + field.width))

    def check_edges(self, columns: range, row: FieldRow) -> None:
        edges = [(columns, range(columns.stop, columns.stop + (row.next_width() or _MARGIN)))]
        if self.real_end != columns.start:
            edges.insert(0, (range(max(0, columns.start - _MARGIN), columns.start), columns))
        for left, right in edges:
            number = slips.straddler(self.card, left, right)
            # Digits to the left of a first field are usually an integer field of their own.
            if number and (left is columns or not self.card[number.start : columns.start].isdigit()):
                self.straddle_end = number.stop
                written = self.card[number.start : number.stop]
                message = f"`{written}` straddles the edge of a field after column {left.stop}, and is cut in two"
                self.warn("straddle", message, number)
