"""Values to records, one WRITE statement at a time."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import Any

from fortran_batch.formats.findings import Report
from fortran_batch.formats.format import Format, Scan
from fortran_batch.formats.parser import DIGIT_BITS, REAL_LETTERS, Field
from fortran_batch.machines.machine import Machine

_SPARE = 24


def field_text(field: Field, value: Any, scale: int, machine: Machine, double: bool = False, bits: int = 0) -> str:
    """A and R take text, L a truth value, O and Z the variable's bits, I an integer and the rest a real.

    `bits` is the variable's size, if it is not one word.
    """
    letter, width, decimals, digits = field
    conversion = machine.conversion
    if digits is not None:
        # A field with room to spare, which is then cut to size.
        text = field_text(Field(letter, width + _SPARE, decimals), value, scale, machine, double, bits).lstrip(" ")
        if letter not in REAL_LETTERS:
            return conversion.fitted(_with_least_digits(text, digits), width)
        respelled = _with_exponent_digits(text, digits, letter)
        return conversion.fitted(respelled, width) if respelled else conversion.overflow_fill * width
    if letter in REAL_LETTERS:
        double = double or not isinstance(value, float)
        if letter == "F":
            return conversion.fixed(value, width, decimals, scale, double)
        if letter == "G":
            return conversion.general(value, width, decimals, scale, double)
        return conversion.exponential(value, width, decimals, scale, letter, double)
    if letter == "I":
        return conversion.integer(abs(value), machine.integers.is_negative(value), width)
    if letter == "A":
        return str(value[: width or None]).rjust(width)
    if letter == "R":
        return str(value[-width:]).rjust(width)
    if letter == "L":
        return ("T" if value else "F").rjust(width)
    return _word_text(letter, value, width, bits or machine.storage.word_bits, machine).rjust(width)[-width:]


def _word_text(letter: str, word: int, width: int, bits: int, machine: Machine) -> str:
    digits = -(-bits // DIGIT_BITS[letter])
    word %= 1 << bits
    if letter == "Z":
        return f"{word:0{digits}X}"
    negative, magnitude = divmod(word, 1 << bits - 1)
    if machine.format_rules.octal_sign_is_top_bit and width < digits and magnitude < 1 << bits - 3:
        return f"{'-' * negative}{magnitude:o}"
    return f"{word:0{digits}o}"


def _with_least_digits(text: str, digits: int) -> str:
    if not (match := re.fullmatch("(-?)0*([0-9A-F]*)", text)):
        return text
    return match[1] + match[2].zfill(digits)


def _with_exponent_digits(text: str, digits: int, letter: str) -> str | None:
    """None if the exponent needs more."""
    match = re.fullmatch(r"(.*[0-9.])([ED]?)([-+ ])0*([0-9]+)", text)
    if not match:
        # Blanks stand where the exponent would.
        return text[:-4] + " " * (digits + 2) if text.endswith("    ") else text
    mantissa, shown_letter, sign, exponent = match.groups()
    if len(exponent) > digits:
        return None
    return mantissa + (shown_letter or letter.replace("G", "E")) + sign + exponent.zfill(digits)


class Writer(Scan):
    """Without `report`, a line that is too long is a FormatError on every machine."""

    # For the library's messages.
    unit = 6

    def __init__(self, form: Format, emit: Callable[[str], None], report: Report | None = None):
        super().__init__(form, report)
        self.emit = emit
        self.line = ""
        self.records = 0
        self.line_width = form.machine.format_rules.line_width

    def next_record(self) -> None:
        self.emit(self.line)
        self.line, self.position = "", 0
        self.records += 1

    def hollerith(self, number: int) -> None:
        self.place(self.form.texts[number], divisible=True)

    def skip(self, columns: int) -> None:
        if self.position < len(self.line) and self.machine.format_rules.skip_writes_blanks:
            end = self.position + columns
            self.line = self.line[: self.position].ljust(min(end, len(self.line))) + self.line[end:]
        self.position += columns

    def place(self, text: str, divisible: bool = False) -> None:
        """At the end of a record, text from the FORMAT is divided, but a field is moved whole if it can be."""
        while (end := self.position + len(text)) > self.line_width:
            if (room := self.line_width - self.position) > 0 and (divisible or not self.position):
                self.place(text[:room])
                text = text[room:]
            self.pass_end_of_record()
        if self.position == len(self.line):
            self.line += text
        else:
            self.line = self.line[: self.position].ljust(self.position) + text + self.line[end:]
        self.position = end

    def pass_end_of_record(self) -> None:
        library = self.machine.format_rules.end_of_record
        if library and self.report is not self.refuse:
            # The library sent the record out before its message.
            self.next_record()
        fault = f"the FORMAT makes a line longer than {self.line_width} characters"
        self.complain(library, "long-line", fault, "it goes on in a new one", unit=self.unit)

    def text_of(self, field: Field, value: Any, double: bool, bits: int) -> str:
        text = field_text(field, value, self.scale, self.machine, double, bits)
        if self.shows_plus and field.letter in "I" + REAL_LETTERS and re.match(" *[0-9.]", text):
            # Fitted as if it were negative, so that a leading zero makes room as it would for a minus.
            text = re.sub("^( *)-", r"\1+", self.machine.conversion.fitted("-" + text.lstrip(" "), field.width))
        return text

    def write(self, field: Field, value: Any, double: bool = False, bits: int = 0) -> None:
        self.place(self.text_of(field, value, double, bits))

    def finish(self) -> None:
        self.advance()
        if self.position or not self.records or not self.machine.format_rules.drops_empty_last_record:
            self.next_record()


def write_records(form: Format, values: Iterable[Any] = (), double: bool = False) -> list[str]:
    """The records of one WRITE statement, without trailing blanks."""
    records: list[str] = []
    writer = Writer(form, records.append)
    for value in values:
        writer.write(writer.next_field(), value, double)
    writer.finish()
    return [record.rstrip(" ") for record in records]
