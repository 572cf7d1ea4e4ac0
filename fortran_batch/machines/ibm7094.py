"""The IBM 7094 under FORTRAN IV, as recorded from IBM's compiler and library on one simulator.

The recorded library looks altered by its site. For G, D, ten or more decimals, an exponent in F input
and reversion we follow the FORTRAN 66 standard instead.
"""

from __future__ import annotations

from math import frexp, ldexp

import numpy as np

from fortran_batch.machines.arithmetic import Arithmetic, Array, Value
from fortran_batch.machines.conversion import shifted
from fortran_batch.machines.ibm709x.conversion import (
    DIGITS_LIMIT,
    DOUBLE_SHAPE,
    FARTHEST,
    POWER_ARRAY,
    SCALING,
    LibraryConversion,
    build_storage,
    kept_digits,
    power_of_ten,
)
from fortran_batch.machines.ibm709x.format_rules import FORTRAN_IV
from fortran_batch.machines.ibm709x.single import Single, nearest_words
from fortran_batch.machines.indicators import Indicators, Trouble
from fortran_batch.machines.integers import SignMagnitudeIntegers
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.softfloat import SoftFloat
from fortran_batch.machines.wordcode.operations import Operations

# The library also printed storage addresses, which cannot be known; those lines are left out.
TROUBLE_LINES = {
    Trouble.NEGATIVE_ROOT: ("0SQRT(-X) NOT ALLOWED", "0EVALUATE FOR +X"),
    Trouble.LOG_OF_ZERO: ("0ALOG(0) OR ALOG10(0) NOT ALLOWED", "0SET RESULT = -OMEGA"),
    Trouble.NEGATIVE_LOG: ("0ALOG(-X) OR ALOG10(-X) NOT ALLOWED", "0EVALUATE FOR +X"),
    Trouble.EXP_OVERFLOW: ("0EXP(X), X GRT THAN 88.029692 NOT ALLOWED", "0SET RESULT = + OMEGA"),
    Trouble.ZERO_TO_ZERO: ("0EXPONENTIATION ERROR 0**0", "0SET RESULT =0"),
}

# An exponent of 50 was recorded to give the largest number, and one of 100000 to give zero.
_WILD_EXPONENT = 1000
_WORD = 1 << 27


class Fortran4Conversion(LibraryConversion):
    def read(self, digits: str, power: int, arithmetic: Arithmetic) -> Value:
        if power >= _WILD_EXPONENT and int(digits):
            arithmetic.indicators.signal(Trouble.OVERFLOW)
            return 0.0
        if arithmetic.bits > 27:
            return super().read(digits, power, arithmetic)
        whole, dropped = kept_digits(digits)
        return super().read(str(whole), power + dropped, arithmetic)

    def read_many(self, digits: Array, powers: Array, arithmetic: Arithmetic) -> tuple[Array, Array] | None:
        if arithmetic.bits > 27:
            return None
        values, too_far = shifted(digits, powers)
        looks_tied = values.view(np.int64) & (1 << 26) - 1 == 1 << 25
        return nearest_words(values), too_far | looks_tied | (digits >= DIGITS_LIMIT)

    def scaled(self, magnitude: float, exponent: int) -> tuple[float, int]:
        while abs(exponent) > FARTHEST:
            step = FARTHEST if exponent > 0 else -FARTHEST
            magnitude, exponent = self.scaled(magnitude, step)[0], exponent - step
        factor = power_of_ten(abs(exponent))
        value = SCALING.divide(magnitude, factor) if exponent > 0 else SCALING.multiply(magnitude, factor)
        if not 0 < value < 1:
            return value, 0
        tail = _quotient_tail(magnitude, factor, value) if exponent > 0 else _product_tail(magnitude, factor)
        return value, tail

    def scaled_many(self, magnitudes: Array, exponents: Array) -> tuple[Array, Array]:
        factors = POWER_ARRAY.take(abs(exponents) + FARTHEST, mode="clip")
        values = SCALING.multiply_arrays(magnitudes, np.where(exponents > 0, 1.0, factors))
        values = SCALING.divide_arrays(values, np.where(exponents > 0, factors, 1.0))
        return values, values < 1

    def fixed(self, value: Value, width: int, decimals: int, scale: int, double: bool) -> str:
        if decimals >= 10 or (double and value):
            return super().fixed(value, width, decimals, scale, double)
        return self.library_fixed(value, width, decimals, scale)

    def exponential(self, value: Value, width: int, decimals: int, scale: int, letter: str, double: bool) -> str:
        if decimals >= 10 or letter == "D":
            return super().exponential(value, width, decimals, scale, letter, double)
        value = SCALING.shorten(value) if double else value
        return self.library_exponential(value, width, decimals, scale, carries=True)


def _parts(value: float) -> tuple[int, int]:
    mantissa, exponent = frexp(value)
    return int(mantissa * _WORD), exponent


def _product_tail(magnitude: float, factor: float) -> int:
    (fraction, exponent), (factor_fraction, factor_exponent) = _parts(magnitude), _parts(factor)
    return fraction * factor_fraction << 35 >> 54 - exponent - factor_exponent & 0xFF


def _quotient_tail(magnitude: float, divisor: float, quotient: float) -> int:
    """The library adds the division's remainder, unscaled, to the bits that splitting dropped."""
    fraction, exponent = _parts(magnitude)
    divisor_fraction = _parts(divisor)[0]
    step = int(fraction >= divisor_fraction)
    remainder = (fraction << 27 - step) % divisor_fraction
    dropped = int(ldexp(quotient, 54)) % _WORD
    height = exponent + step
    total = (dropped >> max(height, 0)) + (remainder >> max(-height, 0))
    return (total >> 1 if total >= _WORD else total) >> 19


def _operations() -> Operations:
    from fortran_batch.machines.ibm709x.fortran4.operations import OPERATIONS

    return OPERATIONS


def build() -> Machine:
    indicators = Indicators()
    single, double = Single(indicators), SoftFloat(DOUBLE_SHAPE, indicators)
    double.zero_base_is_returned = True
    integers = SignMagnitudeIntegers(indicators)
    storage = build_storage(single, double, integers)
    conversion = Fortran4Conversion()
    return Machine(
        "ibm7094",
        indicators,
        single,
        double,
        integers,
        storage,
        conversion,
        FORTRAN_IV,
        "fortran4",
        TROUBLE_LINES,
        operations=_operations,
    )
