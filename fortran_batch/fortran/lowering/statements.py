"""One program unit's statements to blocks."""

from __future__ import annotations

from typing import NamedTuple, get_args

from fortran_batch.fortran.lowering.builder import Builder, native
from fortran_batch.fortran.lowering.data import Initialiser
from fortran_batch.fortran.lowering.entries import Entries
from fortran_batch.fortran.lowering.expressions import Expressions
from fortran_batch.fortran.lowering.functions import on_fields
from fortran_batch.fortran.lowering.loops import Loop
from fortran_batch.fortran.lowering.scope import Scope
from fortran_batch.fortran.lowering.transfers import TransferLowering
from fortran_batch.fortran.syntax import tree
from fortran_batch.fortran.syntax.lexer import SourceError, Statement
from fortran_batch.fortran.syntax.tree import Action, Label, Name
from fortran_batch.fortran.typed import code
from fortran_batch.fortran.typed.code import Block, plain
from fortran_batch.fortran.typed.program import Routine
from fortran_batch.machines.storage import Kind

_ACTIONS = get_args(Action)
# In the list of jumps, a RETURN.
_OUT = -1


class _OpenLoop(NamedTuple):
    end: Label
    statement: Statement
    loop: Loop | None
    first_jump: int
    first_label: int


class UnitLowering:
    def __init__(self, scope: Scope, routines: list[Routine]):
        """It has a routine for each of its entries."""
        self.scope = scope
        self.routines = routines
        self.symbols = scope.symbols
        self.unit = scope.unit
        self.build = scope.build = Builder(scope.program, routines[0].name)
        self.expressions = Expressions(scope)
        self.entries = Entries(self.expressions)
        self.blocks: dict[int, Block] = {}
        self.formats: dict[int, int] = {}
        self.loops: list[_OpenLoop] = []
        # Statement numbers in the order that they were jumped to, and in the order that they were met.
        self.jumps: list[int] = []
        self.labels_met: list[int] = []
        # The block at the header and at each ENTRY.
        self.starts = [self.build.block]
        self.build.block.starts_statement = True

    def lower(self) -> None:
        rules = self.scope.code
        self.symbols.each(tree.Data, lambda data: Initialiser(data, self.expressions).fill())
        passed = self.expressions.calls.passed() if rules.shares_constants or rules.copies_arguments else []
        if rules.shares_constants:
            self.expressions.calls.share_constants(passed)
        if rules.copies_arguments:
            self.entries.choose_copies(passed)
        for statement, label, action in self.sorted_statements():
            self.build.begin(first := statement.cards[0], self.blocks.get(label))
            if statement.cards[1:]:
                self.scope.program.continuations[first.file, first.card] = statement.cards[1:]
            self.labels_met.append(label)
            self.scope.kinds.clear()
            with self.symbols.reading(statement):
                self.action(action)
            self.close_loops(statement, label)
        for loop in self.loops:
            if loop.end.number not in self.unit.lost_labels:
                with self.symbols.reading(loop.statement):
                    raise SourceError(f"no statement {loop.end.number} follows to end this DO", loop.end.at)
        self.entries.lower_way_out()
        blocks, body = self.build.procedure.blocks, len(self.build.procedure.blocks)
        ways_in = zip(self.unit.entries(), self.routines, self.starts, strict=True)
        for number, ((statement, entry), routine, start) in enumerate(ways_in, 1):
            with self.symbols.reading(statement):
                self.entries.lower_way_in(number, statement, entry, routine, start)
        # The ways in were lowered last, when all that the body needs of them was known.
        blocks[:] = blocks[body:] + blocks[:body]

    def sorted_statements(self) -> list[tuple[Statement, int, Action | tree.DefineFile]]:
        """Deal with what is not obeyed, and return what is, each with its number or 0."""
        actions: list[tuple[Statement, int, Action | tree.DefineFile]] = []
        labelled: dict[int, Statement] = {}
        for statement, part in self.unit.body:
            label = statement.label if statement.label and statement.label not in labelled else 0
            with self.symbols.reading(statement):
                if isinstance(part, tree.Assignment) and not actions and self.is_definition(part):
                    self.expressions.calls.define_function(part.targets[0], part.value)
                elif isinstance(part, _ACTIONS) or part == tree.Marker("END"):
                    actions.append((statement, label, part if isinstance(part, _ACTIONS) else tree.Return()))
                    self.blocks |= {label: Block()} if label else {}
                elif isinstance(part, tree.DefineFile) and not part.is_constant:
                    actions.append((statement, label, part))
                    self.blocks |= {label: Block()} if label else {}
                elif isinstance(part, tree.FormatText):
                    self.formats[label] = len(self.scope.program.formats)
                    self.scope.program.formats.append(part.text)
                earlier = labelled.setdefault(statement.label, statement) if statement.label else statement
                # A number alone on the card before marks the same place.
                is_same_place = not earlier.text and [card for card, _, _ in actions[-2:]] == [earlier, statement]
                if earlier is not statement and not is_same_place:
                    message = f"statement number {statement.label} is already used, on card {earlier.cards[0].card}"
                    raise SourceError(message, statement.cards[0].columns(1, 5))
        return actions

    def is_definition(self, assignment: tree.Assignment) -> bool:
        target, *others = assignment.targets
        are_names = all(isinstance(dummy, Name) and dummy.arguments is None for dummy in target.arguments or ())
        return self.scope.is_call(target) and are_names and not others and not self.is_field(target)

    def is_field(self, target: Name) -> bool:
        """Univac's FLD, which can be assigned to."""
        return target.name == "FLD" and len(target.arguments or ()) == 3 and self.scope.is_call(target)

    def close_loops(self, statement: Statement, label: int) -> None:
        ending = [loop for loop in self.loops if loop.end.number == label and loop.statement is not statement]
        for loop in reversed(ending):
            if loop is not self.loops[-1] and self.loops[-1].end.number not in self.unit.lost_labels:
                with self.symbols.reading(self.loops[-1].statement):
                    raise SourceError(f"this DO runs past the end of the one round it, statement {label}")
            self.loops.remove(loop)
            if loop.loop:
                self.build.begin(loop.statement.cards[0])
                with self.symbols.reading(loop.statement):
                    loop.loop.close(not set(self.labels_met[loop.first_label :]) >= set(self.jumps[loop.first_jump :]))

    def block_of(self, label: Label) -> Block:
        if label.number not in self.blocks and label.number not in self.unit.lost_labels:
            what = "a FORMAT, and cannot be gone to" if label.number in self.formats else "not in this program unit"
            raise SourceError(f"statement {label.number} is {what}", label.at)
        return self.blocks.get(label.number, self.entries.exit)

    def target(self, label: Label) -> Block:
        self.jumps.append(label.number)
        return self.block_of(label)

    def switch(self, choice: code.Value, labels: list[Label]) -> None:
        """To the label that it numbers from 1; or if there is none such, on."""
        onward = Block()
        self.build.leave(code.Switch((onward, *map(self.target, labels), onward), choice))
        self.build.place(onward)

    def action(self, action: Action | tree.DefineFile) -> None:
        build, expressions = self.build, self.expressions
        match action:
            case tree.Assignment():
                self.assignment(action)
            case tree.LogicalIf(condition, inner):
                then, after = Block(), Block()
                expressions.conditions.branch(expressions.ordered(condition), then, after)
                build.place(then)
                self.action(inner)
                build.place(after)
            case tree.BranchingIf():
                self.branching_if(action)
            case tree.GoTo():
                self.go_to(action)
            case tree.Do(end, control):
                opened = _OpenLoop(end, self.symbols.statement, None, len(self.jumps), len(self.labels_met))
                self.loops.append(opened)
                self.loops[-1] = opened._replace(loop=(loop := Loop(control, expressions)))
                loop.top.starts_statement = True
                build.place(loop.top)
            case tree.Call(routine, labels):
                choice = self.scope.linker.overlay_call(routine, expressions) or expressions.calls.invoke(routine)
                if labels:
                    self.switch(choice, labels)
            case tree.Return(choice):
                self.jumps.append(_OUT)
                self.entries.leave(self.alternate_return(choice) if choice else plain(0))
            case tree.Transfer():
                TransferLowering(action, expressions, self.formats, self.target).lower()
            case tree.FileAction():
                self.file_action(action)
            case tree.DefineFile():
                self.entries.define_file(action)
            case tree.Assign(label, variable):
                self.block_of(label)
                word = self.scope.arithmetic.from_plain(plain(label.number))
                expressions.references.store(
                    variable, self.scope.arithmetic.recast(word, self.symbols[variable.name].kind)
                )
            case tree.AssignedGoTo():
                self.assigned_go_to(action)
            case tree.MachineIf(device, number, (on, off)):
                build.branch(build.service("test", (device, number)), self.target(on), self.target(off))
            case tree.Simple(word, number) if word != "CONTINUE":
                build.service(word.lower(), number)
            case tree.Entry():
                self.starts.append(build.block)

    def assignment(self, action: tree.Assignment) -> None:
        expressions, value = self.expressions, None
        for target in reversed(action.targets):
            if self.is_field(target) and self.scope.is_intrinsic(target):
                return self.field_assignment(target, action.value)
            if self.scope.is_call(target):
                raise SourceError(f"{target.name} is not an array; is it missing from a DIMENSION?", target.at)
            kind = self.scope.declared_kind(target)
            if value is None:
                value = expressions.assigned(action.value, kind)
            else:
                value = expressions.fitted(self.scope.arithmetic.full(value), kind, target.at)
            value = self.build.held(value) if action.targets[1:] else value
            expressions.references.store(target, value)

    def field_assignment(self, field: Name, value: tree.Expression) -> None:
        *_, target = arguments = field.arguments or ()
        if not isinstance(target, Name) or self.scope.is_call(target):
            raise SourceError("the last argument of an FLD that is assigned to must be a variable", field.at)
        operands = self.build.in_order(self.expressions.value, (*arguments, value))
        word = on_fields(self.scope.arithmetic, "with_field", "NNWW", operands)
        self.expressions.references.store(target, self.scope.arithmetic.recast(word, self.scope.declared_kind(target)))

    def branching_if(self, action: tree.BranchingIf) -> None:
        conditions, targets = self.expressions.conditions, [self.target(label) for label in action.labels]
        node = action.value if self.symbols.statement.mode == "B" else self.expressions.ordered(action.value)
        is_logical = self.scope.kind_of(node) is Kind.LOGICAL
        if len(targets) == 2:
            return self.build.branch(conditions.condition(node) if is_logical else conditions.sign(node), *targets)
        if is_logical and not self.scope.language.numbers_are_truths:
            raise SourceError("an arithmetic IF needs a number, not a LOGICAL value", action.value.at)
        sign, (below, zero, above) = self.build.held(conditions.sign(node)), targets
        if below is above:
            return self.build.branch(sign, below, zero)
        if below is not zero:
            self.build.branch(native("<", sign, 0), below, zero if zero is above else None)
        if zero is not above:
            self.build.branch(native("<", 0, sign), above, zero)

    def go_to(self, action: tree.GoTo) -> None:
        if action.selector is None:
            return self.build.jump(self.target(action.labels[0]))
        choice = self.build.held(self.expressions.integer(action.selector))
        self.switch(choice, action.labels)
        if not self.scope.code.computed_go_to_falls_through:
            self.build.fault(f"the index of this computed GO TO is {{}}, outside 1 to {len(action.labels)}", choice)

    def assigned_go_to(self, action: tree.AssignedGoTo) -> None:
        arithmetic = self.scope.arithmetic
        word = arithmetic.recast(self.expressions.references.load(action.variable), Kind.INTEGER)
        number = self.build.held(arithmetic.to_plain(word))
        assigned = [part.label.number for part in tree.every_part([self.unit]) if isinstance(part, tree.Assign)]
        for label in action.labels:
            self.target(label)
        for label_number in dict.fromkeys([*(label.number for label in action.labels), *assigned]):
            if label_number in self.blocks:
                self.build.branch(native("==", number, label_number), self.blocks[label_number])
        self.build.fault(f"{action.variable.name} has not been ASSIGNed a statement number")

    def alternate_return(self, choice: tree.Expression) -> code.Value:
        returns = max((entry.returns for _, entry in self.unit.entries()), key=len)
        if isinstance(choice, Name) and choice.name in returns:
            return plain(returns.index(choice.name) + 1)
        number = self.build.held(self.expressions.integer(choice))
        return native("*", number, native("&", native("<", 0, number), native("<=", number, len(returns))))

    def file_action(self, action: tree.FileAction) -> None:
        texts = {key: value.text.strip() for key, value in action.specifiers.items() if isinstance(value, tree.Text)}
        record = action.specifiers.get("REC", tree.Number(Kind.INTEGER, "0"))
        operands = self.build.in_order(self.expressions.integer, (action.unit, record))
        failed = self.build.service("file", (action.word, texts, bool(action.error)), *operands)
        if action.error:
            self.build.branch(failed, self.target(action.error))
