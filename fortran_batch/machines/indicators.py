"""The troubles that arithmetic can meet, and the lights that remember them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from enum import Enum
from typing import NamedTuple

from fortran_batch.machines.format_rules import Message


class Trouble(Enum):
    OVERFLOW = "a result too large for the machine"
    UNDERFLOW = "a result too small for the machine"
    DIVIDE_CHECK = "a division by zero"
    NEGATIVE_ROOT = "the square root of a negative number"
    LOG_OF_ZERO = "the logarithm of zero"
    NEGATIVE_LOG = "the logarithm of a negative number"
    EXP_OVERFLOW = "an exponential too large for the machine"
    ZERO_TO_ZERO = "zero to the power zero"
    BAD_ARGUMENT = "a function or power of a number outside its domain"


class Complaint(NamedTuple):
    """One of a library's own errors."""

    trouble: Trouble
    # What it printed. Lines that hold storage addresses cannot be known, and are left out.
    lines: tuple[str, ...] = ()
    number: int = 0


class UnitErrors(NamedTuple):
    """What a library printed about a READ or WRITE on a {unit}. None: the error ends the job."""

    # A binary READ's list is longer than the record. The rest of the list keeps its values.
    short_record: Message | None = None
    # A READ with no END= has met the end of a file. This ends the job, unless the program has lifted its limit.
    end_of_file: Message | None = None
    # After each of these the statement is skipped. The control cards do not define the unit's {file}th file;
    undefined_file: Message | None = None
    # there is no unit of that number;
    bad_unit: Message | None = None
    # a file of numbered records has no such {record}.
    bad_record: Message | None = None


class ArithmeticFault(ArithmeticError):
    """A trouble that the machine did not survive. `why` finishes the sentence that names it."""

    def __init__(self, trouble: Trouble, lines: Sequence[str] = (), why: str = "which ended a job"):
        super().__init__(trouble.value)
        self.lines = lines
        self.why = why


class Indicators:
    unit_errors = UnitErrors()

    def __init__(self) -> None:
        self.lit: set[Trouble] = set()
        # A running source job, which prints the library's lines and names the card.
        self.listener: Callable[[Trouble, Sequence[str]], None] | None = None

    def signal(self, what: Trouble | Complaint, *words: int) -> None:
        complaint = what if isinstance(what, Complaint) else Complaint(what)
        self.lit.add(complaint.trouble)
        if self.listener:
            self.listener(complaint.trouble, self.lines_for(complaint, words))

    def lines_for(self, complaint: Complaint, words: Sequence[int]) -> Sequence[str]:
        """What the library prints in a source job. It may end the job instead, with an `ArithmeticFault`."""
        return complaint.lines

    def closing_lines(self) -> Sequence[str]:
        """What the library prints when a source job is over."""
        return ()

    def test(self, trouble: Trouble) -> bool:
        """Whether the light was on. Testing puts it out."""
        was_lit = trouble in self.lit
        self.lit.discard(trouble)
        return was_lit

    def overflow_code(self) -> int:
        """What CALL OVERFL gives: 1 after an overflow, or else 2."""
        return 1 if self.test(Trouble.OVERFLOW) else 2

    @contextmanager
    def apart(self) -> Iterator[set[Trouble]]:
        """Gather the troubles of work that is not the job's own, which must not see them."""
        state = self.lit, self.listener
        self.lit, self.listener = set(), None
        try:
            yield self.lit
        finally:
            self.lit, self.listener = state
