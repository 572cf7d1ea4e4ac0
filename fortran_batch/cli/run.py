from __future__ import annotations

import os
import sys
from typing import Any, BinaryIO

import click

from fortran_batch.batch.fit import Case, Fit
from fortran_batch.batch.job import CARD_TAPES, PRINT_TAPES, PUNCH_TAPE, Setup
from fortran_batch.cli import options as shared
from fortran_batch.cli.terminal import Messages, Screen, write_out
from fortran_batch.diagnostics import Diagnostic, Place
from fortran_batch.media import WRITABLE
from fortran_batch.media.output import Outputs
from fortran_batch.programs.runner import Runner, save_mounts

_PICTURES = ("png", "svg", "pdf")


@click.command(short_help="Run a deck and print its pages.")
@click.argument("deck", required=False)
@click.option("-o", "--output", metavar="FILE", help="Write tape 9 to a file.")
@click.option("--to", type=click.Choice(WRITABLE), default="text", help="Write tape 9 as a tape image.")
@shared.tape_option
@click.option("--punch", metavar="FILE", help="Write the punched cards to a file.")
@click.option("--json", metavar="FILE", help="Write each fit's results at full precision.")
@click.option("--plot", metavar="FILE", help="Draw each fit, as .png, .svg or .pdf.")
@click.option("--pdf", metavar="FILE", help="Write the pages as line-printer paper.")
@shared.machine_options
@shared.input_options
def run(deck: str | None, **options: Any) -> int:
    """Run the job in DECK, and write tape 9 to standard output. DECK may be - for standard input.

    Tape 9 has carriage control in column 1. On a terminal it is shown as paper would show it.

    \b
    Examples:
      fortran-batch run decks/polfit/report.deck
      fortran-batch run wind.deck --machine modern --json fits.json --plot fits.png
      fortran-batch run program.f --tape 5=data.txt -o listing.tape9
    """
    tapes: dict[int, str] = options["tape"]
    deck = deck or next((tapes.pop(number) for number in CARD_TAPES[::-1] if number in tapes), None)
    if deck is None:
        raise click.UsageError("name a DECK, or - for standard input")
    _check_extras(options)
    inputs = shared.input_paths(deck, *(tapes.get(number) for number in CARD_TAPES))
    with Messages() as messages, shared.open_source(deck, options) as source, Outputs(inputs) as outputs:
        runner = Runner(source, options["program"], messages)
        if runner.program != "fortran":
            _mount_fixed_tapes(runner.program, options)
        products = _Products(source.name, outputs, messages, options)
        setup = products.wired(shared.job_setup(options))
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
        if _picture_kind(options["plot"]) not in _PICTURES:
            raise click.UsageError("the name after --plot must end in .png, .svg or .pdf")
        require("--plot", "matplotlib")
    if options["pdf"]:
        require("--pdf", "matplotlib", "reportlab")


def _picture_kind(path: str) -> str:
    return os.path.splitext(path)[1][1:].lower()


def _mount_fixed_tapes(program: str, options: dict[str, Any]) -> None:
    """A built-in program has one tape of each kind, so mounting one is naming that output."""
    for number in list(options["tape"]):
        name = "output" if number in PRINT_TAPES else "punch" if number == PUNCH_TAPE else None
        if number in CARD_TAPES or (name and options[name]):
            raise click.UsageError(f"{program}'s tape {number} is given twice")
        if name:
            options[name] = options["tape"].pop(number)


class _Products:
    """Everything that the options ask for. Tape 9 and the JSON stream; the rest wait for the job's end."""

    def __init__(self, name: str, outputs: Outputs, messages: Messages, options: dict[str, Any]):
        self.name = name
        self.outputs = outputs
        self.messages = messages
        self.options = options
        names = [name for name in ("output", "punch", "json", "plot", "pdf") if options[name]]
        self.files: dict[str, BinaryIO] = {
            name: sys.stdout.buffer if options[name] == "-" else outputs.create(options[name]) for name in names
        }
        # Whatever else is sent to standard output takes the listing's place there.
        self.shows = "output" not in self.files and sys.stdout.buffer not in self.files.values()
        if self.shows and options["to"] != "text" and sys.stdout.isatty():
            raise click.UsageError("a tape image is not for a terminal; name a file with -o")
        self.screen = Screen(messages) if self.shows and sys.stdout.isatty() else None
        self.listing: list[str] = []
        self.cases: list[Case] = []
        self.fits_written = 0

    def wired(self, setup: Setup) -> Setup:
        keeps = "json" in self.files or "plot" in self.files
        return setup._replace(printed=self.print, punched=self.punch, keep=self.keep if keeps else None)

    def print(self, text: str) -> None:
        if "pdf" in self.files or self.options["to"] != "text":
            self.listing.append(text)
        if self.options["to"] != "text":
            return
        if self.screen:
            self.screen(text)
        elif self.shows:
            write_out(text)
        elif "output" in self.files:
            self.files["output"].write(text.encode("utf-8", "replace"))

    def punch(self, text: str) -> None:
        if "punch" in self.files:
            self.files["punch"].write(text.encode("utf-8", "replace"))

    def keep(self, case: Case) -> None:
        if case.failure:
            return
        if "plot" in self.files:
            self.cases.append(case)
        if "json" in self.files:
            import json

            entry = json.dumps(Fit(case).to_json(), ensure_ascii=False, allow_nan=False)
            self.files["json"].write(((",\n" if self.fits_written else "[\n") + entry).encode("utf-8", "replace"))
            self.fits_written += 1

    def finish(self) -> None:
        records = "".join(self.listing).split("\n")[:-1]
        if self.screen:
            self.screen.show()
        if "json" in self.files:
            self.files["json"].write(b"\n]\n" if self.fits_written else b"[]\n")
        if self.options["to"] != "text":
            from fortran_batch.media.images import write_image

            image = write_image(records, self.options["to"], "tape 9", self.messages)
            self.files.get("output", sys.stdout.buffer).writelines(image)
        if "pdf" in self.files:
            from fortran_batch.listings.fanfold import write_fanfold

            write_fanfold(records, self.files["pdf"], os.path.basename(self.name))
        if "plot" in self.files:
            self.draw()

    def draw(self) -> None:
        from fortran_batch.listings.plots import MOST_ON_A_SHEET, write_plots

        path = self.options["plot"]
        kind = _picture_kind(path)
        if not self.cases:
            self.outputs.discard(self.files["plot"])
            return self.messages(Diagnostic("warning", "plot", "not written: the job made no fit to draw", Place(path)))
        if kind != "pdf" and len(self.cases) > MOST_ON_A_SHEET:
            message = f"only the first {MOST_ON_A_SHEET} of {len(self.cases):,} fits are drawn; a .pdf holds them all"
            self.messages(Diagnostic("warning", "plot", message, Place(path)))
        write_plots(self.cases, self.files["plot"], kind)
