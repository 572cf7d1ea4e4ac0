"""Punched cards as holes: 12 bits a column, row 12 the highest.

A card whose holes are not all characters is spelled `~raw` and four octal digits a column, as SIMH does.
"""

from __future__ import annotations

import re
import struct
from collections.abc import Iterator, Sequence
from typing import BinaryIO

from fortran_batch.characters import BCD_TAPE, CARD_COLUMNS, END_OF_FILE
from fortran_batch.media.tapes import Damaged

ODD_PARITY = bytes(byte & 0x3F | (0 if (byte & 0x3F).bit_count() % 2 else 0x40) for byte in range(256))

_RAW = re.compile(r"~raw([0-7]*) *", re.IGNORECASE)
_BIN_CARD = struct.Struct("<80H")
_SEVEN_EIGHT = 0x006
# In column 1: 7-8, 6-7-9, 7-8-9 and 6-7-8-9.
_END_PUNCHES = (_SEVEN_EIGHT, 0x00D, 0x007, 0x00F)
_SPECIAL_HOLES = {0o20: 0x000, 0o12: 0x200, 0o32: 0x282, 0o52: 0x600, 0o72: 0xA00, 0o00: 0x082}
# An 029 keypunch put FORTRAN's five signs where the 026's code has these.
_FROM_029 = str.maketrans(">:[]<", "='()+")


def _holes(code: int) -> int:
    zone, number = (0x000, 0x200, 0x400, 0x800)[code >> 4], code & 15
    digits = 0 if not number else 0x200 >> number if number <= 9 else 0x002 | 0x200 >> number - 8
    return _SPECIAL_HOLES.get(code, zone | digits)


_HOLES = {character: _holes(code) for code, character in enumerate(BCD_TAPE)}
_CHARACTERS = {holes: character for character, holes in _HOLES.items()}


def card_text(columns: Sequence[int]) -> str:
    if columns[0] in _END_PUNCHES and not any(columns[1:]):
        return END_OF_FILE
    if all(column in _CHARACTERS for column in columns):
        return "".join(map(_CHARACTERS.__getitem__, columns))
    last = max(place for place, column in enumerate(columns) if column)
    return "~raw" + "".join(f"{column:04o}" for column in columns[: last + 1])


def card_columns(text: str) -> list[int]:
    """The holes for text in the BCD characters, for the end-of-file card, or for a `~raw` card."""
    if text == END_OF_FILE:
        columns = [_SEVEN_EIGHT]
    elif raw := _RAW.fullmatch(text):
        columns = [int(raw[1][start : start + 4].ljust(4, "0"), 8) for start in range(0, len(raw[1]), 4)]
    else:
        columns = [_HOLES[character] for character in text]
    return (columns + [0] * CARD_COLUMNS)[:CARD_COLUMNS]


def is_raw(text: str) -> bool:
    return bool(_RAW.fullmatch(text))


def punched_on_029(cards: Sequence[str]) -> bool:
    text = "\n".join(cards)
    return "(" not in text and "+" not in text and bool(re.search(r"\[.*\]|[0-9.][ED]<[0-9]", text))


def from_029(card: str) -> str:
    return card.translate(_FROM_029)


def column_binary_text(data: bytes) -> str:
    """Two six-bit characters a column."""
    return card_text([(data[at] & 0x3F) << 6 | data[at + 1] & 0x3F for at in range(0, 2 * CARD_COLUMNS, 2)])


def column_binary(text: str) -> bytes:
    return bytes(half for column in card_columns(text) for half in divmod(column, 64)).translate(ODD_PARITY)


def fixed_records(stream: BinaryIO, size: int) -> Iterator[bytes]:
    while data := stream.read(size):
        if len(data) == size:
            yield data
        elif data.strip(b"\r\n\x1a"):
            raise Damaged(f"the file ends after {len(data)} of its {size} bytes")


def read_bin(stream: BinaryIO) -> Iterator[str]:
    for data in fixed_records(stream, _BIN_CARD.size):
        yield card_text([word >> 4 for word in _BIN_CARD.unpack(data)])


def bin_card(text: str) -> bytes:
    return _BIN_CARD.pack(*(column << 4 for column in card_columns(text)))


def read_h80(stream: BinaryIO) -> Iterator[str]:
    """Douglas Jones's format. H82 has columns 0 and 81 too."""
    extra = int(stream.read(3) == b"H82")
    for data in fixed_records(stream, 123 + 3 * extra):
        if data[2] & 0x3F != 0x3F:
            pairs = (divmod(int.from_bytes(data[at : at + 3]), 1 << 12) for at in range(3, len(data), 3))
            yield card_text([column for pair in pairs for column in pair][extra : extra + CARD_COLUMNS])
