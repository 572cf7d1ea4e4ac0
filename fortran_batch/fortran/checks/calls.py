"""Calls that disagree with the deck's own routines. Each was compiled alone, so the old compilers never knew."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from fortran_batch.diagnostics import counted
from fortran_batch.fortran.checks.finding import Finding, Weight
from fortran_batch.fortran.checks.usage import Call, Callee, Usage
from fortran_batch.fortran.lowering.scope import Scope
from fortran_batch.fortran.syntax.tree import Expression, Name
from fortran_batch.machines.storage import FULL, PARTS, Kind


def check_calls(usages: Sequence[Usage]) -> Iterator[Finding]:
    """Calls that disagree in the same way are told of once."""
    same: dict[tuple[Weight, str], list[Finding]] = {}
    for usage in usages:
        for call in usage.calls:
            if callee := usage.callees.get(call.mention.name.name):
                # A name's type depends on the letter in column 1 of its card.
                with usage.scope.symbols.reading(call.mention.statement):
                    for finding in _disagreements(usage.scope, call, callee):
                        same.setdefault((finding.weight, finding.message), []).append(finding)
    for first, *others in same.values():
        more = f"; so too in {counted(len(others), 'later call')}" if others else ""
        yield first._replace(message=first.message + more)


def _disagreements(scope: Scope, call: Call, callee: Callee) -> Iterator[Finding]:
    statement, routine = call.mention
    arguments = routine.arguments or ()
    if message := _result(scope, call, callee):
        yield Finding(Weight.FAULT, call.mention.place, "call-types", message)
    if len(arguments) > len(callee.dummies):
        takes = f"takes {counted(len(callee.dummies), 'argument')}"
        message = f"{routine.name}, at card {callee.card}, {takes}, and this call gives {len(arguments)}"
        # One with no dummies at all is mostly a stand-in, for a plotter or the like.
        weight = Weight.FAULT if callee.dummies else Weight.HINT
        yield Finding(weight, call.mention.place, "many-arguments", message)
    # With one too many or too few, the rest are out of step. Lowering has told of too few.
    if len(arguments) != len(callee.dummies):
        return
    for number, (argument, dummy) in enumerate(zip(arguments, callee.dummies, strict=True), 1):
        if (gravity := _weigh_argument(scope, argument, callee.usage, dummy)) is not None:
            given, wanted = scope.declared_kind(argument), callee.usage.scope.symbols[dummy].kind
            message = f"{routine.name}'s argument {number}, {dummy}, is {wanted.value}, but is given {given.value}"
            yield Finding(gravity, statement.place(argument.at), "call-types", message)


def _result(scope: Scope, call: Call, callee: Callee) -> str | None:
    routine = scope.linker.defined(callee.name, scope.unit)
    if not call.is_function or not routine:
        return None
    if not routine.gives:
        return f"{callee.name} is a subroutine, but is called as a function"
    taken = scope.function_kind(callee.name)
    if callee.usage.scope.symbols[callee.name].is_paired or _agree(scope, taken, routine.gives):
        return None
    return f"{callee.name} is {routine.gives.value}, but is called as {taken.value}; declare its type in this unit"


def _weigh_argument(scope: Scope, argument: Expression, inside: Usage, name: str) -> Weight | None:
    dummy, given = inside.scope.symbols[name], scope.declared_kind(argument)
    symbol = scope.symbols[argument.name] if isinstance(argument, Name) and not scope.is_call(argument) else None
    if given is Kind.WORD or dummy.is_paired or _agree(scope, given, dummy.kind):
        return None
    if (symbol and (symbol.external or symbol.is_paired)) or not (name in inside.may_set or name in inside.may_use):
        return None
    # An array of any type served as work space, and a variable of any type held text or was just handed on.
    is_handed_on = name not in inside.uses and name not in inside.sets
    is_storage = dummy.dimensions or PARTS.get(given) is dummy.kind or is_handed_on
    is_precision = {given, dummy.kind} == {Kind.REAL, Kind.DOUBLE}
    return Weight.HINT if symbol and is_storage and not is_precision else Weight.FAULT


def _agree(scope: Scope, one: Kind, other: Kind) -> bool:
    sizes = scope.storage.sizes
    return FULL.get(one, one) is FULL.get(other, other) and sizes[one] == sizes[other]
