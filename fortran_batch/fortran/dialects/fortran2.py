"""IBM's FORTRAN II, as found from its object listings. docs/fortran.md states its order of evaluation."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from fortran_batch.fortran.dialects.dialect import Code, Dialect, Language, Loops, Products
from fortran_batch.fortran.dialects.ordering import Names, Order, alternated
from fortran_batch.fortran.syntax.tree import Chain, Expression, Logic, Name, Power, Sum, Term, bare
from fortran_batch.machines.storage import Kind


class _Order(Order):
    def __init__(self, names: Names):
        super().__init__(names)
        self.done: dict[Expression, Expression] = {}
        self.negations = 0
        self.last: Expression | None = None
        self.last_is_in_mq = False

    def order(self, expression: Expression) -> Expression:
        node = bare(expression)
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
            links = [links[place] for place in alternated(operators, 1)]
            if starts_in_mq := links[-1][0] == links[-2][0] == "*":
                links.insert(0, links.pop())
        uses = [at for at, (operator, operand) in enumerate(links) if operand is self.last and operator != "/"]
        if uses and self.last_is_in_mq == starts_in_mq:
            links[0], links[uses[-1]] = links[uses[-1]], links[0]
        if starts_in_mq and links[1][0] == "*" and self.names.kind_of(node) not in (Kind.INTEGER, Kind.REAL):
            # On a D or I card the factor that would have been in the MQ is the second operand.
            links[0], links[1] = links[1], links[0]
        return replace(node, links=tuple(links))


def _repeated_products(exponent: int, kind: Kind, options: Sequence[str]) -> Products | None:
    in_line = 1 <= exponent <= 6 and kind in (Kind.INTEGER, Kind.REAL)
    return [(done, 0) for done in range(exponent - 1)] if in_line else None


FORTRAN2 = Dialect(
    "FORTRAN II",
    ("ibm7090",),
    Language(functions_end_in_f=True, equivalence_reorders_common=True),
    Code(_Order, _repeated_products, Loops(register_bits=15), computed_go_to_falls_through=False),
    is_recorded=True,
)
