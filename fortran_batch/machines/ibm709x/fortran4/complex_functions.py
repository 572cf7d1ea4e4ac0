"""FORTRAN IV's COMPLEX library. Its sum and product are the textbook's."""

from __future__ import annotations

from fortran_batch.machines.ibm709x.floating import (
    add,
    divide,
    long_add,
    long_divide,
    long_multiply,
    multiply,
    rounded,
    subtract,
)
from fortran_batch.machines.ibm709x.fortran4 import exponentials, trigonometry
from fortran_batch.machines.ibm709x.fortran4.exponentials import GREATEST_EXPONENT
from fortran_batch.machines.ibm709x.fortran4.trigonometry import FARTHEST_ANGLE
from fortran_batch.machines.ibm709x.roots import fortran4_sqrt
from fortran_batch.machines.ibm709x.words import LARGEST, ONE, SIGN, characteristic, magnitude, negate, scale, with_sign
from fortran_batch.machines.indicators import Complaint, Trouble
from fortran_batch.machines.wordcode import Pair, signal

_ZERO_DIVISOR = Complaint(Trouble.DIVIDE_CHECK, ("0COMPLEX Z/0 NOT ALLOWED", "0SET RESULT = 0"))
_EXP_OVERFLOW = Complaint(
    Trouble.EXP_OVERFLOW, ("0CEXP(X+IY), X GRT THAN 88.029692 NOT ALLOWED", "0SET RESULT = OMEGA*(COSY + ISINY)")
)
_EXP_TOO_FAR = Complaint(Trouble.BAD_ARGUMENT, ("0CEXP(X+IY), /Y/ GRT THAN 2**25 NOT ALLOWED", "0SET RESULT = 0+0I"))
_LOG_OF_ZERO = Complaint(Trouble.LOG_OF_ZERO, ("0CLOG(0+0I) NOT ALLOWED", "0SET RESULT = -OMEGA + 0I"))
_SINE_TOO_FAR = Complaint(
    Trouble.BAD_ARGUMENT, ("0CSIN(X+IY) OR CCOS(X+IY), /X/ GRT THAN 2**25 NOT ALLOWED", "0SET RESULT = 0+0I")
)
_SINE_OVERFLOW = Complaint(
    Trouble.EXP_OVERFLOW,
    ("0CSIN(X+IY) OR CCOS(X+IY), /Y/ GRT THAN 88.029692 NOT ALLOWED", "0REF IBLIB ERR MSG LIST FOR EVALUATION METHOD"),
)


def quotient(z: Pair, w: Pair) -> Pair:
    """Both are turned by a right angle if that makes the divisor's real part the greater, and divided by that part."""
    (a, b), (c, d) = z, w
    if not magnitude(c | d):
        signal(_ZERO_DIVISOR)
        return 0, d
    if magnitude(c) < magnitude(d):
        a, b, c, d = b, negate(a), d, negate(c)
    minus_real, imaginary, slope = divide(negate(a), c), divide(b, c), divide(d, c)
    divisor = add(multiply(slope, slope), ONE)
    return (
        divide(subtract(multiply(imaginary, slope), minus_real), divisor),
        divide(add(multiply(minus_real, slope), imaginary), divisor),
    )


def product_in_power(z: Pair, w: Pair) -> Pair:
    """The imaginary part's terms are in the other order than in compiled code."""
    (a, b), (c, d) = z, w
    return subtract(multiply(a, c), multiply(b, d)), add(multiply(a, d), multiply(b, c))


def reciprocal(z: Pair) -> Pair:
    is_steep = magnitude(z[1]) >= magnitude(z[0])
    small, large = (negate(z[0]), z[1]) if is_steep else (z[1], negate(z[0]))
    slope = divide(small, large)
    major = divide(negate(ONE), multiply(add(multiply(slope, slope), ONE), large))
    minor = multiply(major, slope)
    return (minor, major) if is_steep else (major, minor)


def modulus(z: Pair) -> int:
    large, small = max(magnitude(z[0]), magnitude(z[1])), min(magnitude(z[0]), magnitude(z[1]))
    if not large:
        return 0
    slope = divide(small, large)
    return _times(fortran4_sqrt(rounded(long_add(multiply(slope, slope), ONE))), large)


def sqrt(z: Pair) -> Pair:
    """The greater part is found first, so that nothing cancels."""
    total = rounded(long_add(modulus(z), magnitude(z[0])))
    if not characteristic(total):
        return 0, 0
    large = fortran4_sqrt(scale(total, -1))
    small = rounded(long_divide(z[1], scale(large, 1)))
    return (magnitude(small), with_sign(large, small)) if z[0] & SIGN else (large, small)


def exp(z: Pair) -> Pair:
    size = LARGEST
    if GREATEST_EXPONENT < z[0] < SIGN:
        signal(_EXP_OVERFLOW)
    else:
        size = exponentials.exp(z[0])
    if characteristic(z[1]) > FARTHEST_ANGLE:
        signal(_EXP_TOO_FAR)
        return 0, 0
    return _times(trigonometry.cos(z[1]), size), _times(trigonometry.sin(z[1]), size)


def log(z: Pair) -> Pair:
    if not magnitude(z[0] | z[1]):
        signal(_LOG_OF_ZERO)
        return negate(LARGEST), 0
    return exponentials.log(modulus(z)), trigonometry.atan2(z[1], z[0])


def sin(z: Pair) -> Pair:
    return _circular(z, False)


def cos(z: Pair) -> Pair:
    return _circular(z, True)


def _circular(z: Pair, is_cosine: bool) -> Pair:
    if characteristic(z[0]) > FARTHEST_ANGLE:
        signal(_SINE_TOO_FAR)
        return 0, 0
    if magnitude(z[1]) > GREATEST_EXPONENT:
        signal(_SINE_OVERFLOW)
        cosh = scale(LARGEST, -1)
        sinh = with_sign(cosh, z[1])
    else:
        cosh, sinh = exponentials.cosh(z[1]), exponentials.sinh(z[1])
    sine, cosine = trigonometry.sin(z[0]), trigonometry.cos(z[0])
    if is_cosine:
        return _times(cosine, cosh), negate(_times(sinh, sine))
    return _times(sine, cosh), _times(sinh, cosine)


def _times(a: int, b: int) -> int:
    return rounded(long_multiply(a, b))
