from __future__ import annotations

from pathlib import Path

import click

from fortran_batch.cli.terminal import write_lines, write_out
from fortran_batch.diagnostics import counted
from fortran_batch.listings import samples


@click.command(short_help="List or print the sample decks.")
@click.argument("name", required=False)
@click.option("--copy", "folder", type=click.Path(path_type=Path), metavar="FOLDER", help="Write every sample there.")
def example(name: str | None, folder: Path | None) -> None:
    """List the sample decks, or print the one called NAME.

    --copy writes the folders decks, goldens and tapes, which the other commands' examples use.

    \b
    Examples:
      fortran-batch example
      fortran-batch example polfit/report | fortran-batch run -
      fortran-batch example --copy .
    """
    if name and folder:
        raise click.UsageError("--copy writes every sample, so it takes no NAME")
    if folder:
        write_lines([f"{folder}: {counted(samples.copy_to(folder), 'file')} written, under decks, goldens and tapes"])
    elif name:
        write_out(samples.deck_named(name).read_text("utf-8"))
    else:
        write_lines(samples.catalogue())
