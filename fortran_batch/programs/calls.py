"""The end of a CALL of one of the fitting programs: its warnings, and its results."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from fortran_batch.batch.fit import Case, Curve
from fortran_batch.diagnostics import Diagnostic
from fortran_batch.fortran.runtime.library import Argument, Context
from fortran_batch.machines.storage import Kind
from fortran_batch.programs.remarks import Remark

Passed = dict[str, list[tuple[Any, Any]]]


def passed(context: Context, kind: Kind, elements: Sequence[int], **arguments: Argument) -> Passed:
    """These elements of each argument, with what the job's watcher keeps beside them. Nothing if it has none."""
    memory, size = context.runtime.memory, context.runtime.storage.sizes[kind]
    if not (watcher := context.runtime.job.setup.watcher):
        return {}
    return {
        name: [
            (memory.load(address, kind), watcher.beside(address, kind, memory.get(address, size)))
            for address in (argument.start + element * size for element in elements)
        ]
        for name, argument in arguments.items()
    }


def tell(context: Context, remarks: Iterable[Remark]) -> tuple[Diagnostic, ...]:
    """A CALL within a loop is warned of once, but each of its fits has its own remarks."""
    runtime = context.runtime
    told = tuple(Diagnostic("warning", *remark, runtime.place) for remark in remarks)
    for diagnostic in told:
        runtime.warn_once(diagnostic.code, diagnostic.message)
    return told


def keep(
    context: Context,
    program: str,
    values: dict[str, Any],
    curve: Curve | None,
    remarks: Iterable[Remark],
    **details: Any,
) -> None:
    context.runtime.job.keep(
        Case(program, "", context.runtime.place.card, values, curve, tell(context, remarks), **details)
    )
