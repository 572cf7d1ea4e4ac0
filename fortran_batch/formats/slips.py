"""Keypunch slips: what is odd about a field, and what was probably meant."""

from __future__ import annotations

import re

from fortran_batch.characters import PUNCHED_COLUMNS, fold_case
from fortran_batch.formats.numerals import Numeral
from fortran_batch.formats.parser import REAL_LETTERS, Field
from fortran_batch.machines.arithmetic import Value

_NUMBER = re.compile(r"[-+&]?([0-9]+\.?[0-9]*|\.[0-9]+)([ED][-+&]?[0-9]+)?")
_LOOK_ALIKES = {"O": "a zero", "L": "a one", "I": "a one", "|": "a one"}
_OVERPUNCHES = (
    {sign: f"+{digit}" for digit, sign in enumerate("{ABCDEFGHI")}
    | {sign: f"-{digit}" for digit, sign in enumerate("}JKLMNOPQR")}
    | {"?": "+0", "!": "-0"}
)

TAB = "a tab, which no card can hold; put blanks in its place, so that each field is in its columns"
_TABLE_HINT = "cards have fixed columns, and `fortran-batch punch` makes a deck from a table"


def likely_cause(card: str, start: int, field: Field, offset: int) -> str:
    """Why an illegal character stands at this offset of the field."""
    text = card[start : start + field.width]
    character = text[offset]
    name = f"the letter {character}" if character.isalpha() else f"the character {character!r}"
    if field.letter == "L":
        return f"{name} in a logical field, which takes T or F"
    if field.letter == "Z" and character not in _LOOK_ALIKES:
        return f"{name} in a hexadecimal field, which takes 0 to 9 and A to F"
    if field.letter == "O" and character in "89":
        return f"the digit {character} in an octal field"
    if re.search(r"[A-Z]{3}", text) and not re.fullmatch(r"[-+0-9.ELO ]*", text):
        return "words where a number should be; does the count on the control card agree with the cards?"
    if character in ",;":
        return _comma_cause(card, character)
    if character in "*$":
        return "overflow stars in place of a number; it was too wide for its field when the card was punched"
    if re.match(r" *[-+&] *[-+&]", text):
        return "two signs on one number"
    if character == ".":
        if field.letter in "IO":
            return "a decimal point in an integer field"
        return "a second decimal point in a field; are two numbers in it?"
    if character in "+-&":
        return "a sign inside a number; are two numbers in one field?"
    if character in _LOOK_ALIKES:
        return f"{name} in a number; was {_LOOK_ALIKES[character]} meant?"
    if character == "D" and re.match(r"D[-+ ]?[0-9]", text[offset:]):
        return "a D exponent, which this library does not read; use E"
    if character in _OVERPUNCHES and sum(sign in _OVERPUNCHES for sign in text) == 1:
        sign, digit = tuple(_OVERPUNCHES[character])
        return f"{name} in a number; is it an overpunch, the digit {digit} under a {sign} sign?"
    return f"{name} in a number"


def _comma_cause(card: str, character: str) -> str:
    words = card[:PUNCHED_COLUMNS].split()
    if character == "," and all(re.fullmatch(r"[-+]?[0-9]*(,[0-9]+)?(E[-+]?[0-9]+)?", word) for word in words):
        if len(words) > 1:
            return "a decimal comma; use a point"
        return f"a comma in a number: a decimal comma, or comma-separated data? {_TABLE_HINT.capitalize()}"
    return f"{'comma' if character == ',' else 'semicolon'}-separated data; {_TABLE_HINT}"


def shown(value: Value) -> str:
    try:
        return f"{float(value):.7G}"
    except OverflowError:
        return "a number beyond 1E+308"


def silent_slip(text: str, field: Field, numeral: Numeral, value: str) -> tuple[str, str] | None:
    """The code and message for a field that is legal but probably not as meant."""
    written = fold_case(text.strip(" "))
    reads = f"`{written}` reads as {value}"
    if written.count(".") > (field.letter in REAL_LETTERS):
        return "stray-point", f"a stray decimal point: {reads}"
    if re.match(r"[-+&] *[-+&]", written) or re.search(r"[0-9.][^-+&]*[-+&].*[-+&]", written):
        return "extra-sign", f"a sign too many: {reads}"
    if not numeral.digits.strip("0"):
        return None
    if written.endswith("-") and "E" not in written:
        return "trailing-minus", f"a minus after a number begins an exponent, and is not its sign: {reads}"
    if re.search(r"[0-9.] +[-+&0-9.]", written) or (" E" in written and numeral.decimals is None):
        return "blank-inside", f"a blank inside a number counts as a zero: {reads}"
    if not text.endswith(" "):
        return None
    if numeral.exponent:
        return "exponent-blanks", f"blanks after an exponent count as zeros: {reads}; move it to the right"
    if field.letter not in REAL_LETTERS:
        return "unpacked-integer", f"an integer not packed to the right: blanks count as zeros, so {reads}"
    if numeral.decimals is None and numeral.exponent is None:
        return "no-point", f"blanks count as zeros, so {reads}; add a decimal point or move it to the right"
    return None


def straddler(card: str, left: range, right: range) -> range | None:
    """The columns, from 0, of one number that lies across the edge between two fields.

    Fields packed tight are not that: each has its own point, or the right one is full.
    """
    edge = right.start
    if edge == PUNCHED_COLUMNS or not 0 < edge < len(card) or " " in card[edge - 1 : edge + 1]:
        return None
    first = max(card.rfind(" ", 0, edge) + 1, left.start)
    if card[:first].endswith(("E ", "D ")):
        return None
    end = (card + " ").find(" ", edge)
    if end >= right.stop or not _NUMBER.fullmatch(card, first, end):
        return None
    return range(first, end)
