"""How FORTRAN IV read and wrote a number: input is rounded, and output is scaled by truncating operations.

The recorded library looks altered by its site. For G, and for ten or more decimals in E and F, we follow
the FORTRAN 66 standard instead.
"""

from __future__ import annotations

from bisect import bisect_right
from functools import cache

from fortran_batch.lazy import np
from fortran_batch.machines.arithmetic import Arithmetic, Array, Value, absolute
from fortran_batch.machines.conversion import shifted
from fortran_batch.machines.ibm709x import doubles
from fortran_batch.machines.ibm709x.conversion import (
    DIGITS_LIMIT,
    EXPONENTS,
    FARTHEST,
    POWERS,
    SCALING,
    LibraryConversion,
    kept_digits,
    power_of_ten,
)
from fortran_batch.machines.ibm709x.floating import long_divide, long_multiply
from fortran_batch.machines.ibm709x.packing import DOUBLE, PlainDouble
from fortran_batch.machines.ibm709x.pairs import DOUBLE_WHOLE, long_fraction
from fortran_batch.machines.ibm709x.single import nearest_words
from fortran_batch.machines.ibm709x.words import FRACTION, ONE, characteristic
from fortran_batch.machines.indicators import Indicators, Trouble
from fortran_batch.machines.wordcode import Pair, listener

# An exponent of 50 was recorded to give the largest number, and one of 100000 to give zero.
_WILD_EXPONENT = 1000
_MOST_D_DECIMALS = 17


class Fortran4Conversion(LibraryConversion):
    def read(self, digits: str, power: int, arithmetic: Arithmetic) -> Value:
        if power >= _WILD_EXPONENT and int(digits):
            arithmetic.indicators.signal(Trouble.OVERFLOW)
            return 0.0
        whole, dropped = kept_digits(digits, DIGITS_LIMIT**2 if arithmetic.bits > 27 else DIGITS_LIMIT)
        return super().read(str(whole), power + dropped, arithmetic)

    def read_many(self, digits: Array, powers: Array, arithmetic: Arithmetic) -> tuple[Array, Array] | None:
        if arithmetic.bits > 27:
            return None
        values, too_far = shifted(digits, powers)
        looks_tied = values.view(np.int64) & (1 << 26) - 1 == 1 << 25
        return nearest_words(values), too_far | looks_tied | (digits >= DIGITS_LIMIT)

    def scaled(self, word: int, exponent: int) -> tuple[int, int]:
        while abs(exponent) > FARTHEST:
            step = FARTHEST if exponent > 0 else -FARTHEST
            word, exponent = self.scaled(word, step)[0], exponent - step
        high, low = (long_divide if exponent > 0 else long_multiply)(word, power_of_ten(abs(exponent)))
        if not 0 < high < ONE:
            return high, 0
        # The bits from the 28th after the point to the 54th. An unnormalized word below 1 may have 1's characteristic.
        dropped = long_fraction((high, 0 if exponent > 0 else low)) << 1 >> 129 - characteristic(high) & FRACTION
        if exponent > 0:
            # The library adds the division's remainder to them, though it has not been divided.
            height = characteristic(low) - 101
            dropped = (dropped >> max(height, 0)) + ((low & FRACTION) >> max(-height, 0))
        return high, dropped >> (20 if dropped > FRACTION else 19)

    def scaled_many(self, magnitudes: Array, exponents: Array) -> tuple[Array, Array]:
        factors = np.take(POWERS, abs(exponents) + FARTHEST, mode="clip")
        values = SCALING.multiply_arrays(magnitudes, np.where(exponents > 0, 1.0, factors))
        values = SCALING.divide_arrays(values, np.where(exponents > 0, factors, 1.0))
        return values, values < 1

    def fixed(self, value: Value, width: int, decimals: int, scale: int, double: bool) -> str:
        if decimals >= 10 or (double and value):
            return super().fixed(value, width, decimals, scale, double)
        return self.library_fixed(value, width, decimals, scale)

    def exponential(self, value: Value, width: int, decimals: int, scale: int, letter: str, double: bool) -> str:
        if letter == "D":
            return self.fitted(
                self.sign(value) + _d_field(absolute(value), min(decimals, _MOST_D_DECIMALS), scale), width
            )
        if decimals >= 10:
            return super().exponential(value, width, decimals, scale, letter, double)
        value = SCALING.shorten(value) if double else value
        return self.library_exponential(value, width, decimals, scale, carries=True)


def _d_field(magnitude: Value, decimals: int, scale: int) -> str:
    """As an E field is made, but in double precision and with a fraction of 70 bits."""
    if not magnitude:
        return "0." + " " * (decimals + 4)
    words = DOUBLE.word(magnitude)
    exponent = bisect_right(range(-FARTHEST, FARTHEST + 1), words, key=_double_power_of_ten) - FARTHEST - scale
    whole, fraction = _d_digits(words, exponent, decimals)
    if whole >= 10 ** abs(scale):
        exponent += 1
        whole, fraction = _d_digits(words, exponent, decimals)
    # Its first product by ten loses two bits.
    digits = (fraction + (fraction >> 2)) * 8 * 10**decimals // 10 >> 70
    return f"{whole}.{str(digits + 10**decimals)[1:]}D{EXPONENTS[exponent][1:]}"


def _d_digits(words: Pair, exponent: int, decimals: int) -> Pair:
    """The whole part and the fraction of a double over ten to the exponent, with half a last decimal added."""
    listener.set(SCALING.indicators.signal)
    while exponent:
        step = max(-FARTHEST, min(exponent, FARTHEST))
        words = (doubles.divide if step > 0 else doubles.multiply)(words, _double_power_of_ten(abs(step)))
        exponent -= step
    fixed = long_fraction(words) << characteristic(words[0]) >> DOUBLE_WHOLE - 54
    half_unit: int = (1 << 69) // 10**decimals
    return divmod((fixed << 16) + half_unit, 1 << 70)


@cache
def _double_power_of_ten(exponent: int) -> Pair:
    words: Pair = DOUBLE.word(PlainDouble(Indicators()).nearest(10 ** max(exponent, 0), 10 ** max(-exponent, 0)))
    return words
