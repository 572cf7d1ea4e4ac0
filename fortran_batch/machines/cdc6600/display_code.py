"""Display code: ten characters of six bits to a word.

This is the set of 63 characters, in which code 00 is no character and prints as a blank. So do the zeros that fill out
L and R constants, and words that were never set. The colon has code 63 in place of the percent sign, which is how
archives of such sites' programs spell it.
"""

from __future__ import annotations

from fortran_batch.characters import fold_case
from fortran_batch.machines.storage import CharacterCode

_PRINTED = " ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+-*/()$= ,.#[]:\"_!&'?<>@\\^;"
# Of the two that print as a blank, the later is the blank's own.
_CODES = {character: code for code, character in enumerate(_PRINTED)}
_CODES["%"] = _CODES[":"]

DISPLAY_CODE = CharacterCode(10, 6, lambda sign: _CODES.get(fold_case(sign), _CODES["?"]), _PRINTED.__getitem__)
