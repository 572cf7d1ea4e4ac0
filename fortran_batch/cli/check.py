from __future__ import annotations

from contextlib import ExitStack
from typing import Any

import click

from fortran_batch.cli import options as shared
from fortran_batch.cli.inputs import input_options, open_source
from fortran_batch.cli.terminal import write_lines
from fortran_batch.diagnostics import BatchError, Diagnostic, Place, counted, printable
from fortran_batch.programs.runner import Runner


@click.command(short_help="Look for slips in FORTRAN source, without running it.")
@click.argument("decks", metavar="DECK...", nargs=-1, required=True)
@shared.machine_options
@input_options
def check(decks: tuple[str, ...], **options: Any) -> int:
    """Compile the FORTRAN source in DECK, and list its errors and likely slips in the order of the cards.

    To the warnings of `run` it adds lesser hints: a name that is set but never used, a Hollerith count that
    takes in too much, a statement that cannot be reached. The exit status is 1 only if there is an error.

    \b
    Examples:
      fortran-batch check decks/fortran/f4-gauss.deck
      fortran-batch check decks/fortran/g-bytes.deck --machine ibm370
    """
    if decks.count("-") > 1:
        raise click.UsageError("standard input can be read only once")
    said: list[Diagnostic] = []
    with ExitStack() as files:
        sources = [files.enter_context(open_source(deck, options)) for deck in decks]
        runner = Runner(sources, options["program"], said.append)
        if runner.program != "fortran":
            message = (
                f"this is a data deck for {runner.program}, not source; `fortran-batch cards` shows how it is read"
            )
            raise BatchError(message, Place(runner.deck.name))
        status = runner.run(options["machine"], shared.job_setup(options)._replace(only_checks=True)).status
    order = {source.name: number for number, source in enumerate(sources)}
    said = [diagnostic for diagnostic in said if diagnostic.code != "not-run"]
    for diagnostic in sorted(said, key=lambda each: (order.get(each.place.file, 0), each.place)):
        click.echo(diagnostic, err=True)
    errors = sum(diagnostic.severity == "error" for diagnostic in said)
    write_lines(
        [f"{printable(runner.deck.name)}: {counted(errors, 'error')}, {counted(len(said) - errors, 'warning')}"]
    )
    return status
