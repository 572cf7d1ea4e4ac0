"""An output tape, written only through FORMAT."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from fortran_batch.formats.findings import Report
from fortran_batch.formats.format import Format
from fortran_batch.formats.parser import Field
from fortran_batch.formats.writer import Writer
from fortran_batch.lazy import np
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.reals import Reals


class PrintedField(NamedTuple):
    field: Field
    scale: int
    text: str
    value: Any


class PrintedLine(NamedTuple):
    """A record with the values behind it. `origin` tells one FORMAT from another."""

    origin: object
    text: str
    fields: tuple[PrintedField, ...] = ()


class Printer:
    """`send` gets text made of whole records. `trace`, if any, gets each record with its values."""

    def __init__(
        self, machine: Machine, send: Callable[[str], object], trace: Callable[[PrintedLine], None] | None = None
    ):
        self.machine = machine
        self.send = send
        self.trace = trace
        self.formats: dict[str, Format] = {}

    def format(self, text: str) -> Format:
        if text not in self.formats:
            self.formats[text] = Format(text, self.machine, built_in=True)
        return self.formats[text]

    def record(self, line: str) -> None:
        self.send(line.rstrip(" ") + "\n")

    def message(self, line: str) -> None:
        """A line from the run-time library rather than from a FORMAT."""
        self.record(line)
        if self.trace:
            self.trace(PrintedLine(None, line))

    def writer(self, form: Format, origin: object, report: Report | None = None) -> Writer:
        if self.trace:
            return _TracingWriter(form, self.record, report, self.trace, origin)
        return Writer(form, self.record, report)

    def write(self, text: str, *items: Any) -> None:
        """One WRITE statement. A list or an array among the items stands for its elements."""
        writer = self.writer(self.format(text), text)
        self._write_items(writer, items, False)
        writer.finish()

    def _write_items(self, writer: Writer, items: Any, double: bool) -> None:
        if isinstance(items, Reals):
            self._write_items(writer, items.values, items.arithmetic is not self.machine.single)
        elif isinstance(items, list | tuple | np.ndarray):
            for item in items.tolist() if isinstance(items, np.ndarray) else items:
                self._write_items(writer, item, double)
        else:
            writer.write(writer.next_field(), items, double)


class _TracingWriter(Writer):
    def __init__(
        self,
        form: Format,
        emit: Callable[[str], None],
        report: Report | None,
        trace: Callable[[PrintedLine], None],
        origin: object,
    ):
        super().__init__(form, emit, report)
        self.trace = trace
        self.origin = origin
        self.fields: list[PrintedField] = []

    def write(self, field: Field, value: Any, double: bool = False, bits: int = 0) -> None:
        self.place(text := self.text_of(field, value, double, bits))
        self.fields.append(PrintedField(field, self.scale, text, value))

    def next_record(self) -> None:
        line, fields, self.fields = self.line, tuple(self.fields), []
        super().next_record()
        self.trace(PrintedLine(self.origin, line.rstrip(" "), fields))
