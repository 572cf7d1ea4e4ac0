"""What word code is translated into: constants, runs of instructions, and whole functions."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any, NamedTuple

from fortran_batch.fortran.native.primitives import SCRATCH, Type, flat

BRANCH = re.compile(r"\b(call|if|block)\b")
# Makes names in the module unique.
serial = count()


class NotWordCode(TypeError):
    """A fault of this package, never of a deck."""


class Known:
    """A constant. Two are the same only if they hold the same object, and each has a name in the module."""

    def __init__(self, value: Any):
        self.value = value
        self.name = f"$known{id(value)}"

    def __hash__(self) -> int:
        return id(self.value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Known) and other.value is self.value


class Code(NamedTuple):
    """Instructions that leave a value on the stack."""

    text: str
    type: Type


class Translation(NamedTuple):
    name: str
    gives: Type
    definition: str
    # The same work as instructions that take their arguments from the stack, and the locals that those need.
    inlined: str
    variables: dict[str, str]
    # What the module must hold for it: other functions' definitions, and tables, complaints and Python operations.
    needs: dict[str | Known, None]
    # It has no branch and makes no call.
    is_straight: bool = False


def declared(variables: dict[str, str]) -> str:
    return " ".join(f"(local {name} {kind})" for name, kind in (SCRATCH | variables).items())


def results(kind: Type) -> str:
    return f"(result {' '.join(flat(kind))})"


def got(names: Iterable[str]) -> str:
    return " ".join(f"local.get {name}" for name in names)


def put(names: Sequence[str]) -> str:
    return " ".join(f"local.set {name}" for name in reversed(names))
