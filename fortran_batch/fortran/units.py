"""One program unit's statements to steps."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, get_args

from fortran_batch.formats.format import Format
from fortran_batch.fortran import syntax
from fortran_batch.fortran.data import initialise
from fortran_batch.fortran.expressions import Expressions
from fortran_batch.fortran.loops import Loop
from fortran_batch.fortran.runtime import Stop
from fortran_batch.fortran.statements import SourceError, Statement
from fortran_batch.fortran.syntax import Action, Label
from fortran_batch.fortran.transfers import Transfers, compile_list, run_time_format
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.storage import Kind, RawInteger

Step = Callable[[], int]

_ACTIONS = get_args(Action)
_RETURN = -1


class _OpenLoop(NamedTuple):
    end: Label
    statement: Statement
    loop: Loop
    first_step: int
    first_jump: int


class UnitCompiler:
    def __init__(self, expressions: Expressions, transfers: Transfers):
        self.expressions = expressions
        self.transfers = transfers
        self.symbols = expressions.symbols
        self.unit = expressions.symbols.unit
        self.body = expressions.body
        self.runtime = expressions.runtime
        self.labels: dict[int, int] = {}
        self.formats: dict[int, Format] = {}
        self.loops: list[_OpenLoop] = []
        self.jumps: list[int] = []

    def compile(self) -> None:
        actions = self.sort_statements()
        self.number_steps(actions)
        for statement, action in actions:
            number = len(self.body.steps)
            self.body.steps.append(lambda: _RETURN)
            self.body.places.append(statement.cards[0])
            with self.symbols.reading(statement):
                self.body.steps[number] = self.step(action, number + 1)
            self.close_loops(statement)
        for loop in self.loops:
            if loop.end.number not in self.unit.lost_labels:
                with self.symbols.reading(loop.statement):
                    raise SourceError(f"no statement {loop.end.number} follows to end this DO", loop.end.at)

    def sort_statements(self) -> list[tuple[Statement, Action]]:
        """Deal with what is not obeyed, and return what is."""
        actions: list[tuple[Statement, Action]] = []
        labelled: dict[int, Statement] = {}
        for statement, part in self.unit.body:
            with self.symbols.reading(statement):
                if isinstance(part, syntax.Assignment) and not actions and self.is_definition(part):
                    self.expressions.define_function(part.target, part.value)
                elif isinstance(part, _ACTIONS):
                    actions.append((statement, part))
                elif isinstance(part, syntax.End):
                    actions.append((statement, syntax.Simple("RETURN")))
                elif isinstance(part, syntax.Data):
                    initialise(part, self.expressions)
                elif isinstance(part, syntax.FormatText) and statement.label:
                    self.formats[statement.label] = Format(part.text, self.runtime.machine)
                if statement.label and labelled.setdefault(statement.label, statement) is not statement:
                    earlier = labelled[statement.label].cards[0].card
                    message = f"statement number {statement.label} is already used, on card {earlier}"
                    raise SourceError(message, statement.cards[0].columns(1, 5))
        return actions

    def is_definition(self, assignment: syntax.Assignment) -> bool:
        dummies = assignment.target.arguments or ()
        plain = all(isinstance(dummy, syntax.Name) and dummy.arguments is None for dummy in dummies)
        return self.expressions.is_call(assignment.target) and plain

    def number_steps(self, actions: list[tuple[Statement, Action]]) -> None:
        """Each statement is a step, and so is the end of each loop."""
        number = 0
        ends: list[int] = []
        for statement, action in actions:
            if statement.label:
                self.labels[statement.label] = number
            number += 1 + ends.count(statement.label or -1)
            ends = [end for end in ends if end != statement.label]
            if isinstance(action, syntax.Do):
                ends.append(action.end.number)

    def close_loops(self, statement: Statement) -> None:
        ending = [loop for loop in self.loops if loop.end.number == statement.label and loop.statement is not statement]
        for loop in reversed(ending):
            if loop is not self.loops[-1] and self.loops[-1].end.number not in self.unit.lost_labels:
                with self.symbols.reading(self.loops[-1].statement):
                    raise SourceError(f"this DO runs past the end of the one round it, statement {statement.label}")
            self.loops.remove(loop)
            number = len(self.body.steps)
            jumps_out = any(not loop.first_step <= target < number for target in self.jumps[loop.first_jump :])
            self.body.steps.append(loop.loop.close(loop.first_step, number + 1, jumps_out))
            self.body.places.append(loop.statement.cards[0])

    def target(self, label: Label) -> int:
        if label.number not in self.labels and label.number not in self.unit.lost_labels:
            what = "a FORMAT, and cannot be gone to" if label.number in self.formats else "not in this program unit"
            raise SourceError(f"statement {label.number} is {what}", label.at)
        self.jumps.append(self.labels.get(label.number, _RETURN))
        return self.jumps[-1]

    def step(self, action: Action, after: int) -> Step:
        expressions = self.expressions
        match action:
            case syntax.Assignment(target, value):
                kind = expressions.symbol(target.name).kind
                address = expressions.address(target, writing=True)
                return expressions.places.storer(address, kind, expressions.compile_as(value, kind), after)
            case syntax.Assign(label, variable):
                self.target(label)
                self.jumps.pop()
                return expressions.places.storer(
                    expressions.address(variable), Kind.INTEGER, lambda: label.number, after
                )
            case syntax.LogicalIf(condition, inner):
                test, then = expressions.compile_as(condition, Kind.LOGICAL), self.step(inner, after)
                return lambda: then() if test() else after
            case syntax.Do(end, control):
                loop = Loop(control, expressions)
                self.loops.append(_OpenLoop(end, self.symbols.statement, loop, after, len(self.jumps)))
                return _then(loop.start, after)
            case syntax.Call(routine):
                return _then(expressions.invocation(routine), after)
            case syntax.Motion(word, unit):
                number, tapes = expressions.compile_as(unit, Kind.INTEGER), self.transfers.tapes
                return _then(lambda: tapes[number()].move(word), after)
            case syntax.GoTo():
                return self.go_to(action, after)
            case syntax.AssignedGoTo():
                return self.assigned_go_to(action)
            case syntax.ArithmeticIf():
                return self.arithmetic_if(action)
            case syntax.MachineIf():
                return self.machine_if(action)
            case syntax.Simple():
                return self.simple(action, after)
            case syntax.Transfer():
                return self.transfer(action, after)

    def go_to(self, action: syntax.GoTo, after: int) -> Step:
        targets = [self.target(label) for label in action.labels]
        if action.selector is None:
            return lambda: targets[0]
        selector = self.expressions.compile_as(action.selector, Kind.INTEGER)

        def computed() -> int:
            if 1 <= (choice := selector()) <= len(targets):
                return targets[int(choice) - 1]
            if self.runtime.machine.compiler != "standard":
                raise self.runtime.fault(f"the index of this computed GO TO is {choice}, outside 1 to {len(targets)}")
            return after

        return computed

    def assigned_go_to(self, action: syntax.AssignedGoTo) -> Step:
        for label in action.labels:
            self.target(label)
        assigned = self.expressions.places.loader(self.expressions.address(action.variable), Kind.INTEGER)

        def jump() -> int:
            if (label := assigned()) not in self.labels:
                raise self.runtime.fault(f"{action.variable.name} has not been ASSIGNed a statement number")
            return self.labels[label]

        return jump

    def arithmetic_if(self, action: syntax.ArithmeticIf) -> Step:
        get, kind, _ = self.expressions.compile(action.value, held=True)
        if kind is Kind.LOGICAL:
            raise SourceError("an arithmetic IF needs a number, not a LOGICAL value", action.value.at)
        below, zero, above = map(self.target, action.labels)
        integers = self.runtime.machine.integers

        def branch() -> int:
            value = get()
            if value:
                return below if value < 0 else above
            # In FORTRAN II, two words of text can differ only below the bits that an integer uses.
            if value.__class__ is RawInteger and integers.encode(value) % (1 << 35):
                return below if integers.is_negative(value) else above
            return zero

        return branch

    def machine_if(self, action: syntax.MachineIf) -> Step:
        on, off = map(self.target, action.labels)
        runtime, number = self.runtime, action.number
        if action.device == "SENSESWITCH":
            return lambda: on if number in runtime.job.setup.switches else off
        if action.device == "SENSELIGHT":
            return lambda: on if runtime.test_light(number) else off
        trouble = Trouble[action.device]
        runtime.expected.add(trouble)
        return lambda: on if runtime.machine.indicators.test(trouble) else off

    def simple(self, action: syntax.Simple, after: int) -> Step:
        def stop() -> int:
            raise Stop

        if action.word == "SENSELIGHT":
            return _then(lambda: self.runtime.set_light(action.number), after)
        if action.word == "PAUSE":
            return _then(lambda: self.runtime.warn_once("pause", "PAUSE; the operator pressed START"), after)
        if action.word == "RETURN":
            self.jumps.append(_RETURN)
            return lambda: _RETURN
        return stop if action.word == "STOP" else lambda: after

    def transfer(self, action: syntax.Transfer, after: int) -> Step:
        unit, form = self.expressions.compile_as(action.unit, Kind.INTEGER), self.format(action.format)
        items = compile_list(action.items, action.reading, self.expressions)
        at_end, obey = self.target(action.end) if action.end else after, self.transfers.obey
        return lambda: after if obey(action, unit(), form, items) else at_end

    def format(self, reference: Label | syntax.Name | None) -> Callable[[], Format] | None:
        if not isinstance(reference, Label):
            return run_time_format(reference, self.expressions) if reference else None
        if reference.number not in self.formats and reference.number not in self.unit.lost_labels:
            raise SourceError(f"there is no FORMAT {reference.number} in this program unit", reference.at)
        return lambda: self.formats[reference.number]


def _then(act: Callable[[], object], after: int) -> Step:
    def step() -> int:
        act()
        return after

    return step
