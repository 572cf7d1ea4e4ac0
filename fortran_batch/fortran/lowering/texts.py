"""Hollerith constants, dealt out to words."""

from __future__ import annotations

from fortran_batch.fortran.lowering.scope import Scope
from fortran_batch.fortran.syntax.tree import Text
from fortran_batch.fortran.typed.program import Spelling
from fortran_batch.machines.storage import Kind, Storage

_SHORT = {Kind.BYTE: 1, Kind.HALF: 2}


def capacity(storage: Storage, characters_a_word: int, kind: Kind) -> int:
    """How many characters an element of this kind takes from a long text."""
    if storage.characters.is_elastic:
        return _SHORT.get(kind) or characters_a_word * storage.sizes[kind] // storage.word_size
    return storage.capacity(storage.sizes[kind])


def pieces(scope: Scope, text: Text, kind: Kind) -> list[Text]:
    """One for each element that the text fills."""
    count = capacity(scope.storage, scope.language.characters_a_word, kind)
    return [Text(text.text[at : at + count], text.letter) for at in range(0, len(text.text) or 1, count)]


def text_image(scope: Scope, text: Text, kind: Kind, address: int | None = None) -> bytes:
    """What one element holds of it."""
    storage, size = scope.storage, scope.storage.sizes[kind]
    if text.letter == "H" or storage.characters.is_elastic:
        count = capacity(storage, scope.language.characters_a_word, kind)
        kept = text.text if storage.characters.is_elastic else text.text[:count]
        scope.program.spellings.append(Spelling(address, kind, kept.ljust(count)))
        return storage.text_image(kept, size)
    kept = text.text[: storage.capacity(size)]
    spare = storage.width(size) - len(kept) * storage.characters.bits
    return storage.from_bits(storage.text_bits(kept) << (spare if text.letter == "L" else 0), size)
