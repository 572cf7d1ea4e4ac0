"""A printed number beside the true one."""

from __future__ import annotations

from decimal import Decimal
from typing import NamedTuple

# A case is sound if each deciding figure has this many digits, and wrong if one has fewer than this.
SOUND_DIGITS, USABLE_DIGITS = 4, 2


class Figure(NamedTuple):
    label: str
    printed: str
    # None if it is not known.
    true: Decimal | None
    # The significant digits on the page, and how many of them were right.
    shown: int
    right: int
    # As `right`, but infinite if only the last printed place is out, or if the figure is excused.
    merit: float
    # Whether the verdict rests on it.
    decisive: bool = True
    # Excused: the true value is zero to the rounding of its own operands, and what was printed is that rounding.
    is_noise: bool = False
    # The number did not fit its field.
    is_cut: bool = False


def spelled(value: Decimal, digits: int) -> str:
    """As a float would be in an E format, but of any size."""
    mantissa, _, exponent = f"{value:.{digits - 1}E}".partition("E")
    return f"{mantissa}E{int(exponent):+03d}" if value else f"{0.0:.{digits - 1}E}"
