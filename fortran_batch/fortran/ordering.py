"""The order in which IBM's two compilers evaluated an expression. With truncation, it shows in the last digit.

Each class rewrites one statement's expression so that working it from left to right does what the
compiler's code did. Calls of the deck's own functions are lifted out, in the order they were made.
The rules were found from object listings; docs/fortran.md states them.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple, Protocol

from fortran_batch.fortran.syntax import Chain, Expression, Group, Logic, Name, Number, Power, Saved, Sum, Term
from fortran_batch.machines.machine import Compiler
from fortran_batch.machines.storage import Kind

# X**n as a product of X and its square S, for the exponents that were compiled in line.
INLINE_POWERS: dict[Compiler, dict[int, str]] = {
    "fortran2": {n: "X" * n for n in range(1, 7)},
    "fortran4": {2: "S", 3: "SX", 4: "SS", 5: "SXS", 6: "SSS", 7: "SXSS"},
    "standard": {},
}


class Names(Protocol):
    def kind_of(self, expression: Expression) -> Kind: ...
    def is_call(self, name: Name) -> bool: ...
    def is_intrinsic(self, name: Name) -> bool: ...


class Ordered(NamedTuple):
    expression: Expression
    # Made first; `Saved` nodes stand for their results.
    calls: list[Name]


def order(expression: Expression, compiler: Compiler, names: Names) -> Ordered:
    if compiler == "standard":
        return Ordered(expression, [])
    orderer = _Fortran2(names) if compiler == "fortran2" else _Fortran4(names)
    return Ordered(orderer.order(expression), orderer.calls)


def inline_power(power: Power, compiler: Compiler) -> str | None:
    exponent = _bare(power.exponent)
    if isinstance(exponent, Number) and exponent.kind is Kind.INTEGER:
        return INLINE_POWERS[compiler].get(int(exponent.digits))
    return None


def _bare(expression: Expression) -> Expression:
    while isinstance(expression, Group):
        expression = expression.inner
    return expression


def _alternated(operators: Sequence[str], start: int) -> list[int]:
    """The places of a term's factors, once multiplications and divisions take turns from `start` on."""
    places = list(range(len(operators)))
    for at in range(start, len(places)):
        operator = operators[places[at]]
        if operator == operators[places[at - 1]]:
            other = next((later for later in range(at + 1, len(places)) if operators[places[later]] != operator), at)
            places[at], places[other] = places[other], places[at]
    return places


class _Orderer:
    def __init__(self, names: Names):
        self.names = names
        self.calls: list[Name] = []

    def call(self, name: Name, arguments: Sequence[Expression]) -> Expression:
        # An argument in parentheses is a value, and not the variable itself.
        written = name.arguments or ()
        kept = (Group(new) if isinstance(old, Group) else new for old, new in zip(written, arguments, strict=True))
        name = replace(name, arguments=tuple(kept))
        if self.names.is_intrinsic(name):
            return name
        self.calls.append(name)
        return Saved(len(self.calls) - 1, at=name.at)

    def is_mixed(self, term: Term) -> bool:
        """Neither compiler took these, so they stay as written."""
        return len({self.names.kind_of(factor) is Kind.INTEGER for _, factor in term.links}) > 1


class _Fortran2(_Orderer):
    def __init__(self, names: Names):
        super().__init__(names)
        self.done: dict[Expression, Expression] = {}
        self.negations = 0
        self.last: Expression | None = None
        self.last_is_in_mq = False

    def order(self, expression: Expression) -> Expression:
        node = _bare(expression)
        if not isinstance(node, Chain | Power | Logic) and not (isinstance(node, Name) and self.names.is_call(node)):
            return node
        if node in self.done:
            return self.done[node]
        negations = self.negations
        result = self.compute(node)
        self.negations += isinstance(node, Sum) and len(node.links) == 1
        if self.negations == negations:
            self.done[node] = result
        self.last = result
        self.last_is_in_mq = isinstance(result, Term) and result.links[-1][0] == "/"
        return result

    def right_to_left(self, operands: Sequence[Expression]) -> list[Expression]:
        return [self.order(operand) for operand in reversed(operands)][::-1]

    def compute(self, node: Chain | Power | Logic | Name) -> Expression:
        if isinstance(node, Name):
            return self.call(node, self.right_to_left(node.arguments or ()))
        if isinstance(node, Logic):
            return replace(node, operands=tuple(self.right_to_left(node.operands)))
        if isinstance(node, Power):
            return Power(*self.right_to_left((node.base, node.exponent)), at=node.at)
        operators, operands = zip(*node.links, strict=True)
        links = list(zip(operators, self.right_to_left(operands), strict=True))
        starts_in_mq = False
        if isinstance(node, Term):
            if self.is_mixed(node):
                return replace(node, links=tuple(links))
            links = [links[place] for place in _alternated(operators, 1)]
            if starts_in_mq := links[-1][0] == links[-2][0] == "*":
                links.insert(0, links.pop())
        uses = [at for at, (operator, operand) in enumerate(links) if operand is self.last and operator != "/"]
        if uses and self.last_is_in_mq == starts_in_mq:
            links[0], links[uses[-1]] = links[uses[-1]], links[0]
        return replace(node, links=tuple(links))


class _Value(NamedTuple):
    """An expression, and the operation that gave its value but for the sign: a number, or else the operand."""

    expression: Expression
    origin: Hashable
    negative: bool = False


class _Fortran4(_Orderer):
    def __init__(self, names: Names):
        super().__init__(names)
        self.brackets: dict[int, _Value] = {}
        self.operations: dict[Hashable, int] = {}
        self.last = -1

    def order(self, expression: Expression) -> Expression:
        self.close_brackets(expression)
        return self.value(expression).expression

    def close_brackets(self, node: Expression) -> None:
        if isinstance(node, Group):
            self.close_brackets(node.inner)
            self.brackets[id(node)] = self.value(node.inner)
        elif isinstance(node, Name) and self.names.is_call(node):
            for argument in node.arguments or ():
                self.close_brackets(argument)
            arguments = [value.expression for value in self.right_to_left(node.arguments or ())]
            self.brackets[id(node)] = _Value(self.call(node, arguments), self.operate(object()))
        else:
            for operand in _operands(node):
                self.close_brackets(operand)

    def right_to_left(self, operands: Sequence[Expression]) -> list[_Value]:
        return [self.value(operand) for operand in reversed(operands)][::-1]

    def operate(self, key: Hashable) -> int:
        if key not in self.operations:
            self.last = self.operations[key] = len(self.operations)
        return self.operations[key]

    def binary(self, operator: str, a: Hashable, b: Hashable) -> int:
        fresh = isinstance(a, int) and isinstance(b, int) and a != b and self.last in (a, b)
        return self.operate((operator, frozenset((a, b)) if operator in "+*" else (a, b), fresh))

    def value(self, node: Expression) -> _Value:
        if id(node) in self.brackets:
            return self.brackets[id(node)]
        values = self.right_to_left(_operands(node))
        if isinstance(node, Sum):
            return self.sum(node, values)
        if isinstance(node, Term):
            return self.term(node, values)
        if isinstance(node, Power):
            return self.power(node, *values)
        if isinstance(node, Logic):
            operands = tuple(value.expression for value in values)
            return _Value(replace(node, operands=operands), self.operate(object()))
        return _Value(node, node)

    def sum(self, node: Sum, values: list[_Value]) -> _Value:
        terms = list(zip((sign for sign, _ in node.links), values, strict=True))
        first = next((at for at, value in enumerate(values) if value.origin == self.last), 0)
        terms[0], terms[first] = terms[first], terms[0]
        negative, *later = ((sign == "-") != value.negative for sign, value in terms)
        origin = terms[0][1].origin
        for is_negative, (_, value) in zip(later, terms[1:], strict=True):
            origin = self.binary("+" if is_negative == negative else "-", origin, value.origin)
        return _Value(replace(node, links=tuple((sign, value.expression) for sign, value in terms)), origin, negative)

    def term(self, node: Term, values: list[_Value]) -> _Value:
        operators = [operator for operator, _ in node.links]
        as_written = self.is_mixed(node) or self.names.kind_of(node) is Kind.INTEGER
        places = _alternated(operators, len(operators) if as_written else 2)
        origin = values[0].origin
        for place in places[1:]:
            origin = self.binary(operators[place], origin, values[place].origin)
        links = tuple((operators[place], values[place].expression) for place in places)
        return _Value(replace(node, links=links), origin, sum(value.negative for value in values) % 2 == 1)

    def power(self, node: Power, base: _Value, exponent: _Value) -> _Value:
        ordered = Power(base.expression, exponent.expression, at=node.at)
        if not (product := inline_power(node, "fortran4")):
            return _Value(ordered, self.operate(object()))
        factors = {"X": base.origin, "S": self.binary("*", base.origin, base.origin)}
        origin = factors[product[0]]
        for letter in product[1:]:
            origin = self.binary("*", origin, factors[letter])
        return _Value(ordered, origin, base.negative and "X" in product)


def _operands(node: Expression) -> Sequence[Expression]:
    if isinstance(node, Chain):
        return [operand for _, operand in node.links]
    if isinstance(node, Power):
        return node.base, node.exponent
    return node.operands if isinstance(node, Logic) else ()
