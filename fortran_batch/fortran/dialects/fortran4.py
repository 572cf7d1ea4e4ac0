"""IBM's FORTRAN IV for the 7094, as found from its object listings. docs/fortran.md states its order of evaluation."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple

from fortran_batch.fortran.dialects.dialect import Code, Dialect, Loops, Products
from fortran_batch.fortran.dialects.ordering import Names, Order, alternated, operands_of
from fortran_batch.fortran.syntax.tree import Expression, Group, Logic, Name, Power, Sum, Term, bare
from fortran_batch.machines.storage import Kind

# After the square S, what the result is multiplied by in turn.
_FACTORS = {2: "", 3: "X", 4: "S", 5: "XS", 6: "SS", 7: "XSS"}


class _Value(NamedTuple):
    """An expression, and the operation that gave its value but for the sign: a number, or else the operand."""

    expression: Expression
    origin: Hashable
    negative: bool = False


class _Order(Order):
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
        elif not node.spelling:
            for operand in operands_of(node):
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
        if node.spelling:
            return _Value(node, node.spelling)
        values = self.right_to_left(operands_of(node))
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
        if values[first].origin != self.last and self.opens_reversed(node):
            first = 1
        terms[0], terms[first] = terms[first], terms[0]
        negative, *later = ((sign == "-") != value.negative for sign, value in terms)
        origin = terms[0][1].origin
        for is_negative, (_, value) in zip(later, terms[1:], strict=True):
            origin = self.binary("+" if is_negative == negative else "-", origin, value.origin)
        return _Value(Sum(tuple((sign, value.expression) for sign, value in terms), at=node.at), origin, negative)

    def opens_reversed(self, node: Sum) -> bool:
        """Of two plain variables that open a sum of doubles, the one declared first was loaded first."""
        names = [bare(term) for sign, term in node.links[:2] if sign == "+"]
        ranks = [self.names.rank(name) for name in names if isinstance(name, Name) and name.arguments is None]
        return len(ranks) == 2 and ranks[0] > ranks[1] and self.names.working_kind(node) is Kind.DOUBLE

    def term(self, node: Term, values: list[_Value]) -> _Value:
        operators = [operator for operator, _ in node.links]
        as_written = len(values) < 4 or self.is_mixed(node) or self.names.working_kind(node) is not Kind.REAL
        places = alternated(operators, len(operators) if as_written else 2)
        origin = values[0].origin
        for place in places[1:]:
            origin = self.binary(operators[place], origin, values[place].origin)
        links = tuple((operators[place], values[place].expression) for place in places)
        return _Value(Term(links, at=node.at), origin, sum(value.negative for value in values) % 2 == 1)

    def power(self, node: Power, base: _Value, exponent: _Value) -> _Value:
        ordered = Power(base.expression, exponent.expression, at=node.at)
        if (products := self.names.products(node)) is None:
            return _Value(ordered, self.operate(object()))
        origins = [base.origin]
        for first, second in products:
            origins.append(self.binary("*", origins[first], origins[second]))
        return _Value(ordered, origins[-1], base.negative and any(second == 0 for _, second in products[1:]))


def _from_the_square(exponent: int, kind: Kind, options: Sequence[str]) -> Products | None:
    in_line = kind in (Kind.INTEGER, Kind.REAL) or (kind is Kind.DOUBLE and "M94" in options and exponent <= 3)
    if not in_line or exponent not in _FACTORS:
        return None
    return [(0, 0), *((done, int(factor == "S")) for done, factor in enumerate(_FACTORS[exponent], 1))]


FORTRAN4 = Dialect(
    "FORTRAN IV",
    ("ibm7094",),
    code=Code(
        _Order,
        _from_the_square,
        Loops(register_bits=15, jump_out_stores=True, passes_limit=False),
        double_digits=10,
        promotes_reals=True,
        computed_go_to_falls_through=False,
        bit_functions_are_real=True,
    ),
    is_recorded=True,
)
