"""The misread character that would explain an error. It is only suggested: the deck is never changed."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import combinations, islice
from typing import NamedTuple

from fortran_batch.characters import PUNCHED_COLUMNS
from fortran_batch.diagnostics import Diagnostic, Place
from fortran_batch.fortran.checks.likeness import (
    as_digits,
    difference,
    is_faint,
    misreadings,
    nearly_alike,
    rarity,
    spoken,
    twin_of,
)
from fortran_batch.fortran.lowering.intrinsics import INTRINSICS
from fortran_batch.fortran.lowering.scope import Scope
from fortran_batch.fortran.lowering.symbols import Symbol
from fortran_batch.fortran.syntax import tree
from fortran_batch.fortran.syntax.actions import UNSUPPORTED
from fortran_batch.fortran.syntax.lexer import SourceError, Statement, join_statements
from fortran_batch.fortran.syntax.units import ParsedSource, parse_source, parse_statement, room_to_nest

# Each try is a parse, so these bound the time that a hopeless deck can take.
_MOST_EXPLAINED = 25
_MOST_CARDS_TRIED = 600
# Two or three slips in one statement are looked for among so many characters, the nearest to the error.
_NEAREST = 9
_WANTS_NUMBER = re.compile("constant|variable dimension")


class _Change(NamedTuple):
    card: int
    column: int
    typed: str
    meant: str


_Judge = Callable[[list[tree.Parsed]], int | None]


@room_to_nest()
def with_mends(source: ParsedSource, cards: Sequence[Place]) -> ParsedSource:
    """The same errors, with a hint on each that a misreading would explain.

    The units are read with those mends, so that what follows from a slip draws no further error.
    """
    if not source.errors:
        return source
    statements = {card[:2]: each for each in join_statements(cards, lambda _: None) for card in each.cards}
    known = _names([unit.body for unit in source.units]) | _names([unit.header for unit in source.units])
    known |= {unit.header.name for unit in source.units} | INTRINSICS.keys()
    errors, mended = list(source.errors), dict[object, Place]()
    for index, error in enumerate(errors[:_MOST_EXPLAINED]):
        statement = statements.get(error.place[:2])
        # A keyword that we know and do not take is no slip.
        if not statement or UNSUPPORTED.match(error.message) or _parsed(statement.cards) is not None:
            continue
        if changes := _best_mend(error, statement, lambda parts: len(_names(parts) - known)):
            errors[index] = _explained(error, statement, changes)
            mended |= {card[:2]: card for card in _changed(statement.cards, changes)}
    if mended:
        source = parse_source([mended.get(card[:2], card) for card in cards], lambda _: None)
    return source._replace(errors=errors)


@room_to_nest()
def with_names(diagnostics: Sequence[Diagnostic], scopes: Sequence[Scope]) -> list[Diagnostic]:
    """Lowering's, with a hint on each name or statement number that looks like another."""
    if not diagnostics:
        return []
    homes = {card[:2]: (scope, each) for scope in scopes for each, _ in scope.unit.body for card in each.cards}
    explained = [
        _with_name(diagnostic, *home) if (home := homes.get(diagnostic.place[:2])) else diagnostic
        for diagnostic in diagnostics[:_MOST_EXPLAINED]
    ]
    return [*filter(None, explained), *diagnostics[_MOST_EXPLAINED:]]


def _with_name(diagnostic: Diagnostic, scope: Scope, statement: Statement) -> Diagnostic | None:
    """None if it follows from a slip that another message names."""
    parts = [part for each, part in scope.unit.body if each is statement]
    labels = {each.label for each, _ in scope.unit.body}
    # DO 1O I=1,N is a sound statement, whose variable is OI.
    is_endless = isinstance(parts[0], tree.Do) and parts[0].end.number not in labels
    if is_endless and (changes := _best_mend(diagnostic, statement, partial(_misses_its_end, labels))):
        return _explained(diagnostic, statement, changes) if "statement" in diagnostic.message else None
    names = (each for each in tree.every_expression(parts) if isinstance(each, tree.Name))
    name = next((each.name for each in names if statement.place(each.at) == diagnostic.place), None)
    if name is None or _is_declared(scope.symbols[name]):
        return diagnostic
    declared = {each: symbol for each, symbol in scope.symbols.table.items() if _is_declared(symbol)}
    routines = [*scope.functions, *scope.linker.routines, *scope.linker.library, *INTRINSICS]
    if twin := twin_of(name, [*declared, *routines]):
        where = f" That is declared on card {declared[twin].statement.cards[0].card}" if twin in declared else ""
        return _added(diagnostic, f"is it {difference(name, twin)}?{where}")
    near = (each for each in routines if len(each) == len(name) and nearly_alike(name, each))
    if diagnostic.code == "missing-routine" and (routine := next(near, None)):
        return _added(diagnostic, f"is it {routine}?")
    is_number = as_digits(name).isdigit() and _WANTS_NUMBER.search(diagnostic.message)
    return _added(diagnostic, f"is {name} the number {as_digits(name)}?") if is_number else diagnostic


def _is_declared(symbol: Symbol) -> bool:
    return symbol.typed or bool(symbol.dimensions)


def _misses_its_end(labels: set[int | None], parts: list[tree.Parsed]) -> int | None:
    return 0 if isinstance(parts[0], tree.Do) and parts[0].end.number in labels else None


def _names(node: object) -> set[str]:
    return {each.name for each in tree.every_expression(node) if isinstance(each, tree.Name)}


def _added(diagnostic: Diagnostic, question: str) -> Diagnostic:
    if diagnostic.message.endswith("?"):
        return diagnostic._replace(message=f"{diagnostic.message} Or {question}")
    return diagnostic._replace(message=f"{diagnostic.message}; {question}")


def _best_mend(error: Diagnostic, statement: Statement, strangeness: _Judge) -> list[_Change]:
    """`strangeness` is None for a reading that will not do, and 0 for one that could not be bettered."""
    best: tuple[tuple[int, ...], Sequence[_Change]] | None = None
    for changes in islice(_tries(statement, error.place), _MOST_CARDS_TRIED // len(statement.cards)):
        if best and (not any(best[0]) or len(changes) > len(best[1])):
            break
        parts = _parsed(_changed(statement.cards, changes))
        if parts is None or (strange := strangeness(parts)) is None or _invents_name(parts, changes, strangeness):
            continue
        # 1I is more likely a known II than the number 11.
        score = strange, is_faint(*changes[0][2:]), changes[0].meant.isdigit()
        if not best or score < best[0]:
            best = score, changes
    return sorted(best[1]) if best else []


def _explained(error: Diagnostic, statement: Statement, changes: Sequence[_Change]) -> Diagnostic:
    first, *others = changes
    place = statement.cards[first.card].columns(first.column + 1, first.column + 1)
    if others:
        question = f"was `{_changed(statement.cards, changes)[first.card].image[:PUNCHED_COLUMNS].strip()}` meant?"
    else:
        question = f"was {spoken(first.meant)} meant for {spoken(first.typed)}?"
    return _added(error, question)._replace(place=place)


def _invents_name(parts: list[tree.Parsed], changes: Sequence[_Change], strangeness: _Judge) -> bool:
    """2A would parse as ZA, but that is no mend unless the deck has a ZA."""
    letters = tuple(change.meant for change in changes if change.meant.isalpha())
    names = [name for name in _names(parts) if name.startswith(letters)]
    return any(strangeness([tree.Declaration(tree.Name(name))]) for name in names)


def _tries(statement: Statement, error: Place) -> Iterator[Sequence[_Change]]:
    at = next(index for index, card in enumerate(statement.cards) if card[:2] == error[:2])
    changes = [
        _Change(index, column, typed, meant)
        for index, card in enumerate(statement.cards)
        for column, typed in enumerate(card.image[:PUNCHED_COLUMNS])
        if not index or column > 5
        for meant in misreadings(typed)
    ]

    def remoteness(change: _Change) -> tuple[int, int]:
        distance = (change.card - at) * PUNCHED_COLUMNS + change.column + 1 - error.first_column
        return rarity(change.typed, change.meant), abs(distance)

    changes.sort(key=remoteness)
    yield from ([change] for change in changes)
    plain = [change for change in changes if change.meant != "L" and not is_faint(change.typed, change.meant)]
    plain.sort(key=lambda change: remoteness(change)[1])
    for count in (2, 3):
        yield from combinations(plain[:_NEAREST], count)


def _changed(cards: Sequence[Place], changes: Sequence[_Change]) -> list[Place]:
    changed = list(cards)
    for index, column, _, meant in changes:
        image = changed[index].image
        changed[index] = changed[index]._replace(image=image[:column] + meant + image[column + 1 :])
    return changed


def _parsed(cards: list[Place]) -> list[tree.Parsed] | None:
    try:
        return parse_statement(Statement(cards), opens_unit=True)
    except SourceError:
        return None
