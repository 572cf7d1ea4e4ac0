"""The floating-point word that IBM and CDC shared in outline: a sign, a biased exponent, a fraction."""

from __future__ import annotations

from fortran_batch.machines.arithmetic import Value, is_negative
from fortran_batch.machines.softfloat import SoftFloat, scaled


class SignMagnitudeWord:
    def __init__(self, arithmetic: SoftFloat, exponent_bits: int):
        self.arithmetic = arithmetic
        self.exponent_bits = exponent_bits
        self.bias = 1 << (exponent_bits - 1)

    def encode(self, value: Value) -> int:
        shape = self.arithmetic.shape
        sign = is_negative(value) << (self.exponent_bits + shape.bits)
        if not value:
            return sign
        fraction, exponent = self.arithmetic.parts(value)
        return sign | max(0, exponent // shape.digit_bits + self.bias) << shape.bits | fraction

    def decode(self, bits: int) -> Value:
        shape = self.arithmetic.shape
        head, fraction = divmod(bits, 1 << shape.bits)
        negative, characteristic = divmod(head, 1 << self.exponent_bits)
        magnitude = scaled(fraction, (characteristic - self.bias) * shape.digit_bits - shape.bits)
        return -magnitude if negative else magnitude
