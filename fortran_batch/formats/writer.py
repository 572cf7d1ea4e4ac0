"""Values to records, one WRITE statement at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from fortran_batch.formats.format import Format, Scan
from fortran_batch.formats.parser import Field, FormatError
from fortran_batch.machines.machine import Machine


def field_text(field: Field, value: Any, scale: int, machine: Machine, double: bool = False) -> str:
    """A takes text, L a truth value, O a word's bits, I an integer and the rest a real."""
    letter, width, decimals = field
    conversion = machine.conversion
    if letter == "E" and value.__class__ is float:
        return conversion.exponential(value, width, decimals, scale, letter, double)
    if letter == "A":
        return str(value[:width]).rjust(width)
    if letter == "L":
        return ("T" if value else "F").rjust(width)
    if letter == "O":
        return _octal(value, width, machine.storage.word_bits)
    if letter == "I":
        return conversion.integer(abs(value), machine.integers.is_negative(value), width)
    double = double or not isinstance(value, float)
    if letter == "F":
        return conversion.fixed(value, width, decimals, scale, double)
    if letter == "G":
        return conversion.general(value, width, decimals, scale, double)
    return conversion.exponential(value, width, decimals, scale, letter, double)


def _octal(bits: int, width: int, word_bits: int) -> str:
    digits = -(-word_bits // 3)
    negative, magnitude = divmod(bits, 1 << word_bits - 1)
    if width < digits and magnitude < 1 << word_bits - 3:
        return f"{'-' * negative}{magnitude:o}".rjust(width)[-width:]
    return f"{bits:0{digits}o}".rjust(width)[-width:]


class Writer(Scan):
    def __init__(self, form: Format, emit: Callable[[str], None]):
        super().__init__(form)
        self.emit = emit
        self.line = ""
        self.records = 0
        self.line_width = form.machine.format_rules.line_width

    def next_record(self) -> None:
        self.emit(self.line)
        self.line, self.position = "", 0
        self.records += 1

    def hollerith(self, number: int) -> None:
        self.place(self.form.texts[number])

    def place(self, text: str) -> None:
        end = self.position + len(text)
        if end > self.line_width:
            raise FormatError(f"the FORMAT makes a line longer than {self.line_width} characters")
        if self.position == len(self.line):
            self.line += text
        else:
            self.line = self.line[: self.position].ljust(self.position) + text + self.line[end:]
        self.position = end

    def write(self, field: Field, value: Any, double: bool = False) -> None:
        self.place(field_text(field, value, self.scale, self.machine, double))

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
