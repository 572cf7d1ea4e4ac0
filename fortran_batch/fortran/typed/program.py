"""A whole job in the typed form: its code, and the tables that the code refers to by number."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

from fortran_batch.diagnostics import Place
from fortran_batch.fortran.syntax.tree import Device
from fortran_batch.fortran.typed.code import Block, Constant, Procedure
from fortran_batch.machines.storage import Kind, Storage

if TYPE_CHECKING:
    from fortran_batch.formats.namelist import Member

# Storage that no variable owns, below and above the rest, since one of the wrong type may reach beyond its own words.
SLACK = 64
# Where a read outside an array is sent.
NOWHERE = 0


class Routine:
    """Anything that can be called: a unit's header or ENTRY, a statement function, or a way into the library."""

    procedure: Procedure

    def __init__(self, number: int, name: str, dummies: tuple[Kind, ...], gives: Kind | None):
        # From 1, since 0 in a reference is no routine.
        self.number = number
        self.name = name
        self.dummies = dummies
        # None for a subroutine.
        self.gives = gives
        self.entry = Block()


class Site(NamedTuple):
    """A place where an address is checked. One with no name says nothing of a bad one."""

    name: str
    # The size of an element; 0 for a dummy argument that is no array.
    size: int
    writing: bool


class Transfer(NamedTuple):
    """A READ or a WRITE. What it works out at run time lies in its cells, which `OPERANDS` names."""

    reading: bool
    form: Literal["binary", "buffered", "format", "text", "list", "namelist"]
    cells: int
    # The number of its FORMAT or NAMELIST group; or for `text`, the name of the array that holds a FORMAT.
    format: int = 0
    name: str = ""
    device: Device | None = None
    is_direct: bool = False
    in_storage: bool = False
    has_end: bool = False
    has_error: bool = False
    # Those of the array that holds a FORMAT, and of the one in which ENCODE or DECODE has its text.
    format_kind: Kind = Kind.WORD
    buffer_kind: Kind = Kind.WORD


# For ENCODE and DECODE the unit is a record's length. A NAMELIST's members are a list of arguments.
OPERANDS = UNIT, RECORD, TEXT_START, TEXT_END, BUFFER_START, BUFFER_END, MEMBERS = range(7)
# What the service `read` gives.
GOES_ON, MET_END, MET_ERROR = range(3)


class ListItem(NamedTuple):
    """One place in an input or output list. Each part of a complex value is an element. Text is its own name."""

    transfer: int
    kind: Kind
    name: str


class Group(NamedTuple):
    name: str
    # Each with the kind that it has in storage, and the cells that hold its extents, which may be adjustable.
    members: list[tuple[Member, Kind, list[int]]]


class Image(NamedTuple):
    address: int
    data: bytes
    repeats: int = 1
    # The constant that it holds, if it is a number.
    constant: Constant | None = None
    # The DATA or type statement that gave it, if one did.
    place: Place | None = None


class Spelling(NamedTuple):
    """Hollerith text as it was written, and the element that it starts in if it has one."""

    address: int | None
    kind: Kind
    text: str


@dataclass(eq=False, repr=False)
class Program:
    storage: Storage
    procedures: list[Procedure] = field(default_factory=list)
    routines: list[Routine] = field(default_factory=list)
    main: Routine | None = None
    # The deck's own routines, by name.
    defined: dict[str, Routine] = field(default_factory=dict)
    places: list[Place] = field(default_factory=list)
    # The later cards of each statement that has any, by its first card's file and number.
    continuations: dict[tuple[str, int], list[Place]] = field(default_factory=dict)
    sites: list[Site] = field(default_factory=list)
    transfers: list[Transfer] = field(default_factory=list)
    items: list[ListItem] = field(default_factory=list)
    formats: list[str] = field(default_factory=list)
    groups: list[Group] = field(default_factory=list)
    spellings: list[Spelling] = field(default_factory=list)
    # Each cell's first value.
    cells: list[int] = field(default_factory=list)
    # The bytes of storage in use, and what is in them at the start, in the order that it is put there.
    size: int = SLACK
    images: list[Image] = field(default_factory=list)
    # The storage of every variable and COMMON block, which a loader may fill beforehand.
    variables: list[range] = field(default_factory=list)
    commons: dict[str, range] = field(default_factory=dict)
    # The blocks of COMMON end to end, with room after the last, where a store beyond one of them may land.
    common_area: range = range(0)
    # Each unit's own arrays end to end, where a store beyond one of them may land.
    array_areas: list[range] = field(default_factory=list)
    # The storage that each overlay brings in afresh, by its two levels.
    overlays: dict[tuple[int, int], list[range]] = field(default_factory=dict)
    # Where Python puts the arguments of a routine that it calls, and a library function its value.
    workspace: range = range(0)
    # Where a library function may leave its next values; and two cells, with the next one's address and their end.
    stock: range = range(0)
    stock_cells: int = 0

    def new_cells(self, *values: int) -> int:
        self.cells += values
        return len(self.cells) - len(values)

    def new_routine(self, name: str, dummies: tuple[Kind, ...], gives: Kind | None) -> Routine:
        self.routines.append(Routine(len(self.routines) + 1, name, dummies, gives))
        return self.routines[-1]
