"""DATA statements, which fill storage before the job starts."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import chain, repeat
from typing import Any

from fortran_batch.fortran import syntax
from fortran_batch.fortran.expressions import Expressions
from fortran_batch.fortran.statements import SourceError
from fortran_batch.fortran.symbols import element_number, integer_constant
from fortran_batch.machines.storage import Kind, Word


def initialise(data: syntax.Data, expressions: Expressions) -> None:
    runtime, storage = expressions.runtime, expressions.runtime.storage
    spare = _spare(data.items[-1], expressions)
    named = _targets(data.items, {}, expressions)
    targets = chain(named, spare)
    for count, value in data.values:
        known: dict[Kind, list[Sequence[Any]]] = {}
        for _ in repeat(None, count):
            if not (target := next(targets, None)):
                raise SourceError("DATA has more values than names", value.at)
            if target[1] not in known:
                known[target[1]] = _cells(value, target[1], expressions)
            for number, cells in enumerate(known[target[1]]):
                # Text too long for one element goes on into the next.
                if number and not (target := next(targets, None)):
                    raise SourceError(
                        f"this text is too long: a word holds {storage.characters.per_word} characters", value.at
                    )
                runtime.memory[target[0] : target[0] + len(cells)] = cells
                runtime.tick()
    # An array may be filled only in part, but no later name may be left out.
    last = data.items[-1]
    is_array = isinstance(last, syntax.Name) and last.arguments is None and expressions.symbol(last.name).dimensions
    if (left := next(named, None)) and not (is_array and left[0] > _first_address(last, expressions)):
        raise SourceError("DATA has more names than values", data.values[-1][1].at)


def _spare(last: syntax.ListItem, expressions: Expressions) -> Iterator[tuple[int, Kind]]:
    """Values left over after an array element run on through its array."""
    if isinstance(last, syntax.Name) and last.arguments:
        element = next(_targets([last], {}, expressions))
        whole = _targets([syntax.Name(last.name)], {}, expressions)
        yield from (target for target in whole if target[0] > element[0])


def _first_address(name: Any, expressions: Expressions) -> int:
    return expressions.symbols.address(expressions.symbol(name.name))


def _cells(value: syntax.Expression, kind: Kind, expressions: Expressions) -> list[Sequence[Any]]:
    storage = expressions.runtime.storage
    size = storage.sizes[kind]
    if isinstance(value, syntax.Text):
        words = storage.text_words(
            value.text, max(1, -(-len(value.text) // (size * storage.characters.per_word))) * size
        )
        return [words[start : start + size] for start in range(0, len(words), size)]
    if isinstance(value, syntax.Name) and value.arguments is None and re.fullmatch(r"O[0-7]+", value.name):
        return [[Word(int(value.name[1:], 8) & storage.word_mask)]]
    if kind is Kind.LOGICAL and value in (syntax.Name("T"), syntax.Name("F")):
        return [[value == syntax.Name("T")]]
    bare = value.links[0][1] if isinstance(value, syntax.Sum) else value
    if not isinstance(bare, syntax.Number | syntax.Truth):
        raise SourceError("DATA takes only constants", value.at)
    return [storage.cells(expressions.compile_as(value, kind)(), kind)]


def _targets(
    items: Sequence[syntax.ListItem], indices: dict[str, int], expressions: Expressions
) -> Iterator[tuple[int, Kind]]:
    for item in items:
        if isinstance(item, syntax.ImpliedDo):
            control = item.range
            start, limit = (_subscript(part, indices) for part in (control.start, control.limit))
            step = _subscript(control.step, indices) if control.step else 1
            for index in range(start, max(limit, start) + 1, max(step, 1)):
                yield from _targets(item.items, indices | {control.index.name: index}, expressions)
            continue
        assert isinstance(item, syntax.Name)
        symbol = expressions.symbol(item.name)
        if symbol.dummy is not None:
            raise SourceError(f"the dummy argument {item.name} cannot be given DATA", item.at)
        start, size = expressions.symbols.address(symbol), expressions.places.sizes[symbol.kind]
        numbers = range(symbol.elements)
        if item.arguments is not None:
            number = element_number(symbol, [_subscript(part, indices) for part in item.arguments], item.at)
            if number not in numbers:
                raise SourceError(f"this element is outside {item.name}", item.at)
            numbers = range(number, number + 1)
        for number in numbers:
            yield start + number * size, symbol.kind


def _subscript(node: syntax.Expression, indices: dict[str, int]) -> int:
    if isinstance(node, syntax.Name) and node.name in indices:
        return indices[node.name]
    if not isinstance(node, syntax.Chain) or any(operator == "/" for operator, _ in node.links):
        return integer_constant(node)
    total = int(isinstance(node, syntax.Term))
    for operator, operand in node.links:
        value = _subscript(operand, indices)
        total = total * value if operator == "*" else total + value if operator == "+" else total - value
    return total
