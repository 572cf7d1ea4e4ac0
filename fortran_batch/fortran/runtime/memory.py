"""The old machine's storage and our cells, as Python sees them."""

from __future__ import annotations

from typing import Any, NamedTuple, Protocol

from fortran_batch.fortran.native.memory_map import CELLS
from fortran_batch.fortran.typed.code import KINDS, REFERENCE_CELLS
from fortran_batch.machines.storage import Kind, Storage


class Reference(NamedTuple):
    """An argument: its address, the bounds of the storage that it lies in, and what it is."""

    address: int
    low: int
    high: int
    what: int

    @classmethod
    def to(cls, block: range, kind: Kind) -> Reference:
        return cls(block.start, block.start, block.stop, -KINDS.index(kind))

    @property
    def kind(self) -> Kind | None:
        """None for a routine."""
        return KINDS[-self.what] if self.what <= 0 else None


class Watcher(Protocol):
    def copied(self, address: int, size: int) -> None: ...

    def put(self, address: int, image: bytes) -> None: ...


class Memory:
    def __init__(self, view: memoryview, top: int, storage: Storage):
        self.view = view
        self.top = top
        self.storage = storage
        self.cells = view[CELLS:].cast("q")
        self.watcher: Watcher | None = None

    def get(self, address: int, size: int) -> bytes:
        if self.watcher:
            self.watcher.copied(address, size)
        return bytes(self.view[self.top - address - size : self.top - address])[::-1]

    def put(self, address: int, image: bytes) -> None:
        if self.watcher:
            self.watcher.put(address, image)
        self.view[self.top - address - len(image) : self.top - address] = image[::-1]

    def load(self, address: int, kind: Kind) -> Any:
        return self.storage.value(self.get(address, self.storage.sizes[kind]), kind)

    def store(self, address: int, kind: Kind, value: Any) -> None:
        self.put(address, self.storage.image(value, kind))

    def references(self, first: int) -> list[Reference]:
        """The list of arguments that starts at this cell."""
        cells = self.cells[first + 1 : first + 1 + self.cells[first] * REFERENCE_CELLS].tolist()
        return [Reference(*cells[at : at + REFERENCE_CELLS]) for at in range(0, len(cells), REFERENCE_CELLS)]
