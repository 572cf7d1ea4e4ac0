"""What the parser makes. Expressions compare by what was written, so that repeats can be found."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from fortran_batch.fortran.statements import Statement
from fortran_batch.machines.storage import Kind


@dataclass(frozen=True)
class Expression:
    # Where it begins in the statement's squeezed text.
    at: int = field(default=0, compare=False, kw_only=True)


@dataclass(frozen=True)
class Number(Expression):
    kind: Kind
    digits: str
    power: int = 0


@dataclass(frozen=True)
class Truth(Expression):
    value: bool


@dataclass(frozen=True)
class Text(Expression):
    text: str


@dataclass(frozen=True)
class Name(Expression):
    """A variable; or with arguments, an array element or a call."""

    name: str
    arguments: tuple[Expression, ...] | None = None


@dataclass(frozen=True)
class Group(Expression):
    inner: Expression


@dataclass(frozen=True)
class Chain(Expression):
    """Operands worked from left to right, each with its operator. The first one's is +, - or *."""

    links: tuple[tuple[str, Expression], ...]


class Sum(Chain):
    pass


class Term(Chain):
    pass


@dataclass(frozen=True)
class Power(Expression):
    base: Expression
    exponent: Expression


@dataclass(frozen=True)
class Logic(Expression):
    """A relation, or NOT, AND or OR."""

    operator: str
    operands: tuple[Expression, ...]


@dataclass(frozen=True)
class Saved(Expression):
    """The result of a call that the compiler made earlier in the statement."""

    number: int


@dataclass
class Range:
    index: Name
    start: Expression
    limit: Expression
    step: Expression | None


@dataclass
class ImpliedDo:
    items: list[ListItem]
    range: Range


ListItem: TypeAlias = Expression | ImpliedDo


@dataclass
class Label:
    number: int
    at: int


@dataclass
class Assignment:
    target: Name
    value: Expression


@dataclass
class GoTo:
    """With a selector, a computed GO TO."""

    labels: list[Label]
    selector: Expression | None = None


@dataclass
class AssignedGoTo:
    variable: Name
    labels: list[Label]


@dataclass
class Assign:
    label: Label
    variable: Name


@dataclass
class ArithmeticIf:
    value: Expression
    labels: list[Label]


@dataclass
class LogicalIf:
    condition: Expression
    action: Action


@dataclass
class MachineIf:
    """A test of a sense light or switch, or of the overflow or divide check indicator."""

    device: str
    number: int
    labels: list[Label]


@dataclass
class Do:
    end: Label
    range: Range


@dataclass
class Call:
    routine: Name


@dataclass
class Simple:
    """CONTINUE, RETURN, STOP, PAUSE or SENSELIGHT."""

    word: str
    number: int = 0


@dataclass
class Transfer:
    reading: bool
    unit: Expression
    # None: binary.
    format: Label | Name | None
    items: list[ListItem]
    end: Label | None = None


@dataclass
class Motion:
    """REWIND, BACKSPACE or ENDFILE."""

    word: str
    unit: Expression


Action: TypeAlias = (
    Assignment
    | GoTo
    | AssignedGoTo
    | Assign
    | ArithmeticIf
    | LogicalIf
    | MachineIf
    | Do
    | Call
    | Simple
    | Transfer
    | Motion
)


@dataclass
class Header:
    """PROGRAM, SUBROUTINE, FUNCTION or BLOCKDATA."""

    word: str
    name: str
    dummies: list[Name]
    kind: Kind | None = None


@dataclass
class Declaration:
    """DIMENSION, EXTERNAL, a type statement, or one block of a COMMON statement."""

    names: list[Name]
    kind: Kind | None = None
    common: str | None = None
    external: bool = False


@dataclass
class Implicit:
    kinds: dict[str, Kind]


@dataclass
class Equivalence:
    names: list[Name]


@dataclass
class Data:
    items: list[ListItem]
    # Each with its repeat count. A Name is an octal constant.
    values: list[tuple[int, Expression]]


@dataclass
class FormatText:
    text: str


@dataclass
class End:
    pass


Parsed: TypeAlias = Action | Header | Declaration | Implicit | Equivalence | Data | FormatText | End


@dataclass
class Unit:
    """A main program or a subprogram."""

    header: Header
    first: Statement
    body: list[tuple[Statement, Parsed]] = field(default_factory=list)
    # Statement numbers on cards that could not be parsed, so that a jump to one is no second error.
    lost_labels: set[int] = field(default_factory=set)


def every_part(units: Sequence[Unit]) -> Iterator[Parsed]:
    """Each statement, or for a logical IF the statement that it holds."""
    for unit in units:
        for _, part in unit.body:
            yield part.action if isinstance(part, LogicalIf) else part


def called_names(units: Sequence[Unit]) -> set[str]:
    """The names that the source calls or declares EXTERNAL, and does not define."""
    names = set()
    for part in every_part(units):
        if isinstance(part, Call):
            names.add(part.routine.name)
        elif isinstance(part, Declaration) and part.external:
            names.update(name.name for name in part.names)
    return names - {unit.header.name for unit in units}
