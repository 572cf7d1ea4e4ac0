"""Integers in two's complement, which wrap in silence."""

from __future__ import annotations

from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.wordcode import Operation, inline, signal, unsigned_shift, wrapped
from fortran_batch.machines.wordcode.derived import with_order


def integer_operations(bits: int) -> dict[str, Operation]:
    mask, spare = wrapped((1 << bits) - 1), 64 - bits

    @inline
    def value(a: int) -> int:
        return wrapped(a << spare) >> spare

    @inline
    def word(plain: int) -> int:
        return plain & mask

    @inline
    def add(a: int, b: int) -> int:
        return wrapped(a + b) & mask

    @inline
    def subtract(a: int, b: int) -> int:
        return wrapped(a - b) & mask

    @inline
    def multiply(a: int, b: int) -> int:
        return wrapped(a * b) & mask

    @inline
    def negate(a: int) -> int:
        return wrapped(-a) & mask

    @inline
    def is_negative(a: int) -> bool:
        return value(a) < 0

    @inline
    def compare(a: int, b: int) -> int:
        return (value(a) > value(b)) - (value(a) < value(b))

    @inline
    def less(a: int, b: int) -> bool:
        return value(a) < value(b)

    @inline
    def less_equal(a: int, b: int) -> bool:
        return value(a) <= value(b)

    @inline
    def equal(a: int, b: int) -> bool:
        return a == b

    def quotient(top: int, bottom: int) -> int:
        """Towards zero."""
        if bottom == -1:
            return wrapped(-top)
        floor, rest = divmod(top, bottom)
        return floor + (floor < 0 and rest != 0)

    def divide(a: int, b: int) -> int:
        if not b:
            signal(Trouble.DIVIDE_CHECK)
            return 0
        return quotient(value(a), value(b)) & mask

    def remainder(a: int, b: int) -> int:
        return wrapped(a - quotient(value(a), value(b)) * b) & mask if b else 0

    def power(base: int, exponent: int) -> int:
        if is_negative(exponent) and base != 1 and base != mask:
            return 0
        result = 1
        while exponent:
            if exponent & 1:
                result = multiply(result, base)
            base, exponent = multiply(base, base), unsigned_shift(exponent, 1)
        return result

    own: dict[str, Operation] = {"value": value, "word": word, "negate": negate, "is_negative": is_negative}
    own |= {"compare": compare, "less": less, "less_equal": less_equal, "equal": equal}
    own |= {"add": add, "subtract": subtract, "multiply": multiply, "divide": divide, "mod": remainder, "power": power}
    return with_order(own, 0)
