"""Notes such as `X=TIME`, in columns that a program's READ never reaches. The deck means the same without them."""

from __future__ import annotations

import re

from fortran_batch.characters import FORTRAN_CHARACTERS, PUNCHED_COLUMNS, fold_case
from fortran_batch.diagnostics import printable

_NOTE = re.compile(r"(?<![^ ])(X|Y|NX|STOP)=(.*?)(?= +(?:X|Y|NX|STOP)=| *$)")
# A character that no keypunch had, such as $B0$ for the degree sign.
_CODE_POINT = re.compile(r"\$([0-9A-F]{1,5})\$")


def notes_on(card: str, first: int = 0) -> dict[str, str]:
    """By key, from the column after `first` on. Any other text there is a remark."""
    return {key: value.strip() for key, value in _NOTE.findall(card[first:PUNCHED_COLUMNS])}


def axis_notes(x: str, y: str, width: int, apart: bool) -> list[str]:
    """For the names that say more than x and y do. They are cut to the width: each if `apart`, or else together."""
    names = {"X": " ".join(fold_case(x).split()), "Y": " ".join(fold_case(y).split())}
    notes = [[f"{key}=", *map(_punchable, name)] for key, name in names.items() if name not in ("", key)]
    while notes and (max if apart else sum)(lengths := [sum(map(len, note)) for note in notes]) > width:
        notes[lengths.index(max(lengths))].pop()
    return ["".join(note).rstrip() for note in notes]


def _punchable(character: str) -> str:
    """So that the deck can go on any card or tape image."""
    return character if character in FORTRAN_CHARACTERS and character not in "$=" else f"${ord(character):X}$"


def axis_names(*cards: str, first: int = 0) -> dict[str, str]:
    """As they stand among a fit's results."""
    notes = {key: value for card in cards for key, value in notes_on(card, first).items()}
    names = {f"{key.lower()}_name": notes[key] for key in "XY" if notes.get(key)}
    return {key: printable(_CODE_POINT.sub(lambda code: chr(int(code[1], 16)), name)) for key, name in names.items()}
