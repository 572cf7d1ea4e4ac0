"""Card containers, read as a tape would be: a card is a record, and an end-of-file card is a mark.

ascii, ebcdic  80 bytes a card, or any other length that the user names
bin            SIMH's: a 16-bit word a column
h80            Douglas Jones's: three bytes about the card, and three for each two columns
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import BinaryIO

from fortran_batch.characters import CARD_COLUMNS, END_OF_FILE
from fortran_batch.media import punches
from fortran_batch.media.tapes import MARK, Damaged, Record

_SIX_BITS_A_WORD = int.from_bytes(b"\x3f\0" * CARD_COLUMNS, "little")


def _fixed_records(stream: BinaryIO, size: int) -> Iterator[bytes]:
    while data := stream.read(size):
        if len(data) == size:
            yield data
        elif data.strip(b"\r\n\x1a"):
            raise Damaged(f"the file ends after {len(data)} of its {size} bytes")


def read_characters(stream: BinaryIO, codec: str, size: int) -> Iterator[Record]:
    end_card = END_OF_FILE.ljust(size).encode(codec)
    return (MARK if data == end_card else Record(data) for data in _fixed_records(stream, size))


def read_bin(stream: BinaryIO) -> Iterator[Record]:
    for data in _fixed_records(stream, punches.BIN_CARD.size):
        # A word's 12 rows, at its top, move into the low six bits of each of two bytes.
        words = int.from_bytes(data, "little")
        frames = words >> 10 & _SIX_BITS_A_WORD | words << 4 & _SIX_BITS_A_WORD << 8
        yield Record(frames.to_bytes(len(data), "little").translate(punches.ODD_PARITY))


def read_h80(stream: BinaryIO) -> Iterator[Record]:
    """H82 has columns 0 and 81 too."""
    extra = int(stream.read(3) == b"H82")
    for data in _fixed_records(stream, 123 + 3 * extra):
        if data[2] & 0x3F != 0x3F:
            pairs = (divmod(int.from_bytes(data[at : at + 3]), 1 << 12) for at in range(3, len(data), 3))
            columns = [column for pair in pairs for column in pair]
            yield Record(punches.column_binary(columns[extra : extra + CARD_COLUMNS]))
