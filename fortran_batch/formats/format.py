"""A FORMAT bound to a machine, and the scan of it that reading and writing share."""

from __future__ import annotations

from abc import ABC, abstractmethod

from fortran_batch.diagnostics import Diagnostic
from fortran_batch.formats.findings import Finding, Report, library_lines
from fortran_batch.formats.parser import Field, FormatError, parse
from fortran_batch.machines.format_rules import Message
from fortran_batch.machines.machine import Machine


class Format:
    def __init__(self, text: str, machine: Machine, built_in: bool = False, run_time: bool = False):
        """A `built_in` program's FORMAT must work on every machine, even if its library would refuse it.

        One that a job made at `run_time` may have a bad character, if the library survived that.
        """
        rules = machine.format_rules
        parsed = parse(text, rules.one_group_level and not built_in, run_time and rules.bad_descriptor is not None)
        self.refused = "" if built_in else rules.refused_descriptors
        self.machine = machine
        self.items = parsed.items
        self.reversion = parsed.reversion
        # Its own copy, since reading into a Hollerith field changes the FORMAT.
        self.texts = list(parsed.texts)


class Scan(ABC):
    """One READ or WRITE statement's way through its FORMAT."""

    # Set by SP and by BN.
    shows_plus = ignores_blanks = False

    def __init__(self, form: Format, report: Report | None = None):
        self.form = form
        self.machine = form.machine
        self.report = report or self.refuse
        self.index = 0
        self.position = 0
        self.scale = 0

    @abstractmethod
    def next_record(self) -> None: ...

    @abstractmethod
    def hollerith(self, number: int) -> None: ...

    def skip(self, columns: int) -> None:
        self.position += columns

    @staticmethod
    def refuse(finding: Finding) -> None:
        raise FormatError(finding.diagnostic.message)

    def complain(self, library: Message | None, code: str, fault: str, outcome: str, **blanks: object) -> None:
        """A fault of the FORMAT. It is survived only if the library has a message for it, and someone to tell."""
        if library is None or self.report is self.refuse:
            raise FormatError(fault)
        lines = library_lines(self.machine, library, fault, **blanks)
        self.report(Finding(Diagnostic("warning", code, f"{fault}; {outcome}"), lines))

    def advance(self, has_item: bool = False) -> Field | None:
        """Act on everything up to the next field or the end of the FORMAT; or, with no item left, a colon."""
        items = self.form.items
        while self.index < len(items):
            item = items[self.index]
            self.index += 1
            if isinstance(item, Field):
                return item
            letter, number = item
            if letter == "H":
                self.hollerith(number)
            elif letter == "X":
                self.skip(number)
            elif letter == "P":
                self.scale = number
            elif letter == "/":
                self.next_record()
            elif letter == "T":
                self.position = number - 1
            elif letter in ("TL", "TR"):
                self.position = max(0, self.position + (number if letter == "TR" else -number))
            elif letter == "S":
                self.shows_plus = bool(number)
            elif letter == "B":
                self.ignores_blanks = bool(number)
            elif letter == "?":
                library, fault = self.machine.format_rules.bad_descriptor, f"{chr(number)!r} is no FORMAT descriptor"
                self.complain(library, "bad-format", fault, "the FORMAT ends there", character=chr(number))
            elif not has_item:
                break
        return None

    def next_field(self) -> Field:
        """The field for the list's next item."""
        items, index = self.form.items, self.index
        if index < len(items) and isinstance(field := items[index], Field):
            self.index = index + 1
        else:
            field = self.advance(True) or self.revert()
        if field.letter in self.form.refused:
            raise FormatError(f"the library on {self.machine.name} has no {field.letter} conversion")
        return field

    def revert(self) -> Field:
        self.next_record()
        self.index = self.form.reversion
        if not (field := self.advance(True)):
            raise FormatError("the list has an item for which the FORMAT has no field")
        return field
