"""Calls of subroutines, functions and statement functions, and their lists of arguments."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from fortran_batch.diagnostics import counted
from fortran_batch.fortran.lowering.builder import Builder, native
from fortran_batch.fortran.lowering.references import Reference
from fortran_batch.fortran.lowering.scope import StatementFunction
from fortran_batch.fortran.lowering.symbols import Symbol
from fortran_batch.fortran.lowering.texts import dealt_to, pieces, text_image
from fortran_batch.fortran.syntax import tree
from fortran_batch.fortran.syntax.lexer import SourceError
from fortran_batch.fortran.syntax.tree import Expression, Name, Number, Text
from fortran_batch.fortran.typed import code
from fortran_batch.fortran.typed.code import Cell, Constant, Value, plain
from fortran_batch.fortran.typed.program import Image
from fortran_batch.machines.storage import Kind

if TYPE_CHECKING:
    from fortran_batch.fortran.lowering.expressions import Expressions

# A routine may take more words from a text than it has.
_WORDS_AFTER_TEXT = 2


class Calls:
    def __init__(self, expressions: Expressions):
        self.expressions = expressions
        self.references = expressions.references
        self.scope = expressions.scope
        # Where each constant that is passed as an argument lies, in a dialect that keeps one copy of each.
        self.constants: dict[Constant, range] = {}

    @property
    def is_boolean(self) -> bool:
        """On FORTRAN II's B card, so are a function's arguments."""
        return self.scope.symbols.statement.mode == "B"

    def passed(self) -> list[Expression]:
        """Every argument that the unit gives to a routine of its own or of the library."""
        scope, calls = self.scope, []
        for part in tree.every_part([scope.unit]):
            if not isinstance(part, tree.Declaration | tree.Equivalence | tree.Data):
                names = [node for node in tree.every_expression(part) if isinstance(node, Name)]
                calls += [name for name in names if scope.is_call(name) and not scope.is_intrinsic(name)]
        return [argument for call in calls for argument in call.arguments or ()]

    def share_constants(self, arguments: Sequence[Expression]) -> None:
        for argument in arguments:
            try:
                constant = self.expressions.constant(argument) if isinstance(argument, Number) else None
            except SourceError:
                continue  # It is reported with its own statement.
            if constant and constant not in self.constants:
                self.constants[constant] = self.scope.linker.allocator.holding(constant)

    def shared(self, constant: Constant) -> Value:
        if constant in self.constants:
            return code.Load(constant.kind, plain(self.constants[constant].start))
        return constant

    def function(self, name: Name) -> Value:
        scope, arithmetic = self.scope, self.scope.arithmetic
        if name.name in scope.functions:
            return self.statement_function(name, scope.functions[name.name])
        kind, address = scope.function_kind(name.name), self.invoke(name, whole_expressions=False)
        if (gives := scope.library_kind(name.name)) and gives is not kind:
            # A library function such as EOF was declared LOGICAL.
            value = arithmetic.truth(native("!=", arithmetic.part(Kind.PLAIN, code.Load(gives, address)), 0))
            return scope.build.held(value)
        return arithmetic.full(scope.build.held(code.Load(kind, address)))

    def invoke(self, name: Name, whole_expressions: bool = True) -> Value:
        scope, written = self.scope, name.arguments or ()
        symbol, count = scope.symbols[name.name], len(written)
        if symbol.is_dummy:
            arguments, cells = self.argument_list(written, (), whole_expressions), self.references.cells_of(symbol)
            routine, arity = Cell(cells + code.WHAT), Cell(cells + code.LOW)
            with scope.build.only_if(native("|", native("<=", routine, 0), native("<", count, arity))):
                scope.build.service("bad call", (name.name, count), routine)
            return scope.build.call(routine, arguments)
        found = scope.linker.routine(name, scope)
        if count < len(found.dummies):
            message = f"{found.name} takes {counted(len(found.dummies), 'argument')}, and this call gives {count}"
            if not scope.linker.defined(name.name, scope.unit):
                raise SourceError(message, name.at)
            # The routines were compiled apart, so this did no harm unless a missing argument was used.
            scope.warn("few-arguments", message, name.at)
        arguments = self.argument_list(written, found.dummies, whole_expressions)
        return scope.build.call(plain(found.number), arguments)

    def argument_list(
        self, arguments: Sequence[Expression], dummies: Sequence[Kind] = (), is_whole: bool = False
    ) -> int:
        """Its first cell. What is known of each reference is there from the start, and the rest is set now."""
        program = self.scope.program
        first = program.new_cells(len(arguments), *[0] * code.REFERENCE_CELLS * max(len(arguments), len(dummies)))
        for number, node in enumerate(arguments):
            cells = first + 1 + number * code.REFERENCE_CELLS
            symbol = self.scope.symbols[node.name] if isinstance(node, Name) and node.arguments is None else None
            if symbol and symbol.is_dummy and symbol not in self.references.copied:
                self.references.values_used.append(symbol)
                self.scope.build.add(code.CopyReference(cells, plain(self.references.cells_of(symbol))))
                continue
            dummy = dummies[number] if number < len(dummies) else Kind.WORD
            for cell, value in enumerate(self.argument(node, is_whole, dummy), cells):
                if isinstance(value, Constant):
                    program.cells[cell] = value.words[0]
                else:
                    self.scope.build.add(code.Set(Cell(cell), value))
        return first

    def argument(self, node: Expression, is_whole: bool, dummy: Kind) -> tuple[Value, ...]:
        """The cells of its reference. An element is checked when it is used, since A(0) served as a base."""
        scope = self.scope
        if isinstance(node, Name) and node.arguments is None and scope.symbols[node.name].external:
            # A routine has no bounds, so the lower one's cell holds how many arguments it needs.
            routine = scope.linker.routine(node, scope)
            return plain(0), plain(len(routine.dummies)), plain(0), plain(routine.number)
        if isinstance(node, Name) and not scope.is_call(node):
            reference, kind = self.references.reference(node), scope.declared_kind(node)
        else:
            reference, kind = self.stored(node, is_whole, dummy)
        return *reference, plain(-code.KINDS.index(kind))

    def stored(self, node: Expression, is_whole: bool, dummy: Kind = Kind.WORD) -> tuple[Reference, Kind]:
        """A value that is no variable, put in storage."""
        scope = self.scope
        if isinstance(node, Text):
            kind = dealt_to(scope.storage, dummy)
            words, size = [*pieces(scope, node, kind), *[Text("")] * _WORDS_AFTER_TEXT], scope.storage.sizes[kind]
            block = scope.linker.allocator.reserve(len(words) * size)
            for word, address in zip(words, block[::size], strict=True):
                scope.program.images.append(Image(address, text_image(scope, word, kind, address)))
            return Reference.to(block), kind if kind in (Kind.BYTE, Kind.HALF) else Kind.WORD
        if isinstance(node, Number) and (constant := self.expressions.constant(node)) in self.constants:
            return Reference.to(self.constants[constant]), constant.kind
        value = self.expressions.whole(node) if is_whole or self.is_boolean else self.expressions.value(node)
        if scope.promotes and value.kind is Kind.DOUBLE:
            value = scope.arithmetic.converted(value, scope.kind_of(node))
        return self.references.scratch(value), value.kind

    def define_function(self, target: Name, value: Expression) -> None:
        scope, symbols = self.scope, self.scope.symbols
        names = [dummy.name for dummy in target.arguments or () if isinstance(dummy, Name)]
        dummies = [Symbol(name, symbols[name].kind, symbols.statement) for name in names]
        for dummy in dummies:
            dummy.is_paired = scope.on_this_card(dummy.kind) is not dummy.kind
        kind = scope.kind_by_name(target.name)
        routine = scope.program.new_routine(target.name, tuple(scope.on_this_card(d.kind) for d in dummies), kind)
        outer, scope.build = scope.build, Builder(scope.program, target.name, symbols.statement.cards[0])
        routine.procedure, routine.entry = scope.build.procedure, scope.build.block
        symbols.inner = dict(zip(names, dummies, strict=True))
        try:
            result = self.references.scratch(self.expressions.assigned(value, kind))
            scope.build.leave(code.Return(result.address))
        finally:
            symbols.inner, scope.build = {}, outer
            scope.functions[target.name] = StatementFunction(routine, dummies)

    def statement_function(self, name: Name, function: StatementFunction) -> Value:
        scope, (routine, dummies), written = self.scope, function, name.arguments or ()
        if len(written) != len(dummies):
            raise SourceError(f"{name.name} takes {counted(len(dummies), 'argument')}", name.at)

        def given(node: Expression, kind: Kind) -> Value:
            return self.expressions.boolean(node) if self.is_boolean else self.expressions.operand(node, kind)

        values = [
            scope.build.held(self.expressions.fitted(given(node, kind), kind, node.at))
            for node, kind in zip(written, routine.dummies, strict=True)
        ]
        for dummy, value in zip(dummies, values, strict=True):
            scope.build.add(code.Store(plain(scope.layout.address(dummy)), value, dummy.name))
        address = scope.build.call(plain(routine.number), 0)
        return scope.arithmetic.full(scope.build.held(code.Load(routine.gives or Kind.REAL, address)))
