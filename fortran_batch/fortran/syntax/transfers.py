"""The grammar of input and output statements."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from fortran_batch.fortran.syntax import tree
from fortran_batch.fortran.syntax.expressions import ExpressionParser
from fortran_batch.fortran.syntax.lexer import TEXT_MARK, TOO_NEW, SourceError
from fortran_batch.fortran.syntax.tree import Action, Device, Expression, Transfer
from fortran_batch.machines.storage import Kind

_KEYWORD = re.compile(r"([A-Z]+)=")


def _format(parser: ExpressionParser) -> Any:
    """format = label | name | text | "*" | "/" """
    if parser.accept("*") or parser.accept("/"):  # The second is Burroughs's.
        return "*"
    return parser.label() if parser.sees_digit() else parser.primary() if parser.sees(TEXT_MARK) else parser.name()


def _list(parser: ExpressionParser) -> list[tree.ListItem]:
    parser.accept(",")
    return [] if parser.finished else parser.items(parser.expression)


def _specifiers(parser: ExpressionParser, positional: list[str]) -> dict[str, Any]:
    """specifiers = specifier [ "'" record ] { "," specifier } ")"; specifier = [ keyword "=" ] value"""
    found: dict[str, Any] = {}

    def specifier() -> None:
        keyword = parser.match(_KEYWORD)
        if keyword:
            positional.clear()  # What follows without a keyword is a word on its own, as DEC's READONLY.
        name = keyword[1] if keyword else positional.pop(0) if positional else parser.word()
        if name in ("END", "ERR"):
            found[name] = parser.label()
        elif name == "FMT" or (name == "UNIT" and parser.sees("*")):
            found[name] = _format(parser)
        elif not parser.sees(",", ")") or keyword or name == "UNIT":
            found[name] = parser.expression()
        if parser.accept("'"):
            found["REC"] = parser.expression()

    parser.separated(specifier)
    if "UNIT" not in found:
        raise parser.expected("a unit")
    parser.expect(")")
    return found


def _on_unit(reading: bool, parser: ExpressionParser) -> Action:
    """READ or WRITE = "(" specifiers [ items ]"""
    at, given = parser.at, _specifiers(parser, ["UNIT", "FMT"])
    if unknown := given.keys() - {"UNIT", "FMT", "END", "ERR", "REC"}:
        raise SourceError(f"{min(unknown)}= {TOO_NEW}", at)
    unit: Any = given["UNIT"] if given["UNIT"] != "*" else "reader" if reading else "printer"
    return Transfer(reading, unit, given.get("FMT"), _list(parser), *map(given.get, ("END", "ERR", "REC")))


def _on_device(device: Device, parser: ExpressionParser) -> Action:
    """READ, PRINT or PUNCH = [ format ] [ "," items ]. With no format it is WATFIV's, and list-directed."""
    return Transfer(device == "reader", device, "*" if parser.sees(",") else _format(parser), _list(parser))


def _on_tape(reading: bool, formatted: bool, parser: ExpressionParser) -> Action:
    """FORTRAN II's = ( digits | name ) [ "," format ] [ "," items ]"""
    at = parser.at
    unit = tree.Number(Kind.INTEGER, str(parser.integer()), at=at) if parser.sees_digit() else parser.name()
    if formatted:
        parser.expect(",")
    return Transfer(reading, unit, _format(parser) if formatted else None, _list(parser))


def _in_storage(reading: bool, parser: ExpressionParser) -> Action:
    """ENCODE or DECODE = "(" length "," format "," reference [ ",ERR=" label ] ")" [ items ]"""
    length = parser.expression()
    parser.expect(",")
    form = _format(parser)
    parser.expect(",")
    buffer, error = parser.reference(), parser.label() if parser.accept(",ERR=") else None
    parser.expect(")")
    return Transfer(reading, length, form, _list(parser), error=error, buffer=buffer)


def _buffered(reading: bool, parser: ExpressionParser) -> Action:
    """BUFFER IN or OUT = "(" unit "," mode ")" "(" reference "," reference ")" """
    at, (unit, *_) = parser.at, parser.bracketed(parser.expression)
    if len(ends := parser.bracketed(parser.reference)) != 2:
        raise SourceError("BUFFER IN and BUFFER OUT need the first and the last word to be moved", at)
    return Transfer(reading, unit, None, [tree.Span(*ends)])


def _file_action(word: str, parser: ExpressionParser) -> Action:
    """action = unit | "(" specifiers"""
    given: dict[str, Any] = _specifiers(parser, ["UNIT"]) if parser.accept("(") else {"UNIT": parser.expression()}
    unit, error = given.pop("UNIT"), given.pop("ERR", None)
    if not isinstance(unit, Expression):
        raise SourceError(f"{word} needs a unit's number")
    return tree.FileAction(
        word, unit, {key: part for key, part in given.items() if isinstance(part, Expression)}, error
    )


# A keyword comes before any that begins it.
TRANSFERS: dict[str, Callable[[ExpressionParser], Action]] = {
    "READINPUTTAPE": partial(_on_tape, True, True),
    "WRITEOUTPUTTAPE": partial(_on_tape, False, True),
    "READTAPE": partial(_on_tape, True, False),
    "WRITETAPE": partial(_on_tape, False, False),
    "READ(": partial(_on_unit, True),
    "WRITE(": partial(_on_unit, False),
    "READ": partial(_on_device, "reader"),
    "PRINT": partial(_on_device, "printer"),
    "PUNCHTAPE": partial(_on_device, "punch"),
    "PUNCH": partial(_on_device, "punch"),
    # The 1620's, for its typewriter and paper tape.
    "ACCEPTTAPE": partial(_on_device, "reader"),
    "ACCEPT": partial(_on_device, "reader"),
    "TYPE": partial(_on_device, "printer"),
    "DECODE(": partial(_in_storage, True),
    "ENCODE(": partial(_in_storage, False),
    "BUFFERIN": partial(_buffered, True),
    "BUFFEROUT": partial(_buffered, False),
    **{word: partial(_file_action, word) for word in ("REWIND", "BACKSPACE", "ENDFILE", "FIND", "OPEN", "CLOSE")},
}
