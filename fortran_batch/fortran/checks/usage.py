"""Where each program unit sets, uses and passes each name, and what the routines that it calls do with them."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from fortran_batch.diagnostics import Place
from fortran_batch.fortran.lowering.entries import dummies_of
from fortran_batch.fortran.lowering.scope import Scope
from fortran_batch.fortran.syntax import tree
from fortran_batch.fortran.syntax.lexer import Statement
from fortran_batch.fortran.syntax.tree import Name


class Mention(NamedTuple):
    statement: Statement
    name: Name

    @property
    def place(self) -> Place:
        return self.statement.span(self.name.at, len(self.name.name))


class Callee(NamedTuple):
    usage: Usage
    name: str
    card: int
    dummies: list[str]


class Call(NamedTuple):
    mention: Mention
    is_function: bool


class Usage:
    """One unit's. Each table has a name's first mention of that sort."""

    def __init__(self, scope: Scope):
        self.scope = scope
        self.sets: dict[str, Mention] = {}
        self.uses: dict[str, Mention] = {}
        self.passes: dict[str, Mention] = {}
        self.declares: dict[str, Mention] = {}
        # How often each variable is named, but for its declarations.
        self.counts: Counter[str] = Counter()
        self.calls: list[Call] = []
        # By name: those of its calls that are of the deck's own routines.
        self.callees: dict[str, Callee] = {}
        self._statement = scope.unit.first
        # A statement function's dummies, while it is being read.
        self._hidden: Sequence[str] = ()
        for self._statement, part in [(scope.unit.first, scope.unit.header), *scope.unit.body]:
            self._read(part)
        # With what the routines that it calls may do, once `usages_of` has followed them.
        self.may_set, self.may_use = set(self.sets), set(self.uses)

    def _read(self, part: object) -> None:
        match part:
            case tree.Assignment(targets, value):
                self._assignment(targets, value)
            case tree.LogicalIf(condition, action):
                self._use(condition)
                self._read(action)
            case tree.Do(_, control):
                self._loop(control)
            case tree.Call(routine):
                self._call(routine, is_function=False)
            case tree.Transfer():
                self._transfer(part)
            case tree.Data(items):
                self._items(items, self._set)
            case tree.Assign(_, variable):
                self._set(variable)
            case tree.DefineFile(unit, records, variable, size):
                self._use([unit, records, size])
                self._set(variable)
            case tree.FileAction(_, unit, specifiers):
                self._use(unit)
                self._items(specifiers.values(), self._set_and_use)
            case tree.Declaration(name):
                self.declares.setdefault(name.name, Mention(self._statement, name))
                self._use(name.arguments)
            case tree.Entry():
                for dummy in part.dummies or ():
                    self.declares.setdefault(dummy.name, Mention(self._statement, dummy))
            case tree.GoTo() | tree.AssignedGoTo() | tree.BranchingIf() | tree.Return():
                self._use(part)

    def _note(self, table: dict[str, Mention], name: Name) -> None:
        if name.name not in self._hidden:
            self.counts[name.name] += 1
            if name.name not in table:
                table[name.name] = Mention(self._statement, name)
        if name.arguments:
            self._use(name.arguments)

    def _use(self, node: object) -> None:
        if isinstance(node, Name):
            if not self.scope.is_call(node):
                self._note(self.uses, node)
            elif node.name in self.scope.functions or self.scope.is_intrinsic(node):
                self._use(node.arguments)
            else:
                self._call(node, is_function=True)
        elif isinstance(node, tree.Chain):
            for _, operand in node.links:
                self._use(operand)
        elif isinstance(node, tuple | list):
            for part in node:
                self._use(part)
        elif isinstance(node, tree.Expression) and not isinstance(node, tree.Number):
            self._use(list(vars(node).values())[2:])

    def _set(self, node: object) -> None:
        if isinstance(node, Name) and not self.scope.is_call(node):
            self._note(self.sets, node)
        else:
            self._use(node)

    def _set_and_use(self, node: object) -> None:
        self._set(node)
        self._use(node)

    def _assignment(self, targets: list[Name], value: tree.Expression) -> None:
        for target in targets:
            if not self.scope.is_call(target):
                self._set(target)
            elif target.name in self.scope.functions:
                self._hidden = [dummy.name for dummy in target.arguments or () if isinstance(dummy, Name)]
            elif target.arguments:  # Univac's FLD.
                self._use(target.arguments)
                self._set(target.arguments[-1])
        self._use(value)
        self._hidden = ()

    def _loop(self, control: tree.Range) -> None:
        self._set(control.variable)
        self._use(control)

    def _items(self, items: Iterable[tree.ListItem], act: Callable[[object], None]) -> None:
        for item in items:
            if isinstance(item, tree.ImpliedDo):
                self._loop(item.range)
                self._items(item.items, act)
            elif isinstance(item, tree.Span):
                self._items(item, self._set_and_use)
            else:
                act(item)

    def _transfer(self, transfer: tree.Transfer) -> None:
        for_list, for_buffer = (self._set, self._use) if transfer.reading else (self._use, self._set)
        group = self.scope.symbols.namelists.get(transfer.format.name) if isinstance(transfer.format, Name) else None
        self._use((transfer.unit, transfer.record, None if group else transfer.format))
        self._items(transfer.items, for_list)
        for_buffer(transfer.buffer)
        for member in group or ():
            for_list(Name(member.name, at=getattr(transfer.format, "at", 0)))

    def _call(self, routine: Name, is_function: bool) -> None:
        # A statement function's dummies have no meaning outside it, so such a call is not kept to be looked at later.
        if self._hidden:
            return self._items(routine.arguments or (), self._set_and_use)
        self.calls.append(Call(Mention(self._statement, routine), is_function))
        for argument in routine.arguments or ():
            if isinstance(argument, Name) and not self.scope.is_call(argument):
                self._note(self.passes, argument)
            else:
                self._use(argument)


# By a unit and one of its dummies: the variables that are passed to it, each with its unit.
_Flows = dict[tuple[Usage, str], list[tuple[Usage, str]]]


def usages_of(scopes: Sequence[Scope]) -> list[Usage]:
    usages = [Usage(scope) for scope in scopes]
    _find_callees(usages)
    flows: _Flows = defaultdict(list)
    for usage in usages:
        for (_, routine), _ in usage.calls:
            callee = usage.callees.get(routine.name)
            for position, argument in enumerate(routine.arguments or ()):
                if not isinstance(argument, Name) or usage.scope.is_call(argument):
                    continue
                if callee and position < len(callee.dummies):
                    flows[callee.usage, callee.dummies[position]].append((usage, argument.name))
                else:
                    usage.may_set.add(argument.name)
                    usage.may_use.add(argument.name)
    _spread(flows, lambda usage: usage.may_set)
    _spread(flows, lambda usage: usage.may_use)
    return usages


def _find_callees(usages: list[Usage]) -> None:
    callees = {}
    for usage in usages:
        scope, unit = usage.scope, usage.scope.unit
        for statement, entry in unit.entries():
            dummies = dummies_of(entry, unit.header, scope.language.entry_shares_header)
            if routine := scope.linker.defined(entry.name, unit):
                callees[routine] = Callee(usage, entry.name, statement.cards[0].card, [dummy.name for dummy in dummies])
    for usage in usages:
        scope = usage.scope
        for name in {call.mention.name.name for call in usage.calls}:
            if not scope.symbols[name].is_dummy and (routine := scope.linker.defined(name, scope.unit)) in callees:
                usage.callees[name] = callees[routine]


def _spread(flows: _Flows, names: Callable[[Usage], set[str]]) -> None:
    """What is done to a dummy is done to whatever is passed to it."""
    waiting = [(usage, dummy) for usage, dummy in flows if dummy in names(usage)]
    while waiting:
        for caller, name in flows.get(waiting.pop(), ()):
            if name not in names(caller):
                names(caller).add(name)
                waiting.append((caller, name))
