"""Closures that find, load and store variables and array elements."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from fortran_batch.fortran.runtime import Body, Reference, reference_to
from fortran_batch.fortran.symbols import Symbol, Symbols
from fortran_batch.machines.storage import PLAIN_TYPES, Kind

Getter = Callable[[], Any]
# A fixed address, or the way to find one.
Address = int | Callable[[], int]


class Places:
    def __init__(self, symbols: Symbols, body: Body):
        self.symbols = symbols
        self.body = body
        self.runtime = body.runtime
        self.memory = body.runtime.memory
        self.sizes = body.runtime.storage.sizes
        self.extents: dict[Symbol, list[int]] = {}
        self.nowhere = body.runtime.allocate(max(self.sizes.values())).start

    def _plain_type(self, kind: Kind) -> type | None:
        """What a cell holds for this kind, if it takes just one."""
        return PLAIN_TYPES.get(kind) if self.sizes[kind] == 1 else None

    def variable(self, symbol: Symbol, writing: bool = False) -> Address:
        if symbol.dummy is None:
            return self.symbols.address(symbol)
        arguments, number = self.body.arguments, symbol.dummy

        def address() -> int:
            start, low, high, _ = arguments[number]
            if low <= start < high:
                return start
            return self._outside(f"the argument given for {symbol.name} is missing, or outside its array", writing)

        return address

    def _outside(self, message: str, writing: bool) -> int:
        if writing:
            raise self.runtime.fault(f"{message}; storing there would have changed something else")
        self.runtime.warn_once("subscript", f"{message}; it is taken as zero, where the machine read other storage")
        return self.nowhere

    def whole(self, symbol: Symbol) -> Callable[[], Reference]:
        if symbol.dummy is not None:
            arguments, number = self.body.arguments, symbol.dummy
            return lambda: arguments[number]
        reference = (self.symbols.address(symbol), symbol.block.start, symbol.block.stop, None)
        return lambda: reference

    def extents_of(self, symbol: Symbol) -> list[int]:
        """The array's dimensions. Adjustable ones are filled in each time the subprogram is entered."""
        if symbol not in self.extents:
            extents = self.extents[symbol] = [extent if isinstance(extent, int) else 1 for extent in symbol.dimensions]
            sizes = {
                number: self.loader(self.variable(self.symbols[extent.name]), Kind.INTEGER)
                for number, extent in enumerate(symbol.dimensions)
                if not isinstance(extent, int)
            }

            def adjust() -> None:
                for number, size in sizes.items():
                    extents[number] = size()

            if sizes:
                self.body.on_entry.append(adjust)
        return self.extents[symbol]

    def element(self, symbol: Symbol, subscripts: Sequence[Getter], writing: bool) -> Callable[[], int]:
        """A subscript may pass its own bound, as old programs' often do, but not leave the array's storage."""
        size, number = self.sizes[symbol.kind], self._element_number(symbol, subscripts)
        whole = self.whole(symbol)

        def address() -> int:
            start, low, high, _ = whole()
            element: int = number()
            found = start + (element - 1) * size
            if low <= found <= high - size:
                return found
            return self._outside(f"element {element} of {symbol.name} is outside the array", writing)

        return address

    def element_reference(self, symbol: Symbol, subscripts: Sequence[Getter]) -> Callable[[], Reference]:
        """An element as an argument. It is checked when it is used, since A(0) served as a base."""
        size, number, whole = self.sizes[symbol.kind], self._element_number(symbol, subscripts), self.whole(symbol)

        def reference() -> Reference:
            start, low, high, _ = whole()
            return start + (number() - 1) * size, low, high, None

        return reference

    def element_loader(self, symbol: Symbol, subscripts: Sequence[Getter]) -> Getter:
        """`loader` of `element`, in one closure for the usual case: a plain value within bounds."""
        general = self.loader(self.element(symbol, subscripts, writing=False), symbol.kind)
        memory, plain = self.memory, self._plain_type(symbol.kind)
        number = self._element_number(symbol, subscripts)

        def from_dummy_array() -> Any:
            start, low, high, _ = arguments[dummy]
            found = start + number() - 1
            if low <= found < high and (value := memory[found]).__class__ is plain:
                return value
            return general()

        def from_own_array() -> Any:
            found = origin + number()
            if first <= found < end and (value := memory[found]).__class__ is plain:
                return value
            return general()

        if plain is None:
            return general
        if symbol.dummy is not None:
            arguments, dummy = self.body.arguments, symbol.dummy
            return from_dummy_array
        origin, first, end = self.symbols.address(symbol) - 1, symbol.block.start, symbol.block.stop
        return from_own_array

    def _element_number(self, symbol: Symbol, subscripts: Sequence[Getter]) -> Getter:
        if len(subscripts) == 1:
            return subscripts[0]
        extents = self.extents_of(symbol)
        if len(subscripts) == 2:
            row, column = subscripts
            return lambda: row() + (column() - 1) * extents[0]

        def number() -> int:
            found = 0
            for subscript, extent in zip(reversed(subscripts), reversed(extents), strict=True):
                found = found * extent + subscript() - 1
            return found + 1

        return number

    def loader(self, address: Address, kind: Kind) -> Getter:
        memory, load, plain = self.memory, self.runtime.load, self._plain_type(kind)
        if isinstance(address, int):
            fixed = address

            def load_fixed() -> Any:
                value = memory[fixed]
                return value if value.__class__ is plain else load(fixed, kind)

            return load_fixed
        find = address

        def load_found() -> Any:
            found = find()
            value = memory[found]
            return value if value.__class__ is plain else load(found, kind)

        return load_found

    def storer(self, address: Address, kind: Kind, value: Getter, result: int = 0) -> Callable[[], int]:
        """It returns `result`, so that an assignment is a step as it stands."""
        memory, store = self.memory, self.runtime.store
        find = finder(address)

        def store_long() -> int:
            stored = value()
            store(find(), kind, stored)
            return result

        def store_found() -> int:
            memory[find()] = value()
            return result

        if self.sizes[kind] > 1:
            return store_long
        if not isinstance(address, int):
            return store_found
        fixed = address

        def store_fixed() -> int:
            memory[fixed] = value()
            return result

        return store_fixed

    def temporary(self, kind: Kind, value: Getter) -> Callable[[], Reference]:
        """An argument that is a value rather than a variable."""
        block = self.runtime.allocate(self.sizes[kind])
        store = self.storer(block.start, kind, value)
        reference = reference_to(block)

        def stored() -> Reference:
            store()
            return reference

        return stored


def finder(address: Address) -> Callable[[], int]:
    return (lambda: address) if isinstance(address, int) else address
