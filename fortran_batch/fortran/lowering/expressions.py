"""Expressions to values, with every conversion written out."""

from __future__ import annotations

from functools import reduce

from fortran_batch.fortran.lowering.arithmetic import wider
from fortran_batch.fortran.lowering.builder import native
from fortran_batch.fortran.lowering.calls import Calls
from fortran_batch.fortran.lowering.conditions import Conditions
from fortran_batch.fortran.lowering.functions import intrinsic_call
from fortran_batch.fortran.lowering.references import References
from fortran_batch.fortran.lowering.scope import Scope
from fortran_batch.fortran.lowering.texts import text_image
from fortran_batch.fortran.syntax import tree
from fortran_batch.fortran.syntax.lexer import SourceError
from fortran_batch.fortran.syntax.tree import Expression, Name, Number, Text
from fortran_batch.fortran.typed.code import Apply, Constant, Value, plain
from fortran_batch.machines.storage import FULL, PARTS, Kind

_OPERATIONS = {"+": "add", "-": "subtract", "*": "multiply", "/": "divide"}
_MASKS = {"AND": "&", "OR": "|", "XOR": "^", "EQV": "^"}
# A chain's result so far goes into a temporary this often, so that no value nests deeply.
_LINKS_AT_A_TIME = 12


class Expressions:
    def __init__(self, scope: Scope):
        self.scope = scope
        self.arithmetic = scope.arithmetic
        self.references = References(scope, self.number)
        self.calls = Calls(self)
        self.conditions = Conditions(self)

    def ordered(self, node: Expression) -> Expression:
        """A whole expression in the compiler's order, once the calls that it made first are made."""
        order = self.scope.code.order(self.scope)
        node = order.order(node)
        self.scope.saved = []
        for call in order.calls:
            self.scope.saved.append(self.scope.build.held(self.value(call)))
        return node

    def whole(self, node: Expression) -> Value:
        return self.boolean(node) if self.scope.symbols.statement.mode == "B" else self.value(self.ordered(node))

    def assigned(self, node: Expression, kind: Kind) -> Value:
        """The value that assignment to a variable of this kind would store."""
        scope = self.scope
        if isinstance(text := tree.bare(node), Text):
            return self.text(text, kind)
        if FULL.get(kind, kind) is not Kind.LOGICAL and scope.declared_kind(node) is Kind.BYTE:
            return self.arithmetic.converted(self.number(self.ordered(node)), kind)
        if kind is Kind.DOUBLE and scope.linker.machine.widens_constants:
            node = _widened(node)
        scope.promotes = scope.code.promotes_reals and (kind is Kind.DOUBLE or scope.has_double(node))
        try:
            return self.fitted(self.whole(node), kind, node.at)
        finally:
            scope.promotes = False

    def fitted(self, value: Value, kind: Kind, at: int) -> Value:
        """Converted, if a value of its type may be given where this one is wanted."""
        mixes = (value.kind is Kind.LOGICAL) != (FULL.get(kind, kind) is Kind.LOGICAL) and value.kind is not Kind.WORD
        if mixes and kind is not Kind.BYTE and not self.scope.language.numbers_are_truths:
            raise SourceError(f"a value of type {kind.value} is needed here, not {value.kind.value}", at)
        return self.arithmetic.converted(value, kind)

    def integer(self, node: Expression) -> Value:
        """A whole expression, as a plain integer."""
        return self.arithmetic.to_plain(self.assigned(node, Kind.INTEGER))

    def value(self, node: Expression, held: bool = False) -> Value:
        """A `held` integer may be left in the accumulator, which is longer than a word."""
        scope, arithmetic = self.scope, self.arithmetic
        match node:
            case Name() if not scope.is_call(node):
                return arithmetic.full(self.references.load(node))
            case Name():
                return intrinsic_call(self, node) if scope.is_intrinsic(node) else self.calls.function(node)
            case Number():
                return self.calls.shared(self.constant(node))
            case tree.Group(inner):
                return self.value(inner, held)
            case tree.Chain():
                return self.chain(node, held)
            case tree.Power():
                return self.power(node)
            case tree.Saved(number):
                return scope.saved[number]
            case tree.Logic() if scope.kind_of(node) is Kind.WORD:
                return self.mask(node)
            case tree.Logic() | tree.Truth():
                return arithmetic.truth(self.conditions.condition(node))
            case tree.Complex(real, imaginary):
                kind = scope.kind_of(node)
                parts = scope.build.in_order(self.number, (real, imaginary))
                return arithmetic.join(kind, *(arithmetic.converted(part, PARTS[kind]) for part in parts))
            case tree.Bits(bits):
                return self.bits(bits)
        assert isinstance(node, Text)
        return self.text(node, Kind.WORD)

    def constant(self, node: Number) -> Constant:
        return self.arithmetic.number(node.digits, node.power, self.scope.kind_of(node), node.at)

    def bits(self, bits: int) -> Constant:
        storage = self.scope.storage
        return self.arithmetic.constant(storage.from_bits(bits, storage.word_size), Kind.WORD)

    def text(self, node: Text, kind: Kind) -> Constant:
        return self.arithmetic.constant(text_image(self.scope, node, kind), kind)

    def operand(self, node: Expression, text_kind: Kind, held: bool = False) -> Value:
        """Text takes the shape of what it meets."""
        if not node.spelling and isinstance(text := tree.bare(node), Text):
            return self.arithmetic.full(self.text(text, text_kind))
        return self.value(node, held)

    def number(self, node: Expression, text_kind: Kind = Kind.WORD, held: bool = False) -> Value:
        value = self.operand(node, text_kind, held)
        if value.kind is not Kind.LOGICAL:
            return value
        if self.scope.declared_kind(node) is Kind.BYTE:
            return self.arithmetic.recast(value, Kind.INTEGER)  # No other type held a number in one byte.
        if not self.scope.language.numbers_are_truths:
            raise SourceError("a number is needed here, not a LOGICAL value", node.at)
        return self.arithmetic.recast(value, Kind.WORD)

    def word(self, node: Expression) -> Value:
        return self.arithmetic.recast(self.value(node), Kind.WORD)

    def chain(self, node: tree.Chain, held: bool) -> Value:
        scope, links = self.scope, node.links
        has_text = scope.symbols.statement.constants and any(isinstance(tree.bare(part), Text) for _, part in links)
        text_kind = scope.kind_of(node) if has_text else Kind.WORD

        def stays(number: int) -> bool:
            """Whether the result of so many links goes straight on to an integer division."""
            if number == len(links):
                return held
            return links[number][0] == "/" and scope.kind_of(links[number][1]) is Kind.INTEGER

        total = self.number(links[0][1], text_kind, links[0][0] != "-" and stays(1))
        if links[0][0] == "-":
            kind = Kind.INTEGER if total.kind is Kind.WORD else total.kind
            total = self.arithmetic.apply("negate", kind, self.arithmetic.converted(total, kind))
        for number, (sign, operand) in enumerate(links[1:], 2):
            total, right = scope.build.after(total, self.number, operand, text_kind)
            total = self.binary(_OPERATIONS[sign], total, right, total.kind is Kind.INTEGER and stays(number))
            if number % _LINKS_AT_A_TIME == 0:
                total = scope.build.held(total)
        if total.kind is Kind.INTEGER and isinstance(total, Apply) and 2 < len(links) < _LINKS_AT_A_TIME:
            written = sorted(range(len(links)), key=lambda place: links[place][1].at)
            if written != sorted(written) and any(sign == "/" for sign, _ in links):
                return total._replace(written=tuple(written))
        return total

    def binary(self, name: str, left: Value, right: Value, held: bool = False) -> Value:
        arithmetic, kind = self.arithmetic, self.scope.promoted(wider(left.kind, right.kind))
        if held and arithmetic.find(f"held_{name}", kind):
            name = f"held_{name}"
        return arithmetic.apply(name, kind, arithmetic.converted(left, kind), arithmetic.converted(right, kind))

    def power(self, node: tree.Power) -> Value:
        scope, arithmetic = self.scope, self.arithmetic
        if (products := scope.products(node)) is not None:
            base = self.number(node.base)
            results = [scope.build.held(arithmetic.converted(base, scope.promoted(base.kind)))]
            for first, second in products:
                results.append(scope.build.held(self.binary("multiply", results[first], results[second])))
            return results[-1]
        base, exponent = scope.build.in_order(self.number, (node.base, node.exponent))
        kind = scope.promoted(base.kind)
        if kind is Kind.INTEGER or exponent.kind not in (Kind.INTEGER, Kind.WORD):
            return self.binary("power", base, exponent)
        return arithmetic.apply("integer_power", kind, arithmetic.converted(base, kind), arithmetic.to_plain(exponent))

    def mask(self, node: tree.Logic) -> Value:
        """The logical operators on words that are not LOGICAL work bit by bit."""
        words = self.scope.build.in_order(self.word, node.operands)
        total = words[0] if node.operator == "NOT" else self.combined(_MASKS[node.operator], words)
        return self.complement(total) if node.operator in ("NOT", "EQV") else total

    def combined(self, sign: str, words: list[Value], kind: Kind = Kind.WORD) -> Value:
        if len(words) <= _LINKS_AT_A_TIME:
            return reduce(lambda left, right: native(sign, left, right, kind), words)
        half = len(words) // 2
        return native(sign, self.combined(sign, words[:half], kind), self.combined(sign, words[half:], kind), kind)

    def complement(self, word: Value) -> Value:
        return native("^", word, plain(self.arithmetic.ones), Kind.WORD)

    def boolean(self, node: Expression) -> Value:
        """On FORTRAN II's B card, * + and - are and, or and not, and constants are octal."""
        if isinstance(node := tree.bare(node), Number):
            if node.kind is not Kind.INTEGER or set(node.digits) & set("89"):
                raise SourceError("a constant on a B card must be octal", node.at)
            return self.bits(int(node.digits, 8))
        if not isinstance(node, tree.Chain):
            return self.word(node)
        if any(sign in "-/" for sign, _ in node.links[1:]):
            raise SourceError("a B card has only *, + and a minus before one operand", node.at)
        words = self.scope.build.in_order(self.boolean, [operand for _, operand in node.links])
        words[0] = self.complement(words[0]) if node.links[0][0] == "-" else words[0]
        return self.combined("&" if isinstance(node, tree.Term) else "|", words)


def _widened(expression: Expression) -> Expression:
    negative, number = tree.unsigned(expression)
    if not isinstance(number, Number) or number.kind is not Kind.REAL:
        return expression
    number = Number(Kind.DOUBLE, number.digits, number.power, at=number.at)
    return tree.Sum((("-", number),), at=expression.at) if negative else number
