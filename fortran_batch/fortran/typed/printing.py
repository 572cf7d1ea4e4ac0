"""The typed form as text, for tests and for whoever is looking for a fault in the compiler."""

from __future__ import annotations

from collections.abc import Iterator

from fortran_batch.fortran.typed import code
from fortran_batch.fortran.typed.code import Block, Instruction, Procedure, Value
from fortran_batch.fortran.typed.program import Program
from fortran_batch.machines.storage import Kind


def printed(program: Program, procedure: Procedure) -> Iterator[str]:
    """A block is labelled only if it is jumped to, and a jump to the next one is left out."""
    blocks = procedure.blocks
    numbers = {block: number for number, block in enumerate(blocks)}
    exits = {
        block: block.exit
        for block, after in zip(blocks, [*blocks[1:], None], strict=True)
        if block.exit != ((after,), None)
    }
    labelled = {target for exit in exits.values() if isinstance(exit, code.Switch) for target in exit.targets}
    for block in blocks:
        if block in labelled:
            yield f"b{numbers[block]}:"
        yield from (f"  {_instruction(instruction, program)}" for instruction in block.instructions)
        if block in exits:
            yield f"  {_exit(exits[block], numbers)}"


def _exit(exit: code.Switch | code.Return | None, numbers: dict[Block, int]) -> str:
    if not isinstance(exit, code.Switch):
        return f"return {value_text(exit.value)}" if exit else "no exit"
    targets = " ".join(f"b{numbers[target]}" for target in exit.targets)
    return f"go to {targets}" + (f" by {value_text(exit.choice)}" if exit.choice else "")


def _instruction(instruction: Instruction, program: Program) -> str:
    match instruction:
        case code.Card(place):
            return f"card {program.places[place].card}"
        case code.Set(target, value):
            return f"{value_text(target)} = {value_text(value)}"
        case code.Store(address, value, name):
            return f"{_variable(name, address)} = {value_text(value)}"
        case code.CopyReference(target, source):
            return f"reference at cell{target} = that at cell number {value_text(source)}"
        case code.Call(result, routine, arguments):
            name = (
                program.routines[routine.words[0] - 1].name
                if isinstance(routine, code.Constant)
                else value_text(routine)
            )
            return f"{value_text(result)} = call {name} with cell{arguments}"
        case code.Service(result, name, _, operands):
            return f"{value_text(result)} = service {name}({', '.join(map(value_text, operands))})"
        case code.BeginOutput(_, unit):
            return f"begin output on {value_text(unit)}"
        case code.Item(item, address, elements):
            listed = program.items[item]
            return f"item {_variable(listed.name, address)}, {value_text(elements)} of {listed.kind.name}"
        case code.Note(number, words):
            return f"note {number}: {', '.join(map(value_text, words))}"
    return "end output"


def _variable(name: str, address: Value) -> str:
    return name if name and isinstance(address, code.Constant) else f"{name}[{value_text(address)}]"


def value_text(value: Value) -> str:
    match value:
        case code.Constant(kind, words, meant):
            text = ",".join(meant or (str(word) if kind is Kind.PLAIN else f"{word:#x}" for word in words))
            return text if kind is Kind.PLAIN else f"{kind.name}:{text}"
        case code.Temporary(_, number):
            return f"t{number}"
        case code.Cell(number):
            return f"cell{number}"
        case code.Load(_, address, name):
            return _variable(name, address)
        case code.Apply(kind, name, _, operands):
            return f"{name}.{kind.name}({', '.join(map(value_text, operands))})"
        case code.Native(_, operator, left, right):
            return f"({value_text(left)} {operator} {value_text(right)})"
        case code.Join(kind, parts):
            return f"{kind.name}({', '.join(map(value_text, parts))})"
        case code.Part(kind, whole, first):
            return f"{kind.name}({value_text(whole)} from word {first})"
        case code.Within(address, _, low, high):
            return f"{value_text(address)} within {value_text(low)}..{value_text(high)}"
