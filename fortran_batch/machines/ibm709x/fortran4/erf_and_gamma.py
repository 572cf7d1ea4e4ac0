"""FORTRAN IV's error function and gamma function, which share a routine for continued fractions."""

from __future__ import annotations

from fortran_batch.machines.ibm709x.fixed_point import nearest, over, signed_like
from fortran_batch.machines.ibm709x.floating import (
    add,
    divide,
    long_add,
    long_divide,
    long_multiply,
    multiply,
    normal,
    rounded,
    subtract,
)
from fortran_batch.machines.ibm709x.fortran4.exponentials import exp, log
from fortran_batch.machines.ibm709x.pairs import long_fraction
from fortran_batch.machines.ibm709x.words import (
    FRACTION,
    HALF,
    LARGEST,
    MAGNITUDE,
    ONE,
    SIGN,
    characteristic,
    magnitude,
    negate,
    scale,
    with_sign,
)
from fortran_batch.machines.indicators import Complaint, Trouble
from fortran_batch.machines.wordcode import Pair, Table, multiply_wide, signal, wrapped

_BAD_GAMMA = Complaint(
    Trouble.BAD_ARGUMENT,
    ("0GAMMA(X), X LESS THAN OR EQ TO 2**-127 OR GRT THAN OR EQ TO 34.843 NOT ALLOWED", "0SET RESULT = +OMEGA"),
)
_BAD_LOG_GAMMA = Complaint(
    Trouble.BAD_ARGUMENT,
    ("0ALGAMA(X), X NON-POSITIVE OR GRT THAN OR EQ TO 2.0593*10**36 NOT ALLOWED", "0SET RESULT = +OMEGA"),
)

_TINY, _ONE_AND_A_HALF, _TWO, _FOUR = 0o002400000000, 0o201600000000, 0o202400000000, 0o203400000000
_HALF_LOG_OF_TWO_PI = 0o200726376162
# Where the error function changes its method: the argument's square, with 30 bits after the point.
_LARGE_SQUARE = 0o022173224200

# A and B for each stage of a continued fraction, B / (A + v + ...), from the innermost.
_SMALL_ERF = Table(
    [
        (0o54500177563, 0o20037203556),
        (-0o16136305707, 0o7635131455),
        (0o134436235275, 0o62261376110),
        (0o116366667120, -0o51626106115),
        (0o121564517660, -0o11217512462),
    ]
)
_LARGE_ERF = Table(
    [
        (0o42115730200, -0o2546632144),
        (0o64000000000, -0o1700000000),
        (0o44000000000, -0o600000000),
        (0o24000000000, -0o100000000),
        (0o4000000000, -0o11015656501),
    ]
)
_GAMMA = Table(
    [
        (0o26400372246, 0o6062361531),
        (0o3200340365, -0o3515345172),
        (0o201677777722, 0o73222266666),
        (-0o115244746515, 0o41640747057),
        (-0o273744427306, -0o12041435213),
    ]
)
_STIRLING_SERIES = Table([0o166640064007, 0o570554055406, 0o175525252525])


def _continued_fraction(stages: Table[Pair], variable: int, rest: int) -> int:
    """Each division takes the remainder of the one before as its dividend's low word."""
    value = 0
    for offset, top in stages:
        bottom = value + offset + variable
        size, rest = over(abs(top), rest, abs(bottom))
        value = -size if top ^ bottom < 0 else size
    return value


def erf(x: int) -> int:
    """A continued fraction in the square. For a large argument, it gives what is lacking from 1."""
    size, fraction = magnitude(x), x & FRACTION
    if size > 0o203412702437:
        return with_sign(ONE, x)
    square = (fraction * fraction >> 279 - 2 * characteristic(x)) + 1 >> 1
    if square <= _LARGE_SQUARE:
        slope = _continued_fraction(_SMALL_ERF, square, _LARGE_SQUARE)
        high, low = multiply_wide(abs(slope), square, 35)
        change = high + (low >> 34)
        ratio = 0o011015656501 + (-change if slope < 0 else change)
        return with_sign(rounded(long_multiply(nearest(ratio, -30), size)), x)
    tail = _continued_fraction(_LARGE_ERF, square, _LARGE_SQUARE)
    unnormalised = tail >> 63 & SIGN | 126 << 27 | abs(tail) >> 7
    lack = multiply(exp(negate(multiply(size, size))), multiply(unnormalised, size))
    return with_sign(rounded(long_add(lack, ONE)), x)


def gamma(x: int) -> int:
    x = normal(x)
    if not _TINY < x <= 0o206426574733:
        signal(_BAD_GAMMA)
        return LARGEST
    return _small_gamma(x) if x < _FOUR else exp(_stirling(x))


def lgamma(x: int) -> int:
    x = normal(x)
    if not 0 < x <= 0o371614470000:
        signal(_BAD_LOG_GAMMA)
        return LARGEST
    if x <= _TINY:
        return negate(log(x))
    return log(_small_gamma(x)) if x < _FOUR else _stirling(x)


def _stirling(x: int) -> int:
    logarithm, tail = log(x), 0
    if characteristic(x) <= 140:
        square, tail = multiply(x, x), 0o566451710112
        for coefficient in _STIRLING_SERIES:
            tail = add(divide(tail, square), coefficient)
        tail = divide(tail, x)
    bulk = rounded(long_multiply(subtract(logarithm, ONE), x))
    return rounded(long_add(add(rounded(long_add(tail, negate(scale(logarithm, -1)))), _HALF_LOG_OF_TWO_PI), bulk))


def _small_gamma(x: int) -> int:
    """The recurrence brings the argument to between 1 and 2."""
    if x < ONE:
        return rounded(long_divide(_middle_gamma(x, HALF), x))
    if x < _TWO:
        return _middle_gamma(x, _ONE_AND_A_HALF)
    x = subtract(x, ONE)
    factor = x
    if x > _TWO:
        x = subtract(x, ONE)
        factor = rounded(long_multiply(x, factor))
    return rounded(long_multiply(_middle_gamma(x, _ONE_AND_A_HALF), factor))


def _middle_gamma(x: int, middle: int) -> int:
    """Of 1.5 + (x - middle). A result of 1 or more becomes zero: a defect, for some x from 4E-11 to 6E-10."""
    distance = long_add(x, negate(middle))
    fraction, exponent = long_fraction(distance) >> 19, characteristic(distance[0])
    low = wrapped(fraction << max(exponent - 97, 0)) & MAGNITUDE
    value = _continued_fraction(_GAMMA, signed_like(fraction >> 132 - exponent, distance[0]), low)
    return nearest(value, -34) if value < 1 << 34 else 0
