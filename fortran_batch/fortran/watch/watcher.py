"""What every watcher needs: the notes in order, among the job's input, its output and the library's doings."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from fortran_batch.batch.job import Setup, ignore
from fortran_batch.batch.printer import PrintedLine
from fortran_batch.diagnostics import Place
from fortran_batch.fortran.native import memory_map as at
from fortran_batch.fortran.runtime.fields import element_kind, namelist_members
from fortran_batch.fortran.runtime.inputs import Inputs
from fortran_batch.fortran.runtime.log import events_of
from fortran_batch.fortran.runtime.state import Runtime
from fortran_batch.fortran.runtime.writing import images_of, numbers_of
from fortran_batch.fortran.typed import code
from fortran_batch.fortran.typed.program import Program, Transfer
from fortran_batch.fortran.watch.notes import Step, add_notes
from fortran_batch.machines.arithmetic import Array
from fortran_batch.machines.storage import PARTS, Kind

# It takes a note's words.
Follower = Callable[[list[int]], Any]


class Element(NamedTuple):
    """One value of an output list, and what the watcher had beside it at that moment."""

    name: str
    kind: Kind
    image: bytes
    kept: Any


class Output(NamedTuple):
    """One WRITE. Its lines are numbered as in the listing, and it has none unless it was for the printer."""

    transfer: Transfer
    place: Place
    elements: list[Element]
    lines: list[tuple[int, PrintedLine]]
    unit: int


class SeenEnough(Exception):
    """The last line that was asked for has been printed."""


class Watcher:
    """One serves all the jobs of a deck. A subclass supplies the methods that here do nothing."""

    def __init__(self, last_line: float = math.inf, on_progress: Callable[[int], None] = ignore):
        """`on_progress` is told how many of the log's entries have been seen."""
        self.last_line = last_line
        self.on_progress = on_progress
        self.lines_printed = self.entries_seen = 0
        self.open: list[Output] = []

    def fitted(self, setup: Setup) -> Setup:
        return setup._replace(watcher=self, trace=self.printed)

    def begin(self) -> None:
        """A job is about to run."""

    def follower(self, step: Step) -> Follower:
        """For any step but a library call's."""
        return ignore

    def beside(self, address: int, kind: Kind, image: bytes) -> Any:
        """What is kept for this element, which is about to be written."""

    def changed(self, address: int, image: bytes) -> None:
        """A READ or a library routine has stored this."""

    def copied(self, address: int, size: int) -> None:
        """The run-time system has looked at this storage."""

    def wrote(self, output: Output) -> None:
        """A WRITE has ended."""

    def prepare(self, program: Program) -> None:
        self.steps = add_notes(program)

    def attach(self, runtime: Runtime, inputs: Inputs) -> None:
        self.runtime, self.inputs, self.open = runtime, inputs, []
        # The library routines under way.
        self.routines: list[str] = []
        self.followers: list[Follower | None] = [None] * len(self.steps)
        self.lengths = [max(1, -(-step.length // at.ENTRY_WORDS)) for step in self.steps]
        self.unfinished = np.zeros((0, 1 + at.ENTRY_WORDS), np.int64)
        self.begin()
        runtime.memory.watcher = self

    def put(self, address: int, image: bytes) -> None:
        self.runtime.flush()
        self.changed(address, image)

    def printed(self, line: PrintedLine) -> None:
        self.lines_printed += 1
        if self.open:
            self.open[-1].lines.append((self.lines_printed, line))

    def replay(self, entries: Array, deal_with: Callable[[Array], None]) -> None:
        """Follow the log's notes, and pass on the rest of it, in their order."""
        self.on_progress(self.entries_seen)
        events, self.entries_seen = events_of(entries), self.entries_seen + len(entries)
        is_alone = (events != at.NOTE) & (events != at.ELEMENT)
        cuts = np.flatnonzero((events[1:] != events[:-1]) | is_alone[1:]) + 1
        for start, end in pairwise([0, *cuts.tolist(), len(entries)]):
            run, event = entries[start:end], events[start]
            if event == at.NOTE:
                self.follow(run)
                continue
            if event == at.BEGIN:
                place = self.runtime.program.places[run[0, 0] >> at.PLACE_SHIFT]
                transfer = self.runtime.program.transfers[numbers_of(run)[0]]
                self.open.append(Output(transfer, place, [], [], int(run[0, 1])))
            elif event == at.ELEMENT:
                self._take(run)
            deal_with(run)
            if event == at.END:
                self.wrote(self._with_members(self.open.pop()))
                if self.lines_printed >= self.last_line:
                    raise SeenEnough

    def follow(self, entries: Array) -> None:
        entries = np.concatenate((self.unfinished, entries))
        numbers, words = numbers_of(entries).tolist(), entries[:, 1:].ravel().tolist()
        followers, lengths, entry, count = self.followers, self.lengths, 0, len(numbers)
        while entry < count and (end := entry + lengths[number := numbers[entry]]) <= count:
            (followers[number] or self._new_follower(number))(words[at.ENTRY_WORDS * entry : at.ENTRY_WORDS * end])
            entry = end
        self.unfinished = entries[entry:]

    def _new_follower(self, number: int) -> Follower:
        step = self.steps[number]
        if isinstance(call := step.action, code.Service):
            return lambda _: self.routines.pop() if step.is_after else self.routines.append(call.details)
        follower = self.followers[number] = self.follower(step)
        return follower

    def _take(self, entries: Array) -> None:
        items, images = self.runtime.program.items, images_of(entries)
        for row, (number, address) in enumerate(zip(numbers_of(entries).tolist(), entries[:, 1].tolist(), strict=True)):
            self._add(self.open[-1], items[number].name, element_kind(items[number]), address, images[row * at.SLOT :])

    def _add(self, output: Output, name: str, kind: Kind, address: int, image: bytes) -> None:
        image = image[: self.runtime.storage.sizes[kind]]
        output.elements.append(Element(name, kind, image, self.beside(address, kind, image)))

    def _with_members(self, output: Output) -> Output:
        if output.transfer.form == "namelist":
            for member, (kind, addresses) in namelist_members(self.runtime, output.transfer).items():
                size = self.runtime.storage.sizes[part := PARTS.get(kind, kind)]
                for address in range(addresses.start, addresses.stop, size):
                    self._add(output, member.name, part, address, self.runtime.memory.get(address, size))
        return output


class Tally(Watcher):
    """Only counts the entries, which measures the work ahead of a slower watcher."""

    def follow(self, entries: Array) -> None:
        pass


def by_line(output: Output) -> Sequence[tuple[int, PrintedLine, Sequence[Element]]]:
    """Each line with the elements in its fields. A statement with no FORMAT has no fields."""
    lines, first = [], 0
    for number, line in output.lines:
        lines.append((number, line, output.elements[first : first + len(line.fields)]))
        first += len(line.fields)
    return lines
