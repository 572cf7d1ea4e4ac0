"""Reals and doubles as the exact values that Python holds: their range, their rounding, and their words."""

from __future__ import annotations

from math import copysign, frexp, ldexp
from typing import Any

from fortran_batch.machines.arithmetic import Value, absolute
from fortran_batch.machines.ibm709x.words import FRACTION, SIGN, WHOLE, characteristic, clamped
from fortran_batch.machines.indicators import Indicators
from fortran_batch.machines.sign_magnitude import SignMagnitudeWord
from fortran_batch.machines.softfloat import Shape, SoftFloat
from fortran_batch.machines.wordcode.values import Packing

_SINGLE_SHAPE = Shape(27, lowest_exponent=-128, highest_exponent=127, chops=True, guard_bits=27, signed_zero=True)
_DOUBLE_SHAPE = _SINGLE_SHAPE._replace(bits=54, guard_bits=0)
# Below this, a double's low word underflows.
_LEAST_LONG = 2.0**-102


class PlainSingle(SoftFloat):
    """The rule that the single-precision instructions follow."""

    zero_base_is_returned = True

    def __init__(self, indicators: Indicators):
        super().__init__(_SINGLE_SHAPE, indicators)


class PlainDouble(SoftFloat):
    """What a double can hold. Of the operations, only the 7094's double add follows so plain a rule."""

    zero_base_is_returned = True

    def __init__(self, indicators: Indicators):
        super().__init__(_DOUBLE_SHAPE, indicators)

    def fit(self, numerator: int, denominator: int, chop: bool) -> Value:
        value = super().fit(numerator, denominator, chop)
        if 0 < absolute(value) < _LEAST_LONG:
            return PlainSingle(self.indicators).fit(numerator, denominator, chop)
        return value


class _SingleWord:
    def encode(self, value: Any) -> int:
        mantissa, exponent = frexp(value)
        if not mantissa:
            return SIGN if copysign(1.0, value) < 0 else 0
        if exponent < -128:  # Only an unnormalised word is so small.
            mantissa, exponent = ldexp(mantissa, exponent + 128), -128
        fraction = int(mantissa * 2.0**27)
        return exponent + 128 << 27 | (fraction if mantissa > 0 else SIGN - fraction)

    def decode(self, bits: int) -> float:
        size = ldexp(bits & FRACTION, (bits >> 27 & 0o377) - WHOLE)
        return -size if bits & SIGN else size


class _DoubleWords:
    """The low word repeats the sign, and its characteristic is 27 less."""

    joined = SignMagnitudeWord(PlainDouble(Indicators()), 8)

    def encode(self, value: Value) -> int:
        high, low_fraction = divmod(self.joined.encode(value), 1 << 27)
        return high << 36 | clamped(high & SIGN, characteristic(high) - 27, low_fraction)

    def decode(self, bits: int) -> Value:
        return self.joined.decode(bits >> 36 << 27 | bits & FRACTION)


SINGLE, DOUBLE = Packing(_SingleWord()), Packing(_DoubleWords(), pair_bits=36)
