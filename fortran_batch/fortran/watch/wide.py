"""The machine's operations on decimals of many digits, in the current context. What is not known is NaN."""

from __future__ import annotations

import operator
from collections.abc import Callable
from decimal import MAX_EMAX, MIN_EMIN, ROUND_DOWN, Context, Decimal, getcontext
from functools import partial
from typing import Any, TypeAlias

from fortran_batch.machines.elementary import FUNCTIONS

Pair: TypeAlias = tuple[Decimal, Decimal]
UNKNOWN, ZERO, ONE = Decimal("NaN"), Decimal(0), Decimal(1)
# So many of the last digits may be the reference's own rounding.
NOISY_DIGITS = 12
# The series would take too long for an argument with more digits than this before its point.
_LARGEST_ARGUMENT = 30


def wide_context(digits: int) -> Context:
    return Context(prec=digits, Emin=MIN_EMIN, Emax=MAX_EMAX, traps=[])


def exactly(value: Any) -> Decimal:
    """A machine's number."""
    if isinstance(value, int | float):
        return Decimal(value) if value - value == 0 else UNKNOWN
    return Decimal(value.numerator) / Decimal(value.denominator)


def without_noise(value: Decimal, beside: Decimal) -> Decimal:
    """Zero, if it is only what the reference's rounding left of a number of the second's size."""
    return ZERO if value.adjusted() < beside.adjusted() - getcontext().prec + NOISY_DIGITS else value


def _function(name: str, *arguments: Decimal) -> Decimal:
    x = arguments[0]
    is_outside = (name in ("asin", "acos") and abs(x) > 1) or (name.endswith("gamma") and x <= 0 and x == _whole(x))
    is_vast = x.adjusted() > _LARGEST_ARGUMENT and not name.startswith(("log", "atan"))
    if is_outside or is_vast or not all(argument.is_finite() for argument in arguments):
        return UNKNOWN
    value = FUNCTIONS[name](*arguments)
    has_roots = name in ("sin", "cos", "tan", "cotan", "log", "log10", "acos", "lgamma")
    return without_noise(value, min(abs(x), ONE) if "log" in name else x) if has_roots and value.is_finite() else value


def _whole(x: Decimal) -> Decimal:
    """A quotient that should be whole may fall short by the reference's rounding."""
    nearest = x.to_integral_value()
    return x.to_integral_value(ROUND_DOWN) if without_noise(x - nearest, x) else nearest


def _power(base: Decimal, exponent: Decimal) -> Decimal:
    return base**exponent if exponent else ONE


def difference(a: Decimal, b: Decimal) -> Decimal:
    return without_noise(a - b, a)


REAL: dict[str, Callable[..., Decimal]] = {name: partial(_function, name) for name in FUNCTIONS} | {
    "multiply": operator.mul,
    "divide": operator.truediv,
    "negate": Decimal.copy_negate,
    "abs": Decimal.copy_abs,
    "sign": lambda a, b: UNKNOWN if b.is_nan() else a.copy_sign(b),
    "dim": lambda a, b: ZERO if a <= b else difference(a, b),
    "mod": lambda a, b: difference(a, b * _whole(a / b)),
    "max": lambda a, b: a if a >= b or a.is_nan() else b,
    "min": lambda a, b: a if a <= b or a.is_nan() else b,
    "sqrt": Decimal.sqrt,
    **dict.fromkeys(("power", "integer_power"), _power),
    **dict.fromkeys(("trunc", "fix"), _whole),
    **dict.fromkeys(("float", "widen", "shorten"), lambda a: a),
}
INTEGER = REAL | {
    "add": operator.add,
    "subtract": operator.sub,
    "divide": operator.floordiv,
    "mod": operator.mod,
    "power": lambda a, b: _whole(_power(a, b)),
}
# Each takes the difference of its operands, which for `test` is the one operand.
TESTS: dict[str, Callable[[Decimal], int]] = {
    "test": lambda a: (a > 0) - (a < 0),
    "less": lambda a: a < 0,
    "less_equal": lambda a: a <= 0,
    "equal": lambda a: not a,
}


def _product(a: Pair, b: Pair) -> Pair:
    return a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]


def _quotient(a: Pair, b: Pair) -> Pair:
    (x, y), size = _product(a, (b[0], -b[1])), b[0] * b[0] + b[1] * b[1]
    return x / size, y / size


def magnitude(z: Pair) -> Decimal:
    return (z[0] * z[0] + z[1] * z[1]).sqrt()


def _angle(z: Pair) -> Decimal:
    return REAL["atan2"](z[1], z[0])


def _polar(size: Decimal, angle: Decimal) -> Pair:
    return size * REAL["cos"](angle), size * REAL["sin"](angle)


def _complex_power(z: Pair, exponent: Pair) -> Pair:
    if not any(z):
        return (ZERO, ZERO) if exponent[0] > 0 else (UNKNOWN, UNKNOWN)
    x, y = _product(exponent, (magnitude(z).ln(), _angle(z)))
    return _polar(REAL["exp"](x), y)


def _whole_power(z: Pair, exponent: Decimal) -> Pair:
    total, count = (ONE, ZERO), abs(int(exponent))
    for bit in f"{count:b}":
        total = _product(total, total)
        total = _product(total, z) if bit == "1" else total
    return total if exponent >= 0 else _quotient((ONE, ZERO), total)


COMPLEX: dict[str, Callable[..., Pair]] = {
    "multiply": _product,
    "divide": _quotient,
    "negate": lambda z: (-z[0], -z[1]),
    "conjugate": lambda z: (z[0], -z[1]),
    "power": _complex_power,
    "integer_power": _whole_power,
    "sqrt": lambda z: _complex_power(z, (ONE / 2, ZERO)),
    "exp": lambda z: _polar(REAL["exp"](z[0]), z[1]),
    "log": lambda z: (REAL["log"](magnitude(z)), _angle(z)),
    "sin": lambda z: (REAL["sin"](z[0]) * REAL["cosh"](z[1]), REAL["cos"](z[0]) * REAL["sinh"](z[1])),
    "cos": lambda z: (REAL["cos"](z[0]) * REAL["cosh"](z[1]), -REAL["sin"](z[0]) * REAL["sinh"](z[1])),
}
