"""Data that lies between two routines, as it does where an archive has a driver, its data, and then the library."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import islice

from fortran_batch.batch.deck import Deck, Packet
from fortran_batch.diagnostics import Diagnostic, Place, counted
from fortran_batch.fortran.monitors import cards as kinds
from fortran_batch.fortran.monitors.job import Data

_NUMBER_FIRST = re.compile(r" {0,30}[-+]?\.?[0-9]")
_CALLED = re.compile(r"(?:CALL|[-+*/=(,](?=\w+\())([A-Z][A-Z0-9]*)")


def are_numbers(cards: Sequence[Place]) -> bool:
    marked = [card.image for card in cards if not kinds.is_filler(card.image)]
    return sum(bool(_NUMBER_FIRST.match(card)) for card in marked) >= max(2, len(marked) / 2)


def before_lacking_routine(source: Sequence[Place], coming: Iterable[str]) -> int:
    """How many cards come before the next subprogram, if the source calls one that is still to come.

    Otherwise none, and they are all data, for some programs read FORTRAN.
    """
    numbered = enumerate(islice(coming, kinds.LOOK_AHEAD))
    if not (headers := {index: name for index, card in numbered if (name := kinds.subprogram_name(card))}):
        return 0
    called = {name for card in source for name in _CALLED.findall(kinds.squeezed(card.image))}
    defined = {kinds.subprogram_name(card.image) for card in source}
    return min(headers) if called.intersection(headers.values()) - defined else 0


class EarlyData:
    def __init__(self) -> None:
        self.cards: list[Place] = []
        self.deck: Deck | None = None
        # A few cards may be strays, and are data only for a job that has no other.
        self.is_sure = False

    def add(self, deck: Deck, cards: list[Place], is_sure: bool) -> None:
        """The comments at their end head the next routine."""
        while cards and cards[-1].image.startswith("C"):
            cards.pop()
        self.cards += cards
        self.deck, self.is_sure = deck, self.is_sure or is_sure

    def with_rest(self, data: Data | None, is_comments: bool) -> Data | None:
        """The job's data, given what follows its last END."""
        if not self.deck or not self.cards:
            return data
        is_taken = self.is_sure or not data or is_comments or data.is_over() or data.deck.only_blanks_left()
        code, fate = ("early-data", "taken for data") if is_taken else ("stray-cards", "passed over")
        message = f"{counted(len(self.cards), 'card')} {fate}, from this one on: they lie between two routines"
        self.deck.report(Diagnostic("warning", code, message, self.cards[0]))
        if not is_taken:
            return data
        if not data:
            return Data(Packet(self.cards, self.deck.report), kinds.ends_data)
        ends, marks, rest = data.ends, data.marks, list(data.section())
        while mark := data.next_section():
            rest += [mark, *data.section()]
        return Data(Packet(self.cards + rest * (not is_comments), self.deck.report), ends, marks)
