"""DATA statements, which fill storage before the job starts."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fortran_batch.fortran.lowering.expressions import Expressions
from fortran_batch.fortran.lowering.layout import over_storage_limit
from fortran_batch.fortran.lowering.symbols import element_number, integer_constant
from fortran_batch.fortran.lowering.texts import capacity, pieces, text_image
from fortran_batch.fortran.syntax import tree
from fortran_batch.fortran.syntax.lexer import SourceError
from fortran_batch.fortran.syntax.tree import Expression, Name, Text
from fortran_batch.fortran.typed.code import Constant
from fortran_batch.fortran.typed.program import Image
from fortran_batch.machines.storage import PARTS, Kind

_DIGITS = re.compile(r"O([0-7]+)|Z([0-9A-F]+)")


class _Run(NamedTuple):
    """Elements that lie together."""

    address: int
    kind: Kind
    elements: int


class Initialiser:
    """One list of names, taking its values."""

    def __init__(self, data: tree.Data, expressions: Expressions):
        self.data = data
        self.expressions = expressions
        self.scope = expressions.scope
        self.sizes = self.scope.storage.sizes
        self.named = self._runs(data.items, {})
        self.run: _Run | None = None
        self.has_run_on = False
        self.steps = 0
        # The first text that took more than one element.
        self.long_text: Text | None = None

    def fill(self) -> None:
        if left_over := self._fill(self.data.values):
            if self.long_text:
                return self._uneven(f"{self._too_long()}, so DATA has more values than names", self.long_text.at)
            return self._uneven("DATA has more values than names", left_over.at)
        last = self.data.items[-1]
        # An array may be filled only in part, but no later name may be left out.
        is_array = isinstance(last, Name) and last.arguments is None
        is_short = self.run and self.run.elements and not is_array and not self.has_run_on
        if is_short or next(self.named, None) is not None:
            self._uneven("DATA has more names than values", self.data.values[-1][1].at)

    def _fill(self, values: Sequence[tuple[int, Expression]]) -> Expression | None:
        """The first value for which there is no room, if there is one."""
        for count, value in values:
            while count > 0:
                if not (run := self._next()):
                    return value
                if not (group := _group(value, run.kind)):
                    count -= self._put(value, count, run)
                elif left_over := self._fill(group):
                    return left_over
                else:
                    count -= 1
        return None

    def _uneven(self, message: str, at: int) -> None:
        if not self.scope.language.forgives_uneven_data:
            raise SourceError(message, at)
        self.scope.warn("uneven-data", f"{message}; those left over are ignored", at)

    def _put(self, value: Expression, count: int, run: _Run) -> int:
        """Put the value in up to so many elements, and say how many."""
        if not isinstance(value, Text):
            constant = self._constant(value, run.kind)
            return self._take(
                self.scope.storage.from_words(constant.words, run.kind), min(count, run.elements), constant
            )
        scope = self.scope
        first, *later = pieces(scope, value, run.kind)
        if not later or (scope.storage.characters.is_elastic and self._is_alone(run)):
            return self._take(text_image(scope, value, run.kind, run.address), min(count, run.elements))
        self.long_text = self.long_text or value
        for piece in (first, *later):
            if not (rest := self._next()):
                raise SourceError(self._too_long(), value.at)
            self._take(text_image(scope, piece, rest.kind, rest.address), 1)
        return 1

    def _too_long(self) -> str:
        holds = capacity(self.scope.storage, self.scope.language.characters_a_word, Kind.WORD)
        return f"this text is too long: a word holds {holds} characters"

    def _is_alone(self, run: _Run) -> bool:
        """Whether the element is a variable that is no array."""
        symbols = (self.scope.symbols[item.name] for item in self.data.items if isinstance(item, Name))
        return any(symbol.address == run.address and not symbol.dimensions for symbol in symbols)

    def _next(self) -> _Run | None:
        if not (self.run and self.run.elements):
            self.run = next(self.named, None) or self._rest_of_array()
        return self.run

    def _rest_of_array(self) -> _Run | None:
        """Values left over after an array element run on through its array."""
        last = self.data.items[-1]
        if self.has_run_on or not (self.run and isinstance(last, Name) and last.arguments):
            return None
        self.has_run_on, (whole,) = True, self._runs([Name(last.name)], {})
        left = whole.elements - (self.run.address - whole.address) // self.sizes[whole.kind]
        return self.run._replace(elements=left) if left else None

    def _take(self, image: bytes, count: int, constant: Constant | None = None) -> int:
        assert self.run
        address, kind, elements = self.run
        self.scope.program.images.append(Image(address, image, count, constant, self.scope.symbols.statement.cards[0]))
        self.run = _Run(address + count * len(image), kind, elements - count)
        return count

    def _constant(self, value: Expression, kind: Kind) -> Constant:
        storage, (negative, operand) = self.scope.storage, tree.unsigned(value)
        if isinstance(operand, Name) and operand.arguments is None:
            if digits := _DIGITS.fullmatch(operand.name):
                if digits[2] and not negative:
                    return self.scope.arithmetic.constant(storage.from_bits(int(digits[2], 16), self.sizes[kind]), kind)
                operand = tree.Bits(int(digits[1], 8) if digits[1] else int(digits[2], 16), at=operand.at)
            elif operand.name in ("T", "F") and kind in (Kind.LOGICAL, Kind.BYTE):
                operand = tree.Truth(operand.name == "T")
            value = tree.Sum((("-", operand),), at=value.at) if negative else operand
        if not isinstance(operand, tree.Number | tree.Truth | tree.Complex | tree.Bits):
            raise SourceError("DATA takes only constants", value.at)
        if negative and isinstance(operand, tree.Bits):
            constant = self.scope.arithmetic.recast(self.expressions.value(value), kind)
        else:
            constant = self.expressions.assigned(value, kind)
        if not isinstance(constant, Constant):
            raise SourceError(f"DATA needs a constant that fits the type {kind.value}", value.at)
        return constant

    def _runs(self, items: Sequence[tree.ListItem], indices: dict[str, int]) -> Iterator[_Run]:
        for item in items:
            if isinstance(item, tree.ImpliedDo):
                control = item.range
                start, limit = (_subscript(part, indices) for part in (control.start, control.limit))
                step = _subscript(control.step, indices) if control.step else 1
                for index in range(start, max(limit, start) + 1, max(step, 1)):
                    yield from self._runs(item.items, indices | {control.variable.name: index})
            else:
                assert isinstance(item, Name)
                yield self._run(item, indices)

    def _run(self, name: Name, indices: dict[str, int]) -> _Run:
        symbol, allocator = self.scope.symbols[name.name], self.scope.linker.allocator
        if symbol.is_dummy:
            raise SourceError(f"the dummy argument {name.name} cannot be given DATA", name.at)
        self.steps += 1
        if self.steps > allocator.most_words:
            raise over_storage_limit(allocator.most_words, self.scope.symbols.statement.cards[0])
        start = self.scope.layout.address(symbol)
        if name.arguments is None:
            return _Run(start, symbol.kind, symbol.elements)
        number = element_number(symbol, [_subscript(part, indices) for part in name.arguments], name.at)
        if not 0 <= number < symbol.elements:
            raise SourceError(f"this element is outside {name.name}", name.at)
        return _Run(start + number * self.sizes[symbol.kind], symbol.kind, 1)


def _group(value: Expression, kind: Kind) -> Sequence[tuple[int, Expression]]:
    """To CDC's compiler (1.,0.) was two values, unless it was for a complex variable."""
    if isinstance(value, tree.Complex) and kind not in PARTS:
        return (1, value.real), (1, value.imaginary)
    return value.values if isinstance(value, tree.Values) else ()


def _subscript(node: Expression, indices: dict[str, int]) -> int:
    if isinstance(node, Name) and node.name in indices:
        return indices[node.name]
    if not isinstance(node, tree.Chain) or any(operator == "/" for operator, _ in node.links):
        return integer_constant(node)
    total = int(isinstance(node, tree.Term))
    for operator, operand in node.links:
        value = _subscript(operand, indices)
        total = total * value if operator == "*" else total + value if operator == "+" else total - value
    return total
