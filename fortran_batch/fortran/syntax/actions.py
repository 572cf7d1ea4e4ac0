"""The grammar of the statements that are obeyed, but for input and output."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial

from fortran_batch.fortran.syntax import tree
from fortran_batch.fortran.syntax.expressions import ExpressionParser
from fortran_batch.fortran.syntax.lexer import TOO_NEW, SourceError
from fortran_batch.fortran.syntax.transfers import TRANSFERS
from fortran_batch.fortran.syntax.tree import Action, Expression, Label, Name

_NAME = re.compile(r"[A-Z$][A-Z0-9$]*")
UNSUPPORTED = re.compile(
    r"(READDRUM|WRITEDRUM)"
    r"|(CHARACTER|PARAMETER|INQUIRE|THEN|ELSE|ENDIF|ENDDO|DOWHILE|INCLUDE)"
)
# FORTRAN IV wrote $20, and System/360 &20, whose ampersand is punched as a plus is.
_RETURN_LABEL = re.compile(r"[$*+](?=[0-9]+[,)])")
_UNIT_TEST = re.compile(r"(EOF|UNIT|IOCHECK),|(ENDFILE)(?=[A-Z0-9]+\)[0-9])")


def is_assignment(parser: ExpressionParser) -> bool:
    """A reference and an equals sign open it, and no comma follows outside parentheses, as one does in a DO."""
    if not (name := _NAME.match(parser.text, parser.at)):
        return False
    marks = list(parser.outer_punctuation(name.end()))
    subscripted = bool(marks) and parser.text.startswith("(", name.end())
    end = marks[0].end() if subscripted else name.end()
    return parser.text.startswith("=", end) and all(mark[0] != "," for mark in marks)


def action(parser: ExpressionParser) -> Action:
    start = parser.at
    if is_assignment(parser):
        return assignment(parser)
    if unsupported := parser.match(UNSUPPORTED):
        raise SourceError(f"{unsupported[0]} {TOO_NEW if unsupported[2] else 'is not supported'}", start)
    for word, parse in _ACTIONS.items():
        if parser.accept(word):
            return parse(parser)
    if parser.sees("FORMAT("):
        raise SourceError("a FORMAT needs a statement number", start)
    if parser.text.count("(") != parser.text.count(")"):
        raise SourceError("the parentheses do not balance", start)
    raise SourceError("this is no FORTRAN statement", start)


def assignment(parser: ExpressionParser) -> Action:
    """assignment = reference "=" { reference "=" } expression"""
    targets: list[Name] = []
    value: Expression = parser.reference()
    while isinstance(value, Name) and parser.accept("="):
        targets.append(value)
        value = parser.expression()
    return tree.Assignment(targets, value)


def _labels(parser: ExpressionParser, *counts: int) -> list[Label]:
    labels = [parser.label()]
    while len(labels) < max(counts) and (len(labels) not in counts or not parser.finished):
        parser.expect(",")
        labels.append(parser.label())
    return labels


def _go_to(parser: ExpressionParser) -> Action:
    """GO TO = label | "(" labels ")" [ "," ] expression | name [ [ "," ] "(" labels ")" ]"""
    if parser.sees_digit():
        return tree.GoTo([parser.label()])
    if parser.sees("("):
        labels = parser.bracketed(parser.label)
        parser.accept(",")
        return tree.GoTo(labels, parser.expression())
    variable = parser.name()
    parser.accept(",")
    return tree.AssignedGoTo(variable, [] if parser.finished else parser.bracketed(parser.label))


def _assign(parser: ExpressionParser) -> Action:
    """ASSIGN = label "TO" name"""
    label = parser.label()
    parser.expect("TO")
    return tree.Assign(label, parser.name())


def _conditional(parser: ExpressionParser) -> Action:
    """IF = "(" ( expression | device digits | test "," unit ) ")" ( labels | action )"""
    for device in ("SENSELIGHT", "SENSESWITCH"):
        if parser.accept(device):
            number = parser.integer()
            parser.expect(")")
            return tree.MachineIf(device, number, _labels(parser, 2))
    test, value = parser.match(_UNIT_TEST), parser.expression()
    parser.expect(")")
    if test:
        return _unit_test(Name(test[1] or "EOF", (value,), at=test.start()), parser)
    if parser.sees_digit():
        return tree.BranchingIf(value, _labels(parser, 2, 3))
    start = parser.at
    if isinstance(inner := parser.nested(lambda: action(parser)), tree.Do | tree.LogicalIf):
        raise SourceError("a logical IF cannot hold a DO or another logical IF", start)
    return tree.LogicalIf(value, inner)


def _unit_test(function: Name, parser: ExpressionParser) -> Action:
    """RUN's IF (EOF,n) and its kin, as calls of the functions that later did their work."""
    if function.name != "UNIT":
        return tree.BranchingIf(function, _labels(parser, 2))
    _busy, done, *others = _labels(parser, 2, 3, 4)
    return tree.BranchingIf(function, [done, *others, done, done][:3])


def _do(parser: ExpressionParser) -> Action:
    """DO = label [ "," ] range"""
    end = parser.label()
    parser.accept(",")
    return tree.Do(end, parser.range())


def _call(parser: ExpressionParser) -> Action:
    """CALL = name [ "(" [ argument { "," argument } ] ")" ] [ ",RETURNS(" labels ")" ]

    argument = expression | ( "&" | "$" | "*" ) label
    """
    name, labels, arguments = parser.name(), [], []

    def argument() -> None:
        is_plus = parser.sees("+") and parser.statement.punched(parser.at) == "+"
        if not is_plus and parser.match(_RETURN_LABEL):
            labels.append(parser.label())
        else:
            arguments.append(parser.expression())

    if parser.sees("(") and not parser.accept("()"):
        parser.bracketed(argument)
    if parser.accept(",RETURNS") or parser.accept("RETURNS"):
        labels += parser.bracketed(parser.label)
    return tree.Call(Name(name.name, tuple(arguments), at=name.at), labels)


def _simple(word: str, parser: ExpressionParser) -> Action:
    if word in ("STOP", "PAUSE") and not parser.finished:
        shown = parser.primary()
        return tree.Simple(word, int(shown.digits) if isinstance(shown, tree.Number) else 0)
    return tree.Simple(word, parser.integer() if word == "SENSELIGHT" else 0)


def _indicator_test(device: str, parser: ExpressionParser) -> Action:
    return tree.MachineIf(device, 0, _labels(parser, 2))


_ACTIONS: dict[str, Callable[[ExpressionParser], Action]] = {
    "IF(": _conditional,
    "GOTO": _go_to,
    "DO": _do,
    "CALL": _call,
    "RETURN": lambda parser: tree.Return(None if parser.finished else parser.expression()),
    "ASSIGN": _assign,
    "IFACCUMULATOROVERFLOW": partial(_indicator_test, "OVERFLOW"),
    "IFQUOTIENTOVERFLOW": partial(_indicator_test, "OVERFLOW"),
    "IFDIVIDECHECK": partial(_indicator_test, "DIVIDE_CHECK"),
    **{word: partial(_simple, word) for word in ("CONTINUE", "STOP", "PAUSE", "SENSELIGHT")},
    **TRANSFERS,
}
