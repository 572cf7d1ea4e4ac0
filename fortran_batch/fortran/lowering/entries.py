"""The ways into a program unit and the way out: binding arguments, copying them, and guarding against recursion."""

from __future__ import annotations

from collections import Counter
from functools import reduce

from fortran_batch.fortran.lowering.builder import native
from fortran_batch.fortran.lowering.expressions import Expressions
from fortran_batch.fortran.lowering.symbols import Symbol
from fortran_batch.fortran.syntax import tree
from fortran_batch.fortran.syntax.lexer import Statement
from fortran_batch.fortran.syntax.tree import Name
from fortran_batch.fortran.typed import code
from fortran_batch.fortran.typed.code import Block, Value, plain
from fortran_batch.fortran.typed.program import Routine, Site
from fortran_batch.machines.storage import Kind

_QUIET = Site("", 0, writing=False)


def dummies_of(entry: tree.Entry, header: tree.Entry, shares_header: bool) -> list[Name]:
    return (header.dummies if entry.dummies is None and shares_header else entry.dummies) or []


class Entries:
    def __init__(self, expressions: Expressions):
        self.expressions = expressions
        self.references = expressions.references
        self.scope = expressions.scope
        # The number from 1 of the entry that is running, or 0; and the alternate return that it takes.
        self.running, self.choice = self.scope.build.cell(), self.scope.build.cell()
        self.exit = Block()

    def choose_copies(self, passed: list[tree.Expression]) -> None:
        """A dummy that is only passed on may be an array or a routine, for all that the unit can tell."""
        unit = self.scope.unit
        obeyed = [part for _, part in unit.body if not isinstance(part, tree.Entry | tree.Declaration)]
        uses = Counter(node for node in tree.every_expression(obeyed) if isinstance(node, Name) and not node.arguments)
        uses.subtract(node for node in passed if isinstance(node, Name) and not node.arguments)
        by_address = {name for _, entry in unit.entries() for name in entry.by_address}
        for name, symbol in self.scope.symbols.table.items():
            is_scalar = symbol.is_dummy and not symbol.dimensions and not symbol.external
            if is_scalar and name not in by_address and uses[Name(name)] > 0:
                self.references.copied.add(symbol)

    def _dummies(self, entry: tree.Entry) -> list[Symbol]:
        scope = self.scope
        return [scope.symbols[d.name] for d in dummies_of(entry, scope.unit.header, scope.language.entry_shares_header)]

    def lower_way_in(
        self, number: int, statement: Statement, entry: tree.Entry, routine: Routine, start: Block
    ) -> None:
        """An argument stays bound until an entry that has it is called again."""
        build, references = self.scope.build, self.references
        routine.procedure = build.procedure
        routine.entry.starts_statement = True
        build.place(routine.entry)
        with build.only_if(self.running):
            build.fault(f"{routine.name} is called while it is still running; FORTRAN had no recursion")
        build.begin(statement.cards[0])
        build.add(code.Set(self.running, plain(number)))
        dummies = self._dummies(entry)
        for position, dummy in enumerate(dummies):
            source = native("+", build.procedure.arguments, 1 + position * code.REFERENCE_CELLS)
            build.add(code.CopyReference(references.cells_of(dummy), source))
            if dummy in references.copied:
                build.add(code.Store(references.whole(dummy).address, self._given(dummy), dummy.name))
        for array, extents in list(references.extents.items()):
            sizes = [self.scope.symbols[size.name] if isinstance(size, Name) else None for size in array.dimensions]
            if array in dummies or any(size in dummies for size in sizes):
                for cell, size in zip(extents, sizes, strict=True):
                    if size and isinstance(cell, code.Cell):
                        build.add(code.Set(cell, self._size(size)))
        self.scope.symbols.each(tree.DefineFile, lambda file: self.define_file(file) if file.is_constant else None)
        build.jump(start)

    def _given(self, dummy: Symbol) -> code.Load:
        """An argument's value, or zero if there is none, which matters only if it is used."""
        given = self.references.given(dummy)
        return code.Load(dummy.kind, self.references.checked(given, given.address, 1, _QUIET), dummy.name)

    def _size(self, symbol: Symbol) -> Value:
        is_given = symbol.is_dummy and symbol not in self.references.copied
        value = self._given(symbol) if is_given else self.references.load(Name(symbol.name))
        return self.scope.arithmetic.to_plain(self.scope.arithmetic.full(value))

    def define_file(self, file: tree.DefineFile) -> None:
        build, details = self.scope.build, (file.is_in_words, self.scope.symbols[file.variable.name].kind)
        numbers = build.in_order(self.expressions.integer, (file.unit, file.records, file.size))
        build.service("define file", details, *numbers, self.references.address(file.variable, writing=True))

    def leave(self, choice: Value) -> None:
        self.scope.build.add(code.Set(self.choice, choice))
        self.scope.build.jump(self.exit)

    def lower_way_out(self) -> None:
        scope, build = self.scope, self.scope.build
        self.exit.starts_statement = True
        build.place(self.exit)
        for number, (_, entry) in enumerate(scope.unit.entries(), 1):
            if copied := [dummy for dummy in self._dummies(entry) if dummy in self.references.copied]:
                with build.only_if(native("==", self.running, number)):
                    for dummy in copied:
                        self._copy_back(dummy)
        build.add(code.Set(self.running, plain(0)))
        header = scope.unit.header
        is_function = header.word == "FUNCTION"
        build.leave(
            code.Return(plain(scope.layout.address(scope.symbols[header.name])) if is_function else self.choice)
        )

    def _copy_back(self, dummy: Symbol) -> None:
        """An argument that is missing is a fault only if the routine changed it."""
        build, given = self.scope.build, self.references.given(dummy)
        copy, original = code.Load(dummy.kind, self.references.whole(dummy).address, dummy.name), self._given(dummy)
        ours, theirs = build.held(copy), build.held(original)
        words = range(len(self.scope.storage.lanes[dummy.kind]))
        differences = [native("!=", code.Part(Kind.PLAIN, ours, n), code.Part(Kind.PLAIN, theirs, n)) for n in words]
        with build.only_if(reduce(lambda a, b: native("|", a, b), differences)):
            build.held(self.references.checked(given, given.address, 1, Site(dummy.name, 0, writing=True)))
        build.add(code.Store(original.address, copy, dummy.name))
