"""The character sets of the period. Every other module takes its tables from here."""

from __future__ import annotations

CARD_COLUMNS = 80
# The columns after these are for sequence numbers.
PUNCHED_COLUMNS = 72

FORTRAN_CHARACTERS = frozenset(" 0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ=',/(-$*+.)")

# By BCD tape code. Code 0 cannot be recorded; the rare marks are spelled as SIMH's 1401 spells them.
BCD_TAPE = "^1234567890=':>{ /STUVWXYZ|,(~\\\"-JKLMNOPQR!$*];_+ABCDEFGHI?.)[<}"

# A commercial keypunch printed these five signs for the holes that FORTRAN reads otherwise.
DUALS = {"#": "=", "%": "(", "<": ")", "&": "+", "@": "'"}

# The lozenge, the dual of ")", as transcribers spell it.
LOZENGES = "\u00a4\u2311\u25ca"

# What word processors put in place of a blank, a minus or a quote.
TYPOGRAPHY = str.maketrans(
    {
        **dict.fromkeys("\u00a0\u2002\u2003\u2007\u2008\u2009\u200a\u202f\u3000", " "),
        **dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"),
        **dict.fromkeys("\u2018\u2019", "'"),
        **dict.fromkeys("\u201c\u201d", '"'),
        **dict.fromkeys("\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff"),
    }
)

# The card that ends a file, spelled as SIMH spells it. A tape mark reads as one.
END_OF_FILE = "~"

_UPPER = str.maketrans("abcdefghijklmnopqrstuvwxyz", "ABCDEFGHIJKLMNOPQRSTUVWXYZ")


def fold_case(text: str) -> str:
    """Raise the 26 letters that a keypunch had, and leave accents alone."""
    return text.upper() if text.isascii() else text.translate(_UPPER)


def is_blank(card: str) -> bool:
    return not card[:PUNCHED_COLUMNS].strip()


def undual(character: str) -> str:
    """The FORTRAN character that is punched like this one."""
    return ")" if character in LOZENGES else DUALS.get(character, character)
