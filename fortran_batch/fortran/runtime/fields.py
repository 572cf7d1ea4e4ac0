"""Between an element of storage and the value that a FORMAT's field takes or gives.

The field, not the variable's type, decides how the bits are taken, as it did on the machines.
"""

from __future__ import annotations

from math import prod
from typing import TYPE_CHECKING, Any

from fortran_batch.formats.parser import Field
from fortran_batch.fortran.runtime.state import Runtime
from fortran_batch.fortran.typed.program import MEMBERS, ListItem, Transfer
from fortran_batch.machines.storage import FULL, PARTS, Kind, Storage

if TYPE_CHECKING:
    from fortran_batch.formats.namelist import Member


def element_kind(item: ListItem) -> Kind:
    return PARTS.get(item.kind, item.kind)


def field_for(field: Field, kind: Kind) -> Field:
    """G serves for any type."""
    if field.letter == "G" and (full := FULL.get(kind, kind)) in (Kind.INTEGER, Kind.LOGICAL):
        return Field(full.name[0], field.width)
    return field


def taken_as(field: Field, kind: Kind, storage: Storage) -> Kind:
    """The kind that a numeric or logical field takes an element for."""
    if field.letter == "I" and kind is Kind.DOUBLE:
        return Kind.HALF  # The System/360 took any length but a word's for a halfword's; elsewhere they are the same.
    if field.letter in "IL":
        return (
            kind if storage.sizes[kind] < storage.word_size else Kind.INTEGER if field.letter == "I" else Kind.LOGICAL
        )
    return kind if kind is Kind.DOUBLE else Kind.REAL


def bytes_shown(field: Field, kind: Kind, storage: Storage) -> int:
    """O shows one word, and Z all of the value's."""
    offset, size = storage.lanes[kind][-1]
    return offset + size if field.letter == "Z" else min(size, storage.word_size)


def field_bits(field: Field, kind: Kind, storage: Storage) -> int:
    """The size of the element, for a field that depends on it; or else 0."""
    depends = field.letter in "OZ" or (field.letter == "I" and kind is Kind.HALF)
    return storage.width(bytes_shown(field, kind, storage)) if depends else 0


def field_value(runtime: Runtime, field: Field, item: ListItem, address: int, image: bytes) -> Any:
    """`image` starts with the element's bytes, and has at least as many as a double."""
    storage, kind = runtime.storage, element_kind(item)
    if field.letter in "AR":
        if kind is Kind.WORD:
            return item.name
        if field.letter == "R" and storage.characters.is_elastic and not image[0]:
            return storage.right_text(image)
        text = runtime.texts.spelled(address, image[: storage.sizes[kind]])
        return text.ljust(runtime.texts.capacities[kind]) if field.letter == "A" else text
    if field.letter in "OZ":
        return storage.bits(image[: bytes_shown(field, kind, storage)])
    kind = taken_as(field, kind, storage)
    if storage.sizes[kind] < storage.word_size and (kind is Kind.BYTE) == (field.letter == "I"):
        return int.from_bytes(image[: storage.sizes[kind]])
    return storage.value(image[: storage.sizes[kind]], kind)


def store_field(runtime: Runtime, field: Field, kind: Kind, address: int, value: Any) -> None:
    storage, size = runtime.storage, runtime.storage.sizes[kind]
    if field.letter in "AR":
        return (runtime.texts.put_field if field.letter == "A" else runtime.texts.put_right)(address, kind, value)
    if field.letter in "OZ":
        return runtime.memory.put(address, storage.from_bits(value, bytes_shown(field, kind, storage)))
    if field.letter in "IL":
        return runtime.memory.put(
            address, storage.image(value, Kind.INTEGER if field.letter == "I" else Kind.LOGICAL)[-size:]
        )
    if field.letter == "D" and kind is not Kind.DOUBLE:
        with runtime.machine.indicators.apart():
            value = runtime.machine.single.shorten(value)
    runtime.memory.put(address, storage.image(value, taken_as(field, kind, storage))[:size])


def namelist_members(runtime: Runtime, transfer: Transfer) -> dict[Member, tuple[Kind, range]]:
    """Each with the kind that it has in storage, and the addresses of its elements."""
    members, references = {}, runtime.memory.references(runtime.memory.cells[transfer.cells + MEMBERS])
    for (unsized, kind, cells), (address, low, high, _) in zip(
        runtime.program.groups[transfer.format].members, references, strict=True
    ):
        member = unsized._replace(extents=tuple(max(0, runtime.memory.cells[cell]) for cell in cells))
        size = runtime.storage.sizes[kind]
        addresses = range(address, address + prod(member.extents) * size, size)
        if address < low or addresses.stop > high:
            raise runtime.fault(f"{member.name} is declared larger than the array that was given for it")
        members[member] = kind, addresses
    return members
