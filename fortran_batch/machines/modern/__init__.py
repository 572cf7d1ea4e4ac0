"""Today's machine: IEEE double for both precisions, 64-bit integers and Fortran 2008 output."""

from __future__ import annotations

import math
import struct
import sys
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from fortran_batch.machines.arithmetic import Arithmetic, Array, Value
from fortran_batch.machines.conversion import Conversion, shifted
from fortran_batch.machines.indicators import ArithmeticFault, Indicators, Trouble
from fortran_batch.machines.integers import Integers
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.modern.format_rules import FORTRAN_2008
from fortran_batch.machines.softfloat import root_ratio
from fortran_batch.machines.storage import Storage, byte_code

if TYPE_CHECKING:
    from fortran_batch.machines.wordcode.operations import Operations


class Ieee(Arithmetic):
    bits = 53
    largest = sys.float_info.max

    def nearest(self, numerator: int, denominator: int = 1) -> Value:
        try:
            value = numerator / denominator
        except OverflowError:
            self.indicators.signal(Trouble.OVERFLOW)
            return math.inf if numerator > 0 else -math.inf
        if numerator and not value:
            self.indicators.signal(Trouble.UNDERFLOW)
        return value

    def round(self, value: Value) -> Value:
        return value if isinstance(value, float) else super().round(value)

    def round_array(self, values: Array) -> Array:
        return values if values.dtype == float else super().round_array(values)

    def _overflowed(self, result: float, a: Value, b: Value) -> float:
        if math.isfinite(a) and math.isfinite(b):
            self.indicators.signal(Trouble.OVERFLOW)
        return result

    # result - result is zero unless the result is infinite or no number.
    def add(self, a: Any, b: Any) -> Any:
        result = a + b
        return self._overflowed(result, a, b) if result - result else result

    def multiply(self, a: Any, b: Any) -> Any:
        result = a * b
        return self._overflowed(result, a, b) if result - result else result

    def divide(self, a: Any, b: Any) -> Any:
        if not b:
            self.indicators.signal(Trouble.DIVIDE_CHECK)
            return a * math.copysign(math.inf, b)
        result = a / b
        return self._overflowed(result, a, b) if result - result else result

    def sqrt(self, a: Value) -> Value:
        if a < 0:
            self.indicators.signal(Trouble.NEGATIVE_ROOT)
            return math.nan
        return math.sqrt(a)


class Exact(Arithmetic):
    """Rational arithmetic, in which a kernel gives the true result for the numbers it was handed."""

    bits = 200  # Roots alone are cut short, and to this.
    largest = math.inf
    dtype = object

    def nearest(self, numerator: int, denominator: int = 1) -> Value:
        return Fraction(numerator, denominator) or 0.0

    def add(self, a: Value, b: Value) -> Value:
        return _rational(a) + _rational(b) or 0.0

    def multiply(self, a: Value, b: Value) -> Value:
        return _rational(a) * _rational(b) or 0.0

    def divide(self, a: Value, b: Value) -> Value:
        if not b:
            self.indicators.signal(Trouble.DIVIDE_CHECK)
            return 0.0
        return _rational(a) / _rational(b) or 0.0

    def sqrt(self, a: Value) -> Value:
        if a < 0:
            self.indicators.signal(Trouble.NEGATIVE_ROOT)
        return self.nearest(*root_ratio(abs(_rational(a)), self.bits))


def _rational(value: Value) -> Fraction:
    if not isinstance(value, float):
        return value
    if not math.isfinite(value):
        raise ArithmeticFault(Trouble.OVERFLOW)
    return Fraction(value)


class Fortran2008(Conversion):
    ties_to_even = True
    exact_digits = 15
    signed_zero = True

    def read_many(self, digits: Array, powers: Array, arithmetic: Arithmetic) -> tuple[Array, Array] | None:
        values, too_far = shifted(digits, powers)
        return values, too_far | (digits >= 2.0**53)

    def fixed(self, value: Value, width: int, decimals: int, scale: int, double: bool) -> str:
        return self._special(value, width) or super().fixed(value, width, decimals, scale, double)

    def exponential(self, value: Value, width: int, decimals: int, scale: int, letter: str, double: bool) -> str:
        return self._special(value, width) or super().exponential(value, width, decimals, scale, letter, double)

    def general(self, value: Value, width: int, decimals: int, scale: int, double: bool) -> str:
        if not value and decimals and width > 4:
            return self.fixed(value, width - 4, decimals - 1, 0, double) + "    "
        return self._special(value, width) or super().general(value, width, decimals, scale, double)

    def _special(self, value: Value, width: int) -> str:
        if not isinstance(value, float) or math.isfinite(value):
            return ""
        text = "NaN" if math.isnan(value) else self.sign(value) + "Infinity"
        return self.fitted(text if len(text) <= width else text.removesuffix("inity"), width)


class _DoubleWord:
    """A double, followed by `spare_bits` of padding so that storage is laid out as the old jobs expect."""

    def __init__(self, spare_bits: int):
        self.spare_bits = spare_bits

    def encode(self, value: Value) -> int:
        return int.from_bytes(struct.pack(">d", value)) << self.spare_bits

    def decode(self, bits: int) -> float:
        value: float = struct.unpack(">d", (bits >> self.spare_bits).to_bytes(8))[0]
        return value


def _operations() -> Operations:
    from fortran_batch.machines.modern.operations import OPERATIONS

    return OPERATIONS


def build() -> Machine:
    indicators = Indicators()
    double, integers = Ieee(indicators), Integers(64)
    characters = byte_code(6, "latin-1")._replace(is_elastic=True)
    storage = Storage(64, characters, integers, _DoubleWord(0), _DoubleWord(64), double_is_padded=True)
    return Machine(
        "modern",
        indicators,
        double,
        double,
        integers,
        storage,
        Fortran2008(),
        format_rules=FORTRAN_2008,
        replays_defects=False,
        keeps_size_limits=False,
        solves_accurately=True,
        has_infinities=True,
        operations=_operations,
    )
