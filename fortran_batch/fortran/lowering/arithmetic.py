"""The machine's constants, conversions and operations, as values of the typed form."""

from __future__ import annotations

from typing import Any

from fortran_batch.fortran.lowering.builder import native
from fortran_batch.fortran.syntax.lexer import SourceError
from fortran_batch.fortran.typed.code import Apply, Constant, Join, Part, Value, word_shape
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.storage import FULL, PARTS, Kind
from fortran_batch.machines.wordcode import listener, wrapped
from fortran_batch.machines.wordcode.bits import bit_operations

_RANKS = {kind: rank for rank, kind in enumerate((Kind.WORD, Kind.LOGICAL, Kind.INTEGER, Kind.REAL, Kind.DOUBLE))}
_RANKS |= {Kind.COMPLEX: 5, Kind.DOUBLE_COMPLEX: 6}
# What is done to a constant before the job starts, as DATA needs.
_FOLDED = frozenset(("negate", "float", "fix", "widen", "shorten", "value", "word"))


def wider(a: Kind, b: Kind) -> Kind:
    if a is b:
        return a
    if Kind.DOUBLE in (a, b) and Kind.COMPLEX in (a, b):
        return Kind.DOUBLE_COMPLEX
    return a if _RANKS[a] > _RANKS[b] else b


class Arithmetic:
    def __init__(self, machine: Machine, options: tuple[str, ...]):
        self.machine = machine
        self.storage = machine.storage
        self.operations = machine.operations()
        self.options = options
        self.ones = wrapped(self.storage.word_mask)
        self._numbers: dict[tuple[str, int, Kind], Constant] = {}
        self._found: dict[tuple[str, Kind], Any] = {}

    def find(self, name: str, kind: Kind) -> Any:
        if (name, kind) not in self._found:
            own = self.operations.find(name, kind, self.options)
            self._found[name, kind] = own or bit_operations(self.storage.word_bits).get(name)
        return self._found[name, kind]

    def apply(self, name: str, kind: Kind, *operands: Value, gives: Kind | None = None) -> Value:
        """The operation in the table of this kind, which is also its result's unless it `gives` another."""
        value = Apply(gives or kind, name, self.find(name, kind), operands)
        if name not in _FOLDED or not isinstance(constant := operands[0], Constant):
            return value
        troubles: list[object] = []
        listener.set(lambda *trouble: troubles.append(trouble))
        result = value.operation(word_shape(constant.kind, constant.words))
        meant = tuple(f"-{part}".removeprefix("--") for part in constant.meant) if name == "negate" else constant.meant
        return value if troubles else Constant(value.kind, _flat(result), meant if name != "fix" else ())

    def constant(self, image: bytes, kind: Kind) -> Constant:
        return Constant(kind, self.storage.words(image, kind))

    def zero(self, kind: Kind) -> Constant:
        return Constant(kind, (0,) * len(self.storage.lanes[kind]))

    def number(self, digits: str, power: int, kind: Kind, at: int) -> Constant:
        if (digits, power, kind) not in self._numbers:
            self._numbers[digits, power, kind] = self._converted_number(digits, power, kind, at)
        return self._numbers[digits, power, kind]

    def _converted_number(self, digits: str, power: int, kind: Kind, at: int) -> Constant:
        machine = self.machine
        if kind is Kind.INTEGER:
            return self.constant(self.storage.image(machine.integers.signed(int(digits), False), kind), kind)
        with machine.indicators.apart() as troubles:
            value = machine.conversion.constant(digits, power, machine.arithmetic(kind), self.options)
        if Trouble.OVERFLOW in troubles:
            raise SourceError(f"this constant is too large for {machine.name}", at)
        return self.constant(self.storage.image(value, kind), kind)._replace(meant=(f"{digits}e{power}",))

    def to_plain(self, value: Value) -> Value:
        return self.apply("value", Kind.INTEGER, self.converted(value, Kind.INTEGER), gives=Kind.PLAIN)

    def from_plain(self, value: Value) -> Value:
        return self.apply("word", Kind.INTEGER, value)

    def truth(self, condition: Value) -> Value:
        return native("*", condition, wrapped(self.storage.true_word), Kind.LOGICAL)

    def is_true(self, value: Value) -> Value:
        return native("!=", native("&", value, wrapped(self.storage.truth_bits)), 0)

    def join(self, kind: Kind, *parts: Value) -> Value:
        constants = [part for part in parts if isinstance(part, Constant)]
        if len(constants) < len(parts):
            return Join(kind, parts)
        words = tuple(word for constant in constants for word in constant.words)
        is_meant = kind in PARTS and all(part.meant or not any(part.words) for part in constants)
        return Constant(kind, words, tuple((part.meant or ("0",))[0] for part in constants) if is_meant else ())

    def part(self, kind: Kind, whole: Value, number: int = 0) -> Value:
        count = len(self.storage.lanes[kind])
        # A double constant is kept whole, since its halves could not say what decimal was meant.
        if isinstance(whole, Constant) and not (whole.kind is Kind.DOUBLE and kind is Kind.REAL):
            return Constant(
                kind,
                whole.words[number * count : (number + 1) * count],
                whole.meant[number : number + 1] * (PARTS.get(whole.kind) is kind),
            )
        return Part(kind, whole, number * count)

    def recast(self, value: Value, kind: Kind) -> Value:
        """The same bits, from the left, as another kind."""
        if value.kind is kind:
            return value
        (_, have), (_, want) = self.storage.lanes[value.kind][0], self.storage.lanes[kind][0]
        word = self.part(Kind.PLAIN, value)
        if have != want:
            word = native("*", word, 1 << 8 * (want - have)) if want > have else native(">>>", word, 8 * (have - want))
        return self.join(kind, word, *[self.zero(Kind.PLAIN)] * (len(self.storage.lanes[kind]) - 1))

    def full(self, value: Value) -> Value:
        """What a short variable's bits mean."""
        if value.kind not in FULL:
            return value
        if value.kind is Kind.BYTE or not (spare := self.storage.word_size - self.storage.sizes[Kind.HALF]):
            return self.join(FULL[value.kind], value)
        places = 64 - 8 * (self.storage.word_size - spare)
        return self.from_plain(native(">>", native("<<", value, places), places))

    def converted(self, value: Value, kind: Kind) -> Value:
        """What assignment to a variable of this kind would store."""
        source = value.kind
        if source is kind:
            return value
        if kind in FULL:
            mask = wrapped((1 << self.storage.width(self.storage.sizes[kind])) - 1)
            is_bits = kind is Kind.BYTE and source in (Kind.LOGICAL, Kind.WORD)
            return native("&", value if is_bits else self.converted(value, Kind.INTEGER), mask, kind)
        if Kind.WORD in (source, kind) or Kind.LOGICAL in (source, kind):
            return self.recast(value, kind)
        if kind in PARTS:
            part = PARTS[kind]
            if source not in PARTS:
                return self.join(kind, self.converted(value, part), self.zero(part))
            return self.join(kind, *(self.converted(self.part(PARTS[source], value, n), part) for n in (0, 1)))
        if source in PARTS:
            return self.converted(self.part(PARTS[source], value), kind)
        if Kind.INTEGER in (source, kind):
            real = kind if source is Kind.INTEGER else source
            return self.apply("float" if real is kind else "fix", real, value, gives=kind)
        return self.apply("widen" if kind is Kind.DOUBLE else "shorten", Kind.DOUBLE, value, gives=kind)


def _flat(word: Any) -> tuple[int, ...]:
    return tuple(part for inner in word for part in _flat(inner)) if isinstance(word, tuple) else (int(word),)
