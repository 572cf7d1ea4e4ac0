"""The elementary functions to more digits than a host double has."""

from __future__ import annotations

import math
from collections.abc import Callable
from decimal import Context, Decimal, getcontext, localcontext
from fractions import Fraction
from functools import cache

from fortran_batch.machines.arithmetic import Value

# Enough for a double of 96 bits, even where as many again cancel.
_DIGITS = 70
# Beyond this, the complement of the error function is a continued fraction; and Stirling's series serves.
_LARGE_ERF, _LARGE_GAMMA = 6, 60


def true_value(name: str, *arguments: Value) -> Fraction:
    """A function of `math`, or `cotan`, to more digits than any machine has."""
    ratios = [argument.as_integer_ratio() for argument in arguments]
    # Digits before the point are lost in reducing an angle, and those after it in a small result.
    spare = max(abs(round(math.log10(abs(top) or bottom) - math.log10(bottom))) for top, bottom in ratios)
    with localcontext(Context(prec=_DIGITS + spare)):
        return Fraction(FUNCTIONS[name](*(Decimal(top) / bottom for top, bottom in ratios)))


def _series(term: Decimal, ratio: Callable[[int], Decimal]) -> Decimal:
    total, index = Decimal(0), 0
    while total + term != total:
        total += term
        index += 1
        term *= ratio(index)
    return total


def _atan(x: Decimal) -> Decimal:
    for _ in range(4):
        x /= 1 + (1 + x * x).sqrt()
    return 16 * _series(x, lambda n: -x * x * (2 * n - 1) / (2 * n + 1))


def _pi() -> Decimal:
    return _pi_to(getcontext().prec)


@cache
def _pi_to(_digits: int) -> Decimal:
    return 4 * _atan(Decimal(1))


def _sin(x: Decimal) -> Decimal:
    x = x.remainder_near(2 * _pi())
    return _series(x, lambda n: -x * x / (2 * n * (2 * n + 1)))


def _cos(x: Decimal) -> Decimal:
    return _sin(x + _pi() / 2)


def _atan2(y: Decimal, x: Decimal) -> Decimal:
    if not x:
        return (_pi() / 2).copy_sign(y)
    return _atan(y / x) + (_pi().copy_sign(y) if x < 0 else 0)


def _tanh(x: Decimal) -> Decimal:
    decay = (-2 * abs(x)).exp()
    return ((1 - decay) / (1 + decay)).copy_sign(x)


def _erfc(x: Decimal) -> Decimal:
    if x < _LARGE_ERF:
        return 1 - _erf(x)
    fraction = x
    for step in range(200, 0, -1):
        fraction = x + step / (2 * fraction)
    return (-x * x).exp() / _pi().sqrt() / fraction


def _erf(x: Decimal) -> Decimal:
    if abs(x) >= _LARGE_ERF:
        return (1 - _erfc(abs(x))).copy_sign(x)
    return 2 * (-x * x).exp() / _pi().sqrt() * _series(x, lambda n: 2 * x * x / (2 * n + 1))


def _log_gamma(x: Decimal) -> Decimal:
    """Of the magnitude."""
    if x in (1, 2):
        return Decimal(0)
    if x < 0:
        return (_pi() / abs(_sin(_pi() * x))).ln() - _log_gamma(1 - x)
    product = Decimal(1)
    while x < _LARGE_GAMMA:
        product, x = product * x, x + 1
    total = (x - Decimal("0.5")) * x.ln() - x + (2 * _pi()).ln() / 2 - product.ln()
    bernoulli = [Fraction(1)]
    for n in range(1, 31):
        bernoulli.append(-sum((math.comb(n + 1, k) * b for k, b in enumerate(bernoulli)), Fraction(0)) / (n + 1))
        if n % 2 == 0:
            total += bernoulli[n].numerator / (bernoulli[n].denominator * n * (n - 1) * x ** (n - 1))
    return total


# On decimals, to the digits of the current context.
FUNCTIONS: dict[str, Callable[..., Decimal]] = {
    "exp": Decimal.exp,
    "log": Decimal.ln,
    "log10": Decimal.log10,
    "pow": pow,
    "sin": _sin,
    "cos": _cos,
    "tan": lambda x: _sin(x) / _cos(x),
    "atan": _atan,
    "atan2": _atan2,
    "asin": lambda x: _atan2(x, (1 - x * x).sqrt()),
    "acos": lambda x: _atan2((1 - x * x).sqrt(), x),
    "sinh": lambda x: (x.exp() - (-x).exp()) / 2,
    "cosh": lambda x: (x.exp() + (-x).exp()) / 2,
    "tanh": _tanh,
    "cotan": lambda x: _cos(x) / _sin(x),
    "erf": _erf,
    "erfc": _erfc,
    "lgamma": _log_gamma,
    "gamma": lambda x: _log_gamma(x).exp() * (-1 if x < 0 and math.floor(x) % 2 else 1),
}
