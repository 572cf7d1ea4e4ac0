"""CDC's SCOPE, KRONOS and NOS. A job is control cards, source and sections of data, parted by 7/8/9 cards.

Archives may keep all of that, or nothing but the source, whose PROGRAM card then shows whose it is.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice, takewhile

from fortran_batch.batch.deck import Deck
from fortran_batch.diagnostics import Diagnostic, JobEnded, Place
from fortran_batch.fortran.monitors import cards as kinds
from fortran_batch.fortran.monitors.gatherer import Controls, Gatherer, matches
from fortran_batch.fortran.monitors.job import Clue, Data, SourceJob
from fortran_batch.fortran.monitors.openings import CDC_COMMAND, starts_job

# 7/8/9 and 6/7/9, as they are spelled. The last is a tape's own end-of-record bytes, which an archive took for text.
_END_OF_RECORD = (
    r"(~(EO[RF])?|[*/]W?EO[RF](,[0-9]+)?|7[-/]8[-/]9|6[-/]7[-/]9|[^*%].%%[%A-H][^%]{0,2}(%%..)?)( *$| {60})"
)
_END_OF_JOB = r"([*/~]EOI|6[-/]7[-/]8[-/]9)( *$| {60})"
_MARK = re.compile(_END_OF_RECORD)
_ANY_MARK = re.compile(f"{_END_OF_RECORD}|{_END_OF_JOB}")
# A deck that was made up for another monitor keeps its meaning.
_DATA_CARD = r"\$(DATA|ENTRY)\b|\* *DATA *$"
# The directives of UPDATE, which kept a program's source with one copy of each COMMON statement.
_UPDATE = r"\*(DECK|DK|COMDECK|CD|CALL|CA)[ ,]+([A-Z0-9$]+) *$"
_CONTROLS = Controls(f"{_ANY_MARK.pattern}|{_DATA_CARD}|{_UPDATE}|\\$(JOB|EOF)\\b", _DATA_CARD, _UPDATE)
_ROUNDS = re.compile(r"FTN\S*[,(]ROUND(?!=0)")
_PRESET = re.compile(r"SET(INDF)\b|LDSET\S*[,(]PRESETA?=([A-Z]+)")
_INDEFINITE, _MINUS_INFINITY = 0o1777 << 48, 0o4000 << 48
_PRESETS = {"INDF": _INDEFINITE, "INDEF": _INDEFINITE, "NGINF": _MINUS_INFINITY}


def _ends_data(card: str) -> bool:
    return kinds.ends_data(card) or bool(_ANY_MARK.match(card))


def jobs(deck: Deck) -> Iterator[SourceJob]:
    source = Gatherer()
    controls = _control_cards(deck)
    commands = [card for card in controls if matches(CDC_COMMAND, card.image)]
    source.options = ("ROUND",) * any(_ROUNDS.match(card.image) for card in commands)
    has_data = _read_source(deck, source)
    if source.has_begun:
        clue = Clue(commands[0], "a CDC control card", ("cdc6600",), "ftn") if commands else None
        data = Data(deck, _ends_data, _MARK.match) if has_data else None
        yield source.job(data, clue)._replace(preset=_preset(controls))
    while any(map(_ANY_MARK.match, deck.peek(1))):
        deck.skip(1)


def _control_cards(deck: Deck) -> list[Place]:
    """Take them, if any compiles or runs."""
    cards = list(
        takewhile(lambda card: re.match(r"[A-Z]|\*(?!.*DECK)| *$", card) and not _ANY_MARK.match(card), deck.coming())
    )
    if not any(matches(CDC_COMMAND, card) for card in cards):
        return []
    return list(islice(deck.remaining(), len(cards)))


def _preset(controls: list[Place]) -> int:
    """A MODE card could turn the traps off. Ours are always on, so such a job keeps its zeros."""
    if any(matches(r"MODE\b", card.image) for card in controls):
        return 0
    named = [found[1] or found[2] for card in controls if (found := _PRESET.match(card.image))]
    return _PRESETS.get(named[-1], 0) if named else 0


def _read_source(deck: Deck, source: Gatherer) -> bool:
    """Whether the deck is left at the job's data."""
    common_decks: dict[str, list[Place]] = {}
    while not source.take(deck, _CONTROLS):
        if not (ahead := deck.peek(1)) or (source.has_begun and ahead[0].startswith("$JOB")):
            return False
        place = next(deck.remaining())
        if directive := matches(_UPDATE, place.image):
            if directive[1] in ("COMDECK", "CD"):
                common_decks[directive[2]] = _common_deck(deck, common_decks)
            # A *CALL may hide the END that would show the next unit to be source.
            source.expects_source |= directive[1] in ("DECK", "DK") and _opens_program(deck)
            for card in _called(deck, place, common_decks):
                source.add(card)
        elif matches(_END_OF_JOB, place.image):
            return False
        elif source.has_begun and not (source.is_in_unit and matches(r"\* *DATA", place.image)):
            code = next((card for card in deck.coming() if not kinds.is_filler(card)), "")
            if not (kinds.is_in_form(code) and kinds.opens_subprogram(code)):
                return not starts_job(deck)
    if deck.peek(1) == [""] and not source.ends_in_comments:
        message = "this empty line is taken for the 7/8/9 card before the data; if it is data, put a line `~` before it"
        deck.report(Diagnostic("warning", "lost-mark", message, next(deck.remaining())))
    return True


def _opens_program(deck: Deck) -> bool:
    return kinds.is_in_form(next((card for card in deck.coming() if not kinds.is_filler(card)), ""))


def _common_deck(deck: Deck, common_decks: dict[str, list[Place]]) -> list[Place]:
    cards: list[Place] = []
    while (ahead := deck.peek(1)) and (ahead[0].startswith("*CA") or not _CONTROLS.is_control(ahead[0])):
        place = deck.next_card()
        cards += [place, *_called(deck, place, common_decks)]
        if len(cards) > kinds.LOOK_AHEAD:
            raise JobEnded(f"a common deck may have at most {kinds.LOOK_AHEAD:,} cards", place)
    return cards


def _called(deck: Deck, place: Place, common_decks: dict[str, list[Place]]) -> list[Place]:
    """The cards that this one brings in, if it is a *CALL."""
    if not (directive := matches(_UPDATE, place.image)) or directive[1] not in ("CALL", "CA"):
        return []
    if directive[2] not in common_decks:
        message = f"no *COMDECK {directive[2]} comes before this card, so it is taken for a comment"
        deck.report(Diagnostic("warning", "missing-comdeck", message, place))
    return common_decks.get(directive[2], [])
