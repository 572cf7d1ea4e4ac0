from __future__ import annotations

import json
from typing import Any

import click

from fortran_batch.cli.inputs import input_options, open_source
from fortran_batch.cli.terminal import Messages, write_lines
from fortran_batch.listings import contents_view
from fortran_batch.listings.contents import Contents, extract, survey
from fortran_batch.media.source import UnknownContainer


@click.command(short_help="Say what is in a tape image, a deck or any other file.")
@click.argument("path", metavar="FILE")
@click.option("--extract", "folder", metavar="FOLDER", help="Write each of its files there.")
@click.option("--json", "as_json", is_flag=True, help="Say it in JSON.")
@input_options
def inspect(path: str, folder: str | None, as_json: bool, **options: Any) -> int:
    """Say what FILE is: its container, code and labels, and each file in it. FILE may be - for standard input.

    \b
    Examples:
      fortran-batch inspect tapes/three-files.tap
      fortran-batch inspect tapes/three-files.tap --extract three-files
      fortran-batch inspect decks/fortran/f4-gauss.deck --json
    """
    if folder == "":
        raise click.UsageError("--extract needs a folder's name")
    notes: list[str] = []
    with Messages() as messages:
        try:
            with open_source(path, options) as source, messages.progress("reading", source.fraction_read):
                contents = survey(source, messages)
                if folder:
                    notes = [f"wrote {written}" for written in extract(source, contents, folder)]
                    notes = ["", *(notes or ["There is nothing to extract."])]
        except UnknownContainer as unknown:
            if folder:
                raise
            contents = Contents(unknown.diagnostic.place.file, unknown.size, None, None, None, None, [])
            notes = [unknown.diagnostic.message]
    if as_json:
        write_lines([json.dumps(contents_view.to_json(contents), indent=2)])
    else:
        write_lines([*contents_view.describe(contents), *notes])
    return int(messages.has_errors)
