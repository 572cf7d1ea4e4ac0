"""List-directed input and output, by FORTRAN 77's rules.

A value is an int, a bool, a real, a pair of reals for a complex number, or a str for text.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from fortran_batch.diagnostics import Place
from fortran_batch.formats.findings import Report
from fortran_batch.formats.free_form import BadItem, Constant, Cursor
from fortran_batch.formats.free_text import padded, trimmed
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.storage import Kind


class ListReader:
    """One READ statement. It takes its first card at once, and another only when an item needs it."""

    def __init__(self, machine: Machine, next_card: Callable[[], Place], report: Report):
        self.cursor = Cursor(machine, next_card, report)
        self.report = report
        self.ended = False
        self.follows_value = False
        self.constant: Constant | None = None
        self.repeats = 0
        # What the constant has meant so far, so that a repeated slip is told once.
        self.meanings: dict[tuple[Kind, int], Any] = {}

    def read(self, kind: Kind, bits: int = 0) -> Any:
        """None leaves the variable alone. `bits` is an integer's size, if it is less than a word."""
        try:
            if not self.repeats and not self.ended:
                self._next_constant()
            if self.ended:
                return None
            self.repeats -= 1
            if self.constant and (kind, bits) not in self.meanings:
                self.meanings[kind, bits] = self.cursor.value(self.constant, kind, bits)
            return self.meanings.get((kind, bits))
        except BadItem as bad:
            self.ended = True
            self.report(bad.finding)
            return None

    def _next_constant(self) -> None:
        if self.follows_value:
            self.cursor.accept(",")
        opener = self.cursor.peek()
        self.ended, self.follows_value, self.meanings = opener == "/", True, {}
        self.repeats, self.constant = (1, None) if opener in ",/" else self.cursor.repeated_constant()


class ListWriter:
    """One WRITE statement. Each record starts with a blank for carriage control."""

    def __init__(self, machine: Machine, emit: Callable[[str], None]):
        self.machine = machine
        self.emit = emit
        self.width = machine.format_rules.printer_width
        self.line = " "
        self.follows_text = False

    def write(self, value: Any, kind: Kind) -> None:
        """One blank parts two items, unless both are text. Only text is divided between records."""
        is_text = isinstance(value, str)
        gap = "" if self.line == " " or (is_text and self.follows_text) else " "
        self.follows_text = is_text
        if is_text:
            self.line += gap + value
            while len(self.line) > self.width:
                self.emit(self.line[: self.width])
                self.line = " " + self.line[self.width :]
            return
        trims = self.machine.format_rules.trims_lists
        text = trimmed(value, kind, self.machine, may_be_fixed=True) if trims else padded(value, kind, self.machine)
        if len(self.line + gap + text) > self.width:
            self.emit(self.line)
            self.line, gap = " ", ""
        self.line += gap + text

    def finish(self) -> None:
        self.emit(self.line)
