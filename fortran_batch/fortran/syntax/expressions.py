"""The grammar of expressions, and of the lists that input, output and DATA share."""

from __future__ import annotations

import re
from collections.abc import Callable

from fortran_batch.fortran.syntax import tree
from fortran_batch.fortran.syntax.cursor import Cursor
from fortran_batch.fortran.syntax.lexer import TEXT_MARK, SourceError
from fortran_batch.fortran.syntax.tree import Expression, Name, Number
from fortran_batch.machines.storage import Kind

# Loosest first. The short spellings are CDC's.
_CONNECTIVES = (
    ("EQV", re.compile(r"\.EQV\.")),
    ("XOR", re.compile(r"\.(XOR|NEQV|X)\.")),
    ("OR", re.compile(r"\.OR?\.")),
    ("AND", re.compile(r"\.A(ND)?\.")),
)
_NOT = re.compile(r"\.N(OT)?\.")
_RELATION = re.compile(r"\.(EQ|NE|LT|LE|GT|GE)\.")
_TRUTH = re.compile(r"\.(T|F|TRUE|FALSE)\.")
_OCTAL = re.compile(r"([0-7]{1,20})B")
# RUN's, which is longer than the standard let a name be.
_LETTERED_OCTAL = re.compile(r"O([0-7]{6,20})(?![A-Z0-9$(])")
# The point in 1.EQ.2 is not the number's. CDC's compiler let 1.0D go without an exponent.
_NUMBER = re.compile(
    r"(?=\.?[0-9])([0-9]*)(?:\.(?![A-Z]{2,4}\.|[AOXN]\.)([0-9]*))?(?:([ED])([-+]?[0-9]{1,9})|(D)(?![A-Z]))?"
)
_LONE_OPERAND = re.compile(r"(?!O[0-7]{6})(?:([A-Z][A-Z0-9]*+)|[0-9]{1,9}+)(?=[,)])")
_LOOP_CONTROL = re.compile(r"[A-Z$][A-Z0-9$]*=")
_COMPLEX_CONSTANT = re.compile(r"\({0},{0}\)".format(r"[-+]?[0-9.]+(?:[ED][-+]?[0-9]+)?"))
_MOST_DIGITS = 200


class ExpressionParser(Cursor):
    def expression(self) -> Expression:
        """expression = negation { connective negation }"""
        if lone := self.match(_LONE_OPERAND):
            # Most subscripts and arguments, which need not go down through every rule.
            text, at = lone[0], lone.start()
            return Name(text, at=at, spelling=text) if lone[1] else Number(Kind.INTEGER, text, at=at, spelling=text)
        return self.nested(self._connected)

    def _connected(self, loosest: int = 0) -> Expression:
        left = self._negation()
        for level in range(len(_CONNECTIVES) - 1, loosest - 1, -1) if self.sees(".") else ():
            operator, spelling = _CONNECTIVES[level]
            operands = [left]
            while self.match(spelling):
                operands.append(self._connected(level + 1))
            if operands[1:]:
                left = tree.Logic(operator, tuple(operands), at=left.at)
        return left

    def _negation(self) -> Expression:
        """negation = ".NOT." negation | sum [ relation sum ]"""
        at = self.at
        if self.match(_NOT):
            return tree.Logic("NOT", (self.nested(self._negation),), at=at)
        left = self._sum()
        if relation := self.match(_RELATION):
            return tree.Logic(relation[1], (left, self._sum()), at=at)
        return left

    def _sum(self) -> Expression:
        """sum = [ sign ] term { sign term }"""
        at, links = self.at, []
        sign = self._operator("+-") or "+"
        while sign:
            links.append((sign, self._term()))
            sign = self._operator("+-")
        return links[0][1] if len(links) == 1 and links[0][0] == "+" else tree.Sum(tuple(links), at=at)

    def _term(self) -> Expression:
        """term = factor { ( "*" | "/" ) factor }"""
        at, links, operator = self.at, [], "*"
        while operator:
            links.append((operator, self._factor()))
            operator = self._operator("*/")
        return links[0][1] if len(links) == 1 else tree.Term(tuple(links), at=at)

    def _operator(self, operators: str) -> str:
        if (character := self.text[self.at : self.at + 1]) not in operators:
            return ""
        self.at += len(character)
        return character

    def _factor(self) -> Expression:
        """factor = primary [ "**" [ sign ] factor ]"""
        base = self.primary()
        if not self.accept("**"):
            return base
        return tree.Power(base, self.signed(lambda: self.nested(self._factor)), at=base.at)

    def signed(self, operand: Callable[[], Expression]) -> Expression:
        at = self.at
        return tree.Sum((("-", operand()),), at=at) if self._operator("+-") == "-" else operand()

    def primary(self) -> Expression:
        """primary = reference | constant | "(" expression [ "," expression ] ")" """
        at = self.at
        if self.sees("O") and (octal := self.match(_LETTERED_OCTAL)):
            return tree.Bits(int(octal[1], 8), at=at)
        if self.text[at : at + 1].isalpha() or self.sees("$"):
            return self.reference()
        if self.accept("("):
            inner = self.expression()
            node = tree.Complex(inner, self.expression(), at=at) if self.accept(",") else tree.Group(inner, at=at)
            self.expect(")")
            return node
        if octal := self.match(_OCTAL):
            return tree.Bits(int(octal[1], 8), at=at)
        if number := self.match(_NUMBER):
            return _number(number)
        if self.accept(TEXT_MARK):
            letter, text = self.statement.constants[at]
            return tree.Text(text, letter, at=at)
        if truth := self.match(_TRUTH):
            return tree.Truth(truth[1].startswith("T"), at=at)
        raise self.expected("a name, a number or `(`")

    def reference(self) -> Name:
        """reference = name [ "(" [ expression { "," expression } ] ")" ]"""
        at, name = self.at, self.word()
        if not self.sees("("):
            if name[6:] and _LETTERED_OCTAL.fullmatch(name):
                raise SourceError(f"{name} is an octal constant, and cannot be a variable", at)
            return Name(name, at=at, spelling=name)
        arguments = () if self.accept("()") else tuple(self.bracketed(self.expression))
        spelling = self.text[at : self.at]
        return Name(name, arguments, at=at, spelling="" if TEXT_MARK in spelling else spelling)

    def range(self) -> tree.Range:
        """range = name "=" expression "," expression [ "," expression ]"""
        variable = self.name()
        self.expect("=")
        start = self.expression()
        self.expect(",")
        return tree.Range(variable, start, self.expression(), self.expression() if self.accept(",") else None)

    def items(self, item: Callable[[], Expression]) -> list[tree.ListItem]:
        """items = ( item | "(" items [ "," range ] ")" ) { "," items }, as far as a range or the list's end"""
        items: list[tree.ListItem] = []
        while True:
            if self._brackets_a_list():
                self.expect("(")
                inner = self.nested(lambda: self.items(item))
                if not self.sees(")") and self.text[self.at - 1] not in ",)":
                    raise self.expected("a comma")
                items += [tree.ImpliedDo(inner, self.range())] if not self.sees(")") else inner
                self.expect(")")
            else:
                items.append(item())
            if not self.accept(",") or self.finished or _LOOP_CONTROL.match(self.text, self.at):
                return items

    def _brackets_a_list(self) -> bool:
        """It holds a comma, or else nothing but another such list; and it is no complex constant."""
        start = self.at
        while self.text.startswith("(", start) and not _COMPLEX_CONSTANT.match(self.text, start):
            start += 1
            marks = list(self.outer_punctuation(start))
            if any(mark[0] == "," for mark in marks):
                return True
            if len(marks) != 1 or not self.text.startswith(")", marks[0].end()):
                break
        return False


def _number(number: re.Match[str]) -> Number:
    whole, decimals, letter, exponent, bare_d = number.groups()
    if len(number[0]) > _MOST_DIGITS:
        raise SourceError(f"a constant may have at most {_MOST_DIGITS} digits", number.start())
    real = Kind.DOUBLE if "D" in (letter, bare_d) else Kind.REAL
    kind = Kind.INTEGER if number[0] == whole else real
    digits, power = whole + (decimals or ""), int(exponent or 0) - len(decimals or "")
    return Number(kind, digits, power, at=number.start(), spelling=number[0])
