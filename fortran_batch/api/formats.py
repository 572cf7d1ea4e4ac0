"""Reading and writing with a FORMAT from Python."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fortran_batch.batch.fit import host_doubles
from fortran_batch.characters import CARD_COLUMNS
from fortran_batch.diagnostics import BatchError, Place
from fortran_batch.formats import format as engine
from fortran_batch.formats.column_reader import Layout, read_columns
from fortran_batch.formats.column_writer import write_columns
from fortran_batch.formats.parser import REAL_LETTERS, Field, FormatError
from fortran_batch.formats.reader import Finding, Reader
from fortran_batch.formats.writer import Writer
from fortran_batch.machines import build_machine
from fortran_batch.machines.indicators import ArithmeticFault

_READ_TYPES: dict[str, type] = {"A": str, "R": str, "I": int, "O": int, "Z": int, "L": bool}
_READ_TYPES |= dict.fromkeys(REAL_LETTERS, float)
_WRITTEN_TYPES = {"A": str, "R": str, "I": Integral, "O": Integral, "Z": Integral, "L": bool | np.bool_}


class _AsBatchError:
    """A class, since a generator would add a tenth to the time of a record."""

    def __enter__(self) -> None:
        pass

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        if error and isinstance(error, FormatError | ArithmeticFault):
            raise BatchError(str(error)) from None


def _heed(finding: Finding) -> None:
    found = finding.diagnostic
    if found.severity == "error":
        raise BatchError(found.message, found.place, code=found.code, caret=found.caret)
    warnings.warn(str(found), stacklevel=2)


class Format:
    """A FORMAT under one machine's rules. D fields are in double precision and the other reals in single.

    A bad FORMAT or an illegal character raises BatchError. A slip that the machine took is a UserWarning.
    """

    def __init__(self, text: str, machine: str = "ibm7090"):
        self._machine = build_machine(machine)
        with _AsBatchError():
            self._form = engine.Format(text, self._machine)
        self._fields = sum(isinstance(item, Field) for item in self._form.items)

    def read(self, records: str | Iterable[str], count: int | None = None) -> list[Any]:
        """One READ of `count` values; by default, one for each field."""
        lines = enumerate(records.split("\n") if isinstance(records, str) else records, 1)

        def next_record() -> Place:
            if not (line := next(lines, None)):
                raise BatchError("the records ran out before the list did")
            return Place(card=line[0], image=line[1].rstrip("\r\n"))

        with _AsBatchError():
            reader = Reader(self._form, next_record, _heed)
            reader.cards, values = False, []
            for _ in range(self._fields if count is None else count):
                value = reader.read(field := reader.next_field())
                values.append(value if type(value) is float else _READ_TYPES[field.letter](value))
            reader.finish()
        return values

    def write(self, values: Iterable[Any] = ()) -> list[str]:
        """The records of one WRITE, without trailing blanks."""
        records: list[str] = []
        with _AsBatchError():
            writer = Writer(self._form, records.append, _heed)
            for value in values:
                field = writer.next_field()
                writer.write(field, self._stored(field, value), field.letter == "D")
            writer.finish()
        return [record.rstrip(" ") for record in records]

    def _stored(self, field: Field, value: Any) -> Any:
        wanted: Any = _WRITTEN_TYPES.get(field.letter, Real)
        if not isinstance(value, wanted) or (value != value and not self._machine.has_infinities):
            raise BatchError(f"{field} cannot write {value!r}")
        if field.letter in REAL_LETTERS:
            return (self._machine.double if field.letter == "D" else self._machine.single).round(float(value))
        return int(value) if wanted is Integral else value

    def read_table(self, cards: str | Iterable[str]) -> NDArray[np.float64]:
        """A row of reals from each card, many times faster than `read` on each."""
        lines = cards.splitlines() if isinstance(cards, str) else [card.rstrip("\r\n") for card in cards]
        with _AsBatchError():
            if not 0 < self._fields <= CARD_COLUMNS or Layout(self._form, self._fields).records > 1:
                raise FormatError(f"a table's FORMAT must have 1 to {CARD_COLUMNS} fields, all on one card")
            values, findings = read_columns(
                self._form, [""] * self._fields, lines, lambda at: Place(card=at + 1, image=lines[at])
            )
        for _, finding in findings:
            _heed(finding)
        return host_doubles(values.T)

    def write_table(self, rows: ArrayLike) -> list[str]:
        """The records of one WRITE for each row of reals, many times faster than `write` on each."""
        table = np.asarray(rows, float)
        if table.ndim != 2 or not table.shape[1] or not (self._machine.has_infinities or np.isfinite(table).all()):
            raise BatchError("a table must have rows and columns of finite numbers")
        with _AsBatchError():
            if any(slot.field.letter not in "FEG" for slot in Layout(self._form, table.shape[1]).slots):
                return [record for row in table.tolist() for record in self.write(row)]
            columns = [self._machine.single.round_array(np.ascontiguousarray(column)) for column in table.T]
            return write_columns(self._form, columns, report=_heed).text.split("\n")[:-1]
