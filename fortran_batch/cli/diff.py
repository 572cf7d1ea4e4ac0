from __future__ import annotations

import os
import re
import sys
from typing import Any

import click

from fortran_batch.cli import options as shared
from fortran_batch.cli.inputs import input_options, open_source
from fortran_batch.cli.terminal import Messages, write_painted
from fortran_batch.listings.compare import compare
from fortran_batch.listings.differences import Paint, describe
from fortran_batch.listings.tolerance import Tolerance

ignore_option = click.option(
    "--ignore", multiple=True, metavar="PATTERN", help="Pass over each line that has this regular expression in it."
)


def chosen_tolerance(options: dict[str, Any]) -> Tolerance:
    ignored = tuple(_pattern(text, options["numbers"]) for text in options["ignore"])
    return Tolerance(options["last_digit"], options["rtol"], options["atol"], options["numbers"], ignored)


def _pattern(text: str, ignores_case: bool) -> re.Pattern[str]:
    try:
        pattern = re.compile(text, re.IGNORECASE if ignores_case else 0)
    except (re.error, OverflowError, RecursionError) as error:
        raise click.UsageError(f"--ignore {text!r} is no regular expression: {error}") from None
    if pattern.search("") and pattern.search("\0"):
        raise click.UsageError(f"--ignore {text!r} would pass over every line")
    return pattern


def _in_red(text: str) -> str:
    return click.style(text, fg="red", bold=True)


def chosen_paint() -> Paint:
    return _in_red if sys.stdout.isatty() and not os.environ.get("NO_COLOR") else str


@click.command(short_help="Compare a listing with a golden one.")
@click.argument("actual")
@click.argument("golden")
@shared.tolerance_options
@ignore_option
@input_options
def diff(actual: str, golden: str, **options: Any) -> int:
    """Compare the listing ACTUAL with GOLDEN: exactly, unless a tolerance is given. Either may be -.

    Integers and text always stay exact. The options that say how a file is read apply to GOLDEN.

    \b
    Examples:
      fortran-batch diff tapes/report-tape9.tap goldens/polfit/report.tape9 --ignore 'TEST CASE'
      fortran-batch run decks/vc04/report.deck | fortran-batch diff - goldens/vc04/report.tape9
    """
    if actual == golden == "-":
        raise click.UsageError("only one of the listings can be standard input")
    with Messages() as messages, open_source(actual, {}) as ours, open_source(golden, options) as theirs:
        comparison = compare(ours.lines(messages), theirs.lines(messages), chosen_tolerance(options))
    write_painted(describe(comparison, chosen_paint()))
    return int(comparison.count > 0 or messages.has_errors)
