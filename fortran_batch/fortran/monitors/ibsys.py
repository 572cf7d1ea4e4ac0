"""FMS and IBSYS control cards, HP's FTN4 line, and source with no control cards at all."""

from __future__ import annotations

import re
from itertools import takewhile

from fortran_batch.batch.deck import Deck
from fortran_batch.characters import END_OF_FILE, PUNCHED_COLUMNS, is_blank
from fortran_batch.diagnostics import Diagnostic, Place
from fortran_batch.fortran.monitors.job import Data, SourceJob

_NEW_JOB = r"\$(JOB|EXECUTE|IBJOB|IBSYS|STOP)\b|\* *(ID|XEQ)\b"
_ENDS_DATA = re.compile(rf"{_NEW_JOB}|\$(EOF|IBFTC)\b")
_FTN4 = r" *FTN4?(,| *$)"
_STARTS_JOB = re.compile(rf"{_NEW_JOB}|\$(IBFTC|ID|DATE)\b|\* *DATE\b|{_FTN4}")
# After an END only these are control cards, since a data card may begin with $ or * too.
_KNOWN_CONTROL = re.compile(
    rf"{_STARTS_JOB.pattern}|~|\$(\*|(IB[A-Z]+|DATA|ENTRY|EOF|ETC|ORIGIN|INCLUDE)\b)"
    r"|\* *(DATA|FAP|CHAIN|FORTRAN|LIST8?|LABEL|LIBE|PACK|PAUSE|CARDS +[A-Z]+|SYMBOL +TABLE) *([(%].*)?$"
)
_CONTROL = re.compile(r"\$(\*|[A-Z]*)[ ]*([A-Z]*)")
_END = re.compile(r"[0-9]*END([(%].*)?")
_STATEMENT = re.compile(r"[BDFI0-9 ][0-9 ]{4}[0 ] *[A-Z]")
_HEADER = re.compile(r"SUBROUTINE|BLOCKDATA|(INTEGER|REAL|LOGICAL|COMPLEX|DOUBLEPRECISION|\*[0-9]+)*FUNCTION\w+[(%]")
_FOREIGN = {
    "IBMAP": "MAP assembly language",
    "IBLDR": "a binary deck",
    "IBCBC": "COBOL",
    "FAP": "FAP assembly language",
    "IBSFAP": "FAP assembly language",
    "CHAIN": "a chain job",
    "ORIGIN": "an overlay job",
}
# How far ahead we look for an END, to tell one more subprogram from data that has no control card.
_LOOK_AHEAD = 5000


def ends_data(card: str) -> bool:
    return card == END_OF_FILE or (card.startswith(("$", "*")) and bool(_ENDS_DATA.match(card)))


def is_comment(card: str) -> bool:
    return card.startswith(("C", "*")) or is_blank(card)


def _squeezed(card: str) -> str:
    return card[:PUNCHED_COLUMNS].replace(" ", "")


def _is_end(card: str) -> bool:
    return bool(_STATEMENT.match(card) and _END.fullmatch(_squeezed(card)))


def _is_control(card: str) -> bool:
    return bool(_KNOWN_CONTROL.match(card[:PUNCHED_COLUMNS]))


def is_filler(card: str) -> bool:
    return is_comment(card) or _squeezed(card) == "END$"


def _coming(deck: Deck) -> list[str]:
    """The cards up to the next control card."""
    return list(takewhile(lambda card: not _is_control(card), deck.peek(_LOOK_AHEAD)))


def _begins_source(cards: list[str]) -> bool:
    cards = [card for card in cards if not is_filler(card)]
    if not cards or not _STATEMENT.match(cards[0]):
        return False
    return bool(_HEADER.match(_squeezed(cards[0]))) or any(map(_is_end, cards[1:]))


def starts_job(deck: Deck) -> bool:
    return bool(_STARTS_JOB.match("".join(deck.peek(1)))) or _begins_source(_coming(deck))


def next_job(deck: Deck) -> SourceJob | None:
    """The next job's source. The deck is left at that job's first data card."""
    return _JobFinder(deck).read()


class _JobFinder:
    def __init__(self, deck: Deck):
        self.deck = deck
        self.cards: list[Place] = []
        self.dialect: str | None = None
        self.errors: list[Diagnostic] = []
        self.options: list[tuple[int, tuple[str, ...]]] = []
        self.in_foreign_deck = False
        self.after_end = False
        self.has_data = True
        self.ends_in_comments = False
        self.looked_through = 0

    def read(self) -> SourceJob | None:
        while ahead := self.deck.peek(1):
            card, started = ahead[0], bool(self.cards or self.errors)
            if started and re.match(_NEW_JOB, card) and (self.after_end or card.startswith("$")):
                break
            if self.after_end and not self.in_foreign_deck and _squeezed(card) != "END$" and self.data_begins():
                break
            is_control = card.startswith(("$", "*", END_OF_FILE)) or re.match(_FTN4, card[:PUNCHED_COLUMNS])
            self.deck.skip(1)
            place = Place(self.deck.name, self.deck.taken, image=card)
            if card.startswith("~RAW"):
                self.foreign("IBLDR", place)
            elif is_control:
                if self.control(place, started):
                    break
            elif not self.in_foreign_deck and not is_filler(card):
                self.cards.append(place)
                self.after_end = _is_end(card)
        if not self.cards and not self.errors:
            return None
        data = Data(self.deck, ends_data) if self.has_data else None
        found = SourceJob(self.cards, self.errors, data, self.dialect)
        return found._replace(options=tuple(self.options), ends_in_comments=self.ends_in_comments)

    def data_begins(self) -> bool:
        """Whether the cards after an END are data with no control card before it."""
        if self.deck.taken < self.looked_through:
            return False
        coming = _coming(self.deck)
        if _begins_source(coming):
            self.after_end = False
            return False
        if not all(map(is_filler, coming)):
            return True
        self.looked_through = self.deck.taken + len(coming)
        closing = "".join(self.deck.peek(len(coming) + 1)[len(coming) :])
        job_goes_on = _is_control(closing) and not re.match(_NEW_JOB, closing)
        # A data card may begin with C as well; only the program can tell, by reading it.
        self.ends_in_comments = not job_goes_on and any(card.startswith(("C", "*")) for card in coming)
        return self.ends_in_comments

    def control(self, place: Place, started: bool) -> bool:
        """Act on a control card, and say whether the source is over."""
        card = place.image
        if card.startswith("*"):
            word = re.split(r"[(%]", _squeezed(card)[1:])[0]
            if word in ("XEQ", "DATA"):
                self.dialect = self.dialect or "fortran2"
            if word in ("FAP", "CHAIN"):
                self.foreign(word, place)
            return word == "DATA"
        if card == END_OF_FILE or card.startswith("$EOF"):
            # IBJOB took this card for $DATA. If a new job follows instead, this one has no data.
            self.has_data = not started or not starts_job(self.deck)
            return started
        if not (match := _CONTROL.match(card)):
            self.dialect = "ftn4"
            return False
        word, operand = match.groups()
        if word in _FOREIGN or (word == "EXECUTE" and operand in _FOREIGN):
            self.foreign(word if word in _FOREIGN else operand, place)
        elif word in ("IBJOB", "IBFTC") or (word, operand) == ("EXECUTE", "IBJOB"):
            self.dialect, self.in_foreign_deck, self.after_end = "fortran4", False, False
            self.options.append((place.card, tuple(re.findall(r"(?<=[ ,])M94\b", card[15:PUNCHED_COLUMNS].join("  ")))))
        elif (word, operand) == ("EXECUTE", "FORTRAN"):
            self.dialect = "fortran2"
        if word == "ENTRY" and started:
            following = "".join(self.deck.peek(1))
            return not following.startswith("$DATA") and following != END_OF_FILE
        return word == "DATA"

    def foreign(self, word: str, place: Place) -> None:
        if not (self.in_foreign_deck and word == "IBLDR"):
            self.errors.append(Diagnostic("error", "unsupported", f"{_FOREIGN[word]} is not supported", place))
        self.in_foreign_deck = word not in ("CHAIN", "ORIGIN")
