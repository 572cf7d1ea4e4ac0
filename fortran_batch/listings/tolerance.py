"""When two printed numbers are near enough, and how far apart they are."""

from __future__ import annotations

import re
from decimal import Context, Decimal
from typing import NamedTuple

from fortran_batch.listings.tokens import Token

_EXACT = Context(prec=3000)


class Gap(NamedTuple):
    """Gaps order by their relative size."""

    relative: float
    absolute: Decimal
    units: Decimal


class Tolerance(NamedTuple):
    """A difference passes if it is within `last_digit` units, or within `atol + rtol * |golden|`."""

    last_digit: int | None = None
    rtol: Decimal | None = None
    atol: Decimal | None = None
    ignores_layout: bool = False
    # A line in which one of these is found is not compared.
    ignored: tuple[re.Pattern[str], ...] = ()

    @property
    def is_exact(self) -> bool:
        return self._replace(ignored=()) == Tolerance()

    def allows(self, gap: Gap, golden: Token) -> bool:
        bound = _EXACT.fma(self.rtol or 0, golden.value.copy_abs(), self.atol or 0)
        return gap.units <= (self.last_digit or 0) or gap.absolute <= bound


def gap_between(actual: Token, golden: Token) -> Gap:
    a, b = actual.value, golden.value
    absolute = _EXACT.subtract(a, b).copy_abs()
    # The unit is the coarser of the two. A zero shows no places, so it has no say.
    place = max((token.last_place for token in (actual, golden) if token.value), default=0)
    return Gap(float(absolute / max(abs(a), abs(b))) if absolute else 0.0, absolute, absolute.scaleb(-place, _EXACT))
