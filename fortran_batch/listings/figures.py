"""A printed number beside the true one, and how many of its digits were right."""

from __future__ import annotations

import math
from typing import NamedTuple

from fortran_batch.listings.tokens import tokens

# The truth is itself a double, reached from inputs rounded to doubles.
MOST_DIGITS = 15
# A case is sound if each deciding figure has this many digits, and wrong if one has fewer than this.
SOUND_DIGITS, USABLE_DIGITS = 4, 2
# A value that should be near zero is judged against its data's size, less this many digits.
_SCALE_ALLOWANCE = 2


class Figure(NamedTuple):
    label: str
    printed: str
    true: float
    shown: int
    right: int
    # As `right`, but forgiving an error that is slight beside the data, or lies in the last printed place.
    merit: float
    decisive: bool = True
    about_zero: bool = False

    @property
    def is_noise(self) -> bool:
        return self.about_zero and self.right < min(SOUND_DIGITS, self.shown - 1)


def judge(label: str, printed: str, true: float, scale: float = 0.0, decisive: bool = True) -> Figure:
    printed = printed.strip()
    found = tokens(printed)
    if len(found) != 1 or found[0].kind == "text" or not math.isfinite(true):
        return Figure(label, printed, true, 1, 0, 0, decisive)
    value = found[0].value
    shown, error = len(value.as_tuple().digits), abs(float(value) - true)
    # IBM's zero shows no places, and means exactly zero.
    unit = 10.0 ** found[0].last_place if found[0].kind == "real" and (value or not printed.endswith(".")) else 0.0
    if error <= unit * 0.500001:
        return Figure(label, printed, true, shown, min(shown, MOST_DIGITS), math.inf, decisive)
    leading = math.floor(math.log10(abs(true))) + 1 if true else -math.inf
    right = int(max(0, min(leading - math.ceil(math.log10(2 * error)), shown - 1, MOST_DIGITS)))
    beside_data = math.log10(scale / error) - _SCALE_ALLOWANCE if scale / error > 0 else 0
    merit = math.inf if error <= unit * 1.5 else max(right, beside_data)
    return Figure(label, printed, true, shown, right, merit, decisive, beside_data >= SOUND_DIGITS)
