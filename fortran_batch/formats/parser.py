"""The text of a FORMAT, turned into a flat run of items."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from fortran_batch.characters import fold_case, undual

MOST_REPEATS = 32_767
WIDEST_FIELD = 1_024
MOST_DECIMALS = 255
GREATEST_SCALE = 99
DEEPEST_NESTING = 32
MOST_ITEMS = 1_000_000

REAL_LETTERS = "FEDG"
TEXT_LETTERS = "AR"
# The fields that show a variable's bits, with the bits of one digit.
DIGIT_BITS = {"O": 3, "Z": 4}
# With a point after it, this would be the next field, its comma left out.
_EXPONENT_DIGITS = re.compile(r" *[Ee] *([1-9])(?! *[0-9.])")


class FormatError(ValueError):
    """A FORMAT that cannot be parsed or applied. `offset` is where in its text, when that is known."""

    def __init__(self, message: str, offset: int | None = None):
        super().__init__(message)
        self.offset = offset


class _BadDescriptor(FormatError):
    offset: int


class Field(NamedTuple):
    letter: str
    # Zero for a bare A, which is as wide as its variable.
    width: int
    decimals: int = 0
    # The m of Iw.m, Ow.m and Zw.m, or the e of Ew.dEe.
    digits: int | None = None

    def __str__(self) -> str:
        return f"{self.letter}{self.width or ''}" + (f".{self.decimals}" if self.letter in REAL_LETTERS else "")


class Control(NamedTuple):
    """X, T, TL, TR, P, a slash or a colon; or one of these, with what its number means.

    H: the place of its text in the FORMAT's `texts`. S: whether it is SP. B: whether it is BN.
    A question mark: the code of the bad character that ended the FORMAT.
    """

    letter: str
    number: int = 0


Item: TypeAlias = Field | Control


class Parsed(NamedTuple):
    items: tuple[Item, ...]
    # Where scanning starts again when the list outlasts the FORMAT.
    reversion: int
    texts: tuple[str, ...]
    # How much of the text the FORMAT took up.
    length: int


@lru_cache(maxsize=64)
def parse(text: str, one_group_level: bool = False, ends_at_bad_character: bool = False) -> Parsed:
    """Whatever follows the closing parenthesis is ignored, as it was on a FORMAT card."""
    return _Parser(text, one_group_level).parse(ends_at_bad_character)


class _Parser:
    def __init__(self, text: str, one_group_level: bool):
        # A FORMAT that opens with % was printed in commercial characters throughout.
        self.text = "".join(map(undual, text)) if text.lstrip().startswith("%") else text
        self.one_group_level = one_group_level
        self.position = 0
        self.items: list[Item] = []
        self.texts: list[str] = []
        self.reversion = 0
        self.groups = 0

    def parse(self, ends_at_bad_character: bool) -> Parsed:
        if self.peek() != "(":
            raise FormatError("a FORMAT must begin with a left parenthesis", self.position)
        self.position += 1
        try:
            self.group(0)
        except _BadDescriptor as error:
            if not ends_at_bad_character:
                raise
            self.items.append(Control("?", ord(self.text[error.offset])))
        return Parsed(tuple(self.items), self.reversion, tuple(self.texts), self.position)

    def peek(self) -> str:
        while self.text[self.position : self.position + 1] == " ":
            self.position += 1
        character = self.text[self.position : self.position + 1]
        return ")" if character == "[" else character and undual(fold_case(character))

    def accept(self, choices: str) -> str:
        """Take the next character, if it is one of these."""
        character = self.peek() if self.peek() in choices else ""
        self.position += len(character)
        return character

    def number(self, most: int, what: str) -> int | None:
        value = None
        while "0" <= (digit := self.peek()) <= "9":
            value = (value or 0) * 10 + int(digit)
            if value > most:
                raise FormatError(f"{what} in a FORMAT may be at most {most:,}", self.position)
            self.position += 1
        return value

    def group(self, depth: int) -> None:
        if depth > DEEPEST_NESTING:
            raise FormatError(f"a FORMAT's groups may nest at most {DEEPEST_NESTING} deep", self.position - 1)
        while (character := self.peek()) != ")":
            # A dollar sign kept a terminal's carriage where it was, which means nothing to a line printer.
            if character in (",", "$"):
                self.position += 1
            else:
                self.item(depth)
        self.position += 1

    def item(self, depth: int) -> None:
        sign = self.accept("+-")
        count = self.number(MOST_REPEATS, "a count")
        letter, at = self.peek(), self.position
        self.position += 1
        if not letter:
            raise FormatError("the FORMAT has no closing parenthesis; is a Hollerith count too long?", at - 1)
        if letter == "P":
            if count is None or count > GREATEST_SCALE:
                raise FormatError(f"P needs a scale factor before it, of at most {GREATEST_SCALE}", at)
            self.items.append(Control("P", -count if sign == "-" else count))
        elif sign:
            raise FormatError("only a scale factor may have a sign in a FORMAT", at)
        elif letter == "X":
            self.items.append(Control("X", 1 if count is None else count))
        elif letter == "H":
            self.hollerith(count, at)
        elif count == 0:
            raise FormatError("a repeat count cannot be zero", at - 1)
        else:
            self.repeatable(letter, count or 1, depth, at)

    def repeatable(self, letter: str, count: int, depth: int, at: int) -> None:
        start = len(self.items)
        if letter == "(":
            if depth == 0 or self.one_group_level:
                self.reversion = start
            self.groups += 1
            opened = self.groups
            self.group(depth + 1)
            if self.one_group_level and self.groups > opened:
                count = 1
        elif letter in "/:":
            self.items.append(Control(letter))
        elif letter in "'\"*":
            self.quoted(self.text[at], at)
        elif letter == "T":
            letter += self.accept("LR")
            self.items.append(Control(letter, self.width(letter, at)))
        elif letter == "S" or (letter == "B" and self.peek() in ("N", "Z")):
            switch = letter + self.accept("PS" if letter == "S" else "NZ")
            self.items.append(Control(letter, switch in ("SP", "BN")))
        elif letter == "A" and not self.peek().isdigit():
            self.items.append(Field("A", 0))
        elif letter in "ILOZ" + TEXT_LETTERS + REAL_LETTERS:
            self.field(letter, at)
        else:
            hint = "; is a Hollerith count too short?" if self.texts else ""
            raise _BadDescriptor(f"{self.text[at]!r} is no FORMAT descriptor{hint}", at)
        if start + (len(self.items) - start) * count > MOST_ITEMS:
            raise FormatError(f"with its repeats, a FORMAT may have at most {MOST_ITEMS:,} items", at)
        self.items += self.items[start:] * (count - 1)

    def width(self, letter: str, at: int) -> int:
        width = self.number(WIDEST_FIELD, "a width or column")
        if not width:
            raise FormatError(f"{letter} needs a {'column' if letter == 'T' else 'width'} after it", at)
        return width

    def field(self, letter: str, at: int) -> None:
        width, decimals, digits = self.width(letter, at), 0, None
        if letter in "IOZ" and self.accept("."):
            digits = self.number(WIDEST_FIELD, "the number of digits")
        elif letter in REAL_LETTERS and self.accept("."):
            decimals = self.number(MOST_DECIMALS, "the number of decimals") or 0
            if letter != "F" and (exponent := _EXPONENT_DIGITS.match(self.text, self.position)):
                digits, self.position = int(exponent[1]), exponent.end()
        self.items.append(Field(letter, width, decimals, digits))

    def hollerith(self, count: int | None, at: int) -> None:
        if not count:
            raise FormatError("H needs a count before it", at)
        if self.position + count > len(self.text):
            raise FormatError(f"the Hollerith count {count} runs past the end of the FORMAT", at)
        self.add_text(self.text[self.position : self.position + count])
        self.position += count

    def quoted(self, quote: str, at: int) -> None:
        pieces = []
        while True:
            end = self.text.find(quote, self.position)
            if end < 0:
                raise FormatError(f"the text that opens with {quote} is never closed", at)
            pieces.append(self.text[self.position : end])
            self.position = end + 1
            if quote == "*" or not self.text.startswith(quote, self.position):
                return self.add_text(quote.join(pieces))
            self.position += 1

    def add_text(self, text: str) -> None:
        self.items.append(Control("H", len(self.texts)))
        self.texts.append(text)
