"""Routines written in Python that a job can call, and the way that they reach their arguments."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fortran_batch.batch.fit import Case, Curve
from fortran_batch.batch.printer import Printer
from fortran_batch.fortran.lowering.linker import Common
from fortran_batch.fortran.runtime.memory import Reference
from fortran_batch.fortran.runtime.state import Runtime
from fortran_batch.fortran.runtime.units import Units
from fortran_batch.machines.arithmetic import Array
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.reals import Reals
from fortran_batch.machines.storage import Kind

if TYPE_CHECKING:
    from fortran_batch.fortran.runtime.loader import LoadedProgram

_PRECISIONS = (Kind.REAL, Kind.DOUBLE)


class Argument:
    def __init__(self, runtime: Runtime, reference: Reference, description: str):
        self.runtime = runtime
        self.memory = runtime.memory
        self.reference = reference
        self.start, low, self.end, _ = reference
        self.description = description
        if not low <= self.start <= self.end or not self.end:
            raise runtime.fault(f"{description} is outside its array")

    def _addresses(self, elements: int | Array, kind: Kind) -> Array:
        """`elements` is a count, or the numbers of the elements from 0."""
        size = self.runtime.storage.sizes[kind]
        needed = elements if isinstance(elements, int) else int(elements.max(initial=-1)) + 1
        if self.start + needed * size > self.end:
            raise self.runtime.fault(f"{self.description} is too small: it must hold {needed} of type {kind.value}")
        return self.start + (np.arange(elements) if isinstance(elements, int) else elements).astype(np.int64) * size

    @property
    def _integer_kind(self) -> Kind:
        return Kind.HALF if self.reference.kind is Kind.HALF else Kind.INTEGER

    def integer(self) -> int:
        return int(self.memory.load(self.start, self._integer_kind))

    def real(self, kind: Kind) -> Reals:
        arithmetic, given = self.runtime.machine.arithmetic(kind), self._check_kind(kind)
        value = self._load(self.start, given or kind)
        return Reals(arithmetic, arithmetic.shorten(value) if given is Kind.DOUBLE else value)

    def _check_kind(self, kind: Kind) -> Kind | None:
        """The other precision, if that is what the argument has."""
        if (given := self.reference.kind) is kind or given not in _PRECISIONS:
            return None
        assert given
        self.runtime.warn_once("argument-type", f"{self.description} holds {given.value}, and should be {kind.value}")
        return given

    def _load(self, address: int, kind: Kind) -> Any:
        rounded = self.memory.load(address, kind)
        stored, exact = self.runtime.unrounded.get(address, (None, None))
        return exact if stored == rounded else rounded

    def reals(self, elements: int | Array, kind: Kind, exact: bool = False) -> Reals:
        self._check_kind(kind)
        addresses, arithmetic = self._addresses(elements, kind), self.runtime.machine.arithmetic(kind)
        values = [self._load(address, kind) for address in addresses.ravel().tolist()]
        return Reals(arithmetic, np.array(values, object if exact else arithmetic.dtype).reshape(addresses.shape))

    def set_integer(self, value: int) -> None:
        self.memory.store(self.start, self._integer_kind, value)

    def set_reals(self, values: Any, kind: Kind, elements: Array | None = None) -> None:
        """A value too long for the machine is rounded in storage, but kept whole for the library's next look at it."""
        flat, machine = np.ravel(values.values if isinstance(values, Reals) else values).tolist(), self.runtime.machine
        addresses = self._addresses(len(flat) if elements is None else elements, kind)
        for address, value in zip(addresses.ravel().tolist(), flat, strict=True):
            self.runtime.unrounded.pop(address, None)
            if machine.solves_accurately and not isinstance(value, float):
                with machine.indicators.apart():
                    self.runtime.unrounded[address] = (rounded := machine.double.round(value)), value
                value = rounded
            self.memory.store(address, kind, value)

    def after(self, size: int) -> Argument:
        """What lies so many bytes further on."""
        return Argument(
            self.runtime, self.reference._replace(address=min(self.start + size, self.end)), self.description
        )


class Context(NamedTuple):
    """What a library routine can use of the job that called it."""

    runtime: Runtime
    units: Units
    program: LoadedProgram

    def printer(self, unit: int) -> Printer:
        return self.units[unit].printer()

    def finite(self, name: str, *arrays: Reals) -> list[Array]:
        values = [array.values for array in arrays]
        if not all(np.isfinite(np.asarray(array, float)).all() for array in values):
            raise self.runtime.fault(f"{name} was given a value that is not finite")
        return values

    def keep(self, program: str, values: dict[str, Any], curve: Curve | None) -> None:
        self.runtime.job.keep(Case(program, "", self.runtime.place.card, values, curve))

    def common(self, name: str) -> Argument:
        return Argument(self.runtime, Reference.to(self.runtime.program.commons[name], Kind.WORD), f"COMMON /{name}/")


class Entry(NamedTuple):
    """`run` takes a Context and then an Argument for each name in `arguments`. A function returns its value."""

    # Those in brackets may be left out.
    arguments: str
    run: Callable[..., Any]
    commons: tuple[Common, ...] = ()
    # An indicator that the routine tests.
    tests: Trouble | None = None
    # For a function. If it is typeless, the value is text.
    gives: Kind | None = None
    # A program that calls it goes on after the end of a file.
    asks_for_ends: bool = False

    @property
    def arity(self) -> int:
        return len(self.arguments.partition("[")[0].split())

    def call(self, name: str, context: Context, references: list[Reference]) -> int:
        """The address of its value."""
        runtime, words = context.runtime, self.arguments.replace("[", "").replace("]", "").split()
        given = zip(references, words, strict=False)
        value = self.run(
            context, *(Argument(runtime, reference, f"{name}'s argument {word}") for reference, word in given)
        )
        address = runtime.program.workspace.start
        if self.gives is Kind.WORD:
            runtime.texts.put_field(address, Kind.WORD, value)
        elif self.gives:
            runtime.memory.store(address, self.gives, value)
        return address if self.gives else 0
