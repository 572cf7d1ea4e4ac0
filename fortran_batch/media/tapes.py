"""Tape containers. Each reader yields records and marks, so nothing above it knows a file layout.

SIMH .tap  a 32-bit length, the data padded to even, the length again. E11 has no pad.
TPC        a 16-bit length and the data padded to even.
AWS        chunks with a 6-byte header: length, previous length, flags. HET compresses them.
P7B        a byte a character, with bit 7 set on the first of each record.
VB         OS/360's variable blocks, copied end to end. Each begins with its own length, and there are no marks.
"""

from __future__ import annotations

import re
import struct
from collections.abc import Callable, Iterable, Iterator
from typing import BinaryIO, NamedTuple

from fortran_batch.characters import CARD_COLUMNS

LONGEST_RECORD = 1 << 20

_END_OF_MEDIUM, _ERASE_GAP, _HALF_GAP = 0xFFFFFFFF, 0xFFFFFFFE, 0xFFFEFFFF
_AWS_HEADER = struct.Struct("<HHBB")
_AWS_START, _AWS_MARK, _AWS_END, _AWS_ZLIB, _AWS_BZIP2 = 0x80, 0x40, 0x20, 0x01, 0x02
# In the second byte of flags.
_BUS_TECH_ZLIB = 0x80
_TPC_END_OF_MEDIUM = 0xFFFF
_P7B_RECORD = re.compile(rb"[\x80-\xff][\x00-\x7f]*")
_LOW_SEVEN = bytes(byte & 0x7F for byte in range(256))


class Record(NamedTuple):
    """A tape mark is a record with no data."""

    data: bytes
    flagged_bad: bool = False


MARK = Record(b"")


class Damaged(Exception):
    """The container's own structure is broken, so nothing after this point can be found."""


def _exactly(stream: BinaryIO, count: int) -> bytes:
    if count > LONGEST_RECORD:
        raise Damaged(f"its length, {count:,} bytes, is beyond the limit of {LONGEST_RECORD:,}")
    if len(data := stream.read(count)) < count:
        raise Damaged("the image ends in the middle of it")
    return data


def _headers(stream: BinaryIO, size: int) -> Iterator[bytes]:
    while first := stream.read(1):
        yield first + _exactly(stream, size - 1)


def read_tap(stream: BinaryIO, padded: bool = True) -> Iterator[Record]:
    for header in _headers(stream, 4):
        word = int.from_bytes(header, "little")
        kind, length = divmod(word, 1 << 28)
        if word == _END_OF_MEDIUM:
            return
        if word == _HALF_GAP:
            stream.seek(-2, 1)
        elif word == 0:
            yield MARK
        elif word != _ERASE_GAP and kind not in (0x7, 0xF):
            data = _exactly(stream, length + (padded and length % 2))[:length]
            if _exactly(stream, 4) != header:
                raise Damaged("the lengths before and after it disagree")
            if kind in (0, 8):
                yield Record(data, kind == 8)


def read_tpc(stream: BinaryIO) -> Iterator[Record]:
    for header in _headers(stream, 2):
        if (length := int.from_bytes(header, "little")) == _TPC_END_OF_MEDIUM:
            return
        yield Record(_exactly(stream, length + length % 2)[:length])


def read_aws(stream: BinaryIO) -> Iterator[Record]:
    data, previous, within = bytearray(), 0, False
    for header in _headers(stream, _AWS_HEADER.size):
        length, before, flags, more_flags = _AWS_HEADER.unpack(header)
        flags |= _AWS_ZLIB if more_flags & _BUS_TECH_ZLIB else 0
        if before != previous or bool(flags & (_AWS_START | _AWS_MARK)) == within:
            raise Damaged("its header does not follow from the one before")
        previous = length
        data += _exactly(stream, length)
        if len(data) > LONGEST_RECORD:
            raise Damaged(f"it is longer than the limit of {LONGEST_RECORD:,} bytes")
        within = not flags & (_AWS_END | _AWS_MARK)
        if not within:
            yield MARK if flags & _AWS_MARK else Record(_expanded(bytes(data), flags))
            data.clear()
    if within:
        raise Damaged("the image ends in the middle of it")


def begins_like_aws(head: bytes) -> bool:
    """From the first header alone."""
    length, before, flags, more_flags = _AWS_HEADER.unpack(head[: _AWS_HEADER.size].ljust(_AWS_HEADER.size, b"\xff"))
    first_flags = flags & ~(_AWS_END | _AWS_ZLIB | _AWS_BZIP2)
    return not before and first_flags == (_AWS_START if length else _AWS_MARK) and more_flags in (0, _BUS_TECH_ZLIB)


def _expanded(data: bytes, flags: int) -> bytes:
    if not flags & (_AWS_ZLIB | _AWS_BZIP2):
        return data
    import bz2
    import zlib

    expander = zlib.decompressobj() if flags & _AWS_ZLIB else bz2.BZ2Decompressor()
    try:
        data = expander.decompress(data, LONGEST_RECORD)
    except (OSError, zlib.error):
        raise Damaged("it cannot be decompressed") from None
    if not expander.eof:
        raise Damaged(f"it is cut short, or longer than the limit of {LONGEST_RECORD:,} bytes once decompressed")
    return data


def read_p7b(stream: BinaryIO) -> Iterator[Record]:
    """Zero bytes are kept, since SIMH's card punch writes a blank as one."""
    pending, previous, is_punched = b"", b"", False
    while True:
        more = stream.read(1 << 16)
        pending = (pending + more).lstrip(b"\0")
        if pending and pending[0] < 0x80:
            raise Damaged("it does not begin with a record's first byte")
        records = _P7B_RECORD.findall(pending)
        pending = records.pop() if more and records else b""
        for record in records:
            data = record.translate(_LOW_SEVEN)
            # A last byte may only close the record before it. SIMH's drives repeat that record's first.
            is_closing = not more and not is_punched and (not data.strip(b"\0") or data == previous[:1])
            if b"\x0f" in data and not data.strip(b"\x0f\0"):
                is_punched = False
                yield MARK
            elif not is_closing:
                is_punched |= 0 in data and len(data) < CARD_COLUMNS
                yield Record(data)
            previous = data
        if len(pending) > LONGEST_RECORD:
            raise Damaged(f"it is longer than the limit of {LONGEST_RECORD:,} bytes")
        if not more:
            return


def write_tap(records: Iterable[bytes]) -> Iterator[bytes]:
    for data in records:
        length = len(data).to_bytes(4, "little")
        yield length + data + b"\0" * (len(data) % 2) + length if data else length


def write_aws(records: Iterable[bytes]) -> Iterator[bytes]:
    previous = 0
    for data in records:
        yield _AWS_HEADER.pack(len(data), previous, _AWS_START | _AWS_END if data else _AWS_MARK, 0) + data
        previous = len(data)


def write_p7b(records: Iterable[bytes]) -> Iterator[bytes]:
    for data in records:
        yield bytes([data[0] | 0x80]) + data[1:] if data else b"\x8f"


def read_vb(stream: BinaryIO) -> Iterator[Record]:
    while word := stream.read(4):
        word += _exactly(stream, 4 - len(word))
        if (length := int.from_bytes(word[:2])) < 8 or any(word[2:]):
            raise Damaged("it does not begin with a block's length")
        yield Record(word + _exactly(stream, length - 4))


READERS: dict[str, Callable[[BinaryIO], Iterator[Record]]] = {
    "tap": read_tap,
    "e11": lambda stream: read_tap(stream, padded=False),
    "tpc": read_tpc,
    "aws": read_aws,
    "p7b": read_p7b,
    "cbn": read_p7b,
    "vb": read_vb,
}
