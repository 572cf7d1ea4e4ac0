"""Lays down one procedure's blocks and instructions, in the order in which they will lie."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from fortran_batch.diagnostics import Place
from fortran_batch.fortran.typed import code
from fortran_batch.fortran.typed.code import Block, Cell, Constant, Instruction, Temporary, Value, plain
from fortran_batch.fortran.typed.program import Program
from fortran_batch.machines.storage import Kind

Operand = TypeVar("Operand")
_FOLDED = {"+": operator.add, "-": operator.sub, "*": operator.mul, "&": operator.and_, "|": operator.or_}
_FOLDED |= {"<": operator.lt, "<=": operator.le, "==": operator.eq, "!=": operator.ne}
_IDENTITIES = {"+": 0, "-": 0, "*": 1, "<<": 0, ">>": 0}


def native(sign: str, left: Value | int, right: Value | int, kind: Kind = Kind.PLAIN) -> Value:
    """The host's operation, done now if it can be."""
    left = plain(left) if isinstance(left, int) else left
    right = plain(right) if isinstance(right, int) else right
    if isinstance(right, Constant):
        if isinstance(left, Constant) and sign in _FOLDED:
            return Constant(kind, plain(int(_FOLDED[sign](left.words[0], right.words[0]))).words)
        if _IDENTITIES.get(sign) == right.words[0] and left.kind is kind:
            return left
    return code.Native(kind, sign, left, right)


class Builder:
    def __init__(self, program: Program, name: str, place: Place | None = None):
        self.program = program
        self.procedure = code.Procedure(name, [], self.cell(), place)
        program.procedures.append(self.procedure)
        self.block = Block()
        self.procedure.blocks.append(self.block)
        self.card: code.Card | None = None
        self.temporaries = 0

    def cell(self) -> Cell:
        return Cell(self.program.new_cells(0))

    def add(self, instruction: Instruction) -> None:
        if self.block.exit:
            self.place(Block())
        self.block.instructions.append(instruction)

    def place(self, block: Block) -> None:
        """Go on in this block, which the code so far falls into."""
        self.block.exit = self.block.exit or code.Switch((block,))
        self.procedure.blocks.append(block)
        self.block = block

    def begin(self, place: Place, block: Block | None = None) -> None:
        """Start a statement."""
        block = block or Block()
        block.starts_statement, self.temporaries = True, 0
        self.place(block)
        self.card = code.Card(len(self.program.places))
        self.program.places.append(place)
        self.add(self.card)

    def leave(self, exit: code.Switch | code.Return) -> None:
        if self.block.exit:
            self.place(Block())
        self.block.exit = exit

    def jump(self, block: Block) -> None:
        self.leave(code.Switch((block,)))

    def branch(self, condition: Value, yes: Block, no: Block | None = None) -> None:
        """With no second block, it goes on if the condition is false."""
        onward = no or Block()
        self.leave(code.Switch((onward, yes), condition))
        if not no:
            self.place(onward)

    @contextmanager
    def only_if(self, condition: Value) -> Iterator[None]:
        then, after = Block(), Block()
        self.branch(condition, then, after)
        self.place(then)
        try:
            yield
        finally:
            self.place(after)

    def temporary(self, kind: Kind) -> Temporary:
        self.temporaries += 1
        return Temporary(kind, self.temporaries)

    def held(self, value: Value) -> Value:
        """The value as it is now, to be used later or more than once."""
        if isinstance(value, Constant | Temporary):
            return value
        self.add(code.Set(temporary := self.temporary(value.kind), value))
        return temporary

    def after(self, earlier: Value, lower: Callable[..., Value], *arguments: Any) -> tuple[Value, Value]:
        """A value, and then another. If that needs instructions, as a call does, the first is taken before them."""
        block, count = self.block, len(self.block.instructions)
        later = lower(*arguments)
        if (block is self.block and count == len(block.instructions)) or isinstance(earlier, Constant | Temporary):
            return earlier, later
        block.instructions.insert(count, code.Set(temporary := self.temporary(earlier.kind), earlier))
        return temporary, later

    def in_order(self, lower: Callable[[Operand], Value], operands: Sequence[Operand]) -> list[Value]:
        """`after`, for any number of operands."""
        if len(operands) == 1:
            return [lower(operands[0])]
        values, ends = [], []
        for operand in operands:
            values.append(lower(operand))
            ends.append((self.block, len(self.block.instructions)))
        for number in reversed(range(len(values) - 1)):
            if ends[number] != ends[-1] and not isinstance(values[number], Constant | Temporary):
                (block, count), temporary = ends[number], self.temporary(values[number].kind)
                block.instructions.insert(count, code.Set(temporary, values[number]))
                values[number] = temporary
        return values

    def service(self, name: str, details: Any = None, *operands: Value) -> Temporary:
        self.add(code.Service(result := self.temporary(Kind.PLAIN), name, details, operands))
        return result

    def fault(self, message: str, *operands: Value) -> None:
        """Stop the job. The operands fill the message's braces."""
        self.service("fault", message, *operands)

    def call(self, routine: Value, arguments: int) -> Temporary:
        self.add(code.Call(result := self.temporary(Kind.PLAIN), routine, arguments))
        if self.card:
            self.add(self.card)
        return result
