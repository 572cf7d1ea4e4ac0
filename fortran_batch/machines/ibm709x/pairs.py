"""A double's signs, and its conversions, which are the same whichever way its arithmetic is done."""

from __future__ import annotations

from fortran_batch.machines.ibm709x import words
from fortran_batch.machines.ibm709x.floating import exactly
from fortran_batch.machines.ibm709x.words import FRACTION, SIGN, WHOLE, characteristic
from fortran_batch.machines.wordcode import Operation, Pair, inline

ZERO, ONE = (0, 0), (0o201400000000, 0o146000000000)
# The characteristic at which the last of 54 bits is worth 1.
DOUBLE_WHOLE = WHOLE + 27


@inline
def long_fraction(a: Pair) -> int:
    return (a[0] & FRACTION) << 27 | a[1] & FRACTION


@inline
def with_sign(a: Pair, of: int) -> Pair:
    return words.with_sign(a[0], of), words.with_sign(a[1], of)


@inline
def negate(a: Pair) -> Pair:
    return with_sign(a, a[0] ^ SIGN)


@inline
def magnitude(a: Pair) -> Pair:
    return with_sign(a, 0)


def transfer_sign(a: Pair, b: Pair) -> Pair:
    return with_sign(a, b[0])


@inline
def is_negative(a: Pair) -> bool:
    return words.is_negative(a[0])


@inline
def test(a: Pair) -> int:
    return words.test(a[0])


@inline
def widen(a: int) -> Pair:
    return a, 0


@inline
def shorten(a: Pair) -> int:
    return a[0]


def whole_part(a: Pair) -> Pair:
    power = characteristic(a[0]) - DOUBLE_WHOLE
    return exactly(a[0] & SIGN, long_fraction(a) >> max(-power, 0), max(power, 0))


COMMON: dict[str, Operation] = {"negate": negate, "abs": magnitude, "sign": transfer_sign, "is_negative": is_negative}
COMMON |= {"test": test, "widen": widen, "shorten": shorten, "trunc": whole_part}
