"""A sheet of an .xlsx workbook, as lines of cells with tabs between them. It needs the `xlsx` extra."""

from __future__ import annotations

import csv
import io
import warnings
from typing import Any, BinaryIO

from fortran_batch.diagnostics import BatchError, Place


def is_workbook(content: bytes) -> bool:
    return content.startswith(b"PK\3\4") and b"xl/" in content


def sheet_lines(stream: BinaryIO, name: str, choice: str | None) -> tuple[list[str], str]:
    """A line for each row, and a remark if there were other sheets to choose from."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Of styles and extensions, which hold no data.
            return _read(stream, name, choice)
    except (BatchError, MemoryError):
        raise
    except Exception as error:
        # The library passes on whatever its zip and XML readers raise.
        raise BatchError(f"this workbook cannot be read ({error}); save it again, or as CSV", Place(name)) from None


def _read(stream: BinaryIO, name: str, choice: str | None) -> tuple[list[str], str]:
    from openpyxl import load_workbook

    sheets = load_workbook(stream, read_only=True, data_only=True).worksheets
    if choice is None:
        filled = [sheet for sheet in sheets if sheet.sheet_state == "visible" and _has_numbers(sheet)]
        sheet = (filled or sheets)[0]
        remark = f"sheet {sheet.title!r} is read; choose another with --sheet" if len(filled) > 1 else ""
    else:
        choices = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
        choices |= {sheet.title.casefold(): sheet for sheet in sheets}
        if choice.casefold() not in choices:
            titles = ", ".join(sheet.title for sheet in sheets)
            raise BatchError(f"there is no sheet {choice!r}; it has {titles}", Place(name))
        sheet, remark = choices[choice.casefold()], ""
    formulas = load_workbook(stream, read_only=True)[sheet.title]
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(
        map(_cell, values, written) for values, written in zip(_rows(sheet), _rows(formulas), strict=True)
    )
    return text.getvalue().split("\n")[:-1], remark


def _rows(sheet: Any) -> Any:
    # Some programs state a sheet's size wrongly, and the library would stop there.
    sheet.reset_dimensions()
    return sheet.iter_rows()


def _has_numbers(sheet: Any) -> bool:
    return any(sum(cell.value is not None for cell in row) > 1 and _holds_a_number(row) for row in _rows(sheet))


def _holds_a_number(row: Any) -> bool:
    return any(str(cell.value).strip().lstrip("+-.")[:1].isdigit() for cell in row)


def _cell(shown: Any, written: Any) -> str:
    """A formula that no spreadsheet has worked out yet stands for itself, so that it is not taken for a gap."""
    is_unworked = shown.value is None and written.data_type == "f" and shown.data_type == "n"
    value = written.value if is_unworked else shown.value
    return "" if value is None else " ".join(str(value).split())
