"""The order in which a compiler worked an expression. Where results are truncated, it shows in the last digit.

An `Order` rewrites one expression so that working it from left to right does what the compiler's code did.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from fortran_batch.fortran.syntax.tree import Chain, Expression, Group, Logic, Name, Power, Saved, Term
from fortran_batch.machines.storage import Kind


class Names(Protocol):
    """What ordering must know of the unit that the expression is in."""

    def kind_of(self, expression: Expression) -> Kind: ...

    def working_kind(self, expression: Expression) -> Kind: ...

    def is_call(self, name: Name) -> bool: ...

    def is_intrinsic(self, name: Name) -> bool: ...

    def products(self, power: Power) -> Sequence[tuple[int, int]] | None: ...

    def rank(self, name: Name) -> int: ...


class Order:
    """As written. Each compiler that did otherwise has a subclass."""

    def __init__(self, names: Names):
        self.names = names
        # Calls of the deck's own functions, to be made first and in this order. `Saved` nodes stand for them.
        self.calls: list[Name] = []

    def order(self, expression: Expression) -> Expression:
        return expression

    def call(self, name: Name, arguments: Sequence[Expression]) -> Expression:
        # An argument in parentheses is a value, and not the variable itself.
        written = name.arguments or ()
        kept = (Group(new) if isinstance(old, Group) else new for old, new in zip(written, arguments, strict=True))
        name = Name(name.name, tuple(kept), at=name.at)
        if self.names.is_intrinsic(name):
            return name
        self.calls.append(name)
        return Saved(len(self.calls) - 1, self.names.kind_of(name), at=name.at)

    def is_mixed(self, term: Term) -> bool:
        """Neither compiler took these, so they stay as written."""
        return len({self.names.kind_of(factor) is Kind.INTEGER for _, factor in term.links}) > 1


def alternated(operators: Sequence[str], start: int) -> list[int]:
    """The places of a term's factors, once multiplications and divisions take turns from `start` on."""
    places = list(range(len(operators)))
    for at in range(start, len(places)):
        operator = operators[places[at]]
        if operator == operators[places[at - 1]]:
            other = next((later for later in range(at + 1, len(places)) if operators[places[later]] != operator), at)
            places[at], places[other] = places[other], places[at]
    return places


def operands_of(node: Expression) -> Sequence[Expression]:
    if isinstance(node, Chain):
        return [operand for _, operand in node.links]
    if isinstance(node, Power):
        return node.base, node.exponent
    return node.operands if isinstance(node, Logic) else ()
