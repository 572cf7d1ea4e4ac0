"""A FORMAT bound to a machine, and the scan of it that reading and writing share."""

from __future__ import annotations

from abc import ABC, abstractmethod

from fortran_batch.formats.parser import Field, FormatError, parse
from fortran_batch.machines.machine import Machine


class Format:
    def __init__(self, text: str, machine: Machine, built_in: bool = False):
        """A `built_in` program's FORMAT must work on every machine, even if its library would refuse it."""
        rules = machine.format_rules
        parsed = parse(text, rules.one_group_level and not built_in)
        self.refused = "" if built_in else rules.refused_descriptors
        self.machine = machine
        self.items = parsed.items
        self.reversion = parsed.reversion
        # Its own copy, since reading into a Hollerith field changes the FORMAT.
        self.texts = list(parsed.texts)


class Scan(ABC):
    """One READ or WRITE statement's way through its FORMAT."""

    def __init__(self, form: Format):
        self.form = form
        self.machine = form.machine
        self.index = 0
        self.position = 0
        self.scale = 0

    @abstractmethod
    def next_record(self) -> None: ...

    @abstractmethod
    def hollerith(self, number: int) -> None: ...

    def advance(self) -> Field | None:
        """Act on everything up to the next field, or to the end of the FORMAT."""
        items = self.form.items
        while self.index < len(items):
            item = items[self.index]
            self.index += 1
            if isinstance(item, Field):
                return item
            if item.letter == "H":
                self.hollerith(item.number)
            elif item.letter == "X":
                self.position += item.number
            elif item.letter == "P":
                self.scale = item.number
            elif item.letter == "T":
                self.position = item.number - 1
            else:
                self.next_record()
        return None

    def next_field(self) -> Field:
        """The field for the list's next item."""
        field = self.advance()
        if field is None:
            self.next_record()
            self.index = self.form.reversion
            field = self.advance()
        if field is None:
            raise FormatError("the list has an item for which the FORMAT has no field")
        if field.letter in self.form.refused:
            raise FormatError(f"the library on {self.machine.name} has no {field.letter} conversion")
        return field
