from __future__ import annotations

import os
import sys
from typing import Any

import click

from fortran_batch.cli.inputs import input_options, input_paths, open_source
from fortran_batch.cli.terminal import Messages, Screen
from fortran_batch.listings.extras import require
from fortran_batch.listings.paper import as_records
from fortran_batch.media.output import Outputs


@click.command("print", short_help="Show a listing as paper would.")
@click.argument("listing")
@click.option("--pdf", metavar="FILE", help="Write the pages as line-printer paper instead.")
@click.option("--control/--no-control", default=None, help="Whether column 1 is carriage control, if it misleads.")
@input_options
def print_listing(listing: str, pdf: str | None, control: bool | None, **options: Any) -> int:
    """Show LISTING with its carriage control obeyed. It may be text or a tape image, or - for standard input.

    A new page is a rule on a terminal, and a form feed anywhere else.

    \b
    Examples:
      fortran-batch print goldens/polfit/report.tape9
      fortran-batch print tapes/report-tape9.tap --pdf report.pdf
    """
    if pdf:
        require("--pdf", "matplotlib", "reportlab")
    if pdf == "-" and sys.stdout.isatty():
        raise click.UsageError("a PDF is not for a terminal; name a file")
    with Messages() as messages, Outputs(input_paths(listing)) as outputs, open_source(listing, options) as source:
        records = as_records(source.lines(messages), control)
        if pdf:
            from fortran_batch.listings.fanfold import write_fanfold

            stream = sys.stdout.buffer if pdf == "-" else outputs.create(pdf)
            write_fanfold(records, stream, os.path.basename(source.name), messages)
        else:
            Screen(messages).print(records)
    return int(messages.has_errors)
