from __future__ import annotations

from typing import Any

import click

from fortran_batch.cli import options as shared
from fortran_batch.cli.inputs import input_options, open_source
from fortran_batch.cli.terminal import Messages, write_lines
from fortran_batch.listings.tracing import trace_lines


@click.command(short_help="Follow a line of the listing back to its cards.")
@click.argument("deck")
@click.option("--line", type=click.IntRange(1), required=True, help="The listing's line, as `diff` numbers it.")
@click.option(
    "--depth", type=click.IntRange(1, 6), default=2, show_default=True, help="How many statements back to follow."
)
@shared.tape_option
@shared.machine_options
@input_options
def trace(deck: str, line: int, depth: int, **options: Any) -> int:
    """Show the statement of DECK that printed a line and, for each value in it, the card that last set it.

    No mounted tape is written.

    \b
    Examples:
      fortran-batch trace decks/fortran/f4-romberg.deck --line 4
      fortran-batch trace decks/fortran/f4-romberg.deck --line 4 --depth 4
    """
    with Messages() as messages, open_source(deck, options) as source:
        setup = shared.job_setup(options)._replace(report=messages)
        lines = trace_lines(source, options["program"], options["machine"], setup, line, depth)
    write_lines(lines)
    return 0
