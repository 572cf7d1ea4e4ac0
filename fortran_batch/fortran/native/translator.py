"""Word code to WebAssembly text. `machines.wordcode` states the subset; anything else is refused here.

A function is translated afresh for each set of argument types, and for each function, table or complaint passed to it.
Only the package's own source is ever read: no text of a deck comes this way.
"""

from __future__ import annotations

import ast
import linecache
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import takewhile
from types import FunctionType
from typing import Any

from fortran_batch.fortran.native.expressions import ExpressionTranslator
from fortran_batch.fortran.native.fragments import (
    BRANCH,
    Code,
    Known,
    NotWordCode,
    Translation,
    declared,
    put,
    results,
    serial,
)
from fortran_batch.fortran.native.primitives import INT, Type, flat
from fortran_batch.machines.wordcode import InPython


@cache
def translate(function: Any, takes: tuple[Type | Known, ...]) -> Translation:
    if isinstance(function, InPython):
        return _call_back(function, takes)
    if not isinstance(function, FunctionType):
        raise NotWordCode(f"{function!r} is not word code")
    return _Translator(function, translate).translation(takes)


def _call_back(function: InPython, takes: Sequence[Any]) -> Translation:
    """The module supplies $put and $got, which reach the cells shared with Python, and $in_python."""
    known, words = Known(function), range(len(flat(tuple(takes))))
    name, gives = f"$python{next(serial)}", INT if function.results == 1 else (INT,) * function.results
    definition = (
        f"(func {name} {'(param i64) ' * len(words)}{results(gives)} "
        + " ".join(f"i32.const {word} local.get {word} call $put" for word in words)
        + f" global.get {known.name} i32.const {len(flat(takes[0]))} i32.const {len(words)} call $in_python "
        + " ".join(f"i32.const {word} call $got" for word in range(function.results))
        + ")"
    )
    return Translation(name, gives, definition, f"call {name}", {}, {known: None, definition: None})


@cache
def _syntax(function: FunctionType) -> ast.FunctionDef:
    """Only the function's own lines are parsed, since a job uses few of a library's."""
    code = function.__code__
    first, *later = linecache.getlines(code.co_filename, function.__globals__)[code.co_firstlineno - 1 :]
    margin = first[: len(first) - len(first.lstrip())]
    head = [first] if "def " in first else [first, later.pop(0)]
    body = takewhile(lambda line: line.isspace() or line.startswith((margin + " ", margin + ")")), later)
    tree: Any = ast.parse("if 1:\n" * bool(margin) + "".join((*head, *body))).body[0]
    definition: ast.FunctionDef = tree.body[0] if margin else tree
    return definition


class _Translator(ExpressionTranslator):
    gives: Type | None = None

    def translation(self, takes: Sequence[Type | Known]) -> Translation:
        definition, parameters = _syntax(self.function), []
        for argument, kind in zip(definition.args.args, takes, strict=True):
            if isinstance(kind, Known):
                self.known[argument.arg] = kind
            else:
                parameters += self.declare(argument.arg, kind, argument)
        body = self.statements(definition.body)
        gives = self.gives or ()
        if f"br {self.name} " in (body := body.removesuffix(f"br {self.name} ")) or not isinstance(
            definition.body[-1], ast.Return
        ):
            is_open = isinstance(definition.body[-1], ast.Return) or not gives
            body = f"block {self.name} {results(gives)} {body} {'' if is_open else 'unreachable'} end"
        inlined = f"{put(parameters)} {body}"
        header = " ".join(f"(param {self.variables[name]})" for name in parameters)
        arguments = " ".join(f"local.get {number}" for number in range(len(parameters)))
        text = f"(func {self.name} {header} {results(gives)} {declared(self.variables)} {arguments} {inlined})"
        return Translation(self.name, gives, text, inlined, self.variables, self.needs, not BRANCH.search(body))

    def statements(self, nodes: Iterable[ast.stmt]) -> str:
        return "\n".join(map(self.statement, nodes))

    def statement(self, node: ast.stmt) -> str:
        match node:
            case ast.Assign([target], value) | ast.AnnAssign(target, _, value) if value:
                code = self.code(value)
                return f"{code.text} {put(self.targets(target, code.type))}"
            case ast.AugAssign(ast.Name() as target, operation, value):
                return self.statement(ast.Assign([target], ast.BinOp(target, operation, value)))
            case ast.Return(value):
                code = self.code(value) if value else Code("", ())
                if self.gives not in (None, code.type):
                    raise self.refusal(node, "the type of the result changes")
                self.gives = code.type
                return f"{code.text} br {self.name} "
            case ast.If(test, body, otherwise):
                if isinstance(condition := self.expression(test), Known):
                    return self.statements(body if condition.value else otherwise)
                return f"{self.truth(condition, test)} if {self.statements(body)} else {self.statements(otherwise)} end"
            case ast.While(test, body, []):
                return _loop(self.truth(self.expression(test), test), self.statements(body), "")
            case ast.For(target, ast.Call(ast.Name("range"), bounds), body, []):
                return self.counted_loop(target, bounds, body)
            case ast.For(target, table, body, []) if isinstance(entries := self.expression(table), Known):
                rows = (self.stored(Known(entry), table) for entry in entries.value)
                setters = [f"{row.text} {put(self.targets(target, row.type))}" for row in rows]
                each = self.statements(body)
                return f"block $break {' '.join(f'{setter} block $continue {each} end' for setter in setters)} end"
            case ast.Break() | ast.Continue():
                return f"br ${type(node).__name__.lower()}"
            case ast.Expr(ast.Constant()) | ast.Pass():
                return ""
            case ast.Expr(value):
                code = self.code(value)
                return code.text + " drop" * len(flat(code.type))
        raise self.refusal(node, "this statement is not word code")

    def targets(self, target: ast.expr, kind: Type) -> list[str]:
        if isinstance(target, ast.Name):
            return self.declare(target.id if target.id != "_" else str(next(serial)), kind, target)
        if not isinstance(target, ast.Tuple) or isinstance(kind, str) or len(kind) != len(target.elts):
            raise self.refusal(target, "the value does not fit its target")
        return [name for part, inner in zip(target.elts, kind, strict=True) for name in self.targets(part, inner)]

    def counted_loop(self, target: ast.expr, bounds: list[ast.expr], body: list[ast.stmt]) -> str:
        start, stop, *rest = bounds if len(bounds) > 1 else [ast.Constant(0), *bounds]
        if not isinstance(step := self.expression(rest[0]) if rest else Known(1), Known):
            raise self.refusal(rest[0], "a step must be a constant")
        opening, (counter, limit) = self.kept(self.code(ast.Tuple([start, stop])), start)
        test = f"local.get {counter} local.get {limit} i64.{'lt' if step.value > 0 else 'gt'}_s"
        each = f"local.get {counter} {put(self.targets(target, INT))} {self.statements(body)}"
        advance = f"local.get {counter} i64.const {step.value} i64.add local.set {counter}"
        return f"{opening} {_loop(test, each, advance)}"


def _loop(test: str, body: str, advance: str) -> str:
    return (
        f"block $break loop $again {test} i32.eqz br_if $break block $continue {body} end {advance} br $again end end"
    )
