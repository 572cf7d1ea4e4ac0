"""The signs of each machine that a source may show, and how much each counts."""

from __future__ import annotations

from collections.abc import Callable
from enum import IntEnum, auto
from typing import NamedTuple


class Reach(NamedTuple):
    smallest: float
    largest: float
    # Of a whole word, which FORTRAN II's integers did not fill.
    integer: int
    characters: int
    # The longest that it could print, with its carriage control.
    line: int = 133


# The machines that the size of a constant or a text may lead to, the likeliest first.
REACH = {
    "ibm7094": Reach(2.0**-129, 2.0**127, 2**35 - 1, 6),
    "ibm7090": Reach(2.0**-129, 2.0**127, 2**35 - 1, 6),
    "ibm370": Reach(16.0**-65, 16.0**63, 2**31 - 1, 4),
    "cdc6600": Reach(0.0, float("inf"), 2**59 - 1, 10, line=137),
    "cdc3600": Reach(2.0**-1024, 2.0**1023, 2**47 - 1, 8),
}


class Weight(IntEnum):
    """The surest first."""

    CONTROL_CARD = auto()
    PROGRAM_CARD = auto()
    PACKAGE = auto()
    TYPE_STATEMENT = auto()
    LENGTH_IN_BYTES = auto()
    ONE_MAKER = auto()
    # On another machine the job would be refused, or would go wrong.
    NEED = auto()
    FORTRAN4_STATEMENT = auto()
    FORTRAN2_STATEMENT = auto()
    FORTRAN4_FUNCTION = auto()
    FORTRAN2_FUNCTION = auto()
    HABIT = auto()


class Sign(NamedTuple):
    weight: Weight
    what: str
    machines: tuple[str, ...]
    dialect: str | None = None
    absent: str = ""


def machines_where(holds: Callable[[Reach], bool]) -> tuple[str, ...]:
    return tuple(machine for machine, reach in REACH.items() if holds(reach))


IBM360, CDC, CDC6600, FORTRAN2 = ("ibm370",), ("cdc6600", "cdc3600"), ("cdc6600",), ("ibm7090",)
_LATER = ("ibm7094", "ibm370", *CDC)
TOO_LARGE = "a constant too large for some machines"
WRAPS = "a product that is meant to wrap"

# Patterns for the squeezed text of a statement that is no assignment.
STATEMENTS = {
    "TYPE(INTEGER|REAL|LOGICAL|COMPLEX|DOUBLE)": Sign(Weight.TYPE_STATEMENT, "TYPE before a type", CDC[::-1]),
    r"(IMPLICIT)?(REAL|INTEGER|LOGICAL|COMPLEX)\*": Sign(Weight.LENGTH_IN_BYTES, "a length in bytes", IBM360),
    r"DEFINEFILE|FIND\(|DEBUG": Sign(Weight.ONE_MAKER, "IBM's direct access or DEBUG", IBM360),
    r"BUFFER(IN|OUT)|IF\((EOF|UNIT|IOCHECK),|(EN|DE)CODE\(": Sign(Weight.ONE_MAKER, "CDC's input and output", CDC),
    r"LEVEL[0-9]|.*\),?RETURNS\(": Sign(Weight.ONE_MAKER, "LEVEL or RETURNS", CDC6600),
    r"DATA\([A-Z0-9]+=": Sign(Weight.ONE_MAKER, "DATA with an equals sign", CDC),
    r"(IF\(.*\))?READ\(.*,ERR=": Sign(Weight.HABIT, "ERR= in a READ", IBM360),
    "ACCEPT|TYPE[0-9]": Sign(Weight.HABIT, "TYPE or ACCEPT", tuple(REACH), absent="an IBM 1620 or a DEC machine"),
    r"(READ|WRITE)\(|DATA|COMMON/|EXTERNAL|INTEGER|REAL|LOGICAL|DOUBLE|IF\(.*\.[A-Z]{2,3}\.": Sign(
        Weight.FORTRAN4_STATEMENT, "a statement that FORTRAN II lacked", _LATER
    ),
    r"(READ|WRITE)(INPUT|OUTPUT)?TAPE|FREQUENCY|(IF\()?SENSE|IF[ADQ]|END\(": Sign(
        Weight.FORTRAN2_STATEMENT, "a statement of FORTRAN II", FORTRAN2
    ),
}
# Patterns for the squeezed text of any statement.
EXPRESSIONS = {
    r"\b(SQRT|ABS|FLOAT|EXP|ALOG|SIN|COS)\(": Sign(Weight.FORTRAN4_FUNCTION, "a function of FORTRAN IV", _LATER),
    r"\b(X?(ABS|INT|MOD|SIGN|M(AX|IN)[01])|FLOAT|XFIX|SQRT|LOG|EXP|SIN|COS|ATAN)F\(": Sign(
        Weight.FORTRAN2_FUNCTION, "a function of FORTRAN II", FORTRAN2
    ),
    r"\*\*\(?-?4[78]\b": Sign(Weight.HABIT, "a power for a word of 48 bits", CDC),
}
ROUTINES = {
    **dict.fromkeys(("RANFSET", "RANFGET", "TIMEF"), CDC[::-1]),
    **dict.fromkeys(("EOF", "UNIT", "RANF", "RANSET", "RANGET", "SECOND", "LOCF", "LEGVAR", "IOCHEC"), CDC),
    **dict.fromkeys(("OPENMS", "READMS", "WRITMS", "REMARK", "SHIFT", "MASK"), CDC6600),
    **dict.fromkeys(("ERRSET", "ERRTRA", "HFIX", "DCMPLX", "DCONJG", "CDABS", "CDSQRT", "CDEXP", "CDLOG"), IBM360),
}
ABSENT_ROUTINES = {
    "FLD": Sign(Weight.ONE_MAKER, "the function FLD", ("ibm7094",), absent="a Univac 1100"),
    "DATSW": Sign(Weight.ONE_MAKER, "the routine DATSW", IBM360, absent="an IBM 1130"),
}
# The largest integer, its reciprocal, and the multiplier of IBM's own generator of random numbers.
WORD_CONSTANTS: dict[float, tuple[str, ...]] = {
    **dict.fromkeys((2**31 - 1, 2**31, 0.4656613e-9, 65539), IBM360),
    2**35 - 1: ("ibm7094", "ibm7090"),
}
MARKS_WORD = "a constant that marks the length of a word"
