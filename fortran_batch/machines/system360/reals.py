"""What the compilers did in line with reals of either precision, and the library's powers."""

from __future__ import annotations

from typing import Any

from fortran_batch.machines.indicators import Complaint
from fortran_batch.machines.system360.complaints import zero_base_signal
from fortran_batch.machines.system360.floating import BIAS, Precision
from fortran_batch.machines.wordcode import Operation, inline
from fortran_batch.machines.wordcode.derived import power_from_low_bit, with_order
from fortran_batch.machines.wordcode.operations import Named


def in_line_operations(precision: Precision) -> tuple[dict[str, Operation], dict[str, Operation]]:
    """G's, and those that H does otherwise."""
    sign_bit, fraction_bits, largest = precision.sign_bit, precision.fraction_bits, precision.largest
    subtract, multiply, divide = precision.subtract, precision.multiply, precision.divide

    @inline
    def negate(a: int) -> int:
        return a ^ sign_bit

    @inline
    def magnitude(a: int) -> int:
        return a & largest

    @inline
    def is_negative(a: int) -> bool:
        return a & sign_bit != 0

    @inline
    def test(a: int) -> int:
        return 1 - 2 * (a & sign_bit != 0) if a & fraction_bits else 0

    def sign_by_test(a: int, b: int) -> int:
        return a | sign_bit if test(b) < 0 else a & largest

    def sign_by_bit(a: int, b: int) -> int:
        return a & largest | b & sign_bit

    def to_real(a: int) -> int:
        return precision.number(a - (a >> 31 << 32), 0)

    def fix(a: int) -> int:
        return precision.fixed_point(a, 0) & 0xFFFFFFFF

    def whole_part(a: int) -> int:
        last_place = max(precision.characteristic(a) - BIAS - precision.digits, 0)
        return precision.number(precision.fixed_point(a, -4 * last_place), last_place)

    def remainder(a: int, b: int) -> int:
        return subtract(a, multiply(whole_part(divide(a, b)), b))

    def remainder_negated_last(a: int, b: int) -> int:
        """So that a zero is minus zero."""
        return negate(subtract(multiply(whole_part(divide(a, b)), b), a))

    own: dict[str, Operation] = {"add": precision.add, "subtract": subtract, "multiply": multiply, "divide": divide}
    own |= {"negate": negate, "abs": magnitude, "is_negative": is_negative, "compare": precision.compare, "test": test}
    own |= {"float": to_real, "fix": fix, "trunc": whole_part, "sign": sign_by_test, "mod": remainder_negated_last}
    return with_order(own, 0), {"sign": sign_by_bit, "mod": remainder}


def integer_power(table: Named, zero: Any, one: Any, zero_base: Complaint) -> Operation:
    """For a real or a complex base."""
    multiply, equal = table["multiply"], table["equal"]
    by_squaring = power_from_low_bit(one, multiply, table["divide"])
    complain = zero_base_signal(zero_base)

    def power(base: Any, exponent: int) -> Any:
        if exponent <= 0 and equal(base, zero):
            complain(exponent, exponent == 0)
            return zero
        # The library begins from 1, and that product normalises the base.
        return by_squaring(multiply(one, base), exponent)

    return power


def real_power(table: Named, one: int, zero_base: Complaint) -> Operation:
    test, multiply, exp, log = table["test"], table["multiply"], table["exp"], table["log"]
    complain = zero_base_signal(zero_base)

    def power(base: int, exponent: int) -> Any:
        if test(base):
            return exp(multiply(log(base), exponent)) if test(exponent) else one
        if test(exponent) > 0:
            return base
        complain(exponent, not test(exponent))
        return 0

    return power
