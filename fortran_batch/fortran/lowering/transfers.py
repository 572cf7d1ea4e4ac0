"""READ and WRITE statements: their lists become items for the run-time system to take or fill."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from typing import TYPE_CHECKING, TypeAlias

from fortran_batch.fortran.lowering.builder import native
from fortran_batch.fortran.lowering.expressions import Expressions
from fortran_batch.fortran.lowering.loops import Loop
from fortran_batch.fortran.lowering.symbols import Symbol
from fortran_batch.fortran.lowering.texts import capacity
from fortran_batch.fortran.syntax import tree
from fortran_batch.fortran.syntax.lexer import SourceError
from fortran_batch.fortran.syntax.tree import Label, ListItem, Name
from fortran_batch.fortran.typed import code, program
from fortran_batch.fortran.typed.code import Block, Cell, Value, plain
from fortran_batch.fortran.typed.program import Site, Transfer
from fortran_batch.machines.storage import FULL, PARTS, Kind

if TYPE_CHECKING:
    from fortran_batch.formats.namelist import Member

# The address of something, and the one after its end.
Extent: TypeAlias = tuple[Value, Value]


class TransferLowering:
    """One statement's. `formats` has the number of each FORMAT by its label, and `target` finds a label's block."""

    def __init__(
        self,
        written: tree.Transfer,
        expressions: Expressions,
        formats: dict[int, int],
        target: Callable[[Label], Block],
    ):
        self.written = written
        self.expressions = expressions
        self.references = expressions.references
        self.scope = expressions.scope
        self.build = self.scope.build
        self.program = self.scope.program
        self.formats = formats
        self.cells = self.program.new_cells(*[0] * len(program.OPERANDS))
        self.after = Block()
        # Where to go for each answer from a READ but `GOES_ON`.
        self.exits = [target(label) if label else self.after for label in (written.end, written.error)]
        self.number = len(self.program.transfers)
        self.program.transfers.append(Transfer(written.reading, "binary", self.cells))
        self.watched = self._watched() if written.reading else None

    def lower(self) -> None:
        written, build = self.written, self.build
        unit = plain(0) if isinstance(written.unit, str) else build.held(self.expressions.integer(written.unit))
        self._operand(program.UNIT, unit)
        if written.record:
            self._operand(program.RECORD, self.expressions.integer(written.record))
        if written.buffer:
            self._extent(written.buffer, program.BUFFER_START, program.BUFFER_END)
        transfer = self.program.transfers[self.number] = self._described()._replace(
            device=written.unit if isinstance(written.unit, str) else None,
            is_direct=bool(written.record),
            in_storage=bool(written.buffer),
            has_end=bool(written.end),
            has_error=bool(written.error),
            buffer_kind=self.scope.symbols[written.buffer.name].kind if written.buffer else Kind.WORD,
        )
        if not written.reading:
            build.add(code.BeginOutput(self.number, unit))
        self._items(written.items, in_loop=False)
        if written.reading:
            self._read(is_last=True)
        else:
            build.add(code.EndOutput(self.number))
            if transfer.form in ("text", "namelist") or transfer.is_direct or transfer.in_storage:
                build.service("flush")  # These look at storage, or change it, so they cannot wait.
        build.place(self.after)

    def _operand(self, number: int, value: Value) -> None:
        if isinstance(value, code.Constant):
            self.program.cells[self.cells + number] = value.words[0]
        else:
            self.build.add(code.Set(Cell(self.cells + number), value))

    def _extent(self, name: Name, start: int, end: int) -> None:
        reference = self.references.reference(name)
        self._operand(start, self.references.address(name, True, reference))
        self._operand(end, reference.high)

    def _described(self) -> Transfer:
        written, transfer = self.written, self.program.transfers[self.number]
        match written.format:
            case Label(number, at):
                if number not in self.formats and number not in self.scope.unit.lost_labels:
                    raise SourceError(f"there is no FORMAT {number} in this program unit", at)
                text = self.program.formats[self.formats[number]] if number in self.formats else ""
                if written.items and text.replace(" ", "") == "()":  # Univac's way to ask for free fields.
                    return transfer._replace(form="list")
                return transfer._replace(form="format", format=self.formats.get(number, 0))
            case tree.Text(text):
                self.program.formats.append(text)
                return transfer._replace(form="format", format=len(self.program.formats) - 1)
            case Name(name) if name in self.scope.symbols.namelists:
                return transfer._replace(form="namelist", format=self._group(written.format))
            case Name(name):
                self._extent(written.format, program.TEXT_START, program.TEXT_END)
                return transfer._replace(form="text", name=name, format_kind=self.scope.symbols[name].kind)
            case "*":
                return transfer._replace(form="list")
        return transfer._replace(form="buffered") if any(isinstance(i, tree.Span) for i in written.items) else transfer

    def _group(self, group: Name) -> int:
        if self.written.items:
            raise SourceError(f"{group.name} is a NAMELIST group, so this statement can have no list", group.at)
        names = [Name(member.name) for member in self.scope.symbols.namelists[group.name]]
        self._operand(program.MEMBERS, plain(self.expressions.calls.argument_list(names)))
        self.program.groups.append(program.Group(group.name, [self._member(name) for name in names]))
        return len(self.program.groups) - 1

    def _member(self, name: Name) -> tuple[Member, Kind, list[int]]:
        from fortran_batch.formats.namelist import Member  # Few jobs need it.

        scope, symbol = self.scope, self.scope.symbols[name.name]
        characters = capacity(scope.storage, scope.language.characters_a_word, kind := symbol.kind)
        cells = [
            extent.number if isinstance(extent, Cell) else self.program.new_cells(size if isinstance(size, int) else 1)
            for size, extent in zip(symbol.dimensions, self.references.extents_of(symbol), strict=True)
        ]
        return Member(symbol.name, FULL.get(kind, kind), (), kind is Kind.HALF, characters), kind, cells

    def _watched(self) -> list[Symbol] | None:
        """The variables that the list's own subscripts and loops depend on. None: it may depend on any."""
        names = [node for node in tree.every_expression(list(_controls(self.written.items))) if isinstance(node, Name)]
        if any(self.scope.is_call(name) and not self.scope.is_intrinsic(name) for name in names):
            return None
        return list(dict.fromkeys(self.scope.symbols[name.name] for name in names))

    def _read_if_needed(self, symbol: Symbol, item: Extent, in_loop: bool) -> None:
        """An item is filled at once if the list depends on it, under any name."""
        # After END=, a program may look at an implied DO's index to see how far it got.
        may_leave = in_loop and (self.written.end or self.written.error)
        if may_leave or self.watched is None or any(other in (symbol, *symbol.group) for other in self.watched):
            return self._read(is_last=False)
        others = [other for other in self.watched if self._is_shared(symbol) and self._is_shared(other)]
        # Where an argument lies is known only as the job runs.
        start, end = item if symbol.is_dummy or not others else self._declared(symbol)
        overlaps = [
            native("&", native("<", start, high), native("<", low, end)) for low, high in map(self._declared, others)
        ]
        if overlaps := [overlap for overlap in overlaps if overlap != plain(0)]:
            with self.build.only_if(self.expressions.combined("|", overlaps, Kind.PLAIN)):
                self._read(is_last=False)

    def _is_shared(self, symbol: Symbol) -> bool:
        """Whether it is the caller's own storage, or in COMMON."""
        is_given = symbol.is_dummy and symbol not in self.references.copied
        return is_given or any(member.common is not None for member in (symbol, *symbol.group))

    def _declared(self, symbol: Symbol) -> Extent:
        start, size = self.references.whole(symbol).address, plain(self.scope.storage.sizes[symbol.kind])
        return start, native("+", start, _product([size, *self.references.extents_of(symbol)]))

    def _read(self, is_last: bool) -> None:
        """Have the items so far filled."""
        answer, onward = self.build.service("read", (self.number, is_last)), Block()
        self.build.leave(code.Switch((onward, *self.exits), answer))
        self.build.place(onward)

    def _items(self, items: Sequence[ListItem], in_loop: bool) -> None:
        for item in items:
            if isinstance(item, tree.ImpliedDo):
                loop = Loop(item.range, self.expressions)
                self.build.place(loop.top)
                self._items(item.items, in_loop=True)
                loop.close()
            elif isinstance(item, tree.Span):
                self._span(item)
            elif isinstance(name := tree.bare(item), Name) and (self.written.reading or not self.scope.is_call(name)):
                extent = self._variable(name)
                if self.written.reading:
                    self._read_if_needed(self.scope.symbols[name.name], extent, in_loop)
            elif self.written.reading:
                raise SourceError("only variables and arrays can be read into", item.at)
            else:
                reference, kind = self.expressions.calls.stored(name, is_whole=True)
                text = name.text if isinstance(name, tree.Text) else ""
                self._item(Kind.INTEGER if kind is Kind.WORD and not text else kind, text, reference.address, plain(1))

    def _item(self, kind: Kind, name: str, address: Value, elements: Value) -> None:
        self.program.items.append(program.ListItem(self.number, kind, name))
        self.build.add(code.Item(len(self.program.items) - 1, address, native("*", elements, 1 + (kind in PARTS))))

    def _variable(self, name: Name) -> Extent:
        symbol = self.scope.symbols[name.name]
        if name.arguments is not None or not symbol.dimensions:
            element = self.references.reference(name)
            self._item(symbol.kind, name.name, self.references.address(name, self.written.reading, element), plain(1))
            return element.address, native("+", element.address, self.scope.storage.sizes[symbol.kind])
        start, low, high = self.references.whole(symbol)
        elements = self.build.held(_product(self.references.extents_of(symbol)))
        end = native("+", start, native("*", elements, self.scope.storage.sizes[symbol.kind]))
        if symbol.is_dummy:
            is_outside = native("|", native("<", start, low), native("<", high, end))
            with self.build.only_if(native("|", is_outside, native("<", high, elements))):
                self.build.fault(f"{symbol.name} is declared larger than the array that was given for it")
        self._item(symbol.kind, name.name, start, elements)
        return start, end

    def _span(self, span: tree.Span) -> None:
        storage, references = self.scope.storage, self.references
        first = references.reference(span.first)
        start = self.build.held(references.address(span.first, True, first))
        size = storage.sizes[self.scope.symbols[span.last.name].kind]
        reach = first._replace(address=references.reference(span.last).address)
        last = references.checked(reach, first.address, size, Site(span.first.name, size, writing=True))
        words = native(">>", native("+", native("-", last, start), size), storage.word_size.bit_length() - 1)
        self._item(Kind.INTEGER, span.first.name, start, words)


def _product(factors: Sequence[Value]) -> Value:
    return reduce(lambda a, b: native("*", a, b), factors)


def _controls(items: Sequence[ListItem]) -> Iterator[object]:
    """The subscripts and loop controls of a list."""
    for item in items:
        if isinstance(item, tree.ImpliedDo):
            yield item.range
            yield from _controls(item.items)
        elif isinstance(item, tree.Expression) and isinstance(name := tree.bare(item), Name):
            yield name.arguments
