"""Double precision: a real's word, and then one that holds 48 more bits of its fraction.

The work is done on *long* integers, each a pair `(high, low)` worth `high * 2**48 + low`. Since a tie goes away from
zero, a magnitude that is cut short anywhere beyond its 85th bit rounds as the exact one would.
"""

from __future__ import annotations

from fortran_batch.machines.cdc3600 import words
from fortran_batch.machines.cdc3600.words import BIAS, FRACTION, HIGHEST, LARGEST, LOWEST, SIGN, characteristic
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.wordcode import Pair, bit_length, inline, multiply_wide, signal, wrapped

ZERO = (0, 0)
_LOW = (1 << 48) - 1
_BITS = 84
# An operand is normalised to this length, which leaves a sum or product enough bits to be rounded.
_WORKING_BITS = 92
# The place given to a zero, below that of any number.
_NOWHERE = -9999


@inline
def _long(high: int, low: int) -> Pair:
    """With the carry or borrow passed up."""
    return high + (low >> 48), low & _LOW


@inline
def _length(size: Pair) -> int:
    return bit_length(size[0]) + 48 if size[0] else bit_length(size[1])


def _shifted(long: Pair, count: int) -> Pair:
    """The floor of `long * 2**count`, which must fit."""
    high, low = long
    if count >= 48:
        return low << count - 48, 0
    if count >= 0:
        return high << count | low >> 48 - count, wrapped(low << count) & _LOW
    if count >= -48:
        return high >> -count, wrapped(high << 48 + count) & _LOW | low >> -count
    return _long(0, high >> -count - 48)


def _unpacked(a: Pair) -> tuple[Pair, int]:
    """The magnitude as `size * 2**place`, the size being zero or of the working length."""
    size = a[0] & FRACTION, a[1]
    if not size[0] | size[1]:
        return size, _NOWHERE
    shift = _WORKING_BITS - _length(size)
    return _shifted(size, shift), characteristic(a[0]) - BIAS - _BITS - shift


def _rounded(sign: int, size: Pair, place: int, bits: int = _BITS) -> Pair:
    """The words of the number of `bits` bits that is nearest to `size * 2**place`."""
    length = _length(size)
    if not length:
        return ZERO
    high, low = _shifted(size, bits + 1 - length)
    high, low = _shifted(_shifted(_long(high, low + 1), -1), _BITS - bits)
    carry = high >> 36
    exponent = place + length + carry + BIAS
    if exponent > HIGHEST:
        signal(Trouble.OVERFLOW)
        return sign | LARGEST, _LOW
    if exponent < LOWEST:
        signal(Trouble.UNDERFLOW)
        return ZERO
    return sign | exponent << 36 | high >> carry, low


def add(a: Pair, b: Pair) -> Pair:
    (large, place), (small, small_place), sign = _unpacked(a), _unpacked(b), a[0] & SIGN
    if place < small_place:
        large, place, small, small_place, sign = small, small_place, large, place, b[0] & SIGN
    if (a[0] ^ b[0]) & SIGN:
        small = _long(-small[0], -small[1])
    small = _shifted(small, small_place - place)
    total = _long(large[0] + small[0], large[1] + small[1])
    if total[0] < 0:
        total, sign = _long(-total[0], -total[1]), sign ^ SIGN
    return _rounded(sign, total, place)


def multiply(a: Pair, b: Pair) -> Pair:
    ((a_high, a_low), a_place), ((b_high, b_low), b_place) = _unpacked(a), _unpacked(b)
    top, bottom = multiply_wide(a_high, b_high, 48), multiply_wide(a_low, b_low, 48)
    first, second = multiply_wide(a_high, b_low, 48), multiply_wide(a_low, b_high, 48)
    carry = first[1] + second[1] + bottom[0] >> 48
    return _rounded((a[0] ^ b[0]) & SIGN, _long(top[0], top[1] + first[0] + second[0] + carry), a_place + b_place + 96)


def divide(a: Pair, b: Pair) -> Pair:
    """Long division, a bit at a time."""
    (rest, a_place), (divisor, b_place) = _unpacked(a), _unpacked(b)
    if b_place == _NOWHERE:
        signal(Trouble.DIVIDE_CHECK)
        return ZERO
    quotient = ZERO
    for _ in range(_BITS + 2):
        high, low = _long(rest[0] - divisor[0], rest[1] - divisor[1])
        goes = high >= 0
        rest = _long(2 * (high if goes else rest[0]), 2 * (low if goes else rest[1]))
        quotient = _long(2 * quotient[0], 2 * quotient[1] + goes)
    return _rounded((a[0] ^ b[0]) & SIGN, quotient, a_place - b_place - _BITS - 1)


@inline
def is_negative(a: Pair) -> bool:
    return words.is_negative(a[0])


def negate(a: Pair) -> Pair:
    return (a[0] ^ SIGN, a[1]) if a[0] & FRACTION | a[1] else ZERO


def compare(a: Pair, b: Pair) -> int:
    (a_size, a_place), (b_size, b_place) = _unpacked(a), _unpacked(b)
    if a_place == b_place == _NOWHERE:
        return 0
    order = a_place - b_place or a_size[0] - b_size[0] or a_size[1] - b_size[1]
    if is_negative(a) != is_negative(b):
        order = 1
    return -order if is_negative(a) else order


def whole_part(a: Pair) -> Pair:
    size, place = _unpacked(a)
    return _rounded(a[0] & SIGN, _shifted(size, min(place, 0)), max(place, 0))


def fix(a: Pair) -> int:
    """The low 48 bits of the whole part, in two's complement."""
    size, place = _unpacked(a)
    low = _shifted(size, place)[1] if place < 0 else wrapped(size[1] << min(place, 48))
    return wrapped(-low if is_negative(a) else low) & _LOW


def from_integer(integer: int) -> Pair:
    return _rounded(integer & SIGN, (0, -integer & _LOW if integer & SIGN else integer), 0)


@inline
def widen(a: int) -> Pair:
    return a, 0


def shorten(a: Pair) -> int:
    size, place = _unpacked(a)
    return _rounded(a[0] & SIGN, size, place, 36)[0]
