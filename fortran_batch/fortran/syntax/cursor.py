"""A cursor over a statement's squeezed text: what every part of the grammar reads with."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import TypeVar

from fortran_batch.fortran.syntax.lexer import TEXT_MARK, SourceError, Statement
from fortran_batch.fortran.syntax.tree import Label, Name

DEEPEST_NESTING = 200
Item = TypeVar("Item")

_NAME = re.compile(r"[A-Z$][A-Z0-9$]*")
_DIGITS = re.compile(r"[0-9]{1,9}")
_PUNCTUATION = re.compile(r"[(),=]")


class Cursor:
    def __init__(self, statement: Statement, start: int, end: int):
        self.statement = statement
        self.text = statement.text[:end]
        self.at = start
        self.depth = 0

    def sees(self, *words: str) -> bool:
        return self.text.startswith(words, self.at)

    def accept(self, word: str) -> bool:
        if found := self.text.startswith(word, self.at):
            self.at += len(word)
        return found

    def match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self.text, self.at):
            self.at = match.end()
        return match

    @property
    def finished(self) -> bool:
        return self.at >= len(self.text)

    def skip_rest(self) -> None:
        self.at = len(self.text)

    def expected(self, what: str) -> SourceError:
        found = "the end of the statement" if self.finished else f"`{self.text[self.at]}`".replace(TEXT_MARK, "H")
        return SourceError(f"expected {what}, but found {found}", self.at)

    def expect(self, word: str) -> None:
        if not self.accept(word):
            raise self.expected(f"`{word}`")

    def word(self, what: str = "a name") -> str:
        if not (match := self.match(_NAME)):
            raise self.expected(what)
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

    def nested(self, item: Callable[[], Item]) -> Item:
        if self.depth > DEEPEST_NESTING:
            raise SourceError(f"an expression or list may nest at most {DEEPEST_NESTING} deep", self.at)
        self.depth += 1
        found = item()
        self.depth -= 1
        return found

    def outer_punctuation(self, start: int) -> Iterator[re.Match[str]]:
        """Each comma, equals sign and `)` from `start` that is outside parentheses, up to one `)` too many."""
        depth = 0
        for mark in _PUNCTUATION.finditer(self.text, start):
            depth += (mark[0] == "(") - (mark[0] == ")")
            if depth < 0:
                return
            if depth == 0:
                yield mark
