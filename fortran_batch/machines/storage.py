"""Words of storage, and what a value of one type looks like to another.

A cell of memory normally holds a plain Python value, so that loading it costs nothing. Its bits are
worked out only when a program looks at it as another type, as EQUIVALENCE and Hollerith text allow.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from enum import Enum
from typing import Any, NamedTuple, Protocol


class Kind(Enum):
    INTEGER = "INTEGER"
    REAL = "REAL"
    DOUBLE = "DOUBLE PRECISION"
    LOGICAL = "LOGICAL"
    COMPLEX = "COMPLEX"
    DOUBLE_COMPLEX = "COMPLEX*16"

    # Enum's own hash is written in Python, and kinds are looked up for every double that is loaded.
    __hash__ = object.__hash__


# What a cell holds for a value that takes one word.
PLAIN_TYPES = {Kind.INTEGER: int, Kind.REAL: float, Kind.LOGICAL: bool}


class Word(NamedTuple):
    """A word of no type. One read as text remembers it, since the machine's code may lack a letter."""

    bits: int
    text: str | None = None


class Part:
    """One word of a value that takes several."""

    __slots__ = ("kind", "position", "value")

    def __init__(self, value: Any, kind: Kind, position: int):
        self.value = value
        self.kind = kind
        self.position = position


class RawReal(float):
    """Words seen as a real. Storing it copies the words, even if they are no proper number."""

    words: tuple[Word, ...]

    @classmethod
    def of(cls, value: float, words: tuple[Word, ...]) -> RawReal:
        raw = cls(value)
        raw.words = words
        return raw


class RawInteger(int):
    """Words seen as an integer; also minus zero."""

    words: tuple[Word, ...]

    @classmethod
    def of(cls, value: int, words: tuple[Word, ...]) -> RawInteger:
        raw = cls(value)
        raw.words = words
        return raw


class Codec(Protocol):
    def encode(self, value: Any) -> int: ...

    def decode(self, bits: int) -> Any: ...


class CharacterCode(NamedTuple):
    per_word: int
    bits: int
    encode: Callable[[str], int]
    decode: Callable[[int], str]


def byte_code(per_word: int, encoding: str) -> CharacterCode:
    def decode(code: int) -> str:
        character = bytes([code]).decode(encoding)
        return character if character.isprintable() else "?"

    return CharacterCode(per_word, 8, lambda character: character.encode(encoding, "replace")[0], decode)


class Storage:
    def __init__(
        self,
        word_bits: int,
        characters: CharacterCode,
        integer: Codec,
        real: Codec,
        double: Codec,
        sizes: tuple[int, int] = (1, 2),
        true_word: int = 1,
        truth_bits: int = -1,
    ):
        """`sizes` are the words of a REAL and a DOUBLE. A LOGICAL is true if any of its `truth_bits` is set."""
        self.true_word = true_word
        self.truth_bits = truth_bits
        self.word_bits = word_bits
        self.characters = characters
        self.codecs = {Kind.INTEGER: integer, Kind.REAL: real, Kind.DOUBLE: double}
        self.sizes = {Kind.INTEGER: 1, Kind.LOGICAL: 1, Kind.REAL: sizes[0], Kind.DOUBLE: sizes[1]}

    def cells(self, value: Any, kind: Kind) -> Sequence[Any]:
        """What storing the value puts in memory."""
        if isinstance(value, (RawReal, RawInteger)) and len(value.words) == self.sizes[kind]:
            return value.words
        size = self.sizes[kind]
        if size == 1:
            return (value,)
        return (Part(value, kind, 0), Part(value, kind, 1), Part(value, kind, 2) if size > 2 else None)[:size]

    def load(self, memory: list[Any], address: int, kind: Kind) -> Any:
        first, size = memory[address], self.sizes[kind]
        if first.__class__ is Part:
            last = memory[address + size - 1]
            whole = last.__class__ is memory[address + 1].__class__ is Part and last.value is first.value
            if whole and first.kind is kind and not first.position:
                return first.value
        elif size == 1 and first.__class__ is PLAIN_TYPES[kind]:
            return first
        return self.value(memory[address : address + size], kind)

    def value(self, cells: Sequence[Any], kind: Kind) -> Any:
        """What the bits of these cells mean to a variable of this kind."""
        words = tuple(self.word(cell) for cell in cells)
        bits = 0
        for word in words:
            bits = bits << self.word_bits | word.bits
        if kind is Kind.LOGICAL:
            return bits != 0
        value = self.codecs[kind].decode(bits)
        if self.codecs[kind].encode(value) == bits and all(word.text is None for word in words):
            return value
        return (RawInteger if kind is Kind.INTEGER else RawReal).of(value, words)

    def word(self, cell: Any) -> Word:
        if isinstance(cell, Word):
            return cell
        if isinstance(cell, RawReal | RawInteger):
            return cell.words[0]
        if isinstance(cell, bool):
            return Word(int(cell))
        if not isinstance(cell, Part):
            cell = Part(cell, Kind.INTEGER if isinstance(cell, int) else Kind.REAL, 0)
        bits = self.codecs[cell.kind].encode(cell.value)
        return Word(bits >> self.word_bits * (self.sizes[cell.kind] - 1 - cell.position) & self.word_mask)

    @property
    def word_mask(self) -> int:
        return (1 << self.word_bits) - 1

    def text_words(self, text: str, count: int) -> list[Word]:
        """`count` words that hold the text from the left, padded with blanks."""
        code = self.characters
        words = []
        for start in range(0, count * code.per_word, code.per_word):
            piece = text[start : start + code.per_word].ljust(code.per_word)
            bits = 0
            for character in piece:
                bits = bits << code.bits | code.encode(character)
            words.append(Word(bits << self.word_bits - code.per_word * code.bits, piece))
        return words

    def field_words(self, field: str, count: int) -> list[Word]:
        """An A field as it is stored: its last characters, if it is too long."""
        return self.text_words(field[-count * self.characters.per_word :], count)

    def text(self, cells: Sequence[Any]) -> str:
        code = self.characters
        shifts = [self.word_bits - code.bits * (place + 1) for place in range(code.per_word)]
        return "".join(
            word.text
            if word.text is not None
            else "".join(code.decode(word.bits >> shift & (1 << code.bits) - 1) for shift in shifts)
            for word in map(self.word, cells)
        )
