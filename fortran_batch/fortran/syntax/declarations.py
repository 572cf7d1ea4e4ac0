"""The grammar of the statements that are not obeyed: headers, types, storage and DATA."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from string import ascii_uppercase

from fortran_batch.fortran.syntax import tree
from fortran_batch.fortran.syntax.expressions import ExpressionParser
from fortran_batch.fortran.syntax.lexer import TOO_NEW, SourceError
from fortran_batch.fortran.syntax.tree import Expression, Name, Parsed
from fortran_batch.machines.storage import Kind

_TYPE = re.compile(r"(?:TYPE)?(INTEGER|REAL|LOGICAL|COMPLEX|DOUBLECOMPLEX|DOUBLEPRECISION|DOUBLE)")
_LENGTH = re.compile(r"\*([0-9]{1,2})")
# By the type's word and then its length in bytes; 0 where none is written.
_KINDS = {
    "INTEGER": {0: Kind.INTEGER, 2: Kind.HALF, 4: Kind.INTEGER},
    "REAL": {0: Kind.REAL, 4: Kind.REAL, 8: Kind.DOUBLE},
    "LOGICAL": {0: Kind.LOGICAL, 1: Kind.BYTE, 2: Kind.LOGICAL, 4: Kind.LOGICAL},
    "COMPLEX": {0: Kind.COMPLEX, 8: Kind.COMPLEX, 16: Kind.DOUBLE_COMPLEX},
    "DOUBLECOMPLEX": {0: Kind.DOUBLE_COMPLEX},
    **{word: {0: Kind.DOUBLE, 8: Kind.DOUBLE} for word in ("DOUBLE", "DOUBLEPRECISION")},
}
_FUNCTION = re.compile(r"FUNCTION[A-Z$][A-Z0-9$]*(\*[0-9]+)?(\([A-Z$/)]|$)")
_REPEAT = re.compile(r"([0-9]{1,9})(\*|(?=\())")
_LETTERS = re.compile(r"([A-Z$])(?:-([A-Z$]))?")
_FILE = re.compile(r"([A-Z][A-Z0-9]*)(?:=([A-Z][A-Z0-9]*)|=[0-9B/]*)?")
_OVERLAY = re.compile(r"\((?:[A-Z][A-Z0-9]*,)?([0-7]{1,2}),([0-7]{1,2})(,\w*)*\)")


def declaration(parser: ExpressionParser, opens_unit: bool) -> Sequence[Parsed] | None:
    """None if the statement is no declaration."""
    if declared := parser.match(_TYPE):
        kind = _kind(parser, declared[1])
        if opens_unit and _FUNCTION.match(parser.text, parser.at) and parser.accept("FUNCTION"):
            return [entry(parser, "FUNCTION", declared[1], kind)]
        parser.accept(",")
        return [part for parts in parser.separated(lambda: _typed(parser, declared[1], kind)) for part in parts]
    if parser.text[parser.at :] == "END":
        return _marker("END")(parser)
    for word, parse in _DECLARATIONS.items():
        if parser.accept(word):
            return parse(parser)
    return None


def _kind(parser: ExpressionParser, word: str, usual: Kind | None = None) -> Kind:
    """length = [ "*" digits ]"""
    if not (length := parser.match(_LENGTH)):
        return usual or _KINDS[word][0]
    if int(length[1]) not in _KINDS[word]:
        raise SourceError(f"{word}*{length[1]} is not supported", length.start())
    return _KINDS[word][int(length[1])]


def _typed(parser: ExpressionParser, word: str, usual: Kind) -> list[Parsed]:
    """typed = name length [ dimensions ] [ "/" values "/" ]"""
    name, kind = parser.name(), _kind(parser, word, usual)
    declared = tree.Declaration(_dimensioned(parser, name), _kind(parser, word, kind))
    return [declared, tree.Data([name], _slashed_values(parser))] if parser.sees("/") else [declared]


def _dimensioned(parser: ExpressionParser, name: Name | None = None) -> Name:
    """dimensions = "(" ( expression | "*" ) { "," ( expression | "*" ) } ")" """

    def extent() -> Expression:
        at, size = parser.at, tree.Number(Kind.INTEGER, "1") if parser.accept("*") else parser.expression()
        if parser.sees(":") or (isinstance(size, tree.Chain) and size.links[1:]):
            raise SourceError(f"a lower bound or an expression as a dimension {TOO_NEW}", at)
        return size

    name = name or parser.name()
    return Name(name.name, tuple(parser.bracketed(extent)), at=name.at) if parser.sees("(") else name


def entry(parser: ExpressionParser, word: str, type_word: str = "REAL", kind: Kind | None = None) -> tree.Entry:
    """entry = name length [ "(" [ dummy { "," dummy } ] ")" ] [ ",RETURNS(" names ")" ]

    dummy = name | "/" name "/" | "*" | "$"
    """
    name = parser.word()
    kind = _kind(parser, type_word) if parser.sees("*") else kind
    dummies: list[Name] = []
    returns: list[str] = []
    by_address = set()

    def dummy() -> None:
        if parser.sees("*", "+", "$,", "$)"):
            parser.at += 1
            returns.append("*")
        elif parser.accept("/"):
            dummies.append(parser.name())
            by_address.add(dummies[-1].name)
            parser.expect("/")
        else:
            dummies.append(parser.name())

    if (has_list := parser.sees("(")) and not parser.accept("()"):
        parser.bracketed(dummy)
    if parser.accept(",RETURNS") or parser.accept("RETURNS"):
        returns += parser.bracketed(parser.word)
    return tree.Entry(word, name, dummies if has_list else None, kind, tuple(returns), frozenset(by_address))


def _program(parser: ExpressionParser) -> list[Parsed]:
    """program = name [ "(" file { "," file } ")" ]; what else may follow was for the system"""
    name, rest = parser.word(), parser.text[parser.at :]
    parser.skip_rest()
    files = [_FILE.fullmatch(file) for file in rest[1:].rstrip(")").split(",")] if rest.startswith("(") else []
    return [tree.Entry("PROGRAM", name, files=tuple((file[1], file[2] or file[1]) for file in files if file))]


def _overlay(parser: ExpressionParser) -> list[Parsed]:
    """overlay = "(" [ name "," ] octal "," octal ")" """
    if not (levels := parser.match(_OVERLAY)):
        raise parser.expected("a file's name and two levels, as in (FILE,1,0)")
    parser.accept(".")
    return [tree.Overlay(int(levels[1], 8), int(levels[2], 8))]


def _implicit(parser: ExpressionParser) -> Parsed:
    """implicit = type length "(" letter [ "-" letter ] { "," letter [ "-" letter ] } ")" """
    if parser.sees("NONE"):
        raise SourceError(f"IMPLICIT NONE {TOO_NEW}", parser.at)
    if not (declared := parser.match(_TYPE)):
        raise parser.expected("a type")

    def letters() -> str:
        if not (span := parser.match(_LETTERS)):
            raise parser.expected("a letter")
        alphabet = ascii_uppercase + "$"
        return alphabet[alphabet.index(span[1]) : alphabet.index(span[2] or span[1]) + 1]

    kind = _kind(parser, declared[1])
    return tree.Implicit(dict.fromkeys("".join(parser.bracketed(letters)), kind))


def _blocks(parser: ExpressionParser) -> list[tuple[str, Name]]:
    """blocks = { [ "/" [ name | digits ] "/" ] name [ dimensions ] [ "," ] }"""
    members: list[tuple[str, Name]] = []
    block = ""
    while not members or not parser.finished:
        if parser.accept("/"):
            block = "" if parser.sees("/") else str(parser.integer()) if parser.sees_digit() else parser.word()
            parser.expect("/")
        members.append((block, _dimensioned(parser)))
        if not parser.accept(",") and not parser.sees("/"):
            break
    return members


def _namelist(parser: ExpressionParser) -> list[Parsed]:
    if not parser.sees("/"):
        raise parser.expected("`/`")
    return [tree.Namelist(group, [member]) for group, member in _blocks(parser)]


def _values(parser: ExpressionParser) -> list[tuple[int, Expression]]:
    """values = [ digits [ "*" ] ] ( [ sign ] primary | "(" values ")" ) { "," values }"""

    def operand() -> Expression:
        at = parser.at
        if not parser.accept("("):
            # In DATA, O777 was IBM's too, so it stays a name and is no sign of CDC.
            return parser.name() if parser.sees("O") else parser.primary()
        inner = parser.nested(lambda: _values(parser))
        parser.expect(")")
        if not any(count for count, _ in inner):
            raise SourceError("these parentheses hold no value", at)
        is_pair = [count for count, _ in inner] == [1, 1]
        is_complex = is_pair and all(isinstance(tree.unsigned(part)[1], tree.Number) for _, part in inner)
        return tree.Complex(inner[0][1], inner[1][1], at=at) if is_complex else tree.Values(tuple(inner), at=at)

    def value() -> tuple[int, Expression]:
        repeat = parser.match(_REPEAT)
        return int(repeat[1]) if repeat else 1, parser.signed(operand)

    return parser.separated(value)


def _slashed_values(parser: ExpressionParser) -> list[tuple[int, Expression]]:
    parser.expect("/")
    values = _values(parser)
    parser.expect("/")
    return values


def _data(parser: ExpressionParser) -> list[Parsed]:
    """data = { ( items "/" values "/" | "(" items "=" values ")" ) [ "," ] }; the second is CDC's"""
    parts: list[Parsed] = []
    while not parts or not parser.finished:
        marks = [mark[0] for mark in parser.outer_punctuation(parser.at + 1)] if parser.sees("(") else []
        if "=" in marks and "," not in marks[: marks.index("=")]:
            parser.expect("(")
            items = parser.items(parser.reference)
            parser.expect("=")
            parts.append(tree.Data(items, _values(parser)))
            parser.expect(")")
        else:
            parts.append(tree.Data(parser.items(parser.reference), _slashed_values(parser)))
        parser.accept(",")
    return parts


def _define_file(parser: ExpressionParser) -> Parsed:
    """file = unit "(" records "," size "," letter "," name ")" """
    at = parser.at
    unit = tree.Number(Kind.INTEGER, str(parser.integer()), at=at) if parser.sees_digit() else parser.name()
    parser.expect("(")
    records = parser.expression()
    parser.expect(",")
    size = parser.expression()
    parser.expect(",")
    is_in_words = parser.word() == "U"
    parser.expect(",")
    variable = parser.name()
    parser.expect(")")
    return tree.DefineFile(unit, records, variable, size, is_in_words)


def _dimension(parser: ExpressionParser) -> Parsed:
    if (name := _dimensioned(parser)).arguments is None:
        raise SourceError(f"{name.name} needs its dimensions", name.at)
    return tree.Declaration(name)


def externals(parser: ExpressionParser) -> list[Parsed]:
    return [tree.Declaration(name, external=True) for name in parser.separated(parser.name)]


def _each(item: Callable[[ExpressionParser], Parsed]) -> Callable[[ExpressionParser], list[Parsed]]:
    return lambda parser: parser.separated(lambda: item(parser))


def _marker(word: str) -> Callable[[ExpressionParser], list[Parsed]]:
    def parse(parser: ExpressionParser) -> list[Parsed]:
        parser.skip_rest()
        return [tree.Marker(word)]

    return parse


_DECLARATIONS: dict[str, Callable[[ExpressionParser], Sequence[Parsed]]] = {
    "PROGRAM": _program,
    "SUBROUTINE": lambda parser: [entry(parser, "SUBROUTINE")],
    "FUNCTION": lambda parser: [entry(parser, "FUNCTION")],
    "ENTRY": lambda parser: [entry(parser, "ENTRY")],
    "BLOCKDATA": lambda parser: [tree.Entry("BLOCKDATA", "" if parser.finished else parser.word())],
    "OVERLAY": _overlay,
    "DIMENSION": _each(_dimension),
    "EXTERNAL": externals,
    "INTRINSIC": externals,
    "EQUIVALENCE": _each(lambda parser: tree.Equivalence(parser.bracketed(parser.reference))),
    "IMPLICIT": _each(_implicit),
    "COMMON": lambda parser: [tree.Declaration(name, common=block) for block, name in _blocks(parser)],
    "NAMELIST": _namelist,
    "DATA": _data,
    "DEFINEFILE": _each(_define_file),
    "END(": _marker("END"),
    **{word: _marker(word) for word in ("FREQUENCY", "LEVEL", "DEBUG", "SAVE")},
}
