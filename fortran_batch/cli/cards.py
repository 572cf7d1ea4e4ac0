from __future__ import annotations

from typing import Any

import click

from fortran_batch.cli import options as shared
from fortran_batch.cli.inputs import input_options, open_source
from fortran_batch.cli.terminal import Messages, write_lines
from fortran_batch.listings.card_view import view_cards


@click.command(short_help="Show a deck under a column ruler.")
@click.argument("deck")
@shared.machine_options
@input_options
def cards(deck: str, **options: Any) -> int:
    """Show each card of DECK under a column ruler, with each field's name and the value read from it.

    \b
    Examples:
      fortran-batch cards decks/polfit/report.deck
      fortran-batch cards tapes/three-files.tap --file 3
    """
    with Messages() as messages, open_source(deck, options) as source:
        setup = shared.job_setup(options)._replace(report=messages)
        lines, status = view_cards(source, options["program"], options["machine"], setup)
        write_lines(lines)
    return status
