"""Constants in no fixed columns, as list-directed and NAMELIST input both have them."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from fortran_batch.characters import DUALS, PUNCHED_COLUMNS, fold_case
from fortran_batch.diagnostics import Diagnostic, Place
from fortran_batch.formats import slips
from fortran_batch.formats.fields import CardReading
from fortran_batch.formats.findings import Finding, Report
from fortran_batch.formats.parser import WIDEST_FIELD, Field
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.storage import Kind

# The kind of each half of a complex number.
PARTS = {Kind.COMPLEX: Kind.REAL, Kind.DOUBLE_COMPLEX: Kind.DOUBLE}
_LONGEST_TEXT = 32_767

# An ampersand is left alone, since it also opens and closes a group.
_AS_SCANNED = str.maketrans({**DUALS, "&": "&", "\t": " "})
_BLANKS = re.compile(" *")
_REPEAT = re.compile(r"([0-9]+)\*")
_HOLLERITH = re.compile(r"([0-9]{1,4})H")
# The old libraries printed a blank for an exponent's plus sign, and their output must read back.
_WORD = re.compile(r"(?:(?<=[0-9.])[ED] (?=[0-9])|&(?=[0-9.])|[^ ,/()$&=])+")
_NUMBER = re.compile(r"[-+&]?([0-9]+\.?[0-9]*|\.[0-9]+)(([ED][-+& ]?|[-+&])[0-9]+)?")
_INTEGER = re.compile(r"[-+&]?[0-9]+")
_TO_COMMA = re.compile(r"[ 0-9]*(?=,)")


class BadItem(Exception):
    """Ends the READ."""

    def __init__(self, finding: Finding):
        self.finding = finding


class Constant(NamedTuple):
    """Where a value is written. What it means depends on the variable that it is for."""

    reading: CardReading
    start: int
    end: int
    # What a quoted or Hollerith constant holds, or the halves of a complex one.
    text: str | None = None
    parts: tuple[Constant, ...] = ()

    @property
    def written(self) -> str:
        return self.reading.card[self.start : self.end]

    @property
    def place(self) -> Place:
        return self.reading.place.columns(self.start + 1, self.end)

    def warn(self, code: str, message: str) -> None:
        self.reading.warn(code, message, range(self.start, self.end))

    def bad(self, message: str) -> BadItem:
        if self.end > PUNCHED_COLUMNS and re.fullmatch("[A-Z]+ *[0-9]+", self.reading.card[PUNCHED_COLUMNS:].strip()):
            message += "; this READ takes the whole card, so remove any sequence number from columns 73-80"
        return BadItem(Finding(Diagnostic("error", "bad-item", message, self.place)))


class Cursor:
    """A place in a run of cards. With `as_fields`, a number obeys the machine's rules for a field."""

    # Where each card after the first is taken up, from 0.
    first_column = 0
    # What may stand before that without being missed.
    carriage_controls = " "

    def __init__(self, machine: Machine, next_card: Callable[[], Place], report: Report, as_fields: bool = False):
        self.machine = machine
        self.next_card = next_card
        self.report = report
        self.as_fields = as_fields
        self.take_card()

    def take_card(self) -> None:
        self.reading = CardReading(self.next_card(), self.machine, self.report)
        self.punched = self.reading.card
        self.reading.card = fold_case(self.punched)
        self.card = self.reading.card.translate(_AS_SCANNED)
        self.position = self.first_column
        if self.card[: self.position].strip(self.carriage_controls):
            self.warn_of_column_one()

    def warn_of_column_one(self) -> None:
        message = f"NAMELIST input starts in column 2, so `{self.punched[0]}` is lost"
        self.reading.warn("column-one", message, range(1))

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self.card, self.position):
            self.position = match.end()
        return match

    def peek(self) -> str:
        """The next character that is not blank, on this card or a later one."""
        while self.take(_BLANKS) and self.position >= len(self.card):
            self.take_card()
        return self.card[self.position]

    def accept(self, character: str) -> bool:
        found = self.peek() == character
        self.position += found
        return found

    def since(self, start: int) -> Constant:
        return Constant(self.reading, start, max(self.position, start + 1))

    def repeated_constant(self) -> tuple[int, Constant | None]:
        """[count*] constant, or count* for so many null values."""
        start, count = self.position, 1
        if repeat := self.take(_REPEAT):
            digits = repeat[1].lstrip("0")
            if not 0 < len(digits) < 10:
                raise self.since(start).bad("a repeat count must be from 1 to 999,999,999")
            count = int(digits)
            if self.at_separator():
                return count, None
        constant = self.constant()
        if not self.at_separator():
            raise self.since(self.position).bad(
                f"a comma or a blank should come before `{self.punched[self.position]}`"
            )
        return count, constant

    def at_separator(self) -> bool:
        return self.card[self.position : self.position + 1] in " ,/$&" and not _WORD.match(self.card, self.position)

    def constant(self) -> Constant:
        start, opener = self.position, self.card[self.position]
        if opener in "'\"":
            return self.quoted(opener)
        if opener == "(":
            return self.pair()
        if hollerith := self.take(_HOLLERITH):
            self.position += int(hollerith[1])
            if not hollerith.end() < self.position <= max(len(self.card), 80):
                raise self.since(start).bad(f"the Hollerith count {hollerith[1]} does not fit the card")
            text = self.punched[hollerith.end() : self.position].ljust(int(hollerith[1]))
            return self.since(start)._replace(text=text)
        return self.word()

    def word(self) -> Constant:
        start = self.position
        if not self.take(_WORD):
            raise self.since(start).bad(f"`{self.punched[start]}` stands where a value should be")
        if self.as_fields:
            self.take(_TO_COMMA)
        if self.position - start > WIDEST_FIELD:
            raise self.since(start).bad(f"a value may have at most {WIDEST_FIELD:,} characters")
        return self.since(start)

    def pair(self) -> Constant:
        opening, parts = self.since(self.position), []
        self.position += 1
        for closer in ",)":
            self.peek()
            parts.append(self.word())
            if not self.accept(closer):
                raise self.since(self.position).bad(f"`{closer}` should be here; a complex number is (real, imaginary)")
        return (self.since(opening.start) if self.reading is opening.reading else opening)._replace(parts=tuple(parts))

    def quoted(self, quote: str) -> Constant:
        opening, text = self.since(self.position), ""
        self.position += 1
        for _ in range(_LONGEST_TEXT):
            if (end := self.card.find(quote, self.position)) < 0:
                text += self.punched.ljust(80)[self.position :]
                if len(text) > _LONGEST_TEXT:
                    break
                self.take_card()
            elif self.card.startswith(quote, end + 1):
                text, self.position = text + self.punched[self.position : end + 1], end + 2
            else:
                text, self.position = text + self.punched[self.position : end], end + 1
                return (self.since(opening.start) if self.reading is opening.reading else opening)._replace(text=text)
        raise opening.bad(f"the text that opens with {quote} is never closed")

    def value(self, constant: Constant, kind: Kind, bits: int = 0) -> Any:
        """What the constant means to a variable of this kind."""
        if constant.text is not None:
            return constant.text
        written = constant.written
        if kind in PARTS:
            if not constant.parts:
                raise constant.bad(f"`{written}` is for a complex variable, which takes (real, imaginary)")
            return tuple(self.value(part, PARTS[kind]) for part in constant.parts)
        if constant.parts:
            raise constant.bad(f"a complex number is given for a variable of type {kind.value}")
        field = Field({Kind.INTEGER: "I", Kind.LOGICAL: "L"}.get(kind, "F"), len(written))
        if kind is Kind.LOGICAL and not self.as_fields:
            if not (truth := re.match(r"\.?([TF])", written)):
                raise constant.bad(f"`{written}` is for a logical variable, which takes T or F")
            return truth[1] == "T"
        if not self.as_fields and not (_INTEGER if kind is Kind.INTEGER else _NUMBER).fullmatch(written):
            raise constant.bad(_no_number(constant, field))
        return constant.reading.read(field, constant.start, 0, kind is Kind.DOUBLE, bits, None)


def is_real(constant: Constant) -> bool:
    return (
        constant.text is None and bool(_NUMBER.fullmatch(constant.written)) and not _INTEGER.fullmatch(constant.written)
    )


def _no_number(constant: Constant, field: Field) -> str:
    written = constant.written
    if is_real(constant):
        return f"`{written}` is for an integer variable, which takes no point or exponent"
    if re.match("[A-Z]{2}", written):
        return f"`{written}` stands where a number should be; text needs quotes"
    number = _NUMBER.match(written)
    if number and written[number.end()] not in "ED,;*":
        cause = slips.likely_cause(constant.reading.card, constant.start, field, number.end())
        return f"`{written}` is no number: {cause}"
    return f"`{written}` is no number"
