"""How a value is spelled when it has no FORMAT: in a field that suits its type, or as short as it can be."""

from __future__ import annotations

import re
from math import ceil, log10
from typing import Any

from fortran_batch.formats.free_form import PARTS
from fortran_batch.formats.parser import Field
from fortran_batch.formats.writer import field_text
from fortran_batch.machines.arithmetic import Value, absolute
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.storage import Kind

# A sign, a zero, a point and an exponent.
_BESIDE_DIGITS = 7
_SHORT_WIDTH = 6
# Wide enough for any library to write all that it would.
_AMPLE = 100


def digits_shown(kind: Kind, machine: Machine) -> int:
    if stated := machine.format_rules.free_digits:
        return stated[kind is Kind.DOUBLE]
    return ceil(machine.arithmetic(kind).bits * log10(2)) + 1


def real_text(value: Value, kind: Kind, machine: Machine, letter: str) -> str:
    """With no blanks in front."""
    field = Field(letter, _AMPLE, digits_shown(kind, machine))
    return field_text(field, value, 0, machine, kind is Kind.DOUBLE).lstrip(" ")


def bare_text(value: Any, kind: Kind, machine: Machine) -> str:
    """An integer or a truth value, with no blanks."""
    return field_text(Field("L" if kind is Kind.LOGICAL else "I", _AMPLE), value, 0, machine).lstrip(" ")


def padded(value: Any, kind: Kind, machine: Machine, short: bool = False) -> str:
    """In an I, L or G field that any value of the type would fit."""
    if kind is Kind.LOGICAL:
        return bare_text(value, kind, machine)
    if kind is Kind.INTEGER:
        return bare_text(value, kind, machine).rjust(_SHORT_WIDTH if short else len(str(-machine.integers.limit)))
    part = PARTS.get(kind, kind)
    width = digits_shown(part, machine) + _BESIDE_DIGITS
    if kind not in PARTS:
        return real_text(value, kind, machine, "G").rjust(width)
    halves = (real_text(half, part, machine, "G").rstrip(" " if half else "") for half in value)
    return "({},{})".format(*halves).rjust(2 * width + 3)


def trimmed(value: Any, kind: Kind, machine: Machine, may_be_fixed: bool = False) -> str:
    """With no blanks or needless zeros. If it `may_be_fixed`, a real of moderate size has no exponent."""
    if kind in PARTS:
        return "({},{})".format(*(trimmed(half, PARTS[kind], machine, may_be_fixed) for half in value))
    if kind in (Kind.INTEGER, Kind.LOGICAL):
        return bare_text(value, kind, machine)
    if not value:
        return "0." if may_be_fixed else "0.0"
    text = real_text(value, kind, machine, "D" if kind is Kind.DOUBLE else "E")
    if not (match := re.fullmatch(r"(-?)0?\.([0-9]+?)0*([ED]?([-+ ][0-9]+))", text)):
        return text
    sign, digits, suffix, exponent = match[1], match[2], match[3], int(match[4])
    if not may_be_fixed or not 1e-6 <= absolute(value) < 1e9:
        return f"{sign}.{digits}{suffix}"
    point = max(exponent, 0)
    digits = ("0" * -exponent + digits).ljust(point, "0")
    return f"{sign}{digits[:point]}.{digits[point:]}"
