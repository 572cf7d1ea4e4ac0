"""Compiles a job's program units, links them to the library, and runs the result."""

from __future__ import annotations

import time
from array import array
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

from fortran_batch.batch.job import Job
from fortran_batch.diagnostics import Diagnostic, JobEnded, Place, counted
from fortran_batch.fortran.checks.mends import with_names
from fortran_batch.fortran.checks.review import review
from fortran_batch.fortran.dialects.dialect import Dialect
from fortran_batch.fortran.lowering.linker import Linker
from fortran_batch.fortran.monitors.job import USUAL_ROLES, Data
from fortran_batch.fortran.native import memory_map as at
from fortran_batch.fortran.native.instance import Instance, Trapped
from fortran_batch.fortran.native.module import compile_program
from fortran_batch.fortran.runtime.inputs import Inputs
from fortran_batch.fortran.runtime.library import Context, Entry
from fortran_batch.fortran.runtime.log import Log
from fortran_batch.fortran.runtime.memory import Memory, Reference
from fortran_batch.fortran.runtime.services import Services
from fortran_batch.fortran.runtime.state import DEFAULT_WORDS, Runtime
from fortran_batch.fortran.runtime.units import Units
from fortran_batch.fortran.syntax import tree
from fortran_batch.fortran.syntax.units import ParsedSource, room_to_nest
from fortran_batch.fortran.typed.code import REFERENCE_CELLS, Service
from fortran_batch.fortran.typed.program import Program, Routine
from fortran_batch.machines.indicators import ArithmeticFault
from fortran_batch.machines.wordcode import listener

# Output waits in the log no longer than this many seconds.
_LONGEST_WAIT = 0.25
# The clock is looked at after so many requests, however little fuel they used.
_REQUESTS_A_LOOK = 64
_MOST_ARGUMENTS_FROM_PYTHON = 8


class Lowered(NamedTuple):
    """A job's source in the typed form, with what it was lowered for."""

    program: Program
    dialect: Dialect
    library: Mapping[str, Entry]
    words_used: int
    moves_tapes: bool


def lower_source(
    job: Job,
    source: ParsedSource,
    dialect: Dialect,
    library: Mapping[str, Entry],
    options: Callable[[Place], tuple[str, ...]] = lambda _: (),
    other_errors: Sequence[Diagnostic] = (),
) -> Lowered:
    """All of the source's errors are reported together, and then end the job."""
    warnings: list[Diagnostic] = []
    linker = Linker(job.machine, dialect, library, warnings.append, job.setup.limits.words or DEFAULT_WORDS)
    program = linker.lower(source.units, options)
    errors = [*other_errors, *source.errors, *with_names(linker.errors, linker.scopes)]
    if errors := sorted(errors, key=lambda error: error.place):
        for error in errors:
            job.report(error)
        message = f"{counted(len(errors), 'error')} in the source, so the job was not run"
        raise JobEnded(message, Place(job.deck.name), code="not-run")
    for warning in with_names(warnings, linker.scopes) + review(linker.scopes, job.setup.only_checks):
        job.report(warning)
    moves_tapes = any(isinstance(part, tree.FileAction) for part in tree.every_part(source.units))
    return Lowered(program, dialect, library, linker.allocator.words_used, moves_tapes)


class LoadedProgram:
    def __init__(
        self,
        job: Job,
        lowered: Lowered,
        data: Data | None = None,
        roles: Mapping[int, tree.Device] = USUAL_ROLES,
        preset: int = 0,
    ):
        self.preset = preset
        self.program = program = lowered.program
        self.routines = program.defined
        self.argument_cells = program.new_cells(0, *[0] * REFERENCE_CELLS * _MOST_ARGUMENTS_FROM_PYTHON)
        with room_to_nest():
            if watcher := job.setup.watcher:
                watcher.prepare(program)
            compiled = compile_program(program)
        self.instance = Instance(compiled.text, self._serve)
        self.words, self.numbered = self.instance.words, compiled.numbered
        self.memory = Memory(self.instance.bytes, compiled.extent.top, program.storage)
        self.memory.cells[: len(program.cells)] = array("q", program.cells)
        self.runtime = runtime = Runtime(job, lowered.dialect, program, self.memory, lowered.words_used)
        self.load_storage()
        for spelling in program.spellings:
            runtime.texts.note(*spelling)
        self.units = Units(runtime, data, roles, lowered.moves_tapes)
        self.inputs = Inputs(runtime, self.units)
        runtime.flush = Log(runtime, self.units, compiled.numbered).flush
        if watcher:
            watcher.attach(runtime, self.inputs)
        self.services = Services(Context(runtime, self.units, self), lowered.library)
        own = {
            at.TICK: self._tick,
            at.FLUSH: runtime.flush,
            at.QUEUE_IS_FULL: self.inputs.empty_queue,
            at.IN_PYTHON: self._operate,
        }
        self.requests: list[Callable[[], Any]] = [
            *(own[number] for number in range(at.FIRST_SERVICE)),
            *map(self._bound, compiled.services),
        ]
        self.requests_made, self.last_flush = 0, time.monotonic()

    def load_storage(self, blocks: Sequence[range] | None = None) -> None:
        """Give these blocks, or all storage, their first values."""
        for block in blocks or ():
            self.memory.put(block.start, bytes(len(block)))
        storage = self.program.storage
        for variable in self.program.variables if self.preset else ():
            if blocks is None or any(variable.start in block for block in blocks):
                word = storage.from_bits(self.preset, storage.word_size)
                self.memory.put(variable.start, word * (len(variable) // len(word)))
        for address, image, repeats, *_ in self.program.images:
            if blocks is None or any(address in block for block in blocks):
                self.memory.put(address, image * repeats)

    def _bound(self, service: Service) -> Callable[[], Any]:
        if service.name == "read":
            return partial(self.inputs.read, *service.details)
        self.services.prepare(service.name, service.details)
        method = getattr(self.services, service.name.replace(" ", "_"))

        def serve() -> Any:
            operands = self.words[at.OPERANDS : at.OPERANDS + len(service.operands)].tolist()
            self.runtime.flush()
            return method(service.details, *operands)

        return serve

    def _serve(self) -> None:
        words, request = self.words, self.requests[self.words[at.REQUEST]]
        self.runtime.place_number = words[at.CARD]
        self.inputs.ahead.settle()
        self.requests_made += 1
        if not self.requests_made % _REQUESTS_A_LOOK:
            self.runtime.check_time()
        words[at.ANSWER] = request() or 0

    def _tick(self) -> None:
        if time.monotonic() - self.last_flush > _LONGEST_WAIT:
            self.runtime.flush()
            self.last_flush = time.monotonic()
        self.runtime.check_time()

    def _operate(self) -> None:
        """One of the machine's operations that is not word code."""
        number, width, count = self.words[at.OPERANDS : at.OPERANDS + 3]
        first = at.OPERANDS + 3
        words = self.words[first : first + count].tolist()
        listener.set(self._signal)
        result = self.numbered[number](
            *(words if width == 1 else [tuple(words[n : n + width]) for n in range(0, count, width)])
        )
        for place, word in enumerate(result if isinstance(result, tuple) else (result,), first):
            self.words[place] = word

    def _signal(self, *trouble: Any) -> None:
        self.runtime.flush()
        self.runtime.machine.indicators.signal(*trouble)

    def call(self, routine: Routine, references: Sequence[Reference] = (), slots: range = range(0)) -> None:
        """Once; or once for each slot, which is copied to the last argument first and takes the value after."""
        cells, spare = self.memory.cells, self.program.workspace.start
        for cell, value in enumerate(
            (len(references), *(part for reference in references for part in reference)), self.argument_cells
        ):
            cells[cell] = value
        place_number = self.runtime.place_number
        try:
            given, first = (references[-1].address, slots.start) if slots else (spare, spare)
            with self.instance.minding_signals():
                self.instance.run(routine.number, self.argument_cells, given, first, len(slots) or 1)
        finally:
            self.inputs.ahead.settle()
            # If that meets an error, it came first.
            self.runtime.flush()
        self.runtime.place_number = place_number

    def unload(self) -> None:
        """The job is over."""
        for line in self.runtime.machine.indicators.closing_lines():
            self.runtime.job.printer.message(line)
        self.units.unload()

    @contextmanager
    def running(self) -> Iterator[None]:
        runtime, indicators = self.runtime, self.runtime.machine.indicators
        indicators.listener = runtime.on_trouble
        try:
            yield
        except ArithmeticFault as fault:
            runtime.library_lines(fault.lines)
            raise runtime.fault(f"{fault}, {fault.why} on {runtime.machine.name}") from None
        except (Trapped, RecursionError):
            raise runtime.fault("the calls nest too deeply, or the job went astray") from None
        except KeyboardInterrupt:
            runtime.place_number = self.words[at.CARD]
            runtime.job.warn("interrupted", "the job was interrupted here", runtime.place)
            raise
        finally:
            indicators.listener = None
