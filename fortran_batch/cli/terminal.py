"""What a command says on the way: messages, a progress bar, and pages on a screen."""

from __future__ import annotations

import sys
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

import click

from fortran_batch.diagnostics import Diagnostic, harmless, printable

# Of each kind, this many are shown and the rest are summed up.
_SHOWN = {"warning": 5, "error": 25}
_BAR_WIDTH, _BAR_DELAY, _BAR_STEP = 30, 0.5, 0.1
_ERASE_LINE = "\r\x1b[K"


def write_out(text: str) -> None:
    """As UTF-8 with line feeds, whatever the platform and its locale."""
    sys.stdout.buffer.write(text.encode("utf-8", "replace"))


def write_lines(lines: Iterable[str]) -> None:
    """A report, for people to read."""
    for line in lines:
        write_out(harmless(line) + "\n")


def write_painted(lines: Iterable[str]) -> None:
    """Lines with our own colours. This is the one way past the terminal's guard, so their text must be harmless."""
    sys.stdout.flush()
    stream = (sys.__stdout__ if sys.__stdout__ and sys.stdout.isatty() else sys.stdout).buffer
    stream.writelines(f"{line}\n".encode("utf-8", "replace") for line in lines)
    stream.flush()


class Messages:
    def __init__(self) -> None:
        self.counts: Counter[tuple[str, str]] = Counter()
        self.last: dict[tuple[str, str], Diagnostic] = {}
        self.bar_is_up = False

    def __call__(self, diagnostic: Diagnostic) -> None:
        kind = diagnostic.severity, diagnostic.code
        self.counts[kind] += 1
        self.last[kind] = diagnostic
        if self.counts[kind] <= _SHOWN[diagnostic.severity]:
            self.erase_bar()
            click.echo(diagnostic, err=True)

    @property
    def has_errors(self) -> bool:
        return any(severity == "error" for severity, _ in self.counts)

    def __enter__(self) -> Messages:
        return self

    def __exit__(self, *_: object) -> None:
        for kind, last in self.last.items():
            if (more := self.counts[kind] - _SHOWN[last.severity]) > 0:
                where = f", the last at card {last.place.card}" if last.place.card else ""
                summary = f"{last.place.file}: and {more:,} more of this kind{where}: {last.message}"
                click.echo(harmless(summary), err=True)

    def erase_bar(self) -> None:
        if self.bar_is_up:
            self.bar_is_up = False
            sys.stderr.write(_ERASE_LINE)
            sys.stderr.flush()

    @contextmanager
    def progress(self, label: str, fraction: Callable[[], float]) -> Iterator[None]:
        """A bar on standard error, if that is a terminal and the work turns out long."""
        if not sys.stderr.isatty():
            yield
            return
        import threading

        done, started = threading.Event(), time.monotonic()

        def draw() -> None:
            delay = _BAR_DELAY
            while not done.wait(delay):
                share, delay, self.bar_is_up = min(fraction(), 1.0), _BAR_STEP, True
                bar = "#" * round(share * _BAR_WIDTH)
                sys.stderr.write(
                    f"{_ERASE_LINE}{label} [{bar:-<{_BAR_WIDTH}}] {share:4.0%} {time.monotonic() - started:.0f} s"
                )
                sys.stderr.flush()

        thread = threading.Thread(target=draw, daemon=True)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()
            self.erase_bar()


class Screen:
    """Shows a tape as paper would. The last record waits, since the next may print over it."""

    def __init__(self, messages: Messages):
        self.messages = messages
        self.waiting: list[str] = []
        self.has_printed = False

    def __call__(self, text: str) -> None:
        self.waiting += text.split("\n")[:-1]
        keep = next((back for back, record in enumerate(reversed(self.waiting), 1) if record[:1] != "+"), 0)
        if 0 < keep < len(self.waiting):
            self.show(len(self.waiting) - keep)

    def show(self, count: int | None = None) -> None:
        records = self.waiting[:count]
        del self.waiting[:count]
        self.print(records)

    def print(self, records: Iterable[str]) -> None:
        from fortran_batch.listings.paper import printed_lines

        self.messages.erase_bar()
        for _, line in printed_lines(records):
            if line.startswith("\f") and self.has_printed:
                if sys.stdout.isatty():
                    write_painted(["", click.style("- " * 40, dim=True), ""])
                else:
                    write_out("\f")
            write_out(printable(line.lstrip("\f")) + "\n")
            self.has_printed = True
        sys.stdout.flush()
