"""Inside a tape's records: the character code, and the cards or print lines that a block holds."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice

from fortran_batch.characters import BCD_TAPE, CARD_COLUMNS, END_OF_FILE
from fortran_batch.media import punches
from fortran_batch.media.tapes import Record

EBCDIC = "cp037"
# A 709x card image was 14 words.
_WORD_CARD = 84
PRINT_RECORD = 132
_SAMPLE = 200

_FROM_BCD = (" " + BCD_TAPE[1:]).encode() * 4
_TO_BCD = bytes.maketrans(
    BCD_TAPE.encode(), bytes(code | 0x40 * (code.bit_count() % 2) for code in range(len(BCD_TAPE)))
)
_EVEN = bytes(byte for byte in range(128) if byte.bit_count() % 2 == 0)
_ODD = bytes(byte for byte in range(128) if byte.bit_count() % 2)
_SIX_BITS = bytes(range(64))
ASCII_TEXT = bytes(range(32, 127))
EBCDIC_TEXT = ASCII_TEXT.decode().encode(EBCDIC)
HARMLESS = {0: " ", **dict.fromkeys([*range(1, 9), *range(10, 32), *range(127, 160)], "?")}


def share(data: bytes, members: bytes) -> float:
    return 1 - len(data.translate(None, members)) / max(len(data), 1)


def even_share(data: bytes) -> float:
    return share(data, _EVEN)


def odd_share(data: bytes) -> float:
    return share(data, _ODD)


def bcd_bytes(text: str) -> bytes:
    """With even parity in bit 6."""
    return text.encode().translate(_TO_BCD)


def _code_of(sample: list[bytes], seven_track: bool) -> str:
    """A tape has one code, though on seven tracks each record has its own parity."""
    data = b"".join(sample)
    steady = sum(len(record) * max(even_share(record), odd_share(record)) for record in sample) / max(len(data), 1)
    if not seven_track:
        if share(data, EBCDIC_TEXT) >= 0.8 and not data.isascii():
            return "ebcdic"
        # Blank-filled ASCII has steady parity too, but what is odd on seven tracks is never all printable.
        if share(data, ASCII_TEXT + b"\r\n") >= 0.9 and share(data, b" ") >= 0.05:
            return "ascii"
    if share(data, _SIX_BITS) == 1:
        return "bcd without parity"
    return "bcd" if steady >= 0.9 or seven_track else "ascii"


def record_texts(records: Iterable[Record], complain: Callable[[int, str], None], seven_track: bool) -> Iterator[str]:
    """Each card or line of a tape. `complain` gets the number of a damaged record and what is wrong."""
    records = iter(records)
    sample = list(islice(records, _SAMPLE))
    code = _code_of([record.data for record in sample if record.data], seven_track)
    for number, (data, flagged_bad) in enumerate(chain(sample, records), 1):
        if flagged_bad:
            complain(number, "it was flagged as read with errors")
        if not data and not flagged_bad:
            yield END_OF_FILE
        elif code == "bcd" and odd_share(data) > 0.5 and len(data) > 1:
            yield _binary_text(data, partial(complain, number))
        elif code.startswith("bcd"):
            if code == "bcd" and (odd := data.translate(None, _EVEN)):
                complain(number, f"character {data.index(odd[0]) + 1} has bad parity")
            yield from _deblocked(data.translate(_FROM_BCD).decode(), "|")
        else:
            for piece in _variable_records(data):
                text = piece.decode(EBCDIC if code == "ebcdic" else "latin-1").rstrip("\r\n")
                yield from _deblocked(text.translate(HARMLESS), None)


def _binary_text(data: bytes, complain: Callable[[str], None]) -> str:
    if even := data.translate(None, _ODD):
        complain(f"character {data.index(even[0]) + 1} has bad parity")
    if len(data) in (2 * CARD_COLUMNS, 2 * _WORD_CARD):
        return punches.column_binary_text(data)
    complain("it is binary, and no card or print line")
    return ""


def _variable_records(data: bytes) -> list[bytes]:
    """The records of an OS/360 variable-length block, or else the block itself."""
    if len(data) < 8 or int.from_bytes(data[:4]) != len(data) << 16:
        return [data]
    pieces, start = [], 4
    while start < len(data):
        length = int.from_bytes(data[start : start + 2])
        if length < 4 or start + length > len(data):
            return [data]
        pieces.append(data[start + 4 : start + length])
        start += length
    return pieces


def _deblocked(text: str, record_mark: str | None) -> list[str]:
    def cards(size: int) -> list[str]:
        return [text[start : start + CARD_COLUMNS] for start in range(0, len(text), size)]

    if len(text) % _WORD_CARD == 0:
        spare = "".join(text[start : start + 4] for start in range(CARD_COLUMNS, len(text), _WORD_CARD))
        if len(text) % CARD_COLUMNS or not spare.strip():
            return cards(_WORD_CARD)
    if len(text) % CARD_COLUMNS == 0:
        return cards(CARD_COLUMNS)
    if record_mark and len(text) != PRINT_RECORD:
        return text.rstrip().removesuffix(record_mark).split(record_mark)
    return [text]
