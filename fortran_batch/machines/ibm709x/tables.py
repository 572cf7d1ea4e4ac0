"""How either compiler's table of a kind is made complete from the operations that are its own."""

from __future__ import annotations

from types import ModuleType
from typing import Any

from fortran_batch.machines.ibm709x import floating, pairs, words
from fortran_batch.machines.ibm709x.packing import DOUBLE, SINGLE, PlainDouble, PlainSingle
from fortran_batch.machines.ibm709x.words import MAGNITUDE, ONE, SIGN, characteristic
from fortran_batch.machines.storage import Kind
from fortran_batch.machines.wordcode import Operation, Pair, inline, wrapped
from fortran_batch.machines.wordcode.derived import complete_complex, complete_reals, with_order
from fortran_batch.machines.wordcode.nearest import nearest_functions
from fortran_batch.machines.wordcode.operations import Named
from fortran_batch.machines.wordcode.values import Relay

# For the functions that neither library had.
_NEAREST_SINGLE = nearest_functions(PlainSingle(Relay()), SINGLE)
_NEAREST_DOUBLE = nearest_functions(PlainDouble(Relay()), DOUBLE)


def named(module: ModuleType, names: str) -> dict[str, Operation]:
    return {name: getattr(module, name) for name in names.split()}


def every_kind(integers: Named, reals: Named, doubles: Named, own_complex: Named) -> dict[Kind, Named]:
    """Neither compiler had a double-precision complex type, so that one is the textbook's throughout."""
    return {
        Kind.INTEGER: integers,
        Kind.REAL: reals,
        Kind.DOUBLE: doubles,
        Kind.COMPLEX: complete_complex(own_complex, reals, 0, ONE),
        Kind.DOUBLE_COMPLEX: complete_complex({}, doubles, pairs.ZERO, pairs.ONE),
    }


def _library_power(one: Any, multiply: Operation, invert: Operation, is_zero: Operation, zero: Operation) -> Operation:
    """Square and multiply from the lowest bit. Even the product by 1 is formed, and it can change a low word."""

    def integer_power(base: Any, exponent: int) -> Any:
        if is_zero(base):
            return zero(base, exponent)
        result, left = one, abs(exponent)
        while left > 0:
            if left & 1:
                result = multiply(result, base)
            left >>= 1
            if left:
                base = multiply(base, base)
        return invert(result) if exponent < 0 else result

    return integer_power


def real_operations(own: Named, shift: int, zero_base: Operation) -> dict[str, Operation]:
    """An integer lies `shift` bits up its word. `zero_base` gives a zero to a plain integer power."""

    def to_real(a: int) -> int:
        return floating.exactly(a & SIGN, (a & MAGNITUDE) >> shift, 0)[0]

    def fix(a: int) -> int:
        return _fix((a, 0), shift)

    def invert(a: int) -> int:
        return floating.divide(ONE, a)

    @inline
    def is_zero(a: int) -> bool:
        return not a & MAGNITUDE

    table = floating.ARITHMETIC | {"trunc": floating.whole_part, "float": to_real, "fix": fix}
    table["integer_power"] = _library_power(ONE, floating.multiply, invert, is_zero, zero_base)
    return complete_reals({**_NEAREST_SINGLE, **words.SIGNS, **table, **own}, 0, ONE)


def double_arithmetic(own: Named) -> dict[str, Operation]:
    """With the relations, which subtract and test the high word."""
    subtract = own["subtract"]

    def compare(a: Pair, b: Pair) -> int:
        return pairs.test(subtract(a, b))

    return with_order({**pairs.COMMON, "compare": compare, **own}, pairs.ZERO)


def double_operations(own: Named, shift: int, zero_base: Operation) -> dict[str, Operation]:
    divide = own["divide"]

    def to_double(a: int) -> Pair:
        return floating.exactly(a & SIGN, (a & MAGNITUDE) >> shift, 0)

    def fix(a: Pair) -> int:
        return _fix(a, shift)

    def invert(a: Pair) -> Any:
        return divide((ONE, 0), a)

    @inline
    def is_zero(a: Pair) -> bool:
        return not a[0] & MAGNITUDE

    power = _library_power((ONE, 0), own["multiply"], invert, is_zero, zero_base)
    table: Named = {"float": to_double, "fix": fix, "integer_power": power}
    return complete_reals({**_NEAREST_DOUBLE, **table, **double_arithmetic(own)}, pairs.ZERO, (ONE, 0))


def complex_power(multiply: Operation, invert: Operation, zero_base: Operation) -> Operation:
    @inline
    def is_zero(z: Pair) -> bool:
        return not (z[0] | z[1]) & MAGNITUDE

    return _library_power((ONE, 0), multiply, invert, is_zero, zero_base)


def _fix(a: Pair, shift: int) -> int:
    """Towards zero, keeping as many low bits as an integer has."""
    power = characteristic(a[0]) - pairs.DOUBLE_WHOLE
    whole = pairs.long_fraction(a) >> max(-power, 0)
    return a[0] & SIGN | wrapped(whole << min(max(power, 0), 35) + shift) & MAGNITUDE
