"""What every monitor gives: a job's source, its data, its units, and what its control cards show of the dialect."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from fortran_batch.batch.deck import Deck, EndOfCards
from fortran_batch.batch.job import CARD_TAPES, PRINT_TAPES, PUNCH_TAPE
from fortran_batch.characters import END_OF_FILE
from fortran_batch.diagnostics import Diagnostic, Place
from fortran_batch.fortran.syntax.tree import Device

# A statement that names no unit goes to the first here that has its role.
USUAL_ROLES: Mapping[int, Device] = {
    **dict.fromkeys(CARD_TAPES, "reader"),
    **dict.fromkeys(PRINT_TAPES, "printer"),
    PUNCH_TAPE: "punch",
}


class Data:
    """The cards from where the deck stands up to one that `ends` them, each translated by `table`."""

    def __init__(self, deck: Deck, ends: Callable[[str], bool], table: Mapping[int, str] | None = None):
        self.deck = deck
        self.ends = ends
        self.table = table

    def is_data(self, count: int) -> bool:
        """Whether there are so many more."""
        return (
            len(cards := self.deck.peek(count)) == count and END_OF_FILE not in cards and not any(map(self.ends, cards))
        )

    def is_over(self) -> bool:
        return not self.is_data(1)

    def next_card(self) -> Place:
        if self.is_over():
            raise EndOfCards
        card = self.deck.next_card()
        return card._replace(image=card.image.translate(self.table)) if self.table else card

    def rest(self) -> Iterator[Place]:
        while not self.is_over():
            yield self.deck.next_card()


class SourceJob(NamedTuple):
    cards: list[Place]
    errors: list[Diagnostic]
    data: Data | None
    # What the control cards imply, if they do.
    dialect: str | None = None
    roles: Mapping[int, Device] = USUAL_ROLES
    # The compiler's options that change a result, each set with the number of the card from which it holds.
    options: tuple[tuple[int, tuple[str, ...]], ...] = ()
    # Every card after the last END could be a comment, so none need be read.
    ends_in_comments: bool = False

    def options_at(self, place: Place) -> tuple[str, ...]:
        return next((options for card, options in reversed(self.options) if card <= place.card), ())
