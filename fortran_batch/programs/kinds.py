"""Whether some lines are source, data, a listing or binary cards."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Literal

from fortran_batch.characters import CARD_COLUMNS, PUNCHED_COLUMNS, fold_case, is_blank
from fortran_batch.media.carriage import has_carriage_control
from fortran_batch.programs.recognise import recognise

Kind = Literal["source", "data", "listing", "binary"]

_HEADING = r"[01] *[^ 0-9.+-]"
# No statement has the number 0, and a title card has its counts from column 49.
_SPACED_HEADING = r"0(?!.{47,}[0-9]) *[A-Z]"


def kind_of(lines: Sequence[str]) -> tuple[Kind, str | None]:
    """With the program, if they are a deck for one. The lines are the first of a file, at their full length."""
    cards = [fold_case(line).replace("\f", "")[:CARD_COLUMNS] for line in lines]
    marked = [card for card in cards if not is_blank(card)]
    program = recognise(cards)
    if program != "fortran" and 2 * sum(card.startswith("~RAW") for card in marked) > len(marked):
        return "binary", None
    is_controlled = has_carriage_control(lines)
    # A few long cards may be slips.
    is_wide = 4 * sum(len(line.rstrip()) > CARD_COLUMNS for line in lines) > len(marked)
    if program:
        # A line of print may have the look of a control card or a statement, but a program has an END.
        could_be_print = is_controlled and not any(card[:PUNCHED_COLUMNS].strip() == "END" for card in marked)
        if could_be_print and _count(_HEADING if is_wide else _SPACED_HEADING, marked):
            return "listing", None
        return "source" if program == "fortran" else "data", program
    is_wordy = 2 * _count(".*[A-Z]{3}", marked) > len(marked)
    is_printed = is_controlled and (is_wide or is_wordy or _count(_HEADING, marked) > 0)
    return "listing" if is_printed or any("\f" in line for line in lines) else "data", None


def _count(pattern: str, cards: Sequence[str]) -> int:
    return sum(bool(re.match(pattern, card)) for card in cards)
