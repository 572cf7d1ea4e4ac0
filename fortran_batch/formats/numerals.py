"""The characters of a numeric field, sorted into sign, digits and exponent as the libraries did it.

This is the rule. `column_numerals` is the one fast path, and is tested against it.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from fortran_batch.formats.parser import REAL_LETTERS
from fortran_batch.machines.format_rules import FormatRules

_DIGITS = {"O": "0-7", "Z": "0-9A-Fa-f"}
_WITHOUT_SIGNS = str.maketrans(" ", "0", "+-&EDed")


class Numeral(NamedTuple):
    """Blanks among the digits have become zeros, and so have illegal characters."""

    negative: bool
    digits: str
    # Digits after the point. None: there was no point.
    decimals: int | None
    exponent: int | None
    # The offset of each illegal character.
    illegal: tuple[int, ...]
    # It is spelled so that nothing about it could be a slip.
    tidy: bool


class Grammar:
    """What one library accepts in one kind of field."""

    def __init__(self, letter: str, rules: FormatRules):
        digits, letters = _DIGITS.get(letter, "0-9"), rules.exponent_letters + rules.exponent_letters.lower()
        signs, mantissa, exponent, tidy = " *+([-+&]?+)", f"[{digits} ]*+", "", f" *+[-+]?+[{digits}]*+"
        if letter in REAL_LETTERS:
            mantissa += rf"(?:\.{mantissa})?"
            tidy += rf"(?:\.[0-9]*+(?: *+|[{letters}][-+]?[0-9]+))?"
            exponent = f"(?:[{letters}] *[-+&]?|[-+&])[0-9 ]*"
        if rules.gathers_signs:
            # The number's signs include any after E, if no digit has come yet.
            signs, exponent = f"(?=([^{digits}.]*))[-+& ]*", exponent and f"[-+&{letters}][-+&0-9 ]*"
        if rules.forgives_points:
            mantissa = f"[{digits} .]*"
        # Every part may be empty, so this matches as far as the first illegal character.
        self.match: Callable[[str], Any] = re.compile(rf"(?=({tidy})\Z|){signs}({mantissa})({exponent}|)").match
        self.minus_zero_openers = rules.minus_zero_openers
        self.blank_is_minus_zero = letter in rules.blank_is_minus_zero

    def scan(self, text: str) -> tuple[bool, str, int | None, int | None, tuple[int, ...], bool]:
        """The parts of a `Numeral`. Most callers need no more, and making one would add a tenth to their time."""
        illegal: tuple[int, ...] = ()
        tidy, signs, mantissa, tail = (match := self.match(text)).groups()
        while not tidy and (end := match.end()) < len(text):
            illegal += (end,)
            _, signs, mantissa, tail = (match := self.match(f"{match.string[:end]}0{text[end + 1 :]}")).groups()
        whole, point, fraction = mantissa.rpartition(".")
        digits = whole + fraction
        if not tidy or " " in digits:
            digits = digits.replace(".", "").replace(" ", "0")
        decimals = len(fraction) if point else None
        exponent = int("0" + tail.translate(_WITHOUT_SIGNS)) * (-1 if "-" in tail else 1) if tail else None
        negative = "-" in signs
        if not negative and not digits.strip("0"):
            opener = text.lstrip(" ")[:1]
            negative = opener in self.minus_zero_openers if opener else self.blank_is_minus_zero
        return negative, digits or "0", decimals, exponent, illegal, tidy is not None


class _Grammars(dict[str, Grammar]):
    def __init__(self, rules: FormatRules):
        self.rules = rules

    def __missing__(self, letter: str) -> Grammar:
        return self.setdefault(letter, Grammar(letter, self.rules))


@cache
def grammars(rules: FormatRules) -> dict[str, Grammar]:
    """By a field's letter. Each is compiled when it is first wanted."""
    return _Grammars(rules)
