"""The character code of a tape's file, judged from its first records."""

from __future__ import annotations

import re
from collections.abc import Sequence

from fortran_batch.characters import BCD_TAPE

ASCII, EBCDIC, BCD, BCD_WITHOUT_PARITY, BINARY = "ASCII", "EBCDIC", "BCD", "BCD without parity", "binary"
CODECS = {ASCII: "latin-1", EBCDIC: "cp037"}

ASCII_TEXT = bytes(range(32, 127))
EBCDIC_TEXT = ASCII_TEXT.decode().encode(CODECS[EBCDIC])
EVEN = bytes(byte for byte in range(128) if byte.bit_count() % 2 == 0)
ODD = bytes(byte for byte in range(128) if byte.bit_count() % 2)
# To ASCII. No drive could record code 0, but SIMH's card punch writes it for a blank.
FROM_BCD = (" " + BCD_TAPE[1:]).encode() * 4

_TO_BCD = bytes.maketrans(
    BCD_TAPE.encode(), bytes(code | 0x40 * (code.bit_count() % 2) for code in range(len(BCD_TAPE)))
)
_SIX_BITS = bytes(range(64))
_ASCII_LINES = ASCII_TEXT + b"\t\n\f\r"
_EBCDIC_GRAPHICS = bytes(range(0x40, 0xFF))
_BCD_BLANKS = b"\x10\x50"
_WORDS = re.compile(rb"[A-Z]{4,}|[0-9]+\.[0-9]+")


def share(data: bytes, members: bytes) -> float:
    return 1 - len(data.translate(None, members)) / max(len(data), 1)


def bcd_bytes(text: str) -> bytes:
    """With even parity in bit 6."""
    return text.encode().translate(_TO_BCD)


def family(encoding: str) -> str:
    """The code of which an encoding is a variant."""
    return EBCDIC if b"\x40".decode(encoding, "replace") == " " else ASCII


def seven_track_code(records: Sequence[bytes]) -> str:
    return BCD_WITHOUT_PARITY if share(b"".join(records), _SIX_BITS) == 1 else BCD


def code_of(records: Sequence[bytes], usual: str = BINARY) -> str:
    """A short or blank file would suit several codes, so the tape's `usual` one stands if nothing is against it."""
    records = [record.rstrip(b"\0") for record in records]
    data = b"".join(records)
    # A card that is nearly blank may be flawless in another code too, but its run of blanks gives it away.
    if b"\x40" * 8 in data and share(data, EBCDIC_TEXT) == 1:
        return EBCDIC
    if b"\x50" * 8 in data and data.strip(b"\x50") and share(data, EVEN) == 1:
        return BCD
    if data and _is_flawless(records, usual):
        return usual
    if share(data, EBCDIC_TEXT) >= 0.8 and not data.isascii():
        return EBCDIC
    # Blank-filled ASCII has steady parity too, but what is odd on seven tracks is never all printable.
    if share(data, _ASCII_LINES) >= 0.9 and share(data, b" ") >= 0.05:
        return ASCII
    steady = sum(len(record) * max(share(record, EVEN), share(record, ODD)) for record in records)
    if data and (steady >= 0.9 * len(data) or share(data, _SIX_BITS) == 1):
        return BINARY if _are_numbers(data) else seven_track_code(records)
    if data and share(data, _ASCII_LINES) >= 0.9:
        return ASCII
    return EBCDIC if data and share(data, _EBCDIC_GRAPHICS) == 1 and b"\x40\x40" in data else BINARY


def _is_flawless(records: Sequence[bytes], code: str) -> bool:
    if code == BCD:
        return all(0 not in record and 1 in (share(record, EVEN), share(record, ODD)) for record in records)
    members = {EBCDIC: _EBCDIC_GRAPHICS, ASCII: _ASCII_LINES}.get(code, b"")
    return all(share(record, members) == 1 for record in records)


def _are_numbers(frames: bytes) -> bool:
    """Binary words are full of zeros, which pass for even parity. Text has blanks or words as well."""
    if share(frames, b"\0") < 0.05 or share(frames, _BCD_BLANKS) >= 0.2:
        return False
    in_words = sum(map(len, _WORDS.findall(frames.translate(FROM_BCD))))
    return in_words < 0.3 * (len(frames) - frames.count(0))
