"""The addresses of variables and array elements, each checked unless it is known to be good."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

from fortran_batch.diagnostics import counted
from fortran_batch.fortran.lowering.builder import native
from fortran_batch.fortran.lowering.scope import Scope
from fortran_batch.fortran.lowering.symbols import Symbol
from fortran_batch.fortran.syntax import tree
from fortran_batch.fortran.syntax.lexer import SourceError
from fortran_batch.fortran.syntax.tree import Expression, Name
from fortran_batch.fortran.typed import code
from fortran_batch.fortran.typed.code import Cell, Constant, Value, plain
from fortran_batch.fortran.typed.program import Site
from fortran_batch.machines.storage import Kind

# A longer sum in a subscript is worked in the machine's own integers, which `chain` keeps from nesting deeply.
_MOST_PLAIN_LINKS = 8
_HAS_PLAIN_SUBSCRIPTS = re.compile(r"\w+\([\w,*+-]+\)")


class Reference(NamedTuple):
    """An address, not yet checked, and the bounds of the storage that it should lie in."""

    address: Value
    low: Value
    high: Value

    @classmethod
    def to(cls, block: range, address: int | None = None) -> Reference:
        return cls(plain(block.start if address is None else address), plain(block.start), plain(block.stop))


class References:
    def __init__(self, scope: Scope, number: Callable[[Expression], Value]):
        """`number` lowers any numeric expression."""
        self.scope = scope
        self.number = number
        self.sizes = scope.storage.sizes
        # The first of the cells that hold each dummy's argument.
        self.bound: dict[Symbol, int] = {}
        # The dummies that have a copy of their own to work on.
        self.copied: set[Symbol] = set()
        self.extents: dict[Symbol, list[Value]] = {}
        # What is the same wherever it stands is made once: each variable's reference, and each plain element's.
        self.wholes: dict[Symbol, Reference] = {}
        self.elements: dict[str, Reference] = {}
        # The variables used other than as subscripts. A DO index among them is kept in storage.
        self.values_used: list[Symbol] = []

    def cells_of(self, dummy: Symbol) -> int:
        if dummy not in self.bound:
            self.bound[dummy] = self.scope.program.new_cells(*[0] * code.REFERENCE_CELLS)
        return self.bound[dummy]

    def given(self, dummy: Symbol) -> Reference:
        first = self.cells_of(dummy)
        return Reference(Cell(first + code.ADDRESS), Cell(first + code.LOW), Cell(first + code.HIGH))

    def whole(self, symbol: Symbol) -> Reference:
        if symbol not in self.wholes:
            address = None if symbol.is_dummy and symbol not in self.copied else self.scope.layout.address(symbol)
            self.wholes[symbol] = self.given(symbol) if address is None else Reference.to(symbol.block, address)
        return self.wholes[symbol]

    def extents_of(self, symbol: Symbol) -> list[Value]:
        """Adjustable ones are cells, which are filled in when the subprogram is entered."""
        if symbol not in self.extents:
            cell = self.scope.build.cell
            self.extents[symbol] = [plain(size) if isinstance(size, int) else cell() for size in symbol.dimensions]
        return self.extents[symbol]

    def reference(self, name: Name) -> Reference:
        """An array's bare name is its first element, as in FORTRAN II."""
        symbol = self.scope.symbols[name.name]
        if name.arguments is None:
            self.values_used.append(symbol)
            return self.whole(symbol)
        if name.spelling in self.elements and not self.scope.symbols.inner:
            return self.elements[name.spelling]
        element = self._element(name, symbol)
        if _HAS_PLAIN_SUBSCRIPTS.fullmatch(name.spelling) and not self.scope.symbols.inner and _lasts(element.address):
            self.elements[name.spelling] = element
        return element

    def _element(self, name: Name, symbol: Symbol) -> Reference:
        assert name.arguments is not None
        if not symbol.dimensions:
            raise SourceError(f"{name.name} is not an array; is it missing from a DIMENSION?", name.at)
        if len(name.arguments) not in (1, len(symbol.dimensions)):
            raise SourceError(f"{name.name} has {counted(len(symbol.dimensions), 'dimension')}", name.at)
        used = len(self.values_used)
        subscripts = self.scope.build.in_order(self.plain, name.arguments)
        del self.values_used[used:]
        whole = self.whole(symbol)
        address, offset = whole.address, 0
        stride: Value = plain(self.sizes[symbol.kind])
        for subscript, extent in zip(subscripts, self.extents_of(symbol), strict=False):
            varying, constant = _split(subscript)
            if not isinstance(stride, Constant):
                address = native("+", native("*", native("-", subscript, 1), stride), address)
            else:
                offset += (constant - 1) * stride.words[0]
                address = native("+", native("*", varying, stride), address) if varying else address
            stride = native("*", extent, stride)
        varying, constant = _split(address)
        return Reference(native("+", varying or 0, constant + offset), whole.low, whole.high)

    def plain(self, node: Expression) -> Value:
        """An expression's value as a plain integer. Sums and products of integers are worked in the host's."""
        node, arithmetic = tree.bare(node), self.scope.arithmetic
        if not isinstance(node, tree.Chain) or len(node.links) > _MOST_PLAIN_LINKS or not self._is_linear(node):
            return arithmetic.to_plain(self.number(node))
        operands = self.scope.build.in_order(self.plain, [operand for _, operand in node.links])
        total = native("-", 0, operands[0]) if node.links[0][0] == "-" else operands[0]
        for (sign, _), operand in zip(node.links[1:], operands[1:], strict=True):
            total = native(sign, total, operand)
        return total

    def _is_linear(self, node: tree.Chain) -> bool:
        return all(sign != "/" and self.scope.kind_of(operand) is Kind.INTEGER for sign, operand in node.links)

    def checked(self, reference: Reference, origin: Value, size: int, site: Site) -> Value:
        """A subscript may pass its own bound, as old programs' often do, but not leave the array's storage."""
        address, low, high = reference
        is_known = isinstance(address, Constant) and isinstance(low, Constant) and isinstance(high, Constant)
        if is_known and low.words[0] <= address.words[0] <= high.words[0] - size:  # type: ignore[union-attr]
            return address
        self.scope.program.sites.append(site)
        return code.Within(address, size, low, high, origin, len(self.scope.program.sites) - 1)

    def address(self, name: Name, writing: bool, reference: Reference | None = None) -> Value:
        symbol = self.scope.symbols[name.name]
        size = 0 if name.arguments is None else self.sizes[symbol.kind]
        reference = reference or self.reference(name)
        if not size and not symbol.is_dummy:
            return reference.address
        return self.checked(reference, self.whole(symbol).address, size or 1, Site(name.name, size, writing))

    def load(self, name: Name) -> Value:
        """In the variable's own kind."""
        scope = self.scope
        kind = scope.symbols[name.name].kind
        if (wide := scope.on_this_card(kind)) is kind:
            return code.Load(kind, self.address(name, writing=False), name.name)
        first, second = (code.Load(kind, address, name.name) for address in self._pair(name, writing=False))
        if len(scope.storage.lanes[wide]) > 1:
            return scope.arithmetic.join(wide, first, second)
        return scope.arithmetic.apply("add", wide, *(scope.arithmetic.converted(w, wide) for w in (first, second)))

    def store(self, name: Name, value: Value) -> None:
        """The value has the kind that the variable has on this card."""
        scope, arithmetic = self.scope, self.scope.arithmetic
        if value.kind is scope.symbols[name.name].kind:
            value, address = scope.build.after(value, self.address, name, True)
            return scope.build.add(code.Store(address, value, name.name))
        value = scope.build.held(value)
        if len(scope.storage.lanes[value.kind]) > 1:
            words = [arithmetic.part(Kind.REAL, value, number) for number in (0, 1)]
        else:
            high = scope.build.held(arithmetic.converted(value, Kind.REAL))
            rest = arithmetic.apply("subtract", value.kind, value, arithmetic.converted(high, value.kind))
            words = [high, arithmetic.converted(rest, Kind.REAL)]
        for address, word in zip(self._pair(name, writing=True), words, strict=True):
            scope.build.add(code.Store(address, word, name.name))

    def _pair(self, name: Name, writing: bool) -> list[Value]:
        """The addresses of its two words on a D or an I card."""
        symbol, first = self.scope.symbols[name.name], self.reference(name)
        first = first._replace(address=self.scope.build.held(first.address))
        second = first._replace(address=native("+", first.address, symbol.elements * self.sizes[Kind.REAL]))
        return [self.address(name, writing, reference) for reference in (first, second)]

    def scratch(self, value: Value) -> Reference:
        """A value put in storage of its own, to be passed or printed."""
        block = self.scope.linker.allocator.reserve(self.sizes[value.kind])
        self.scope.build.add(code.Store(plain(block.start), value))
        return Reference.to(block)


def _lasts(value: Value) -> bool:
    """Whether it means the same in a later statement, and has no part that depends on how this one is worked."""
    is_integral = value.kind in (Kind.PLAIN, Kind.INTEGER, Kind.HALF) and not isinstance(value, code.Temporary)
    return is_integral and all(map(_lasts, code.operands_of(value)))


def _split(value: Value) -> tuple[Value | None, int]:
    """A plain integer as the sum of what varies and a constant."""
    if isinstance(value, Constant):
        return None, value.words[0]
    if isinstance(value, code.Native) and value.operator in "+-" and isinstance(value.right, Constant):
        return value.left, value.right.words[0] * (1 if value.operator == "+" else -1)
    if isinstance(value, code.Native) and value.operator == "+":
        varying, constant = _split(value.right)
        return native("+", value.left, varying or 0), constant
    return value, 0
