from __future__ import annotations

from contextlib import ExitStack
from typing import Any

import click

from fortran_batch.batch.job import CARD_TAPES, PRINT_TAPES, PUNCH_TAPE, ignore
from fortran_batch.cli import options as shared
from fortran_batch.cli.inputs import input_options, input_paths, open_source
from fortran_batch.cli.products import Products, picture_kind
from fortran_batch.cli.terminal import Messages
from fortran_batch.media import WRITABLE
from fortran_batch.media.output import Outputs
from fortran_batch.programs.runner import Runner, save_mounts

_PICTURES = ("png", "svg", "pdf")


@click.command(short_help="Run a deck and print its pages.")
@click.argument("decks", metavar="[DECK]...", nargs=-1)
@click.option("-o", "--output", metavar="FILE", help="Write tape 9 to a file.")
@click.option("--to", type=click.Choice(WRITABLE), default="text", help="Write tape 9 as a tape image.")
@shared.tape_option
@click.option("--punch", metavar="FILE", help="Write the punched cards to a file.")
@click.option("--json", metavar="FILE", help="Write each fit's results at full precision.")
@click.option("--plot", metavar="FILE", help="Draw each fit, or what a job gave the plotter, as .png, .svg or .pdf.")
@click.option("--pdf", metavar="FILE", help="Write the pages as line-printer paper.")
@shared.machine_options
@input_options
def run(decks: tuple[str, ...], **options: Any) -> int:
    """Run the job in DECK, and write tape 9 to standard output. DECK may be - for standard input.

    Several files of FORTRAN source and data are read end to end, as one deck.

    Tape 9 has carriage control in column 1. On a terminal it is shown as paper would show it.

    \b
    Examples:
      fortran-batch run decks/polfit/report.deck
      fortran-batch run decks/fitlos/calibration.deck --machine modern --json fits.json
      fortran-batch run --tape 5=decks/fortran/f4-beam.deck -o listing.tape9
      fortran-batch run tapes/labelled.aws --file 2 --dialect h --unit 6=printer
    """
    tapes: dict[int, str] = options["tape"]
    decks = decks or next(((tapes.pop(number),) for number in CARD_TAPES[::-1] if number in tapes), ())
    if not decks:
        raise click.UsageError("name a DECK, or - for standard input")
    if decks.count("-") > 1:
        raise click.UsageError("standard input can be read only once")
    _check_extras(options)
    inputs = input_paths(*decks, *(tapes.get(number) for number in CARD_TAPES))
    with Messages() as messages, ExitStack() as files, Outputs(inputs) as outputs:
        runner = Runner(
            [files.enter_context(open_source(deck, options)) for deck in decks], options["program"], messages
        )
        if runner.program != "fortran":
            _mount_fixed_tapes(runner.program, options)
        products = Products(runner.deck.name, outputs, messages, options)
        setup = products.wired(shared.job_setup(options))
        if not options["punch"]:
            setup = setup._replace(punched=ignore)  # So that the job can say that its cards were not kept.
        with messages.progress("running", runner.deck.fraction_taken):
            status = runner.run(options["machine"], setup).status
            products.finish()
        save_mounts(setup, outputs, messages)
    return status


def _check_extras(options: dict[str, Any]) -> None:
    if not (options["plot"] or options["pdf"]):
        return
    from fortran_batch.listings.extras import require

    if options["plot"]:
        if picture_kind(options["plot"]) not in _PICTURES:
            raise click.UsageError("the name after --plot must end in .png, .svg or .pdf")
        require("--plot", "matplotlib")
    if options["pdf"]:
        require("--pdf", "matplotlib", "reportlab")


def _mount_fixed_tapes(program: str, options: dict[str, Any]) -> None:
    """A built-in program has one tape of each kind, so mounting one is naming that output."""
    for number in list(options["tape"]):
        name = "output" if number in PRINT_TAPES else "punch" if number == PUNCH_TAPE else None
        if number in CARD_TAPES or (name and options[name]):
            raise click.UsageError(f"{program}'s tape {number} is given twice")
        if name:
            options[name] = options["tape"].pop(number)
