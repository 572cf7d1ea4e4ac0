"""A model that is FORTRAN FUNCTION cards: its compiling, its checks and its calling."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from fortran_batch.batch.deck import Deck
from fortran_batch.batch.job import Job, Setup
from fortran_batch.diagnostics import BatchError, Diagnostic, JobEnded, Place
from fortran_batch.fortran.loader import LoadedProgram
from fortran_batch.fortran.monitor import next_source
from fortran_batch.fortran.parser import parse_source
from fortran_batch.fortran.runtime import Routine, Runtime, Stop, reference_to
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.reals import Reals
from fortran_batch.machines.storage import Kind
from fortran_batch.media.source import Source
from fortran_batch.programs.cases import Refused
from fortran_batch.programs.nlsqf.fitting import Model


class DeckFunction:
    """F(B,X) or DFDB(I,B,X). Each argument is passed in the precision that the function declares."""

    def __init__(self, runtime: Runtime, routine: Routine, size: int):
        self.runtime = runtime
        self.routine = routine
        self.result_kind, *_, self.vector_kind, self.x_kind = routine.kinds
        self.stride = runtime.storage.sizes[self.vector_kind]
        blocks = [runtime.allocate(words) for words in (1, size * self.stride, runtime.storage.sizes[self.x_kind])]
        self.index, self.vector, self.x = (block.start for block in blocks)
        self.references = [reference_to(block) for block in blocks[-routine.arity :]]
        self.held: list[Any] = [None] * size

    def _store(self, address: int, kind: Kind, value: Any) -> None:
        self.runtime.store(address, kind, value if kind is Kind.DOUBLE else self.runtime.machine.single.shorten(value))

    def value(self, parameters: Reals, x: Reals) -> Reals:
        for number, value in enumerate(parameters.values.tolist()):
            if value != self.held[number]:
                self.held[number] = value
                self._store(self.vector + number * self.stride, self.vector_kind, value)
        return x.mapped(self._at)

    def _at(self, x: Any) -> Any:
        self._store(self.x, self.x_kind, x)
        self.routine.call(self.references)
        return self.runtime.load(self.routine.result, self.result_kind)

    def derivative(self, index: int, parameters: Reals, x: Reals) -> Reals:
        self.runtime.store(self.index, Kind.INTEGER, index + 1)
        slope = self.value(parameters, x)
        # A numerical DFDB nudges the parameter, and may not put it back exactly.
        self.held[index] = self.runtime.load(self.vector + index * self.stride, self.vector_kind)
        if self.vector_kind is Kind.DOUBLE:
            parameters[index] = self.held[index]
        return slope


def unfit_function(routines: Mapping[str, Routine], name: str, arguments: str) -> str:
    """What is wrong with the deck's function of this name, if anything."""
    routine = routines.get(name)
    if not routine or routine.arity != len(arguments.split(",")) or not routine.result:
        return f"NLSQF needs a FUNCTION {name}({arguments}) among the deck's source cards"
    if not all(kind in (Kind.REAL, Kind.DOUBLE) for kind in (routine.kinds[0], *routine.kinds[-2:])):
        return f"{name} and its B and X should be DOUBLE PRECISION"
    return ""


def deck_model(runtime: Runtime, routines: Mapping[str, Routine], size: int, method: str | None) -> Model:
    """Without a numerical method, the derivative is the deck's DFDB."""
    value = DeckFunction(runtime, routines["F"], size).value
    if method:
        return Model.numerical(runtime.machine, value, method)
    return Model(value, DeckFunction(runtime, routines["DFDB"], size).derivative)


def load_model(job: Job) -> LoadedProgram:
    """Compile the FUNCTION cards that come next in the deck."""
    first = Place(job.deck.name, job.deck.taken + 1)
    if not (source := next_source(job.deck)):
        raise JobEnded("the FUNCTION cards for F should begin here", first)
    program = LoadedProgram(job, parse_source(source.cards, job.report), {})
    program.require_no_errors(source.errors)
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
    return deck_model(program.runtime, program.routines, size, None if has_own else method or "richardson")


@contextmanager
def refusing_stop() -> Iterator[None]:
    """Outside a job, a STOP in the model has nothing to end but the fit."""
    try:
        yield
    except Stop:
        raise Refused("the model executed a STOP") from None
