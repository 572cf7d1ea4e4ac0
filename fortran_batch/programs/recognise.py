"""Which program a deck is for, from its first cards."""

from __future__ import annotations

import re
from collections.abc import Sequence

from fortran_batch.characters import END_OF_FILE, PUNCHED_COLUMNS, is_blank
from fortran_batch.programs import PROGRAMS

# How many cards `recognise` wants to see.
SAMPLE = 400

_NUMBERS = r"[-+&0-9.,;EDOL*\t ]*[0-9][-+&0-9.,;EDOL*\t ]*"
_MONITOR = r"\$(JOB|EXECUTE|IBJOB|IBFTC|IBSYS)\b|\* *(XEQ|ID|DATA|FAP)\b| *FTN4?(,| *$)"
_STATEMENT = r"[0-9 ]{5}[0 ] *[A-Z].*[=(#%]|[0-9 ]{6} *(END|STOP|CONTINUE|CALL|PRINT|READ|WRITE)|[0-9]*\t[A-Z]"


def named_program(card: str) -> str | None:
    """The program that a card such as `$VC04` names."""
    name = card[:PUNCHED_COLUMNS].rstrip().lower()
    return name[1:] if name.startswith("$") and name[1:] in PROGRAMS else None


def recognise(sample: Sequence[str]) -> str | None:
    cards = [card[:PUNCHED_COLUMNS] for card in sample if not is_blank(card) and card != END_OF_FILE]
    first, second, third = [*cards, "", "", ""][:3]
    if name := named_program(first):
        return name
    numbers_follow = (not second or re.fullmatch(_NUMBERS, second[:30])) and not re.match(r" *[(%]", third)
    has_counts = re.fullmatch(r"[-+& 0-9]*[0-9][-+& 0-9]*", first[48:64])
    if numbers_follow and has_counts and not re.fullmatch(r"[-+0-9. E]*\.[-+0-9. E]*", first):
        return "polfit"
    for control, form in ((second, third), (first, second)):
        if re.match(r"[-+0-9OL,\t ]*[0-9]", control[:15]) and re.match(r" *[(%]", form):
            return "fitlos"
    code = [card for card in cards if not card.startswith("C")]
    if any(re.match(_MONITOR, card) for card in cards[:20]):
        return "fortran"
    if code and sum(bool(re.match(_STATEMENT, card)) for card in code[:10]) >= 0.4 * len(code[:10]):
        return "fortran"
    if len(sample) == SAMPLE and not code and cards:
        return "fortran"
    # A control card with a slip in it still ends in a few small numbers.
    if re.search(r"[0-9]+[-0-9OL\t ]{3,}$", first[30:] if "\t" not in first else first) and re.search(
        "[A-Z]{3}", first
    ):
        return "polfit"
    return None
