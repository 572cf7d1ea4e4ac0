"""Fixed form: cards joined into statements, with blanks squeezed out and Hollerith text set aside."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence

from fortran_batch.characters import DUALS, PUNCHED_COLUMNS, undual
from fortran_batch.diagnostics import Diagnostic, Place
from fortran_batch.formats.slips import TAB

MOST_CONTINUATIONS = 99
# Stands for a Hollerith or quoted constant in a statement's squeezed text.
TEXT_MARK = "\x01"

_FIRST_COLUMN = 7
_WIDTH = PUNCHED_COLUMNS - _FIRST_COLUMN + 1
_COUNT = re.compile(r"[0-9][0-9 ]*H")
_TYPE_WITH_LENGTH = re.compile(r"(REAL|INTEGER|LOGICAL|COMPLEX)\*$")
_MODE_LETTERS = {"B": "Boolean", "D": "FORTRAN II's double-precision", "I": "FORTRAN II's complex"}


class SourceError(Exception):
    """`at` is an offset in the statement's squeezed text, unless the place itself is given."""

    def __init__(self, message: str, at: int | Place = 0):
        super().__init__(message)
        self.at = at


class Statement:
    def __init__(self, cards: list[Place]):
        self.cards = cards
        self.raw = "".join(card.image[_FIRST_COLUMN - 1 : PUNCHED_COLUMNS].ljust(_WIDTH) for card in cards)
        self.label: int | None = None
        self.text = ""
        self.offsets: list[int] = []
        self.constants: dict[int, str] = {}

    @property
    def names_functions(self) -> bool:
        """FORTRAN II's F card, which did the work of EXTERNAL."""
        return self.cards[0].image.startswith("F")

    def raw_place(self, offset: int) -> Place:
        card, column = divmod(max(0, min(offset, len(self.raw.rstrip()), len(self.raw) - 1)), _WIDTH)
        return self.cards[card].columns(column + _FIRST_COLUMN, column + _FIRST_COLUMN)

    def place(self, at: int = 0) -> Place:
        return self.raw_place(self.offsets[at] if at < len(self.offsets) else len(self.raw))

    def error(self, error: SourceError) -> Diagnostic:
        place = error.at if isinstance(error.at, Place) else self.place(error.at)
        return Diagnostic("error", "source", str(error), place)

    def read_label(self) -> None:
        first = self.cards[0]
        for card in self.cards:
            if (tab := card.image.find("\t", 0, PUNCHED_COLUMNS)) >= 0:
                raise SourceError(TAB, card.columns(tab + 1, tab + 1))
        if len(self.cards) > MOST_CONTINUATIONS + 1:
            raise SourceError(f"a statement may have at most {MOST_CONTINUATIONS} continuation cards", first)
        field = first.image[self.names_functions : 5].replace(" ", "")
        if first.image[0] in _MODE_LETTERS and re.fullmatch(r".[0-9 ]*", first.image[:6]):
            mode = _MODE_LETTERS[first.image[0]]
            raise SourceError(f"{mode} statements are not supported", first.columns(1, 1))
        if not re.fullmatch(r"[0-9]*", field):
            message = "columns 1-5 may hold only a statement number; a statement begins in column 7"
            raise SourceError(message, first.columns(1, 5))
        if _is_continuation(first.image):
            raise SourceError("a continuation card with no statement before it", first.columns(6, 6))
        self.label = int(field) if field else None

    def squeeze(self) -> None:
        raw, offset = self.raw, 0
        characters: list[str] = []
        while offset < len(raw):
            character, start = undual(raw[offset]), offset
            offset += 1
            if character == " ":
                continue
            if character in "'\"":
                offset = self._quoted(start, len(characters))
                character = TEXT_MARK
            elif characters and characters[-1] in "(,=/*+-." and (count := _COUNT.match(raw, start)):
                if not _TYPE_WITH_LENGTH.search("".join(characters[-8:])):
                    offset = self._hollerith(count, len(characters))
                    character = TEXT_MARK
            elif not " " < character <= "~":
                raise SourceError(f"the character {character!r} is not FORTRAN", self.raw_place(start))
            characters.append(")" if character == "[" else character)
            self.offsets.append(start)
        self.text = "".join(characters)

    def _hollerith(self, count: re.Match[str], at: int) -> int:
        end = count.end() + int(count[0][:-1].replace(" ", "")[:9])
        if end > len(self.raw) or end == count.end():
            raise SourceError("this Hollerith count does not fit the statement", self.raw_place(count.start()))
        self.constants[at] = self.raw[count.end() : end]
        return end

    def _quoted(self, start: int, at: int) -> int:
        quote = self.raw[start]
        if not (match := re.compile(f"((?:[^{quote}]|{quote}{quote})*+){quote}").match(self.raw, start + 1)):
            raise SourceError(f"the text that opens with {quote} is never closed", self.raw_place(start))
        self.constants[at] = match[1].replace(quote * 2, quote)
        return match.end()


def _is_continuation(card: str) -> bool:
    return card[5:6] not in ("", " ", "0") and bool(re.fullmatch(r"[BDFI0-9 ][0-9 ]*", card[:5]))


def commercial_table(cards: Sequence[Place]) -> dict[int, str]:
    """If the source was printed in commercial characters, the table that restores all of it, text too."""
    source = "".join(card.image[_FIRST_COLUMN - 1 : PUNCHED_COLUMNS] for card in cards)
    code = "".join(card.image[:PUNCHED_COLUMNS] for card in cards if not re.search("FORMAT|DATA|CALL", card.image))
    if not ("%" in source and "(" not in source) and not ("#" in code and "=" not in source):
        return {}
    return {ord(dual): sign for dual, sign in DUALS.items() if sign not in source}


def join_statements(cards: Sequence[Place], report: Callable[[Diagnostic], None]) -> Iterator[Statement]:
    gathered: list[Place] = []
    for card in cards:
        if re.search(r"[=(),*+]", card.image[PUNCHED_COLUMNS:]):
            place = card.columns(PUNCHED_COLUMNS + 1, len(card.image.rstrip()))
            message = "a statement ends at column 72, so this is not read; use a continuation card"
            report(Diagnostic("warning", "past-column-72", message, place))
        if gathered and not _is_continuation(card.image):
            yield Statement(gathered)
            gathered = []
        gathered.append(card)
    if gathered:
        yield Statement(gathered)
