"""What each check gives."""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from fortran_batch.diagnostics import Place

_MOST_NAMED = 6


class Weight(IntEnum):
    # There is a sign of what was meant.
    LIKELY_SLIP = 0
    # The results may be wrong, though some old programs did this on purpose.
    FAULT = 1
    # Common in sound programs, so only `check` tells of it.
    HINT = 2


class Finding(NamedTuple):
    weight: Weight
    place: Place
    code: str
    message: str


def listed(names: Sequence[str]) -> str:
    """With the verb: `A is`, or `A, B and C are`."""
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 1], f"{len(names) - _MOST_NAMED + 1:,} more"]
    return f"{', '.join(names[:-1])} and {names[-1]} are" if names[1:] else f"{names[0]} is"
