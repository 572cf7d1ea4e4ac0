"""Gathers a job's source from between its control cards, and finds where data that no card announces begins."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, takewhile
from typing import NamedTuple

from fortran_batch.batch.deck import Deck
from fortran_batch.characters import END_OF_FILE, PUNCHED_COLUMNS
from fortran_batch.diagnostics import Diagnostic, Place, counted
from fortran_batch.fortran.monitors import cards as kinds
from fortran_batch.fortran.monitors.early_data import EarlyData, are_numbers, before_lacking_routine
from fortran_batch.fortran.monitors.job import Assembled, Clue, Data, SourceJob
from fortran_batch.fortran.syntax.lexer import MOST_CONTINUATIONS, is_continuation

NEVER = "(?!)"
# The first card of a routine in assembly language that no control card announces.
_ASSEMBLERS = {
    "COMPASS assembly language": r" +IDENT +[A-Z][^=]*$",
    "System/360 assembly language": r"([A-Z][A-Z0-9]*)? +(CSECT|START +0|MACRO) *$",
}
_ASSEMBLY_END = re.compile(r"[^*]\S* +END\b")
_ENTRY_POINTS = re.compile(
    r"^[^*\n]\S* +(?:ENTRY|ENT|IDENT) +([A-Z0-9$,]+)|^([A-Z][A-Z0-9$]*)(?: +CSECT| +START|\*)", re.M
)
# The 709x's interval timer was cell 5. The rest are System/360's and CDC's requests for the time or the date.
_READS_CLOCK = re.compile(r"^[^*\n]\S* +((CLA|CAL|LDQ) +5|TIME|TTIMER|STCK|GETIME|COMRG|CLOCK|RTIME|DATE)( |$)", re.M)
_LONGEST_CLOCK_ROUTINE = 30
_ASSIGNS = re.compile(r"[A-Z0-9)] *= *[-+(.A-Z0-9]")
# A comment that is empty or ruled is no title among the data.
_SEPARATOR = re.compile(r"C( *$| {71}| *[-=*]{3})")
_NUMBERS = re.compile(r"[-+0-9.E ]*")


def matches(pattern: str, card: str) -> re.Match[str] | None:
    return re.match(pattern, card[:PUNCHED_COLUMNS])


class Controls(NamedTuple):
    """Patterns for a monitor's cards."""

    every: str
    # Those that never follow a job's data. Whatever lies between an END and one of them is astray.
    before_data: str = NEVER
    # Those that may bring either more of this job or the next one.
    before_source: str = NEVER

    def is_control(self, card: str) -> bool:
        return card == END_OF_FILE or bool(matches(self.every, card))


def pass_over(report: Callable[[Diagnostic], None], cards: Sequence[Place], what: str) -> None:
    if marked := [card for card in cards if not _is_skipped(card.image)]:
        first = marked[0].columns(1, len(marked[0].image[:PUNCHED_COLUMNS].rstrip()))
        message = f"{counted(len(marked), 'card')} passed over, from this one on: {what}"
        report(Diagnostic("warning", "stray-cards", message, first))


def _is_skipped(card: str) -> bool:
    """In source, a card that begins with a dollar sign is a comment, or an option that changes no result."""
    return kinds.is_filler(card) or card.startswith("$")


class Gatherer:
    def __init__(self) -> None:
        self.cards: list[Place] = []
        self.comments: list[str] = []
        self.errors: list[Diagnostic] = []
        self.assembled: list[Assembled] = []
        # For the cards that are taken from now on.
        self.options: tuple[str, ...] = ()
        self.options_by_card: dict[tuple[str, int], tuple[str, ...]] = {}
        self.has_main = False
        self.is_in_unit = False
        # What comes next cannot be data, since there is no source yet, or a control card has promised more.
        self.expects_source = True
        self.ends_in_comments = False
        self.early_data = EarlyData()

    @property
    def has_begun(self) -> bool:
        return bool(self.cards or self.errors or self.assembled)

    def job(self, data: Data | None, clue: Clue | None) -> SourceJob:
        errors = self.errors
        if self.assembled and not self.cards:
            language, place, *_ = self.assembled[0]
            errors = [*errors, Diagnostic("error", "unsupported", f"{language} is not supported", place)]
        data = self.early_data.with_rest(data, self.ends_in_comments)
        job = SourceJob(self.cards, errors, data, clue, options=self.options_by_card, comments=tuple(self.comments))
        return job._replace(assembled=tuple(self.assembled), ends_in_comments=self.ends_in_comments)

    def add(self, card: Place) -> None:
        if _is_skipped(card.image):
            return self.comments.append(card.image)
        self.has_main |= not self.is_in_unit and not kinds.opens_subprogram(card.image)
        self.cards.append(card)
        self.is_in_unit, self.expects_source = not kinds.is_end(card.image), False
        if self.options:
            self.options_by_card[card.file, card.card] = self.options

    def take(self, deck: Deck, controls: Controls) -> bool:
        """Take cards up to the next control card. True if data comes first; the deck is then left at it."""
        while (ahead := deck.peek(1)) and not controls.is_control(ahead[0]):
            if self.is_in_unit:
                if not self._take_unit(deck, controls):
                    return True
            elif not self._find_unit(deck, controls):
                return True
        return False

    def take_assembly(self, deck: Deck, controls: Controls, language: str, place: Place, to_end: bool = True) -> None:
        """Up to the next control card, or if `to_end`, to the routine's own END if that is sooner."""
        cards = []
        for card in _run(deck, controls):
            cards.append(card[:PUNCHED_COLUMNS])
            if to_end and _ASSEMBLY_END.match(card):
                break
        deck.skip(len(cards))
        text = "\n".join(cards)
        names = [name for found in _ENTRY_POINTS.findall(text) for name in "".join(found).split(",") if name]
        is_short = sum(not card.startswith("*") for card in cards) <= _LONGEST_CLOCK_ROUTINE
        reads_clock = is_short and bool(_READS_CLOCK.search(text))
        self.assembled.append(Assembled(language, place, tuple(dict.fromkeys(names)), reads_clock))
        self.is_in_unit, self.expects_source = False, not self.cards

    def _find_unit(self, deck: Deck, controls: Controls) -> bool:
        """Between units: move on to the next one, or to a control card. False if data comes first."""
        comments = list(takewhile(_is_skipped, _run(deck, controls)))
        following = "".join(deck.peek(len(comments) + 1)[len(comments) :])
        if last := next((count for count, card in enumerate(comments, 1) if kinds.closes_source(card)), 0):
            deck.skip(last)
        elif not following or controls.is_control(following):
            # A data card may begin with C as well; only the program can tell, by reading it.
            goes_on = following == END_OF_FILE or matches(f"{controls.before_data}|{controls.before_source}", following)
            if not self.expects_source and not goes_on and any(card[:PUNCHED_COLUMNS].strip() for card in comments):
                self.ends_in_comments = True
                return False
            deck.skip(len(comments))
        elif language := next((name for name, first in _ASSEMBLERS.items() if matches(first, following)), None):
            deck.skip(len(comments))
            place = deck.place(deck.taken + 1, following)
            # UPDATE's *CALL may lie within it.
            self.take_assembly(deck, Controls(rf"(?!\*CA)({controls.every})"), language, place)
        elif strays := self._strays(deck, controls):
            cards = list(islice(deck.remaining(), strays))
            if self.has_main and not self.early_data.cards and are_numbers(cards):
                self.early_data.add(deck, cards, is_sure=False)
            else:
                pass_over(deck.report, cards, "not FORTRAN")
        elif self.expects_source or kinds.begins_source(card for card in _run(deck, controls) if card[:1] != "$"):
            deck.skip(len(comments))
            self.comments += comments
            self.has_main |= not kinds.opens_subprogram(following)
            self.is_in_unit = True
        else:
            _pass_separators(deck, sum(1 for _ in takewhile(_SEPARATOR.match, comments)))
            if not self.has_main or not (count := before_lacking_routine(self.cards, _run(deck, controls))):
                return False
            self.early_data.add(deck, list(islice(deck.remaining(), count)), is_sure=True)
        return True

    def _strays(self, deck: Deck, controls: Controls) -> int:
        """How many of the coming cards are titles, separators or rubbish."""
        cards: list[str] = []
        odd: list[int] = []
        first_control, is_astray = 0, self.expects_source
        for index, card in enumerate(deck.coming()):
            cards.append(card)
            if controls.is_control(card):
                first_control = first_control or index
                if self.expects_source or not matches(controls.before_source, card):
                    is_astray |= bool(matches(controls.before_data, card))
                    break
            elif not _is_skipped(card):
                is_spare_end = kinds.is_end(card) and not self.expects_source and not odd
                if not is_spare_end and (kinds.opens_subprogram(card) or _begins_statement(deck, index)):
                    if self._may_open_unit(card):
                        return first_control or (odd[-1] + 1 if odd else 0)
                    break
                odd.append(index)
                if len(odd) > kinds.MOST_STRAYS:
                    break
        if self.expects_source:
            # One that is laid out as a statement is more likely a bad one, and must draw its error.
            odd = [index for index in odd if _is_title(cards[index])]
        return odd[-1] + 1 if odd and is_astray else 0

    def _may_open_unit(self, card: str) -> bool:
        """It opens a unit that belongs to this job."""
        if kinds.opens_subprogram(card):
            return True
        is_header = kinds.squeezed(card).startswith(("PROGRAM", "OVERLAY("))
        return is_header and (not self.has_main or "OVERLAY" in card)

    def _take_unit(self, deck: Deck, controls: Controls) -> bool:
        """Up to its END or a control card. False if it has no END, and data follows."""
        cards = []
        for card in islice(_run(deck, controls), kinds.LOOK_AHEAD):
            cards.append(card)
            if kinds.is_end(card):
                break
        following = "".join(deck.peek(len(cards) + 1)[len(cards) :])
        is_last = not following or (controls.is_control(following) and not matches(controls.before_data, following))
        count = _last_statement(cards) if is_last and not kinds.is_end(cards[-1]) else len(cards)
        starts = (index for index in range(count) if kinds.is_in_form(cards[index]))
        noted = {at for index in starts for at in kinds.noted_continuations(cards, index)}
        for index, place in enumerate(islice(deck.remaining(), count)):
            if index in noted:
                message = "column 6 makes this a continuation card, so columns 1-5 are not read"
                deck.report(Diagnostic("warning", "noted-continuation", message, place.columns(1, 5)))
            self.add(place._replace(image=kinds.without_note(place.image)) if index in noted else place)
        return count == len(cards)


def _pass_separators(deck: Deck, count: int) -> None:
    if separators := list(islice(deck.remaining(), count)):
        message = (
            f"{counted(count, 'comment card')} passed over, from this one on: taken to part the source from its data"
        )
        deck.report(Diagnostic("warning", "stray-cards", message, separators[0]))


def _run(deck: Deck, controls: Controls) -> Iterator[str]:
    """The coming cards, up to the next control card."""
    return takewhile(lambda card: not controls.is_control(card), deck.coming())


def _begins_statement(deck: Deck, index: int) -> bool:
    return kinds.is_statement(deck.peek(index + 1 + MOST_CONTINUATIONS), index)


def _is_title(card: str) -> bool:
    is_continued = card.startswith(" " * 5) and is_continuation(card)
    return not (kinds.is_in_form(card) or is_continued or "\t" in card or _ASSIGNS.search(card[:PUNCHED_COLUMNS]))


def _last_statement(cards: Sequence[str]) -> int:
    """How many of these cards are source, when no END says."""
    for start in reversed(range(len(cards))):
        for end in range(start + 1, min(start + 2 + MOST_CONTINUATIONS, len(cards) + 1)):
            if _is_skipped(cards[start]) or (end > start + 1 and not is_continuation(cards[end - 1])):
                break
            if kinds.is_statement(cards[start:end], 0):
                return end + _more_source(cards[end:])
    return len(cards)


def _more_source(cards: Sequence[str]) -> int:
    """After the last sound statement: those that may be bad ones. A number in column 6 continues nothing."""
    for index, card in enumerate(cards):
        is_continued = is_continuation(card) and not _NUMBERS.fullmatch(card[:PUNCHED_COLUMNS])
        if not (_is_skipped(card) or kinds.is_in_form(card) or is_continued):
            return index
    return len(cards)
