"""How a machine's values and text lie in storage.

Storage is bytes, the most significant first. A word of 16, 32 or 64 bits takes just its own bytes, and any other
lies at the low end of eight. An *image* is the bytes of one value.
"""

from __future__ import annotations

import zlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from enum import Enum
from typing import Any, NamedTuple, Protocol

from fortran_batch.machines.arithmetic import Array

_MOST_ATTEMPTS, _MOST_ENDS = 256, 500_000


class Kind(Enum):
    INTEGER = "INTEGER"
    REAL = "REAL"
    DOUBLE = "DOUBLE PRECISION"
    LOGICAL = "LOGICAL"
    COMPLEX = "COMPLEX"
    DOUBLE_COMPLEX = "COMPLEX*16"
    # These two are smaller than a word only where bytes have addresses.
    HALF = "INTEGER*2"
    BYTE = "LOGICAL*1"
    # Text, an octal constant or the result of a mask: it takes the type of whatever it meets, unchanged.
    WORD = "typeless"
    # The host's own integer, for subscripts, addresses and the outcome of a test. It is never in storage.
    PLAIN = "plain"

    # Enum's own hash is written in Python, and kinds are looked up for every operand.
    __hash__ = object.__hash__


# The kind of each of a complex value's two parts.
PARTS = {Kind.COMPLEX: Kind.REAL, Kind.DOUBLE_COMPLEX: Kind.DOUBLE}
# The kind that a short variable's value has.
FULL = {Kind.HALF: Kind.INTEGER, Kind.BYTE: Kind.LOGICAL}
# Their sizes where bytes have addresses.
SHORT_BYTES = {Kind.HALF: 2, Kind.BYTE: 1}


class Codec(Protocol):
    """Between an exact value and its bits, those of several words being joined."""

    def encode(self, value: Any) -> int: ...

    def decode(self, bits: int) -> Any: ...


class ArrayCodec(ABC):
    """A codec that has a fast path for arrays of host numbers."""

    @abstractmethod
    def encode_many(self, values: Array) -> Array: ...

    @abstractmethod
    def decode_many(self, words: Array) -> Array: ...


class CharacterCode(NamedTuple):
    per_word: int
    bits: int
    encode: Callable[[str], int]
    decode: Callable[[int], str]
    # A word stands for an A field or a constant of any length, so that a job written for any machine keeps its text.
    is_elastic: bool = False


def byte_code(per_word: int, encoding: str) -> CharacterCode:
    def decode(code: int) -> str:
        character = bytes([code]).decode(encoding)
        return character if character.isprintable() else "?"

    return CharacterCode(per_word, 8, lambda character: character.encode(encoding, "replace")[0], decode)


class Lane(NamedTuple):
    """The bytes of an image that make one of the words that an operation takes."""

    offset: int
    size: int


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
        addresses_bytes: bool = False,
        double_is_padded: bool = False,
    ):
        """`sizes` are the words of a REAL and a DOUBLE. A LOGICAL is true if any of its `truth_bits` is set.

        A padded double is one word of value and one of zeros, so that storage is laid out as the old jobs expect.
        """
        self.word_bits = word_bits
        self.word_mask = (1 << word_bits) - 1
        self.word_size = word = word_bits // 8 if word_bits in (16, 32) else 8
        self.characters = characters
        self.true_word = true_word
        self.truth_bits = truth_bits
        # For each word that stands for a text longer than it holds, the rest of that text.
        self.text_ends: dict[int, str] = {}
        self.codecs = {Kind.INTEGER: integer, Kind.REAL: real, Kind.DOUBLE: double}
        # In bytes.
        self.sizes = dict.fromkeys(Kind, word) | {Kind.REAL: sizes[0] * word, Kind.DOUBLE: sizes[1] * word}
        self.sizes |= {Kind.PLAIN: 8} | (SHORT_BYTES if addresses_bytes else {})
        self.lanes = {
            kind: tuple(Lane(offset, min(size, 8)) for offset in range(0, 1 if double_is_padded else size, 8))
            for kind, size in self.sizes.items()
        }
        for whole, part in PARTS.items():
            size, lanes = self.sizes[part], self.lanes[part]
            self.sizes[whole] = 2 * size
            self.lanes[whole] = (*lanes, *(Lane(size + lane.offset, lane.size) for lane in lanes))

    def bits(self, image: bytes) -> int:
        """Its words, joined."""
        if self.word_bits == 8 * self.word_size:
            return int.from_bytes(image)
        bits = 0
        for start in range(0, len(image), 8):
            bits = bits << self.word_bits | int.from_bytes(image[start : start + 8])
        return bits

    def width(self, size: int) -> int:
        """How many bits there are in so many bytes of storage."""
        return size * self.word_bits // self.word_size

    def from_bits(self, bits: int, size: int) -> bytes:
        """An image of the low bits."""
        if self.word_bits == 8 * self.word_size:
            return (bits % (1 << 8 * size)).to_bytes(size)
        shifts = range(self.width(size) - self.word_bits, -1, -self.word_bits)
        return b"".join([(bits >> shift & self.word_mask).to_bytes(8) for shift in shifts])

    def image(self, value: Any, kind: Kind) -> bytes:
        """A complex value is a pair."""
        if kind in PARTS:
            return b"".join(self.image(part, PARTS[kind]) for part in value)
        full = FULL.get(kind, kind)
        bits = self.true_word * bool(value) if full is Kind.LOGICAL else self.codecs[full].encode(value)
        return self.from_bits(bits, self.sizes[kind])

    def value(self, image: bytes, kind: Kind) -> Any:
        if kind in PARTS:
            half = len(image) // 2
            return self.value(image[:half], PARTS[kind]), self.value(image[half:], PARTS[kind])
        if kind in (Kind.LOGICAL, Kind.BYTE):
            return bool(self.bits(image) & self.truth_bits)
        if len(image) < self.word_size:
            return int.from_bytes(image, signed=True)
        return self.codecs[FULL.get(kind, kind)].decode(self.bits(image))

    def words(self, image: bytes, kind: Kind) -> tuple[int, ...]:
        """As operations take them."""
        return tuple(int.from_bytes(image[at : at + size], signed=size == 8) for at, size in self.lanes[kind])

    def from_words(self, words: Sequence[int], kind: Kind) -> bytes:
        image = bytearray(self.sizes[kind])
        for word, (at, size) in zip(words, self.lanes[kind], strict=True):
            image[at : at + size] = (word % (1 << 8 * size)).to_bytes(size)
        return bytes(image)

    def capacity(self, size: int) -> int:
        """How many characters there are in so many bytes of storage."""
        return size * self.characters.per_word // self.word_size

    def text_image(self, text: str, size: int) -> bytes:
        """The text from the left, cut or filled out with blanks."""
        code = self.characters
        if code.is_elastic:
            return self._elastic_word(text).to_bytes(self.word_size).ljust(size, b"\0")
        count = self.capacity(size)
        return self.from_bits(self.text_bits(text[:count].ljust(count)), size)

    def _elastic_word(self, text: str) -> int:
        """The bits that the first characters leave free tell apart long texts that begin alike."""
        count, ends = self.characters.per_word, self.text_ends
        spare = self.word_bits - count * self.characters.bits
        start = self.text_bits(text[:count].ljust(count)) << spare
        if not (end := text[count:].rstrip(" ")):
            return start
        digest = zlib.crc32(end.encode(errors="replace"))
        for attempt in range(_MOST_ATTEMPTS):
            word = start | (digest + attempt * attempt) % (1 << spare)
            if word != start and ends.get(word, end) == end:
                break
        if len(ends) < _MOST_ENDS:
            ends.setdefault(word, end)
        return word

    def right_image(self, text: str, size: int) -> bytes:
        """Set to the right of zero bits, so that a program can count with it. It must not fill an elastic word."""
        if not self.characters.is_elastic:
            return self.from_bits(self.text_bits(text), size)
        return self.text_bits(text).to_bytes(self.word_size).ljust(size, b"\0")

    def right_text(self, image: bytes) -> str:
        """What `right_image` put in an elastic word."""
        return "".join(map(self.characters.decode, image[: self.word_size].lstrip(b"\0")))

    def text_bits(self, text: str) -> int:
        code, bits = self.characters, 0
        for character in text:
            bits = bits << code.bits | code.encode(character)
        return bits

    def text(self, image: bytes) -> str:
        """What the machine's code makes of these bits."""
        code, text = self.characters, ""
        for start in range(0, len(image), self.word_size):
            word = image[start : start + self.word_size]
            bits, width, count = int.from_bytes(word), self.width(len(word)), self.capacity(len(word))
            shifts = range(width - code.bits, width - code.bits * (count + 1), -code.bits)
            text += "".join([code.decode(bits >> shift & (1 << code.bits) - 1) for shift in shifts])
        return text
