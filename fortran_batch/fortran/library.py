"""Routines written in Python that a job can call, and the way that they reach their arguments."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from fortran_batch.batch.fit import Case, Curve
from fortran_batch.batch.printer import Printer
from fortran_batch.fortran.runtime import Reference, Routine, Runtime, Stop, reference_to
from fortran_batch.fortran.tapes import Tapes
from fortran_batch.machines.arithmetic import Array
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.reals import Reals
from fortran_batch.machines.storage import Kind, Part


class Argument:
    def __init__(self, runtime: Runtime, reference: Reference, description: str):
        self.runtime = runtime
        self.start, low, self.end, _ = reference
        self.description = description
        if not low <= self.start <= self.end:
            raise runtime.fault(f"{description} is outside its array")

    def _addresses(self, elements: int | Array, kind: Kind) -> Array:
        """`elements` is a count, or the numbers of the elements from 0."""
        size = self.runtime.storage.sizes[kind]
        needed = elements if isinstance(elements, int) else int(elements.max(initial=-1)) + 1
        if self.start + needed * size > self.end:
            raise self.runtime.fault(f"{self.description} is too small: it must hold {needed} of type {kind.value}")
        return self.start + (np.arange(elements) if isinstance(elements, int) else elements) * size

    def integer(self) -> int:
        return int(self.runtime.load(self.start, Kind.INTEGER))

    def real(self, kind: Kind) -> Reals:
        arithmetic, given = self.runtime.machine.arithmetic(kind), self._check_kind(kind)
        value = self.runtime.load(self.start, given or kind)
        return Reals(arithmetic, arithmetic.shorten(value) if given is Kind.DOUBLE else value)

    def _check_kind(self, kind: Kind) -> Kind | None:
        """The other precision, if that is what the argument holds."""
        cell = self.runtime.memory[self.start]
        given = cell.kind if isinstance(cell, Part) else Kind.REAL if isinstance(cell, float) else kind
        if given is kind:
            return None
        self.runtime.warn_once("argument-type", f"{self.description} holds {given.value}, and should be {kind.value}")
        return given

    def reals(self, elements: int | Array, kind: Kind, exact: bool = False) -> Reals:
        self._check_kind(kind)
        addresses = self._addresses(elements, kind)
        values = [self.runtime.load(address, kind) for address in addresses.ravel().tolist()]
        arithmetic = self.runtime.machine.arithmetic(kind)
        # The NBS routines leave exact sums in storage on `modern`, and must get them back unrounded.
        return Reals(arithmetic, np.array(values, object if exact else arithmetic.dtype).reshape(addresses.shape))

    def set_integer(self, value: int) -> None:
        self.runtime.store(self.start, Kind.INTEGER, value)

    def set_reals(self, values: Any, kind: Kind, elements: Array | None = None) -> None:
        flat = np.ravel(values.values if isinstance(values, Reals) else values).tolist()
        addresses = self._addresses(len(flat) if elements is None else elements, kind)
        for address, value in zip(addresses.ravel().tolist(), flat, strict=True):
            self.runtime.store(address, kind, value)

    def after(self, words: int) -> Argument:
        return Argument(self.runtime, (min(self.start + words, self.end), 0, self.end, None), self.description)


class Context(NamedTuple):
    """What a library routine can use of the job that called it."""

    runtime: Runtime
    tapes: Tapes
    # The deck's own routines.
    routines: Mapping[str, Routine]

    def printer(self, unit: int) -> Printer:
        return self.tapes[unit].printer()

    def finite(self, name: str, *arrays: Reals) -> list[Array]:
        values = [array.values for array in arrays]
        if not all(np.isfinite(np.asarray(array, float)).all() for array in values):
            raise self.runtime.fault(f"{name} was given a value that is not finite")
        return values

    def keep(self, program: str, values: dict[str, Any], curve: Curve | None) -> None:
        self.runtime.job.keep(Case(program, "", self.runtime.place.card, values, curve))

    def common(self, name: str) -> Argument:
        return Argument(self.runtime, reference_to(self.runtime.commons[name]), f"COMMON /{name}/")


class Common(NamedTuple):
    name: str
    kinds: tuple[Kind, ...]
    # What the library's BLOCK DATA puts in the first word.
    first: int = 0


class Entry(NamedTuple):
    """`run` takes a Context and then an Argument for each name in `arguments`."""

    arguments: str
    run: Callable[..., None]
    commons: tuple[Common, ...] = ()
    # An indicator that the routine tests.
    tests: Trouble | None = None

    def bind(self, name: str, context: Context) -> Routine:
        names = self.arguments.split()
        if self.tests:
            context.runtime.expected.add(self.tests)

        def call(references: Sequence[Reference]) -> None:
            context.runtime.check_time()
            given = zip(references, names, strict=False)
            self.run(context, *(Argument(context.runtime, ref, f"{name}'s argument {word}") for ref, word in given))

        return Routine(name, len(names), call)


def _exit(_: Context) -> None:
    raise Stop


def _dump(stops: bool) -> Entry:
    def run(context: Context) -> None:
        context.runtime.warn_once("dump", "no dump of storage is printed")
        if stops:
            raise Stop

    return Entry("", run)


def _tester(trouble: Trouble) -> Entry:
    def run(context: Context, answer: Argument) -> None:
        answer.set_integer(1 if context.runtime.machine.indicators.test(trouble) else 2)

    return Entry("J", run, tests=trouble)


SYSTEM_ENTRIES = {
    "EXIT": Entry("", _exit),
    "DUMP": _dump(stops=True),
    "PDUMP": _dump(stops=False),
    "SLITE": Entry("I", lambda context, i: context.runtime.set_light(i.integer())),
    "SLITET": Entry("I J", lambda context, i, j: j.set_integer(2 - context.runtime.test_light(i.integer()))),
    "SSWTCH": Entry(
        "I J", lambda context, i, j: j.set_integer(2 - (i.integer() in context.runtime.job.setup.switches))
    ),
    "OVERFL": _tester(Trouble.OVERFLOW),
    "DVCHK": _tester(Trouble.DIVIDE_CHECK),
}
