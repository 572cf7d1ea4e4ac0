"""An input file of any kind, read as lines of text. An end-of-file card or a tape mark is the line `~`."""

from __future__ import annotations

import codecs
import io
import os
import re
from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import BinaryIO, NamedTuple

from fortran_batch.characters import CARD_COLUMNS, END_OF_FILE
from fortran_batch.diagnostics import BatchError, Diagnostic, Place, counted
from fortran_batch.media import READABLE, text

Report = Callable[[Diagnostic], None]

_HEAD = 1 << 17
_LINES_AT_ONCE = 4096
_PLAIN_BYTES = bytes(range(32, 127)) + b"\r\n"
_ESCAPE = re.compile(r"^~(?:(EOF|EOR|EOI|78)? *|RAW[0-7]* *)$", re.IGNORECASE | re.MULTILINE)
_LABEL = re.compile(r"(VOL|HDR|EOF|EOV)1|1(HDR|EOF|EOR) ")


class ReadOptions(NamedTuple):
    container: str | None = None
    encoding: str | None = None
    # Which file of a tape, from 1. None: all of them, one after another.
    file: int | None = None


class Source:
    def __init__(self, stream: BinaryIO, name: str, options: ReadOptions = ReadOptions()):  # noqa: B008
        self.stream = stream if stream.seekable() else _spooled(stream)
        self.name = name
        self.options = options
        self.size = self.stream.seek(0, os.SEEK_END)
        self.stream.seek(0)
        head = self.stream.read(_HEAD)
        self.encoding = options.encoding or text.declared_encoding(head)
        if options.encoding and not _is_text_encoding(options.encoding):
            raise BatchError(f"there is no text encoding named {options.encoding!r}")
        if options.container not in (None, *READABLE):
            raise BatchError(f"there is no container named {options.container!r}; choose from {', '.join(READABLE)}")
        self.container = options.container or self._recognised(head)
        if self.container == "ebcdic" and {0x15, 0x25} & set(head):
            self.container, self.encoding = "text", "cp037"

    @classmethod
    def open(cls, path: str | os.PathLike[str], options: ReadOptions = ReadOptions()) -> Source:  # noqa: B008
        name = os.fspath(path)
        try:
            stream = open(name, "rb")  # noqa: SIM115
        except OSError as error:
            raise BatchError(f"cannot be read: {(error.strerror or 'unknown error').lower()}", Place(name)) from None
        try:
            return cls(stream, name, options)
        except BaseException:
            stream.close()
            raise

    @classmethod
    def of_text(cls, content: str, name: str) -> Source:
        return cls(io.BytesIO(content.encode("utf-8", "replace")), name, ReadOptions("text", "utf-8"))

    def __enter__(self) -> Source:
        return self

    def __exit__(self, *_: object) -> None:
        self.stream.close()

    def _recognised(self, head: bytes) -> str:
        if self.encoding or not head or (b"\n" in head[:-2] and not head.translate(None, _PLAIN_BYTES)):
            return "text"
        from fortran_batch.media.recognise import recognise

        if container := recognise(head, self.size):
            return container
        packed = head.startswith((b"PK\3\4", b"\x1f\x8b", b"\xd0\xcf\x11\xe0", b"%PDF"))
        hint = "unpack it, or save it as text" if packed else "if you know its container, name it with --container"
        raise BatchError(f"this is not text, nor a card or tape image that we know; {hint}", Place(self.name))

    def fraction_read(self) -> float:
        return 1.0 if self.stream.closed else self.stream.tell() / max(self.size, 1)

    def lines(self, report: Report, labels: bool = False) -> list[str]:
        return "".join(self.chunks(report, labels)).split("\n")[:-1]

    def chunks(self, report: Report, labels: bool = False) -> Iterator[str]:
        """Whole lines, many at a time. Files that hold a tape's labels are left out unless asked for."""
        self.stream.seek(0)
        if self.container == "text" and self.options.file is None:
            yield from self._text(report)
            return
        if self.container == "text":
            lines: Iterator[str] = chain.from_iterable(chunk[:-1].split("\n") for chunk in self._text(report))
        else:
            from fortran_batch.media.images import read_image

            lines = read_image(self.stream, self.container, self.name, report)
        lines = self._chosen(lines, labels)
        while block := list(islice(lines, _LINES_AT_ONCE)):
            yield "\n".join(block) + "\n"

    def _text(self, report: Report) -> Iterator[str]:
        if not self.encoding:
            self.encoding, certain = text.guess_encoding(self.stream)
            self.stream.seek(0)
            if not certain:
                message = f"not UTF-8, so read in code page {self.encoding}; if that is wrong, use --encoding"
                report(Diagnostic("warning", "code-page", message, Place(self.name)))
        try:
            for chunk in text.read_text(self.stream, self.encoding):
                yield _ESCAPE.sub(_escaped_card, chunk) if "~" in chunk else chunk
        except UnicodeError:
            message = f"not valid {self.encoding} text; name its encoding with --encoding"
            raise BatchError(message, Place(self.name)) from None
        except text.LineTooLong:
            raise too_long(Place(self.name)) from None

    def _chosen(self, lines: Iterator[str], labels: bool) -> Iterator[str]:
        """Files are counted from 1; marks with nothing between them make no file."""
        wanted, number, within, keeping = self.options.file, 0, False, self.options.file is None and labels
        for line in lines:
            if line != END_OF_FILE and not within:
                number += 1
                is_label = len(line) <= CARD_COLUMNS and self.container != "text" and bool(_LABEL.match(line))
                keeping = number == wanted if wanted else labels or not is_label
            within = line != END_OF_FILE
            if keeping and (within or not wanted):
                yield line
        if wanted and wanted > number:
            raise BatchError(f"there is no file {wanted}: it holds {counted(number, 'file')}", Place(self.name))


def too_long(place: Place) -> BatchError:
    return BatchError(f"a line of more than {text.LONGEST_LINE:,} characters; this is no deck or listing", place)


def _escaped_card(match: re.Match[str]) -> str:
    if not match[0].upper().startswith("~RAW"):
        return END_OF_FILE
    from fortran_batch.media import punches

    return punches.card_text(punches.card_columns(match[0]))


def _is_text_encoding(name: str) -> bool:
    try:
        codecs.getincrementaldecoder(name)
        return isinstance(b"\0\0\0\0".decode(name, "replace"), str)
    except (LookupError, ValueError):
        return False


def _spooled(stream: BinaryIO) -> BinaryIO:
    import shutil
    import tempfile

    spool = tempfile.TemporaryFile()  # noqa: SIM115
    with stream:
        shutil.copyfileobj(stream, spool)
    return spool
