from __future__ import annotations

from typing import Any

import click

from fortran_batch.audit import deck as auditing
from fortran_batch.audit.report import report_lines
from fortran_batch.cli import options as shared
from fortran_batch.cli.inputs import input_options, open_source
from fortran_batch.cli.terminal import Messages, write_lines


@click.command(short_help="Say how many of the printed digits were right.")
@click.argument("deck")
@click.option("--brief", is_flag=True, help="Give only the verdicts.")
@shared.tape_option
@shared.machine_options
@input_options
def audit(deck: str, brief: bool, **options: Any) -> int:
    """Run DECK on its own machine and on modern, and set each printed result beside the true one.

    No mounted tape is written.

    \b
    Examples:
      fortran-batch audit decks/polfit/report.deck
      fortran-batch audit old-job.deck --brief
    """
    if options["machine"] == "modern":
        raise click.UsageError("modern is what the other machines are judged by; name an old machine, or none")
    with Messages() as messages, open_source(deck, options) as source:
        setup = shared.job_setup(options)._replace(report=messages)
        with messages.progress("auditing", source.fraction_read):
            result = auditing.audit(source, options["program"], options["machine"], setup)
    write_lines(report_lines(source.name, result, brief))
    return result.status
