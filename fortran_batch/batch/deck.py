"""The card reader: 80-column cards in order, held only a chunk at a time."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence

from fortran_batch.characters import CARD_COLUMNS, END_OF_FILE, fold_case, is_blank
from fortran_batch.diagnostics import Diagnostic, Place
from fortran_batch.media.source import Source, too_long
from fortran_batch.media.text import LONGEST_LINE

# A binary card; or a line from CDC's UPDATE, which ran a deck's name and a sequence number on to column 90.
_WIDE_CARD = r"~RAW|.{72} ?[0-9]{0,2}[A-Z][A-Z0-9$./]{0,8} +[0-9]{1,6}$"


class EndOfCards(Exception):
    """A READ met the end of the file, which ended a job without a word on its tape."""


class Deck:
    def __init__(self, source: Source | Sequence[Source], report: Callable[[Diagnostic], None], cards: bool = True):
        """Several files are read as one, end to end. Records that are not `cards` keep their full length."""
        self.width = CARD_COLUMNS if cards else LONGEST_LINE
        self.sources = [source] if isinstance(source, Source) else source
        self.name = self.sources[0].name if self.sources else ""
        self.report = report
        self.chunks = self._chunks()
        # How many cards came before each file that has been begun.
        self.starts: list[int] = []
        self.cards: list[str] = []
        self.next_index = 0
        # How many cards have been taken, so also the number of the last one.
        self.taken = 0
        self.has_end_cards = False

    def _chunks(self) -> Iterator[str]:
        for source in self.sources:
            self.starts.append(self.taken + len(self.cards) - self.next_index)
            yield from source.chunks(self.report)

    def place(self, number: int, image: str) -> Place:
        """Where the deck's card of this number is, in its own file."""
        file = bisect_left(self.starts, number) - 1
        return Place(self.sources[file].name, number - self.starts[file], image=image)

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
            raise too_long(self.place(number, ""))
        if len(card := card.rstrip(" ")) > self.width and not re.match(_WIDE_CARD, card):
            place = self.place(number, card).columns(CARD_COLUMNS + 1, len(card))
            self.report(Diagnostic("warning", "past-column-80", "text past column 80 is not read", place))
        return card[: self.width]

    def fraction_taken(self) -> float:
        held = len(self.cards) - self.next_index
        read = sum(source.fraction_read() for source in self.sources[: len(self.starts)]) / len(self.sources)
        return read * self.taken / max(self.taken + held, 1)

    def peek(self, count: int) -> list[str]:
        """The next cards, end-of-file cards among them, left where they are."""
        self._hold(count)
        return self.cards[self.next_index : self.next_index + count]

    def coming(self) -> Iterator[str]:
        """The same, for as far as the caller cares to look. The deck must not be moved meanwhile."""
        seen = 0
        while cards := self.peek(2 * seen + 16)[seen:]:
            yield from cards
            seen += len(cards)

    def repunch(self, cards: Sequence[str]) -> None:
        """Put these in place of as many of the next cards, which have been looked at."""
        self.cards[self.next_index : self.next_index + len(cards)] = cards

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
        return self.place(self.taken, cards[0])

    def remaining(self) -> Iterator[Place]:
        """Every card that is left, through any end-of-file cards."""
        while cards := self.peek(1):
            self.skip(1)
            yield self.place(self.taken, cards[0])

    def only_blanks_left(self) -> bool:
        """Whether the current file has nothing more in it."""
        count = 1
        while True:
            cards = self.peek(count)
            marked = next((card for card in cards if not is_blank(card)), None)
            if marked is not None or len(cards) < count:
                return marked in (None, END_OF_FILE)
            count *= 4


class Packet(Deck):
    """Cards that were taken from a deck and set aside. Each keeps its place there."""

    def __init__(self, places: Sequence[Place], report: Callable[[Diagnostic], None]):
        super().__init__((), report)
        self.places = places
        self.cards = [place.image for place in places]
        self.has_end_cards = END_OF_FILE in self.cards

    def place(self, number: int, image: str) -> Place:
        return self.places[number - 1]
