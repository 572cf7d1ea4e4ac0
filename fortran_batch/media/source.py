"""An input file of any kind, read as lines of text. An end-of-file card or a tape mark is the line `~`."""

from __future__ import annotations

import codecs
import io
import os
import re
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, BinaryIO, NamedTuple

from fortran_batch.characters import END_OF_FILE
from fortran_batch.diagnostics import BatchError, Diagnostic, Place
from fortran_batch.media import CARD_CONTAINERS, CLOSING_MARKS, IMAGE_CODES, READABLE, text

if TYPE_CHECKING:
    from fortran_batch.media.files import Files

Report = Callable[[Diagnostic], None]

_HEAD = 1 << 17
# What a reader may be given to hold, in bytes: this much, and this much more for each byte of the image.
_MOST_HELD, _MOST_EXPANSION = 128 << 20, 128
_LINE_OVERHEAD = 100
_PLAIN_BYTES = bytes(range(32, 127)) + b"\r\n"
_ESCAPE = re.compile(r"^~(?:(EOF|EOR|EOI|78)? *|RAW[0-7]* *)$", re.IGNORECASE | re.MULTILINE)
_SIGNATURES = {
    b"PK\3\4": "a zip archive",
    b"\x1f\x8b\x08": "a gzip file",
    b"BZh": "a bzip2 file",
    b"\xfd7zXZ": "an xz file",
    b"\xd0\xcf\x11\xe0": "an Office document",
    b"%PDF-": "a PDF",
}


class ReadOptions(NamedTuple):
    container: str | None = None
    encoding: str | None = None
    # Which file of a tape, from 1. None: all of them, one after another.
    file: int | None = None
    # For blocks that no label describes.
    record_length: int | None = None


class UnknownContainer(BatchError):
    def __init__(self, name: str, head: bytes, size: int):
        self.size = size
        from fortran_batch.media.workbook import is_workbook

        what = next((what for start, what in _SIGNATURES.items() if head.startswith(start)), None)
        hint = "if you know its container, name it with --container"
        if what and is_workbook(head):
            hint = "it looks like an .xlsx workbook, and `fortran-batch punch` makes a deck from one"
        elif what:
            hint = f"it looks like {what}, so unpack it, or save it as text"
        super().__init__(f"this is not text, nor a card or tape image that we know; {hint}", Place(name))


class Source:
    def __init__(self, stream: BinaryIO, name: str, options: ReadOptions = ReadOptions()):  # noqa: B008
        self.stream = stream if stream.seekable() else _spooled(stream)
        self.name = name
        self.options = options
        self.size = self.stream.seek(0, os.SEEK_END)
        self.stream.seek(0)
        head = self.stream.read(_HEAD)
        if len(head) == _HEAD > self.size:
            raise BatchError("this is a device with no end, not a file", Place(name))
        _check(options)
        self.encoding = options.encoding or text.declared_encoding(head)
        self.container = options.container or self._recognised(head)
        if self.container == "ebcdic" and {0x15, 0x25} & set(head) and not options.record_length:
            self.container, self.encoding = "text", options.encoding or "cp037"
        if self.container == "text" and self.encoding in IMAGE_CODES:
            raise BatchError(f"this is text, and the encoding {self.encoding} is for images", Place(name))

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
        if not head or (b"\n" in head[:-2] and not head.translate(None, _PLAIN_BYTES)):
            return "text"
        is_named = self.encoding and self.encoding not in IMAGE_CODES
        if is_named and (not self.options.encoding or len(b"@@@@".decode(self.options.encoding, "replace")) != 4):
            return "text"
        from fortran_batch.media.recognise import recognise

        container = recognise(head, self.size)
        if self.options.record_length and container == "text" and b"\n" not in head[:-2]:
            return "ascii"
        # A named encoding is an image's only where the image is beyond doubt.
        if is_named and container not in ("tap", "e11", "tpc", "aws", "vb", "ebcdic", "ascii"):
            return "text"
        if container:
            return container
        raise UnknownContainer(self.name, head, self.size)

    def fraction_read(self) -> float:
        return 1.0 if self.stream.closed else self.stream.tell() / max(self.size, 1)

    def lines(self, report: Report, labels: bool = False) -> list[str]:
        return "".join(self.chunks(report, labels)).split("\n")[:-1]

    def chunks(self, report: Report, labels: bool = False) -> Iterator[str]:
        """Whole lines, many at a time, for a reader that may hold them. Labels are left out unless asked for."""
        if self.container == "text":
            yield from self.stream_chunks(report, labels)
            return
        room = _MOST_HELD + _MOST_EXPANSION * self.size
        for chunk in self.stream_chunks(report, labels):
            if (room := room - len(chunk) - _LINE_OVERHEAD * chunk.count("\n")) < 0:
                message = "this image expands to more than can safely be held; `convert` writes it out as text"
                raise BatchError(message, Place(self.name))
            yield chunk

    def stream_chunks(self, report: Report, labels: bool = False) -> Iterator[str]:
        """The same, however many there are, for a reader that holds none."""
        if self.container == "text" and self.options.file is None:
            return self._text(report)
        from fortran_batch.media.files import Selection

        selection = Selection(self.files(report), self.name, report)
        if self.options.file is not None:
            return _gathered(selection.one(self.options.file))
        return _gathered(selection.every(labels, 0 if self.container in CARD_CONTAINERS else CLOSING_MARKS))

    def files(self, report: Report) -> Files:
        """Every file and mark, whichever file the options name."""
        if self.container == "text":
            from fortran_batch.media.files import text_files

            return text_files(self._text(report), lambda: self.encoding or "")
        from fortran_batch.media.volume import Volume

        self.stream.seek(0)
        volume = Volume(self.container, self.name, report, self.options.encoding, self.options.record_length)
        return volume.files(self.stream)

    def _text(self, report: Report) -> Iterator[str]:
        self.stream.seek(0)
        if self.options.record_length:
            message = "this is text, which has its own line ends, so --record-length is not used"
            report(Diagnostic("warning", "record-length", message, Place(self.name)))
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


def _check(options: ReadOptions) -> None:
    if options.encoding and options.encoding not in IMAGE_CODES and not _is_text_encoding(options.encoding):
        raise BatchError(f"there is no text encoding named {options.encoding!r}")
    if options.container not in (None, *READABLE):
        raise BatchError(f"there is no container named {options.container!r}; choose from {', '.join(READABLE)}")
    if options.record_length is not None and not 1 <= options.record_length <= text.LONGEST_LINE:
        raise BatchError(f"a record length must be from 1 to {text.LONGEST_LINE:,}")


def _gathered(pieces: Iterable[str]) -> Iterator[str]:
    held, size = [], 0
    for piece in pieces:
        held.append(piece)
        if (size := size + len(piece)) >= text.CHUNK:
            yield "".join(held)
            held, size = [], 0
    if size:
        yield "".join(held)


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
