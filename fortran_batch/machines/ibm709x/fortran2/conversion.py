"""How FORTRAN II read and wrote a number: by one truncating product or quotient with a power of ten."""

from __future__ import annotations

from math import floor, ulp

from fortran_batch.lazy import np
from fortran_batch.machines.arithmetic import Arithmetic, Array, Value, absolute
from fortran_batch.machines.ibm709x.conversion import (
    DIGITS_LIMIT,
    FARTHEST,
    POWERS,
    SCALING,
    LibraryConversion,
    kept_digits,
    power_of_ten,
)
from fortran_batch.machines.ibm709x.floating import divide, multiply
from fortran_batch.machines.ibm709x.packing import SINGLE
from fortran_batch.machines.ibm709x.single import nearest_words
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.wordcode import listener

# Divisors with so few bits that the host's quotient chops to the machine's, by the power that they scale by.
_SHORT_DIVISORS = {-decimals: 10.0**decimals for decimals in range(11)}


class Fortran2Conversion(LibraryConversion):
    exponent_of_small_zero = "E-00"

    def read(self, digits: str, power: int, arithmetic: Arithmetic) -> Value:
        if arithmetic.bits > 27:
            return super().read(digits, power, arithmetic)
        if power in _SHORT_DIVISORS and (whole := int(digits)) < 1 << 27:
            quotient = whole / _SHORT_DIVISORS[power]
            last_place = ulp(quotient) * 2.0**26
            return floor(quotient / last_place) * last_place
        whole, dropped = kept_digits(digits)
        if not whole:
            return 0.0
        power += dropped
        if not -2 * FARTHEST <= power <= FARTHEST:
            # The library ran off the end of its table of powers, and got zero or next to it.
            arithmetic.indicators.signal(Trouble.OVERFLOW if power > 0 else Trouble.UNDERFLOW)
            return 0.0
        listener.set(arithmetic.indicators.signal)
        word = SINGLE.codec.encode(whole if whole < 1 << 27 else SCALING.nearest(whole))
        if power < -FARTHEST:
            word, power = divide(word, power_of_ten(FARTHEST)), power + FARTHEST
        word = divide(word, power_of_ten(-power)) if power < 0 else multiply(word, power_of_ten(power))
        value: float = SINGLE.codec.decode(word)
        return value

    def read_many(self, digits: Array, powers: Array, arithmetic: Arithmetic) -> tuple[Array, Array] | None:
        if arithmetic.bits > 27:
            return None
        words = nearest_words(digits)
        factors = np.take(POWERS, abs(powers) + FARTHEST, mode="clip")
        values = SCALING.divide_arrays(words, factors)
        if (up := powers > 0).any():
            values[up] = SCALING.multiply_arrays(words[up], factors[up])
        return values, (digits >= DIGITS_LIMIT) | (abs(powers) > 27)

    def scaled(self, word: int, exponent: int) -> tuple[int, int]:
        while not -FARTHEST <= exponent <= FARTHEST:
            step = FARTHEST if exponent > 0 else -FARTHEST
            word, exponent = multiply(word, power_of_ten(-step)), exponent - step
        return multiply(word, power_of_ten(-exponent)), 0

    def scaled_many(self, magnitudes: Array, exponents: Array) -> tuple[Array, Array]:
        values = SCALING.multiply_arrays(magnitudes, np.take(POWERS, FARTHEST - exponents, mode="clip"))
        return values, np.zeros(1, bool)

    def fixed(self, value: Value, width: int, decimals: int, scale: int, double: bool) -> str:
        return self.library_fixed(SCALING.shorten(value) if double else value, width, decimals % 10, scale)

    def exponential(self, value: Value, width: int, decimals: int, scale: int, letter: str, double: bool) -> str:
        value = SCALING.shorten(value) if double else value
        return self.library_exponential(value, width, decimals % 10, scale, carries=False)

    def general(self, value: Value, width: int, decimals: int, scale: int, double: bool) -> str:
        # The one recorded G field keeps all its decimals.
        if 0.1 <= absolute(value) < 10**decimals and width > 4:
            return self.fixed(value, width - 4, decimals, 0, double) + "    "
        return self.exponential(value, width, decimals, scale, "E", double)
