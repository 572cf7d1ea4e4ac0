"""Routines written in Python that a job can call, and the way that they reach their arguments."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from math import inf
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from fortran_batch.batch.fit import Case, Curve
from fortran_batch.batch.printer import Printer
from fortran_batch.diagnostics import counted
from fortran_batch.fortran.lowering.linker import Common
from fortran_batch.fortran.runtime.memory import Reference
from fortran_batch.fortran.runtime.state import Runtime
from fortran_batch.fortran.runtime.units import Units
from fortran_batch.lazy import np
from fortran_batch.machines.arithmetic import Array, Value
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.reals import Reals
from fortran_batch.machines.storage import Kind

if TYPE_CHECKING:
    from fortran_batch.fortran.runtime.loader import LoadedProgram

_PRECISIONS = (Kind.REAL, Kind.DOUBLE)
_State = TypeVar("_State")


class Argument:
    def __init__(self, runtime: Runtime, reference: Reference, description: str):
        self.runtime = runtime
        self.memory = runtime.memory
        self.reference = reference
        self.kind = reference.kind
        self.end = reference.high
        self.description = description

    @property
    def start(self) -> int:
        """Checked only when it is used, since a routine may ignore an argument."""
        address, low, high, _ = self.reference
        if not low <= address <= high or not high:
            fault = "is outside its array" if self.kind else "is the name of a routine"
            raise self.runtime.fault(f"{self.description} {fault}")
        return address

    def span(self, count: int, kind: Kind) -> range:
        """The bytes of so many elements."""
        start = self.start
        if (stop := start + count * self.runtime.storage.sizes[kind]) > self.end:
            what = counted(count, "word") if kind is Kind.WORD else f"{count} of type {kind.value}"
            raise self.runtime.fault(f"{self.description} is too small: it must hold {what}")
        return range(start, stop)

    def _addresses(self, elements: int | Array, kind: Kind) -> Array:
        """`elements` is a count, or the numbers of the elements from 0."""
        start = self.span(elements if isinstance(elements, int) else int(elements.max(initial=-1)) + 1, kind).start
        numbers = np.arange(elements) if isinstance(elements, int) else elements
        return start + numbers.astype(np.int64) * self.runtime.storage.sizes[kind]

    def image(self, count: int = 1, kind: Kind = Kind.WORD) -> bytes:
        span = self.span(count, kind)
        return self.memory.get(span.start, len(span))

    def text(self, most: int) -> str:
        """Its first characters, or as many as its storage has."""
        texts, kind = self.runtime.texts, self.kind or Kind.WORD
        return texts.between(self.start, min(self.end, self.start + texts.record_size(max(most, 0), kind)), kind)[:most]

    @property
    def is_integer(self) -> bool:
        return self.kind in (Kind.INTEGER, Kind.HALF)

    @property
    def _integer_kind(self) -> Kind:
        return Kind.HALF if self.kind is Kind.HALF else Kind.INTEGER

    @property
    def real_kind(self) -> Kind:
        return Kind.DOUBLE if self.kind is Kind.DOUBLE else Kind.REAL

    def integer(self) -> int:
        return int(self.memory.load(self.start, self._integer_kind))

    def number(self) -> float:
        """For a routine that takes any type of number, and needs no more than the host's precision."""
        if self.is_integer:
            return self.integer()
        return host_double(self.memory.load(self.start, self.real_kind))

    def set_number(self, value: float) -> None:
        """In the argument's own type. An integer loses the fraction."""
        if self.is_integer:
            return self.set_integer(int(value))
        kind, machine = self.real_kind, self.runtime.machine
        with machine.indicators.apart():
            self.memory.store(self.span(1, kind).start, kind, machine.arithmetic(kind).round(float(value)))

    def real(self, kind: Kind) -> Reals:
        arithmetic, given = self.runtime.machine.arithmetic(kind), self._check_kind(kind)
        value = self._load(self.start, given or kind)
        return Reals(arithmetic, arithmetic.shorten(value) if given is Kind.DOUBLE else value)

    def _check_kind(self, kind: Kind) -> Kind | None:
        """The other precision, if that is what the argument has."""
        if (given := self.kind) is kind or given not in _PRECISIONS:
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
        self.memory.store(self.span(1, self._integer_kind).start, self._integer_kind, value)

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


def host_double(value: Value) -> float:
    """Infinite if it is beyond the host's range."""
    try:
        return float(value)
    except OverflowError:
        return inf if value > 0 else -inf


class Context(NamedTuple):
    """What a library routine can use of the job that called it."""

    runtime: Runtime
    units: Units
    program: LoadedProgram

    def state(self, kind: Callable[[Runtime], _State]) -> _State:
        """The job's one clock, plotter or the like, made when it is first wanted."""
        states = self.runtime.library_states
        if kind not in states:
            states[kind] = kind(self.runtime)
        state: _State = states[kind]
        return state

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
    # For a function. It may return the value's image instead, and must if it is typeless.
    gives: Kind | None = None
    # A program that calls it goes on after the end of a file.
    asks_for_ends: bool = False
    # It is called only when the values that it left in the program's stock are used up. There is room for one such.
    keeps_stock: bool = False

    @property
    def arity(self) -> int:
        return len(self.arguments.partition("[")[0].split())

    def call(self, name: str, context: Context, first_cell: int) -> int:
        """Run it with the list of arguments that starts at that cell, and give the address of its value."""
        runtime = context.runtime
        if self.arguments:
            given = zip(runtime.memory.references(first_cell), _descriptions(name, self.arguments), strict=False)
            value = self.run(context, *[Argument(runtime, *pair) for pair in given])
        else:
            value = self.run(context)
        if not self.gives:
            return 0
        address = runtime.program.workspace.start
        runtime.memory.put(address, value if isinstance(value, bytes) else runtime.storage.image(value, self.gives))
        return address


@cache
def _descriptions(name: str, arguments: str) -> list[str]:
    return [f"{name}'s argument {word.strip('[]')}" for word in arguments.split()]
