"""The 36-bit word: a sign and a magnitude, so that there is a minus zero.

In a real, the magnitude is a characteristic of 8 bits and a fraction of 27, and is worth
`fraction * 2**(characteristic - 155)`. Normalised reals are in the same order as the integers that have their bits,
and the compilers compared them as such.
"""

from __future__ import annotations

from fortran_batch.machines.wordcode import Operation, inline

SIGN = 1 << 35
MAGNITUDE = LARGEST = SIGN - 1
FRACTION = (1 << 27) - 1
# The characteristic at which the fraction's last bit is worth 1.
WHOLE = 155
HALF, ONE, HALF_PI, PI = 0o200400000000, 0o201400000000, 0o201622077325, 0o202622077325


@inline
def characteristic(word: int) -> int:
    return word >> 27 & 0o377


@inline
def clamped(sign: int, exponent: int, fraction: int) -> int:
    """The real with this characteristic, or beyond the range zero or the largest. Each keeps the sign."""
    return sign | max(0, min(exponent << 27 | fraction, LARGEST))


def scale(word: int, power: int) -> int:
    """Times a power of two. A zero stays zero."""
    return clamped(word & SIGN, characteristic(word) + power, word & FRACTION) if word & MAGNITUDE else word


@inline
def negate(word: int) -> int:
    return word ^ SIGN


@inline
def magnitude(word: int) -> int:
    return word & MAGNITUDE


@inline
def with_sign(word: int, of: int) -> int:
    return word & MAGNITUDE | of & SIGN


@inline
def is_negative(word: int) -> bool:
    return word & SIGN != 0


@inline
def signed(word: int) -> int:
    """The whole word as a plain integer."""
    return SIGN - word if word >= SIGN else word


@inline
def compare(a: int, b: int) -> int:
    return signed(a) - signed(b)


@inline
def test(word: int) -> int:
    """It sees the two bits that a held integer has above the sign."""
    return 1 - (word >> 34 & 2) if word & ~SIGN else 0


# What reals and integers do alike.
SIGNS: dict[str, Operation] = {
    "negate": negate,
    "abs": magnitude,
    "sign": with_sign,
    "is_negative": is_negative,
    "compare": compare,
    "test": test,
}
