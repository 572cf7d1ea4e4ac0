"""The characters of a numeric field, sorted into sign, digits and exponent as the libraries did it.

This is the rule. `column_numerals` is the one fast path, and is tested against it.
"""

from __future__ import annotations

import re
from functools import cache
from typing import NamedTuple

from fortran_batch.formats.parser import REAL_LETTERS
from fortran_batch.machines.format_rules import FormatRules

_DIGITS = {"O": "0-7", "Z": "0-9A-F"}
_WITHOUT_SIGNS = str.maketrans(" ", "0", "+-&ED")


class Numeral(NamedTuple):
    """Blanks among the digits have become zeros, and so have illegal characters."""

    negative: bool
    digits: str
    # Digits after the point. None: there was no point.
    decimals: int | None
    exponent: int | None
    # The offset of each illegal character.
    illegal: tuple[int, ...]


class Grammar:
    """What one library accepts in one kind of field."""

    def __init__(self, letter: str, rules: FormatRules):
        digits = _DIGITS.get(letter, "0-9")
        signs, mantissa, exponent = " *([-+&]?)", f"[{digits} ]*", ""
        if letter in REAL_LETTERS:
            mantissa += rf"(?:\.{mantissa})?"
            opening = "[-+&]" if rules.gathers_signs else " *[-+&]?"
            exponent = f"(?:(?:[{rules.exponent_letters}]{opening}|[{rules.exponent_letters}+&-])"
            exponent += "[-+&0-9 ]*)?" if rules.gathers_signs else "[0-9 ]*)?"
        if rules.gathers_signs:
            # Even a sign after E, if no digit has come yet.
            signs = f"(?=([^{digits}.]*))[-+& ]*"
        if rules.forgives_points:
            mantissa = f"[{digits} .]*"
        self.match = re.compile(f"{signs}({mantissa})({exponent})").match
        self.minus_zero_openers = rules.minus_zero_openers
        self.blank_is_minus_zero = letter in rules.blank_is_minus_zero

    def scan(self, text: str) -> Numeral:
        illegal: tuple[int, ...] = ()
        legal = text
        while (match := self.match(legal)) and (end := match.end()) < len(text):
            illegal += (end,)
            legal = f"{legal[:end]}0{legal[end + 1 :]}"
        assert match, "every part of the pattern may be empty"
        signs, mantissa, tail = match.groups()
        digits = mantissa.replace(".", "").replace(" ", "0") or "0"
        decimals = len(mantissa) - 1 - mantissa.rfind(".") if "." in mantissa else None
        exponent = int("0" + tail.translate(_WITHOUT_SIGNS)) * (-1 if "-" in tail else 1) if tail else None
        negative = "-" in signs
        if not negative and not digits.strip("0"):
            opener = text.lstrip(" ")[:1]
            negative = opener in self.minus_zero_openers if opener else self.blank_is_minus_zero
        # Numeral's own constructor is written in Python, and would add a tenth to the time of reading a field.
        return tuple.__new__(Numeral, (negative, digits, decimals, exponent, illegal))


class _Grammars(dict[str, Grammar]):
    def __init__(self, rules: FormatRules):
        self.rules = rules

    def __missing__(self, letter: str) -> Grammar:
        return self.setdefault(letter, Grammar(letter, self.rules))


@cache
def grammars(rules: FormatRules) -> dict[str, Grammar]:
    """By a field's letter. Each is compiled when it is first wanted."""
    return _Grammars(rules)
