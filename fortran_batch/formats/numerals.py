"""The characters of a numeric field, sorted into sign, digits and exponent as the libraries did it."""

from __future__ import annotations

import re
from typing import NamedTuple

from fortran_batch.machines.format_rules import FormatRules

_PLAIN_REAL = re.compile(r" *[-+]?([0-9]*)\.([0-9]* *)")
_PLAIN_INTEGER = re.compile(r" *[-+]?([0-9]*)")


class Numeral(NamedTuple):
    """Blanks among the digits have become zeros, and so have illegal characters."""

    digits: str
    # Digits after the point. None: there was no point.
    decimals: int | None = None
    exponent: int | None = None
    # The offset of the first illegal character.
    illegal: int | None = None
    # Nothing about it could be a slip.
    plain: bool = False


def scan_numeral(text: str, letter: str, rules: FormatRules) -> Numeral:
    whole = letter in "IO"
    if not whole and (match := _PLAIN_REAL.fullmatch(text)):
        return Numeral("0" + match[1] + match[2].replace(" ", "0"), len(match[2]), plain=True)
    if letter != "O" and (match := _PLAIN_INTEGER.fullmatch(text)):
        return Numeral("0" + match[1], plain=True)

    text = text.replace("&", "+")
    legal_digits = "01234567" if letter == "O" else "0123456789"
    offset = len(text) - len(text.lstrip(" "))
    offset += text.startswith(("+", "-"), offset)
    digits, point, illegal = "0", None, None
    while offset < len(text):
        character = text[offset]
        if not whole and character in rules.exponent_letters + "+-":
            break
        if character == "." and (rules.forgives_points or (not whole and point is None)):
            point = len(digits)
        else:
            digits += character if character in legal_digits else "0"
            if character not in legal_digits + " " and illegal is None:
                illegal = offset
        offset += 1
    decimals = None if point is None else len(digits) - point
    if offset >= len(text):
        return Numeral(digits, decimals, None, illegal)
    exponent, illegal_in_exponent = _scan_exponent(text, offset)
    return Numeral(digits, decimals, exponent, illegal_in_exponent if illegal is None else illegal)


def _scan_exponent(text: str, offset: int) -> tuple[int, int | None]:
    if text[offset].isalpha():
        offset = len(text) - len(text[offset + 1 :].lstrip(" "))
    negative = text.startswith("-", offset)
    offset += text.startswith(("+", "-"), offset)
    illegal = re.compile(r"[^0-9 ]").search(text, offset)
    magnitude = int("0" + re.sub(r"[^0-9]", "0", text[offset:]))
    return -magnitude if negative else magnitude, illegal.start() if illegal else None
