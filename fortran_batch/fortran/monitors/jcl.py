"""The statements of OS/360's job control language, each with the cards that follow it in the stream."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from fortran_batch.batch.deck import Deck
from fortran_batch.characters import END_OF_FILE, is_blank
from fortran_batch.diagnostics import Place
from fortran_batch.fortran.monitors.job import Data

# Column 72 is for a continuation mark.
_COLUMNS = 71
_OPERANDS = r"((?:'[^']*'?|[^ '])*)"
_STATEMENT = re.compile(rf"//([A-Z0-9@#$.]*) +([A-Z]+)\b *{_OPERANDS}")
_CONTINUATION = re.compile(rf"// +(?!(?:DD|EXEC|PEND)\b){_OPERANDS}")
_LIST = r"\((?:[^()]|\([^()]*\))*\)"
_IN_STREAM = re.compile(r"(\*|DATA)(,|$)")


class Statement(NamedTuple):
    place: Place
    name: str
    operation: str
    operands: str
    # Its in-stream data.
    cards: list[Place] | None = None

    def keyword(self, name: str) -> str:
        """The value of the operand that this pattern names, or nothing."""
        found = re.search(rf"(?:^|,)(?:{name})=({_LIST}|'[^']*'|[^,]*)", self.operands)
        return found[1].strip("'") if found else ""

    @property
    def data_set(self) -> str:
        """One ampersand marked a temporary one as well as two. An old tape with no labels needed no name."""
        volume = (
            re.search(r"\bSER=\(?(\w+)", self.operands) if re.match(r"\(?(OLD|SHR)", self.keyword("DISP")) else None
        )
        return re.sub("^&+", "&&", self.keyword("DSN|DSNAME")) or (f"on volume {volume[1]}" if volume else "")


def statements(deck: Deck) -> Iterator[Statement]:
    """Those of one job. Cards that no DD announces are SYSIN's, as the system took them."""
    has_begun = False
    while (ahead := deck.peek(1)) and (card := ahead[0][:_COLUMNS]) != END_OF_FILE:
        found = _STATEMENT.match(card)
        if found and found[2] == "JOB" and has_begun:
            return
        has_begun |= not card.startswith(("//*", "/*"))
        if not card.startswith(("//", "/*")):
            cards = list(Data(deck, _ends_stream).rest())
            if not all(is_blank(card.image) for card in cards):
                yield Statement(cards[0], "", "", "*", cards)
            continue
        place = deck.next_card()
        if card.rstrip() == "//":
            return
        if found:
            yield _finished(deck, Statement(place, found[1], found[2], found[3]))


def _ends_stream(card: str) -> bool:
    return card.startswith(("//", "/*"))


def _finished(deck: Deck, statement: Statement) -> Statement:
    while statement.operands.endswith(",") and (card := "".join(deck.peek(1))[:_COLUMNS]):
        more = _CONTINUATION.match(card)
        if not (more and more[1]) and not card.startswith("//*"):
            break
        statement = statement._replace(operands=statement.operands + (more[1] if more else ""))
        deck.skip(1)
    if statement.operation != "DD" or not (kind := _IN_STREAM.match(statement.operands)):
        return statement
    delimiter = statement.keyword("DLM")
    ends = (delimiter or "/*", *["//"] * (kind[1] == "*"))
    cards = list(Data(deck, lambda card: card.startswith(ends)).rest())
    if delimiter and "".join(deck.peek(1)).startswith(delimiter):
        deck.skip(1)
    return statement._replace(cards=cards)
