"""The troubles that arithmetic can meet, and the lights that remember them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import Enum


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


class ArithmeticFault(ArithmeticError):
    """A trouble that the machine did not survive."""

    def __init__(self, trouble: Trouble):
        super().__init__(trouble.value)


class Indicators:
    def __init__(self, fatal: frozenset[Trouble] = frozenset()):
        self.fatal = fatal
        self.lit: set[Trouble] = set()
        self.listener: Callable[[Trouble], None] | None = None

    def signal(self, trouble: Trouble) -> None:
        if trouble in self.fatal:
            raise ArithmeticFault(trouble)
        self.lit.add(trouble)
        if self.listener:
            self.listener(trouble)

    def test(self, trouble: Trouble) -> bool:
        """Whether the light was on. Testing puts it out."""
        was_lit = trouble in self.lit
        self.lit.discard(trouble)
        return was_lit

    @contextmanager
    def apart(self) -> Iterator[set[Trouble]]:
        """Gather the troubles of work that is not the job's own, which must not see them."""
        state = self.fatal, self.lit, self.listener
        self.fatal, self.lit, self.listener = frozenset(), set(), None
        try:
            yield self.lit
        finally:
            self.fatal, self.lit, self.listener = state

    @contextmanager
    def unheard(self) -> Iterator[None]:
        """For a library routine, which reports its own troubles in its own terms."""
        listener, self.listener = self.listener, None
        try:
            yield
        finally:
            self.listener = listener
