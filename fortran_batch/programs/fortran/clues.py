"""Finds the signs of a machine in a parsed source."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import TypeGuard

from fortran_batch.formats import parser as formats
from fortran_batch.fortran.monitors.job import Clue
from fortran_batch.fortran.syntax import tree
from fortran_batch.fortran.syntax.lexer import Statement
from fortran_batch.machines.storage import Kind
from fortran_batch.programs import PROGRAMS
from fortran_batch.programs.fortran.signs import (
    ABSENT_ROUTINES,
    CDC,
    CDC6600,
    EXPRESSIONS,
    FORTRAN2,
    IBM360,
    MARKS_WORD,
    REACH,
    ROUTINES,
    STATEMENTS,
    TOO_LARGE,
    WORD_CONSTANTS,
    WRAPS,
    Sign,
    Weight,
    machines_where,
)

# With this one, 2147483647 is the modulus of a generator that was written to run anywhere.
_PORTABLE_MULTIPLIER = "16807"
_SMALLEST_MULTIPLIER = 2**16
_TEXT_IN_FORMAT = re.compile(r"([0-9]+) *H|'[^']*'|\"[^\"]*\"|\*")
_DOUBLE_KINDS = (Kind.DOUBLE, Kind.COMPLEX, Kind.DOUBLE_COMPLEX)
_A_CARD_IN_FOURS = 15
_DIGITS_OF_A_LONG_WORD = 13
_NAMES_CDC = re.compile(r"\b(CDC|CYBER|CONTROL DATA|PROGRAM +\w+ *\((INPUT|OUTPUT)[,=])")
_NAMES_OTHERS = re.compile(r"\b(IBM|UNIVAC|BURROUGHS|HONEYWELL|PDP|VAX)")


def clues_in(units: Sequence[tree.Unit]) -> list[tuple[Weight, Clue]]:
    """The first place of each sign, the surest sign first."""
    defined = {entry.name for unit in units for _, entry in unit.entries()}
    found: dict[Sign, Statement] = {}
    for unit in units:
        is_portable = any(_PORTABLE_MULTIPLIER in statement.text for statement, _ in unit.body)
        for sign, statement in _UnitSigns(unit, defined).signs():
            if not (is_portable and sign.what == MARKS_WORD):
                found.setdefault(sign, statement)
    for sign, statement in _four_to_a_word(units):
        found.setdefault(sign, statement)
    return [
        (sign.weight, Clue(found[sign].cards[0], *sign[1:])) for sign in sorted(found, key=lambda sign: sign.weight)
    ]


def clues_in_comments(comments: Sequence[str], units: Sequence[tree.Unit]) -> list[tuple[Weight, Clue]]:
    """A comment may only say where a program was once tried, so a constant must bear it out."""
    text = "\n".join(comments)
    if not _NAMES_CDC.search(text) or _NAMES_OTHERS.search(text):
        return []
    places = (card.cards[0] for unit in units for card, part in unit.body if _needs_a_long_word(part))
    what = "a comment that names CDC, and a real constant that is finer than other machines' words"
    return [(Weight.HABIT, Clue(place, what, CDC6600)) for place in islice(places, 1)]


def _needs_a_long_word(part: tree.Parsed) -> bool:
    """It has a real of many digits, or one that could be the least step in a word of 48 bits."""
    reals = (node for node in tree.every_expression(part) if isinstance(node, tree.Number) and node.kind is Kind.REAL)
    return any(
        len(real.digits.strip("0")) >= _DIGITS_OF_A_LONG_WORD or 1e-15 < float(f"{real.digits}e{real.power}") < 1e-12
        for real in reals
    )


class _UnitSigns:
    def __init__(self, unit: tree.Unit, defined: set[str]):
        self.unit = unit
        parts = list(tree.every_part([unit]))
        declarations = [part for part in parts if isinstance(part, tree.Declaration)]
        self.arrays = {part.name.name for part in declarations if part.name.arguments}
        targets = (target for part in parts if isinstance(part, tree.Assignment) for target in part.targets)
        dummies = (dummy for _, entry in unit.entries() for dummy in entry.dummies or ())
        # A name that the deck gives a meaning is no routine of a library. FLD may stand on either side.
        self.own = defined | self.arrays | {name.name for name in (*targets, *dummies)} - {"FLD"}
        self.doubles = {part.name.name for part in declarations if part.kind in _DOUBLE_KINDS}
        implicit = (pair for part in parts if isinstance(part, tree.Implicit) for pair in part.kinds.items())
        self.double_letters = tuple(letter for letter, kind in implicit if kind in _DOUBLE_KINDS)
        self.formats = {card.label: part.text for card, part in unit.body if isinstance(part, tree.FormatText)}

    def signs(self) -> Iterator[tuple[Sign, Statement]]:
        unit, previous, seen = self.unit, None, set[str]()
        for statement, part in [(unit.first, unit.header)] * bool(unit.header.name) + unit.body:
            signs = [*self._of_part(part.action if isinstance(part, tree.LogicalIf) else part)]
            if statement is not previous:
                signs += _of_text(statement, isinstance(part, tree.Assignment))
            elif isinstance(part, tree.Action):
                signs.append(Sign(Weight.ONE_MAKER, "a dollar sign between statements", CDC))
            if not isinstance(part, tree.FormatText):
                # A name or a number that has been seen before gives no new sign.
                nodes = [node for node in tree.every_expression(part) if node.spelling not in seen]
                seen.update(node.spelling for node in nodes if node.spelling)
                signs += [sign for node in nodes for sign in self._of_expression(node)]
            yield from ((sign, statement) for sign in signs)
            previous = statement

    def _of_part(self, part: tree.Parsed) -> Iterator[Sign]:
        match part:
            case tree.Entry(files=[_, *_]):
                yield Sign(Weight.PROGRAM_CARD, "a PROGRAM card with a list of files", CDC6600, "ftn")
            case tree.Entry() if part.by_address:
                yield Sign(Weight.ONE_MAKER, "an argument between slashes", IBM360)
            case tree.Assignment([_, _, *_]):
                yield Sign(Weight.ONE_MAKER, "several assignments in one", CDC)
            case tree.Assignment([target], tree.Text(text)):
                yield from self._text(len(text), [target], "a text")
            case tree.Assignment([target], tree.Term([(_, first), ("*", second)])) if target in (first, second):
                factors = [int(each.digits) for each in (first, second) if _is_integer(each)]
                if any(factor > _SMALLEST_MULTIPLIER and factor % 2 for factor in factors):
                    yield Sign(Weight.HABIT, WRAPS, tuple(REACH))
            case tree.BranchingIf(_, [_, _]):
                yield Sign(Weight.ONE_MAKER, "an IF with two branches", CDC)
            case tree.Data(items, values):
                yield from self._of_data(items, [value for _, value in values])
            case tree.FormatText(text):
                yield from _of_format(text)
            case tree.Transfer(True, _, tree.Label(number), [_, *_]) if number in self.formats:
                widths = [field.width for field in _fields(self.formats[number]) if field.letter == "A"]
                yield from self._text(max(widths, default=0), part.items, "an A field")

    def _of_data(self, items: Sequence[tree.ListItem], values: Sequence[tree.Expression]) -> Iterator[Sign]:
        if any(isinstance(value, tree.Name) and re.fullmatch("Z[0-9A-F]+", value.name) for value in values):
            yield Sign(Weight.ONE_MAKER, "a hexadecimal constant", IBM360)
        lengths = [len(value.text) for value in values if isinstance(value, tree.Text)]
        # One long text may run on through an array; several of ten characters are a word each.
        has_arrays = any(not isinstance(item, tree.Name) or item.name in self.arrays for item in items)
        if lengths and (not has_arrays or (len(items) == 1 and lengths.count(10) > 1 and max(lengths) == 10)):
            yield from self._text(max(lengths), items, "a text")

    def _text(self, length: int, items: Sequence[tree.ListItem], what: str) -> Iterator[Sign]:
        names = [node.name for node in tree.every_expression(list(items)) if isinstance(node, tree.Name)]
        words = 2 if any(name in self.doubles or name.startswith(self.double_letters) for name in names) else 1
        if len(machines := machines_where(lambda reach: length <= words * reach.characters)) < len(REACH):
            yield Sign(Weight.NEED, f"{what} of {length} characters", machines)

    def _of_expression(self, node: tree.Expression) -> Iterator[Sign]:
        if isinstance(node, tree.Number):
            yield from _of_number(node)
        elif isinstance(node, tree.Bits):
            yield Sign(Weight.ONE_MAKER, "an octal constant in CDC's form", CDC)
        elif isinstance(node, tree.Text) and node.letter != "H":
            yield Sign(Weight.ONE_MAKER, "text with L or R for H", CDC)
        elif isinstance(node, tree.Name) and "$" in node.name:
            yield Sign(Weight.ONE_MAKER, "a dollar sign in a name", IBM360)
        elif isinstance(node, tree.Name) and node.arguments is not None and node.name not in self.own:
            if node.name in ROUTINES:
                yield Sign(Weight.ONE_MAKER, f"the routine {node.name}", ROUTINES[node.name])
            elif node.name in ABSENT_ROUTINES:
                yield ABSENT_ROUTINES[node.name]
            for program in PROGRAMS.values():
                if node.name in program.entries:
                    # Programs in both IBM dialects called POLFIT.
                    weight = Weight.HABIT if program.machine in FORTRAN2 else Weight.PACKAGE
                    yield Sign(weight, f"the routine {node.name}", (program.machine,))


def _of_text(statement: Statement, is_assignment: bool) -> Iterator[Sign]:
    text = statement.text
    if not is_assignment:
        yield from (sign for pattern, sign in STATEMENTS.items() if re.match(pattern, text))
    yield from (sign for pattern, sign in EXPRESSIONS.items() if re.search(pattern, text))
    if statement.mode:
        yield Sign(Weight.FORTRAN2_STATEMENT, "FORTRAN II's letter in column 1", FORTRAN2)
    if "CALL" in text and re.search(r"[(,] *& *[0-9]+ *[,)]", statement.raw):
        yield Sign(Weight.ONE_MAKER, "a return marked with &", IBM360)


def _is_integer(node: tree.Expression) -> TypeGuard[tree.Number]:
    return isinstance(node, tree.Number) and node.kind is Kind.INTEGER


def _of_number(number: tree.Number) -> Iterator[Sign]:
    size = float(f"{number.digits}e{number.power}")
    if number.kind is not Kind.DOUBLE and size in WORD_CONSTANTS:
        yield Sign(Weight.HABIT, MARKS_WORD, WORD_CONSTANTS[size])
    if not size or 1e-9 < size < 1e9:
        return
    if number.kind is Kind.INTEGER:
        sign = Sign(Weight.NEED, f"the integer {number.digits}", machines_where(lambda reach: size <= reach.integer))
    elif size > 1:
        sign = Sign(Weight.NEED, TOO_LARGE, machines_where(lambda reach: size < reach.largest))
    else:
        sign = Sign(
            Weight.HABIT, "a constant too small for some machines", machines_where(lambda reach: size >= reach.smallest)
        )
    if len(sign.machines) < len(REACH):
        yield sign


def _fields(text: str) -> list[formats.Field]:
    return [item for item in formats.parse(text).items if isinstance(item, formats.Field)]


def _delimiters(text: str) -> set[str]:
    """The quotes and stars that open text in a FORMAT."""
    opening, offset = set(), 0
    while found := _TEXT_IN_FORMAT.search(text, offset):
        opening.add(found[0][0])
        offset = found.end() + int(found[1] or 0) if found[0] != "*" else text.find("*", found.end()) + 1 or len(text)
    return opening


def _of_format(text: str) -> Iterator[Sign]:
    if "*" in text and "*" in _delimiters(text):
        yield Sign(Weight.ONE_MAKER, "text between stars", CDC)
    letters = {field.letter for field in _fields(text)}
    if "Z" in letters:
        yield Sign(Weight.ONE_MAKER, "a Z field", IBM360)
    if "R" in letters:
        yield Sign(Weight.ONE_MAKER, "an R field", CDC)


def _four_to_a_word(units: Sequence[tree.Unit]) -> Iterator[tuple[Sign, Statement]]:
    """A portable program read a card as 20A4 too; but it kept to Hollerith counts, and to a 709x's characters."""
    texts = [(card, part.text) for unit in units for card, part in unit.body if isinstance(part, tree.FormatText)]
    if any(re.search("[:;?!_]", text) or ("'" in text and "'" in _delimiters(text)) for _, text in texts):
        for statement, text in texts:
            if _fields(text).count(formats.Field("A", 4)) >= _A_CARD_IN_FOURS:
                yield Sign(Weight.HABIT, "text at four characters a word", IBM360), statement
