"""Notes such as `X=TIME`, in columns that a program's READ never reaches. The deck means the same without them."""

from __future__ import annotations

import re

from fortran_batch.characters import PUNCHED_COLUMNS

_NOTE = re.compile(r"(?<![^ ])(X|Y|NX|STOP)=(.*?)(?= +(?:X|Y|NX|STOP)=| *$)")


def notes_on(card: str, first: int = 0) -> dict[str, str]:
    """By key, from the column after `first` on. Any other text there is a remark."""
    return {key: value.strip() for key, value in _NOTE.findall(card[first:PUNCHED_COLUMNS])}


def axis_names(*cards: str, first: int = 0) -> dict[str, str]:
    """As they stand among a fit's results."""
    notes = {key: value for card in cards for key, value in notes_on(card, first).items()}
    return {f"{key.lower()}_name": notes[key] for key in "XY" if notes.get(key)}
