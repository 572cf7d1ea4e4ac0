"""Hollerith constants, dealt out to words."""

from __future__ import annotations

from fortran_batch.fortran.lowering.scope import Scope
from fortran_batch.fortran.syntax.tree import Text
from fortran_batch.fortran.typed.program import Spelling
from fortran_batch.machines.storage import PARTS, SHORT_BYTES, Kind, Storage


def capacity(storage: Storage, characters_a_word: int, kind: Kind) -> int:
    """How many characters an element of this kind takes from a long text."""
    if storage.characters.is_elastic:
        return SHORT_BYTES.get(kind) or characters_a_word * storage.sizes[kind] // storage.word_size
    return storage.capacity(storage.sizes[kind])


def dealt_to(storage: Storage, kind: Kind) -> Kind:
    """What takes each piece of a text in an array of this kind. Real storage is only words, whatever lies over it."""
    return PARTS.get(kind, kind) if storage.characters.is_elastic else Kind.WORD


def is_set_right(storage: Storage, characters_a_word: int, text: str) -> bool:
    """An R text that fills an elastic word, or the word that it stands for, is held as any other text is."""
    return not storage.characters.is_elastic or len(text) < min(characters_a_word, storage.word_size)


def pieces(scope: Scope, text: Text, kind: Kind) -> list[Text]:
    """One for each element that the text fills."""
    count = capacity(scope.storage, scope.language.characters_a_word, kind)
    return [Text(text.text[at : at + count], text.letter) for at in range(0, len(text.text) or 1, count)]


def text_image(scope: Scope, text: Text, kind: Kind, address: int | None = None) -> bytes:
    """What one element holds of it."""
    storage, size = scope.storage, scope.storage.sizes[kind]
    if (
        storage.characters.is_elastic
        and text.letter == "R"
        and is_set_right(storage, scope.language.characters_a_word, text.text)
    ):
        return storage.right_image(text.text, size)
    if storage.characters.is_elastic and kind in PARTS:
        count = capacity(storage, scope.language.characters_a_word, PARTS[kind])
        first = text_image(scope, Text(text.text[:count]), PARTS[kind], address)
        return first + text_image(scope, Text(text.text[count:]), PARTS[kind], address and address + len(first))
    if text.letter == "H" or storage.characters.is_elastic:
        count = capacity(storage, scope.language.characters_a_word, kind)
        kept = text.text if storage.characters.is_elastic else text.text[:count]
        scope.program.spellings.append(Spelling(address, kind, kept.ljust(count)))
        return storage.text_image(kept, size)
    kept = text.text[: storage.capacity(size)]
    spare = storage.width(size) - len(kept) * storage.characters.bits
    return storage.from_bits(storage.text_bits(kept) << (spare if text.letter == "L" else 0), size)
