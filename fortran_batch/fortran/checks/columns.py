"""Source that has lost its leading blanks, as text copied from a web page or a scan has, and their restoring.

`1 X=2` may be a numbered statement or a continuation, and `CALL F` a statement or a comment. Of all the ways to
divide a unit's cards into statements, the one is taken that leaves least that does not parse.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from fortran_batch.batch.deck import Deck
from fortran_batch.characters import CARD_COLUMNS, END_OF_FILE, PUNCHED_COLUMNS, is_blank
from fortran_batch.diagnostics import Diagnostic, JobEnded
from fortran_batch.fortran.monitors import cards as kinds
from fortran_batch.fortran.syntax.lexer import MOST_CONTINUATIONS, fixed_form, is_continuation

_KEYWORD = (
    r"(ASSIGN|BACKSPACE|BLOCK|CALL|COMMON|COMPLEX|CONTINUE|DATA|DIMENSION|DO|DOUBLE|END|ENTRY|EQUIVALENCE|EXTERNAL"
    r"|FORMAT|FUNCTION|GO ?TO|IF|IMPLICIT|INTEGER|LOGICAL|PAUSE|PRINT|PROGRAM|PUNCH|READ|REAL|RETURN|REWIND|STOP"
    r"|SUBROUTINE|WRITE|OVERLAY|NAMELIST|ENCODE|DECODE|OPEN|CLOSE|TYPE|ACCEPT)"
)
# In commercial characters, % and # were ( and =.
_ASSIGNS = r"[A-Z$][A-Z0-9$]* *([(%][^=#]*[^A-Z0-9 ])? *[=#] *([-+(%.A-Z0-9'$]|$)"
_STATEMENT = re.compile(rf"([0-9]{{1,5}} *)?({_KEYWORD}(?![A-Z])|{_ASSIGNS})")
_STATEMENT_WITH_C = re.compile(rf"(CALL|CLOSE(?= *\()|COMMON|COMPLEX|CONTINUE)\b|CALL[A-Z0-9]{{1,6}}[(%]|{_ASSIGNS}")
_PROSE = re.compile(r"[^(/]*[A-Z] +[A-Z]+ +[A-Z]+ +[A-Z]|[^=]*=[^']*[A-Z0-9] +[A-GI-Z]|C +\(")
# A statement may begin at such a card. Any other is a continuation.
_MAY_BEGIN = re.compile(r"[A-Z*$]|[0-9]{1,5} *([A-Z$]|$)")
_LABEL = re.compile(r"([0-9]{0,5}) *(.*)", re.DOTALL)
_CONTROL = re.compile(r"\$(DATA|ENTRY|IB[A-Z]+|EOF|JOB|EXECUTE)\b|\* *(DATA|XEQ) *$|//[A-Z0-9.]* +[A-Z]|/\* *$")
_SEQUENCED = re.compile(r"(.{50,})[A-Z0-9 ]{7}[0-9]")
_SAMPLE = 200
# What each way of reading a card counts against a division. A statement that parses counts nothing.
_AS_COMMENT, _REFUSED, _WORD_ACROSS_CARDS, _STATEMENT_SWALLOWED = 1, 4, 5, 8
# A statement is tried with so many of the doubtful cards that follow it.
_MOST_DOUBTFUL = 20


def straighten(deck: Deck, realign: bool) -> None:
    """Restore the blanks if that was asked for; or else end the job with one message, if they are lost."""
    if realign:
        _realign(deck)
    elif (index := _first_flush(deck.peek(_SAMPLE))) is not None:
        message = "the source has lost its leading blanks, for a statement begins in column 7; --realign puts them back"
        place = deck.place(deck.taken + index + 1, deck.peek(index + 1)[index])
        raise JobEnded(message, place.columns(1, 6), code="lost-blanks")


def _first_flush(cards: Sequence[str]) -> int | None:
    """The first statement that is out of its columns, if most of the first unit's are."""
    flush, in_form = [], 0
    for index, card in enumerate(cards):
        if kinds.is_in_form(card):
            # With a statement number or FORTRAN II's letter in column 1, it had no blanks to lose.
            in_form += card[0].isspace()
        elif _STATEMENT.match(card.lstrip()) and not _is_comment(card) and not card.startswith((" " * 5, "C  ")):
            flush.append(index)
        if _is_end(card) or (in_form and _CONTROL.match(card)):
            break
    return flush[0] if len(flush) > max(2, 2 * in_form) else None


def _is_comment(card: str) -> bool:
    """Beyond doubt. A card that begins with a star may be a continuation."""
    text = found[1] if (found := _SEQUENCED.fullmatch(card)) else card[:PUNCHED_COLUMNS]
    if not text.startswith("C"):
        return is_blank(text)
    return not _STATEMENT_WITH_C.match(text) or bool(_PROSE.match(text))


def _is_end(card: str) -> bool:
    return kinds.is_end(_as_statement(card))


def _realign(deck: Deck) -> None:
    cards, done = _source_and_more(deck), 0
    for unit in list(_units(cards)):
        indexes = [index for index in unit if not _is_comment(cards[index])]
        for index, card in zip(indexes, _realigned([cards[index] for index in indexes]), strict=True):
            cards[index] = card
        done = unit.stop
    deck.repunch(cards[:done])
    data = [
        (index, card)
        for index, card in enumerate(cards[done:], done)
        if not is_blank(card) and card != END_OF_FILE and not _CONTROL.match(card)
    ]
    if data and not any(card.startswith(" ") for _, card in data) and _first_is_number(data[0][1]):
        message = "the data cards are left as they are; if they lost their leading blanks too, they will be misread"
        place = deck.place(deck.taken + data[0][0] + 1, data[0][1])
        deck.report(Diagnostic("warning", "flush-data", message, place))


def _first_is_number(card: str) -> bool:
    return card[0] in "+-.0123456789"


def _source_and_more(deck: Deck) -> list[str]:
    """The coming cards, until there has been no END for a long way."""
    cards: list[str] = []
    last_end = 0
    for card in deck.coming():
        if len(cards) - last_end >= kinds.LOOK_AHEAD:
            break
        cards.append(card)
        last_end = len(cards) if "D" in card and _is_end(card) else last_end
    return cards


def _units(cards: Sequence[str]) -> Iterator[range]:
    """Each runs from its first statement to its END. Control cards, titles and data lie between them."""
    start, has_main, in_data = None, False, False
    for index, card in enumerate(cards):
        if card == END_OF_FILE or _CONTROL.match(card):
            if start is not None and not has_main:
                yield range(start, index)
            start, has_main = None, has_main and not kinds.ends_data(card)
            in_data = bool(re.search(r"^.\W*(DATA|ENTRY)|GO\.", card))
        elif start is None and not in_data and not _is_comment(card):
            start = index if _STATEMENT.match(card.lstrip()) or kinds.is_statement([card], 0) else None
        if start is not None and _is_end(card):
            has_main |= not kinds.opens_subprogram(_as_statement(cards[start]))
            yield range(start, index + 1)
            start = None
    if start is not None and not has_main:
        # With no END, it runs to its last statement and whatever continues that.
        end = 1 + max(index for index, card in enumerate(cards) if _STATEMENT.match(card.lstrip()))
        while end < len(cards) and re.match(r" *[1-9].*[(),]", cards[end]) and not _is_balanced(cards[start:end]):
            end += 1
        yield range(start, end)


def _is_balanced(cards: Sequence[str]) -> bool:
    code = "".join(card for card in cards if not _is_comment(card))
    return code.count("(") == code.count(")")


def _realigned(cards: list[str]) -> list[str]:
    """One unit's cards, but for its comments."""
    cards = [fixed_form(card) for card in cards]
    numbered = [card for card in cards if _SEQUENCED.fullmatch(card)]
    if 2 * len(numbered) > len(cards):
        # Sequence numbers all end in one column, and so show just how many blanks each card lost.
        widths = [len(_as_statement(card)) for card in numbered if card.lstrip()[:1].isalpha()]
        width = min(CARD_COLUMNS, max(widths, default=CARD_COLUMNS))
        return [card.rjust(width) if _SEQUENCED.fullmatch(card) else _as_statement(card) for card in cards]
    starts = [index for index, card in enumerate(cards) if not index or _may_begin(card)]
    # From each start: the least that the rest can count, and the first statement's cards on that reading.
    best: dict[int, tuple[int, list[str]]] = {len(cards): (0, [])}
    ends = [*starts[1:], len(cards)]
    for number, start in reversed(list(enumerate(starts))):
        readings = _readings(cards, start, ends[number : number + _MOST_DOUBTFUL])
        best[start] = min(((cost + best[start + len(read)][0], read) for cost, read in readings), key=lambda r: r[0])
    if best[0][0] >= _REFUSED and cards[0].startswith(" " * 6) and cards[-1].startswith(" " * 6):
        return cards  # Lost blanks are not its trouble. It may be assembly language.
    result: list[str] = []
    while len(result) < len(cards):
        result += best[len(result)][1]
    return result


def _may_begin(card: str) -> bool:
    is_marked = card.startswith(" " * 5) and is_continuation(card)
    return not is_marked and bool(_MAY_BEGIN.match(card.lstrip()))


def _readings(cards: list[str], start: int, ends: Sequence[int]) -> Iterator[tuple[int, list[str]]]:
    """Each statement that might begin at this card, with what it counts against the division."""
    if cards[start].startswith(("*", "$")) and not _STATEMENT.match(cards[start]):
        yield _AS_COMMENT + _REFUSED * (ends[0] > start + 1), cards[start : ends[0]]
        return
    read, doubts, swallowed = [_as_statement(cards[start])], 0, 0
    for end in ends:
        read = read + [_as_continuation(card) for card in cards[start + len(read) : end]]
        is_sound = len(read) <= MOST_CONTINUATIONS + 1 and kinds.parses(read)
        yield doubts + (0 if is_sound else _REFUSED + swallowed), read
        if end == len(cards):
            return
        following = cards[end].lstrip()
        if _STATEMENT.match(following):
            if following[0].isalpha() or (is_sound and kinds.parses([_as_statement(following)])):
                return
            swallowed += _STATEMENT_SWALLOWED
        elif following[0].isalpha() and is_sound and following[1:2].isalnum():
            return
        is_short = len(read[-1].rstrip()) < PUNCHED_COLUMNS
        if is_sound and is_short and read[-1].rstrip()[-1].isalnum() and following[1:].lstrip()[:1].isalnum():
            doubts += _WORD_ACROSS_CARDS


def _as_statement(card: str) -> str:
    if kinds.is_in_form(card):
        return card
    found = _LABEL.match(card.lstrip())
    assert found
    return f"{found[1]:>5} {found[2]}"


def _as_continuation(card: str) -> str:
    return " " * 5 + card.lstrip()
