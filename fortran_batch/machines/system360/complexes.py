"""The complex routines that are not the textbook's. An argument out of range draws a real function's error."""

from __future__ import annotations

from fortran_batch.machines.system360 import exponentials
from fortran_batch.machines.system360.arcs import atan2, long_atan2
from fortran_batch.machines.system360.floating import (
    BIAS,
    LONG,
    ONE,
    SHORT,
    SMALL,
    Precision,
    Unary,
    add,
    divide,
    half,
    long_add,
    long_half,
    long_multiply,
    multiply,
    shorten,
    subtract,
    whole_product,
    with_low_half,
)
from fortran_batch.machines.system360.roots import long_sqrt, sqrt
from fortran_batch.machines.system360.trigonometry import cos, sin
from fortran_batch.machines.wordcode import Operation, Pair


def _sizes(precision: Precision, z: Pair) -> Pair:
    """The greater and the lesser."""
    real, imaginary = precision.size(z[0]), precision.size(z[1])
    return max(real, imaginary), min(real, imaginary)


def _algebra(precision: Precision, halve: Unary, root: Unary, quarter: int, root_of_half: int) -> dict[str, Operation]:
    """The `quarter` is a unit too great in its last place, to offset the chopping."""
    plus, minus, times, over = precision.add, precision.subtract, precision.multiply, precision.divide
    sign_bit = precision.sign_bit

    def quotient(z: Pair, w: Pair) -> Pair:
        """Everything is first divided by the divisor's greater part."""
        (a, b), (c, d) = z, w
        if precision.compare(c & precision.largest, d & precision.largest) <= 0:
            a, b, c, d = b, a ^ sign_bit, d, c ^ sign_bit
        a, b, ratio = over(a, c), over(b, c), over(d, c)
        divisor = plus(times(ratio, ratio), precision.one)
        return over(plus(a, times(ratio, b)), divisor), over(minus(b, times(ratio, a)), divisor)

    def is_lost(small: int, great: int) -> bool:
        return not small or precision.characteristic(great) - precision.characteristic(small) > precision.digits

    def half_magnitude(great: int, small: int) -> int:
        ratio = halve(over(small, great))
        return times(root(plus(times(ratio, ratio), quarter)), great)

    def magnitude(z: Pair) -> int:
        great, small = _sizes(precision, z)
        if is_lost(small, great):
            return great
        halved = half_magnitude(great, small)
        return plus(halved, halved)

    def square_root(z: Pair) -> Pair:
        """A minus zero counts as plus."""
        (a, b), (great, small) = z, _sizes(precision, z)
        if not great:
            return 0, b
        if not is_lost(small, great):
            major = root(plus(half_magnitude(great, small), halve(precision.size(a))))
        else:
            major = root(great) if great == precision.size(a) else times(root(great), root_of_half)
        minor = halve(over(b, major))
        if a & sign_bit and precision.size(a):
            return minor & precision.largest, major | b & sign_bit if precision.size(b) else major
        return major, minor

    return {"divide": quotient, "abs": magnitude, "sqrt": square_root}


def _scaled_norm(precision: Precision, z: Pair) -> Pair:
    """The sum of the squares of parts that have been divided by a power of 2, and that power.

    The lesser part is aligned with the greater by two subtractions, which round it up unless its guard digit is 0.
    """
    great, small = _sizes(precision, z)
    exponent = precision.characteristic(great) - BIAS
    scale = exponent - (exponent > 0)
    aligned = precision.fixed_point(small, 4 * (precision.digits + 1 - exponent)) + 15 >> 4
    great = precision.number(great & precision.fraction_bits, exponent - scale - precision.digits)
    small = precision.number(aligned, exponent - scale - precision.digits)
    return precision.add(precision.multiply(great, great), precision.multiply(small, small)), 4 * scale


def _log(z: Pair) -> Pair:
    norm, power = _scaled_norm(SHORT, z)
    if not norm:
        return exponentials.log(0), 0
    logarithm = exponentials.unrounded_log(norm)
    halved = with_low_half(half(shorten(logarithm)), logarithm)
    return shorten(long_add(halved, whole_product(SHORT.number(power, 0), exponentials.LOG_OF_TWO))), atan2(z[1], z[0])


def _long_log(z: Pair) -> Pair:
    norm, power = _scaled_norm(LONG, z)
    if not norm:
        return exponentials.long_log(0), 0
    scale = long_multiply(LONG.number(power, 0), exponentials.LONG_LOG_OF_TWO)
    return long_add(long_half(exponentials.long_log(norm)), scale), long_atan2(z[1], z[0])


def _sinh_and_cosh(x: int) -> Pair:
    a = SHORT.size(x)
    growth = exponentials.exp(a)
    decay = divide(ONE, growth)
    if a >= 0x4058B90C:
        a = half(subtract(growth, decay))
    elif a >= SMALL:
        square = multiply(a, a)
        a = add(multiply(multiply(square, add(multiply(square, 0x3F2244F1), 0x402AAA96)), a), a)
    return a | x & SHORT.sign_bit, add(a, decay)


def _sin(z: Pair) -> Pair:
    sinh, cosh = _sinh_and_cosh(z[1])
    return multiply(cosh, sin(z[0])), multiply(sinh, cos(z[0]))


def _cos(z: Pair) -> Pair:
    sinh, cosh = _sinh_and_cosh(z[1])
    return multiply(cosh, cos(z[0])), multiply(sinh, sin(z[0])) ^ SHORT.sign_bit


SHORT_ROUTINES = _algebra(SHORT, half, sqrt, 0x40400001, exponentials.ROOT_OF_HALF)
SHORT_ROUTINES |= {"log": _log, "sin": _sin, "cos": _cos}
LONG_ROUTINES = _algebra(LONG, long_half, long_sqrt, 0x4040000000000001, 0x40B504F333F9DE65) | {"log": _long_log}
