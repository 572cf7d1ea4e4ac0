"""The card reader: 80-column cards in order, held only a chunk at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from fortran_batch.characters import CARD_COLUMNS, END_OF_FILE, fold_case, is_blank
from fortran_batch.diagnostics import Diagnostic, Place
from fortran_batch.media.source import Source, too_long
from fortran_batch.media.text import LONGEST_LINE


class EndOfCards(Exception):
    """A READ met the end of the file, which ended a job without a word on its tape."""


class Deck:
    def __init__(self, source: Source, report: Callable[[Diagnostic], None], cards: bool = True):
        """Records that are not `cards` keep their full length."""
        self.width = CARD_COLUMNS if cards else LONGEST_LINE
        self.source = source
        self.name = source.name
        self.report = report
        self.chunks = source.chunks(report)
        self.cards: list[str] = []
        self.next_index = 0
        # How many cards have been taken, so also the number of the last one.
        self.taken = 0
        self.has_end_cards = False

    def _hold(self, count: int) -> None:
        while len(self.cards) - self.next_index < count and (chunk := next(self.chunks, None)):
            del self.cards[: self.next_index]
            self.next_index = 0
            self.cards += self._punch(chunk, self.taken + len(self.cards) + 1)

    def _punch(self, chunk: str, first_number: int) -> list[str]:
        chunk = fold_case(chunk)
        if "\f" in chunk:
            chunk = ("\n" + chunk).replace("\n\f\n", "\n").replace("\f", "")[1:]
        cards = chunk.split("\n")
        cards.pop()
        if "\t" in chunk:
            cards = [card.rstrip(" \t") for card in cards]
        self.has_end_cards |= END_OF_FILE in chunk
        if max(map(len, cards), default=0) > self.width:
            cards = [self._cut(card, number) for number, card in enumerate(cards, first_number)]
        return cards

    def _cut(self, card: str, number: int) -> str:
        if len(card) > LONGEST_LINE:
            raise too_long(Place(self.name, number))
        if len(card := card.rstrip(" ")) > self.width and not card.startswith("~RAW"):
            place = Place(self.name, number, CARD_COLUMNS + 1, len(card), card)
            self.report(Diagnostic("warning", "past-column-80", "text past column 80 is not read", place))
        return card[: self.width]

    def fraction_taken(self) -> float:
        held = len(self.cards) - self.next_index
        return self.source.fraction_read() * self.taken / max(self.taken + held, 1)

    def peek(self, count: int) -> list[str]:
        """The next cards, end-of-file cards among them, left where they are."""
        self._hold(count)
        return self.cards[self.next_index : self.next_index + count]

    def held(self, most: int) -> list[str]:
        """As many of the next cards as can be seen without reading any more of the file."""
        return self.cards[self.next_index : self.next_index + most]

    def take(self, count: int) -> list[str]:
        """The next cards; fewer if the file ends first."""
        cards = self.peek(count)
        if self.has_end_cards and END_OF_FILE in cards:
            del cards[cards.index(END_OF_FILE) :]
        self.skip(len(cards))
        return cards

    def skip(self, count: int) -> None:
        self.next_index += count
        self.taken += count

    def next_card(self) -> Place:
        if not (cards := self.take(1)):
            raise EndOfCards
        return Place(self.name, self.taken, image=cards[0])

    def remaining(self) -> Iterator[Place]:
        """Every card that is left, through any end-of-file cards."""
        while cards := self.peek(1):
            self.skip(1)
            yield Place(self.name, self.taken, image=cards[0])

    def only_blanks_left(self) -> bool:
        """Whether the current file has nothing more in it."""
        count = 1
        while True:
            cards = self.peek(count)
            marked = next((card for card in cards if not is_blank(card)), None)
            if marked is not None or len(cards) < count:
                return marked in (None, END_OF_FILE)
            count *= 4
