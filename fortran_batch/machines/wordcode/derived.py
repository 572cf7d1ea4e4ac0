"""The operations that follow from a few others in the same way on every machine that has no way of its own."""

from __future__ import annotations

from typing import Any

from fortran_batch.machines.wordcode import Operation, bit_length, inline
from fortran_batch.machines.wordcode.operations import Named


def with_order(own: Named, zero: Any) -> dict[str, Operation]:
    """Fill in what needs only `add`, `negate`, `is_negative` (true of minus zero) and `compare`.

    `compare(a, b)` is a plain integer with the sign of a - b.
    """
    add, negate, is_negative, compare = own["add"], own["negate"], own["is_negative"], own["compare"]

    @inline
    def add_negated(a: Any, b: Any) -> Any:
        return add(a, negate(b))

    subtract = own.get("subtract", add_negated)

    @inline
    def magnitude(a: Any) -> Any:
        return negate(a) if is_negative(a) else a

    def sign(a: Any, b: Any) -> Any:
        return negate(a) if is_negative(a) != is_negative(b) else a

    @inline
    def less(a: Any, b: Any) -> Any:
        return compare(a, b) < 0

    @inline
    def less_equal(a: Any, b: Any) -> Any:
        return compare(a, b) <= 0

    @inline
    def equal(a: Any, b: Any) -> Any:
        return compare(a, b) == 0

    @inline
    def test(a: Any) -> Any:
        order = compare(a, zero)
        return (order > 0) - (order < 0)

    def greater(a: Any, b: Any) -> Any:
        order = compare(a, b)
        return b if order < 0 or (order == 0 and is_negative(a)) else a

    def lesser(a: Any, b: Any) -> Any:
        order = compare(a, b)
        return b if order > 0 or (order == 0 and is_negative(b)) else a

    def excess(a: Any, b: Any) -> Any:
        return subtract(a, b) if compare(a, b) > 0 else zero

    signs: Named = {"subtract": subtract, "abs": magnitude, "sign": sign, "max": greater, "min": lesser, "dim": excess}
    return {**signs, "less": less, "less_equal": less_equal, "equal": equal, "test": test, **own}


def complete_reals(own: Named, zero: Any, one: Any) -> dict[str, Operation]:
    """`with_order`, and what needs `multiply`, `divide` and `trunc` as well."""
    add, negate, multiply, divide, trunc = own["add"], own["negate"], own["multiply"], own["divide"], own["trunc"]

    def remainder(a: Any, b: Any) -> Any:
        return add(negate(multiply(trunc(divide(a, b)), b)), a)

    return with_order({"mod": remainder, "integer_power": power_from_low_bit(one, multiply, divide), **own}, zero)


@inline
def _magnitude(exponent: int) -> int:
    """The most negative integer has none that fits, so it gets the next even one's."""
    return abs(max(exponent, 2 - 2**63)) if exponent != 1 - 2**63 else -exponent


def power_from_low_bit(one: Any, multiply: Operation, divide: Operation) -> Operation:
    """Square and multiply, the running result first. A negative exponent divides 1 by the result."""

    def integer_power(base: Any, exponent: int) -> Any:
        result, left, started = one, _magnitude(exponent), False
        while left > 0:
            if left & 1:
                result, started = multiply(result, base) if started else base, True
            left >>= 1
            if left:
                base = multiply(base, base)
        return divide(one, result) if exponent < 0 else result

    return integer_power


def power_from_top_bit(one: Any, multiply: Operation, divide: Operation) -> Operation:
    def integer_power(base: Any, exponent: int) -> Any:
        result = base if exponent else one
        for place in range(bit_length(_magnitude(exponent)) - 2, -1, -1):
            result = multiply(result, result)
            if _magnitude(exponent) >> place & 1:
                result = multiply(result, base)
        return divide(one, result) if exponent < 0 else result

    return integer_power


def complete_complex(own: Named, reals: Named, zero: Any, one: Any) -> dict[str, Operation]:
    """The textbook formulas, in the operations of a complete table of reals, for whatever `own` lacks."""
    arithmetic = {**_complex_arithmetic(reals, zero, one), **own}
    power = power_from_low_bit((one, zero), arithmetic["multiply"], arithmetic["divide"])
    table = {"integer_power": power, **_complex_functions(reals, arithmetic["abs"], zero, one), **arithmetic}
    exp, log, multiply, equal = table["exp"], table["log"], table["multiply"], table["equal"]

    def complex_power(z: Any, w: Any) -> Any:
        return z if equal(z, (zero, zero)) else exp(multiply(log(z), w))

    return {"power": complex_power, **table}


def _complex_arithmetic(reals: Named, zero: Any, one: Any) -> dict[str, Operation]:
    plus, minus, times, over, negative = (reals[name] for name in ("add", "subtract", "multiply", "divide", "negate"))
    size, less, same, root = reals["abs"], reals["less"], reals["equal"], reals["sqrt"]

    @inline
    def add(z: Any, w: Any) -> Any:
        return plus(z[0], w[0]), plus(z[1], w[1])

    @inline
    def subtract(z: Any, w: Any) -> Any:
        return minus(z[0], w[0]), minus(z[1], w[1])

    def negate(z: Any) -> Any:
        return negative(z[0]), negative(z[1])

    def conjugate(z: Any) -> Any:
        return z[0], negative(z[1])

    def equal(z: Any, w: Any) -> Any:
        return same(z[0], w[0]) and same(z[1], w[1])

    def multiply(z: Any, w: Any) -> Any:
        (a, b), (c, d) = z, w
        return minus(times(a, c), times(b, d)), plus(times(b, c), times(a, d))

    def divide(z: Any, w: Any) -> Any:
        """Smith's method, which squares nothing large."""
        (a, b), (c, d) = z, w
        if less(size(c), size(d)):
            a, b, c, d = b, negative(a), d, negative(c)
        if same(c, zero):
            return over(a, c), over(b, c)
        ratio = over(d, c)
        divisor = plus(c, times(ratio, d))
        return over(plus(a, times(b, ratio)), divisor), over(minus(b, times(a, ratio)), divisor)

    def magnitude(z: Any) -> Any:
        large, small = size(z[0]), size(z[1])
        if less(large, small):
            large, small = small, large
        if same(small, zero):
            return large
        ratio = over(small, large)
        return times(root(plus(times(ratio, ratio), one)), large)

    signs: Named = {"negate": negate, "conjugate": conjugate, "equal": equal, "abs": magnitude}
    return {"add": add, "subtract": subtract, "multiply": multiply, "divide": divide, **signs}


def _complex_functions(reals: Named, magnitude: Operation, zero: Any, one: Any) -> dict[str, Operation]:
    plus, times, over, negative = reals["add"], reals["multiply"], reals["divide"], reals["negate"]
    size, sign, test, root, atan2 = reals["abs"], reals["sign"], reals["test"], reals["sqrt"], reals["atan2"]
    exp, log, sin, cos, sinh, cosh = (reals[name] for name in ("exp", "log", "sin", "cos", "sinh", "cosh"))

    def complex_sqrt(z: Any) -> Any:
        a, b = z
        if not test(a) and not test(b):
            return zero, b
        large = root(over(plus(magnitude(z), size(a)), plus(one, one)))
        small = over(b, plus(large, large))
        return (size(small), sign(large, b)) if test(a) < 0 else (large, small)

    def complex_exp(z: Any) -> Any:
        scale = exp(z[0])
        return times(scale, cos(z[1])), times(scale, sin(z[1]))

    def complex_log(z: Any) -> Any:
        if not test(z[0]) and not test(z[1]):
            return log(zero), zero
        return log(magnitude(z)), atan2(z[1], z[0])

    def complex_sin(z: Any) -> Any:
        return times(sin(z[0]), cosh(z[1])), times(cos(z[0]), sinh(z[1]))

    def complex_cos(z: Any) -> Any:
        return times(cos(z[0]), cosh(z[1])), negative(times(sin(z[0]), sinh(z[1])))

    return {"sqrt": complex_sqrt, "exp": complex_exp, "log": complex_log, "sin": complex_sin, "cos": complex_cos}
