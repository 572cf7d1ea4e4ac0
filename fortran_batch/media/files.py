"""The files of a tape or a deck, and which of them a reader is given."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from fortran_batch.characters import END_OF_FILE
from fortran_batch.diagnostics import BatchError, Diagnostic, Place, Severity, counted

_MARK_LINE = END_OF_FILE + "\n"
_MARK_LINES = re.compile(f"^({_MARK_LINE})", re.MULTILINE)
_EXTRACT = "`fortran-batch inspect --extract` writes out its bytes"


class File(NamedTuple):
    """What lies between two marks. It can be read once, and only until the next file is asked for."""

    # From 1. Marks with nothing between them make no file, so an empty data set has the number 0.
    number: int
    code: str = ""
    # Whole lines, many at a time.
    chunks: Iterable[str] = ()
    # In place of lines, if it is binary.
    blocks: Iterable[bytes] | None = None
    name: str = ""
    record_format: str = ""
    record_length: int = 0
    has_carriage_control: bool = False
    # Its lines, if they are labels.
    labels: Sequence[str] = ()
    # It was left by an earlier use of the reel, beyond where the labels end the volume.
    is_past_end: bool = False


# None is a mark.
Files = Iterator[File | None]


def text_files(chunks: Iterable[str], code: Callable[[], str]) -> Files:
    pieces = (piece for chunk in chunks for piece in _MARK_LINES.split(chunk) if piece)
    number = 0
    for are_marks, group in groupby(pieces, _MARK_LINE.__eq__):
        if are_marks:
            yield from (None for _ in group)
        else:
            yield File(number := number + 1, code(), group)


class Selection:
    """`name` is the image's, for messages."""

    def __init__(self, files: Files, name: str, report: Callable[[Diagnostic], None]):
        self.files = files
        self.place = Place(name)
        self.report = report

    def _say(self, severity: Severity, code: str, message: str) -> None:
        self.report(Diagnostic(severity, code, message, self.place))

    def one(self, wanted: int) -> Iterator[str]:
        """The rest of the volume is passed over, so that damage to it comes to light."""
        count, empty = 0, None
        for file in filter(None, self.files):
            if file.is_past_end and count >= wanted:
                return
            if file.number == wanted:
                if file.blocks is not None:
                    raise BatchError(f"file {wanted} is binary, not cards or print lines; {_EXTRACT}", self.place)
                if empty:
                    message = f"the data set {empty.name} is empty, and has no number: file {wanted} is the labels"
                    self._say("warning", "labels", f"{message} that close it")
                elif file.labels:
                    self._say("warning", "labels", f"file {wanted} is labels; `fortran-batch inspect` lists the files")
                yield from file.chunks
            count, empty = file.number or count, None if file.number or not file.name else file
        if wanted > count:
            raise BatchError(f"there is no file {wanted}: it holds {counted(count, 'file')}", self.place)

    def every(self, is_copy: bool, closing_marks: int) -> Iterator[str]:
        """A copy keeps the labels and every mark but those that close the tape, and is told of all that it lacks."""
        marks, keeping, has_data = 0, is_copy, False
        left_out: list[File] = []
        for file in self.files:
            if file is None:
                marks += keeping
            elif file.is_past_end:
                if is_copy:
                    message = f"the labels end the volume, so file {file.number} is left out; --file takes it"
                    self._say("warning", "past-the-end", message)
                break
            elif file.number:
                keeping = is_copy or not (file.labels or file.blocks is not None)
                if marks:
                    yield _MARK_LINE * marks
                marks = 0
                if file.blocks is not None:
                    message = f"file {file.number} is binary, and is left out; {_EXTRACT}"
                    self._say("error" if is_copy else "warning", "binary-file", message)
                if keeping and file.blocks is None:
                    has_data = True
                    yield from file.chunks
                elif not left_out or file.blocks is not None:
                    left_out = [file]
        if left_out and not has_data:
            what = "only labels, and no data" if left_out[0].labels else "only binary records, and no cards or lines"
            raise BatchError(f"it holds {what}", self.place)
        if marks > closing_marks:
            yield _MARK_LINE * (marks - closing_marks)
