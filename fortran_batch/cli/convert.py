from __future__ import annotations

import sys
from typing import Any

import click

from fortran_batch.cli.inputs import input_options, input_paths, open_source
from fortran_batch.cli.terminal import Messages
from fortran_batch.media import WRITABLE
from fortran_batch.media.images import write_image
from fortran_batch.media.output import Outputs


@click.command(short_help="Turn a deck or listing into another container.")
@click.argument("source_path", metavar="IN")
@click.argument("target_path", metavar="OUT")
@click.option("--to", type=click.Choice(WRITABLE), required=True, help="The container to write.")
@input_options
def convert(source_path: str, target_path: str, to: str, **options: Any) -> int:
    """Write the cards or lines of IN to OUT in another container. Either may be -.

    In text, a tape mark or an end-of-file card is the line ~.

    \b
    Examples:
      fortran-batch convert decks/polfit/report.deck report.tap --to tap
      fortran-batch convert archive.p7b - --to text --file 2
    """
    with Messages() as messages, Outputs(input_paths(source_path)) as outputs:
        with open_source(source_path, options) as source:
            image = write_image(source.lines(messages, labels=True), to, source.name, messages)
        (sys.stdout.buffer if target_path == "-" else outputs.create(target_path)).writelines(image)
    return int(messages.has_errors)
