"""Punched cards as holes: 12 bits a column, row 12 the highest.

A card whose holes are not all characters is spelled `~raw` and four octal digits a column, as SIMH does.
"""

from __future__ import annotations

import re
import struct
from collections.abc import Mapping, Sequence
from string import ascii_uppercase
from typing import NamedTuple

from fortran_batch.characters import BCD_TAPE, CARD_COLUMNS, END_OF_FILE, FORTRAN_CHARACTERS

ODD_PARITY = bytes(byte & 0x3F | (0 if (byte & 0x3F).bit_count() % 2 else 0x40) for byte in range(256))
BIN_CARD = struct.Struct("<80H")

_RAW = re.compile(r"~raw([0-7]*) *", re.IGNORECASE)
_ROWS = {"12": 0x800, "11": 0x400, **{str(row): 0x200 >> row for row in range(10)}}
_SEVEN_EIGHT = 0x006
# In column 1: 7-8, 6-7-9, 7-8-9 and 6-7-8-9.
_END_PUNCHES = (_SEVEN_EIGHT, 0x00D, 0x007, 0x00F)
_SPECIAL_HOLES = {0o20: 0x000, 0o12: 0x200, 0o32: 0x282, 0o52: 0x600, 0o72: 0xA00, 0o00: 0x082}


class Keypunch(NamedTuple):
    name: str
    characters: Mapping[int, str]


def _holes(code: int) -> int:
    zone, number = (0x000, 0x200, 0x400, 0x800)[code >> 4], code & 15
    digits = 0 if not number else 0x200 >> number if number <= 9 else 0x002 | 0x200 >> number - 8
    return _SPECIAL_HOLES.get(code, zone | digits)


def _punched(table: str) -> dict[int, str]:
    """From entries such as `(12-5-8`: a character and its rows."""
    return {sum(_ROWS[row] for row in entry[1:].split("-")): entry[0] for entry in table.split()}


_HOLES = {character: _holes(code) for code, character in enumerate(BCD_TAPE)}
# A small letter has a second zone punch.
_SMALL_LETTERS = {
    _HOLES[letter] | _ROWS["0" if letter < "J" else "12" if letter < "S" else "11"]: letter.lower()
    for letter in ascii_uppercase
}
_IBM_026 = Keypunch("026", {holes: character for character, holes in _HOLES.items()})
# With what simulators add to it.
_WIDER_026 = Keypunch("026", {**_IBM_026.characters, **_SMALL_LETTERS, **_punched("?12-2-8 !11-2-8")})
_IBM_029 = Keypunch(
    "029",
    {
        **{_HOLES[character]: character for character in FORTRAN_CHARACTERS},
        **_SMALL_LETTERS,
        **_punched(
            r"""
            ¢12-2-8  <12-4-8  (12-5-8  +12-6-8  |12-7-8  &12
            !11-2-8           )11-5-8  ;11-6-8  ^11-7-8
            \0-2-8   %0-4-8   _0-5-8   >0-6-8   ?0-7-8
            :2-8     @4-8     '5-8     =6-8     "7-8     #3-8
            `1-8  {12-0  }11-0  ~11-0-1  [12-11-0-2-8  ]12-11-0-3-8
            """
        ),
    },
)
KEYPUNCHES = {keypunch.name: keypunch for keypunch in (_WIDER_026, _IBM_029)}

# Read as an 026's, the brackets of an 029 are square, and its plus is `<`.
_BEFORE_BRACKET = (
    r"(?:\b(?:FORMAT|READ|WRITE|IF|(?:CALL|DIMENSION|FUNCTION|SUBROUTINE) +\w+) *|^ *(?=.[0-9]*[EFI][0-9]))"
)
_SIGN_OF_029 = re.compile(r"\[.*\]|[0-9.][ED]<[0-9]")
# A card with fewer punched columns than this may be binary, whatever they look like.
_FEWEST_IN_TEXT = 4


def keypunch_of(cards: Sequence[Sequence[int]], usual: Keypunch | None = None) -> Keypunch:
    """Which keypunch makes FORTRAN of the cards; if they do not show, the `usual` one."""
    text = "\n".join(card_text(card, _WIDER_026) for card in cards)
    square, round_ = (len(re.findall(_BEFORE_BRACKET + bracket, text, re.I | re.M)) for bracket in (r"\[", r"\("))
    if square > round_ or (not usual and "(" not in text and "+" not in text and _SIGN_OF_029.search(text)):
        return _IBM_029
    if usual is _IBM_029 and not round_:
        return usual
    needs_more = any(
        sum(map(bool, card)) >= _FEWEST_IN_TEXT and _WIDER_026.characters.keys() >= set(card)
        for card in cards
        if not _IBM_026.characters.keys() >= set(card)
    )
    return _WIDER_026 if needs_more else _IBM_026


def is_end_card(columns: Sequence[int]) -> bool:
    return columns[0] in _END_PUNCHES and not any(columns[1:])


def card_text(columns: Sequence[int], keypunch: Keypunch = _IBM_026) -> str:
    if is_end_card(columns):
        return END_OF_FILE
    try:
        return "".join(map(keypunch.characters.__getitem__, columns))
    except KeyError:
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


def from_column_binary(data: bytes) -> list[int]:
    """Two six-bit characters a column."""
    return [(high & 0x3F) << 6 | low & 0x3F for high, low in zip(data[0:160:2], data[1:160:2], strict=True)]


def column_binary(columns: Sequence[int]) -> bytes:
    return bytes(half for column in columns for half in divmod(column, 64)).translate(ODD_PARITY)


def bin_card(text: str) -> bytes:
    return BIN_CARD.pack(*(column << 4 for column in card_columns(text)))
