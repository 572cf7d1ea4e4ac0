"""The typed form's values, instructions and blocks.

There are two memories. *Storage* is the old machine's, addressed in bytes upwards; a job can see all of it. *Cells*
are ours, numbered, and each holds one plain integer: a loop's count, or part of an argument's reference.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias, get_args

from fortran_batch.diagnostics import Place
from fortran_batch.machines.storage import PARTS, Kind
from fortran_batch.machines.wordcode import Operation

# A reference to an argument is four cells: its address, the bounds of the storage that it lies in, and what it is.
# That is a routine's number, or else minus its kind's place in KINDS. A list of arguments is their count, then those.
ADDRESS, LOW, HIGH, WHAT = range(4)
REFERENCE_CELLS = 4
KINDS = tuple(Kind)


class Constant(NamedTuple):
    kind: Kind
    words: tuple[int, ...]
    # For a real, or each part of a complex one: the decimal that the source wrote, which the words only approach.
    meant: tuple[str, ...] = ()


class Temporary(NamedTuple):
    """It lasts no longer than its statement."""

    kind: Kind
    number: int


class Cell(NamedTuple):
    number: int
    kind: Kind = Kind.PLAIN


class Load(NamedTuple):
    kind: Kind
    address: Value
    # As the source has it, for those who print or trace the form.
    name: str = ""


class Apply(NamedTuple):
    """One of the machine's operations."""

    kind: Kind
    name: str
    operation: Operation
    operands: tuple[Value, ...]
    # If it ends a term of integers that the compiler reordered: where each factor, as written, comes in the working.
    written: tuple[int, ...] = ()


class Native(NamedTuple):
    """One of the host's, on single words: + - * & | ^ << >> >>> < <= == or !=. A comparison gives 1 or 0."""

    kind: Kind
    operator: str
    left: Value
    right: Value


class Join(NamedTuple):
    """The words of its parts, taken as one value of this kind."""

    kind: Kind
    parts: tuple[Value, ...]


class Part(NamedTuple):
    """As many of a value's words as this kind has, from the one numbered `first`."""

    kind: Kind
    whole: Value
    first: int


class Within(NamedTuple):
    """An address, checked to lie with `size` bytes between two bounds. `site` says what to do if it does not."""

    address: Value
    size: int
    low: Value
    high: Value
    # Where the array starts.
    origin: Value
    site: int
    kind: Kind = Kind.PLAIN


Value: TypeAlias = Constant | Temporary | Cell | Load | Apply | Native | Join | Part | Within

_VALUES = get_args(Value)


class Card(NamedTuple):
    """What follows belongs to this one of the program's places."""

    place: int


class Set(NamedTuple):
    target: Temporary | Cell
    value: Value


class Store(NamedTuple):
    address: Value
    value: Value
    name: str = ""


class CopyReference(NamedTuple):
    """To the cells that start at this number, from those that start at a number to be worked out."""

    target: int
    source: Value


class Call(NamedTuple):
    """The result is the address of a function's value, or the number of a subroutine's alternate return."""

    result: Temporary
    routine: Value
    # The number of the first cell of its list of arguments.
    arguments: int


class Service(NamedTuple):
    """Something that the run-time system does, in Python. It takes and gives plain integers."""

    result: Temporary
    name: str
    details: Any = None
    operands: tuple[Value, ...] = ()


class BeginOutput(NamedTuple):
    transfer: int
    unit: Value


class Item(NamedTuple):
    """So many elements of an input or output list. Output takes them now; input fills them at the next `read`."""

    item: int
    address: Value
    elements: Value


class EndOutput(NamedTuple):
    transfer: int


class Note(NamedTuple):
    """Plain integers for whoever is watching the run."""

    number: int
    words: tuple[Value, ...]


Instruction: TypeAlias = Card | Set | Store | CopyReference | Call | Service | BeginOutput | Item | EndOutput | Note


class Switch(NamedTuple):
    """To the target that a plain integer numbers from 0, or to the last if there is none such.

    So a jump has one target, and a test has two: for false, and for true.
    """

    targets: tuple[Block, ...]
    choice: Value | None = None


class Return(NamedTuple):
    value: Value


class Block:
    def __init__(self) -> None:
        self.instructions: list[Instruction] = []
        self.exit: Switch | Return | None = None
        # No temporary is live at the start of a statement, so the code may be cut there.
        self.starts_statement = False


class Procedure(NamedTuple):
    """A program unit or a statement function."""

    name: str
    blocks: list[Block]
    # Where a call leaves the number of its list of arguments.
    arguments: Cell
    # A statement function's. It has no `Card`, so that trouble in it is laid at the door of its caller.
    place: Place | None = None


def operands_of(node: Value | Instruction | Switch | Return) -> list[Value]:
    """The values directly within it."""
    fields = (field if type(field) is tuple else (field,) for field in node)
    return [part for field in fields for part in field if isinstance(part, _VALUES)]


@lru_cache(maxsize=4096)
def plain(integer: int) -> Constant:
    """Wrapped to 64 bits, as the host would."""
    return Constant(Kind.PLAIN, ((integer + (1 << 63)) % (1 << 64) - (1 << 63),))


def word_shape(kind: Kind, words: tuple[Any, ...]) -> Any:
    """A value's words, nested as an operation takes them."""
    if kind in PARTS:
        half = len(words) // 2
        return word_shape(PARTS[kind], words[:half]), word_shape(PARTS[kind], words[half:])
    return words if len(words) > 1 else words[0]
