"""Leads a job along the path of exact arithmetic: the true values decide each test, and which integer a real becomes.

The machine's own numbers then mean little, but their shadows are what exact arithmetic would have printed.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NoReturn

from fortran_batch.diagnostics import Place
from fortran_batch.fortran.typed import code
from fortran_batch.fortran.typed.program import Program
from fortran_batch.fortran.watch.evaluation import Parted
from fortran_batch.fortran.watch.notes import Step, add_notes
from fortran_batch.fortran.watch.shadow import Shadow
from fortran_batch.fortran.watch.watcher import Follower, Output, SeenEnough
from fortran_batch.machines.arithmetic import Array
from fortran_batch.machines.storage import Kind

# The partings that can be mended.
STEERED = ("test", "integer")
# An iteration goes on longer for more digits, but one that rounding alone brought to an end goes on for ever.
_TIMES_AS_LONG, _SPARE_ENTRIES = 3, 200_000
# A question to Python costs about as much as following so many entries.
_ENTRIES_A_QUESTION = 10


class Steered(Shadow):
    """It stops once it has obeyed the same WRITEs as the machine did, or as soon as it cannot."""

    def __init__(self, wanted: Sequence[Output], entries: int, on_progress: Callable[[int], None]):
        super().__init__(float("inf"), on_progress)
        self.wanted = wanted
        self.entries_left = _TIMES_AS_LONG * entries + _SPARE_ENTRIES
        self.has_arrived = self.has_ended = False

    def prepare(self, program: Program) -> None:
        self.cell = program.new_cells(0)
        self.steps = add_notes(program, code.Cell(self.cell))

    def replay(self, entries: Array, deal_with: Callable[[Array], None]) -> None:
        self.entries_left -= len(entries) + _ENTRIES_A_QUESTION
        if self.has_ended or self.entries_left < 0:
            raise SeenEnough
        super().replay(entries, deal_with)

    def may_share_a_mistake(self) -> bool:
        """Losing a term is how an iteration ends here; and the shadow of the machine's path has been checked for it."""
        return False

    def parted(self, place: Place, cause: str) -> None:
        if cause not in STEERED:
            self.end()

    def end(self, has_arrived: bool = False) -> NoReturn:
        self.has_ended, self.has_arrived = True, has_arrived
        raise SeenEnough

    def follower(self, step: Step) -> Follower:
        if not step.is_question:
            return super().follower(step)
        assert step.value
        value, at, cells = self.evaluator.function(step.value, step), step.value.words.start, self.runtime.memory.cells

        def choose(words: list[int]) -> None:
            choice = shadow.true if isinstance(shadow := value(words), Parted) else words[at]
            cells[self.cell] = self.end() if choice is None else choice

        def make_whole(words: list[int]) -> None:
            true, loss = value(words)
            if loss and loss.way == "overflow":
                self.end()
            image = self.storage.image(int(true), Kind.INTEGER)
            cells[self.cell] = self.storage.words(image, Kind.INTEGER)[0] if loss else words[at]

        return choose if isinstance(step.action, code.Switch) else make_whole

    def wrote(self, output: Output) -> None:
        super().wrote(output)
        if output.lines:
            wanted = self.wanted[len(self.outputs) - 1]
            is_same = (output.place, len(output.elements)) == (wanted.place, len(wanted.elements))
            if not is_same or len(self.outputs) == len(self.wanted):
                self.end(is_same)
