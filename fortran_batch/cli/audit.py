from __future__ import annotations

import json
import sys
from typing import Any

import click

from fortran_batch.audit import deck as auditing
from fortran_batch.audit.report import report_json, report_lines
from fortran_batch.cli import options as shared
from fortran_batch.cli.inputs import input_options, input_paths, open_source
from fortran_batch.cli.terminal import Messages, write_lines
from fortran_batch.media.output import Outputs

# The part of the progress bar that the plain run takes.
_PLAIN_SHARE = 0.1


@click.command(short_help="Say how many of the printed digits were right.")
@click.argument("deck", required=False, metavar="DECK")
@click.option("--brief", is_flag=True, help="Give only the verdicts.")
@click.option(
    "--json",
    "json_path",
    is_flag=False,
    flag_value="-",
    metavar="[FILE]",
    help="Give the audit as JSON; without a file, in place of the report.",
)
@click.option("--strict", is_flag=True, help="Exit with 0 only if every verdict is sound.")
@shared.tape_option
@shared.machine_options
@input_options
def audit(deck: str | None, brief: bool, json_path: str | None, strict: bool, **options: Any) -> int:
    """Run DECK, and set each result that it printed beside the true one.

    No mounted tape is written.

    \b
    Examples:
      fortran-batch audit decks/polfit/report.deck
      fortran-batch audit decks/polfit/degree2-weights.deck --brief --strict
      fortran-batch audit decks/polfit/x-zero-and-exact-fit.deck --json verdicts.json
    """
    if deck is None:
        # In `audit --json DECK`, the option has taken the deck for its file.
        deck, json_path = json_path, "-"
    if deck is None:
        raise click.UsageError("Missing argument 'DECK'.")
    with Outputs(input_paths(deck, *options["tape"].values())) as outputs:
        stream = sys.stdout.buffer if json_path == "-" else outputs.create(json_path) if json_path else None
        name, result = _with_progress(deck, options)
        if stream and json_path != "-" and not result.was_run:
            outputs.discard(stream)
        elif stream:
            stream.write(json.dumps(report_json(name, result, brief), indent=1).encode() + b"\n")
    if json_path != "-":
        write_lines(report_lines(name, result, brief))
    return int(result.word != "sound") if strict else result.status


def _with_progress(deck: str, options: dict[str, Any]) -> tuple[str, auditing.Audit]:
    judged = 0.0

    def advance(share: float) -> None:
        nonlocal judged
        judged = share

    with Messages() as messages, open_source(deck, options) as source:
        setup = shared.job_setup(options)._replace(report=messages)
        with messages.progress("auditing", lambda: _PLAIN_SHARE * source.fraction_read() + (1 - _PLAIN_SHARE) * judged):
            return source.name, auditing.audit(source, options["program"], options["machine"], setup, advance)
