"""Fixed form: cards joined into statements, with blanks squeezed out and Hollerith text set aside."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

from fortran_batch.characters import DUALS, LOZENGES, PUNCHED_COLUMNS
from fortran_batch.diagnostics import Diagnostic, Place

MOST_CONTINUATIONS = 99
# Stands for a Hollerith or quoted constant in a statement's squeezed text.
TEXT_MARK = "\x01"
# How each message about a later FORTRAN ends.
TOO_NEW = "belongs to FORTRAN 77 or later, and is not supported"
_FIRST_COLUMN = 7
_WIDTH = PUNCHED_COLUMNS - _FIRST_COLUMN + 1
# Burroughs printed ) as [ and * as |.
_SIGNS = str.maketrans({**DUALS, **dict.fromkeys(f"{LOZENGES}[", ")"), "|": "*"})
# H is Hollerith text. CDC's L and R set it to the left or right of a word of zero bits.
_TEXT = re.compile(
    r"['\"]|(?:(?<=[(),=/*+.-])|^ *(?:REWIND|BACKSPACE|END *FILE)) *(?P<count>[0-9][0-9 ]*)(?P<letter>[HLR])|[^ -~]"
)
_TYPE_WITH_LENGTH = re.compile(r"(REAL|INTEGER|LOGICAL|COMPLEX)\*$")
# The quote in READ (8'K) comes before a record's number.
_BEFORE_RECORD = re.compile(r"(IF\(.*\))?(READ|WRITE|FIND)\([A-Z0-9$]+$")
_LABEL_FIELD = re.compile(r"[BDFI0-9 ][0-9 ]*")
_TAB_FORM = re.compile(r"([^\t]{0,5})\t([1-9]?)")


class SourceError(Exception):
    """`at` is an offset in the statement's squeezed text, unless the place itself is given."""

    def __init__(self, message: str, at: int | Place = 0):
        super().__init__(message)
        self.at = at


class Statement:
    def __init__(self, cards: list[Place]):
        self.cards = cards = [_in_fixed_form(card) for card in cards]
        self.raw = "".join([card.image[_FIRST_COLUMN - 1 : PUNCHED_COLUMNS].ljust(_WIDTH) for card in cards])
        self.label: int | None = None
        # FORTRAN II's letter in column 1: Boolean, double, imaginary, or F for a list of functions.
        self.mode = cards[0].image[:1] if cards[0].image.startswith(("B", "D", "I", "F")) else ""
        self.text = ""
        # By offset in the squeezed text: each constant's letter and characters.
        self.constants: dict[int, tuple[str, str]] = {}
        self._raw_spans: list[tuple[int, int]] = []

    def raw_place(self, offset: int) -> Place:
        card, column = divmod(max(0, min(offset, len(self.raw.rstrip()), len(self.raw) - 1)), _WIDTH)
        return self.cards[card].columns(column + _FIRST_COLUMN, column + _FIRST_COLUMN)

    @cached_property
    def _offsets(self) -> list[int]:
        hidden = {offset for start, end in self._raw_spans for offset in range(start + 1, end)}
        return [offset for offset, character in enumerate(self.raw) if character != " " and offset not in hidden]

    def place(self, at: int = 0) -> Place:
        return self.raw_place(self._offsets[at] if at < len(self._offsets) else len(self.raw))

    def span(self, at: int, length: int) -> Place:
        """The columns of so many characters of the squeezed text, or the first if they run on to another card."""
        first, last = self.place(at), self.place(at + length - 1)
        return first.columns(first.first_column, last.last_column) if first.card == last.card else first

    def punched(self, at: int) -> str:
        """A character of the squeezed text as the card has it, which tells a dual from its twin."""
        return self.raw[self._offsets[at]]

    def error(self, error: SourceError) -> Diagnostic:
        place = error.at if isinstance(error.at, Place) else self.place(error.at)
        return Diagnostic("error", "source", str(error), place)

    def read_label(self) -> None:
        first = self.cards[0]
        if len(self.cards) > MOST_CONTINUATIONS + 1:
            raise SourceError(f"a statement may have at most {MOST_CONTINUATIONS} continuation cards", first)
        if not _LABEL_FIELD.fullmatch(first.image[:5]):
            message = "columns 1-5 may hold only a statement number; a statement begins in column 7"
            raise SourceError(message, first.columns(1, 5))
        if is_continuation(first.image):
            raise SourceError("a continuation card with no statement before it", first.columns(6, 6))
        field = first.image[len(self.mode) : 5].replace(" ", "")
        self.label = int(field) if field else None

    def squeeze(self) -> None:
        signs, text, offset = self.raw.translate(_SIGNS), "", 0
        while found := _TEXT.search(signs, offset):
            start = found.start("count") if found["count"] else found.start()
            text += signs[offset:start].replace(" ", "")
            if not found["count"] and found[0] not in "'\"":
                raise SourceError(f"the character {found[0]!r} is not FORTRAN", self.raw_place(start))
            if _TYPE_WITH_LENGTH.search(text[-8:]) if found["count"] else _BEFORE_RECORD.match(text):
                text, offset = text + found[0].replace(" ", ""), found.end()
                continue
            offset = self._hollerith(found, len(text)) if found["count"] else self._quoted(start, len(text))
            self._raw_spans.append((start, offset))
            text += TEXT_MARK
        self.text = (text + signs[offset:].replace(" ", "")).removesuffix(";")

    def _hollerith(self, count: re.Match[str], at: int) -> int:
        end = count.end() + int(count["count"].replace(" ", "")[:9])
        if end > len(self.raw) or end == count.end():
            raise SourceError("this Hollerith count does not fit the statement", self.raw_place(count.start("count")))
        self.constants[at] = count["letter"], self.raw[count.end() : end]
        return end

    def _quoted(self, start: int, at: int) -> int:
        quote = self.raw[start]
        if not (match := re.compile(f"((?:[^{quote}]|{quote}{quote})*+){quote}").match(self.raw, start + 1)):
            raise SourceError(f"the text that opens with {quote} is never closed", self.raw_place(start))
        self.constants[at] = "H", match[1].replace(quote * 2, quote)
        return match.end()


def fixed_form(card: str) -> str:
    """In DEC's tab form, a tab after the label leads to column 7, or to column 6 if a digit from 1 to 9 follows.

    Any other tab is a blank.
    """
    if "\t" not in card:
        return card
    if found := _TAB_FORM.match(card):
        card = f"{found[1]:5}{found[2]:1}{card[found.end() :]}"
    return card.replace("\t", " ")


def _in_fixed_form(card: Place) -> Place:
    return card._replace(image=fixed_form(card.image)) if "\t" in card.image else card


def is_continuation(card: str) -> bool:
    card = fixed_form(card)
    return card[5:6] not in ("", " ", "0") and bool(_LABEL_FIELD.fullmatch(card[:5]))


def commercial_table(cards: Sequence[Place]) -> dict[int, str]:
    """If the source was printed in commercial characters, the table that restores all of it, text too."""
    source = "".join(card.image[_FIRST_COLUMN - 1 : PUNCHED_COLUMNS] for card in cards)
    if "%" not in source and "#" not in source:
        return {}
    code = "".join(card.image[:PUNCHED_COLUMNS] for card in cards if not re.search("FORMAT|DATA|CALL", card.image))
    if not ("%" in source and "(" not in source) and not ("#" in code and "=" not in source):
        return {}
    return {ord(dual): sign for dual, sign in DUALS.items() if sign not in source}


def join_statements(cards: Sequence[Place], report: Callable[[Diagnostic], None]) -> Iterator[Statement]:
    gathered: list[Place] = []
    for card in map(_in_fixed_form, cards):
        if _runs_past_72(card.image):
            place = card.columns(PUNCHED_COLUMNS + 1, len(card.image.rstrip()))
            message = "a statement ends at column 72, so this is not read; use a continuation card"
            report(Diagnostic("warning", "past-column-72", message, place))
        if gathered and not is_continuation(card.image):
            yield Statement(gathered)
            gathered = []
        gathered.append(card)
    if gathered:
        yield Statement(gathered)


def _runs_past_72(card: str) -> bool:
    """A sequence field may hold a sign or two, but it ends in digits at the card's edge."""
    field = card[PUNCHED_COLUMNS:]
    return bool(field and re.search(r"[=(),*+]", field) and not re.fullmatch(r"[^=(),]{6}[0-9]{2}", field))
