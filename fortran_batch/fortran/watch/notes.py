"""The pass that makes a program leave a note at each assignment and each test."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple, get_args

from fortran_batch.diagnostics import Place
from fortran_batch.fortran.typed import code
from fortran_batch.fortran.typed.code import Instruction, Temporary, Value, operands_of
from fortran_batch.fortran.typed.program import Program
from fortran_batch.machines.storage import Kind

# Far above any that lowering gives out.
_FIRST_TEMPORARY, _FIRST_ANSWER = 1 << 24, 1 << 25
# Subscripts and the counts of loops are made with these. They belong to the machine's path, and are taken as they come.
_COUNTING = ("value", "word")
_WITH_OPERANDS = (*get_args(Value), *get_args(Instruction))


class Seen(NamedTuple):
    """A value, and where its words lie in the note. One that is not followed is known by its words alone."""

    node: Value
    words: slice
    operands: tuple[Seen, ...] = ()
    is_followed: bool = True
    # Where a load's address lies.
    address: int = 0


class Step(NamedTuple):
    """What one note tells of. A library call has two, one before it and one after."""

    # A bare value is a real that was made a subscript or a count.
    action: code.Store | code.Set | code.Switch | code.Service | Value
    place: Place
    # Temporaries are numbered anew in each procedure.
    procedure: int
    length: int
    value: Seen | None = None
    # Where a store's address lies.
    address: int = 0
    is_after: bool = False
    # The job waits for the watcher to put the value that it is to go on with in a cell.
    is_question: bool = False


def add_notes(program: Program, answer: code.Cell | None = None) -> list[Step]:
    """Each note's number is its step's place in the list. With a cell for the answers, each decision is a question."""
    noter = _Noter(program, answer)
    for noter.procedure, procedure in enumerate(program.procedures):
        noter.place = procedure.place or Place()
        for block in procedure.blocks:
            noter.rewrite(block)
    return noter.steps


def _may_part(choice: Value) -> bool:
    """Rounding decides no test of integers."""
    if isinstance(choice, code.Apply):
        return choice.operands[0].kind is not Kind.INTEGER
    return isinstance(choice, code.Load | Temporary) or any(map(_may_part, operands_of(choice)))


class _Noter:
    def __init__(self, program: Program, answer: code.Cell | None):
        self.program = program
        self.answer = answer
        self.questions = 0
        self.steps: list[Step] = []
        self.procedure = 0
        self.place = Place("")
        self.followed: set[Value] = set()
        self.instructions: list[Instruction] = []
        # Of the note being made.
        self.words: list[Value] = []
        self.temporaries = _FIRST_TEMPORARY

    def rewrite(self, block: code.Block) -> None:
        originals, self.instructions = block.instructions, []
        block.instructions = self.instructions
        for instruction in originals:
            self.instruction(instruction)
        if isinstance(exit := block.exit, code.Switch) and exit.choice:
            self.roundings(choice := self.with_answers(exit.choice))
            if self.is_followed(choice):
                choice, seen = self.taken_apart(choice)
                self.note(exit, seen)
                if self.answer and _may_part(seen.node):
                    choice = self.asked(self.answer)
            block.exit = exit._replace(choice=choice)

    def asked(self, answer: code.Cell) -> Temporary:
        """Makes the latest note a question. The temporary outlasts the notes that follow."""
        self.steps[-1] = self.steps[-1]._replace(is_question=True)
        self.questions += 1
        given = Temporary(Kind.PLAIN, _FIRST_ANSWER + self.questions)
        self.instructions += [code.Service(given, "flush"), code.Set(given, answer)]
        return given

    def with_answers(self, node: Any) -> Any:
        """An instruction or a value, in which the watcher says what integer each real becomes."""
        if not self.answer or not (type(node) is tuple or isinstance(node, _WITH_OPERANDS)):
            return node
        parts = [self.with_answers(part) for part in node]
        node = tuple(parts) if type(node) is tuple else type(node)(*parts)
        if not (isinstance(node, code.Apply) and node.name == "fix"):
            return node
        self.note(node, self.taken_apart(node)[1])
        return code.Join(node.kind, (self.asked(self.answer),))

    def instruction(self, instruction: Instruction) -> None:
        instruction = self.with_answers(instruction)
        for operand in operands_of(instruction):
            self.roundings(operand)
        match instruction:
            case code.Card(place):
                self.place = self.program.places[place]
                self.instructions.append(instruction)
            case code.Store(address, value):
                value, seen = self.taken_apart(value)
                address, at = self.kept(address)
                self.instructions.append(instruction._replace(address=address, value=value))
                self.note(instruction, seen, at.start)
            case code.Set(Temporary() as target, value) if self.is_followed(value):
                value, seen = self.taken_apart(value)
                self.instructions.append(instruction._replace(value=value))
                self.note(instruction, seen)
                self.followed.add(target)
            case code.Service(name="library"):
                self.note(instruction)
                self.instructions.append(instruction)
                self.note(instruction, is_after=True)
            case _:
                self.instructions.append(instruction)
                if isinstance(instruction, code.Set | code.Call | code.Service):
                    self.followed.discard(operands_of(instruction)[0])

    def roundings(self, value: Value) -> None:
        for rounding in self._counted_reals(value, False):
            self.note(rounding, self.taken_apart(rounding)[1])

    def _counted_reals(self, value: Value, is_count: bool) -> Iterator[Value]:
        name = value.name if isinstance(value, code.Apply) else ""
        if is_count and name == "fix":
            yield value
        else:
            for operand in operands_of(value):
                yield from self._counted_reals(operand, is_count or name in _COUNTING)

    def is_followed(self, value: Value) -> bool:
        match value:
            case code.Load():
                return True
            case code.Constant(meant=meant):
                return bool(meant)
            case code.Apply(kind, name):
                return name not in _COUNTING and kind is not Kind.WORD
            case code.Native() | code.Join() | code.Part():
                return any(map(self.is_followed, operands_of(value)))
        return value in self.followed

    def taken_apart(self, value: Value) -> tuple[Value, Seen]:
        """Work it out one operation at a time, in the same order, keeping every result."""
        node, is_followed, address = value, self.is_followed(value), slice(0, 0)
        parts = [self.taken_apart(part) for part in operands_of(value) if is_followed and type(value) is not code.Load]
        operands = tuple(operand for operand, _ in parts)
        match value:
            case code.Load():
                held, address = self.kept(value.address)
                value = value._replace(address=held)
            case code.Apply() if parts:
                value = value._replace(operands=operands)
            case code.Native() if parts:
                value = value._replace(left=operands[0], right=operands[1])
            case code.Join() if parts:
                value = value._replace(parts=operands)
            case code.Part() if parts:
                value = value._replace(whole=operands[0])
        value, words = self.kept(value)
        return value, Seen(node, words, tuple(seen for _, seen in parts), is_followed, address.start)

    def kept(self, value: Value) -> tuple[Value, slice]:
        if not isinstance(value, code.Constant | Temporary):
            self.temporaries += 1
            self.instructions.append(code.Set(temporary := Temporary(value.kind, self.temporaries), value))
            value = temporary
        start, count = len(self.words), len(self.program.storage.lanes[value.kind])
        self.words += [code.Part(Kind.PLAIN, value, word) for word in range(count)]
        return value, slice(start, start + count)

    def note(
        self,
        action: code.Store | code.Set | code.Switch | code.Service | Value,
        seen: Seen | None = None,
        address: int = 0,
        is_after: bool = False,
    ) -> None:
        self.instructions.append(code.Note(len(self.steps), tuple(self.words)))
        self.steps.append(Step(action, self.place, self.procedure, len(self.words), seen, address, is_after))
        self.words, self.temporaries = [], _FIRST_TEMPORARY
