"""The elementary functions. No old library's method is known, so each gives the nearest word to the truth."""

from __future__ import annotations

import math
from collections.abc import Callable
from decimal import Context, Decimal, localcontext
from fractions import Fraction

from fortran_batch.machines.arithmetic import Arithmetic, Value, absolute
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.machine import Machine


class Functions:
    def __init__(self, machine: Machine, arithmetic: Arithmetic):
        self.machine = machine
        self.arithmetic = arithmetic
        self.signal = machine.indicators.signal
        self.greatest_logarithm = math.log(arithmetic.largest)

    def evaluate(self, name: str, *arguments: Value) -> Value:
        """A function of `math`, by name."""
        try:
            rough: float = getattr(math, name)(*arguments)
        except OverflowError:
            self.signal(Trouble.OVERFLOW)
            return self.arithmetic.round(math.inf)
        except ValueError:
            self.signal(Trouble.BAD_ARGUMENT)
            return math.nan if self.machine.mended else 0.0
        if self.arithmetic.bits <= 53 or not rough or not all(arguments):
            return self.arithmetic.round(rough)
        # Digits before the point are lost in reducing an angle, and those after it in a small result.
        spare = max(abs(round(math.log10(absolute(argument)))) for argument in arguments)
        with localcontext(Context(prec=50 + spare)):
            ratios = (argument.as_integer_ratio() for argument in arguments)
            true = _LONG[name](*(Decimal(top) / bottom for top, bottom in ratios))
        return self.arithmetic.round(Fraction(true))

    def exp(self, x: Value) -> Value:
        if x > self.greatest_logarithm:
            self.signal(Trouble.EXP_OVERFLOW)
            return self.arithmetic.round(math.inf)
        return self.evaluate("exp", x)

    def logarithm(self, name: str, x: Value) -> Value:
        fortran2 = self.machine.compiler == "fortran2"
        if not x:
            self.signal(Trouble.LOG_OF_ZERO)
            return 0.0 if fortran2 else self.arithmetic.round(-math.inf)
        if x < 0:
            self.signal(Trouble.NEGATIVE_LOG)
            if self.machine.mended:
                return math.nan
        return -0.0 if fortran2 and abs(x) == 1 else self.evaluate(name, absolute(x))

    def power(self, base: Value, exponent: Value) -> Value:
        if self.machine.mended:
            return self.evaluate("pow", base, exponent)
        if not base:
            if not exponent:
                self.signal(Trouble.ZERO_TO_ZERO)
            return base
        if base < 0:
            self.signal(Trouble.BAD_ARGUMENT)
        return self.evaluate("pow", absolute(base), exponent)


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


# For precisions beyond the host's.
_LONG: dict[str, Callable[..., Decimal]] = {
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
}
