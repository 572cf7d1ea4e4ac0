"""Where `run` sends what a job produces."""

from __future__ import annotations

import os
import sys
from typing import Any, BinaryIO

import click

from fortran_batch.batch.drawing import Frame
from fortran_batch.batch.fit import Case, Fit
from fortran_batch.batch.job import Setup
from fortran_batch.cli.terminal import Messages, Screen, write_out
from fortran_batch.diagnostics import NOT_RUN, Diagnostic, Place
from fortran_batch.media.output import Outputs


def picture_kind(path: str) -> str:
    return os.path.splitext(path)[1][1:].lower()


class Products:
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
        self.frames: list[Frame] = []
        self.fits_written = 0
        self.has_records = False

    def wired(self, setup: Setup) -> Setup:
        keeps = "json" in self.files or "plot" in self.files
        drawn = self.frames.append if "plot" in self.files else None
        return setup._replace(printed=self.print, punched=self.punch, keep=self.keep if keeps else None, drawn=drawn)

    def print(self, text: str) -> None:
        self.has_records = True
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
        self.has_records = True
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
        has_results = self.has_records or self.fits_written or self.cases or self.frames
        if not has_results and any(("error", code) in self.messages.counts for code in NOT_RUN):
            self.leave_files_alone()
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

            write_fanfold(records, self.files["pdf"], os.path.basename(self.name), self.messages)
        if self.frames:
            self.draw_frames()
        elif "plot" in self.files:
            self.draw_fits()

    def leave_files_alone(self) -> None:
        for stream in self.files.values():
            self.outputs.discard(stream)
        self.files = {name: stream for name, stream in self.files.items() if stream is sys.stdout.buffer}
        self.options = self.options | {"to": self.options["to"] if self.shows or "output" in self.files else "text"}

    def warn_of_plot(self, message: str) -> None:
        self.messages(Diagnostic("warning", "plot", message, Place(self.options["plot"])))

    def draw_frames(self) -> None:
        from fortran_batch.listings.drawings import MOST_PAGES, MOST_PANELS, pictures_in, write_drawings

        kind, pictures = picture_kind(self.options["plot"]), pictures_in(self.frames)
        if len(pictures) > (most := MOST_PAGES if kind == "pdf" else MOST_PANELS):
            advice = f"; a .pdf holds {MOST_PAGES}" * (kind != "pdf")
            self.warn_of_plot(f"only the first {most} of {len(pictures):,} pictures are drawn{advice}")
        if self.cases:
            self.warn_of_plot("this has the job's own drawing, and not its fits")
        write_drawings(pictures[:most], self.files["plot"], kind)

    def draw_fits(self) -> None:
        from fortran_batch.listings.plots import MOST_ON_A_SHEET, write_plots

        kind = picture_kind(self.options["plot"])
        if not self.cases:
            self.outputs.discard(self.files["plot"])
            return self.warn_of_plot("not written: the job made no fit to draw, and drew nothing itself")
        if kind != "pdf" and len(self.cases) > MOST_ON_A_SHEET:
            message = f"only the first {MOST_ON_A_SHEET} of {len(self.cases):,} fits are drawn; a .pdf holds them all"
            self.warn_of_plot(message)
        write_plots(self.cases, self.files["plot"], kind)
