"""What the parser makes: statements and program units, with the expressions of `nodes` under the same roof."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple, TypeAlias

from fortran_batch.fortran.syntax.lexer import Statement
from fortran_batch.fortran.syntax.nodes import Bits as Bits
from fortran_batch.fortran.syntax.nodes import Chain as Chain
from fortran_batch.fortran.syntax.nodes import Complex as Complex
from fortran_batch.fortran.syntax.nodes import Expression as Expression
from fortran_batch.fortran.syntax.nodes import Group as Group
from fortran_batch.fortran.syntax.nodes import Logic as Logic
from fortran_batch.fortran.syntax.nodes import Name as Name
from fortran_batch.fortran.syntax.nodes import Number as Number
from fortran_batch.fortran.syntax.nodes import Power as Power
from fortran_batch.fortran.syntax.nodes import Saved as Saved
from fortran_batch.fortran.syntax.nodes import Sum as Sum
from fortran_batch.fortran.syntax.nodes import Term as Term
from fortran_batch.fortran.syntax.nodes import Text as Text
from fortran_batch.fortran.syntax.nodes import Truth as Truth
from fortran_batch.fortran.syntax.nodes import Values as Values
from fortran_batch.fortran.syntax.nodes import bare as bare
from fortran_batch.fortran.syntax.nodes import every_expression as every_expression
from fortran_batch.fortran.syntax.nodes import unsigned as unsigned
from fortran_batch.machines.storage import Kind

RELATIONS = ("EQ", "NE", "LT", "LE", "GT", "GE")


class Label(NamedTuple):
    number: int
    at: int


class Range(NamedTuple):
    variable: Name
    start: Expression
    limit: Expression
    step: Expression | None


class ImpliedDo(NamedTuple):
    items: list[ListItem]
    range: Range


class Span(NamedTuple):
    """BUFFER IN and OUT's list: every word from one to another."""

    first: Name
    last: Name


ListItem: TypeAlias = Expression | ImpliedDo | Span
Device: TypeAlias = Literal["reader", "printer", "punch"]


class Assignment(NamedTuple):
    """CDC's may have several targets, which are set from right to left."""

    targets: list[Name]
    value: Expression


class GoTo(NamedTuple):
    """With a selector, a computed GO TO."""

    labels: list[Label]
    selector: Expression | None = None


class AssignedGoTo(NamedTuple):
    variable: Name
    labels: list[Label]


class Assign(NamedTuple):
    label: Label
    variable: Name


class BranchingIf(NamedTuple):
    """Three labels, for below, at and above zero; or CDC's two, for true or not zero, and the rest."""

    value: Expression
    labels: list[Label]


class LogicalIf(NamedTuple):
    condition: Expression
    action: Action


class MachineIf(NamedTuple):
    """A test of a sense light or switch, or of the overflow or divide check indicator."""

    device: str
    number: int
    labels: list[Label]


class Do(NamedTuple):
    end: Label
    range: Range


class Call(NamedTuple):
    routine: Name
    # The alternate returns.
    labels: list[Label]


class Return(NamedTuple):
    choice: Expression | None = None


class Simple(NamedTuple):
    """CONTINUE, STOP, PAUSE or SENSELIGHT."""

    word: str
    number: int = 0


class Transfer(NamedTuple):
    reading: bool
    # For ENCODE and DECODE, the length of a record.
    unit: Expression | Device
    # None: binary. A name is an array that holds a FORMAT, or a NAMELIST group. A star is list-directed.
    format: Label | Name | Text | Literal["*"] | None
    items: list[ListItem]
    end: Label | None = None
    error: Label | None = None
    # For direct access.
    record: Expression | None = None
    # Where ENCODE puts its text, and DECODE finds it.
    buffer: Name | None = None


class FileAction(NamedTuple):
    """REWIND, BACKSPACE, ENDFILE, FIND, OPEN or CLOSE, with what it specifies by keyword."""

    word: str
    unit: Expression
    specifiers: dict[str, Expression]
    error: Label | None = None


class Entry(NamedTuple):
    """SUBROUTINE, FUNCTION, ENTRY, PROGRAM or BLOCKDATA: a place where a unit can be entered."""

    word: str
    name: str
    # None: the statement has no list.
    dummies: list[Name] | None = None
    kind: Kind | None = None
    # One for each alternate return: its name in CDC's RETURNS list, or else a star.
    returns: tuple[str, ...] = ()
    # The dummies written between slashes, which go by address even where others are copied.
    by_address: frozenset[str] = frozenset()
    # A CDC PROGRAM card's files, each with the file that it stands for.
    files: tuple[tuple[str, str], ...] = ()


Action: TypeAlias = (
    Assignment
    | GoTo
    | AssignedGoTo
    | Assign
    | BranchingIf
    | LogicalIf
    | MachineIf
    | Do
    | Call
    | Return
    | Simple
    | Transfer
    | FileAction
    | Entry
)


class Declaration(NamedTuple):
    """One name of a DIMENSION, EXTERNAL, COMMON or type statement."""

    name: Name
    kind: Kind | None = None
    common: str | None = None
    external: bool = False


class Implicit(NamedTuple):
    kinds: dict[str, Kind]


class Equivalence(NamedTuple):
    names: list[Name]


class Data(NamedTuple):
    items: list[ListItem]
    # Each with its repeat count. A Name is an octal or hexadecimal constant, or T or F.
    values: list[tuple[int, Expression]]


class DefineFile(NamedTuple):
    unit: Expression
    records: Expression
    # The variable that is kept at the next record's number.
    variable: Name
    size: Expression
    is_in_words: bool

    @property
    def is_constant(self) -> bool:
        """IBM's was a declaration. DEC's could have variables, and was obeyed where it stood."""
        return all(isinstance(part, Number) for part in (self.unit, self.records, self.size))


class Namelist(NamedTuple):
    name: str
    members: list[Name]


class FormatText(NamedTuple):
    text: str


class Marker(NamedTuple):
    """END, DEBUG, or a statement that changes no result, such as FREQUENCY."""

    word: str


class Overlay(NamedTuple):
    primary: int = 0
    secondary: int = 0


Parsed: TypeAlias = (
    Action | Declaration | Implicit | Equivalence | Data | Namelist | DefineFile | FormatText | Marker | Overlay
)


class Unit:
    """A main program or a subprogram."""

    def __init__(self, header: Entry, first: Statement, overlay: Overlay):
        self.header = header
        self.first = first
        self.overlay = overlay
        self.body: list[tuple[Statement, Parsed]] = []
        # Statement numbers on cards that could not be parsed, so that a jump to one is no second error.
        self.lost_labels: set[int] = set()

    def entries(self) -> list[tuple[Statement, Entry]]:
        return [(self.first, self.header), *((card, part) for card, part in self.body if isinstance(part, Entry))]


def every_part(units: Sequence[Unit]) -> Iterator[Parsed]:
    """Each statement, or for a logical IF the statement that it holds."""
    for unit in units:
        for _, part in unit.body:
            yield part.action if isinstance(part, LogicalIf) else part


def called_names(units: Sequence[Unit]) -> set[str]:
    """The names that the source CALLs or declares EXTERNAL, and does not define."""
    names = set()
    for part in every_part(units):
        if isinstance(part, Call):
            names.add(part.routine.name)
        elif isinstance(part, Declaration) and part.external:
            names.add(part.name.name)
    return names - {entry.name for unit in units for _, entry in unit.entries()}
