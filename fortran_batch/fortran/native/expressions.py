"""The expressions of one function of word code, with its variables. What is constant is worked out here and now."""

from __future__ import annotations

import ast
import builtins
import operator
from collections.abc import Callable, Sequence
from types import FunctionType
from typing import Any

from fortran_batch.fortran.native.fragments import (
    BRANCH,
    Code,
    Known,
    NotWordCode,
    Translation,
    got,
    put,
    results,
    serial,
)
from fortran_batch.fortran.native.primitives import DIVMOD, FLOAT, INT, PRIMITIVES, TRUTH, Type, flat
from fortran_batch.machines.wordcode import Table, signal, wrapped

# By the syntax node: the Python operator, and the instructions for ints and for floats.
_OPERATORS: dict[type, tuple[Any, str, str]] = {
    ast.Add: (operator.add, "i64.add", "f64.add"),
    ast.Sub: (operator.sub, "i64.sub", "f64.sub"),
    ast.Mult: (operator.mul, "i64.mul", "f64.mul"),
    ast.Div: (operator.truediv, "", "f64.div"),
    ast.FloorDiv: (operator.floordiv, f"{DIVMOD} drop", ""),
    ast.Mod: (operator.mod, f"{DIVMOD} local.set $.low drop local.get $.low", ""),
    ast.Pow: (operator.pow, "", ""),
    ast.LShift: (operator.lshift, "i64.shl", ""),
    ast.RShift: (operator.rshift, "i64.shr_s", ""),
    ast.BitAnd: (operator.and_, "i64.and", ""),
    ast.BitOr: (operator.or_, "i64.or", ""),
    ast.BitXor: (operator.xor, "i64.xor", ""),
    ast.Eq: (operator.eq, "i64.eq", "f64.eq"),
    ast.NotEq: (operator.ne, "i64.ne", "f64.ne"),
    ast.Lt: (operator.lt, "i64.lt_s", "f64.lt"),
    ast.LtE: (operator.le, "i64.le_s", "f64.le"),
    ast.Gt: (operator.gt, "i64.gt_s", "f64.gt"),
    ast.GtE: (operator.ge, "i64.ge_s", "f64.ge"),
}
_UNARY: dict[type, Any] = {ast.USub: operator.neg, ast.UAdd: operator.pos, ast.Invert: operator.invert}


class ExpressionTranslator:
    def __init__(self, function: FunctionType, translate: Callable[[Any, tuple[Type | Known, ...]], Translation]):
        """`translate` is for the functions that this one calls."""
        self.translate = translate
        self.function = function
        self.name = f"${function.__name__}{next(serial)}"
        cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
        self.known = {name: Known(cell.cell_contents) for name, cell in cells}
        self.types: dict[str, Type] = {}
        self.variables: dict[str, str] = {}
        self.needs: dict[str | Known, None] = {}

    def refusal(self, node: ast.AST, why: str) -> NotWordCode:
        return NotWordCode(f"{self.function.__module__}.{self.function.__name__}: {why}: {ast.unparse(node)}")

    def declare(self, name: str, kind: Type, node: ast.AST) -> list[str]:
        if self.types.setdefault(name, kind) != kind:
            raise self.refusal(node, f"{name} changes its type")
        variables = {f"{self.name}.{name}.{number}": part for number, part in enumerate(flat(kind))}
        self.variables |= variables
        return list(variables)

    def kept(self, code: Code, node: ast.AST) -> tuple[str, list[str]]:
        """Instructions that put a value in new locals, and their names."""
        names = self.declare(str(next(serial)), code.type, node)
        return f"{code.text} {put(names)}", names

    def code(self, node: ast.expr) -> Code:
        return self.stored(self.expression(node), node)

    def stored(self, value: Code | Known, node: ast.AST) -> Code:
        """As it would lie in a variable."""
        if isinstance(value, Code):
            return Code(f"{value.text} i64.extend_i32_u", INT) if value.type == TRUTH else value
        if not _is_number(constant := value.value):
            raise self.refusal(node, "this cannot be held in a variable")
        if isinstance(constant, tuple):
            return _joined([self.stored(Known(part), node) for part in constant])
        if isinstance(constant, float):
            return Code(f"f64.const {constant.hex()}", FLOAT)
        if wrapped(constant) != constant:
            raise self.refusal(node, "this constant does not fit 64 bits with a sign")
        return Code(f"i64.const {constant:d}", INT)

    def truth(self, value: Code | Known, node: ast.AST) -> str:
        if isinstance(value, Known):
            return f"i32.const {bool(value.value):d}"
        if not isinstance(value.type, str):
            raise self.refusal(node, "a tuple is no truth value")
        return value.text if value.type == TRUTH else f"{value.text} {value.type}.const 0 {value.type}.ne"

    def expression(self, node: ast.expr) -> Code | Known:
        match node:
            case ast.Constant(value):
                return Known(value)
            case ast.Name(name):
                return self.named(name, node)
            case ast.Attribute(owner, attribute) if isinstance(known := self.expression(owner), Known):
                return Known(getattr(known.value, attribute))
            case ast.Tuple(elements):
                return _joined([self.code(element) for element in elements])
            case ast.Subscript(owner, index):
                return self.element(self.expression(owner), self.expression(index), node)
            case ast.BinOp(left, operation, right) | ast.Compare(left, [operation], [right]):
                return self.binary(self.expression(left), operation, self.expression(right), node)
            case ast.Compare(left, [first, *later], [middle, *others]):
                both: list[ast.expr] = [ast.Compare(left, [first], [middle]), ast.Compare(middle, later, others)]
                return self.expression(ast.BoolOp(ast.And(), both))
            case ast.UnaryOp(operation, operand):
                return self.unary(operation, self.expression(operand), node)
            case ast.BoolOp(operation, [first, *later]):
                second = later[0] if len(later) == 1 else ast.BoolOp(operation, later)
                return self.short_circuit(isinstance(operation, ast.And), first, second)
            case ast.IfExp(test, chosen, otherwise):
                if isinstance(condition := self.expression(test), Known):
                    return self.expression(chosen if condition.value else otherwise)
                return self.choice(self.truth(condition, test), self.code(chosen), self.code(otherwise), node)
            case ast.Call(callee, arguments, []) if isinstance(known := self.expression(callee), Known):
                return self.call(known.value, [self.expression(argument) for argument in arguments], node)
        raise self.refusal(node, "this expression is not word code")

    def named(self, name: str, node: ast.AST) -> Code | Known:
        if name in self.types:
            return Code(got(self.declare(name, self.types[name], node)), self.types[name])
        if name in self.known:
            return self.known[name]
        if name in self.function.__code__.co_varnames:
            raise self.refusal(node, "this is used before it is set")
        globals_ = self.function.__globals__
        return Known(globals_[name] if name in globals_ else getattr(builtins, name))

    def element(self, owner: Code | Known, index: Code | Known, node: ast.AST) -> Code | Known:
        if isinstance(owner, Known) and isinstance(index, Known):
            return Known(owner.value[index.value])
        if isinstance(owner, Known) and isinstance(owner.value, Table):
            self.needs[owner] = None
            kind = self.stored(Known(owner.value[0]), node).type
            text, (number,) = self.kept(self.stored(index, node), node)
            address = f"local.get {number} i32.wrap_i64 i32.const {8 * len(flat(kind))} i32.mul global.get {owner.name}"
            loads = (f"{address} i32.add {part}.load offset={8 * at}" for at, part in enumerate(flat(kind)))
            return Code(f"{text} {' '.join(loads)}", kind)
        if isinstance(owner, Known) or isinstance(owner.type, str) or isinstance(index, Code):
            raise self.refusal(node, "only a Table can have an index that varies")
        text, names = self.kept(owner, node)
        start, kind = len(flat(owner.type[: index.value])), owner.type[index.value]
        return Code(f"{text} {got(names[start : start + len(flat(kind))])}", kind)

    def binary(self, left: Code | Known, operation: ast.AST, right: Code | Known, node: ast.AST) -> Code | Known:
        fold, for_ints, for_floats = _OPERATORS.get(type(operation), (None, "", ""))
        if fold and isinstance(left, Known) and isinstance(right, Known):
            return Known(fold(left.value, right.value))
        constant = right.value if isinstance(right, Known) and isinstance(right.value, int) else -1
        if constant == 0 and isinstance(operation, ast.LShift | ast.RShift):
            return self.stored(left, node)
        if constant > 0 and not constant & constant - 1 and self.stored(left, node).type == INT:
            if isinstance(operation, ast.Mod):
                return self.binary(left, ast.BitAnd(), Known(constant - 1), node)
            if isinstance(operation, ast.FloorDiv):
                return self.binary(left, ast.RShift(), Known(constant.bit_length() - 1), node)
        if isinstance(operation, ast.RShift) and not 0 <= constant < 64:
            right = self.call(min, [right, Known(63)], node)  # WebAssembly takes a count modulo 64.
        a, b = self.stored(left, node), self.stored(right, node)
        if FLOAT in (a.type, b.type):
            a, b = (self.call(float, [side], node) for side in (a, b))
        if not (instruction := for_floats if a.type == FLOAT else for_ints) or a.type != b.type or flat(a.type)[1:]:
            raise self.refusal(node, "this operator cannot take these operands")
        return Code(f"{a.text} {b.text} {instruction}", TRUTH if isinstance(operation, ast.cmpop) else a.type)

    def unary(self, operation: ast.unaryop, operand: Code | Known, node: ast.AST) -> Code | Known:
        if isinstance(operand, Known):
            return Known(_UNARY.get(type(operation), operator.not_)(operand.value))
        if isinstance(operation, ast.Not):
            return Code(f"{self.truth(operand, node)} i32.eqz", TRUTH)
        if isinstance(operation, ast.Invert):
            return self.binary(operand, ast.BitXor(), Known(-1), node)
        if isinstance(operation, ast.UAdd):
            return operand
        if operand.type == FLOAT:
            return Code(f"{operand.text} f64.neg", FLOAT)
        return self.binary(Known(0), ast.Sub(), operand, node)

    def short_circuit(self, is_and: bool, first: ast.expr, second: ast.expr) -> Code | Known:
        if isinstance(left := self.expression(first), Known):
            return self.expression(second) if bool(left.value) == is_and else left
        right = self.expression(second)
        if left.type == TRUTH and isinstance(right, Code) and right.type == TRUTH:
            test, decided, other = left.text, Code(f"i32.const {not is_and:d}", TRUTH), right
        else:
            text, names = self.kept(held := self.stored(left, first), first)
            decided, other = Code(got(names), held.type), self.stored(right, second)
            test = f"{text} {self.truth(decided, first)}"
        return self.choice(test, *((other, decided) if is_and else (decided, other)), node=first)

    def choice(self, test: str, chosen: Code, otherwise: Code, node: ast.AST) -> Code:
        if chosen.type != otherwise.type:
            raise self.refusal(node, "the two values differ in type")
        if isinstance(chosen.type, str) and _is_trivial(chosen.text) and _is_trivial(otherwise.text):
            # No branch, so none to mispredict.
            condition, (name,) = self.kept(Code(test, TRUTH), node)
            return Code(f"{condition} {chosen.text} {otherwise.text} local.get {name} select", chosen.type)
        return Code(f"{test} if {results(chosen.type)} {chosen.text} else {otherwise.text} end", chosen.type)

    def call(self, function: Any, arguments: list[Code | Known], node: ast.AST) -> Code:
        if function is signal and isinstance(what := arguments[0], Known):
            self.needs[what] = None
            words = [self.stored(word, node).text for word in [*arguments[1:], *[Known(0)] * 3][:3]]
            return Code(f"global.get {what.name} {' '.join(words)} call $signal", ())
        if isinstance(function, FunctionType) and (missing := function.__code__.co_argcount - len(arguments)) > 0:
            arguments = [*arguments, *map(Known, (function.__defaults__ or ())[-missing:])]
        given = [a if isinstance(a, Known) and not _is_number(a.value) else self.stored(a, node) for a in arguments]
        takes = tuple(a if isinstance(a, Known) else a.type for a in given)
        text = " ".join(a.text for a in given if isinstance(a, Code))
        if function in PRIMITIVES:
            if not (primitive := next((found for found in PRIMITIVES[function] if found.takes == takes), None)):
                raise self.refusal(node, "this primitive cannot take these arguments")
            self.needs[primitive.definition] = None
            return Code(f"{text} {primitive.code}", primitive.gives)
        callee = self.translate(function, takes)
        self.needs |= callee.needs
        if getattr(function, "is_inline", False):
            self.variables |= callee.variables
            return Code(f"{text} {callee.inlined}", callee.gives)
        self.needs[callee.definition] = None
        return Code(f"{text} call {callee.name}", callee.gives)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) or (type(value) is tuple and all(map(_is_number, value)))


def _is_trivial(text: str) -> bool:
    """Short, and with no effect and no way to fail."""
    return len(text.split()) < 32 and not BRANCH.search(text) and "load" not in text and "div" not in text


def _joined(parts: Sequence[Code]) -> Code:
    return Code(" ".join(part.text for part in parts), tuple(part.type for part in parts))
