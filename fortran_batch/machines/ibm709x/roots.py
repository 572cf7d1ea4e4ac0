"""The libraries' square roots, which the built-in programs need without the rest."""

from __future__ import annotations

from typing import Any

from fortran_batch.machines.ibm709x.doubles import add_low
from fortran_batch.machines.ibm709x.floating import add, divide, long_add, long_divide, rounded
from fortran_batch.machines.ibm709x.words import FRACTION, MAGNITUDE, SIGN, characteristic, magnitude, scale
from fortran_batch.machines.indicators import Complaint, Trouble
from fortran_batch.machines.wordcode import Pair, signal

_NEGATIVE = Complaint(Trouble.NEGATIVE_ROOT, ("0SQRT(-X) NOT ALLOWED", "0EVALUATE FOR +X"))
_NEGATIVE_DOUBLE = Complaint(Trouble.NEGATIVE_ROOT, ("0DSQRT(-X) NOT ALLOWED", "0EVALUATE FOR +X"))


def fortran2_sqrt(x: int) -> int:
    """A negative argument comes back as it is."""
    if x > SIGN:
        signal(Trouble.NEGATIVE_ROOT)
    if not 0 < x < SIGN:
        return x
    exponent = characteristic(x)
    return (exponent + 129 >> 1) << 27 | int(fortran2_root_fraction(x & FRACTION, exponent % 2))


def fortran2_root_fraction(fraction: Any, odd: Any) -> Any:
    """A linear guess and two Newton steps in fixed point. It has no branch, so that it serves for arrays too."""
    radicand = (fraction << 8) + 37 >> odd
    guess = odd * ((14 * radicand >> 4) + 0o107250456615) + (1 - odd) * ((37 * radicand >> 6) + 0o154000000000)
    low = odd * (14 * radicand % 16 << 31) + (1 - odd) * ((37 * radicand % 64 << 29) + (radicand >> 6))
    quotient, rest = divmod((radicand << 14) + (low >> 21), guess)
    total = (quotient << 21) + guess
    low = (total % 2 << 34) + (((rest << 21) + low % (1 << 21)) % (1 << 35) >> 1)
    guess = total >> 1 | (1 << 21) - 1
    # The last dividend has 70 bits, so it is divided in two steps.
    high, rest = divmod((radicand << 17) + (low >> 18), guess)
    quotient = (high << 18) + ((rest << 18) + low % (1 << 18)) // guess
    return (quotient + guess) >> 9


def fortran4_first_guess(x: Any) -> Any:
    """Halving the whole word halves the exponent. This too serves for arrays."""
    return (x + (characteristic(x) % 2 << 26) >> 1) + 0o100400000000


def _estimate(x: int, steps: int) -> int:
    """After so many of Newton's steps."""
    guess: int = fortran4_first_guess(x)
    for _ in range(steps):
        guess = scale(add(divide(x, guess), guess), -1)
    return guess


def fortran4_sqrt(x: int) -> int:
    """The last step is rounded, which nearly always gives the nearest word."""
    if not x & MAGNITUDE:
        return x
    if x & SIGN:
        signal(_NEGATIVE)
    guess = _estimate(magnitude(x), 2)
    return scale(rounded(long_add(divide(magnitude(x), guess), guess)), -1)


def double_sqrt(x: Pair) -> Pair:
    """A single-precision root, and one more step that keeps its low words."""
    if not x[0] & MAGNITUDE:
        return x
    if x[0] & SIGN:
        signal(_NEGATIVE_DOUBLE)
    guess = _estimate(magnitude(x[0]), 3)
    quotient, rest = long_divide(magnitude(x[0]), guess)
    high, low = long_add(guess, quotient)
    correction = add(low, divide(add_low(rest, magnitude(x[1])), guess))
    return long_add(scale(correction, -1), scale(high, -1))
