"""What we have to say about a deck, and the errors that carry it."""

from __future__ import annotations

from typing import Literal, NamedTuple

Severity = Literal["warning", "error"]

# All but the tab and the line feed.
_CONTROLS = dict.fromkeys([*range(9), *range(11, 32), *range(127, 160)], "?")
_MOST_SHOWN = 160
# The codes of the errors that keep a job from starting.
NOT_RUN = ("not-run", "no-program", "lost-blanks")


class Place(NamedTuple):
    """A file, and within it a card and its columns. Numbers start at 1; 0 means unknown."""

    file: str = ""
    card: int = 0
    first_column: int = 0
    last_column: int = 0
    image: str = ""

    def columns(self, first: int, last: int) -> Place:
        return self._replace(first_column=first, last_column=last)

    def __str__(self) -> str:
        within = [f"card {self.card}"] if self.card else []
        if self.last_column > self.first_column:
            within.append(f"columns {self.first_column}-{self.last_column}")
        elif self.first_column:
            within.append(f"column {self.first_column}")
        return ": ".join(part for part in (self.file, ", ".join(within)) if part)


class Diagnostic(NamedTuple):
    """One warning or error. `code` names its kind, so that repeats can be summed up."""

    severity: Severity
    code: str
    message: str
    place: Place = Place()
    caret: int = 0

    def __str__(self) -> str:
        label = "warning: " if self.severity == "warning" else ""
        lines = [f"{where}: {label}{self.message}" if (where := str(self.place)) else label + self.message]
        column = self.caret or self.place.first_column
        if self.place.image.strip() and column:
            width = 1 if self.caret else max(1, self.place.last_column - column + 1)
            carets = (" " * (column - 1) + "^" * width)[:_MOST_SHOWN].rstrip()
            lines += ["    " + line for line in (printable(self.place.image[:_MOST_SHOWN]), carets) if line]
        return harmless("\n".join(lines))


def printable(text: str) -> str:
    """The text with its control characters made harmless to a terminal, column for column."""
    text = text.rstrip(" ")
    return text if text.isprintable() else "".join(c if c.isprintable() else "?" for c in text)


def harmless(text: str) -> str:
    """The same for text of many lines, whose layout is kept."""
    return text.translate(_CONTROLS)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


class BatchError(Exception):
    """Bad usage, or a file that cannot be read or written."""

    exit_status = 2

    def __init__(self, message: str, place: Place | None = None, *, code: str = "error", caret: int = 0):
        self.diagnostic = Diagnostic("error", code, message, place or Place(), caret)
        super().__init__(str(self.diagnostic))


class JobEnded(BatchError):
    """The job cannot go on. What it has printed so far stands."""

    exit_status = 1
