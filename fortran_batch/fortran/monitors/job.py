"""What every monitor gives: a job's source, its data, its units, and what its control cards show of the machine."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Literal, NamedTuple, TypeAlias

from fortran_batch.batch.deck import Deck, EndOfCards
from fortran_batch.batch.job import CARD_TAPES, PRINT_TAPES, PUNCH_TAPE
from fortran_batch.characters import END_OF_FILE
from fortran_batch.diagnostics import Diagnostic, Place
from fortran_batch.fortran.monitors.openings import starts_job
from fortran_batch.fortran.syntax.tree import Device

Role: TypeAlias = Device | Literal["scratch"]

# A statement that names no unit goes to the first here that has its role.
USUAL_ROLES: Mapping[int, Device] = {
    **dict.fromkeys(CARD_TAPES, "reader"),
    **dict.fromkeys(PRINT_TAPES, "printer"),
    PUNCH_TAPE: "punch",
}


class Data:
    """The cards from where the deck stands up to one that `ends` them, each translated by `table`.

    If that card is one of `marks`, it ends only a section, and the program may read on after it.
    """

    def __init__(self, deck: Deck, ends: Callable[[str], object], marks: Callable[[str], object] | None = None):
        self.deck = deck
        self.ends = ends
        self.marks = marks
        self.table: Mapping[int, str] = {}

    def is_data(self, count: int) -> bool:
        """Whether there are so many more in this section."""
        return (
            len(cards := self.deck.peek(count)) == count and END_OF_FILE not in cards and not any(map(self.ends, cards))
        )

    def is_over(self) -> bool:
        return not self.is_data(1)

    def next_card(self) -> Place:
        if self.is_over():
            raise EndOfCards
        card = self.deck.next_card()
        return card._replace(image=card.image.translate(self.table)) if self.table else card

    def next_section(self) -> Place | None:
        """Pass the mark at which the deck stands, if it does, and give it."""
        if not self.marks or not any(map(self.marks, self.deck.peek(1))):
            return None
        mark = next(self.deck.remaining())
        if starts_job(self.deck):
            self.ends, self.marks = lambda _: True, None
        return mark

    def section(self) -> Iterator[Place]:
        while not self.is_over():
            yield self.deck.next_card()

    def rest(self) -> Iterator[Place]:
        yield from self.section()
        while self.next_section():
            yield from self.section()


class DataSet(NamedTuple):
    """A file that a control card names. It is never opened: it holds only what the job's own steps have written."""

    name: str
    place: Place
    # It was to outlast the job.
    is_kept: bool
    records: list[str | bytes | None]
    # What is written goes after what is there.
    is_extended: bool = False
    # A later step may read it.
    is_passed: bool = True


class Dummy:
    """A unit that is always at its end, and forgets what is written."""


# Besides these, a unit may have cards of its own, or be the same file as the unit of another number.
File: TypeAlias = DataSet | Dummy | Data | int


class Clue(NamedTuple):
    """Something on a card that tells which machine the deck was for."""

    place: Place
    what: str
    # Those that it allows, the likeliest first.
    machines: tuple[str, ...]
    # The compiler, if it names one. Then the machine is no guess.
    dialect: str | None = None
    # The machine that it really points to, if we do not have that one.
    absent: str = ""


class Assembled(NamedTuple):
    """A deck in assembly language or binary, which cannot be run."""

    language: str
    place: Place
    names: tuple[str, ...]
    only_reads_clock: bool


class SourceJob(NamedTuple):
    cards: list[Place]
    errors: list[Diagnostic]
    data: Data | None
    clue: Clue | None = None
    # What the control cards say of units.
    roles: Mapping[int, Role] = {}
    files: Mapping[int, File] = {}
    # The compiler's options that change a result, by each card's file and number.
    options: Mapping[tuple[str, int], tuple[str, ...]] = {}
    assembled: tuple[Assembled, ...] = ()
    # Every card after the last END could be a comment, so none need be read.
    ends_in_comments: bool = False
    comments: tuple[str, ...] = ()
    # The system gave a job only the units that its control cards name.
    names_every_unit: bool = False
    # The bits that the loader of the control cards' own machine put in each word that has no DATA.
    preset: int = 0
    # Is given each scratch unit that was written, for the job's later steps.
    leaves: Callable[[int, list[str | bytes | None]], None] = lambda _unit, _records: None
    # Tells the monitor the return code of the compiler, "FORT", or of the program, "GO".
    ended: Callable[[str, int], None] = lambda _part, _code: None

    def options_at(self, place: Place) -> tuple[str, ...]:
        return self.options.get((place.file, place.card), ())
