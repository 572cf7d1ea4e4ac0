"""Tables of numbers as spreadsheets and people save them."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import NamedTuple

from fortran_batch.diagnostics import BatchError, Diagnostic, Place, counted

# Two blanks or more, so that a heading may have single ones in it.
_GAP = "  "
_DELIMITERS = ("\t", ";", "|", _GAP, " ", ",")
_NUMBER = re.compile(r"[-+]?(?=[.,]?[0-9])[0-9.,]*([' ][0-9]{3}[0-9.,]*)*(?<![ ',])([eEdD][-+]?[0-9]{1,3})?")
# FORTRAN leaves the E out of a long exponent. It is read only where it could not be a range, such as 2.5-10.
_BARE_EXPONENT = re.compile(r"([-+]?[0-9]?\.[0-9]+)((?<=[0-9]{3})-[0-9]{2}|-0[0-9]|-[0-9]{3}|\+[0-9]{2,3})")
# How a reading begins, even one such as <0.1 that is no number.
_READING = re.compile(r"[<>≤≥~≈=±]* *[-+]?[.,]?[0-9](?![0-9]*/[^0-9])")
_UNIT = re.compile(r" *[(\[].*| +/.*|, .*")
_MISSING = ("", "-", "na", "n/a", "#n/a", "nan", "null", "none")
# Such a number reads both ways: a decimal fraction, or thousands.
_AMBIGUOUS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_DATE = re.compile(r"[0-9]{1,4}\.[0-9]{1,2}\.[0-9]{1,4}")
_SUMMARY = re.compile(r"((grand |sub)?total|sum|mean|average|avg|median|std\.? ?dev\.?)s? ?:?", re.IGNORECASE)
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_SAMPLE = 200
# A spreadsheet's error value, such as #DIV/0!, is no remark.
_REMARK = re.compile(r"^#(?![A-Z/0]+[!?]|N/A|#{3,}[,;\t])[# ]*")
_HINT = re.compile(r'"?sep=."?', re.IGNORECASE)


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def _is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell) or _BARE_EXPONENT.fullmatch(cell)) and not _DATE.fullmatch(cell)


def _is_summary(row: Row) -> bool:
    return bool(_SUMMARY.fullmatch(next(filter(None, row.cells))))


def without_unit(heading: str) -> str:
    return _UNIT.sub("", heading)


def _has_a_word(row: Row) -> bool:
    return any(re.fullmatch(r"[^\d#]+", cell) and cell.lower() not in _MISSING for cell in row.cells)


def _tidied(cell: str) -> str:
    return (cell if cell.isascii() else cell.translate(_FULL_WIDTH)).strip()


def _split(lines: Sequence[str], delimiter: str) -> list[Row]:
    if delimiter == _GAP:
        lines, delimiter = [re.sub(r"\s{2,}", "\t", line.strip()) for line in lines], "\t"
    elif delimiter == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    rows = (Row(reader.line_num, [_tidied(cell) for cell in cells]) for cells in reader)
    return [row for row in rows if any(row.cells)]


def _merit(rows: Sequence[Row]) -> int:
    """Of a way of splitting: rows of numbers count for it, and cells that hold pieces of several against."""
    cells = (cell for row in rows if len(row.cells) > 1 for cell in row.cells if not _is_number(cell))
    split_badly = sum(bool(re.search(r"[0-9][,;|\t ]+[-+.0-9]|^[,;|]|[,;|]$", cell)) for cell in cells)
    return 4 * sum(sum(map(_is_number, row.cells)) >= 2 for row in rows) - split_badly


class Table:
    """`decimal` is the decimal mark, if the user has named it. Without a `delimiter`, the likeliest is taken."""

    def __init__(
        self,
        lines: Sequence[str],
        name: str,
        decimal: str | None,
        report: Callable[[Diagnostic], None],
        delimiter: str | None = None,
    ):
        self.name = name
        self.report = report
        self.decimal = decimal
        remarks = {number for number, line in enumerate(lines, 1) if _REMARK.match(line)}
        lines = ["" if _HINT.fullmatch(line) else _REMARK.sub("", line) for line in lines]
        try:
            merits = {
                mark: _merit(_split(lines[:_SAMPLE], mark)) for mark in ([delimiter] if delimiter else _DELIMITERS)
            }
            self.delimiter = max(merits, key=merits.__getitem__)
            rows = _split(lines, self.delimiter)
        except csv.Error as error:
            raise BatchError(f"this is not a table: {error}", Place(name)) from None
        data = [row for row in rows if row.line not in remarks and sum(map(_is_number, row.cells)) >= 2]
        if not data:
            last = f" (line {rows[-1].line} is `{lines[rows[-1].line - 1][:60]}`)" if rows else ""
            raise BatchError(f"no row holds two numbers{last}; a table needs a column for x and one for y", Place(name))
        width = max(len(row.cells) for row in data)
        self.numeric = [c for c in range(width) if 2 * sum(_is_number(row.cell(c)) for row in data) >= len(data)]
        first = next((row for row in data if all(_is_number(row.cell(c)) for c in self.numeric)), data[0])
        above = [row for row in rows if row.line < first.line]
        self.headers = [row for row in above if self._is_header(row, first)]
        # A second line of words may give the units, but one of readings that are no numbers is data.
        self.headers[1:] = [row for row in self.headers[1:] if not self._has_readings(row)]
        # A title's comma has a blank after it, which a header's usually lacks.
        self.headers = [row for row in self.headers[:-1] if ", " not in lines[row.line - 1]] + self.headers[-1:]
        if not self.headers and above and _has_a_word(above[-1]) and len(above[-1].cells) == len(first.cells):
            self.headers = above[-1:]
            self.warn("heading", f"line {above[-1].line} is taken for the header, though it has numbers in it")
        # Whatever follows a header is data, however bad.
        start = self.headers[-1].line + 1 if self.headers else data[0].line
        for row in () if self.headers else above:
            if row.line < start and len(row.cells) > 1 and any(map(_is_number, row.cells)):
                self.warn("heading", f"line {row.line} is taken for a heading, since it is not all numbers")
        self.rows = [row for row in rows if row.line >= start and row.line not in remarks]
        self.rows = [row for row in self.rows if not re.fullmatch(r"[-=_+|: ]*", "".join(row.cells))]
        # Where such words label the rows above too, they are data.
        count = sum(not _is_summary(row) for row in self.rows)
        if count and not any(map(_is_summary, self.rows[:count])):
            for row in self.rows[count:]:
                self.warn("summary", f"line {row.line} sums up the rows above it, and is left out")
            del self.rows[count:]
        titles = [row for row in above if row.line < start and row not in self.headers]
        self.title = (", " if self.delimiter.strip(" ") else " ").join(filter(None, titles[0].cells)) if titles else ""

    def _is_header(self, row: Row, first: Row) -> bool:
        names = [cell for column in self.numeric if re.search(r"[^-=_+: ]", cell := row.cell(column))]
        fits = self.delimiter.strip(" ") or len(row.cells) == len(first.cells)
        return bool(fits) and len(names) > 1 and not any(map(_is_number, names))

    def _has_readings(self, row: Row) -> bool:
        return all(_READING.match(cell) or cell.lower() in _MISSING for cell in map(row.cell, self.numeric))

    def refusal(self, row: Row, message: str) -> BatchError:
        return BatchError(f"line {row.line}: {message}", Place(self.name))

    def warn(self, code: str, message: str) -> None:
        self.report(Diagnostic("warning", code, message, Place(self.name)))

    def heading(self, column: int) -> str:
        """With its unit, if that is on a line of its own."""
        return " ".join(filter(None, (row.cell(column) for row in self.headers)))

    def named(self, *names: str, exactly: bool = False) -> int | None:
        """The column with one of these names; or unless `exactly`, the only one that has such a name and a unit."""
        for row in reversed(self.headers):
            for column, cell in enumerate(row.cells):
                if cell.casefold() in names:
                    return column
        cells = ((column, cell) for row in self.headers for column, cell in enumerate(row.cells))
        alike = {column for column, cell in cells if without_unit(cell).casefold() in names}
        return alike.pop() if len(alike) == 1 and not exactly else None

    def column(self, choice: str) -> int:
        """From 0, for a column's name or its number from 1."""
        if (column := self.named(choice.strip().casefold())) is not None:
            return column
        width = max(len(row.cells) for row in self.rows)
        if re.fullmatch(r"[0-9]{1,6}", choice) and 1 <= int(choice) <= width:
            return int(choice) - 1
        names = f": {', '.join(filter(None, self.headers[-1].cells))}" if self.headers else ", and no header"
        raise BatchError(f"there is no column {choice!r}; it has {counted(width, 'column')}{names}", Place(self.name))

    def numbers(self, columns: Sequence[int]) -> list[tuple[int, list[Decimal]]]:
        """Each row's line, and its values in these columns."""
        mark = self.decimal or self._decimal_mark(columns)
        widest = len((self.headers or self.rows)[-1 if self.headers else 0].cells)
        found: list[tuple[int, list[Decimal]]] = []
        for row in self.rows:
            cells = [row.cell(column) for column in columns]
            if self.delimiter in (",", " ", _GAP) and any(map(_is_number, row.cells[widest:])):
                cause = "; is a comma or a blank inside a number?"
                raise self.refusal(row, f"{len(row.cells)} cells, where the first row has {widest}{cause}")
            if self.delimiter in (" ", _GAP) and len(row.cells) < widest and max(columns) < len(row.cells):
                raise self.refusal(row, "a cell is missing, and blanks do not show which")
            if any(cell.lower() in _MISSING for cell in cells):
                self.warn("missing-value", f"line {row.line} lacks a value, and is left out")
            elif not found and all(_READING.match(cell) and not _is_number(cell) for cell in cells):
                self.warn("missing-value", f"line {row.line} has no numbers, only `{cells[0]}`, and is left out")
            else:
                found.append((row.line, [self._value(row, column, mark) for column in columns]))
        if not found:
            raise BatchError("no row has a value in every chosen column", Place(self.name))
        *parts, (line, last) = found
        if (
            len(parts) > 2
            and all(last)
            and last == [sum(column) for column in zip(*(v for _, v in parts), strict=True)]
        ):
            self.warn("summary", f"line {line} is the sum of the rows above it; if it is a total, take it out")
        return found

    def _decimal_mark(self, columns: Sequence[int]) -> str:
        marked = [
            (row, cell)
            for row in self.rows
            for column in {*columns, *self.numeric}
            if _is_number(cell := row.cell(column)) and ("." in cell or "," in cell)
        ]
        for _, cell in marked:
            if not _AMBIGUOUS.fullmatch(cell):
                last = max(".,", key=cell.rfind)
                return last if cell.count(last) == 1 else ".,".replace(last, "")
        if doubtful := [(row, cell) for row, cell in marked if "," in cell or self.delimiter == ";"]:
            row, cell = doubtful[0]
            doubt = f"`{cell}` could be a fraction or thousands; say which mark is the decimal one with --decimal"
            if self.delimiter != ";":
                raise self.refusal(row, doubt)
            self.warn("decimal-mark", f"line {row.line}: {doubt} (it is read as a fraction)")
            return cell[-4]
        return "."

    def _value(self, row: Row, column: int, mark: str) -> Decimal:
        cell, other = row.cell(column), ".,".replace(mark, "")
        if bare := _BARE_EXPONENT.fullmatch(cell):
            return Decimal("E".join(bare.groups()))
        whole = rf"[0-9]*|[1-9][0-9]{{0,2}}([{other}' ][0-9]{{3}})+"
        if not _is_number(cell) or not re.fullmatch(rf"[-+]?({whole})([{mark}][0-9]*)?([eEdD].*)?", cell):
            why = f" with a decimal {'point' if mark == '.' else 'comma'}" if _is_number(cell) else ""
            raise self.refusal(row, f"`{cell}` in column {column + 1} is not a number{why}")
        if other in cell and mark not in cell:
            self.warn("thousands", f"line {row.line}: `{cell}` is read as thousands")
        return Decimal(re.sub(f"[{other}' ]", "", cell).replace(mark, ".").upper().replace("D", "E"))
