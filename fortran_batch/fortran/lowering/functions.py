"""Calls of the built-in and library functions, which are the machine's operations."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from fortran_batch.diagnostics import counted
from fortran_batch.fortran.lowering.arithmetic import Arithmetic
from fortran_batch.fortran.lowering.builder import native
from fortran_batch.fortran.lowering.intrinsics import BIT_ARGUMENTS, Intrinsic
from fortran_batch.fortran.syntax import tree
from fortran_batch.fortran.syntax.lexer import SourceError
from fortran_batch.fortran.syntax.tree import Expression, Name
from fortran_batch.fortran.typed.code import Value, plain
from fortran_batch.machines.storage import PARTS, Kind

if TYPE_CHECKING:
    from fortran_batch.fortran.lowering.expressions import Expressions


def intrinsic_call(expressions: Expressions, name: Name) -> Value:
    scope, arguments = expressions.scope, name.arguments or ()
    intrinsic = scope.intrinsic(name)
    if not intrinsic.accepts(len(arguments)):
        raise SourceError(f"{name.name} cannot take {counted(len(arguments), 'argument')}", name.at)

    def argument(node: Expression) -> Value:
        if intrinsic.takes is Kind.WORD:
            return expressions.value(node)
        value = expressions.number(node, intrinsic.takes)
        is_free = value.kind is Kind.WORD or intrinsic.operation in ("any", "complex")
        if not is_free and (value.kind is Kind.INTEGER) != (intrinsic.takes is Kind.INTEGER):
            message = f"{name.name} takes {intrinsic.takes.value} arguments"
            if intrinsic.operation != "sign":
                raise SourceError(message, node.at or name.at)
            # A sign lay in the same place in either type of word.
            scope.warn("argument-type", f"{message}, so this one is converted", node.at or name.at)
        return scope.build.held(value) if value.kind in PARTS else value

    # FORTRAN II's TANHF took in what its argument's last operation had left in a register.
    if isinstance(last := tree.bare(arguments[0]), tree.Chain) and last.links[1:]:
        variant = f"{intrinsic.operation}_of_{'quotient' if last.links[-1][0] == '/' else 'sum'}"
        intrinsic = (
            intrinsic._replace(operation=variant) if scope.arithmetic.find(variant, intrinsic.takes) else intrinsic
        )
    return intrinsic_value(scope.arithmetic, intrinsic, scope.build.in_order(argument, arguments), scope.build.held)


def intrinsic_value(
    arithmetic: Arithmetic, intrinsic: Intrinsic, arguments: list[Value], held: Callable[[Value], Value]
) -> Value:
    operation, takes, gives = intrinsic
    if takes is Kind.WORD:
        word = _on_bits(arithmetic, operation, arguments, held)
        return arithmetic.truth(word) if gives is Kind.LOGICAL else arithmetic.recast(word, gives)
    value, *others = (arithmetic.converted(argument, takes) for argument in arguments)
    if operation == "complex":
        return arithmetic.join(gives, value, *others)
    if operation == "imaginary":
        return arithmetic.part(gives, value, 1)
    if operation in ("max", "min"):
        for other in others:
            value = held(arithmetic.apply(operation, takes, value, other))
    elif operation not in ("same", "any"):
        value = arithmetic.apply(operation, takes, value, *others, gives=gives if takes in PARTS else takes)
    return arithmetic.converted(value, gives)


def _on_bits(arithmetic: Arithmetic, operation: str, arguments: list[Value], held: Callable[[Value], Value]) -> Value:
    if operation in BIT_ARGUMENTS:
        return on_fields(arithmetic, operation, BIT_ARGUMENTS[operation], arguments)
    word, *others = (arithmetic.recast(argument, Kind.WORD) for argument in arguments)
    if operation == "~":
        return native("^", word, plain(arithmetic.ones), Kind.WORD)
    if operation == "unsigned":
        # BOOL's sign bit lay beyond the word, and was lost when it was stored.
        return native("&", word, arithmetic.storage.word_mask >> 1, Kind.WORD)
    for other in others:
        word = held(native(operation, word, other, Kind.WORD))
    return word


def on_fields(arithmetic: Arithmetic, operation: str, pattern: str, arguments: list[Value]) -> Value:
    """The pattern has W for each word and N for each count."""
    operands = (
        arithmetic.to_plain(argument) if letter == "N" else arithmetic.recast(argument, Kind.WORD)
        for letter, argument in zip(pattern, arguments, strict=True)
    )
    return arithmetic.apply(operation, Kind.INTEGER, *operands, gives=Kind.WORD)
