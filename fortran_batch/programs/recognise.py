"""Which program a deck is for, from its first cards. A built-in program's deck must read as one; source must parse."""

from __future__ import annotations

import re
from collections.abc import Sequence

from fortran_batch.characters import END_OF_FILE, PUNCHED_COLUMNS, is_blank
from fortran_batch.programs import PROGRAMS

# How many cards `recognise` wants to see.
SAMPLE = 1000

_NUMBERS = re.compile(r"[-+&0-9.,;EDOL*\t ]*[0-9][-+&0-9.,;EDOL*\t ]*")
_STATEMENTS_TRIED = 10
_SHARE_THAT_PARSES = 0.4


def named_program(card: str) -> str | None:
    """The program that a card such as `$VC04` names."""
    name = card[:PUNCHED_COLUMNS].rstrip().lower()
    return name[1:] if name.startswith("$") and name[1:] in PROGRAMS else None


def recognise(sample: Sequence[str]) -> str | None:
    cards = [card[:PUNCHED_COLUMNS] for card in sample if not is_blank(card) and card != END_OF_FILE]
    first, second, third = [*cards, "", "", ""][:3]
    if name := named_program(first):
        return name
    numbers_follow = (not second or _NUMBERS.fullmatch(second[:30])) and not re.match(r" *[(%]", third)
    has_counts = re.fullmatch(r"[-+& 0-9]*[0-9][-+& 0-9]*", first[48:64])
    if numbers_follow and has_counts and not re.fullmatch(r"[-+0-9. E]*\.[-+0-9. E]*", first):
        return "polfit"
    for control, form in ((second, third), (first, second)):
        if re.match(r"[-+0-9OL,\t ]*[0-9]", control[:15]) and "=" not in control and re.match(r" *[(%]", form):
            return "fitlos"
    if _is_source(cards, is_whole=len(sample) < SAMPLE):
        return "fortran"
    return "polfit" if _is_polfit_with_a_slip(first, cards[1:_STATEMENTS_TRIED]) else None


def _is_source(cards: list[str], is_whole: bool) -> bool:
    # A built-in program's deck need not wait for the compiler to be loaded.
    from fortran_batch.fortran.monitors import cards as kinds
    from fortran_batch.fortran.monitors.openings import control_cards
    from fortran_batch.fortran.syntax.lexer import is_continuation

    if control_cards(cards):
        return True
    code = [card for card in cards if not kinds.is_filler(card)]
    if not code:
        return bool(cards) and not is_whole
    starts = [index for index, card in enumerate(code) if not is_continuation(card)]
    verdicts = [kinds.is_statement(code, index) for index in starts[: kinds.MOST_STRAYS + _STATEMENTS_TRIED]]
    if True not in verdicts:
        return False
    # Titles may come before the statements, and data after them.
    first = verdicts.index(True)
    end = next((n for n, index in enumerate(starts) if n >= first and kinds.is_end(code[index])), None)
    tried = verdicts[first : end + 1 if end is not None else None][:_STATEMENTS_TRIED]
    if sum(tried) == 1 and not all(kinds.is_in_form(code[index]) for index in starts[: first + len(tried)]):
        return False
    return sum(tried) >= _SHARE_THAT_PARSES * len(tried)


def _is_polfit_with_a_slip(control: str, points: Sequence[str]) -> bool:
    """Its control card still ends in a few small numbers, and most of the cards after that are numbers."""
    has_counts = re.search(r"[0-9]+[-0-9OL\t ]{3,}$", control[30:] if "\t" not in control else control)
    are_numbers = 2 * sum(bool(_NUMBERS.fullmatch(card[:30])) for card in points) >= len(points)
    return bool(has_counts and re.search("[A-Z]{3}", control)) and are_numbers
