"""Text files as people save them: any encoding, any line end, a word processor's typography."""

from __future__ import annotations

import codecs
import re
import unicodedata
from collections.abc import Iterator
from typing import BinaryIO

from fortran_batch.characters import END_OF_FILE, TYPOGRAPHY

LONGEST_LINE = 32_767
CHUNK = 1 << 19

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A deck has too few accents for statistical detection, so we take the first page that makes sense of them.
_CODE_PAGES = ("cp1252", "cp850", "mac_roman")
_LIKELY_SIGNS = "\u00a0\u00a4\u00b0\u00b1\u00b2\u00b3\u00b5\u00d7\u2013\u2014\u2018\u2019\u201c\u201d\u20ac\u00a3"


class LineTooLong(Exception):
    pass


def declared_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark names, or that every other byte being zero gives away."""
    for mark, encoding in _MARKS:
        # An erase gap on a SIMH tape begins like a byte-order mark.
        if head.startswith(mark) and head[2:4] != b"\xff\xff":
            return encoding
    if len(head) >= 4 and b"\0" in head[:4]:
        for encoding in ("utf-16-le", "utf-16-be"):
            text = head[:4096].decode(encoding, "replace")
            plain = sum(" " <= character <= "~" or character in "\r\n\t" for character in text)
            if plain >= 0.9 * len(text) and " " in text.replace("\n", " "):
                return encoding
    return None


def guess_encoding(stream: BinaryIO) -> tuple[str, bool]:
    """The encoding of text with no mark, and whether it is certain."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    high: set[int] = set()
    is_utf8 = True
    while chunk := stream.read(CHUNK):
        if not chunk.isascii() or decoder.getstate()[0]:
            high.update(chunk.translate(None, bytes(range(128))))
            try:
                decoder.decode(chunk)
            except UnicodeDecodeError:
                is_utf8 = False
                decoder.reset()
    if is_utf8 and not decoder.getstate()[0]:
        return "utf-8", True
    for page in _CODE_PAGES:
        signs = bytes(high).decode(page, "replace")
        if all((sign.isalpha() and sign <= "\u00fe") or sign in _LIKELY_SIGNS for sign in signs):
            return page, False
    return "latin-1", False


def read_text(stream: BinaryIO, encoding: str) -> Iterator[str]:
    """Whole lines, many at a time, each ended by a line feed."""
    decoder = codecs.getincrementaldecoder(encoding)()
    pending = ""
    while True:
        data = stream.read(CHUNK)
        text = pending + decoder.decode(data, final=not data)
        # A line end may be split between two reads.
        settled = text.rstrip("\r") if data else text
        lines, ended, rest = _tidied(settled).rpartition("\n")
        pending = rest + text[len(settled) :]
        if ended:
            yield lines + ended
        if len(pending) > CHUNK:
            raise LineTooLong
        if not data:
            if rest:
                yield rest + "\n"
            return


def _tidied(text: str) -> str:
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(TYPOGRAPHY)
        text = text.replace("\x85", "\n").replace("\u2028", "\n").replace("\u2029", "\n")
    if "\x1b" in text:  # Colours, from a terminal's log.
        text = re.sub(r"\x1b\[[0-9;]*[mK]", "", text)
    if "\x1a" in text:  # Alone on a line, it is how archives kept CDC's 7/8/9 card.
        text = re.sub(r"(?m)^\x1a(?=\n.)", END_OF_FILE, text)
    return text.replace("\x1a", "").replace("\0", "")
