"""Expressions to closures: what each name means, what type each part has, and how calls pass arguments."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple, Protocol

from fortran_batch.diagnostics import counted
from fortran_batch.fortran import syntax
from fortran_batch.fortran.intrinsics import COMPLEX_FUNCTIONS, INTRINSICS, Intrinsic, implementation
from fortran_batch.fortran.operations import Code, Operations, wider
from fortran_batch.fortran.ordering import inline_power, order
from fortran_batch.fortran.places import Address, Getter, Places
from fortran_batch.fortran.runtime import NO_ARGUMENT, Body, Reference, Routine, reference_to
from fortran_batch.fortran.statements import SourceError
from fortran_batch.fortran.symbols import Symbol, Symbols
from fortran_batch.fortran.syntax import Expression, Name, Number, Text
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.storage import Kind

_RELATIONS = {name.upper(): getattr(operator, name) for name in ("eq", "ne", "lt", "le", "gt", "ge")}
# FORTRAN IV took a constant of this many digits for double precision.
_DOUBLE_DIGITS = 10


class Linker(Protocol):
    def defines(self, name: str) -> bool: ...
    def find(self, name: str) -> Routine | None: ...


class StatementFunction(NamedTuple):
    dummies: list[Symbol]
    code: Code


class Expressions:
    def __init__(self, symbols: Symbols, body: Body, linker: Linker):
        self.symbols = symbols
        self.body = body
        self.linker = linker
        self.runtime = body.runtime
        self.machine = body.runtime.machine
        self.places = Places(symbols, body)
        self.operations = Operations(self.machine)
        self.functions: dict[str, StatementFunction] = {}
        # A statement function's dummies, while it is being compiled.
        self.locals: dict[str, Symbol] = {}
        self.saved: list[Code] = []
        # The variables used other than as subscripts. A DO index among them is kept in storage.
        self.values_used: list[Symbol] = []

    def symbol(self, name: str) -> Symbol:
        return self.locals.get(name) or self.symbols[name]

    def is_call(self, name: Name) -> bool:
        return name.arguments is not None and not self.symbol(name.name).dimensions

    def is_intrinsic(self, name: Name) -> bool:
        own = name.name in self.functions or self.symbol(name.name).dummy is not None or self.linker.defines(name.name)
        return name.name in INTRINSICS and not own

    def function_kind(self, name: str) -> Kind:
        symbol = self.symbol(name)
        ends_in_f = self.symbols.fortran2 and len(name) >= 4 and name.endswith("F") and not self.linker.defines(name)
        if ends_in_f and not symbol.typed:
            return Kind.INTEGER if name.startswith("X") else Kind.REAL
        return symbol.kind

    def intrinsic(self, name: Name) -> Intrinsic:
        intrinsic = INTRINSICS[name.name]
        # CDC's functions that end in F took doubles too.
        if name.name.endswith("F") and intrinsic[1:] == (Kind.REAL, Kind.REAL):
            kind = self.widest(name.arguments or ())
            return intrinsic._replace(takes=kind, gives=kind) if kind is Kind.DOUBLE else intrinsic
        return intrinsic

    def widest(self, operands: Sequence[Expression]) -> Kind:
        kind = Kind.INTEGER
        for operand in operands:
            kind = wider(kind, self.kind_of(operand))
        return kind

    def kind_of(self, node: Expression) -> Kind:
        if isinstance(node, Name):
            if not self.is_call(node):
                return self.symbol(node.name).kind
            return self.intrinsic(node).gives if self.is_intrinsic(node) else self.function_kind(node.name)
        if isinstance(node, Number):
            long = self.machine.compiler == "fortran4" and len(node.digits.lstrip("0")) >= _DOUBLE_DIGITS
            return Kind.DOUBLE if long and node.kind is Kind.REAL else node.kind
        if isinstance(node, syntax.Group):
            return self.kind_of(node.inner)
        if isinstance(node, syntax.Chain):
            return self.widest([operand for _, operand in node.links])
        if isinstance(node, syntax.Power):
            return self.widest((node.base, node.exponent))
        if isinstance(node, syntax.Saved):
            return self.saved[node.number].kind
        return Kind.INTEGER if isinstance(node, Text) else Kind.LOGICAL

    def compile(self, expression: Expression, held: bool = False) -> Code:
        """A whole expression, in the compiler's order."""
        ordered, calls = order(expression, self.machine.compiler, self)
        if not calls:
            return self.code(ordered, held)
        results: list[Any] = [None] * len(calls)
        outer, self.saved, makers = self.saved, [], []
        for number, call in enumerate(calls):
            make, kind, _ = self.code(call)
            makers.append(make)
            self.saved.append(Code(partial(results.__getitem__, number), kind))
        get, kind, _ = self.code(ordered, held)
        self.saved = outer

        def calls_first() -> Any:
            for number, make in enumerate(makers):
                results[number] = make()
            return get()

        return Code(calls_first, kind)

    def compile_as(self, expression: Expression, kind: Kind) -> Getter:
        """The value that assignment to a variable of this kind would store."""
        if isinstance(expression, Text):
            return self.code(expression, text_kind=kind).get
        if kind is Kind.DOUBLE and self.machine.widens_constants:
            expression = _widened(expression)
        code = self.compile(expression)
        if (code.kind is Kind.LOGICAL) != (kind is Kind.LOGICAL):
            raise SourceError(f"a value of type {kind.value} is needed here, not {code.kind.value}", expression.at)
        return self.operations.converted(code, kind)

    def code(self, node: Expression, held: bool = False, text_kind: Kind = Kind.INTEGER) -> Code:
        if isinstance(node, Name):
            return self.call(node) if self.is_call(node) else self.load(node)
        if isinstance(node, syntax.Group):
            return self.code(node.inner, held, text_kind)
        if isinstance(node, syntax.Chain):
            return self.chain(node, held)
        if isinstance(node, syntax.Power):
            base = self.number(node.base)
            if product := inline_power(node, self.machine.compiler):
                return self.operations.inline_power(base, product)
            return self.operations.power(base, self.number(node.exponent))
        if isinstance(node, syntax.Logic):
            return Code(self.relation(node) if node.operator in _RELATIONS else self.logic(node), Kind.LOGICAL)
        if isinstance(node, syntax.Saved):
            return self.saved[node.number]
        kind = text_kind if isinstance(node, Text) else self.kind_of(node)
        value = self.constant(node, kind)
        return Code(lambda: value, kind, value if value.__class__ is int else None)

    def number(self, node: Expression, held: bool = False, text_kind: Kind = Kind.INTEGER) -> Code:
        code = self.code(node, held, text_kind)
        if code.kind is Kind.LOGICAL:
            raise SourceError("a number is needed here, not a LOGICAL value", node.at)
        return code

    def constant(self, node: Expression, kind: Kind) -> Any:
        machine, storage = self.machine, self.runtime.storage
        if isinstance(node, Text):
            return storage.value(storage.text_words(node.text, storage.sizes[kind]), kind)
        if not isinstance(node, Number):
            return node == syntax.Truth(True)
        if kind is Kind.INTEGER:
            return machine.integers.signed(int(node.digits), False)
        with machine.indicators.apart() as troubles:
            value = machine.conversion.read(node.digits, node.power, machine.arithmetic(kind))
        if Trouble.OVERFLOW in troubles:
            raise SourceError(f"this constant is too large for {machine.name}", node.at)
        return value

    def chain(self, node: syntax.Chain, held: bool) -> Code:
        (sign, first), *rest = node.links
        kind = self.kind_of(node) if any(isinstance(operand, Text) for _, operand in node.links) else Kind.INTEGER
        start = self.number(first, bool(rest) and rest[0][0] == "/", kind)
        links = [(operator, self.number(operand, False, kind)) for operator, operand in rest]
        return self.operations.chain(self.operations.negated(start) if sign == "-" else start, links, held)

    def relation(self, node: syntax.Logic) -> Getter:
        kind, compare = self.widest(node.operands), _RELATIONS[node.operator]
        left, right = (self.operations.converted(self.number(side, text_kind=kind), kind) for side in node.operands)
        if self.machine.compiler != "fortran4" or kind is not Kind.REAL:
            return lambda: compare(left(), right())
        word, as_integer = self.runtime.storage.word, self.machine.integers.decode

        def by_words() -> Any:
            # FORTRAN IV subtracted the words as integers, which is different only for text.
            a, b = left(), right()
            if a.__class__ is b.__class__ is float:
                return compare(a, b)
            return compare(as_integer(word(a).bits), as_integer(word(b).bits))

        return by_words

    def logic(self, node: syntax.Logic) -> Getter:
        operands = []
        for operand in node.operands:
            get, kind, _ = self.code(operand)
            if kind is not Kind.LOGICAL:
                raise SourceError(f".{node.operator}. needs a LOGICAL value", operand.at)
            operands.append(get)
        if node.operator == "NOT":
            return lambda: not operands[0]()
        combine = all if node.operator == "AND" else any
        return lambda: combine([operand() for operand in operands])

    def load(self, name: Name) -> Code:
        symbol = self.symbol(name.name)
        # The quick way works a subscript out twice when it fails, so the subscript must call nothing.
        if name.arguments and all(map(_is_simple, name.arguments)):
            return Code(self.places.element_loader(symbol, self.subscripts(name)), symbol.kind)
        return Code(self.places.loader(self.address(name), symbol.kind), symbol.kind)

    def address(self, name: Name, writing: bool = False) -> Address:
        """Of a variable or an array element. An array's bare name is its first element, as in FORTRAN II."""
        symbol = self.symbol(name.name)
        if name.arguments is None:
            self.values_used.append(symbol)
            return self.places.variable(symbol, writing)
        return self.places.element(symbol, self.subscripts(name), writing)

    def subscripts(self, name: Name) -> list[Getter]:
        symbol, written = self.symbol(name.name), name.arguments or ()
        if not symbol.dimensions:
            raise SourceError(f"{name.name} is not an array; is it missing from a DIMENSION?", name.at)
        if len(written) not in (1, len(symbol.dimensions)):
            raise SourceError(f"{name.name} has {counted(len(symbol.dimensions), 'dimension')}", name.at)
        used = len(self.values_used)
        subscripts = [self.operations.converted(self.number(subscript), Kind.INTEGER) for subscript in written]
        del self.values_used[used:]
        return subscripts

    def call(self, name: Name) -> Code:
        if name.name in self.functions:
            return self.statement_function(name, self.functions[name.name])
        if self.is_intrinsic(name):
            return self.intrinsic_call(name, self.intrinsic(name))
        invoke, kind, load = self.invocation(name, False), self.function_kind(name.name), self.runtime.load
        return Code(lambda: load(invoke().result, kind), kind)

    def intrinsic_call(self, name: Name, intrinsic: Intrinsic) -> Code:
        if not intrinsic.accepts(count := len(name.arguments or ())):
            raise SourceError(f"{name.name} cannot take {counted(count, 'argument')}", name.at)
        arguments = []
        for argument in name.arguments or ():
            code = self.number(argument)
            if (code.kind is Kind.INTEGER) != (intrinsic.takes is Kind.INTEGER):
                raise SourceError(f"{name.name} takes {intrinsic.takes.value} arguments", argument.at or name.at)
            arguments.append(self.operations.converted(code, intrinsic.takes))
        function, only = implementation(intrinsic, self.machine), arguments[0]
        if count == 1:
            return Code(lambda: function(only()), intrinsic.gives)
        return Code(lambda: function(*[argument() for argument in arguments]), intrinsic.gives)

    def define_function(self, target: Name, value: Expression) -> None:
        statement = self.symbols.statement
        for dummy in target.arguments or ():
            assert isinstance(dummy, Name)
            self.locals[dummy.name] = Symbol(dummy.name, self.symbols[dummy.name].kind, statement)
        try:
            kind = self.function_kind(target.name)
            code = Code(self.compile_as(value, kind), kind)
            self.functions[target.name] = StatementFunction(list(self.locals.values()), code)
        finally:
            self.locals = {}

    def statement_function(self, name: Name, function: StatementFunction) -> Code:
        if len(name.arguments or ()) != len(function.dummies):
            raise SourceError(f"{name.name} takes {counted(len(function.dummies), 'argument')}", name.at)
        values, cells = [], []
        for argument, dummy in zip(name.arguments or (), function.dummies, strict=True):
            code = self.code(argument, text_kind=dummy.kind)
            if (code.kind is Kind.LOGICAL) != (dummy.kind is Kind.LOGICAL):
                raise SourceError(f"{name.name} takes a value of type {dummy.kind.value} here", argument.at)
            values.append(self.operations.converted(code, dummy.kind))
            cells.append((self.symbols.address(dummy), dummy.kind))
        get, store, tick = function.code.get, self.runtime.store, self.runtime.tick

        def call() -> Any:
            tick()
            for (address, kind), value in zip(cells, [value() for value in values], strict=True):
                store(address, kind, value)
            return get()

        return Code(call, function.code.kind)

    def routine(self, name: Name) -> Routine:
        if routine := self.linker.find(name.name):
            return routine
        if name.name in COMPLEX_FUNCTIONS:
            raise SourceError("COMPLEX is not supported", name.at)
        raise SourceError(f"{name.name} is no array, and no routine of this deck or of the library", name.at)

    def invocation(self, name: Name, ordering_needed: bool = True) -> Callable[[], Routine]:
        """A closure that makes the call, and returns the routine that it reached."""
        arguments = [self.argument(argument, ordering_needed) for argument in name.arguments or ()]
        symbol = self.symbol(name.name)

        def too_few(routine: Routine) -> str:
            return f"{routine.name} takes {counted(routine.arity, 'argument')}, and this call gives {len(arguments)}"

        if symbol.dummy is not None:
            reference = self.places.whole(symbol)

            def through_dummy() -> Routine:
                routine = reference()[3]
                if routine is None:
                    raise self.runtime.fault(f"{name.name} is called, but the argument given for it is no routine")
                if len(arguments) < routine.arity:
                    raise self.runtime.fault(too_few(routine))
                routine.call([argument() for argument in arguments])
                return routine

            return through_dummy
        routine = self.routine(name)
        if len(arguments) < routine.arity:
            if not self.linker.defines(name.name):
                raise SourceError(too_few(routine), name.at)
            # The routines were compiled apart, so this did no harm unless a missing argument was used.
            self.runtime.job.warn("few-arguments", too_few(routine), self.symbols.statement.place(name.at))
            arguments += [lambda: NO_ARGUMENT] * (routine.arity - len(arguments))

        def direct() -> Routine:
            routine.call([argument() for argument in arguments])
            return routine

        return direct

    def argument(self, node: Expression, ordering_needed: bool = True) -> Callable[[], Reference]:
        if isinstance(node, Text):
            storage = self.runtime.storage
            words = storage.text_words(node.text, -(-len(node.text) // storage.characters.per_word) + 2)
            block = self.runtime.allocate(len(words))
            self.runtime.memory[block.start : block.stop] = words
            return lambda: reference_to(block)
        if not isinstance(node, Name) or self.is_call(node):
            get, kind, _ = self.compile(node) if ordering_needed else self.code(node)
            return self.places.temporary(kind, get)
        symbol = self.symbol(node.name)
        if symbol.external and symbol.dummy is None:
            routine = self.routine(node)
            return lambda: (0, 0, 0, routine)
        if node.arguments is None:
            self.values_used.append(symbol)
            return self.places.whole(symbol)
        return self.places.element_reference(symbol, self.subscripts(node))


def _is_simple(node: Expression) -> bool:
    if isinstance(node, syntax.Chain):
        return all(_is_simple(operand) for _, operand in node.links)
    return isinstance(node, Number) or (isinstance(node, Name) and node.arguments is None)


def _widened(expression: Expression) -> Expression:
    if isinstance(expression, Number) and expression.kind is Kind.REAL:
        return Number(Kind.DOUBLE, expression.digits, expression.power, at=expression.at)
    if isinstance(expression, syntax.Sum) and len(expression.links) == 1:
        return syntax.Sum((("-", _widened(expression.links[0][1])),), at=expression.at)
    return expression
