"""Double precision, built from single-precision instructions. A double is a high word and a low one.

Each operation works on the high words, and then adds a correction that it gathers from the low ones. So a result is
not the truncated exact one, and a sum depends on the order of its operands. The two compilers gather differently.
"""

from __future__ import annotations

from fortran_batch.machines.ibm709x.floating import (
    Result,
    aligned_sum,
    long_add,
    long_divide,
    long_multiply,
    normalised,
    product,
    quotient,
)
from fortran_batch.machines.ibm709x.words import SIGN, clamped, negate
from fortran_batch.machines.wordcode import Operation, Pair, inline


@inline
def _unheard(result: Result) -> int:
    """The high word of a step in a correction. It underflows long before the double does, so we do not warn."""
    sign, exponent, fraction = result
    return clamped(sign, exponent, fraction >> 27)


def add_low(a: int, b: int) -> int:
    return _unheard(normalised(aligned_sum(a, b)))


def _add_unnormalised(a: int, b: int) -> int:
    sign, exponent, fraction = aligned_sum(a, b)
    carry = fraction >> 54
    return _unheard((sign, exponent + carry, fraction >> carry))


def _multiply_low(a: int, b: int) -> int:
    return _unheard(product(a, b))


def _divide_low(a: int, b: int) -> int:
    return _unheard(quotient(a, b)[0])


def add(a: Pair, b: Pair) -> Pair:
    high, low = long_add(a[0], b[0])
    return long_add(add_low(add_low(low, a[1]), b[1]), high)


def library_add(a: Pair, b: Pair) -> Pair:
    """FORTRAN IV's library has another order than its compiler."""
    high, low = long_add(a[0], b[0])
    return long_add(add_low(add_low(a[1], b[1]), low), high)


def subtract(a: Pair, b: Pair) -> Pair:
    return add(a, (b[0] ^ SIGN, b[1] ^ SIGN))


def multiply(a: Pair, b: Pair) -> Pair:
    high, low = long_multiply(a[0], b[0])
    return long_add(add_low(add_low(_multiply_low(a[0], b[1]), _multiply_low(a[1], b[0])), low), high)


def divide(a: Pair, b: Pair) -> Pair:
    high, rest = long_divide(a[0], b[0])
    return long_add(_divide_low(add_low(add_low(negate(_multiply_low(high, b[1])), rest), a[1]), b[0]), high)


def d_card_add(a: Pair, b: Pair) -> Pair:
    high, low = long_add(a[0], b[0])
    return long_add(_add_unnormalised(_add_unnormalised(low, a[1]), b[1]), high)


def d_card_subtract(a: Pair, b: Pair) -> Pair:
    return d_card_add(a, (b[0] ^ SIGN, b[1] ^ SIGN))


def d_card_multiply(a: Pair, b: Pair) -> Pair:
    high, low = long_multiply(a[0], b[0])
    low = _add_unnormalised(_multiply_low(a[0], b[1]), low)
    return long_add(_add_unnormalised(_multiply_low(b[0], a[1]), low), high)


def d_card_divide(a: Pair, b: Pair) -> Pair:
    high, rest = long_divide(a[0], b[0])
    excess = _multiply_low(_divide_low(negate(b[1]), b[0]), high)
    return long_add(_add_unnormalised(excess, _divide_low(_add_unnormalised(rest, a[1]), b[0])), high)


COMPILED: dict[str, Operation] = {"add": add, "subtract": subtract, "multiply": multiply, "divide": divide}
D_CARDS: dict[str, Operation] = {
    "add": d_card_add,
    "subtract": d_card_subtract,
    "multiply": d_card_multiply,
    "divide": d_card_divide,
}
