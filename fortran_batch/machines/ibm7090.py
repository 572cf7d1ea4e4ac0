"""The IBM 7090 under FORTRAN II, as recorded from IBM's compiler and library on two simulators."""

from __future__ import annotations

from math import frexp, ldexp
from typing import Any

import numpy as np

from fortran_batch.machines.arithmetic import Arithmetic, Array, Value, absolute
from fortran_batch.machines.ibm709x.conversion import (
    DIGITS_LIMIT,
    DOUBLE_SHAPE,
    FARTHEST,
    POWER_ARRAY,
    POWERS,
    SCALING,
    LibraryConversion,
    build_storage,
    kept_digits,
    power_of_ten,
)
from fortran_batch.machines.ibm709x.format_rules import FORTRAN_II
from fortran_batch.machines.ibm709x.single import Single, nearest_words
from fortran_batch.machines.indicators import Indicators, Trouble
from fortran_batch.machines.integers import SignMagnitudeIntegers
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.softfloat import SoftFloat
from fortran_batch.machines.storage import RawInteger, Word
from fortran_batch.machines.wordcode.operations import Operations


class Fortran2Single(Single):
    def sqrt(self, a: Any) -> Value:
        """A negative argument comes back as it is."""
        if a < 0:
            self.indicators.signal(Trouble.NEGATIVE_ROOT)
        mantissa, exponent = frexp(a)
        return ldexp(*_root(int(mantissa * 2**35), exponent)) if a > 0 else float(a)

    def sqrt_array(self, a: Array) -> Array:
        if (a < 0).any():
            self.indicators.signal(Trouble.NEGATIVE_ROOT)
        mantissas, exponents = np.frexp(np.where(a > 0, a, 1.0))
        fractions, exponents = _root((mantissas * 2**35).astype(np.int64), exponents.astype(np.int64))
        return np.where(a > 0, np.ldexp(fractions, exponents.astype(np.int32)), a)


def _root(fraction: Any, exponent: Any) -> tuple[Any, Any]:
    """The library's linear guess and two Newton steps in fixed point, on integers or arrays of them."""
    odd = exponent % 2
    radicand = (fraction + 37) >> odd
    guess = odd * ((14 * radicand >> 4) + 0o107250456615) + (1 - odd) * ((37 * radicand >> 6) + 0o154000000000)
    low = odd * (14 * radicand % 16 << 31) + (1 - odd) * ((37 * radicand % 64 << 29) + (radicand >> 6))
    quotient, rest = divmod((radicand << 14) + (low >> 21), guess)
    total = (quotient << 21) + guess
    low = (total % 2 << 34) + (((rest << 21) + low % (1 << 21)) % (1 << 35) >> 1)
    guess = total >> 1 | (1 << 21) - 1
    # The last dividend has 70 bits, so it is divided in two steps.
    high, rest = divmod((radicand << 17) + (low >> 18), guess)
    quotient = (high << 18) + ((rest << 18) + low % (1 << 18)) // guess
    return (quotient + guess) >> 9, ((exponent + 1) >> 1) - 27


class DecrementIntegers(SignMagnitudeIntegers):
    """17 bits in the word's decrement. The 18 bits below matter only when a word holds text."""

    def __init__(self, indicators: Indicators):
        super().__init__(indicators, shift=18)

    def add(self, a: int, b: int, held: bool = False) -> int:
        return super().add(a, b, held) if a + b else self._zero(a, b, 1)

    def subtract(self, a: int, b: int, held: bool = False) -> int:
        return super().subtract(a, b, held) if a - b else self._zero(a, b, -1)

    def _zero(self, a: int, b: int, sign: int) -> int:
        total = self._address(a) + sign * self._address(b)
        if not total:
            return self.signed(0, self.is_negative(a))
        return RawInteger.of(0, (Word((total < 0) << 35 | abs(total)),))

    def _address(self, a: int) -> int:
        address = self.encode(a) % (1 << self.shift)
        return -address if self.is_negative(a) else address

    def over_zero(self, magnitude: int) -> int:
        return 0

    def power(self, base: int, exponent: int) -> int:
        return self.minus_zero if exponent < 0 and abs(base) > 1 else super().power(base, exponent)

    def truncate(self, value: Value) -> int:
        if absolute(value) >= 1 << 27:
            return self.signed(int(ldexp(frexp(absolute(value))[0], 27)), value < 0)
        return super().truncate(value)


class Fortran2Conversion(LibraryConversion):
    exponent_of_small_zero = "E-00"

    def read(self, digits: str, power: int, arithmetic: Arithmetic) -> Value:
        if arithmetic.bits > 27:
            return super().read(digits, power, arithmetic)
        value: Value = int(digits)
        if not value:
            return 0.0
        if value < 1 << 27:
            value = float(value)
        else:
            whole, dropped = kept_digits(digits)
            value, power = SCALING.nearest(whole), power + dropped
        if not -2 * FARTHEST <= power <= FARTHEST:
            # The library ran off the end of its table of powers, and got zero or next to it.
            arithmetic.indicators.signal(Trouble.OVERFLOW if power > 0 else Trouble.UNDERFLOW)
            return 0.0
        if power < -FARTHEST:
            value, power = arithmetic.divide(value, power_of_ten(FARTHEST)), power + FARTHEST
        if power < 0:
            return arithmetic.divide(value, power_of_ten(-power))
        return arithmetic.multiply(value, power_of_ten(power))

    def read_many(self, digits: Array, powers: Array, arithmetic: Arithmetic) -> tuple[Array, Array] | None:
        if arithmetic.bits > 27:
            return None
        words = nearest_words(digits)
        factors = POWER_ARRAY.take(abs(powers) + FARTHEST, mode="clip")
        values = SCALING.divide_arrays(words, factors)
        if (up := powers > 0).any():
            values[up] = SCALING.multiply_arrays(words[up], factors[up])
        return values, (digits >= DIGITS_LIMIT) | (abs(powers) > 27)

    def scaled(self, magnitude: float, exponent: int) -> tuple[float, int]:
        while not -FARTHEST <= exponent <= FARTHEST:
            step = FARTHEST if exponent > 0 else -FARTHEST
            magnitude, exponent = SCALING.multiply(magnitude, power_of_ten(-step)), exponent - step
        return SCALING.multiply(magnitude, POWERS[FARTHEST - exponent]), 0

    def scaled_many(self, magnitudes: Array, exponents: Array) -> tuple[Array, Array]:
        values = SCALING.multiply_arrays(magnitudes, POWER_ARRAY.take(FARTHEST - exponents, mode="clip"))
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


def _operations() -> Operations:
    from fortran_batch.machines.ibm709x.fortran2.operations import OPERATIONS

    return OPERATIONS


def build() -> Machine:
    indicators = Indicators()
    single, double = Fortran2Single(indicators), SoftFloat(DOUBLE_SHAPE, indicators)
    double.zero_base_is_returned = True
    integers = DecrementIntegers(indicators)
    storage = build_storage(single, double, integers)
    return Machine(
        "ibm7090",
        indicators,
        single,
        double,
        integers,
        storage,
        Fortran2Conversion(),
        FORTRAN_II,
        "fortran2",
        operations=_operations,
    )
