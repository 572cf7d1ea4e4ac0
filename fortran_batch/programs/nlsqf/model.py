"""A model that is FORTRAN FUNCTION cards: its compiling, its checks and its calling."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from copy import copy
from typing import Any

import numpy as np

from fortran_batch.batch.deck import Deck
from fortran_batch.batch.job import Job, Setup, ignore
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
from fortran_batch.programs.nlsqf import compiled
from fortran_batch.programs.nlsqf.fitting import Model


class DeckFunction:
    """F(B,X) or DFDB(I,B,X). Each argument is passed in the precision that the function declares."""

    point_dimensions = 0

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
        points, values, kind = self._points(x), [], self.routine.gives or Kind.REAL
        for first in range(0, len(points), len(self.slots)):
            images = self._slot_images(points[first : first + len(self.slots)])
            self.memory.put(self.slots.start, b"".join([image.ljust(SLOT, b"\0") for image in images]))
            self.program.call(self.routine, self.references, self.slots[: len(images)])
            values += [self.memory.load(slot, kind) for slot in self.slots[: len(images)]]
        return Reals.array(x.arithmetic, values) if np.ndim(x.values) > self.point_dimensions else x.like(values[0])

    def _points(self, x: Reals) -> list[Any]:
        return list(np.ravel(x.values).tolist())

    def _slot_images(self, points: list[Any]) -> list[bytes]:
        """The last argument of each call."""
        return [self._image(point, self.x_kind) for point in points]

    def derivative(self, index: int, parameters: Reals, x: Reals) -> Reals:
        self.memory.store(self.index, Kind.INTEGER, index + 1)
        slope = self.value(parameters, x)
        # A numerical DFDB nudges the parameter, and may not put it back exactly.
        if self.vector_kind is Kind.DOUBLE:
            parameters[index] = self.memory.load(self.vector[index], Kind.DOUBLE)
        return slope


class RowFunction(DeckFunction):
    """One whose X is an array of several predictors. It is reached through our own function of B, X and K."""

    point_dimensions = 1

    def __init__(self, program: LoadedProgram, routine: Routine, size: int, predictors: int):
        super().__init__(program, routine, size)
        self.routine, self.predictors = program.routines[compiled.by_row(routine.name)], predictors
        # A value takes no more room than a slot, so this leaves enough for each slot's row.
        self.slots = self.slots[: len(self.slots) // (predictors + 1)]
        self.rows = range(self.slots.stop, self.slots.stop + len(self.slots) * predictors * self.stride)
        last = self.references.pop()
        self.references += [
            Reference.to(self.rows, Kind.DOUBLE),
            Reference.to(range(last.low, last.high), Kind.INTEGER),
        ]

    def _points(self, x: Reals) -> list[Any]:
        rows: list[Any] = x.values.reshape(-1, self.predictors).tolist()
        return rows

    def _slot_images(self, points: list[Any]) -> list[bytes]:
        self.memory.put(self.rows.start, b"".join([self._image(x, Kind.DOUBLE) for row in points for x in row]))
        return [self.machine.storage.image(1 + row * self.predictors, Kind.INTEGER) for row in range(len(points))]


def unfit_function(routines: Mapping[str, Routine], name: str, arguments: str) -> str:
    """What is wrong with the deck's function of this name, if anything."""
    routine = routines.get(name)
    if not routine or len(routine.dummies) != len(arguments.split(",")) or not routine.gives:
        return f"NLSQF needs a FUNCTION {name}({arguments}) among the deck's source cards"
    if not all(kind in (Kind.REAL, Kind.DOUBLE) for kind in (routine.gives, *routine.dummies[-2:])):
        return f"{name} and its B and X should be DOUBLE PRECISION"
    return ""


def deck_model(program: LoadedProgram, size: int, method: str | None, predictors: int = 1) -> Model:
    """Without a numerical method, the derivative is the deck's DFDB."""
    machine, routines = program.runtime.machine, program.routines

    def function(name: str) -> DeckFunction:
        if predictors == 1:
            return DeckFunction(program, routines[name], size)
        if compiled.by_row(name) not in routines:
            raise Refused(f"with several predictors, {name} and its B and X must be DOUBLE PRECISION")
        return RowFunction(program, routines[name], size, predictors)

    value = function("F").value
    if method == "richardson" and compiled.serves(machine) and compiled.RICHARDSON in routines:
        constants = [machine.storage.image(machine.double.nearest(1, parts), Kind.DOUBLE) for parts in (100, 200)]
        common = program.program.commons[compiled.COMMON]
        program.memory.put(common.start, b"".join([*constants, machine.storage.image(size, Kind.INTEGER)]))
        return Model(value, function(compiled.RICHARDSON).derivative)
    return Model.numerical(machine, value, method) if method else Model(value, function("DFDB").derivative)


def _is_all_double(routine: Routine | None, count: int) -> bool:
    """Of a function that should have `count` arguments, of which the last two are B and X."""
    return bool(routine and len(routine.dummies) == count and {routine.gives, *routine.dummies[-2:]} == {Kind.DOUBLE})


def load_model(job: Job) -> LoadedProgram:
    """Compile the FUNCTION cards that come next in the deck."""
    first = Place(job.deck.name, job.deck.taken + 1)
    if not (source := next_job(job.deck)):
        raise JobEnded("the FUNCTION cards for F should begin here", first)
    parsed, dialect = parse_source(source.cards, job.report), dialect_on(job.machine.name)
    lowered = lower_source(job, parsed, dialect, system.ENTRIES, other_errors=source.errors)
    if problem := unfit_function(routines := lowered.program.defined, "F", "B,X"):
        raise JobEnded(problem, first)
    doubles = [name for name, count in (("F", 2), ("DFDB", 3)) if _is_all_double(routines.get(name), count)]
    if "F" in doubles:
        # All that there is to say of the deck's cards has been said.
        (quiet := copy(job)).report = ignore
        own = parse_source(compiled.own_cards(doubles, first), ignore)
        lowered = lower_source(quiet, own._replace(units=parsed.units + own.units), dialect, system.ENTRIES)
    return LoadedProgram(job, lowered)


@contextmanager
def running_case(program: LoadedProgram) -> Iterator[None]:
    """One case of a data deck. It has the time limit to itself, and a STOP in the model ends the job."""
    program.runtime.restart_clock()
    try:
        with program.running():
            yield
    except Stop:
        raise program.runtime.fault("the model stopped the job here") from None


def source_model(machine: Machine, source: str, size: int, method: str | None, predictors: int) -> Model:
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
    return deck_model(program, size, None if has_own else method or "richardson", predictors)


@contextmanager
def refusing_stop() -> Iterator[None]:
    """Outside a job, a STOP in the model has nothing to end but the fit."""
    try:
        yield
    except Stop:
        raise Refused("the model executed a STOP") from None
