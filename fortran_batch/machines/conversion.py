"""Decimal conversion by exact rounding, with each machine's manner of spelling the result."""

from __future__ import annotations

from math import floor, log10
from typing import NamedTuple

from fortran_batch.lazy import np
from fortran_batch.machines.arithmetic import Arithmetic, Array, Value, absolute, is_negative

# No machine reaches this power of ten, and working out a far greater one would take for ever.
_FARTHEST_POWER = 5000
# The methods that have a hand in an F or E field.
_WRITING = {"fitted", "fixed", "exponential", "sign", "exponent", "pointed", "scaled_digits", "significant_digits"}


class Split(NamedTuple):
    """The parts of many E fields."""

    digits: Array
    exponent_sizes: Array
    exponent_is_negative: Array
    # The values that `exponential` must do again.
    doubtful: Array


class Conversion:
    """Values in, text out. Text may be longer or shorter than its field until `fitted` sees it."""

    leading_zero = "0"
    positive_exponent = "+"
    overflow_fill = "*"
    ties_to_even = False
    signed_zero = False
    # Up to this many digits, F and E fields that are not zero and that fit are known to be as this class writes
    # them, so arrays can be done at once. A subclass that writes in its own way has none, unless it says so itself.
    exact_digits = 15

    def __init_subclass__(cls) -> None:
        if "exact_digits" not in vars(cls) and vars(cls).keys() & _WRITING:
            cls.exact_digits = 0

    def read(self, digits: str, power: int, arithmetic: Arithmetic) -> Value:
        """The value of `digits` times ten to the power."""
        power = max(-_FARTHEST_POWER, min(power, _FARTHEST_POWER))
        return arithmetic.nearest(int(digits) * 10 ** max(power, 0), 10 ** max(-power, 0))

    def constant(self, digits: str, power: int, arithmetic: Arithmetic, options: tuple[str, ...]) -> Value:
        """`read`, as a compiler with these options did it for a constant in the source."""
        return self.read(digits, power, arithmetic)

    def read_many(self, digits: Array, powers: Array, arithmetic: Arithmetic) -> tuple[Array, Array] | None:
        """`read` for arrays, with a mask of the values that it must do again. None: no quick way."""
        return None

    def split_many(self, magnitudes: Array, decimals: int, scale: int) -> Split | None:
        """`exponential` for arrays, with a scale of 0 or 1. None: no quick way."""
        significant = decimals + scale
        if significant > self.exact_digits:
            return None
        with np.errstate(all="ignore"):
            logarithms = np.floor(np.log10(magnitudes))
        exponents = np.where(np.isfinite(logarithms), logarithms, 0).astype(np.int64) + 1
        digits, doubtful = _rounded(magnitudes, significant - exponents, 10**significant)
        # Beside a power of ten, the logarithm may have fallen on the wrong side.
        doubtful |= digits <= 10 ** (significant - 1)
        return Split(digits, abs(exponents - scale), exponents < scale, doubtful)

    def fixed_many(self, magnitudes: Array, decimals: int, scale: int) -> tuple[Array, Array] | None:
        """The digits of many F fields as integers, and a mask of those that `fixed` must do. None: no quick way."""
        if not self.exact_digits:
            return None
        return _rounded(magnitudes, np.array(decimals + scale), 10**self.exact_digits)

    def fitted(self, text: str, width: int) -> str:
        if len(text) > width and text.lstrip("-").startswith("0.") and not text.endswith("."):
            text = text.replace("0.", ".", 1)
        return text.rjust(width) if len(text) <= width else self.overflow_fill * width

    def integer(self, magnitude: int, negative: bool, width: int) -> str:
        return self.fitted("-" * negative + str(magnitude), width)

    def fixed(self, value: Value, width: int, decimals: int, scale: int, double: bool) -> str:
        digits = self.scaled_digits(absolute(value), decimals + scale)
        return self.fitted(self.sign(value) + self.pointed(digits, decimals), width)

    def exponential(self, value: Value, width: int, decimals: int, scale: int, letter: str, double: bool) -> str:
        significant = decimals + 1 if scale > 0 else decimals + scale
        if scale > decimals + 1 or significant < 1:
            return self.overflow_fill * width
        digits, exponent = self.significant_digits(absolute(value), significant) if value else (0, scale)
        mantissa = self.pointed(digits, decimals + 1 - scale if scale > 0 else decimals)
        return self.fitted(self.sign(value) + mantissa + self.exponent(exponent - scale, letter), width)

    def general(self, value: Value, width: int, decimals: int, scale: int, double: bool) -> str:
        if value and decimals and width > 4:
            exponent = self.significant_digits(absolute(value), decimals)[1]
            if 0 <= exponent <= decimals:
                return self.fixed(value, width - 4, decimals - exponent, 0, double) + "    "
        return self.exponential(value, width, decimals, scale, "E", double)

    def sign(self, value: Value) -> str:
        return "-" if (is_negative(value) if self.signed_zero else value < 0) else ""

    def exponent(self, exponent: int, letter: str) -> str:
        sign = "-" if exponent < 0 else self.positive_exponent
        return f"{letter}{sign}{abs(exponent):02d}" if abs(exponent) < 100 else f"{exponent:+d}"

    def pointed(self, digits: int, decimals: int) -> str:
        text = str(digits).zfill(decimals)
        point = len(text) - decimals
        return f"{text[:point] or self.leading_zero}.{text[point:]}"

    def scaled_digits(self, magnitude: Value, power: int) -> int:
        top, bottom = magnitude.as_integer_ratio()
        bottom *= 10 ** max(-power, 0)
        whole, rest = divmod(top * 10 ** max(power, 0), bottom)
        goes_up = 2 * rest > bottom or (2 * rest == bottom and not (self.ties_to_even and whole % 2 == 0))
        return int(whole + goes_up)

    def significant_digits(self, magnitude: Value, count: int) -> tuple[int, int]:
        """`count` digits, and the power of ten by which they are multiplied when read as a fraction."""
        exponent = floor(log10(magnitude) - 1e-9) + 1
        while (digits := self.scaled_digits(magnitude, count - exponent)) >= 10**count:
            exponent += 1
        return digits, exponent


EXACT_POWERS = [float(10**n) for n in range(23)]


def shifted(values: Array, powers: Array) -> tuple[Array, Array]:
    """values * 10**powers in one correctly rounded step, with a mask of those too far for that."""
    distance: Array = abs(powers)
    factors = np.take(EXACT_POWERS, distance, mode="clip")
    with np.errstate(over="ignore"):
        return np.where(powers < 0, values / factors, values * factors), distance >= len(EXACT_POWERS)


def _rounded(magnitudes: Array, powers: Array, limit: int) -> tuple[Array, Array]:
    """The integers nearest to magnitudes * 10**powers, with a mask of zeros, ties and those not below the limit.

    The limit is low enough for every tie to be a float, so one correctly rounded step cannot cross one.
    """
    values, too_far = shifted(magnitudes, powers)
    nearest = np.rint(values)
    with np.errstate(invalid="ignore"):
        sure = (abs(values - nearest) < 0.5) & (nearest < limit) & (magnitudes > 0) & ~too_far
    return np.where(sure, nearest, 0.0).astype(np.int64), ~sure
