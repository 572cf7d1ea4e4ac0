"""Compiles a job's program units together, links them to the library, and runs the result."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from fortran_batch.batch.deck import Deck
from fortran_batch.batch.job import Job
from fortran_batch.diagnostics import Diagnostic, JobEnded, Place, counted
from fortran_batch.fortran import syntax
from fortran_batch.fortran.expressions import Expressions
from fortran_batch.fortran.intrinsics import INTRINSICS, implementation
from fortran_batch.fortran.library import SYSTEM_ENTRIES, Argument, Context, Entry
from fortran_batch.fortran.parser import ParsedSource
from fortran_batch.fortran.runtime import Body, Reference, Routine, Runtime
from fortran_batch.fortran.statements import SourceError
from fortran_batch.fortran.symbols import Symbols
from fortran_batch.fortran.tapes import Tapes
from fortran_batch.fortran.transfers import Transfers
from fortran_batch.fortran.units import UnitCompiler
from fortran_batch.machines.indicators import ArithmeticFault


class LoadedProgram:
    """`library` has the entries that the source calls. `data` and `table` are as `Tapes` takes them."""

    def __init__(
        self,
        job: Job,
        source: ParsedSource,
        library: Mapping[str, Entry],
        fortran2: bool = False,
        data: Deck | None = None,
        table: dict[int, str] | None = None,
    ):
        self.job = job
        self.library = {**SYSTEM_ENTRIES, **library}
        self.errors = list(source.errors)
        self.runtime = Runtime(job)
        self.routines: dict[str, Routine] = {}
        self.main: Routine | None = None
        moves_tapes = any(isinstance(part, syntax.Motion) for part in syntax.every_part(source.units))
        self.tapes = Tapes(self.runtime, data, table or {}, moves_tapes)
        self.context = Context(self.runtime, self.tapes, self.routines)

        tables = [Symbols(unit, self.runtime, fortran2, self.errors.append) for unit in source.units]
        self._allocate_commons(tables)
        compilers = [Expressions(symbols, self._declare(symbols), self) for symbols in tables]
        transfers = Transfers(self.runtime, self.tapes)
        with job.machine.indicators.apart():
            for expressions in compilers:
                UnitCompiler(expressions, transfers).compile()

    def _allocate_commons(self, tables: list[Symbols]) -> None:
        runtime = self.runtime
        own = [common for entry in self.library.values() for common in entry.commons]
        sizes = {common.name: sum(runtime.storage.sizes[kind] for kind in common.kinds) for common in own}
        for symbols in tables:
            for block, size in symbols.common_sizes().items():
                sizes[block] = max(size, sizes.get(block, 0))
        runtime.commons = {block: runtime.allocate(size) for block, size in sizes.items()}
        for common in own:
            runtime.memory[runtime.commons[common.name].start] = common.first
        for symbols in tables:
            symbols.place_commons()

    def _declare(self, symbols: Symbols) -> Body:
        header = symbols.unit.header
        body = Body(header.name or "the main program", self.runtime)
        with symbols.reading(symbols.unit.first):
            result = symbols.address(symbols[header.name]) if header.word == "FUNCTION" else 0
            routine = Routine(body.name, len(header.dummies), body.call, result)
            routine.kinds = [symbols[name].kind for name in (header.name or "MAIN", *(d.name for d in header.dummies))]
            if header.word == "PROGRAM":
                # After an error in a subprogram's first statement, the rest looks like a main program.
                if self.main and not self.errors:
                    raise SourceError("a second main program begins here")
                self.main = self.main or routine
            elif header.word != "BLOCKDATA" and self.routines.setdefault(header.name, routine) is not routine:
                raise SourceError(f"the deck has two routines named {header.name}")
        return body

    def defines(self, name: str) -> bool:
        return name in self.routines

    def find(self, name: str) -> Routine | None:
        if name in self.routines:
            return self.routines[name]
        if name in self.library:
            return self.library[name].bind(name, self.context)
        # FORTRAN II's F card names a library function without its final F.
        return next((self._intrinsic(known) for known in (name, name + "F") if known in INTRINSICS), None)

    def _intrinsic(self, name: str) -> Routine:
        """A function that is passed as an argument."""
        runtime, intrinsic = self.runtime, INTRINSICS[name]
        function, arity = implementation(intrinsic, runtime.machine), 1 if intrinsic.accepts(1) else 2
        result = runtime.allocate(runtime.storage.sizes[intrinsic.gives]).start

        def call(arguments: Sequence[Reference]) -> None:
            given = (Argument(runtime, reference, f"{name}'s argument") for reference in arguments[:arity])
            values = (runtime.load(argument.start, intrinsic.takes) for argument in given)
            runtime.store(result, intrinsic.gives, function(*values))

        return Routine(name, arity, call, result)

    def require_no_errors(self, others: Sequence[Diagnostic] = ()) -> None:
        if errors := sorted([*others, *self.errors], key=lambda error: error.place):
            for error in errors:
                self.job.report(error)
            message = f"{counted(len(errors), 'error')} in the source, so the job was not run"
            raise JobEnded(message, Place(self.job.deck.name), code="not-run")

    @contextmanager
    def running(self) -> Iterator[None]:
        indicators = self.job.machine.indicators
        indicators.listener = self.runtime.on_trouble
        try:
            yield
        except ArithmeticFault as fault:
            raise self.runtime.fault(f"{fault}, which ended a job on {self.job.machine.name}") from None
        except RecursionError:
            raise self.runtime.fault("the calls and expressions nest too deeply") from None
        finally:
            indicators.listener = None
