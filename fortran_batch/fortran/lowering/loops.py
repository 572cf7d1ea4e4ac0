"""DO loops and implied DOs."""

from __future__ import annotations

from fortran_batch.fortran.lowering.builder import native
from fortran_batch.fortran.lowering.expressions import Expressions
from fortran_batch.fortran.syntax import tree
from fortran_batch.fortran.syntax.lexer import SourceError
from fortran_batch.fortran.typed import code
from fortran_batch.fortran.typed.code import Block, Constant, Value, plain
from fortran_batch.machines.storage import Kind

_WRAPPED = "a DO's parameters were taken without sign and modulo {:,}, which changes this one's"


class Loop:
    """Making it lowers the loop's start. Then place `top`, lower the body, and call `close`."""

    def __init__(self, control: tree.Range, expressions: Expressions):
        self.expressions = expressions
        self.references = expressions.references
        self.scope = scope = expressions.scope
        self.rules = scope.code.loops
        self.control = control
        self.symbol = scope.symbols[control.variable.name]
        if self.symbol.kind not in (Kind.INTEGER, Kind.HALF) or self.symbol.dimensions:
            raise SourceError("a DO's index must be an integer variable", control.variable.at)
        written = (control.start, control.limit, control.step or tree.Number(Kind.INTEGER, "1"))
        start, limit, step = self._as_counted([scope.build.held(expressions.integer(part)) for part in written])
        self.limit, self.step = self._kept(limit), self._kept(step)
        # A jump to the end of a loop that is not running falls through it.
        self.running = self._kept(plain(1), always=True)
        if self.rules.register_bits:
            self.count = self._kept(start, always=True)
            self.before = self._kept(scope.arithmetic.part(Kind.PLAIN, self.references.load(control.variable)))
        self._set(start)
        self.first_use = len(self.references.values_used)
        self.top = Block()

    def _kept(self, value: Value, always: bool = False) -> Value:
        if isinstance(value, Constant) and not always:
            return value
        self.scope.build.add(code.Set(cell := self.scope.build.cell(), value))
        return cell

    def _as_counted(self, parameters: list[Value]) -> list[Value]:
        if not (bits := self.rules.register_bits):
            return parameters
        build, start, limit, step = self.scope.build, *parameters
        outside = native("!=", native("&", native("|", native("|", start, limit), step), -(1 << bits)), 0)
        if outside == plain(0):
            return parameters
        with build.only_if(outside):
            build.service("warn", ("do-range", _WRAPPED.format(1 << bits)))
        signs = [native("|", native("*", native("<", value, 0), -1), 1) for value in parameters]
        magnitudes = [native("*", value, sign) for value, sign in zip(parameters, signs, strict=True)]
        return [build.held(native("&", magnitude, (1 << bits) - 1)) for magnitude in magnitudes]

    def _set(self, count: Value) -> None:
        arithmetic = self.scope.arithmetic
        self._store(arithmetic.converted(arithmetic.from_plain(count), self.symbol.kind))

    def _store(self, word: Value) -> None:
        """Not as a use of the variable, which would make an outer loop keep it in storage."""
        used = len(self.references.values_used)
        self.references.store(self.control.variable, word)
        del self.references.values_used[used:]

    def _parameter(self, written: tree.Expression | None, kept: Value) -> Value:
        is_variable = isinstance(written, tree.Name) and written.arguments is None
        return self.expressions.integer(written) if written and is_variable and self.rules.rereads_parameters else kept

    def close(self, jumps_out: bool = False) -> None:
        build, rules, control = self.scope.build, self.rules, self.control
        is_value = self.symbol in self.references.values_used[self.first_use :]
        is_stored = not rules.register_bits or is_value or (jumps_out and rules.jump_out_stores)
        done, again = Block(), Block()
        build.branch(native("==", self.running, 0), done)
        step, limit = build.held(self._parameter(control.step, self.step)), self._parameter(control.limit, self.limit)
        count = self.count if rules.register_bits else self.expressions.integer(control.variable)
        following = build.held(native("+", count, step))
        build.branch(self._goes_on(following, limit, step), again)
        assert isinstance(self.running, code.Cell)
        build.add(code.Set(self.running, plain(0)))
        if not is_stored:
            self._store(code.Join(self.symbol.kind, (self.before,)))
        elif rules.passes_limit or (jumps_out and rules.search_passes_limit):
            self._set(following)
        build.jump(done)
        build.place(again)
        if isinstance(count, code.Cell):
            build.add(code.Set(count, following))
        self._set(following)
        build.jump(self.top)
        build.place(done)

    def _goes_on(self, following: Value, limit: Value, step: Value) -> Value:
        upwards = native("<=", following, limit)
        # No compiler that could not count down took a step written with a minus, so that can only mean down.
        if isinstance(step, Constant):
            return upwards if step.words[0] >= 0 else native("<=", limit, following)
        if self.rules.register_bits or not self.rules.counts_down:
            return upwards
        downwards = native("&", native("<", step, 0), native("<=", limit, following))
        return native("|", native("&", native("<=", 0, step), upwards), downwards)
