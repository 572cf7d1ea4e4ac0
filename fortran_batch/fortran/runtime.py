"""A running job's memory, its sense lights, and the operator who watches its limits."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeAlias

from fortran_batch.batch.job import Job
from fortran_batch.diagnostics import JobEnded, Place
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.storage import Kind

DEFAULT_SECONDS, SECONDS_A_CARD = 40, 0.005
DEFAULT_PAGES, PAGES_A_CARD = 2_000, 1
DEFAULT_WORDS = 4_000_000
LINES_A_PAGE = 60

# An argument: its address; the bounds of the storage that it lies in; and the routine, if it is one.
Reference: TypeAlias = "tuple[int, int, int, Routine | None]"

NO_ARGUMENT: Reference = (0, 0, 0, None)

_BETWEEN_CHECKS = range(4096)
# A variable of the wrong type may be read a few words beyond its own.
_SLACK = 4


def reference_to(block: range) -> Reference:
    return block.start, block.start, block.stop, None


class Stop(Exception):
    """The job ends normally."""


class Routine:
    """Anything that can be called. A function leaves its value at `result`."""

    # For a routine of the deck: the kind of its value, then those of its arguments.
    kinds: Sequence[Kind] = ()

    def __init__(self, name: str, arity: int, call: Callable[[Sequence[Reference]], None], result: int = 0):
        self.name = name
        self.arity = arity
        self.call = call
        self.result = result


class Body:
    """A program unit's code: each step does one statement and returns the next one's number, or -1."""

    def __init__(self, name: str, runtime: Runtime):
        self.name = name
        self.runtime = runtime
        self.steps: list[Callable[[], int]] = []
        self.places: list[Place] = []
        self.arguments: list[Reference] = []
        self.on_entry: list[Callable[[], None]] = []
        self.at = 0
        self.running = False

    def call(self, arguments: Sequence[Reference]) -> None:
        runtime, steps = self.runtime, self.steps
        if self.running:
            raise runtime.fault(f"{self.name} is called while it is still running; FORTRAN had no recursion")
        runtime.tick()
        self.arguments[:] = arguments
        caller, runtime.body, self.running = runtime.body, self, True
        for prepare in self.on_entry:
            prepare()
        at = 0
        while at >= 0:
            for _ in _BETWEEN_CHECKS:
                self.at = at
                at = steps[at]()
                if at < 0:
                    break
            else:
                runtime.check_time()
        runtime.body, self.running = caller, False


class Runtime:
    def __init__(self, job: Job):
        self.job = job
        self.machine = job.machine
        self.storage = job.machine.storage
        self.limits = job.setup.limits
        # No variable has address 0, which is where a subroutine "leaves its value".
        self.memory: list[Any] = [0] * (2 * _SLACK)
        self.load: Callable[[int, Kind], Any] = partial(self.storage.load, self.memory)
        self.words_used = 0
        self.commons: dict[str, range] = {}
        self.body: Body | None = None
        self.lights: set[int] = set()
        # Troubles that the program looks for itself are no news to its user.
        self.expected = {Trouble.UNDERFLOW}
        self.warned: set[tuple[str, int]] = set()
        self.cards_read = self.pages = self.lines_on_page = self.ticks = 0
        self.restart_clock()

    def restart_clock(self) -> None:
        self.started = time.process_time()

    @property
    def place(self) -> Place:
        """The statement being obeyed."""
        return self.body.places[self.body.at] if self.body else Place(self.job.deck.name)

    def fault(self, message: str) -> JobEnded:
        return JobEnded(message, self.place, code="job-stopped")

    def warn_once(self, code: str, message: str) -> None:
        if (code, self.place.card) not in self.warned:
            self.warned.add((code, self.place.card))
            self.job.warn(code, message, self.place)

    def on_trouble(self, trouble: Trouble, lines: Sequence[str]) -> None:
        for line in lines or self.machine.trouble_lines.get(trouble, ()):
            self.count_line(line)
            self.job.printer.message(line)
        if trouble not in self.expected:
            self.warn_once(trouble.name.lower().replace("_", "-"), f"{trouble.value}; the job went on")

    def use_words(self, count: int, place: Place | None = None) -> None:
        self.words_used += count
        if self.words_used > (most := self.limits.words or DEFAULT_WORDS):
            message = f"the job passed its storage limit of {most:,} words; raise it with --storage-limit"
            raise JobEnded(message, place or self.place, code="limit")

    def allocate(self, count: int, place: Place | None = None) -> range:
        self.use_words(count, place)
        start = len(self.memory) - _SLACK
        self.memory += [0] * count
        return range(start, start + count)

    def store(self, address: int, kind: Kind, value: Any) -> None:
        if self.storage.sizes[kind] == 1:
            self.memory[address] = value
        else:
            cells = self.storage.cells(value, kind)
            self.memory[address : address + len(cells)] = cells

    def set_light(self, number: int) -> None:
        """Light 0 puts them all out."""
        self.lights = self.lights | {number} if number else set()

    def test_light(self, number: int) -> bool:
        was_on = number in self.lights
        self.lights.discard(number)
        return was_on

    def tick(self) -> None:
        self.ticks += 1
        if not self.ticks & 255:
            self.check_time()

    def check_time(self) -> None:
        most = self.limits.seconds or DEFAULT_SECONDS + SECONDS_A_CARD * self.cards_read
        if time.process_time() - self.started > most:
            message = f"the job passed its time limit of {most:.4g} seconds; raise it with --time-limit"
            raise JobEnded(message, self.place, code="limit")

    def count_line(self, line: str) -> None:
        self.lines_on_page += 1
        if line.startswith("1") or self.lines_on_page > LINES_A_PAGE or not self.pages:
            self.pages, self.lines_on_page = self.pages + 1, 1
            if self.pages > (most := self.limits.pages or DEFAULT_PAGES + PAGES_A_CARD * self.cards_read):
                message = f"the job passed its limit of {most:,} pages; raise it with --page-limit"
                raise JobEnded(message, self.place, code="limit")
