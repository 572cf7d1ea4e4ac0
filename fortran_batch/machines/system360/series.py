"""The two forms in which the library approximates a function. Each is made from its constants, in hexadecimal."""

from __future__ import annotations

from fortran_batch.machines.system360.floating import Precision, Unary
from fortran_batch.machines.wordcode import Table, wrapped


def words(text: str) -> Table[int]:
    return Table(wrapped(int(word, 16)) for word in text.split())


def polynomial(precision: Precision, coefficients: str) -> Unary:
    """Horner's rule. The highest power's coefficient comes first."""
    first, *others = words(coefficients)
    later = Table(others)

    def evaluate(u: int) -> int:
        total = first
        for coefficient in later:
            total = precision.add(precision.multiply(total, u), coefficient)
        return total

    return evaluate


def continued_fraction(precision: Precision, terms: str) -> Unary:
    """For the terms a b c d ..., it is a/((c/(... + d + u)) + b + u)."""
    constants = words(terms)
    levels = Table(reversed(list(zip(constants[::2], constants[1::2], strict=True))))

    def evaluate(u: int) -> int:
        total = 0
        for numerator, offset in levels:
            total = precision.divide(numerator, precision.add(precision.add(total, offset), u))
        return total

    return evaluate
