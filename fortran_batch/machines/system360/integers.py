"""Integers of 32 bits, which wrap in silence. A division that cannot be done leaves its registers as they were."""

from __future__ import annotations

from fortran_batch.machines.system360.complaints import (
    DIVIDE_CHECK,
    INTEGER_DIVIDE_CODE,
    INTEGER_ZERO_BASE,
    zero_base_signal,
)
from fortran_batch.machines.wordcode import Operation, signal
from fortran_batch.machines.wordcode.twos_complement import integer_operations

_PLAIN = integer_operations(32)
_divide, _remainder, _power, _value = (_PLAIN[name] for name in ("divide", "mod", "power", "value"))
_complain_of_zero = zero_base_signal(INTEGER_ZERO_BASE)
_MINUS_ONE, _MOST_NEGATIVE = 0xFFFFFFFF, 0x80000000


def _is_checked(a: int, b: int) -> bool:
    if b != 0 and (b != _MINUS_ONE or a != _MOST_NEGATIVE):
        return False
    signal(DIVIDE_CHECK, 0, INTEGER_DIVIDE_CODE)
    return True


def divide(a: int, b: int) -> int:
    return a if _is_checked(a, b) else _divide(a, b)


def remainder_by_product(a: int, b: int) -> int:
    """G multiplies the quotient back, and subtracts."""
    return a if _is_checked(a, b) and not b else _remainder(a, b)


def remainder_from_register(a: int, b: int) -> int:
    """H takes the register in which a division leaves it, which beforehand holds copies of the dividend's sign."""
    return (a >> 31) * _MINUS_ONE if _is_checked(a, b) else _remainder(a, b)


def power(base: int, exponent: int) -> int:
    if not base and _value(exponent) <= 0:
        _complain_of_zero(_value(exponent), exponent == 0)
        return 0
    result: int = _power(base, exponent)
    return result


INTEGERS: dict[str, Operation] = {**_PLAIN, "divide": divide, "mod": remainder_by_product, "power": power}
