"""A program unit's names, with the types and shapes that its declarations give them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from math import prod
from typing import Any

from fortran_batch.diagnostics import Diagnostic
from fortran_batch.fortran.syntax import tree
from fortran_batch.fortran.syntax.lexer import SourceError, Statement
from fortran_batch.fortran.syntax.tree import Expression, Name, Number, Unit
from fortran_batch.machines.storage import Kind

MOST_DIMENSIONS = 7


class Symbol:
    def __init__(self, name: str, kind: Kind, statement: Statement):
        self.name = name
        self.kind = kind
        self.statement = statement
        self.typed = False
        # A name among them is an adjustable dimension.
        self.dimensions: tuple[int | Name, ...] = ()
        self.is_dummy = False
        self.external = False
        self.common: str | None = None
        # On FORTRAN II's D and I cards it has second words, which all follow the first words.
        self.is_paired = False
        # The others in its EQUIVALENCE group, each with its offset in bytes.
        self.group: dict[Symbol, int] = {}
        self.address: int | None = None
        # The storage that it lies in, which a subscript may not leave.
        self.block = range(0)

    @property
    def elements(self) -> int:
        return prod(extent for extent in self.dimensions if isinstance(extent, int))


def integer_constant(expression: Expression) -> int:
    negative, number = tree.unsigned(expression)
    if not isinstance(number, Number) or number.kind is not Kind.INTEGER:
        raise SourceError("an integer constant is needed here", expression.at)
    return -int(number.digits) if negative else int(number.digits)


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
    def __init__(self, unit: Unit, complain: Callable[[Diagnostic], None], remark: Callable[[Diagnostic], object]):
        """`complain` takes the errors, and `remark` the warnings."""
        self.unit = unit
        self.complain = complain
        self.remark = remark
        self.table: dict[str, Symbol] = {}
        self.implicit = dict.fromkeys("IJKLMN", Kind.INTEGER)
        self.commons: dict[str, list[Symbol]] = {}
        self.namelists: dict[str, list[Name]] = {}
        # A statement function's dummies, while it is being lowered.
        self.inner: dict[str, Symbol] = {}
        self.statement = unit.first
        self._declare()

    def __getitem__(self, name: str) -> Symbol:
        if name in self.inner:
            return self.inner[name]
        if name not in self.table:
            self.table[name] = Symbol(name, self.implicit.get(name[0], Kind.REAL), self.statement)
        return self.table[name]

    @contextmanager
    def reading(self, statement: Statement) -> Iterator[None]:
        """Work on one statement. An error in it is noted, and the work goes on to the next."""
        self.statement = statement
        try:
            yield
        except SourceError as error:
            self.complain(statement.error(error))

    def warn(self, code: str, message: str, at: int) -> None:
        self.remark(Diagnostic("warning", code, message, self.statement.place(at)))

    def each(self, kind: type, act: Callable[[Any], object]) -> None:
        for statement, part in self.unit.body:
            if isinstance(part, kind):
                with self.reading(statement):
                    act(part)

    def _declare(self) -> None:
        self.each(tree.Implicit, lambda part: self.implicit.update(part.kinds))
        for statement, entry in self.unit.entries():
            self.statement = statement
            for dummy in entry.dummies or ():
                self[dummy.name].is_dummy = True
            if entry.kind:
                self[entry.name].kind, self[entry.name].typed = entry.kind, True
        self.each(tree.Declaration, self._declaration)
        self.each(tree.Namelist, lambda part: self.namelists.setdefault(part.name, []).extend(part.members))
        for symbol in list(self.table.values()):
            with self.reading(symbol.statement):
                self._check_adjustable(symbol)
        for statement, part in [(self.unit.first, self.unit.header), *self.unit.body]:
            if statement.mode in ("D", "I"):
                self.statement = statement
                self._pair(part)

    def _declaration(self, declaration: tree.Declaration) -> None:
        name = declaration.name
        symbol = self[name.name]
        symbol.external |= declaration.external
        if declaration.kind:
            if symbol.typed and symbol.kind is not declaration.kind:
                raise SourceError(f"{name.name} already has a type", name.at)
            symbol.kind, symbol.typed = declaration.kind, True
        if declaration.common is not None and declaration.common == symbol.common:
            self.warn("declared-twice", f"{name.name} is already in this COMMON block, and keeps its place", name.at)
        elif declaration.common is not None:
            if symbol.common is not None or symbol.is_dummy:
                raise SourceError(f"{name.name} is already in COMMON, or is a dummy argument", name.at)
            symbol.common = declaration.common
            self.commons.setdefault(declaration.common, []).append(symbol)
        if name.arguments is not None:
            self._dimension(symbol, name)

    def _dimension(self, symbol: Symbol, name: Name) -> None:
        # If these are refused it is still an array, so that its uses draw no more errors.
        earlier, symbol.dimensions = symbol.dimensions, symbol.dimensions or (1,) * len(name.arguments or ())
        extents = tuple(
            extent if isinstance(extent, Name) and extent.arguments is None else integer_constant(extent)
            for extent in name.arguments or ()
        )
        if earlier not in ((), extents):
            raise SourceError(f"{name.name} already has dimensions", name.at)
        if not 1 <= len(extents) <= MOST_DIMENSIONS or any(isinstance(e, int) and e < 1 for e in extents):
            raise SourceError(f"an array has 1 to {MOST_DIMENSIONS} dimensions, each at least 1", name.at)
        symbol.dimensions, symbol.statement = extents, self.statement

    def _check_adjustable(self, symbol: Symbol) -> None:
        for extent in symbol.dimensions:
            if isinstance(extent, Name):
                size = self[extent.name]
                given = size.is_dummy or size.common is not None
                if not symbol.is_dummy or not given or size.kind not in (Kind.INTEGER, Kind.HALF) or size.dimensions:
                    symbol.dimensions = (1,) * len(symbol.dimensions)
                    message = "only a dummy array may have a variable dimension, which must be an integer argument"
                    raise SourceError(message, extent.at)

    def _pair(self, part: tree.Parsed) -> None:
        names = [node.name for node in tree.every_expression(part) if isinstance(node, Name)]
        for name in [*names, part.name] if isinstance(part, tree.Entry) and part.name else names:
            self[name].is_paired |= self[name].kind is Kind.REAL
