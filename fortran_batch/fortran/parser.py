"""Statements to syntax. One grammar takes every dialect."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from string import ascii_uppercase
from typing import NamedTuple

from fortran_batch.batch.job import CARD_TAPES, PRINT_TAPES, PUNCH_TAPE
from fortran_batch.diagnostics import Diagnostic, Place
from fortran_batch.formats import parser as formats
from fortran_batch.fortran import syntax
from fortran_batch.fortran.expression_parser import ExpressionParser
from fortran_batch.fortran.statements import SourceError, Statement, join_statements
from fortran_batch.fortran.syntax import Action, Expression, Label, Name, Parsed, Unit
from fortran_batch.machines.storage import Kind

_FORMAT = re.compile(r" *F *O *R *M *A *T *(?=[(%])")
_TYPE = re.compile(r"(TYPE)?(INTEGER|REAL|LOGICAL|DOUBLEPRECISION|DOUBLE)(?:\*([0-9]{1,2}))?")
_FUNCTION = re.compile(r"FUNCTION[A-Z][A-Z0-9]*(\*[0-9])?\([A-Z]")
_TARGET = re.compile(r"[A-Z][A-Z0-9]*\)?=")
_REPEAT = re.compile(r"([0-9]{1,9})\*")
_UNNAMED = syntax.Header("PROGRAM", "", [])
_LETTERS = re.compile(r"([A-Z])(?:-([A-Z]))?")
_UNSUPPORTED = re.compile(
    r"(?:TYPE)?(COMPLEX)|(NAMELIST|ENTRY|ENCODE|DECODE|DEFINEFILE|BUFFER|READDRUM|WRITEDRUM)"
    r"|(CHARACTER|PARAMETER|OPEN|CLOSE|INQUIRE|SAVE|INTRINSIC|THEN|ELSE|ENDIF|ENDDO|DOWHILE|INCLUDE)"
)
# The signs of each compiler, the surest first. Only the last two can show in an assignment.
_SIGNS = (
    ("cdc3600", re.compile(r"TYPE")),
    ("ibm370", re.compile(r"(IMPLICIT)?(REAL|INTEGER|LOGICAL)\*")),
    ("ibm7094", re.compile(r"(READ|WRITE)\(|DATA|COMMON/|EXTERNAL|INTEGER|REAL|LOGICAL|DOUBLE|IF\(.*\.[A-Z]{2,3}\.")),
    ("ibm7090", re.compile(r"(READ|WRITE)(INPUT|OUTPUT)?TAPE|FREQUENCY|(IF\()?SENSE|IF[ADQ]|END\(")),
    ("ibm7094", re.compile(r".*\b(SQRT|ABS|FLOAT|EXP|ALOG|SIN|COS)\(")),
    ("ibm7090", re.compile(r".*\b(X?(ABS|INT|MOD|SIGN|M(AX|IN)[01])|FLOAT|XFIX|SQRT|LOG|EXP|SIN|COS|ATAN)F\(")),
)


class ParsedSource(NamedTuple):
    units: list[Unit]
    errors: list[Diagnostic]
    # The machine that the statements' manner suggests, if it does.
    machine: str | None


def parse_source(cards: Sequence[Place], report: Callable[[Diagnostic], None]) -> ParsedSource:
    units: list[Unit] = []
    errors: list[Diagnostic] = []
    unit: Unit | None = None
    for statement in join_statements(cards, report):
        try:
            parts = _parse_statement(statement, unit is None)
        except SourceError as error:
            errors.append(statement.error(error))
            parts = []
        if parts and isinstance(parts[0], syntax.Header):
            if unit:
                errors.append(statement.error(SourceError("the END statement before this one is missing")))
            units.append(unit := Unit(parts[0], statement))
            continue
        if unit is None:
            units.append(unit := Unit(_UNNAMED, statement))
        if not parts and statement.label:
            unit.lost_labels.add(statement.label)
        unit.body += [(statement, part) for part in parts]
        if parts and isinstance(parts[0], syntax.End):
            unit = None
    if unit:
        errors.append(Diagnostic("error", "source", "the source has no END statement; is it cut short?", cards[-1]))
    return ParsedSource(units, errors, _manner(units))


def _manner(units: Sequence[Unit]) -> str | None:
    statements = [entry for unit in units for entry in unit.body] + [(unit.first, unit.header) for unit in units]
    everything = [statement.text for statement, _ in statements]
    keyworded = [
        statement.text for statement, part in statements if not isinstance(part, syntax.Assignment) and part != _UNNAMED
    ]
    for rank, (machine, sign) in enumerate(_SIGNS):
        if any(map(sign.match, everything if rank >= len(_SIGNS) - 2 else keyworded)):
            return machine
    return None


def _parse_statement(statement: Statement, opens_unit: bool) -> list[Parsed]:
    statement.read_label()
    if statement.label and (format_text := _format_text(statement)):
        return [format_text]
    statement.squeeze()
    parser = _StatementParser(statement)
    parts = parser.statement_parts(opens_unit)
    if not parser.finished:
        raise parser.expected("the end of the statement")
    return parts


def _format_text(statement: Statement) -> syntax.FormatText | None:
    if not (keyword := _FORMAT.match(statement.raw)):
        return None
    text = statement.raw[keyword.end() :]
    if re.match(r"\([A-Z0-9,+* -]*\) *=", text) and not re.search(r"[0-9] *H", text):
        return None  # An array named FORMAT.
    try:
        length = formats.parse(text).length
    except formats.FormatError as error:
        raise SourceError(str(error), statement.raw_place(keyword.end() + (error.offset or 0))) from None
    if text[length:].strip():
        place = statement.raw_place(len(statement.raw) - len(text[length:].lstrip()))
        raise SourceError("text follows the FORMAT's closing parenthesis; is a Hollerith count wrong?", place)
    statement.offsets = [keyword.end()]
    return syntax.FormatText(text[:length])


class _StatementParser(ExpressionParser):
    def statement_parts(self, opens_unit: bool) -> list[Parsed]:
        if self.statement.names_functions:
            return [syntax.Declaration(self.separated(self.name), external=True)]
        if self.is_assignment():
            return [self.action()]
        if declared := self.match(_TYPE):
            kind = self.kind(declared)
            if opens_unit and _FUNCTION.match(self.text, self.at) and self.accept("FUNCTION"):
                return [self.header("FUNCTION", kind)]
            return [syntax.Declaration(self.separated(self.reference), kind)]
        for word in ("PROGRAM", "SUBROUTINE", "FUNCTION", "BLOCKDATA"):
            if self.accept(word):
                return [self.header(word, None)]
        if self.text == "END" or self.sees("END(", "FREQUENCY"):
            self.at = len(self.text)
            return [syntax.End()] if self.text.startswith("END") else [syntax.Declaration([])]
        declarations: dict[str, Callable[[], list[Parsed]]] = {
            "DIMENSION": lambda: [syntax.Declaration(self.separated(self.reference))],
            "EXTERNAL": lambda: [syntax.Declaration(self.separated(self.name), external=True)],
            "EQUIVALENCE": lambda: self.separated(lambda: syntax.Equivalence(self.bracketed(self.reference))),
            "IMPLICIT": lambda: self.separated(self.implicit),
            "COMMON": self.common,
            "DATA": self.data,
        }
        for word, declaration in declarations.items():
            if self.accept(word):
                return declaration()
        return [self.action()]

    def outline(self) -> str:
        """The rest of the statement, with each parenthesised part reduced to `)`."""
        return "".join(self.text[at] for at in self.outermost(self.at))

    def is_assignment(self) -> bool:
        outline = self.outline()
        return bool(_TARGET.match(outline)) and "," not in outline

    def kind(self, declared: re.Match[str]) -> Kind:
        _, word, length = declared.groups()
        if word.startswith("DOUBLE") or (word, length) == ("REAL", "8"):
            return Kind.DOUBLE
        if length not in (None, "4"):
            raise SourceError(f"{word}*{length} is not supported", declared.start())
        return Kind[word]

    def header(self, word: str, kind: Kind | None) -> syntax.Header:
        name = "" if word == "BLOCKDATA" and self.finished else self.word()
        if word == "PROGRAM":
            self.at = len(self.text)  # What follows named files or priorities for the system.
        if word == "FUNCTION" and self.accept("*8"):
            kind = Kind.DOUBLE
        dummies = [] if self.finished or self.accept("()") else self.bracketed(self.dummy)
        return syntax.Header(word, name, dummies, kind)

    def dummy(self) -> Name:
        if self.sees("*"):
            raise SourceError("alternate returns are not supported", self.at)
        return self.name()

    def implicit(self) -> Parsed:
        if not (declared := self.match(_TYPE)):
            raise self.expected("a type other than COMPLEX")

        def letters() -> str:
            if not (span := self.match(_LETTERS)):
                raise self.expected("a letter")
            return "".join(letter for letter in ascii_uppercase if span[1] <= letter <= (span[2] or span[1]))

        return syntax.Implicit(dict.fromkeys("".join(self.bracketed(letters)), self.kind(declared)))

    def common(self) -> list[Parsed]:
        parts: list[Parsed] = []
        block = ""
        while not parts or not self.finished:
            if self.accept("/"):
                block = "" if self.sees("/") else str(self.integer()) if self.sees_digit() else self.word()
                self.expect("/")
            parts.append(syntax.Declaration([self.reference()], common=block))
            if not self.accept(",") and not self.sees("/"):
                break
        return parts

    def data(self) -> list[Parsed]:
        def value() -> tuple[int, Expression]:
            repeat = self.match(_REPEAT)
            return int(repeat[1]) if repeat else 1, self.signed(self.primary)

        parts: list[Parsed] = []
        while not parts or not self.finished:
            items = self.items(self.reference)
            self.expect("/")
            parts.append(syntax.Data(items, self.separated(value)))
            self.expect("/")
            self.accept(",")
        return parts

    def action(self) -> Action:
        start = self.at
        if self.is_assignment():
            target = self.reference()
            self.expect("=")
            return syntax.Assignment(target, self.expression())
        if unsupported := self.match(_UNSUPPORTED):
            later = " belongs to FORTRAN 77 or later, and" if unsupported[3] else ""
            raise SourceError(f"{unsupported[unsupported.lastindex or 0]}{later} is not supported", start)
        for word, parse in _ACTIONS.items():
            if self.accept(word):
                return parse(self)
        if self.sees("FORMAT("):
            raise SourceError("a FORMAT needs a statement number", start)
        if self.text.count("(") != self.text.count(")"):
            raise SourceError("the parentheses do not balance", start)
        raise SourceError("this is no FORTRAN statement", start)

    def labels(self, count: int) -> list[Label]:
        labels = [self.label()]
        for _ in range(count - 1):
            self.expect(",")
            labels.append(self.label())
        return labels

    def go_to(self) -> Action:
        if self.sees_digit():
            return syntax.GoTo([self.label()])
        if self.sees("("):
            labels = self.bracketed(self.label)
            self.accept(",")
            return syntax.GoTo(labels, self.expression())
        variable = self.name()
        self.accept(",")
        return syntax.AssignedGoTo(variable, [] if self.finished else self.bracketed(self.label))

    def assign(self) -> Action:
        label = self.label()
        self.expect("TO")
        return syntax.Assign(label, self.name())

    def conditional(self) -> Action:
        for device in ("SENSELIGHT", "SENSESWITCH"):
            if self.accept(device):
                number = self.integer()
                self.expect(")")
                return syntax.MachineIf(device, number, self.labels(2))
        value = self.expression()
        self.expect(")")
        if self.sees_digit():
            return syntax.ArithmeticIf(value, self.labels(3))
        start = self.at
        with self.nested():
            action = self.action()
        if isinstance(action, syntax.Do | syntax.LogicalIf):
            raise SourceError("a logical IF cannot hold a DO or another logical IF", start)
        return syntax.LogicalIf(value, action)

    def do(self) -> Action:
        end = self.label()
        self.accept(",")
        return syntax.Do(end, self.range())

    def simple(self, word: str) -> Action:
        if word == "RETURN" and not self.finished:
            raise SourceError("alternate returns are not supported", self.at)
        if word in ("STOP", "PAUSE") and not self.finished and not self.sees_digit():
            self.primary()
        return syntax.Simple(word, self.integer() if word == "SENSELIGHT" or self.sees_digit() else 0)

    def format_reference(self) -> Label | Name:
        if self.sees("*"):
            raise SourceError("list-directed input and output belong to FORTRAN 77, and are not supported", self.at)
        return self.label() if self.sees_digit() else self.name()

    def transfer_list(self) -> list[syntax.ListItem]:
        self.accept(",")
        return [] if self.finished else self.items(self.expression)

    def tape(self) -> Expression:
        at = self.at
        return syntax.Number(Kind.INTEGER, str(self.integer()), at=at) if self.sees_digit() else self.name()

    def on_tape(self, reading: bool, formatted: bool) -> Action:
        unit = self.tape()
        if formatted:
            self.expect(",")
        return syntax.Transfer(reading, unit, self.format_reference() if formatted else None, self.transfer_list())

    def on_line(self, reading: bool, unit: int) -> Action:
        number = syntax.Number(Kind.INTEGER, str(unit))
        return syntax.Transfer(reading, number, self.format_reference(), self.transfer_list())

    def on_unit(self, reading: bool) -> Action:
        if self.sees("*"):
            raise SourceError("a unit of * belongs to FORTRAN 77, and is not supported", self.at)
        transfer = syntax.Transfer(reading, self.expression(), None, [])
        while self.accept(","):
            if self.accept("END="):
                transfer.end = self.label()
            elif self.sees("ERR="):
                raise SourceError("ERR= is not supported", self.at)
            else:
                transfer.format = self.format_reference()
        self.expect(")")
        transfer.items = self.transfer_list()
        return transfer


def _simple(word: str) -> Callable[[_StatementParser], Action]:
    return lambda parser: parser.simple(word)


def _motion(word: str) -> Callable[[_StatementParser], Action]:
    return lambda parser: syntax.Motion(word, parser.expression())


# A keyword comes before any that begins it.
_ACTIONS: dict[str, Callable[[_StatementParser], Action]] = {
    "GOTO": _StatementParser.go_to,
    "ASSIGN": _StatementParser.assign,
    "IF(": _StatementParser.conditional,
    "IFACCUMULATOROVERFLOW": lambda parser: syntax.MachineIf("OVERFLOW", 0, parser.labels(2)),
    "IFQUOTIENTOVERFLOW": lambda parser: syntax.MachineIf("OVERFLOW", 0, parser.labels(2)),
    "IFDIVIDECHECK": lambda parser: syntax.MachineIf("DIVIDE_CHECK", 0, parser.labels(2)),
    "DO": _StatementParser.do,
    "CALL": lambda parser: syntax.Call(parser.reference()),
    "READINPUTTAPE": lambda parser: parser.on_tape(reading=True, formatted=True),
    "WRITEOUTPUTTAPE": lambda parser: parser.on_tape(reading=False, formatted=True),
    "READTAPE": lambda parser: parser.on_tape(reading=True, formatted=False),
    "WRITETAPE": lambda parser: parser.on_tape(reading=False, formatted=False),
    "READ(": lambda parser: parser.on_unit(reading=True),
    "WRITE(": lambda parser: parser.on_unit(reading=False),
    "READ": lambda parser: parser.on_line(True, CARD_TAPES[0]),
    "PRINT": lambda parser: parser.on_line(False, PRINT_TAPES[0]),
    "PUNCH": lambda parser: parser.on_line(False, PUNCH_TAPE),
    **{word: _simple(word) for word in ("CONTINUE", "RETURN", "STOP", "PAUSE", "SENSELIGHT")},
    **{word: _motion(word) for word in ("REWIND", "BACKSPACE", "ENDFILE")},
}
