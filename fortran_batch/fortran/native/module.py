"""A program as the text of one module: its blocks cut into functions, and their jumps made into WebAssembly's.

Each function is a nest of blocks inside one loop. A jump forwards leaves a block; a jump backwards goes round the loop,
whose table picks the target, and pays for the code that it repeats from the fuel that times the job. The compiler's
work grows faster than a function's length, so a long procedure is cut into pieces, which pass control by returning.
"""

from __future__ import annotations

from itertools import accumulate
from typing import Any, NamedTuple

from fortran_batch.fortran.native import memory_map as at
from fortran_batch.fortran.native.fragments import declared
from fortran_batch.fortran.native.instructions import COLD, HOT, SCRATCH, WARM, InstructionWriter
from fortran_batch.fortran.native.linking import data_segment
from fortran_batch.fortran.native.support import support
from fortran_batch.fortran.typed import code
from fortran_batch.fortran.typed.code import Block, Procedure
from fortran_batch.fortran.typed.program import Program, Routine
from fortran_batch.machines.storage import Kind

# In instructions of the typed form: a piece is cut at the first statement outside any loop after this many, and
# anywhere after twice as many.
_PIECE = 300
# So many values and instructions, those in the deepest loops first, are written for speed rather than brevity.
_HOT_NODES, _WARM_NODES = 400, 20_000
# A way into a procedure is its piece's number, and below that its block's place in the piece's table.
_PIECE_SHIFT = 16
_CHOICE = code.Temporary(Kind.PLAIN, 0)


class Compiled(NamedTuple):
    text: str
    extent: at.Extent
    services: list[code.Service]
    # The troubles and Python operations that the code knows by number.
    numbered: list[Any]


class _Plan:
    """How one procedure is cut up, and which of its blocks can be reached through a table."""

    def __init__(self, procedure: Procedure, name: str):
        self.procedure = procedure
        self.name = name
        blocks = procedure.blocks
        self.numbers = {block: number for number, block in enumerate(blocks)}
        # How many instructions come before each block.
        self.starts = [0, *accumulate(len(block.instructions) + 1 for block in blocks)]
        self.jumps = [
            (source, self.numbers[target]) for source, block in enumerate(blocks) for target in _targets(block)
        ]
        changes = [0] * (len(blocks) + 1)
        for source, target in self.jumps:
            if target <= source:
                changes[target] += 1
                changes[source + 1] -= 1
        self.depths = list(accumulate(changes))
        self.pieces = [range(0)]
        self.piece_of: list[int] = []
        for number, block in enumerate(blocks):
            length = self.starts[number] - self.starts[self.pieces[-1].start]
            if block.starts_statement and length > _PIECE * (2 if self.depths[number - 1] else 1):
                self.pieces.append(range(number, number))
            self.pieces[-1] = range(self.pieces[-1].start, number + 1)
            self.piece_of.append(len(self.pieces) - 1)
        self.tables: list[dict[int, int]] = [{} for _ in self.pieces]
        for source, target in self.jumps:
            if target <= source or self.piece_of[source] != self.piece_of[target]:
                self.way_in(target)
        self.labelled = {
            target for source, target in self.jumps if target != source + 1 or len(_targets(blocks[source])) > 2
        }

    def way_in(self, number: int) -> int:
        table = self.tables[self.piece_of[number]]
        return self.piece_of[number] << _PIECE_SHIFT | table.setdefault(number, len(table))


def _targets(block: Block) -> tuple[Block, ...]:
    return block.exit.targets if isinstance(block.exit, code.Switch) else ()


def _size(node: code.Instruction | code.Value) -> int:
    return 1 + sum(map(_size, code.operands_of(node)))


def compile_program(program: Program) -> Compiled:
    return _ModuleWriter(program).compiled()


class _ModuleWriter:
    def __init__(self, program: Program):
        self.program = program
        self.extent = at.Extent.of(program)
        self.plans = {
            id(procedure): _Plan(procedure, f"$procedure{n}") for n, procedure in enumerate(program.procedures)
        }
        self.ways_in = {
            routine: self.plan_of(routine).way_in(self.plan_of(routine).numbers[routine.entry])
            for routine in program.routines
        }
        self.writer = InstructionWriter(program, self.extent.top, self.call)
        self.warmth = self.warmth_of_blocks()

    def plan_of(self, routine: Routine) -> _Plan:
        return self.plans[id(routine.procedure)]

    def call(self, routine: Routine) -> str:
        return f"i32.const {self.ways_in[routine]} call {self.plan_of(routine).name}"

    def warmth_of_blocks(self) -> dict[Block, int]:
        looped = [
            pair for plan in self.plans.values() for pair in zip(plan.depths, plan.procedure.blocks, strict=False)
        ]
        warmth, nodes = {}, 0
        for depth, block in sorted(looped, key=lambda pair: -pair[0]):
            if not depth or (nodes := nodes + sum(map(_size, block.instructions))) > _WARM_NODES:
                break
            warmth[block] = HOT if nodes <= _HOT_NODES and depth > 1 else WARM
        return warmth

    def compiled(self) -> Compiled:
        routines, linker = self.program.routines, self.writer.linker
        parts = [support(self.program, self.extent), *map(self.procedure, self.plans.values()), *self.writer.functions]
        parts.append(f"(table {len(routines) + 1} funcref)")
        parts.append(f"(elem (i32.const 1) func {' '.join(self.plan_of(routine).name for routine in routines)})")
        parts.append(
            data_segment(self.extent.entries + 4, b"".join(self.ways_in[r].to_bytes(4, "little") for r in routines))
        )
        parts += linker.definitions(at.TABLES)
        return Compiled("(module {})".format("\n".join(parts)), self.extent, self.writer.services, linker.numbered)

    def procedure(self, plan: _Plan) -> str:
        head = f"(func {plan.name} (type $procedure) (param $arguments i32) (param $way i32) (result i64)"
        cell = at.CELLS + 8 * plan.procedure.arguments.number
        opening = f"i32.const {cell} local.get $arguments i64.extend_i32_u i64.store {_pay(plan.starts[-1])}"
        if len(plan.pieces) == 1:
            variables, body = self.piece(plan, 0)
            return f"{head} {variables} {opening} {body})"
        numbers = range(len(plan.pieces))
        pieces = [
            "(func {}.{} (param $way i32) (result i64) {} {})".format(plan.name, n, *self.piece(plan, n))
            for n in numbers
        ]
        calls = " ".join(f"end local.get $way i32.const 0xffff i32.and call {plan.name}.{n} br $done" for n in numbers)
        driver = f"""{head} (local $next i64) {opening} loop $again block $done (result i64) {"block " * len(numbers)}
            local.get $way i32.const {_PIECE_SHIFT} i32.shr_u br_table {" ".join(map(str, numbers))} {calls} end
            local.tee $next i32.wrap_i64 i32.const -1 i32.xor local.set $way
            local.get $next i64.const 0 i64.lt_s br_if $again end local.get $next)"""
        return "\n".join((driver, *pieces))

    def piece(self, plan: _Plan, piece: int) -> tuple[str, str]:
        """Its locals and its body. It returns the procedure's value, or the complement of the way to go on by."""
        writer, numbers, table = self.writer, plan.pieces[piece], plan.tables[piece]
        writer.variables = dict(SCRATCH)
        labelled = [number for number in numbers if number in plan.labelled or number in table]
        lines = ["loop $table", *(f"block $b{number}" for number in reversed(labelled))]
        lines.append(
            f"local.get $way br_table {' '.join(f'$b{number}' for number in table)}" if table else "unreachable"
        )
        is_labelled = set(labelled)
        for number in numbers:
            block = plan.procedure.blocks[number]
            writer.warmth = self.warmth.get(block, COLD)
            if number in is_labelled:
                lines.append("end")
            lines += map(writer.instruction, block.instructions)
            lines.append(self.exit(plan, number, block))
        return declared(writer.variables), "\n".join((*lines, "end unreachable"))

    def exit(self, plan: _Plan, source: int, block: Block) -> str:
        if not isinstance(block.exit, code.Switch):
            return f"{self.writer.text(block.exit.value)} return" if block.exit else "unreachable"
        targets = [plan.numbers[target] for target in block.exit.targets]
        if block.exit.choice is None:
            return self.jump(plan, source, targets[0], may_fall=True)
        choice = f"{self.writer.instruction(code.Set(_CHOICE, block.exit.choice))} {self.writer.text(_CHOICE)}"
        if len(targets) == 2:
            (near, far), test = (
                (targets, "i64.const 0 i64.ne") if targets[1] != source + 1 else (targets[::-1], "i64.eqz")
            )
            taken = self.jump(plan, source, far, may_fall=True)
            branch = taken.replace("br", "br_if") if taken.startswith("br ") else f"if {taken} end"
            return f"{choice} {test} {branch} {self.jump(plan, source, near, may_fall=True)}"
        last = len(targets) - 1
        is_listed = f"local.get $address i64.const {last} i64.lt_u"
        index = f"{choice} local.tee $address i32.wrap_i64 i32.const {last} {is_listed} select"
        cases = " ".join(f"end {self.jump(plan, source, target, may_fall=False)}" for target in targets)
        return f"{'block ' * len(targets)} {index} br_table {' '.join(map(str, range(len(targets))))} {cases}"

    def jump(self, plan: _Plan, source: int, target: int, may_fall: bool) -> str:
        paid = _pay(plan.starts[source + 1] - plan.starts[target]) if target <= source else ""
        if plan.piece_of[target] != plan.piece_of[source]:
            return f"{paid} i64.const {~plan.way_in(target)} return"
        if paid:
            return f"{paid} i32.const {plan.tables[plan.piece_of[target]][target]} local.set $way br $table"
        return "" if may_fall and target == source + 1 else f"br $b{target}"


def _pay(instructions: int) -> str:
    spend = f"global.get $fuel i32.const {instructions} i32.sub global.set $fuel"
    return f"{spend} global.get $fuel i32.const 0 i32.lt_s if call $tick end"
