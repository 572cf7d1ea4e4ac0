"""A cursor over a statement's squeezed text, and the grammar of expressions and lists."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from fortran_batch.fortran import syntax
from fortran_batch.fortran.statements import TEXT_MARK, SourceError, Statement
from fortran_batch.fortran.syntax import Expression, Label, Name
from fortran_batch.machines.storage import Kind

DEEPEST_EXPRESSION = 40

Item = TypeVar("Item")

_NAME = re.compile(r"[A-Z][A-Z0-9]*")
_DIGITS = re.compile(r"[0-9]{1,9}")
_RELATION = re.compile(r"\.(EQ|NE|LT|LE|GT|GE)\.")
# The point in 1.EQ.2 is not the number's. CDC's compiler let 1.0D go without an exponent.
_NUMBER = re.compile(r"(?=\.?[0-9])([0-9]*)(?:\.(?![A-Z]{2,3}\.)([0-9]*))?(?:([ED])([-+]?[0-9]{1,9})|(D)(?![A-Z]))?")
_LOOP_CONTROL = re.compile(r"[A-Z][A-Z0-9]*=")
_MOST_DIGITS = 200


class ExpressionParser:
    def __init__(self, statement: Statement):
        self.statement = statement
        self.text = statement.text
        self.at = 0
        self.depth = 0

    def sees(self, *words: str) -> bool:
        return self.text.startswith(words, self.at)

    def accept(self, word: str) -> bool:
        found = self.text.startswith(word, self.at)
        self.at += len(word) * found
        return found

    def match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self.text, self.at):
            self.at = match.end()
        return match

    @property
    def finished(self) -> bool:
        return self.at >= len(self.text)

    def expected(self, what: str) -> SourceError:
        found = "the end of the statement" if self.finished else f"`{self.text[self.at]}`".replace(TEXT_MARK, "H")
        return SourceError(f"expected {what}, but found {found}", self.at)

    def expect(self, word: str) -> None:
        if not self.accept(word):
            raise self.expected(f"`{word}`")

    def word(self) -> str:
        if not (match := self.match(_NAME)):
            raise self.expected("a name")
        return match[0]

    def name(self) -> Name:
        at = self.at
        return Name(self.word(), at=at)

    def integer(self, what: str = "an integer") -> int:
        if not (match := self.match(_DIGITS)):
            raise self.expected(what)
        return int(match[0])

    def sees_digit(self) -> bool:
        return self.text[self.at : self.at + 1].isdigit()

    def label(self) -> Label:
        at = self.at
        return Label(self.integer("a statement number"), at)

    def separated(self, item: Callable[[], Item]) -> list[Item]:
        items = [item()]
        while self.accept(","):
            items.append(item())
        return items

    def bracketed(self, item: Callable[[], Item]) -> list[Item]:
        self.expect("(")
        items = self.separated(item)
        self.expect(")")
        return items

    @contextmanager
    def nested(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > DEEPEST_EXPRESSION:
            raise SourceError(f"an expression or list may nest at most {DEEPEST_EXPRESSION} deep", self.at)
        yield
        self.depth -= 1

    def expression(self) -> Expression:
        with self.nested():
            return self._joined("OR", lambda: self._joined("AND", self._negation))

    def _joined(self, operator: str, operand: Callable[[], Expression]) -> Expression:
        operands = [operand()]
        while self.accept(f".{operator}."):
            operands.append(operand())
        return syntax.Logic(operator, tuple(operands), at=operands[0].at) if operands[1:] else operands[0]

    def _negation(self) -> Expression:
        at = self.at
        if self.accept(".NOT."):
            with self.nested():
                return syntax.Logic("NOT", (self._negation(),), at=at)
        left = self._sum()
        if relation := self.match(_RELATION):
            return syntax.Logic(relation[1], (left, self._sum()), at=at)
        return left

    def _sum(self) -> Expression:
        at, links = self.at, []
        sign = self._operator("+-") or "+"
        while sign:
            links.append((sign, self._term()))
            sign = self._operator("+-")
        return links[0][1] if len(links) == 1 and links[0][0] == "+" else syntax.Sum(tuple(links), at=at)

    def _term(self) -> Expression:
        at, links, operator = self.at, [], "*"
        while operator:
            links.append((operator, self._factor()))
            operator = self._operator("*/")
        return links[0][1] if len(links) == 1 else syntax.Term(tuple(links), at=at)

    def _operator(self, operators: str) -> str:
        return next((operator for operator in operators if self.accept(operator)), "")

    def _factor(self) -> Expression:
        base = self.primary()
        if not self.accept("**"):
            return base
        with self.nested():
            exponent = self.signed(self._factor)
        return syntax.Power(base, exponent, at=base.at)

    def signed(self, operand: Callable[[], Expression]) -> Expression:
        at = self.at
        return syntax.Sum((("-", operand()),), at=at) if self._operator("+-") == "-" else operand()

    def primary(self) -> Expression:
        at = self.at
        if self.accept("("):
            inner = self.expression()
            if self.sees(","):
                raise SourceError("COMPLEX constants are not supported", at)
            self.expect(")")
            return syntax.Group(inner, at=at)
        if self.accept(TEXT_MARK):
            return syntax.Text(self.statement.constants[at], at=at)
        for word, value in ((".TRUE.", True), (".FALSE.", False)):
            if self.accept(word):
                return syntax.Truth(value, at=at)
        if number := self.match(_NUMBER):
            whole, decimals, letter, exponent, bare_d = number.groups()
            if len(number[0]) > _MOST_DIGITS:
                raise SourceError(f"a constant may have at most {_MOST_DIGITS} digits", at)
            real = Kind.DOUBLE if "D" in (letter, bare_d) else Kind.REAL
            kind = Kind.INTEGER if number[0] == whole else real
            return syntax.Number(kind, whole + (decimals or ""), int(exponent or 0) - len(decimals or ""), at=at)
        if _NAME.match(self.text, self.at):
            return self.reference()
        raise self.expected("a name, a number or `(`")

    def reference(self) -> Name:
        name = self.name()
        if self.accept("()"):
            return Name(name.name, (), at=name.at)
        return Name(name.name, tuple(self.bracketed(self.expression)), at=name.at) if self.sees("(") else name

    def range(self) -> syntax.Range:
        index = self.name()
        self.expect("=")
        start = self.expression()
        self.expect(",")
        return syntax.Range(index, start, self.expression(), self.expression() if self.accept(",") else None)

    def items(self, item: Callable[[], Expression]) -> list[syntax.ListItem]:
        """An input, output or DATA list, as far as a loop's control or the list's end."""
        items: list[syntax.ListItem] = []
        while True:
            if self.sees("(") and self._brackets_a_list():
                with self.nested():
                    self.expect("(")
                    inner = self.items(item)
                    items += [syntax.ImpliedDo(inner, self.range())] if not self.sees(")") else inner
                    self.expect(")")
            else:
                items.append(item())
            if not self.accept(",") or self.finished or _LOOP_CONTROL.match(self.text, self.at):
                return items

    def _brackets_a_list(self) -> bool:
        return any(self.text[at] == "," for at in self.outermost(self.at + 1))

    def outermost(self, start: int) -> Iterator[int]:
        """The offsets from `start` that are outside parentheses, up to one that closes more than it opened."""
        depth = 0
        for at in range(start, len(self.text)):
            depth += (self.text[at] == "(") - (self.text[at] == ")")
            if depth < 0:
                return
            if depth == 0:
                yield at
