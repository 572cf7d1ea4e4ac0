"""One unit as it is being lowered: what each name in it means, and what type each expression has."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from typing import TYPE_CHECKING, NamedTuple

from fortran_batch.fortran.dialects.dialect import Products
from fortran_batch.fortran.lowering.arithmetic import Arithmetic, wider
from fortran_batch.fortran.lowering.builder import Builder
from fortran_batch.fortran.lowering.intrinsics import INTRINSICS, Intrinsic
from fortran_batch.fortran.lowering.layout import Layout
from fortran_batch.fortran.lowering.symbols import Symbol, Symbols
from fortran_batch.fortran.syntax import tree
from fortran_batch.fortran.syntax.tree import Expression, Name, Number, Unit
from fortran_batch.fortran.typed.code import Value
from fortran_batch.fortran.typed.program import Routine
from fortran_batch.machines.storage import FULL, PARTS, Kind

if TYPE_CHECKING:
    from fortran_batch.fortran.lowering.linker import Linker

# What a real is on FORTRAN II's D and I cards.
_MODES = {"D": Kind.DOUBLE, "I": Kind.COMPLEX}
_COMPLEX_OPERATIONS = ("abs", "sqrt", "exp", "log", "sin", "cos")


class StatementFunction(NamedTuple):
    routine: Routine
    dummies: list[Symbol]


class Scope:
    build: Builder

    def __init__(self, unit: Unit, linker: Linker, options: tuple[str, ...]):
        self.unit = unit
        self.linker = linker
        self.program = linker.program
        self.storage = linker.program.storage
        self.language, self.code = linker.dialect.language, linker.dialect.code
        self.arithmetic = Arithmetic(linker.machine, (*options, *self.code.options))
        self.symbols = Symbols(unit, linker.errors.append, linker.warn)
        self.layout = Layout(self.symbols, linker.allocator, self.language.equivalence_reorders_common)
        self.functions: dict[str, StatementFunction] = {}
        self.kinds: dict[int, tuple[Kind, Expression]] = {}
        # The values of the calls that the dialect's order lifted out of the present expression.
        self.saved: list[Value] = []
        # The present statement does its real operations in double.
        self.promotes = False

    def warn(self, code: str, message: str, at: int) -> None:
        self.symbols.warn(code, message, at)

    def is_call(self, name: Name) -> bool:
        return name.arguments is not None and not self.symbols[name.name].dimensions

    def is_intrinsic(self, name: Name) -> bool:
        if name.name not in INTRINSICS or name.name in self.functions:
            return False
        return not self.symbols[name.name].is_dummy and not self.linker.defined(name.name, self.unit)

    def rank(self, name: Name) -> int:
        """Its place among the unit's names, in the order that they were met."""
        self.symbols[name.name]
        return list(self.symbols.table).index(name.name) if name.name in self.symbols.table else 0

    def products(self, power: tree.Power) -> Products | None:
        """Those that the compiler made in line for this power, if it did."""
        exponent = tree.bare(power.exponent)
        if not isinstance(exponent, Number) or exponent.kind is not Kind.INTEGER:
            return None
        return self.code.inline_power(int(exponent.digits), self.working_kind(power.base), self.arithmetic.options)

    def on_this_card(self, kind: Kind) -> Kind:
        return _MODES.get(self.symbols.statement.mode, kind) if kind is Kind.REAL else kind

    def library_kind(self, name: str) -> Kind | None:
        """What the library's function of this name gives, if it is the one that is meant."""
        is_own = name in self.functions or self.symbols[name].is_dummy or self.linker.defined(name, self.unit)
        return self.linker.library[name].gives if not is_own and name in self.linker.library else None

    def function_kind(self, name: str) -> Kind:
        if name in self.functions:
            return self.functions[name].routine.gives or Kind.REAL
        gives = self.library_kind(name)
        return gives if gives and self.symbols[name].kind is not Kind.LOGICAL else self.kind_by_name(name)

    def kind_by_name(self, name: str) -> Kind:
        """Of a function."""
        symbol = self.symbols[name]
        ends_in_f = self.language.functions_end_in_f and len(name) >= 4 and name.endswith("F")
        if ends_in_f and not symbol.typed and not self.linker.defined(name, self.unit):
            return Kind.INTEGER if name.startswith("X") else self.on_this_card(Kind.REAL)
        return self.on_this_card(symbol.kind)

    def intrinsic(self, name: Name) -> Intrinsic:
        intrinsic = INTRINSICS[name.name]
        if intrinsic.gives is Kind.WORD and intrinsic.operation in "&|^~" and self.code.bit_functions_are_real:
            is_real = self.symbols[name.name].kind is Kind.REAL and self.widest(name.arguments or ()) is Kind.REAL
            return intrinsic._replace(gives=Kind.REAL) if is_real else intrinsic
        if intrinsic.takes is not Kind.REAL:
            return intrinsic
        kind = self.widest(name.arguments or ())
        if kind in PARTS and intrinsic.operation in _COMPLEX_OPERATIONS:
            return Intrinsic(intrinsic.operation, kind, PARTS[kind] if intrinsic.operation == "abs" else kind)
        # The functions that end in F took doubles too, as DBLE does without loss.
        if kind is Kind.DOUBLE and (name.name.endswith("F") or intrinsic.gives is kind):
            return Intrinsic(intrinsic.operation, kind, kind if intrinsic.gives is Kind.REAL else intrinsic.gives)
        return intrinsic

    def widest(self, operands: Iterable[Expression]) -> Kind:
        return reduce(wider, map(self.kind_of, operands), Kind.WORD)

    def declared_kind(self, node: Expression) -> Kind:
        """`kind_of`, but a short variable's own."""
        if isinstance(node := tree.bare(node), Name) and not self.is_call(node):
            return self.on_this_card(self.symbols[node.name].kind)
        return self.kind_of(node)

    def working_kind(self, node: Expression) -> Kind:
        """The kind in which an operation on it is done."""
        return self.promoted(self.kind_of(node))

    def has_double(self, node: Expression) -> bool:
        """As its value, or in any operation, even in a real function's argument. SNGL(D) has no operation."""
        operations = (part for part in tree.every_expression(node) if isinstance(part, tree.Chain | tree.Power))
        return Kind.DOUBLE in map(self.kind_of, (node, *operations))

    def promoted(self, kind: Kind) -> Kind:
        return Kind.DOUBLE if kind is Kind.REAL and self.promotes else Kind.INTEGER if kind is Kind.WORD else kind

    def kind_of(self, node: Expression) -> Kind:
        if not isinstance(node, Name):
            # The node is kept, so that no other can come to have its id.
            if id(node) not in self.kinds:
                self.kinds[id(node)] = self._kind_of(node), node
            return self.kinds[id(node)][0]
        if node.arguments is None or self.symbols[node.name].dimensions:
            kind = self.on_this_card(self.symbols[node.name].kind)
        else:
            kind = self.intrinsic(node).gives if self.is_intrinsic(node) else self.function_kind(node.name)
        return FULL.get(kind, kind)

    def _kind_of(self, node: Expression) -> Kind:
        match node:
            case Number(kind, digits) if kind is Kind.REAL:
                is_long = 0 < self.code.double_digits <= len(digits.lstrip("0"))
                return Kind.DOUBLE if is_long or self.symbols.statement.mode == "D" else kind
            case Number(kind):
                return kind
            case tree.Group(inner):
                return self.kind_of(inner)
            case tree.Chain(links):
                return wider(self.widest([operand for _, operand in links]), Kind.INTEGER)
            case tree.Power(base, exponent):
                return wider(self.widest((base, exponent)), Kind.INTEGER)
            case tree.Complex(real, imaginary):
                return Kind.DOUBLE_COMPLEX if self._has_d_exponent(real, imaginary) else Kind.COMPLEX
            case tree.Saved(_, kind):
                return kind
            case tree.Logic(operator, operands):
                is_mask = operator not in tree.RELATIONS and Kind.LOGICAL not in map(self.kind_of, operands)
                return Kind.WORD if is_mask else Kind.LOGICAL
        return Kind.LOGICAL if isinstance(node, tree.Truth) else Kind.WORD

    def _has_d_exponent(self, *parts: Expression) -> bool:
        return any(getattr(tree.unsigned(part)[1], "kind", None) is Kind.DOUBLE for part in parts)
