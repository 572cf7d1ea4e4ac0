"""The table that `punch` reads, and which of its columns it takes."""

from __future__ import annotations

import io
import re
import sys
from collections.abc import Sequence
from typing import Any

from fortran_batch.cli.terminal import Messages
from fortran_batch.diagnostics import BatchError, Diagnostic, Place
from fortran_batch.listings.extras import require
from fortran_batch.media import workbook
from fortran_batch.media.source import ReadOptions, Source
from fortran_batch.media.table import Table

_AN_ERROR = re.compile(
    r"(?<![^\W_])(sigma|\u03c3|s\.?d|std|stdd?ev|s\.?e|err|errors?|unc|uncertainty)(?![^\W_])|±|^dy$"
)


def read_table(path: str, options: dict[str, Any], messages: Messages) -> Table:
    name, mark = "standard input" if path == "-" else path, {"point": ".", "comma": ","}.get(options["decimal"])
    stream = io.BytesIO(content := _content(path))
    if workbook.is_workbook(content):
        require(f"{name} is a workbook, and reading it", "openpyxl", extra="xlsx")
        lines, remark = workbook.sheet_lines(stream, name, options["sheet"])
        if remark:
            messages(Diagnostic("warning", "sheets", remark, Place(name)))
        return Table(lines, name, mark, messages, delimiter="\t")
    if options["sheet"]:
        raise BatchError("--sheet is for an .xlsx workbook, and this is not one", Place(name))
    return Table(Source(stream, name, ReadOptions(encoding=options["encoding"])).lines(messages), name, mark, messages)


def _content(path: str) -> bytes:
    if path == "-":
        return sys.stdin.buffer.read()
    with Source.open(path, ReadOptions("text")) as source:
        source.stream.seek(0)
        return source.stream.read()


def choose_columns(
    table: Table, options: dict[str, Any], variables: Sequence[str], takes_weights: bool
) -> tuple[list[int], int, int | None]:
    """Each x, then y, then any weight or sigma. With no -x, the columns that a model's `variables` name are its x."""
    if options["weight"] and options["sigma"]:
        raise BatchError("give the weights by -w or by --sigma, but not both")
    xs = [table.column(choice) for choice in options["x"]]
    y, w = (
        table.column(choice) if choice else None for choice in (options["y"], options["weight"] or options["sigma"])
    )
    takes_defaults = not xs and y is None and w is None
    if len(set(xs)) < len(xs):
        raise BatchError("-x chooses one column twice", Place(table.name))
    if y is None and (column := table.named("y", exactly=True)) not in (*xs, w):
        y = column
    if not xs:
        named = [table.named(name.casefold()) for name in variables]
        if "X" in variables or not any(column is not None for column in named):
            named = [table.named("x", exactly=True)]
        xs = [column for column in named if column is not None and column not in (y, w)]
    # In any other table, a column named weight is as likely to be in kilograms.
    if takes_defaults and xs and y is not None and takes_weights:
        w = table.named("w", "weight", "weights", exactly=True)
    if options["weight"] and w is not None and _AN_ERROR.search((heading := table.heading(w)).casefold()):
        table.warn("sigma", f"`{heading}` is taken for the weights; if it holds standard deviations, use --sigma")

    spare = [column for column in table.numeric if column not in (*xs, y, w)]
    guesses = (not xs) + (y is None)
    if len(spare) < guesses:
        message = "it needs a column of numbers for x and another for y; choose them with -x and -y"
        raise BatchError(message, Place(table.name))
    xs, y = xs or spare[:1], spare[guesses - 1] if y is None else y
    if 0 < guesses < len(spare):
        names = [f"{column + 1}" + f" (`{table.heading(column)}`)" * bool(table.heading(column)) for column in (*xs, y)]
        chosen = f"x is column {' and '.join(names[:-1])} and y is column {names[-1]}"
        table.warn("columns", f"{chosen}; choose others with -x, -y and -w")
    return xs, y, w
