"""The nodes of an expression. They compare by what was written, so that repeats can be found."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from fortran_batch.machines.storage import Kind


@dataclass(eq=False, repr=False)
class Expression:
    """Nodes are never changed. Comparison is written here once, since having it made for each class slows start-up."""

    # Where it begins in the statement's squeezed text.
    at: int = field(default=0, kw_only=True)
    # For a name or a number: its squeezed text, which is a quick way to know it again. Empty if that will not do.
    spelling: str = field(default="", kw_only=True)

    def _written(self) -> tuple[object, ...]:
        return type(self), *list(vars(self).values())[2:]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Expression) and self._written() == other._written()

    def __hash__(self) -> int:
        return hash(self._written())

    def __repr__(self) -> str:
        return f"{type(self).__name__}{self._written()[1:]}"


@dataclass(eq=False, repr=False)
class Number(Expression):
    kind: Kind
    digits: str
    power: int = 0


@dataclass(eq=False, repr=False)
class Complex(Expression):
    real: Expression
    imaginary: Expression


@dataclass(eq=False, repr=False)
class Values(Expression):
    """In CDC's DATA, several that are repeated together, each with a count of its own."""

    values: tuple[tuple[int, Expression], ...]


@dataclass(eq=False, repr=False)
class Bits(Expression):
    """An octal constant, which has no type."""

    bits: int


@dataclass(eq=False, repr=False)
class Truth(Expression):
    value: bool


@dataclass(eq=False, repr=False)
class Text(Expression):
    text: str
    # H: filled out with blanks. L and R: set to the left or right, and filled out with zero bits.
    letter: str = "H"


@dataclass(eq=False, repr=False)
class Name(Expression):
    """A variable; or with arguments, an array element or a call."""

    name: str
    arguments: tuple[Expression, ...] | None = None


@dataclass(eq=False, repr=False)
class Group(Expression):
    inner: Expression


@dataclass(eq=False, repr=False)
class Chain(Expression):
    """Operands worked from left to right, each with its operator. The first one's is +, - or *."""

    links: tuple[tuple[str, Expression], ...]


class Sum(Chain):
    pass


class Term(Chain):
    pass


@dataclass(eq=False, repr=False)
class Power(Expression):
    base: Expression
    exponent: Expression


@dataclass(eq=False, repr=False)
class Logic(Expression):
    """A relation, or NOT, AND, OR, XOR or EQV."""

    operator: str
    operands: tuple[Expression, ...]


@dataclass(eq=False, repr=False)
class Saved(Expression):
    """The result of a call that the compiler made earlier in the statement."""

    number: int
    kind: Kind


def every_expression(node: object) -> Iterator[Expression]:
    """Those in a statement or an expression, the inner ones too, in no order."""
    waiting = [node]
    while waiting:
        # The commonest nodes come first, and only their fields that hold others are looked into.
        if isinstance(node := waiting.pop(), Name):
            yield node
            waiting += node.arguments or ()
        elif isinstance(node, Number):
            yield node
        elif isinstance(node, Chain):
            yield node
            waiting += [operand for _, operand in node.links]
        elif isinstance(node, Expression):
            yield node
            waiting += vars(node).values()
        elif isinstance(node, tuple | list | dict):
            waiting += node.values() if isinstance(node, dict) else node


def bare(expression: Expression) -> Expression:
    """Without the parentheses round it."""
    while isinstance(expression, Group):
        expression = expression.inner
    return expression


def unsigned(expression: Expression) -> tuple[bool, Expression]:
    """Whether it is a lone operand with a minus, and that operand; or else the expression."""
    if isinstance(expression, Sum) and len(expression.links) == 1:
        return True, expression.links[0][1]
    return False, expression
