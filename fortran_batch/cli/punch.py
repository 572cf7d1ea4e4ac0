from __future__ import annotations

import os
import sys
from decimal import Decimal
from typing import Any

import click

from fortran_batch.cli import options as shared
from fortran_batch.cli.inputs import encoding_option, input_paths, open_source
from fortran_batch.cli.terminal import Messages
from fortran_batch.diagnostics import BatchError, Place
from fortran_batch.media.output import Outputs
from fortran_batch.media.table import Table
from fortran_batch.programs import PROGRAMS
from fortran_batch.programs.punching import Punch, Settings, takes_weights


def _numbers(_context: click.Context, _parameter: click.Parameter, text: str | None) -> list[Decimal] | None:
    return None if text is None else [shared.decimal_number(part) for part in text.split(",")]


@click.command(short_help="Make a deck from a CSV or whitespace table.")
@click.argument("table")
@click.option("--program", type=click.Choice([name for name in PROGRAMS if name != "fortran"], False), required=True)
@click.option("-x", "--x", metavar="COLUMN", help="By name, or by number from 1. Default: `x`, or the first.")
@click.option("-y", "--y", metavar="COLUMN", help="Default: `y`, or the next column of numbers.")
@click.option("-w", "--weight", metavar="COLUMN", help="Default: none, unless the columns are x, y and w.")
@click.option("--title", help="Default: the table's title row, or the file's name.")
@click.option("--degree", type=click.IntRange(0, 20), metavar="N", help="Default: 1; for fitlos, 3.")
@click.option("--at", metavar="X,X...", callback=_numbers, help="polfit: extra x at which to print the fit.")
@click.option("--segments", type=click.IntRange(1), metavar="N", help="fitlos. Default: the most there can be.")
@click.option("--joints", metavar="X,X...", callback=_numbers, help="fitlos: the inner joints.")
@click.option("--log-x", is_flag=True, default=None, help="fitlos: fit against the logarithm of x.")
@click.option("--log-y", is_flag=True, default=None, help="fitlos: fit the logarithm of y.")
@click.option("--model", metavar="FORMULA", help="nlsqf: y in FORTRAN, from X and B(1), B(2) ...")
@click.option("--start", metavar="B,B...", callback=_numbers, help="nlsqf: the starting parameters.")
@click.option("--iterations", type=click.IntRange(1), metavar="N", help="nlsqf: the most to make. Default: 50.")
@shared.size_option("--tolerance", "nlsqf: the RMS error at which to stop. Default: 0.")
@click.option("--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark, if 1,234 is in doubt.")
@encoding_option
@click.option("-o", "--output", metavar="FILE", help="Write the deck to a file.")
def punch(table: str, program: str, output: str | None, **options: Any) -> None:
    """Make a deck for a program from TABLE, on standard output. TABLE may be - for standard input.

    \b
    Examples:
      fortran-batch punch wind.csv --program polfit --degree 2 -x speed -y drag > wind.deck
      fortran-batch punch lamp.csv --program fitlos --segments 3 --log-x --log-y -o lamp.deck
      fortran-batch punch decay.csv --program nlsqf --model 'B(1)*EXP(-B(2)*X)' --start 10,0.1
    """
    with Messages() as messages, Outputs(input_paths(table)) as outputs:
        with open_source(table, options) as source:
            mark = {"point": ".", "comma": ","}.get(options["decimal"])
            parsed = Table(source.lines(messages), source.name, mark, messages)
        rows = parsed.numbers(_columns(parsed, program, options))
        stem = "DATA" if table == "-" else os.path.splitext(os.path.basename(table))[0][:48]
        options["title"] = options["title"] or parsed.title or stem
        settings = Settings(**{name: options[name] for name in Settings._fields})
        deck = "".join(f"{card}\n" for card in Punch(source.name, rows, messages).deck(program, settings))
        stream = sys.stdout.buffer if output in (None, "-") else outputs.create(str(output))
        stream.write(deck.encode("utf-8", "replace"))


def _columns(table: Table, program: str, options: dict[str, Any]) -> list[int]:
    chosen = {role: table.column(options[role]) for role in ("x", "y", "weight") if options[role]}
    takes_defaults = not chosen
    for role in "xy":
        if role not in chosen and (column := table.named(role)) is not None and column not in chosen.values():
            chosen[role] = column
    # In any other table, a column named weight is as likely to be in kilograms.
    weights = table.named("w", "weight", "weights")
    if takes_defaults and len(chosen) == 2 and weights is not None and takes_weights(program):
        chosen["weight"] = weights
    spare = [column for column in table.numeric if column not in chosen.values()]
    guessed = [role for role in "xy" if role not in chosen]
    if len(spare) < len(guessed):
        raise BatchError(
            "it needs a column of numbers for x and another for y; choose them with -x and -y", Place(table.name)
        )
    chosen |= dict(zip(guessed, spare, strict=False))
    if guessed and len(spare) > len(guessed):
        message = f"x is column {chosen['x'] + 1} and y is column {chosen['y'] + 1}; choose others with -x, -y and -w"
        table.warn("columns", message)
    return [chosen[role] for role in ("x", "y", "weight") if role in chosen]
