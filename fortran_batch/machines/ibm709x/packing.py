"""Reals and doubles as the exact values that Python holds: their range, their rounding, and their words."""

from __future__ import annotations

from math import copysign, frexp, ldexp
from typing import Any

from fortran_batch.lazy import np
from fortran_batch.machines.arithmetic import Array, Value, absolute, is_negative
from fortran_batch.machines.ibm709x.pairs import DOUBLE_WHOLE
from fortran_batch.machines.ibm709x.words import FRACTION, SIGN, WHOLE
from fortran_batch.machines.indicators import Indicators
from fortran_batch.machines.softfloat import Shape, SoftFloat, scaled
from fortran_batch.machines.storage import ArrayCodec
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


class _SingleWord(ArrayCodec):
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

    def encode_many(self, values: Array) -> Array:
        exponents = np.maximum(np.frexp(values)[1], -128)
        fractions = np.ldexp(abs(values), 27 - exponents).astype(np.int64)
        sizes = np.where(values == 0, 0, exponents.astype(np.int64) + 128 << 27 | fractions)
        return np.where(np.signbit(values), sizes | SIGN, sizes)

    def decode_many(self, words: Array) -> Array:
        sizes: Array = np.ldexp((words & FRACTION).astype(float), (words >> 27 & 0o377).astype(np.int32) - WHOLE)
        sizes[words & SIGN != 0] *= -1
        return sizes


class _DoubleWords:
    """The low word repeats the sign, and its characteristic is 27 less. A value's denominator is a power of two."""

    def encode(self, value: Value) -> int:
        top, bottom = value.as_integer_ratio()
        if not top:
            return SIGN << 36 | SIGN if is_negative(value) else 0
        sign = SIGN if top < 0 else 0
        # Only an unnormalised double is too small for its characteristic.
        exponent = max(top.bit_length() - bottom.bit_length() + 129, 0)
        high, low = divmod((abs(top) << DOUBLE_WHOLE) // bottom >> exponent, 1 << 27)
        return (sign | exponent << 27 | high) << 36 | (sign | exponent - 27 << 27 | low if exponent >= 27 else sign)

    def decode(self, bits: int) -> Value:
        high = bits >> 36
        fraction = (high & FRACTION) << 27 | bits & FRACTION
        if not fraction:
            return -0.0 if high & SIGN else 0.0
        return scaled(-fraction if high & SIGN else fraction, (high >> 27 & 0o377) - DOUBLE_WHOLE)


SINGLE, DOUBLE = Packing(_SingleWord()), Packing(_DoubleWords(), pair_bits=36)
