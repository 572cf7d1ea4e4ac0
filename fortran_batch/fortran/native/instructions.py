"""The typed form's values and instructions as WebAssembly text: a plain walk, in which every word is an i64.

A call, however rare, makes the compiler keep less in registers. So in a loop an instruction is written twice: first
with bare tests, which leave it before it has had any effect, and then in the general way that those lead to.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from fortran_batch.fortran.native import memory_map as at
from fortran_batch.fortran.native.fragments import declared
from fortran_batch.fortran.native.linking import Linker
from fortran_batch.fortran.native.primitives import FLOAT, INT, Type
from fortran_batch.fortran.native.support import stock_taker
from fortran_batch.fortran.typed import code
from fortran_batch.fortran.typed.code import Constant, Value, word_shape
from fortran_batch.fortran.typed.program import GOES_ON, Program, Routine
from fortran_batch.machines.storage import PARTS, Kind
from fortran_batch.machines.wordcode import Operation

_OPERATORS = {"+": "add", "-": "sub", "*": "mul", "&": "and", "|": "or", "^": "xor"}
_OPERATORS |= {"<<": "shl", ">>": "shr_s", ">>>": "shr_u"}
_OPERATORS |= {
    sign: f"{name} i64.extend_i32_u" for sign, name in (("<", "lt_s"), ("<=", "le_s"), ("==", "eq"), ("!=", "ne"))
}
_LOADS = {1: "i64.load8_u", 2: "i64.load16_u", 4: "i64.load32_u", 8: "i64.load"}
_STORES = {1: "i64.store8", 2: "i64.store16", 4: "i64.store32", 8: "i64.store"}
_MOST_WORDS = 4
_USES_OF_A_FUNCTION = 5
# How much code a block is worth. An operation is copied into it if its text is shorter than this.
COLD, WARM, HOT = 200, 1_000, 12_000
# The locals that this walk works in. No use of one spans the working out of another value that could use it too.
SCRATCH = {"$address": "i64", "$place": "i32", "$float": "f64", "$stored": "f64"} | {
    f"${use}{n}": "i64" for use in ("stored", "part") for n in range(_MOST_WORDS)
}


class InstructionWriter:
    def __init__(self, program: Program, top: int, call: Callable[[Routine], str]):
        """`call` gives the instructions that call a routine, once its list of arguments is on the stack."""
        self.program = program
        self.top = top
        self.call = call
        self.sizes, self.lanes = program.storage.sizes, program.storage.lanes
        self.shapes = {kind: word_shape(kind, (INT,) * len(self.lanes[kind])) for kind in Kind}
        self.loads = {kind: self.loads_of(kind) for kind in Kind}
        self.linker = Linker()
        self.services: list[code.Service] = []
        # How often each address has been met, by its identity; and the functions that some have been given.
        self.addresses: dict[tuple[int, int], int] = {}
        self.functions: list[str] = []
        # Of the function being written.
        self.variables: dict[str, str] = {}
        self.warmth = COLD
        # Whether the instruction so far has had no effect, so that it can be left and done again; and whether it is.
        self.may_leave = self.leaves = False
        self.writers: dict[type, Callable[[Any], str]] = {
            code.Constant: lambda node: " ".join([f"i64.const {word}" for word in node.words]),
            code.Temporary: lambda node: " ".join([f"local.get {name}" for name in self.names(node)]),
            code.Cell: lambda node: f"i32.const {at.CELLS + 8 * node.number} i64.load",
            code.Native: lambda node: f"{self.text(node.left)} {self.text(node.right)} i64.{_OPERATORS[node.operator]}",
            code.Join: lambda node: " ".join(map(self.text, node.parts)),
            code.Card: lambda node: f"i32.const {node.place} global.set $card",
            code.BeginOutput: lambda node: self.log(at.BEGIN, node.transfer, node.unit),
            code.EndOutput: lambda node: self.log(at.END, node.transfer),
            code.Load: self.load,
            code.Apply: self.apply,
            code.Part: self.part,
            code.Within: self.within,
            code.Set: self.set,
            code.Store: self.store,
            code.CopyReference: self.copy_reference,
            code.Call: self.call_routine,
            code.Service: self.service,
            code.Item: self.item,
            code.Note: self.note,
        }

    def text(self, node: Value | code.Instruction) -> str:
        return self.writers[type(node)](node)

    def instruction(self, node: code.Instruction) -> str:
        if self.warmth == COLD or not isinstance(node, code.Store | code.Set):
            return self.text(node)
        self.may_leave, self.leaves = True, False
        quick = self.text(node)
        self.may_leave, warmth, self.warmth = False, self.warmth, COLD
        text = f"block $done block $general {quick} br $done end {self.text(node)} end" if self.leaves else quick
        self.warmth = warmth
        return text

    def leave_if(self, condition: str) -> str:
        self.leaves = True
        return f"{condition} br_if $general"

    def names(self, temporary: code.Temporary) -> list[str]:
        names = [f"$t{temporary.number}.{word}" for word in range(len(self.lanes[temporary.kind]))]
        self.variables |= dict.fromkeys(names, INT)
        return names

    def place(self, address: Value, size: int) -> str:
        """Where so many bytes at this address of storage start in memory."""
        if isinstance(address, Constant):
            return f"i32.const {self.top - size - address.words[0]}"
        return f"i32.const {self.top - size} {self.text(address)} i32.wrap_i64 i32.sub"

    def load(self, node: code.Load) -> str:
        return f"{self.place(node.address, self.sizes[node.kind])} {self.loads[node.kind]}"

    def loads_of(self, kind: Kind) -> str:
        size, lanes = self.sizes[kind], self.lanes[kind]
        loads = [
            f"{_LOADS.get(width, 'i64.load')} offset={size - offset - width}"
            + ("" if width in _LOADS else f" i64.const {(1 << 8 * width) - 1} i64.and")
            for offset, width in lanes
        ]
        return "local.tee $place " * (len(lanes) > 1) + " local.get $place ".join(loads)

    def store(self, node: code.Store) -> str:
        size, lanes = self.sizes[node.value.kind], self.lanes[node.value.kind]
        if self.works_on_floats(node.value):
            padding = "local.get $place i64.const 0 i64.store" * (size > 8)
            value, place = self.finite(node.value), self.place(node.address, size)
            stored = f"local.tee $place local.get $stored f64.store offset={size - 8}"
            return f"{value} local.set $stored {place} {stored} {padding}"
        if size in _STORES and len(lanes) == 1 and isinstance(node.address, Constant):
            return f"{self.place(node.address, size)} {self.text(node.value)} {_STORES[size]}"
        steps = [self.text(node.value), *(f"local.set $stored{word}" for word in reversed(range(len(lanes))))]
        steps.append(f"{self.place(node.address, size)} local.set $place")
        if sum(lane.size for lane in lanes) < size:
            steps += [f"local.get $place i64.const 0 i64.store offset={offset}" for offset in range(0, size, 8)]
        for word, (offset, width) in enumerate(lanes):
            for done, piece in ((0, width),) if width in _STORES else ((0, 4), (4, width - 4)):
                shifted = f"local.get $stored{word}" + f" i64.const {8 * done} i64.shr_u" * bool(done)
                steps.append(f"local.get $place {shifted} {_STORES[piece]} offset={size - offset - width + done}")
        return " ".join(steps)

    def apply(self, node: code.Apply) -> str:
        if self.works_on_floats(node):
            return f"{self.finite(node)} i64.reinterpret_f64"
        operands = " ".join([self.text(operand) for operand in node.operands])
        return f"{operands} {self.use(node.operation, tuple([self.shapes[operand.kind] for operand in node.operands]))}"

    def use(self, operation: Operation, takes: tuple[Type, ...]) -> str:
        translation = self.linker.use(operation, takes)
        self.may_leave &= translation.is_straight
        if len(translation.inlined) < self.warmth and (translation.is_straight or self.warmth == HOT):
            self.variables |= translation.variables
            return translation.inlined
        return self.linker.call(translation)

    def works_on_floats(self, node: Value) -> bool:
        """Where words are the host's doubles, a chain of operations keeps them as such, and is tested once."""
        is_chained = self.may_leave and isinstance(node, code.Apply) and hasattr(node.operation, "on_floats")
        return is_chained and self.has_no_effect(node)

    def has_no_effect(self, node: Value) -> bool:
        if isinstance(node, code.Apply) and not hasattr(node.operation, "on_floats"):
            takes = tuple([self.shapes[operand.kind] for operand in node.operands])
            if not self.linker.use(node.operation, takes).is_straight:
                return False
        return all(map(self.has_no_effect, code.operands_of(node)))

    def finite(self, node: Value) -> str:
        is_not_finite = "local.tee $float local.get $float local.get $float f64.sub f64.const 0 f64.ge i32.eqz"
        return f"{self.as_float(node)} {self.leave_if(is_not_finite)}"

    def as_float(self, node: Value) -> str:
        if isinstance(node, code.Load):
            size = self.sizes[node.kind]
            return f"{self.place(node.address, size)} f64.load offset={size - 8}"
        if not isinstance(node, code.Apply) or not (on_floats := getattr(node.operation, "on_floats", None)):
            return f"{self.text(node)} f64.reinterpret_i64"
        left, right = node.operands
        # An infinite divisor would hide the trouble that made it.
        second = self.finite if node.name == "divide" and isinstance(right, code.Apply) else self.as_float
        return f"{self.as_float(left)} {second(right)} {self.use(on_floats, (FLOAT, FLOAT))}"

    def part(self, node: code.Part) -> str:
        count, whole = len(self.lanes[node.kind]), len(self.lanes[node.whole.kind])
        if not node.first:
            return self.text(node.whole) + " drop" * (whole - count)
        sets = " ".join(f"local.set $part{word}" for word in reversed(range(whole)))
        return (
            f"{self.text(node.whole)} {sets} {' '.join(f'local.get $part{node.first + word}' for word in range(count))}"
        )

    def within(self, node: code.Within) -> str:
        site = f"i32.const {2 * node.site + self.program.sites[node.site].writing}"
        if self.warmth != COLD:
            return self.checked(node, site)
        # Where speed matters less, an address that is worked out again and again has a function of its own.
        key = id(node.address), node.size
        uses = self.addresses[key] = self.addresses.get(key, 0) + 1
        name = f"$address{key[0]}.{key[1]}"
        if uses < _USES_OF_A_FUNCTION or isinstance(node.address, code.Temporary):
            return f"{self.text(node.address)} {self.check(node, site)}"
        if uses == _USES_OF_A_FUNCTION:
            variables, self.variables, self.warmth = self.variables, dict(SCRATCH), WARM
            body = self.checked(node, "local.get $site")
            self.functions.append(f"(func {name} (param $site i32) (result i64) {declared(self.variables)} {body})")
            self.variables, self.warmth = variables, COLD
        return f"{site} call {name}"

    def last_address(self, node: code.Within) -> str:
        if isinstance(node.high, Constant):
            return f"i64.const {node.high.words[0] - node.size}"
        return f"{self.text(node.high)} i64.const {node.size} i64.sub"

    def check(self, node: code.Within, site: str) -> str:
        return f"{self.text(node.low)} {self.last_address(node)} {self.text(node.origin)} {site} call $within"

    def checked(self, node: code.Within, site: str) -> str:
        low, address = self.text(node.low), f"{self.text(node.address)} local.tee $address"
        if isinstance(node.low, Constant) and isinstance(node.high, Constant):
            is_outside = f"{low} i64.sub i64.const {node.high.words[0] - node.size - node.low.words[0]} i64.gt_u"
        else:
            is_outside = f"{low} i64.lt_s local.get $address {self.last_address(node)} i64.gt_s i32.or"
        if self.may_leave:
            return f"{address} {self.leave_if(is_outside)} local.get $address"
        general = f"local.get $address {self.check(node, site)} local.set $address"
        return f"{address} {is_outside} if {general} end local.get $address"

    def set(self, node: code.Set) -> str:
        if isinstance(node.target, code.Cell):
            return f"i32.const {at.CELLS + 8 * node.target.number} {self.text(node.value)} i64.store"
        return f"{self.text(node.value)} {self.taken(node.target)}"

    def taken(self, temporary: code.Temporary) -> str:
        return " ".join([f"local.set {name}" for name in reversed(self.names(temporary))])

    def copy_reference(self, node: code.CopyReference) -> str:
        target, text = at.CELLS + 8 * node.target, f"{self.text(node.source)} i32.wrap_i64 i32.const 3 i32.shl"
        copies = (
            f"i32.const {target + offset} local.get $place v128.load offset={at.CELLS + offset} v128.store"
            for offset in range(0, 8 * code.REFERENCE_CELLS, 16)
        )
        return f"{text} local.set $place {' '.join(copies)}"

    def call_routine(self, node: code.Call) -> str:
        if isinstance(node.routine, Constant):
            call = f"i32.const {node.arguments} {self.call(self.program.routines[node.routine.words[0] - 1])}"
        else:
            call = f"{self.text(node.routine)} i32.const {node.arguments} call $routine"
        return f"{call} {self.taken(node.result)}"

    def service(self, node: code.Service) -> str:
        # All are worked out first, since working one out may ask something of Python too.
        operands = [self.text(operand) for operand in node.operands]
        places = reversed(range(at.OPERANDS, at.OPERANDS + len(operands)))
        stores = [f"local.set $address i32.const {8 * place} local.get $address i64.store" for place in places]
        self.services.append(node)
        ask = f"i32.const {at.FIRST_SERVICE + len(self.services) - 1} call $ask"
        if node.name == "read" and node.details[1]:  # The end of its list.
            self.linker.needs[stock_taker(self.top)] = None
            ask = f"call $from_stock if (result i64) i64.const {GOES_ON} else {ask} end"
        return " ".join((*operands, *stores, ask, self.taken(node.result)))

    def log(self, event: int, number: int, *words: Value) -> str:
        filled = " ".join([*map(self.text, words), *["i64.const 0"] * (at.ENTRY_WORDS - len(words))])
        return f"i32.const {number << at.NUMBER_SHIFT | event} {filled} call $log"

    def note(self, node: code.Note) -> str:
        starts = range(0, len(node.words) or 1, at.ENTRY_WORDS)
        return " ".join(self.log(at.NOTE, node.number, *node.words[n : n + at.ENTRY_WORDS]) for n in starts)

    def item(self, node: code.Item) -> str:
        item = self.program.items[node.item]
        size, elements = (
            self.sizes[PARTS.get(item.kind, item.kind)],
            f"{self.text(node.address)} {self.text(node.elements)}",
        )
        if self.program.transfers[item.transfer].reading:
            return f"{elements} i64.const {node.item} i64.const {size} call $input"
        return f"{elements} i32.const {node.item << at.NUMBER_SHIFT | at.ELEMENT} i64.const {size} call $output"
