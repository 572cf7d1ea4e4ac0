"""Whose control cards open a job."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from fortran_batch.batch.deck import Deck
from fortran_batch.characters import END_OF_FILE, PUNCHED_COLUMNS
from fortran_batch.fortran.monitors import cards as kinds
from fortran_batch.fortran.syntax.lexer import fixed_form


class Monitor(NamedTuple):
    """Patterns for the deck's text, a line a card, from the start of any card."""

    # Before the first statement.
    opens: str
    # Further on, in a deck that has lost its first cards.
    follows: str = ""


FTN4_LINE = r" *FTN4?(,| *$)"
CDC_COMMAND = r"(FTN[45]?|RUN|FUN|MNF)([,(]\S*)?[.)]( |$)|LGO\b|FTN[45]?,\S*(=|ROUND)"
CDC_PROGRAM = r" {6,}(PROGRAM *[A-Z][A-Z0-9 ]*\( *[A-Z]|OVERLAY *\([^=\n]*$)"

# By module. The first that fits a card wins.
MONITORS = {
    "ibm1130": Monitor(r"(// JOB.*\n((//|\*).*\n){0,9})?// (FOR|XEQ|DUP|ASM)\b", r"// XEQ\b"),
    "dos360": Monitor(r"(// (JOB|OPTION|ASSGN|EXEC F?FORTRAN)\b|\* \$\$ *JOB)(?!(.*\n){1,12}//\S* +DD )"),
    "os360": Monitor(r"//[A-Z0-9@#$.]* +(JOB|EXEC|DD|PROC)\b|//\*", r"//(GO\.|LKED\.|FT\d\d)\w+ +DD| +END *\n/\*"),
    "watfiv": Monitor(r"[$/]COMPILE|\$WATF|\$JOB\b(.*(WATF|KP=|PAGES=)|.*\n((?!\$[IEJD]|\* *XEQ).*\n)*\$ENTRY)"),
    "scope": Monitor(rf"([A-Z].*\n){{0,40}}({CDC_COMMAND})|\*COMDECK\b", CDC_PROGRAM),
    "ibm1620": Monitor(r"(3[46][0-9]{30}.*\n)?(\|\||ZZ|\u2021\u2021|\u2260\u2260|##)(JOB|FOR)"),
    "burroughs": Monitor(r"FILE +[0-9]+ *[=#]|\? *(COMPILE|EXECUTE|USER|JOB)\b"),
    "univac": Monitor(r"[@\u25bd][A-Z]* *(RUN|FOR|FTN|ELT)\b| {1,4}(ELT|FOR) [A-Z0-9/]+,"),
    "ibsys": Monitor(rf"{kinds.NEW_JOB}|\$(IB[A-Z]+|ID|DATE)\b|\* *(DATE\b|(DATA|FAP) *$)|{FTN4_LINE}"),
}
# It also reads source that has no control cards.
_USUAL = "ibsys"
# Enough to tell a job by.
_CONTROL_CARDS = 64


class Opening(NamedTuple):
    monitor: str
    # How many cards stand before its first.
    titles: int = 0


def _text(cards: Sequence[str]) -> str:
    return "".join([fixed_form(card)[:PUNCHED_COLUMNS] + "\n" for card in cards])


def control_cards(cards: Sequence[str], most_titles: int = kinds.MOST_STRAYS) -> Opening | None:
    """Those that come before the first statement."""
    text, offset = _text(cards), 0
    for index, card in enumerate(cards):
        # An ordinary comment opens nothing.
        for name, monitor in MONITORS.items() if not card.startswith("C ") else ():
            if re.compile(monitor.opens, re.MULTILINE).match(text, offset):
                return Opening(name, index)
        if not kinds.is_filler(card):
            most_titles -= 1
            if most_titles < 0 or card == END_OF_FILE or kinds.is_statement(cards, index):
                break
        offset = text.index("\n", offset) + 1
    return None


def opening(deck: Deck) -> Opening:
    cards = deck.peek(kinds.LOOK_AHEAD)
    if found := control_cards(cards):
        return found
    text = "\n" + _text(list(takewhile(lambda card: not kinds.ends_data(card), cards)))
    later = (
        name
        for name, monitor in MONITORS.items()
        if monitor.follows and re.search(f"\n({monitor.follows})", text, re.MULTILINE)
    )
    return Opening(next(later, _USUAL))


def next_control_cards(deck: Deck) -> Opening | None:
    return control_cards(deck.peek(_CONTROL_CARDS), most_titles=0)


def starts_job(deck: Deck) -> bool:
    """Whether what follows an end-of-file card is a new job, and not data."""
    found = next_control_cards(deck)
    if found and not found.titles:
        return True
    return kinds.begins_source(takewhile(lambda card: not kinds.ends_data(card), deck.coming()))
