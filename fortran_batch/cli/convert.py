from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import Any

import click

from fortran_batch.cli.inputs import input_options, input_paths, open_source
from fortran_batch.cli.terminal import Messages
from fortran_batch.media import WRITABLE
from fortran_batch.media.images import write_image
from fortran_batch.media.output import Outputs
from fortran_batch.media.source import Report, Source


class _Lines:
    """Read afresh for each pass, so that none is held. Only the first pass has anything to say."""

    def __init__(self, source: Source, report: Report):
        self.source = source
        self.report = report

    def __iter__(self) -> Iterator[str]:
        report, self.report = self.report, lambda _: None
        for chunk in self.source.stream_chunks(report, labels=True):
            yield from chunk[:-1].split("\n")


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
      fortran-batch convert tapes/three-files.tap - --to text --file 2
    """
    if target_path == "-" and to != "text" and sys.stdout.isatty():
        raise click.UsageError("an image is not for a terminal; name a file as OUT")
    inputs = input_paths(source_path)
    with Messages() as messages, Outputs(inputs) as outputs, open_source(source_path, options) as source:
        if to == "text" and source.container != "text":
            image: Iterator[bytes] = map(str.encode, source.stream_chunks(messages, labels=True))
        else:
            image = write_image(_Lines(source, messages), to, source.name, messages)
        (sys.stdout.buffer if target_path == "-" else outputs.create(target_path)).writelines(image)
    return int(messages.has_errors)
