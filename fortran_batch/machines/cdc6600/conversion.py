"""How FORTRAN Extended printed a number.

F and E fields follow period printouts, which show up to six digits. The rest is remembered.
"""

from __future__ import annotations

import math

from fortran_batch.machines.arithmetic import Value
from fortran_batch.machines.cdc6600.values import has_minus, is_finite
from fortran_batch.machines.cdc6600.words import COEFFICIENT
from fortran_batch.machines.conversion import Conversion

_HOST_POWER = 300


class ExtendedConversion(Conversion):
    leading_zero = ""
    exact_digits = Conversion.exact_digits

    def integer(self, magnitude: int, negative: bool, width: int) -> str:
        if magnitude > COEFFICIENT:
            return self.fitted("-" * negative + "R", width)
        return super().integer(magnitude, negative and magnitude > 0, width)

    def fixed(self, value: Value, width: int, decimals: int, scale: int, double: bool) -> str:
        if not value:
            return self.fitted("0." + "0" * decimals, width)
        return self._special(value, width) or super().fixed(value, width, decimals, scale, double)

    def exponential(self, value: Value, width: int, decimals: int, scale: int, letter: str, double: bool) -> str:
        if not value:
            return self.fitted("0." + " " * min(decimals + 4, width - 2), width)
        return self._special(value, width) or super().exponential(value, width, decimals, scale, letter, double)

    def general(self, value: Value, width: int, decimals: int, scale: int, double: bool) -> str:
        return self._special(value, width) or super().general(value, width, decimals, scale, double)

    def pointed(self, digits: int, decimals: int) -> str:
        """A point is never left with no digit beside it."""
        return super().pointed(digits, decimals) if decimals else f"{digits}."

    def significant_digits(self, magnitude: Value, count: int) -> tuple[int, int]:
        if isinstance(magnitude, float) or magnitude < 10**_HOST_POWER:
            return super().significant_digits(magnitude, count)
        # The base class takes a logarithm, for which the number must fit a host double.
        digits, exponent = super().significant_digits(magnitude / 10**_HOST_POWER, count)
        return digits, exponent + _HOST_POWER

    def _special(self, value: Value, width: int) -> str:
        """R, for out of range, or I."""
        if is_finite(value):
            return ""
        return self.fitted("-" * has_minus(value) + ("I" if math.isnan(value) else "R"), width)
