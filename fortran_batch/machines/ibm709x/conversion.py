"""The shape of output conversion that the 7090 and 7094 share.

Their libraries print a number by scaling it in single precision and peeling digits off the 35-bit
fraction. The scaling truncates, which is why 1.0 can print as 10.000000E-01.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from bisect import bisect_right
from functools import cache
from typing import Any

from fortran_batch.lazy import np
from fortran_batch.machines.arithmetic import Array
from fortran_batch.machines.conversion import Conversion, Split
from fortran_batch.machines.ibm709x.packing import SINGLE
from fortran_batch.machines.ibm709x.single import Single
from fortran_batch.machines.ibm709x.words import FRACTION, WHOLE
from fortran_batch.machines.indicators import Indicators
from fortran_batch.machines.wordcode import listener

# The library's own scaling lights no indicator of the job's.
SCALING = Single(Indicators())
FARTHEST = 38
POWERS: list[Any] = [SCALING.nearest(10 ** max(n, 0), 10 ** max(-n, 0)) for n in range(-FARTHEST, FARTHEST + 1)]
POWER_WORDS = [SINGLE.word(power) for power in POWERS]
DIGITS_LIMIT = 1 << 35


def power_of_ten(exponent: int) -> int:
    """The word nearest to it."""
    word: int = POWER_WORDS[exponent + FARTHEST]
    return word


def kept_digits(digits: str, limit: int = DIGITS_LIMIT) -> tuple[int, int]:
    """The integer below the limit that input builds, and how many digits it had to drop."""
    if (whole := int(digits)) < limit:
        return whole, 0
    whole = dropped = 0
    for digit in digits:
        if whole * 10 + int(digit) < limit:
            whole = whole * 10 + int(digit)
        else:
            dropped += 1
    return whole, dropped


class LibraryConversion(Conversion, ABC):
    positive_exponent = " "
    signed_zero = True
    # An exponent of zero, for a magnitude below one half.
    exponent_of_small_zero = "E 00"

    @abstractmethod
    def scaled(self, word: int, exponent: int) -> tuple[int, int]:
        """A positive word over ten to the exponent, and the eight bits that follow a result below 1."""

    @abstractmethod
    def scaled_many(self, magnitudes: Array, exponents: Array) -> tuple[Array, Array]:
        """`scaled` for exponents within the table, with a mask of the values it must do again."""

    def fitted(self, text: str, width: int) -> str:
        return text.rjust(width)[-width:]

    def digits(self, magnitude: float, exponent: int, decimals: int) -> tuple[int, str]:
        """The whole part and the text of magnitude / 10**exponent."""
        word, tail = SINGLE.codec.encode(magnitude), 0
        if exponent:
            listener.set(SCALING.indicators.signal)
            word, tail = self.scaled(word, exponent)
        # The library cannot shift left, so from 2**27 up it takes the fraction for the whole part.
        split = (word & FRACTION) << 27 >> max(WHOLE - (word >> 27), 0)
        total = (split << 8 | tail) + _HALF_UNITS[decimals]
        unit = _UNITS[decimals]
        whole = total >> 35
        return whole, f"{whole}.{str((total * unit >> 35) % unit + unit)[1:]}"

    def library_fixed(self, value: Any, width: int, decimals: int, scale: int) -> str:
        text = self.digits(abs(value), -scale, decimals)[1] if value else "0." + " " * decimals
        return self.fitted(self.sign(value) + text, width)

    def library_exponential(self, value: Any, width: int, decimals: int, scale: int, carries: bool) -> str:
        if not value:
            return self.fitted(self.sign(value) + "0." + " " * (decimals + 4), width)
        magnitude = abs(value)
        exponent = bisect_right(POWERS, magnitude) - FARTHEST - scale
        whole, text = self.digits(magnitude, exponent, decimals)
        if carries and whole >= 10 ** abs(scale):
            exponent += 1
            text = self.digits(magnitude, exponent, decimals)[1]
        suffix = EXPONENTS[exponent] if exponent or magnitude >= 0.5 else self.exponent_of_small_zero
        return (("-" + text if value < 0 else text) + suffix).rjust(width)[-width:]

    def fixed_many(self, magnitudes: Array, decimals: int, scale: int) -> tuple[Array, Array] | None:
        if scale or decimals > 9:
            return None
        doubtful = (magnitudes == 0) | (magnitudes >= 2.0**27)
        total = _rounded_many(np.where(doubtful, 0.0, magnitudes), decimals)
        return (total >> 35) * _UNITS[decimals] + (total % (1 << 35) * 5**decimals >> 35 - decimals), doubtful

    def split_many(self, magnitudes: Array, decimals: int, scale: int) -> Split | None:
        if decimals > 8:
            return None
        least = _least_powers_above().take(magnitudes.view(np.int64) >> 52)
        least += magnitudes >= np.take(POWERS, least, mode="clip")
        exponents = least - (FARTHEST + scale)
        doubtful = (abs(exponents) >= FARTHEST) | (magnitudes == 0)
        values, unsure = self.scaled_many(magnitudes, exponents)
        if doubtful.any():
            values[doubtful] = 0.0
        total = _rounded_many(values, decimals)
        digits = total * 5**decimals >> 35 - decimals
        doubtful |= unsure | (total >= 10**scale << 35)
        minus_zero = (exponents == 0) & (magnitudes < 0.5) & ("-" in self.exponent_of_small_zero)
        return Split(digits, abs(exponents), (exponents < 0) | minus_zero, doubtful)


def _rounded_many(values: Array, decimals: int) -> Array:
    """With 35 bits after the point, and half a last decimal added."""
    total: Array = ((values * 2.0**27).astype(np.int64) << 8) + _HALF_UNITS[decimals]
    return total


_UNITS = [10**decimals for decimals in range(10)]
_HALF_UNITS = [((1 << 35) // unit + 1) >> 1 for unit in _UNITS]
EXPONENTS = {n: f"E{'-' if n < 0 else ' '}{abs(n) % 100:02d}" for n in range(-150, 150)}


@cache
def _least_powers_above() -> Array:
    """By a host number's exponent field: the place in POWERS of the least one above that binade's start."""
    return np.searchsorted(POWERS, (np.arange(2048, dtype=np.int64) << 52).view(np.float64), side="right")
