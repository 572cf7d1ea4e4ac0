"""The 7094's double-precision instructions, as one simulator reads them. They take only a low word's fraction."""

from __future__ import annotations

from fortran_batch.machines.ibm709x.floating import aligned_sum, both_words, normalised, product
from fortran_batch.machines.ibm709x.pairs import long_fraction
from fortran_batch.machines.ibm709x.words import FRACTION, SIGN, characteristic
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.wordcode import Pair, signal


def add(a: Pair, b: Pair) -> Pair:
    return both_words(normalised(aligned_sum(a[0], b[0], a[1] & FRACTION, b[1] & FRACTION)))


def subtract(a: Pair, b: Pair) -> Pair:
    return add(a, (b[0] ^ SIGN, b[1]))


def multiply(a: Pair, b: Pair) -> Pair:
    """The product of the two low words is left out."""
    crossed = ((a[0] & FRACTION) * (b[1] & FRACTION) >> 27) + ((a[1] & FRACTION) * (b[0] & FRACTION) >> 27)
    return both_words(product(a[0], b[0], crossed))


def divide(a: Pair, b: Pair) -> Pair:
    """Two divisions by the high word: of the dividend, and of what the first quotient leaves."""
    sign, top, bottom = (a[0] ^ b[0]) & SIGN, a[0] & FRACTION, b[0] & FRACTION
    if top >= 2 * bottom:
        signal(Trouble.DIVIDE_CHECK)
        return a
    if not top:
        return sign, sign
    shift = top >= bottom
    high, rest = divmod(long_fraction(a) >> shift, bottom)
    rest -= high * (b[1] & FRACTION) >> 27
    low = (abs(rest) << 27) // bottom & ~int(abs(rest) >= bottom)
    exponent = characteristic(a[0]) + shift + 128 - characteristic(b[0])
    return both_words(normalised((sign, exponent, (high << 27) + (-low if rest < 0 else low))))
