"""Logical expressions and the tests of IF statements, as plain integers."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fortran_batch.fortran.lowering.arithmetic import wider
from fortran_batch.fortran.lowering.builder import native
from fortran_batch.fortran.syntax import tree
from fortran_batch.fortran.syntax.lexer import SourceError
from fortran_batch.fortran.syntax.tree import Expression, Logic, Name
from fortran_batch.fortran.typed.code import Block, Value, plain
from fortran_batch.machines.storage import PARTS, Kind

if TYPE_CHECKING:
    from fortran_batch.fortran.lowering.expressions import Expressions

# Each relation's operation and the host's sign for it; whether its operands change places; whether it is negated.
_RELATIONS = {
    "LT": ("less", "<", False, False),
    "LE": ("less_equal", "<=", False, False),
    "GT": ("less", "<", True, False),
    "GE": ("less_equal", "<=", True, False),
    "EQ": ("equal", "==", False, False),
    "NE": ("equal", "==", False, True),
}
_CONNECTIVES = {"AND": "&", "OR": "|", "XOR": "^", "EQV": "^"}


class Conditions:
    def __init__(self, expressions: Expressions):
        self.expressions = expressions
        self.scope = expressions.scope
        self.arithmetic = expressions.arithmetic

    def branch(self, node: Expression, yes: Block, no: Block) -> None:
        """An IF's test, already in the compiler's order."""
        node, build = tree.bare(node), self.scope.build
        splits = isinstance(node, Logic) and node.operator in ("AND", "OR") and self.scope.code.short_circuits
        if not (splits and isinstance(node, Logic) and self.scope.kind_of(node) is Kind.LOGICAL):
            return build.branch(self.condition(node, "a logical IF"), yes, no)
        for operand in node.operands[:-1]:
            onward = Block()
            self.branch(operand, *((onward, no) if node.operator == "AND" else (yes, onward)))
            build.place(onward)
        self.branch(node.operands[-1], yes, no)

    def condition(self, node: Expression, user: str = "") -> Value:
        """1 or 0."""
        node = tree.bare(node)
        if isinstance(node, tree.Truth):
            return plain(node.value)
        if isinstance(node, Logic) and node.operator in _RELATIONS:
            return self.relation(node)
        kind = self.scope.kind_of(node)
        if isinstance(node, Logic) and kind is Kind.LOGICAL:
            truths = self.scope.build.in_order(lambda part: self.condition(part, f".{node.operator}."), node.operands)
            if node.operator == "NOT":
                return native("==", truths[0], 0)
            total = self.expressions.combined(_CONNECTIVES[node.operator], truths, Kind.PLAIN)
            return native("==", total, 0) if node.operator == "EQV" else total
        if kind is Kind.LOGICAL:
            return self.arithmetic.is_true(self.expressions.value(node))
        if kind is not Kind.WORD and not self.scope.language.numbers_are_truths:
            raise SourceError(f"{user} needs a LOGICAL value, not {kind.value}", node.at)
        return native("!=", self.sign(node), 0)

    def sign(self, node: Expression) -> Value:
        """-1, 0 or 1, as an arithmetic IF takes it."""
        if word := self._unsigned(node):
            return native("!=", word, 0)
        value = self.expressions.number(node, held=True)
        kind = Kind.INTEGER if value.kind is Kind.WORD else PARTS.get(value.kind, value.kind)
        return self.arithmetic.apply("test", kind, self.arithmetic.converted(value, kind), gives=Kind.PLAIN)

    def _unsigned(self, node: Expression) -> Value | None:
        """The word of a B card or of BOOL, whose sign is only one more bit."""
        if self.scope.symbols.statement.mode == "B":
            return self.expressions.boolean(node)
        node = tree.bare(node)
        is_bool = isinstance(node, Name) and node.name == "BOOL" and self.scope.is_call(node)
        if is_bool and isinstance(node, Name) and self.scope.is_intrinsic(node) and len(node.arguments or ()) == 1:
            return self.expressions.word((node.arguments or ())[0])
        return None

    def relation(self, node: Logic) -> Value:
        name, sign, is_reversed, is_negated = _RELATIONS[node.operator]
        scope, arithmetic = self.scope, self.arithmetic
        is_unsigned = False

        def side(number: int) -> Value:
            nonlocal is_unsigned
            operand, other = node.operands[number], node.operands[1 - number]
            if word := self._unsigned(operand):
                is_unsigned = True
                return word
            is_text = isinstance(tree.bare(operand), tree.Text)
            return self.expressions.operand(operand, scope.declared_kind(other) if is_text else Kind.WORD)

        sides = scope.build.in_order(side, (0, 1))[:: -1 if is_reversed else 1]
        kind = wider(wider(sides[0].kind, sides[1].kind), Kind.INTEGER)
        if is_unsigned or Kind.LOGICAL in (sides[0].kind, sides[1].kind):
            # Programs kept characters in LOGICAL*1 variables, and compared them.
            result = native(sign, arithmetic.recast(sides[0], Kind.WORD), arithmetic.recast(sides[1], Kind.WORD))
        elif kind in PARTS and name != "equal":
            raise SourceError("complex numbers can be compared only by .EQ. and .NE.", node.at)
        else:
            result = arithmetic.apply(name, kind, *(arithmetic.converted(v, kind) for v in sides), gives=Kind.PLAIN)
        return native("==", result, 0) if is_negated else result
