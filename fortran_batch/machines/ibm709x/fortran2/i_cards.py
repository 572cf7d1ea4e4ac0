"""The quotient and the magnitude on an I card. Its sum and product are the textbook's."""

from __future__ import annotations

from fortran_batch.machines.ibm709x.floating import add, divide, multiply, subtract
from fortran_batch.machines.ibm709x.roots import fortran2_sqrt
from fortran_batch.machines.ibm709x.words import ONE, magnitude, negate
from fortran_batch.machines.wordcode import Pair


def quotient(z: Pair, w: Pair) -> Pair:
    """Each is turned by a right angle if that makes its real part the greater, and divided by that part."""
    (a, b), (c, d) = z, w
    top_turns, bottom_turns = magnitude(a) < magnitude(b), magnitude(c) < magnitude(d)
    if bottom_turns:
        c, d = d, negate(c)
    if top_turns:
        a, b = (b, negate(a)) if bottom_turns else (negate(b), a)
    size, top_slope, bottom_slope = divide(a, c), _slope(b, a), divide(d, c)
    divisor = add(multiply(bottom_slope, bottom_slope), ONE)
    real = multiply(divide(add(multiply(bottom_slope, top_slope), ONE), divisor), size)
    imaginary = multiply(divide(subtract(top_slope, bottom_slope), divisor), size)
    return (imaginary, negate(real)) if top_turns != bottom_turns else (real, imaginary)


def modulus(z: Pair) -> int:
    large, small = max(magnitude(z[0]), magnitude(z[1])), min(magnitude(z[0]), magnitude(z[1]))
    slope = _slope(small, large)
    return multiply(fortran2_sqrt(add(multiply(slope, slope), ONE)), large)


def _slope(smaller: int, greater: int) -> int:
    """The machine's 0/0, but with no warning: the job has divided by no zero."""
    return divide(smaller, greater if magnitude(greater) else greater | ONE)
