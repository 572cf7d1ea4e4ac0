"""SQRT and DSQRT: a first guess from the fraction, Newton's steps, and a last step that rounds."""

from __future__ import annotations

from fortran_batch.machines.system360.complaints import LONG_NEGATIVE_ROOT, NEGATIVE_ROOT
from fortran_batch.machines.system360.floating import (
    BIAS,
    LONG,
    SHORT,
    add,
    divide,
    half,
    long_add,
    long_divide,
    long_half,
    long_subtract,
    shorten,
    subtract,
    whole_product,
    with_low_half,
)
from fortran_batch.machines.wordcode import signal


def sqrt(x: int) -> int:
    a = SHORT.size(x)
    if not a:
        return x
    if x & SHORT.sign_bit:
        signal(NEGATIVE_ROOT, x)
    exponent = SHORT.characteristic(a) - BIAS
    last_place = (exponent + 1 >> 1) - 6
    # The guess is a hyperbola, worked in integers.
    offset = 16 * (a & SHORT.fraction_bits) + 0x0D73F185
    height, scale = (0x6B9F40, 0x527E8) if exponent & 1 else (0x1AE7D00, 0x149FA2)
    root = _newton(a, SHORT.number(height - ((scale << 32) - offset) // offset, last_place))
    quotient = divide(a, root)
    return add(half(subtract(add(root, SHORT.number(1, last_place)), quotient)), quotient)


def long_sqrt(x: int) -> int:
    a = LONG.size(x)
    if not a:
        return x
    if x < 0:
        signal(LONG_NEGATIVE_ROOT, x)
    short, exponent = shorten(a), LONG.characteristic(a) - BIAS
    last_place = (exponent + 1 >> 1) - 14
    # The guess is a straight line.
    offset = add(SHORT.number(short & SHORT.fraction_bits, last_place), SHORT.number(0x423A2A, last_place))
    line = whole_product(offset, 0x48385F07)
    guess = shorten(line)
    if not exponent & 1:
        guess = add(guess, guess)
        guess = add(guess, guess)
    root = with_low_half(_newton(short, _newton(short, guess)), line)
    root = long_half(long_add(long_divide(a, root), root))
    # The last correction is cut to a guard digit, and then raised to a whole number of last places.
    correction = half(shorten(long_subtract(long_divide(a, root), root)))
    sixteenths = SHORT.fixed_point(correction, 4 - 4 * last_place)
    return long_add(LONG.number(sixteenths + 15 >> 4, last_place), root)


def _newton(square: int, root: int) -> int:
    return half(add(divide(square, root), root))
