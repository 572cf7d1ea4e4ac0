"""A deck's FUNCTION F(B,X) in long decimals, by a plain walk of its typed form.

A real's value is a `Decimal`, and anything else is the machine's own word. The shadow of a source job will not serve:
it keeps to the machine's path, and a minimum must be sought where the machine never went.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from fortran_batch.audit.reference.truth import NoTruth
from fortran_batch.fortran.runtime.loader import LoadedProgram
from fortran_batch.fortran.runtime.memory import Reference
from fortran_batch.fortran.typed import code
from fortran_batch.fortran.typed.program import Program, Routine
from fortran_batch.fortran.watch import wide
from fortran_batch.machines.arithmetic import Array
from fortran_batch.machines.storage import PARTS, Kind
from fortran_batch.machines.wordcode import listener, wrapped

_REALS = (Kind.REAL, Kind.DOUBLE)
_NATIVE: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
    "<<": operator.lshift,
    ">>": operator.rshift,
    ">>>": lambda a, b: a % (1 << 64) >> b,
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
}
_OPERATIONS = wide.REAL | {"add": operator.add, "subtract": operator.sub}
# In one evaluation. The true values may lead a loop where the machine's never did.
_MOST_BLOCKS = 200_000


class Frozen(NamedTuple):
    """A program as it stood when its fit ended, with whatever its caller had left in COMMON."""

    program: Program
    storage: bytes
    cells: list[int]

    @classmethod
    def of(cls, loaded: LoadedProgram) -> Frozen:
        program, memory = loaded.program, loaded.memory
        return cls(program, memory.get(0, program.size), memory.cells[: len(program.cells)].tolist())


def _beyond(what: str) -> NoTruth:
    return NoTruth(f"the model {what}, which the reference does not follow")


class WideModel:
    def __init__(self, frozen: Frozen):
        self.program, self.bytes, self.cells = frozen.program, frozen.storage, list(frozen.cells)
        self.storage = frozen.program.storage
        self.function = frozen.program.defined["F"]
        self.stored: dict[int, tuple[Kind, Any]] = {}
        self.temporaries: dict[int, Any] = {}
        self.walkers: dict[type, Callable[[Any], Any]] = {
            code.Constant: self.constant,
            code.Temporary: lambda node: self.temporaries[node.number],
            code.Cell: lambda node: self.cells[node.number],
            code.Load: lambda node: self.load(self.value(node.address), node.kind),
            code.Apply: self.apply,
            code.Native: self.native,
            code.Join: self.join,
            code.Part: self.part,
            code.Within: self.within,
        }
        for image in frozen.program.images:
            if (constant := image.constant) and constant.kind in _REALS:
                for address in range(image.address, image.address + image.repeats * len(image.data), len(image.data)):
                    if self.bytes.startswith(image.data, address):
                        self.stored[address] = constant.kind, self.constant(constant)

    def __call__(self, parameters: Array, x: Any) -> Decimal:
        """`x` is one number, or a row of predictors."""
        address = self.program.size
        references: list[int] = []
        for kind, values in zip(self.function.dummies, (parameters.tolist(), np.ravel(x).tolist()), strict=True):
            block = range(address, address := address + len(values) * self.storage.sizes[kind])
            self.stored |= {
                at: (kind, value) for at, value in zip(block[:: self.storage.sizes[kind]], values, strict=True)
            }
            references += Reference.to(block, kind)
        first, self.blocks_left = len(self.program.cells), _MOST_BLOCKS
        self.cells[first:] = [2, *references]
        # An integer's overflow is the machine's own, and has been reported once.
        listener.set(lambda *_: None)
        return Decimal(self.load(self.call(self.function, first), self.function.gives or Kind.REAL))

    def call(self, routine: Routine, arguments: int) -> Any:
        outer, self.temporaries, block = self.temporaries, {}, routine.entry
        self.cells[routine.procedure.arguments.number] = arguments
        while self.blocks_left:
            self.blocks_left -= 1
            for instruction in block.instructions:
                self.obey(instruction)
            if isinstance(leaving := block.exit, code.Return):
                result, self.temporaries = self.value(leaving.value), outer
                return result
            if leaving is None:
                break
            choice = self.value(leaving.choice) if leaving.choice else 0
            block = leaving.targets[choice if 0 <= choice < len(leaving.targets) else -1]
        raise _beyond("runs for very long")

    def obey(self, instruction: code.Instruction) -> None:
        match instruction:
            case code.Set(code.Cell(number), value):
                self.cells[number] = self.value(value)
            case code.Set(target, value):
                self.temporaries[target.number] = self.value(value)
            case code.Store(address, value):
                self.stored[self.value(address)] = value.kind, self.value(value)
            case code.CopyReference(target, source):
                first, count = self.value(source), code.REFERENCE_CELLS
                self.cells[target : target + count] = self.cells[first : first + count]
            case code.Call(result, routine, arguments):
                self.temporaries[result.number] = self.call(self.program.routines[self.value(routine) - 1], arguments)
            case code.Service(result, "warn"):
                self.temporaries[result.number] = 0
            case code.Service():
                raise _beyond("reads, stops or calls on the run-time library")

    def value(self, node: code.Value) -> Any:
        return self.walkers[type(node)](node)

    def _from_words(self, words: tuple[int, ...], kind: Kind) -> Any:
        if kind in PARTS:
            raise _beyond("uses complex numbers")
        if kind not in _REALS:
            return words[0]
        return wide.exactly(self.storage.value(self.storage.from_words(words, kind), kind))

    def constant(self, node: code.Constant) -> Any:
        return Decimal(node.meant[0]) if node.meant and node.kind in _REALS else self._from_words(node.words, node.kind)

    def load(self, address: int, kind: Kind) -> Any:
        if address not in self.stored:
            image = self.bytes[address : address + self.storage.sizes[kind]].ljust(self.storage.sizes[kind], b"\0")
            self.stored[address] = kind, self._from_words(self.storage.words(image, kind), kind)
        if self.stored[address][0] is not kind:
            raise _beyond("takes a value of one type for another")
        return self.stored[address][1]

    def apply(self, node: code.Apply) -> Any:
        operands, takes = [self.value(operand) for operand in node.operands], node.operands[0].kind
        if node.name == "float":
            return Decimal(int(self.storage.value(self.storage.from_words(operands, takes), takes)))
        if takes not in _REALS:
            return node.operation(*operands)
        if node.name in wide.TESTS:
            return int(wide.TESTS[node.name](operands[0] - sum(operands[1:])))
        result = _OPERATIONS[node.name.partition("_of_")[0]](*operands)
        if node.kind in _REALS:
            return result
        if not abs(result) < 1 << 63:
            raise _beyond("makes an integer of a vast number")
        return self.storage.words(self.storage.image(int(result), Kind.INTEGER), Kind.INTEGER)[0]

    def native(self, node: code.Native) -> int:
        left, right = self.value(node.left), self.value(node.right)
        if node.operator != "!=" and Decimal in (type(left), type(right)):
            raise _beyond("works on the bits of a real")
        return wrapped(int(_NATIVE[node.operator](left, right)))

    def join(self, node: code.Join) -> Any:
        words = tuple(self.value(part) for part in node.parts)
        if node.kind not in PARTS and Decimal in map(type, words):
            raise _beyond("works on the bits of a real")
        return self._from_words(words, node.kind)

    def part(self, node: code.Part) -> Any:
        """A real stands for each of its own words, which a routine compares to see if an argument has changed."""
        return self.value(node.whole)

    def within(self, node: code.Within) -> Any:
        if not self.value(node.low) <= (address := self.value(node.address)) <= self.value(node.high) - node.size:
            raise _beyond("has a subscript outside its array")
        return address
