"""What must be true of any program in the typed form, if a back end is to be a plain walk over it."""

from __future__ import annotations

from collections.abc import Iterator

from fortran_batch.fortran.typed import code
from fortran_batch.fortran.typed.code import Procedure, Value, operands_of
from fortran_batch.fortran.typed.printing import value_text
from fortran_batch.fortran.typed.program import Program
from fortran_batch.machines.storage import Kind


def faults(program: Program) -> Iterator[str]:
    for procedure in program.procedures:
        yield from (f"{procedure.name}: {fault}" for fault in _in_procedure(program, procedure))


def _in_procedure(program: Program, procedure: Procedure) -> Iterator[str]:
    blocks, live = set(procedure.blocks), set[Value]()
    for block in procedure.blocks:
        if block.starts_statement:
            live.clear()
        if block.exit is None or (isinstance(block.exit, code.Switch) and not blocks.issuperset(block.exit.targets)):
            yield "a block leads nowhere"
        for step in (*block.instructions, *filter(None, [block.exit])):
            values = operands_of(step)
            result = values.pop(0) if isinstance(step, code.Set | code.Call | code.Service) else None
            for value in values:
                yield from _in_value(program, value, live)
            if isinstance(step, code.Set) and step.target.kind is not step.value.kind:
                yield f"{value_text(step.value)} is put in a place for {step.target.kind.name}"
            plains = values[:1] if isinstance(step, code.Store) else [] if isinstance(step, code.Set) else values
            yield from (f"{value_text(value)} is not plain" for value in plains if value.kind is not Kind.PLAIN)
            live.update([result] if result else [])


def _in_value(program: Program, value: Value, live: set[Value]) -> Iterator[str]:
    operands, lanes = operands_of(value), program.storage.lanes
    widths, width = [len(lanes[operand.kind]) for operand in operands], len(lanes[value.kind])
    match value:
        case code.Constant(_, words):
            is_sound = len(words) == width
        case code.Temporary():
            is_sound = value in live
        case code.Cell(number):
            is_sound = number < len(program.cells)
        case code.Native():
            is_sound = widths == [1, 1] and width == 1
        case code.Join():
            is_sound = sum(widths) == width
        case code.Part(_, _, first):
            is_sound = first + width <= widths[0]
        case code.Apply(_, name, operation):
            is_sound = operation is not None and (
                name == "integer_power" or value.kind is Kind.WORD or len({o.kind for o in operands}) == 1
            )
        case _:
            is_sound = all(operand.kind is Kind.PLAIN for operand in operands)
    if not is_sound:
        yield f"{value_text(value)} is not sound"
    for operand in operands:
        yield from _in_value(program, operand, live)
