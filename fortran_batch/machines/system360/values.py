"""Words as the exact values that Python holds, and the machine that computes with those."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from fortran_batch.lazy import np
from fortran_batch.machines.arithmetic import Array, Value, is_negative
from fortran_batch.machines.conversion import Conversion
from fortran_batch.machines.indicators import Indicators
from fortran_batch.machines.integers import Integers
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.softfloat import Shape, SoftFloat, scaled
from fortran_batch.machines.storage import Storage, byte_code
from fortran_batch.machines.system360.floating import BIAS, LONG, SHORT, Precision, Unary
from fortran_batch.machines.system360.roots import long_sqrt, sqrt
from fortran_batch.machines.wordcode import listener
from fortran_batch.machines.wordcode.values import Packing, WordArithmetic

if TYPE_CHECKING:
    from fortran_batch.machines.wordcode.operations import Operations

_SMALLEST = 16.0 ** (-BIAS - 1)


class HexadecimalWord:
    """A value below the range can only have come from an unnormalised word, and goes back to one."""

    def __init__(self, precision: Precision):
        self.bits = 4 * precision.digits
        self.sign_bit, self.fraction_bits = precision.sign_bit, precision.fraction_bits

    def word(self, value: Value) -> int:
        """As word code holds it."""
        top, bottom = value.as_integer_ratio()
        if not top:
            return self.sign_bit * is_negative(value)
        # The denominator is a power of two.
        point = bottom.bit_length() - 1
        exponent = top.bit_length() - point + 3 >> 2
        if exponent < -BIAS:
            exponent = -BIAS
        magnitude = exponent + BIAS << self.bits | abs(top) << self.bits >> point + 4 * exponent
        return magnitude | self.sign_bit if top < 0 else magnitude

    def encode(self, value: Value) -> int:
        return self.word(value) % (256 << self.bits)

    def decode(self, bits: int) -> Value:
        head, fraction = bits >> self.bits, bits & self.fraction_bits
        if not fraction:
            return -0.0 if head & 128 else 0.0
        return scaled(-fraction if head & 128 else fraction, 4 * (head % 128 - BIAS) - self.bits)


SHORT_WORDS, LONG_WORDS = Packing(HexadecimalWord(SHORT)), Packing(HexadecimalWord(LONG))


def exact_rule(precision: Precision, indicators: Indicators) -> SoftFloat:
    shape = Shape(4 * precision.digits, -256, 252, chops=True, digit_bits=4, guard_bits=4)
    return SoftFloat(shape, indicators)


class Hexadecimal(WordArithmetic):
    def __init__(self, precision: Precision, packing: Packing, root: Unary, indicators: Indicators):
        operations = {name: getattr(precision, name) for name in ("add", "subtract", "multiply", "divide")}
        super().__init__(exact_rule(precision, indicators), packing, {**operations, "sqrt": root})
        self.codec = HexadecimalWord(precision)

    def apply(self, name: str, *values: Value) -> Value:
        """Straight to the codec, since this is every step of a built-in program."""
        listener.set(self.indicators.signal)
        return self.codec.decode(self.operations[name](*map(self.codec.word, values)))

    def negate(self, a: Any) -> Any:
        """Only this gives a minus zero."""
        return -a


def chopped_beside(values: Array, greatest: Array, digits: int = SHORT.digits) -> Array:
    """Chopped where the greatest would be, if it kept so many digits. A zero is plus zero."""
    last_place = np.ldexp(1.0, (np.frexp(greatest)[1] + 3 & ~3) - 4 * digits)
    chopped: Array = np.trunc(values / last_place) * last_place + 0.0
    return chopped


class Short(Hexadecimal):
    """The host's sums and products of short numbers are exact, and its quotients too close to chop otherwise."""

    def __init__(self, indicators: Indicators, root: Unary = sqrt):
        super().__init__(SHORT, SHORT_WORDS, root, indicators)

    def add_arrays(self, a: Array, b: Array) -> Array:
        greatest, guarded = np.maximum(abs(a), abs(b)), SHORT.digits + 1
        return self._chopped(
            chopped_beside(a, greatest, guarded) + chopped_beside(b, greatest, guarded), self.add, a, b
        )

    def multiply_arrays(self, a: Array, b: Array) -> Array:
        return self._chopped(a * b, self.multiply, a, b)

    def divide_arrays(self, a: Array, b: Array) -> Array:
        return self._chopped(a / b, self.divide, a, b) if b.all() else super().divide_arrays(a, b)

    def _chopped(self, results: Array, operation: Callable[..., Value], a: Array, b: Array) -> Array:
        sizes = abs(results)
        if ((sizes > float(self.largest)) | (sizes < _SMALLEST) & (sizes > 0)).any():
            return self.each(operation, a, b)
        return chopped_beside(results, results)


def _operations() -> Operations:
    from fortran_batch.machines.system360.operations import OPERATIONS

    return OPERATIONS


def hardware(name: str, indicators: Indicators, conversion: Conversion) -> Machine:
    single, double = Short(indicators), Hexadecimal(LONG, LONG_WORDS, long_sqrt, indicators)
    integers = Integers(32)
    storage = Storage(32, byte_code(4, "cp037"), integers, SHORT_WORDS.codec, LONG_WORDS.codec, addresses_bytes=True)
    return Machine(name, indicators, single, double, integers, storage, conversion, operations=_operations)
