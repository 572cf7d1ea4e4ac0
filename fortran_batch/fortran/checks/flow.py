"""Statements that cannot be reached, as when a statement number was lost or misread."""

from __future__ import annotations

from collections.abc import Iterator

from fortran_batch.fortran.checks.finding import Finding, Weight
from fortran_batch.fortran.syntax import tree


def check_flow(unit: tree.Unit) -> Iterator[Finding]:
    actions = [(statement, part) for statement, part in unit.body if isinstance(part, tree.Action)]
    numbered = {statement.label: index for index, (statement, _) in reversed(list(enumerate(actions)))}
    waiting = [0, *(index for index, (_, action) in enumerate(actions) if isinstance(action, tree.Entry))]
    reached = {len(actions)}
    while waiting:
        if (index := waiting.pop()) not in reached:
            reached.add(index)
            action = actions[index][1]
            waiting += [numbered[label.number] for label in _targets(action) if label.number in numbered]
            if _goes_on(action):
                waiting.append(index + 1)
    for first in range(len(actions)):
        if first not in reached and first - 1 in reached:
            run = actions[first : next(index for index in range(first, len(actions) + 1) if index in reached)]
            if worth := [statement for statement, action in run if not _is_formality(action)]:
                more = f"; it is the first of {len(worth):,} such" if worth[1:] else ""
                yield Finding(Weight.HINT, worth[0].place(), "unreachable", f"this statement cannot be reached{more}")


def _targets(action: tree.Action) -> list[tree.Label]:
    match action:
        case tree.LogicalIf(_, inner):
            return _targets(inner)
        case tree.Assign(label):
            return [label]
        case tree.Transfer():
            return [label for label in (action.end, action.error) if label]
        case tree.FileAction():
            return [action.error] if action.error else []
    return getattr(action, "labels", [])


def _goes_on(action: tree.Action) -> bool:
    match action:
        case tree.GoTo(_, selector):
            return selector is not None
        case tree.Simple(word):
            return word != "STOP"
    return not isinstance(action, tree.AssignedGoTo | tree.BranchingIf | tree.MachineIf | tree.Return)


def _is_formality(action: tree.Action) -> bool:
    """Some compilers wanted one of these before an END, or at the end of a loop."""
    return isinstance(action, tree.Return | tree.Simple) or action == tree.Call(tree.Name("EXIT", ()), [])
