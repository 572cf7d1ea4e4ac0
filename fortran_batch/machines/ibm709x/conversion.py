"""The 36-bit word, and the shape of output conversion that the 7090 and 7094 share.

Their libraries print a number by scaling it in single precision and peeling digits off the 35-bit
fraction. The scaling truncates, which is why 1.0 can print as 10.000000E-01.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from bisect import bisect_right
from math import frexp, ldexp
from typing import Any

import numpy as np

from fortran_batch.machines.arithmetic import Array, Value
from fortran_batch.machines.bcd import storage_code
from fortran_batch.machines.conversion import Conversion, Split
from fortran_batch.machines.ibm709x.single import Single
from fortran_batch.machines.indicators import Indicators
from fortran_batch.machines.integers import Integers
from fortran_batch.machines.sign_magnitude import SignMagnitudeWord
from fortran_batch.machines.softfloat import Shape, SoftFloat
from fortran_batch.machines.storage import Storage

DOUBLE_SHAPE = Shape(54, lowest_exponent=-128, highest_exponent=127, chops=True, signed_zero=True)

# The library's own scaling lights no indicator of the job's.
SCALING = Single(Indicators())
FARTHEST = 38
POWERS: list[Any] = [SCALING.nearest(10 ** max(n, 0), 10 ** max(-n, 0)) for n in range(-FARTHEST, FARTHEST + 1)]
POWER_ARRAY = np.array(POWERS)
DIGITS_LIMIT = 1 << 35


def power_of_ten(exponent: int) -> float:
    value: float = POWERS[exponent + FARTHEST]
    return value


def kept_digits(digits: str) -> tuple[int, int]:
    """The integer that input builds in one word, and how many digits it had to drop."""
    if (whole := int(digits)) < DIGITS_LIMIT:
        return whole, 0
    whole = dropped = 0
    for digit in digits:
        if whole * 10 + int(digit) < DIGITS_LIMIT:
            whole = whole * 10 + int(digit)
        else:
            dropped += 1
    return whole, dropped


def build_storage(single: SoftFloat, double: SoftFloat, integers: Integers) -> Storage:
    return Storage(36, storage_code(), integers, SignMagnitudeWord(single, 8), _DoubleWords(double))


class _DoubleWords:
    """The low word repeats the sign, and its characteristic is 27 less."""

    def __init__(self, arithmetic: SoftFloat):
        self.joined = SignMagnitudeWord(arithmetic, 8)

    def encode(self, value: Value) -> int:
        high, low_fraction = divmod(self.joined.encode(value), 1 << 27)
        characteristic = max(0, (high >> 27 & 0o377) - 27)
        return high << 36 | high >> 35 << 35 | characteristic << 27 | low_fraction

    def decode(self, bits: int) -> Value:
        return self.joined.decode(bits >> 36 << 27 | bits & (1 << 27) - 1)


class LibraryConversion(Conversion, ABC):
    positive_exponent = " "
    signed_zero = True
    # An exponent of zero, for a magnitude below one half.
    exponent_of_small_zero = "E 00"

    @abstractmethod
    def scaled(self, magnitude: float, exponent: int) -> tuple[float, int]:
        """The magnitude over ten to the exponent, and the eight bits that follow a result below 1."""

    @abstractmethod
    def scaled_many(self, magnitudes: Array, exponents: Array) -> tuple[Array, Array]:
        """`scaled` for exponents within the table, with a mask of the values it must do again."""

    def fitted(self, text: str, width: int) -> str:
        return text.rjust(width)[-width:]

    def digits(self, magnitude: float, exponent: int, decimals: int) -> tuple[int, str]:
        """The whole part and the text of magnitude / 10**exponent."""
        value, tail = self.scaled(magnitude, exponent) if exponent else (magnitude, 0)
        # The library cannot shift left, so from 2**27 up it takes the fraction for the whole part.
        split = int(value * 2.0**27 if value < 2.0**27 else ldexp(frexp(value)[0], 54))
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
        suffix = _EXPONENTS[exponent] if exponent or magnitude >= 0.5 else self.exponent_of_small_zero
        return (("-" + text if value < 0 else text) + suffix).rjust(width)[-width:]

    def split_many(self, magnitudes: Array, decimals: int, scale: int) -> Split | None:
        if decimals > 8:
            return None
        least = _LEAST_POWER_ABOVE.take(magnitudes.view(np.int64) >> 52)
        least += magnitudes >= POWER_ARRAY.take(least, mode="clip")
        exponents = least - (FARTHEST + scale)
        doubtful = (abs(exponents) >= FARTHEST) | (magnitudes == 0)
        values, unsure = self.scaled_many(magnitudes, exponents)
        if doubtful.any():
            values[doubtful] = 0.0
        total = ((values * 2.0**27).astype(np.int64) << 8) + _HALF_UNITS[decimals]
        digits = total * 5**decimals >> 35 - decimals
        doubtful |= unsure | (total >= 10**scale << 35)
        minus_zero = (exponents == 0) & (magnitudes < 0.5) & ("-" in self.exponent_of_small_zero)
        return Split(digits, abs(exponents), (exponents < 0) | minus_zero, doubtful)


_UNITS = [10**decimals for decimals in range(10)]
_HALF_UNITS = [((1 << 35) // unit + 1) >> 1 for unit in _UNITS]
_EXPONENTS = {n: f"E{'-' if n < 0 else ' '}{abs(n) % 100:02d}" for n in range(-150, 150)}
# By a host number's exponent field: the place in POWERS of the least one above that binade's start.
_LEAST_POWER_ABOVE = np.searchsorted(POWER_ARRAY, (np.arange(2048) << 52).view(np.float64), side="right")
