"""Words as the exact values that Python holds, and the machine that computes with those."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from fortran_batch.machines.arithmetic import Value, is_negative
from fortran_batch.machines.conversion import Conversion
from fortran_batch.machines.indicators import Indicators
from fortran_batch.machines.integers import Integers
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.softfloat import Shape, SoftFloat, scaled
from fortran_batch.machines.storage import Storage, byte_code
from fortran_batch.machines.system360.floating import BIAS, LONG, SHORT, Precision, Unary
from fortran_batch.machines.system360.roots import long_sqrt, sqrt
from fortran_batch.machines.wordcode.values import Packing, WordArithmetic

if TYPE_CHECKING:
    from fortran_batch.machines.wordcode.operations import Operations


class HexadecimalWord:
    """A value below the range can only have come from an unnormalised word, and goes back to one."""

    def __init__(self, precision: Precision):
        self.bits = 4 * precision.digits

    def encode(self, value: Value) -> int:
        top, bottom = value.as_integer_ratio()
        if not top:
            return is_negative(value) << self.bits + 7
        # The denominator is a power of two.
        point = bottom.bit_length() - 1
        exponent = max(top.bit_length() - point + 3 >> 2, -BIAS)
        fraction = abs(top) << self.bits >> point + 4 * exponent
        return (top < 0) << self.bits + 7 | exponent + BIAS << self.bits | fraction

    def decode(self, bits: int) -> Value:
        head, fraction = divmod(bits, 1 << self.bits)
        if not fraction:
            return -0.0 if head >> 7 else 0.0
        return scaled(-fraction if head >> 7 else fraction, 4 * (head % 128 - BIAS) - self.bits)


SHORT_WORDS, LONG_WORDS = Packing(HexadecimalWord(SHORT)), Packing(HexadecimalWord(LONG))


def exact_rule(precision: Precision, indicators: Indicators) -> SoftFloat:
    shape = Shape(4 * precision.digits, -256, 252, chops=True, digit_bits=4, guard_bits=4)
    return SoftFloat(shape, indicators)


class Hexadecimal(WordArithmetic):
    def __init__(self, precision: Precision, packing: Packing, root: Unary, indicators: Indicators):
        operations = {name: getattr(precision, name) for name in ("add", "subtract", "multiply", "divide")}
        super().__init__(exact_rule(precision, indicators), packing, {**operations, "sqrt": root})

    def negate(self, a: Any) -> Any:
        """Only this gives a minus zero."""
        return -a


def _operations() -> Operations:
    from fortran_batch.machines.system360.operations import OPERATIONS

    return OPERATIONS


def hardware(name: str, indicators: Indicators, conversion: Conversion) -> Machine:
    single = Hexadecimal(SHORT, SHORT_WORDS, sqrt, indicators)
    double = Hexadecimal(LONG, LONG_WORDS, long_sqrt, indicators)
    integers = Integers(32, indicators)
    storage = Storage(32, byte_code(4, "cp037"), integers, SHORT_WORDS.codec, LONG_WORDS.codec)
    return Machine(name, indicators, single, double, integers, storage, conversion, operations=_operations)
