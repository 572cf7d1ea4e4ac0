from __future__ import annotations

import os
import sys
from typing import Any

import click

from fortran_batch.cli import options as shared
from fortran_batch.cli.inputs import input_options, open_source
from fortran_batch.cli.terminal import Messages, write_lines
from fortran_batch.listings.compare import compare
from fortran_batch.listings.differences import Paint, describe
from fortran_batch.listings.tolerance import Tolerance


def chosen_tolerance(options: dict[str, Any]) -> Tolerance:
    return Tolerance(options["last_digit"], options["rtol"], options["atol"], options["numbers"])


def _in_red(text: str) -> str:
    return click.style(text, fg="red", bold=True)


def chosen_paint() -> Paint:
    return _in_red if sys.stdout.isatty() and not os.environ.get("NO_COLOR") else str


@click.command(short_help="Compare a listing with a golden one.")
@click.argument("actual")
@click.argument("golden")
@shared.tolerance_options
@input_options
def diff(actual: str, golden: str, **options: Any) -> int:
    """Compare the listing ACTUAL with GOLDEN: exactly, unless a tolerance is given. Either may be -.

    Integers and text always stay exact. --container, --encoding and --file apply to GOLDEN.

    \b
    Examples:
      fortran-batch diff report.tape9 goldens/polfit/report.tape9
      fortran-batch run old.deck | fortran-batch diff - typed-in.txt --numbers --last-digit 1
    """
    if actual == golden == "-":
        raise click.UsageError("only one of the listings can be standard input")
    with Messages() as messages, open_source(actual, {}) as ours, open_source(golden, options) as theirs:
        comparison = compare(ours.lines(messages), theirs.lines(messages), chosen_tolerance(options))
    write_lines(describe(comparison, chosen_paint()))
    return int(comparison.count > 0 or messages.has_errors)
