from __future__ import annotations

import os
import sys
from decimal import Decimal
from typing import Any

import click

from fortran_batch.cli import options as shared
from fortran_batch.cli.columns import choose_columns, read_table
from fortran_batch.cli.inputs import encoding_option, input_paths
from fortran_batch.cli.terminal import Messages
from fortran_batch.media.output import Outputs
from fortran_batch.programs import PROGRAMS
from fortran_batch.programs.punching import Columns, Punch, Settings, model_variables, takes_weights


def _numbers(_context: click.Context, _parameter: click.Parameter, text: str | None) -> list[Decimal] | None:
    return None if text is None else [shared.decimal_number(part) for part in text.split(",")]


def _constraints(
    _context: click.Context, _parameter: click.Parameter, texts: tuple[str, ...]
) -> list[list[Decimal]] | None:
    if any(text.count("=") != 1 or "," in text.partition("=")[2] for text in texts):
        raise click.BadParameter("write a factor for each coefficient, then = and their sum, as in 1,2,4=0.5")
    return [[shared.decimal_number(part) for part in text.replace("=", ",").split(",")] for text in texts] or None


@click.command(short_help="Make a deck from a table: CSV, plain text or .xlsx.")
@click.argument("table")
@click.option("--program", type=click.Choice([name for name in PROGRAMS if name != "fortran"], False), required=True)
@click.option(
    "-x",
    "--x",
    metavar="COLUMN",
    multiple=True,
    help="By name, or by number from 1. Default: `x`, or the first. dgjfit and nlsqf take several.",
)
@click.option("-y", "--y", metavar="COLUMN", help="Default: `y`, or the next column of numbers.")
@click.option("-w", "--weight", metavar="COLUMN", help="Default: none, unless the columns are x, y and w.")
@click.option("--sigma", metavar="COLUMN", help="The standard deviations of y. Each weight is 1/sigma**2.")
@click.option("--sheet", metavar="SHEET", help="Of a workbook, by name or number. Default: the first with numbers.")
@click.option("--title", help="Default: the table's title row, or the file's name.")
@click.option("--degree", type=click.IntRange(0, 20), metavar="N", help="Default: 1; for fitlos, 3.")
@click.option("--no-intercept", is_flag=True, default=None, help="dgjfit: leave out the constant term.")
@click.option(
    "--constraint",
    metavar="F,F...=V",
    multiple=True,
    callback=_constraints,
    help="dgjfit: make the coefficients, each times its F, add up to V. Repeat it for more.",
)
@click.option("--at", metavar="X,X...", callback=_numbers, help="polfit: extra x at which to print the fit.")
@click.option("--segments", type=click.IntRange(1), metavar="N", help="fitlos. Default: the most there can be.")
@click.option("--joints", metavar="X,X...", callback=_numbers, help="fitlos: the inner joints.")
@click.option("--log-x", is_flag=True, default=None, help="fitlos: fit against the logarithm of x.")
@click.option("--log-y", is_flag=True, default=None, help="fitlos: fit the logarithm of y.")
@click.option("--model", metavar="FORMULA", help="nlsqf: y in FORTRAN, from B(1), B(2) ... and X, or X1, X2 ...")
@click.option("--start", metavar="B,B...", callback=_numbers, help="nlsqf: the starting parameters.")
@click.option("--iterations", type=click.IntRange(1), metavar="N", help="nlsqf: the most to make. Default: 500.")
@shared.size_option("--tolerance", "nlsqf: an RMS error at which to stop short of the minimum.")
@click.option("--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark, if 1,234 is in doubt.")
@encoding_option
@click.option("-o", "--output", metavar="FILE", help="Write the deck to a file.")
def punch(table: str, program: str, output: str | None, **options: Any) -> None:
    """Make a deck for a program from TABLE, on standard output. TABLE may be - for standard input.

    \b
    Examples:
      fortran-batch punch decks/wind.csv --program polfit --degree 2 -x speed -y drag > wind.deck
      fortran-batch punch decks/wind.csv --program fitlos --segments 2 --log-x --log-y -o log.deck
      fortran-batch punch decks/wind.csv --program dgjfit --degree 2 --no-intercept
      fortran-batch punch decks/wind.csv --program nlsqf --model 'B(1)*SPEED**B(2)' --start 0.1,2
    """
    with Messages() as messages, Outputs(input_paths(table)) as outputs:
        parsed = read_table(table, options, messages)
        xs, y, w = choose_columns(parsed, options, model_variables(options["model"]), takes_weights(program))
        rows = parsed.numbers([*xs, y] if w is None else [*xs, y, w])
        columns = Columns([parsed.heading(x) for x in xs], parsed.heading(y), bool(options["sigma"]))
        stem = "DATA" if table == "-" else os.path.splitext(os.path.basename(table))[0][:48]
        options["title"] = options["title"] or parsed.title or stem
        settings = Settings(**{name: options[name] for name in Settings._fields})
        cards = Punch(parsed.name, rows, messages, columns).deck(program, settings)
        deck = "".join(f"{card}\n" for card in cards)
        stream = sys.stdout.buffer if output in (None, "-") else outputs.create(str(output))
        stream.write(deck.encode("utf-8", "replace"))
