"""Text in storage.

Storage holds only the machine's code, which may lack a letter, or on `modern` hold less than the field that was read.
So the spelling of each word of text is kept beside it, and serves for as long as the word has the same bits.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

from fortran_batch.fortran.lowering.texts import capacity, dealt_to, is_set_right
from fortran_batch.fortran.runtime.memory import Memory
from fortran_batch.machines.storage import PARTS, Kind

_MOST_SPELLINGS = 500_000


class Texts:
    def __init__(self, memory: Memory, characters_a_word: int, flush: Callable[[], None]):
        self.memory = memory
        self.storage = storage = memory.storage
        self.flush = flush
        self.is_elastic = storage.characters.is_elastic
        self.capacities = {kind: capacity(storage, characters_a_word, kind) for kind in Kind}
        self.by_address: dict[int, tuple[bytes, str]] = {}
        # For a word that has been copied elsewhere; only of those that are elastic, or that the code misspells.
        self.by_bits: dict[bytes, str] = {}
        self.was_ever_lossy = False
        # Elastic words that have stood for texts of different lengths, as a blank does that is read by A1 and by A10.
        self.of_any_length: set[bytes] = set()
        self.decoded = lru_cache(4096)(storage.text)
        self.encoded = lru_cache(4096)(storage.text_image)

    def note(self, address: int | None, kind: Kind, text: str) -> bytes:
        """Remember how one element is spelled, and give its image."""
        size, word_size, count = self.storage.sizes[kind], self.storage.word_size, self.capacities[Kind.WORD]
        image = self.encoded(text, size)
        spellings = [text] if self.is_elastic else [text[at : at + count] for at in range(0, len(text), count)]
        for offset, spelling in zip(range(0, size, word_size), spellings, strict=False):
            word = image[offset : offset + word_size]
            is_lossy = self.is_elastic or self.decoded(word) != spelling
            if is_lossy or self.was_ever_lossy:
                self._respell(None if address is None else address + offset, word, spelling, is_lossy)
            elif address is not None:
                self.by_address[address + offset] = word, spelling
        return image

    def _respell(self, address: int | None, word: bytes, spelling: str, is_lossy: bool) -> None:
        if self.by_bits.get(word, spelling) != spelling and self.is_elastic:
            self.of_any_length.add(word)
        # What is waiting to be printed must get the spellings that it had.
        self.flush()
        self.was_ever_lossy = True
        if address is not None:
            self.by_address[address] = word, spelling
        self.by_bits.pop(word, None)
        if is_lossy:
            self.by_bits[word] = spelling
            if len(self.by_bits) > _MOST_SPELLINGS:
                del self.by_bits[oldest := next(iter(self.by_bits))]
                self.of_any_length.discard(oldest)

    def put_field(self, address: int, kind: Kind, field: str) -> None:
        """An A field as it is stored: its last characters, if it is too long."""
        count = self.capacities[kind]
        if self.is_elastic and kind in PARTS:
            return self.put_text(address, PARTS[kind], field[:count].ljust(count))
        self.memory.put(address, self.note(address, kind, field if self.is_elastic else field[-count:].ljust(count)))

    def put_right(self, address: int, kind: Kind, field: str) -> None:
        """An R field: set to the right of a word of zero bits."""
        if not is_set_right(self.storage, self.capacities[Kind.WORD], field):
            return self.put_field(address, kind, field)
        self.memory.put(address, self.storage.right_image(field, self.storage.sizes[kind]))

    def spelled(self, address: int, image: bytes, width: int = 0) -> str:
        """The text of any bytes of storage. A copied word whose length is in doubt is given this width, if any."""
        if not self.was_ever_lossy and not self.is_elastic:
            return self.decoded(image)
        size = self.storage.word_size
        return "".join([self._word(address + at, image[at : at + size], width) for at in range(0, len(image), size)])

    def _word(self, address: int, word: bytes, width: int) -> str:
        bits, spelling = self.by_address.get(address, (b"", ""))
        if bits == word:
            return spelling
        if width and word in self.of_any_length:
            return self.by_bits[word].rstrip(" ").ljust(width)
        return self.by_bits.get(word) or ("" if self.is_elastic and not any(word) else self.decoded(word))

    def between(self, start: int, end: int, kind: Kind = Kind.WORD) -> str:
        """The text in an array of this kind."""
        return self.spelled(start, self.memory.get(start, end - start), self.capacities[self._unit(kind)])

    def _unit(self, kind: Kind) -> Kind:
        return Kind.BYTE if self.storage.sizes[Kind.BYTE] == 1 else dealt_to(self.storage, kind)

    def record_size(self, length: int, kind: Kind = Kind.WORD) -> int:
        """The bytes that so many characters take in an array of this kind: whole words, unless bytes have addresses."""
        unit = self._unit(kind)
        return -(-length // self.capacities[unit]) * self.storage.sizes[unit]

    def put_record(self, address: int, kind: Kind, text: str) -> None:
        self.put_text(address, self._unit(kind), text)

    def put_text(self, address: int, kind: Kind, text: str) -> None:
        """Dealt out to as many elements as it needs."""
        count, size = self.capacities[kind], self.storage.sizes[kind]
        for number, start in enumerate(range(0, len(text), count)):
            self.put_field(address + number * size, kind, text[start : start + count].ljust(count))
