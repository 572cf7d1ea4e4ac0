from __future__ import annotations

from collections import Counter
from pathlib import Path
from textwrap import indent
from typing import Any

import click

from fortran_batch.cli import options as shared
from fortran_batch.cli.diff import chosen_paint, chosen_tolerance, ignore_option
from fortran_batch.cli.terminal import Messages, write_lines, write_painted
from fortran_batch.diagnostics import counted
from fortran_batch.listings.replay import Request, find_pairs, replay_all


@click.command(short_help="Run a tree of decks against their goldens.")
@click.argument("decks", type=click.Path(path_type=Path))
@click.argument("goldens", type=click.Path(path_type=Path))
@click.option("--update", is_flag=True, help="Write each golden that is missing or differs.")
@shared.tolerance_options
@ignore_option
@shared.machine_options
def replay(decks: Path, goldens: Path, update: bool, **options: Any) -> int:
    """Run every deck under DECKS, and compare its tape with the .tape9 file at the same place under GOLDENS.

    \b
    Examples:
      fortran-batch replay decks goldens
      fortran-batch replay decks/vc04 goldens/vc04 --last-digit 1
    """
    pairs = find_pairs(decks, goldens)
    setup, tolerance = shared.job_setup(options), chosen_tolerance(options)
    request = Request(options["program"], options["machine"], setup, tolerance, update, chosen_paint())
    states: Counter[str] = Counter()
    with Messages() as messages, messages.progress("replaying", lambda: states.total() / len(pairs)):
        for result in replay_all(pairs, request):
            states[result.state] += 1
            messages.erase_bar()
            write_lines([f"{result.state:<10} {result.deck}"])
            write_painted(indent(line, "    ") for line in result.details)
    write_lines([f"{counted(len(pairs), 'deck')}: " + ", ".join(f"{count} {state}" for state, count in states.items())])
    return 2 if states["unreadable"] else int(states["differs"] + states["no golden"] > 0)
