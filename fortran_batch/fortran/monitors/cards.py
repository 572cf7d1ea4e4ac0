"""What a card is, so far as that can be told from it and its neighbours. The parser says what a statement is."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import islice, takewhile

from fortran_batch.characters import END_OF_FILE, PUNCHED_COLUMNS, is_blank
from fortran_batch.diagnostics import Place
from fortran_batch.fortran.syntax.lexer import MOST_CONTINUATIONS, SourceError, Statement, fixed_form, is_continuation
from fortran_batch.fortran.syntax.units import SUBPROGRAM, parse_statement, room_to_nest

# How far ahead we look for an END, to tell one more program unit from data that has no control card.
LOOK_AHEAD = 10_000
# A longer run of cards that are no FORTRAN is data.
MOST_STRAYS = 20
NEW_JOB = r"\$(JOB|EXECUTE|IBJOB|IBSYS|STOP)\b|\* *(ID|XEQ)\b"

_ENDS_DATA = re.compile(rf"{NEW_JOB}|\$(EOF|IBFTC)\b|//[A-Z0-9@#$]* +JOB\b")
_IN_FORM = re.compile(r"[BDFI0-9 ][0-9 ]{4}[0 ] *[A-Z$]")
_END = re.compile(r"[0-9]*(.*\$)?END([(%].*|;)?")
_NAMED = re.compile(r"(?:SUBROUTINE|FUNCTION)([\w$]+)")
_OUT_OF_COLUMN = re.compile(r"[0-9 \t]*([A-Z].*)")


def ends_data(card: str) -> bool:
    return card == END_OF_FILE or (card.startswith(("$", "*", "/")) and bool(_ENDS_DATA.match(card)))


def squeezed(card: str) -> str:
    return fixed_form(card)[:PUNCHED_COLUMNS].replace(" ", "")


def is_comment(card: str) -> bool:
    """An empty comment may have slipped out of column 1."""
    return card.startswith(("C", "*")) or is_blank(card) or (card[1:2] == "C" and squeezed(card) == "C")


def closes_source(card: str) -> bool:
    """END$ closed a file of HP's source."""
    return squeezed(card) == "END$"


def is_filler(card: str) -> bool:
    return is_comment(card) or closes_source(card)


def is_in_form(card: str) -> bool:
    """It is laid out as the first card of a statement."""
    return bool(_IN_FORM.match(fixed_form(card)[:PUNCHED_COLUMNS]))


def is_end(card: str) -> bool:
    return "D" in card and is_in_form(card) and bool(_END.fullmatch(squeezed(card)))


def opens_subprogram(card: str) -> bool:
    return bool(SUBPROGRAM.match(squeezed(card)))


def subprogram_name(card: str) -> str | None:
    """Of the subroutine or function that this card opens, if it does."""
    is_header = "TI" in card and is_in_form(card) and opens_subprogram(card)
    return found[1] if is_header and (found := _NAMED.search(squeezed(card))) else None


@room_to_nest()
def parses(cards: Sequence[str]) -> bool:
    """Whether these cards together are one statement."""
    try:
        parse_statement(Statement([Place(image=card) for card in cards]), opens_unit=True)
    except SourceError:
        return False
    return True


def is_statement(cards: Sequence[str], index: int) -> bool:
    """Whether a statement begins at this card, even if it was punched in the wrong column."""
    card = cards[index][:PUNCHED_COLUMNS]
    if is_in_form(card):
        following = takewhile(is_continuation, cards[index + 1 : index + 1 + MOST_CONTINUATIONS])
        return parses([card, *following]) or bool(noted_continuations(cards, index))
    if not (found := _OUT_OF_COLUMN.match(card)):
        return False
    # Blanks mean nothing to the parser, which would take the title REAL TIME CONTROL for a declaration.
    is_prose = len(found[1].split()) > 2 and not re.search(r"[=(,]", card)
    return not is_prose and (found[1].startswith("FORMAT") or parses([" " * 6 + found[1]]))


def noted_continuations(cards: Sequence[str], index: int) -> list[int]:
    """Of the statement that begins at this card, the continuation cards that have a note in columns 1-5.

    The standard allowed one. A card in the wrong column looks the same, so it must be no statement of its own,
    and the statement must parse with it.
    """
    statement, noted = [cards[index]], []
    for at, card in enumerate(cards[index + 1 : index + 1 + MOST_CONTINUATIONS], index + 1):
        if not is_continuation(card):
            if card[5:6] in ("", " ", "0") or card[0] in "C*$" or "\t" in card or is_statement([card], 0):
                break
            noted.append(at)
        statement.append(without_note(card))
    return noted if noted and parses(statement) else []


def without_note(card: str) -> str:
    return " " * 5 + card[5:]


def begins_source(cards: Iterable[str]) -> bool:
    """Whether cards that may be data are a program unit, sound or not."""
    code = (card for card in cards if not is_filler(card))
    if not (opening := list(islice(code, 1))) or not is_in_form(opening[0]):
        opening += islice(code, 1)
        return len(opening) == 2 and opens_subprogram(opening[0]) and is_in_form(opening[1])
    if opens_subprogram(opening[0]):
        return True
    for card in islice(code, LOOK_AHEAD):
        if is_end(card) or subprogram_name(card):
            return any(is_in_form(each) and is_statement(opening, at) for at, each in enumerate(opening))
        opening.append(card)
    return False
