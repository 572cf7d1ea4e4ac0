"""Source cards to program units. An error in one statement is noted, and parsing goes on to the next."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from fortran_batch.characters import PUNCHED_COLUMNS
from fortran_batch.diagnostics import Diagnostic, Place
from fortran_batch.formats import parser as formats
from fortran_batch.fortran.syntax import tree
from fortran_batch.fortran.syntax.actions import action, assignment, is_assignment
from fortran_batch.fortran.syntax.cursor import DEEPEST_NESTING
from fortran_batch.fortran.syntax.declarations import declaration, externals
from fortran_batch.fortran.syntax.expressions import ExpressionParser
from fortran_batch.fortran.syntax.lexer import SourceError, Statement, join_statements
from fortran_batch.fortran.syntax.tree import Parsed, Unit

UNNAMED = tree.Entry("PROGRAM", "")
_END, _DEBUG = tree.Marker("END"), tree.Marker("DEBUG")
_TYPE = r"(?:TYPE)?(?:INTEGER|REAL|LOGICAL|COMPLEX|DOUBLE(?:PRECISION)?|\*[0-9]+)*"
# The squeezed text of a subprogram's first statement, even of a bad one.
SUBPROGRAM = re.compile(rf"[0-9]*(SUBROUTINE|BLOCKDATA|{_TYPE}FUNCTION[\w$]+(\*[0-9]+)?[(%])(?!.*=)")
_DECLARES = re.compile(r"DIMENSION|COMMON|EQUIVALENCE|IMPLICIT|EXTERNAL|NAMELIST|INTEGER|REAL|LOGICAL|COMPLEX|DOUBLE")
# System/360's DEBUG has these options. Some 7094 sites had one that printed a list of variables.
_OPENS_PACKETS = re.compile(r"DEBUG((UNIT|SUBCHK|INIT)\(|(SUBCHK|INIT|TRACE|SUBTRACE)?(,|$))")
_FORMAT = re.compile(r" *F *O *R *M *A *T *(?=[(%])")
_SIGN_BEFORE_SEQUENCE = re.compile(r"[^=(]{51} {20}[-+*/.][A-Z0-9]")
# Python's frames for each level of parentheses, in the deepest of the passes over a tree.
_FRAMES_A_LEVEL = 40


class ParsedSource(NamedTuple):
    units: list[Unit]
    errors: list[Diagnostic]


@contextmanager
def room_to_nest() -> Iterator[None]:
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(limit + DEEPEST_NESTING * _FRAMES_A_LEVEL)
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)


@room_to_nest()
def parse_source(cards: Sequence[Place], report: Callable[[Diagnostic], None]) -> ParsedSource:
    source = ParsedSource([], [])
    parts: list[Parsed] = []
    unit: Unit | None = None
    overlay, in_packet = tree.Overlay(), False
    # A unit whose header or declarations were refused would give only false errors if it were lowered.
    spoiled: list[Unit] = []
    for statement in join_statements(cards, report):
        try:
            parts = _read(statement, unit is None, report)
        except SourceError as error:
            source.errors.extend([] if in_packet else [statement.error(error)])
            parts = []
        first = parts[0] if parts else None
        if isinstance(first, tree.Overlay):
            overlay = first
        elif isinstance(first, tree.Entry) and first.word != "ENTRY":
            if unit and _is_closed(unit):
                _supply_end(unit, report)
            elif unit and unit not in spoiled:
                source.errors.append(statement.error(SourceError("the END statement before this one is missing")))
            source.units.append(unit := Unit(first, statement, overlay))
        elif first == _DEBUG and not in_packet and not _OPENS_PACKETS.match(statement.text):
            report(Diagnostic("warning", "debug", "this DEBUG statement prints nothing", statement.place()))
            if unit:
                unit.body.append((statement, tree.Simple("CONTINUE")))
        elif first == _DEBUG or (in_packet and first != _END):
            if not in_packet:
                message = "the DEBUG packets from here to the END are passed over"
                report(Diagnostic("warning", "debug", message, statement.place()))
            in_packet = True
        else:
            if unit is None:
                source.units.append(unit := Unit(UNNAMED, statement, overlay))
            if not parts and _spoils(statement, unit, source.units):
                spoiled.append(unit)
            if not parts and statement.label:
                unit.lost_labels.add(statement.label)
            unit.body += [(statement, part) for part in parts]
            if first == _END:
                unit, in_packet = None, False
    if unit and _is_closed(unit):
        _supply_end(unit, report)
    elif unit and parts:
        message = "the source has no END statement; is it cut short?"
        source.errors.append(Diagnostic("error", "source", message, cards[-1]))
    return source._replace(units=[unit for unit in source.units if unit not in spoiled])


def _read(statement: Statement, opens_unit: bool, report: Callable[[Diagnostic], None]) -> list[Parsed]:
    """A sign that stands far from its statement, and against the sequence field, was punched with that field."""
    try:
        return parse_statement(statement, opens_unit)
    except SourceError:
        *before, last = statement.cards
        if not _SIGN_BEFORE_SEQUENCE.match(last.image):
            raise
    parts = parse_statement(Statement([*before, last._replace(image=last.image[: PUNCHED_COLUMNS - 1])]), opens_unit)
    place = last.columns(PUNCHED_COLUMNS, PUNCHED_COLUMNS)
    report(Diagnostic("warning", "stray-sign", "this sign is taken for part of the sequence field", place))
    return parts


def _spoils(refused: Statement, unit: Unit, units: Sequence[Unit]) -> bool:
    text = refused.raw.replace(" ", "")
    # Where there is a main program already, what opens another unit was meant for a header.
    is_header = refused is unit.first and any(other.header.word == "PROGRAM" for other in units[:-1])
    return is_header or bool(SUBPROGRAM.match(text) or _DECLARES.match(text))


def _is_closed(unit: Unit) -> bool:
    """Whether its last statement leads nowhere further, so that nothing but its END can have been lost."""
    last = next((part for _, part in reversed(unit.body) if isinstance(part, tree.Action)), None)
    match last:
        case tree.Simple("STOP") | tree.Call(tree.Name("EXIT" | "DUMP")):
            return True
    return isinstance(last, tree.GoTo | tree.AssignedGoTo | tree.BranchingIf | tree.MachineIf | tree.Return)


def _supply_end(unit: Unit, report: Callable[[Diagnostic], None]) -> None:
    """The 704's first FORTRAN had no END."""
    last = unit.body[-1][0].cards[-1]
    report(Diagnostic("warning", "no-end", "there is no END statement, so one is taken to follow this card", last))
    unit.body.append((Statement([last._replace(image="      END")]), _END))


def parse_statement(statement: Statement, opens_unit: bool) -> list[Parsed]:
    statement.read_label()
    if statement.label and (format_text := _format_text(statement)):
        return [format_text]
    statement.squeeze()
    if statement.label and not statement.text:
        return [tree.Simple("CONTINUE")]
    if "$" not in statement.text:
        return _parse(statement, 0, len(statement.text), opens_unit)
    # On a CDC machine a dollar sign parted two statements. On IBM's it was a letter.
    try:
        pieces = re.finditer(r"(?:[^$]|(?<=[(,])\$)+", statement.text)
        if len(spans := [piece.span() for piece in pieces]) > 1:
            return [part for start, end in spans for part in _parse(statement, start, end, opens_unit)]
    except SourceError:
        pass
    return _parse(statement, 0, len(statement.text), opens_unit)


def _parse(statement: Statement, start: int, end: int, opens_unit: bool) -> list[Parsed]:
    parser = ExpressionParser(statement, start, end)
    parts: list[Parsed]
    if statement.mode == "F":
        parts = externals(parser)
    elif is_assignment(parser):
        parts = [assignment(parser)]
    else:
        parts = list(declaration(parser, opens_unit) or [action(parser)])
    if not parser.finished:
        raise parser.expected("the end of the statement")
    return parts


def _format_text(statement: Statement) -> tree.FormatText | None:
    if not (keyword := _FORMAT.match(statement.raw)):
        return None
    text = statement.raw[keyword.end() :]
    if re.match(r"\([A-Z0-9,+* -]*\) *=", text) and not re.search(r"[0-9] *H|\( *\*", text):
        return None  # An array named FORMAT.
    try:
        length = formats.parse(text).length
    except formats.FormatError as error:
        raise SourceError(str(error), statement.raw_place(keyword.end() + (error.offset or 0))) from None
    if text[length:].strip(" ;"):
        place = statement.raw_place(len(statement.raw) - len(text[length:].lstrip()))
        raise SourceError("text follows the FORMAT's closing parenthesis; is a Hollerith count wrong?", place)
    return tree.FormatText(text[:length])
