"""A model that is FORTRAN FUNCTION cards: its compiling, its checks and its calling."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from fortran_batch.batch.deck import Deck
from fortran_batch.batch.job import Job, Setup
from fortran_batch.diagnostics import BatchError, Diagnostic, JobEnded, Place
from fortran_batch.fortran.dialects import dialect_on
from fortran_batch.fortran.monitors import next_job
from fortran_batch.fortran.native.memory_map import SLOT
from fortran_batch.fortran.runtime import system
from fortran_batch.fortran.runtime.loader import LoadedProgram, lower_source
from fortran_batch.fortran.runtime.memory import Reference
from fortran_batch.fortran.runtime.state import Stop
from fortran_batch.fortran.syntax.units import parse_source
from fortran_batch.fortran.typed.program import Routine
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.reals import Reals
from fortran_batch.machines.storage import Kind
from fortran_batch.media.source import Source
from fortran_batch.programs.cases import Refused
from fortran_batch.programs.nlsqf.fitting import Model


class DeckFunction:
    """F(B,X) or DFDB(I,B,X). Each argument is passed in the precision that the function declares."""

    def __init__(self, program: LoadedProgram, routine: Routine, size: int):
        self.program = program
        self.routine = routine
        self.memory, self.machine = program.memory, program.runtime.machine
        *_, self.vector_kind, self.x_kind = routine.dummies
        self.stride = self.machine.storage.sizes[self.vector_kind]
        # The workspace's first slots are for the value of any library function that the model calls.
        index, x, vector = program.program.workspace[2 * SLOT :: SLOT][:3]
        blocks = range(index, x), range(vector, vector + size * self.stride), range(x, vector)
        kinds = Kind.INTEGER, self.vector_kind, self.x_kind
        self.references = list(map(Reference.to, blocks, kinds))[-len(routine.dummies) :]
        self.index, self.vector = index, blocks[1][:: self.stride]
        self.slots = range(blocks[1].stop, program.program.workspace.stop - SLOT, SLOT)

    def _image(self, value: Any, kind: Kind) -> bytes:
        return self.machine.storage.image(value if kind is Kind.DOUBLE else self.machine.single.shorten(value), kind)

    def value(self, parameters: Reals, x: Reals) -> Reals:
        self.memory.put(
            self.vector[0], b"".join([self._image(b, self.vector_kind) for b in parameters.values.tolist()])
        )
        points, values, kind = np.ravel(x.values).tolist(), [], self.routine.gives or Kind.REAL
        for first in range(0, len(points), len(self.slots)):
            images = [self._image(point, self.x_kind).ljust(SLOT, b"\0") for point in points[first:][: len(self.slots)]]
            self.memory.put(self.slots.start, b"".join(images))
            self.program.call(self.routine, self.references, self.slots[: len(images)])
            values += [self.memory.load(slot, kind) for slot in self.slots[: len(images)]]
        return Reals.array(x.arithmetic, values) if np.ndim(x.values) else x.like(values[0])

    def derivative(self, index: int, parameters: Reals, x: Reals) -> Reals:
        self.memory.store(self.index, Kind.INTEGER, index + 1)
        slope = self.value(parameters, x)
        # A numerical DFDB nudges the parameter, and may not put it back exactly.
        if self.vector_kind is Kind.DOUBLE:
            parameters[index] = self.memory.load(self.vector[index], Kind.DOUBLE)
        return slope


def unfit_function(routines: Mapping[str, Routine], name: str, arguments: str) -> str:
    """What is wrong with the deck's function of this name, if anything."""
    routine = routines.get(name)
    if not routine or len(routine.dummies) != len(arguments.split(",")) or not routine.gives:
        return f"NLSQF needs a FUNCTION {name}({arguments}) among the deck's source cards"
    if not all(kind in (Kind.REAL, Kind.DOUBLE) for kind in (routine.gives, *routine.dummies[-2:])):
        return f"{name} and its B and X should be DOUBLE PRECISION"
    return ""


def deck_model(program: LoadedProgram, size: int, method: str | None) -> Model:
    """Without a numerical method, the derivative is the deck's DFDB."""
    value = DeckFunction(program, program.routines["F"], size).value
    if method:
        return Model.numerical(program.runtime.machine, value, method)
    return Model(value, DeckFunction(program, program.routines["DFDB"], size).derivative)


def load_model(job: Job) -> LoadedProgram:
    """Compile the FUNCTION cards that come next in the deck."""
    first = Place(job.deck.name, job.deck.taken + 1)
    if not (source := next_job(job.deck)):
        raise JobEnded("the FUNCTION cards for F should begin here", first)
    parsed, dialect = parse_source(source.cards, job.report), dialect_on(job.machine.name)
    program = LoadedProgram(job, lower_source(job, parsed, dialect, system.ENTRIES, other_errors=source.errors))
    if problem := unfit_function(program.routines, "F", "B,X"):
        raise JobEnded(problem, first)
    return program


@contextmanager
def running_case(program: LoadedProgram) -> Iterator[None]:
    """One case of a data deck. It has the time limit to itself, and a STOP in the model ends the job."""
    program.runtime.restart_clock()
    try:
        with program.running():
            yield
    except Stop:
        raise program.runtime.fault("the model stopped the job here") from None


def source_model(machine: Machine, source: str, size: int, method: str | None) -> Model:
    """From text, outside any job. Without a method, the derivative is its DFDB if it has one, or else Richardson's."""
    said: list[Diagnostic] = []
    try:
        program = load_model(
            Job(Deck(Source.of_text(source, "model"), said.append), machine, Setup(report=said.append))
        )
    except BatchError as error:
        raise Refused("\n".join(map(str, [*said, error]))) from None
    has_own = method is None and "DFDB" in program.routines
    if has_own and (problem := unfit_function(program.routines, "DFDB", "I,B,X")):
        raise Refused(problem)
    return deck_model(program, size, None if has_own else method or "richardson")


@contextmanager
def refusing_stop() -> Iterator[None]:
    """Outside a job, a STOP in the model has nothing to end but the fit."""
    try:
        yield
    except Stop:
        raise Refused("the model executed a STOP") from None
