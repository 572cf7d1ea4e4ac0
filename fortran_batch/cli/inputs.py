"""The options that say how a file is to be read."""

from __future__ import annotations

import sys
from typing import Any

import click

from fortran_batch.cli.options import together
from fortran_batch.media import READABLE
from fortran_batch.media.source import ReadOptions, Source
from fortran_batch.media.text import LONGEST_LINE


def _one_file(_context: click.Context, _parameter: click.Parameter, numbers: tuple[int, ...]) -> int | None:
    """The last counts, as it does for any option, and scripts may rely on that."""
    if len(set(numbers)) > 1:
        advice = "`inspect --extract` writes out all, and `run` takes several"
        click.echo(f"warning: only --file {numbers[-1]} is taken; {advice}", err=True)
    return numbers[-1] if numbers else None


encoding_option = click.option("--encoding", metavar="NAME", help="Such as cp437, cp500, or the keypunch: 026 or 029.")
input_options = together(
    click.option("--container", type=click.Choice(READABLE), help="The kind of file, if its content misleads."),
    encoding_option,
    click.option(
        "--file",
        type=click.IntRange(1),
        metavar="N",
        multiple=True,
        callback=_one_file,
        help="Take only the Nth file of a tape, as `inspect` numbers them.",
    ),
    click.option(
        "--record-length",
        type=click.IntRange(1, LONGEST_LINE),
        metavar="N",
        help="Cut each block into records of N characters, where no label says.",
    ),
)


def open_source(path: str, options: dict[str, Any]) -> Source:
    chosen = ReadOptions(*(options.get(name) for name in ReadOptions._fields))
    return Source(sys.stdin.buffer, "standard input", chosen) if path == "-" else Source.open(path, chosen)


def input_paths(*paths: str | None) -> list[str]:
    """Standard input may be a file too."""
    return ["/dev/stdin" if path == "-" else path for path in paths if path]
