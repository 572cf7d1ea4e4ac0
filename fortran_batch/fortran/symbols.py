"""A program unit's names: their types and shapes, and where COMMON and EQUIVALENCE put them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from math import prod

from fortran_batch.diagnostics import Diagnostic
from fortran_batch.fortran import syntax
from fortran_batch.fortran.runtime import Runtime
from fortran_batch.fortran.statements import SourceError, Statement
from fortran_batch.fortran.syntax import Expression, Name, Number, Unit
from fortran_batch.machines.storage import Kind

MOST_DIMENSIONS = 7


@dataclass(eq=False)
class Symbol:
    name: str
    kind: Kind
    statement: Statement
    typed: bool = False
    # A name among them is an adjustable dimension.
    dimensions: tuple[int | Name, ...] = ()
    dummy: int | None = None
    external: bool = False
    common: str | None = None
    address: int | None = None
    # The storage that it lies in, which a subscript may not leave.
    block: range = range(0)
    # The others in its EQUIVALENCE group, each with its offset in words.
    group: dict[Symbol, int] = field(default_factory=dict)

    @property
    def elements(self) -> int:
        return prod(extent for extent in self.dimensions if isinstance(extent, int))


def integer_constant(expression: Expression) -> int:
    sign = 1
    if isinstance(expression, syntax.Sum) and len(expression.links) == 1:
        sign, expression = -1, expression.links[0][1]
    if not isinstance(expression, Number) or expression.kind is not Kind.INTEGER:
        raise SourceError("an integer constant is needed here", expression.at)
    return sign * int(expression.digits)


def element_number(symbol: Symbol, subscripts: Sequence[int], at: int) -> int:
    """From 0. A single subscript counts straight through an array of any shape."""
    if len(subscripts) not in (0, 1, len(symbol.dimensions)):
        raise SourceError(f"{symbol.name} has {len(symbol.dimensions)} dimensions", at)
    number, stride = 0, 1
    for subscript, extent in zip(subscripts, symbol.dimensions or (1,), strict=False):
        number += (subscript - 1) * stride
        stride *= extent if isinstance(extent, int) else 1
    return number


class Symbols:
    def __init__(self, unit: Unit, runtime: Runtime, fortran2: bool, complain: Callable[[Diagnostic], None]):
        self.unit = unit
        self.runtime = runtime
        self.fortran2 = fortran2
        self.complain = complain
        self.table: dict[str, Symbol] = {}
        self.implicit = dict.fromkeys("IJKLMN", Kind.INTEGER)
        self.commons: dict[str, list[Symbol]] = {}
        self.equivalenced: list[Symbol] = []
        # Each COMMON block's members, with their offsets.
        self.offsets: dict[str, dict[Symbol, int]] = {}
        self.statement = unit.first
        self._declare()

    def __getitem__(self, name: str) -> Symbol:
        if name not in self.table:
            self.table[name] = Symbol(name, self.implicit.get(name[0], Kind.REAL), self.statement)
        return self.table[name]

    def words(self, symbol: Symbol) -> int:
        return symbol.elements * self.runtime.storage.sizes[symbol.kind]

    @contextmanager
    def reading(self, statement: Statement) -> Iterator[None]:
        """Work on one statement. An error in it is noted, and the work goes on to the next."""
        self.statement = statement
        try:
            yield
        except SourceError as error:
            self.complain(statement.error(error))

    def _each(self, kind: type, act: Callable[..., None]) -> None:
        for statement, part in self.unit.body:
            if isinstance(part, kind):
                with self.reading(statement):
                    act(part)

    def _declare(self) -> None:
        header = self.unit.header
        self._each(syntax.Implicit, lambda part: self.implicit.update(part.kinds))
        self.statement = self.unit.first
        for number, dummy in enumerate(header.dummies):
            self[dummy.name].dummy = number
        if header.kind:
            self[header.name].kind, self[header.name].typed = header.kind, True
        self._each(syntax.Declaration, self._declaration)
        for symbol in list(self.table.values()):
            with self.reading(symbol.statement):
                self._check_adjustable(symbol)
        self._each(syntax.Equivalence, self._equivalence)
        for block in self.commons:
            with self.reading(self.commons[block][0].statement):
                self._arrange_common(block)

    def _declaration(self, declaration: syntax.Declaration) -> None:
        for name in declaration.names:
            symbol = self[name.name]
            symbol.external |= declaration.external
            if declaration.kind:
                if symbol.typed and symbol.kind is not declaration.kind:
                    raise SourceError(f"{name.name} already has a type", name.at)
                symbol.kind, symbol.typed = declaration.kind, True
            if declaration.common is not None:
                if symbol.common is not None or symbol.dummy is not None:
                    raise SourceError(f"{name.name} is already in COMMON, or is a dummy argument", name.at)
                symbol.common = declaration.common
                self.commons.setdefault(declaration.common, []).append(symbol)
            if name.arguments is not None:
                self._dimension(symbol, name)
            elif not (declaration.kind or declaration.external or declaration.common is not None):
                raise SourceError(f"{name.name} needs its dimensions", name.at)

    def _dimension(self, symbol: Symbol, name: Name) -> None:
        if symbol.dimensions:
            raise SourceError(f"{name.name} already has dimensions", name.at)
        extents = tuple(
            extent if isinstance(extent, Name) and extent.arguments is None else integer_constant(extent)
            for extent in name.arguments or ()
        )
        if not 1 <= len(extents) <= MOST_DIMENSIONS or any(isinstance(e, int) and e < 1 for e in extents):
            raise SourceError(f"an array has 1 to {MOST_DIMENSIONS} dimensions, each at least 1", name.at)
        symbol.dimensions, symbol.statement = extents, self.statement

    def _check_adjustable(self, symbol: Symbol) -> None:
        for extent in symbol.dimensions:
            if isinstance(extent, Name):
                size = self[extent.name]
                given = size.dummy is not None or size.common is not None
                if symbol.dummy is None or not given or size.kind is not Kind.INTEGER or size.dimensions:
                    symbol.dimensions = (1,) * len(symbol.dimensions)
                    message = "only a dummy array may have a variable dimension, which must be an integer argument"
                    raise SourceError(message, extent.at)

    def _equivalence(self, equivalence: syntax.Equivalence) -> None:
        joined: dict[Symbol, int] = {}
        for name in equivalence.names:
            symbol = self[name.name]
            if symbol.dummy is not None:
                raise SourceError(f"the dummy argument {name.name} cannot be in an EQUIVALENCE", name.at)
            subscripts = [integer_constant(subscript) for subscript in name.arguments or ()]
            offset = element_number(symbol, subscripts, name.at) * self.runtime.storage.sizes[symbol.kind]
            _merge(joined, symbol, -offset, name.at)
            self.equivalenced.append(symbol)
        for symbol in joined:
            symbol.group = joined

    def _arrange_common(self, block: str) -> None:
        members = self.commons[block]
        offsets = self.offsets[block] = {}
        end = 0
        # FORTRAN II put the members that are in an EQUIVALENCE first, each with room for its whole group.
        for symbol in self.equivalenced if self.fortran2 else ():
            if symbol in members and symbol.group and symbol not in offsets:
                _merge(offsets, symbol, end + symbol.group[symbol] - min(symbol.group.values()), 0)
                end = max(offset + self.words(other) for other, offset in offsets.items())
        for symbol in members:
            if not (self.fortran2 and symbol in offsets):
                _merge(offsets, symbol, end, 0)
                end += self.words(symbol)
        if min(offsets.values()) < 0 or any(symbol.common not in (None, block) for symbol in offsets):
            del self.offsets[block]
            raise SourceError("an EQUIVALENCE reaches before the start of this COMMON block, or into another")

    def common_sizes(self) -> dict[str, int]:
        return {
            block: max((offset + self.words(symbol) for symbol, offset in offsets.items()), default=0)
            for block, offsets in self.offsets.items()
        }

    def place_commons(self) -> None:
        for block, offsets in self.offsets.items():
            for symbol, offset in offsets.items():
                symbol.block = self.runtime.commons[block]
                symbol.address = symbol.block.start + offset

    def address(self, symbol: Symbol) -> int:
        """Where a name that is not a dummy lies. Local storage is given out on first use."""
        if symbol.address is None:
            group = symbol.group or {symbol: 0}
            first = min(group.values())
            size = max(offset + self.words(member) for member, offset in group.items()) - first
            block = self.runtime.allocate(size, symbol.statement.place())
            for member, offset in group.items():
                member.block, member.address = block, block.start + offset - first
        assert symbol.address is not None
        return symbol.address


def _merge(offsets: dict[Symbol, int], symbol: Symbol, offset: int, at: int) -> None:
    """Put a symbol at an offset, and its group round it."""
    group = symbol.group or {symbol: 0}
    for member, own in group.items():
        if offsets.setdefault(member, offset + own - group[symbol]) != offset + own - group[symbol]:
            raise SourceError(f"EQUIVALENCE puts {member.name} in two places", at)
