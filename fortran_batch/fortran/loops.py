"""DO loops and implied DOs. IBM's compilers counted in an index register, and stored the index only if needed."""

from __future__ import annotations

from collections.abc import Callable

from fortran_batch.fortran import syntax
from fortran_batch.fortran.expressions import Expressions
from fortran_batch.fortran.places import finder
from fortran_batch.fortran.statements import SourceError
from fortran_batch.machines.storage import Kind

_INDEX_BITS = (1 << 15) - 1


class Loop:
    """Make it before compiling the body, and call `close` after."""

    def __init__(self, control: syntax.Range, expressions: Expressions):
        self.expressions = expressions
        self.symbol = expressions.symbol(control.index.name)
        if self.symbol.kind is not Kind.INTEGER or self.symbol.dimensions:
            raise SourceError("a DO's index must be an integer variable", control.index.at)
        step = control.step or syntax.Number(Kind.INTEGER, "1")
        self.parameters = [expressions.compile_as(part, Kind.INTEGER) for part in (control.start, control.limit, step)]
        self.index = finder(expressions.places.variable(self.symbol, writing=True))
        self.memory = expressions.runtime.memory
        self.compiler = expressions.machine.compiler
        self.first_use = len(expressions.values_used)
        # A jump to the end of a loop that has not begun falls through it.
        self.value, self.limit, self.step = 0, 0, 1
        self.before: object = None
        self.running = False
        self.address = expressions.places.nowhere

    def start(self) -> None:
        first, last, stride = self.parameters
        start, limit, step = first(), last(), stride()
        if self.compiler != "standard" and not 0 <= start | limit | step <= _INDEX_BITS:
            message = "a DO's parameters were taken without sign and modulo 32,768, which changes this one's"
            self.expressions.runtime.warn_once("do-range", message)
            start, limit, step = abs(start) & _INDEX_BITS, abs(limit) & _INDEX_BITS, abs(step) & _INDEX_BITS
        self.value, self.limit, self.step = start, limit, step
        self.running = True
        self.address = address = self.index()
        self.before = self.memory[address]
        self.memory[address] = start

    def close(self, again: int, done: int, jumps_out: bool = False) -> Callable[[], int]:
        """The step that ends each pass. It returns `again` or `done`."""
        is_value = self.symbol in self.expressions.values_used[self.first_use :]
        stored = self.compiler == "standard" or is_value or (jumps_out and self.compiler == "fortran4")
        in_storage, load = self.compiler == "standard", self.expressions.runtime.load
        passes_limit = self.compiler != "fortran4"
        memory, integers = self.memory, self.expressions.machine.integers

        def step() -> int:
            # The other compilers counted in the variable itself, so that setting it could end the loop.
            value = (load(self.address, Kind.INTEGER) if in_storage else self.value) + self.step
            if self.running and (value <= self.limit if self.step >= 0 else value >= self.limit):
                memory[self.address] = self.value = value
                return again
            if self.running:
                self.running = False
                if not stored:
                    memory[self.address] = self.before
                elif passes_limit:
                    memory[self.address] = (
                        value if 0 < value < integers.limit else integers.signed(abs(value), value < 0)
                    )
            return done

        return step
