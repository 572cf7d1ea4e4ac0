"""Functions whose old method is not known. Each gives the word nearest to the truth, and is worked in Python."""

from __future__ import annotations

import math
from functools import partial

from fortran_batch.machines.arithmetic import Arithmetic, Value, absolute
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.wordcode import Operation
from fortran_batch.machines.wordcode.operations import FUNCTIONS
from fortran_batch.machines.wordcode.values import Packing, by_values


def nearest_functions(arithmetic: Arithmetic, packing: Packing) -> dict[str, Operation]:
    """All of `FUNCTIONS`, `atan2` and `power`. The arithmetic's indicators must be a `Relay`."""
    nearest = Nearest(arithmetic)
    functions = {name: partial(nearest.evaluate, name) for name in (*FUNCTIONS, "atan2")}
    functions |= {name: partial(nearest.logarithm, name) for name in ("log", "log10")}
    own: dict[str, Operation] = {**functions, "sqrt": arithmetic.sqrt, "exp": nearest.exp, "power": nearest.power}
    return {name: by_values(function, packing) for name, function in own.items()}


class Nearest:
    def __init__(self, arithmetic: Arithmetic):
        self.arithmetic = arithmetic
        self.signal = arithmetic.indicators.signal

    def evaluate(self, name: str, *arguments: Value) -> Value:
        try:
            rough: float = 1 / math.tan(*arguments) if name == "cotan" else getattr(math, name)(*arguments)
        except (OverflowError, ZeroDivisionError):
            self.signal(Trouble.OVERFLOW)
            return self.arithmetic.round(math.inf)
        except ValueError:
            self.signal(Trouble.BAD_ARGUMENT)
            return 0.0
        if self.arithmetic.bits <= 53 or not (arguments[0] or rough):
            return self.arithmetic.round(rough)
        from fortran_batch.machines.elementary import true_value  # Only a wide double pays for the import.

        return self.arithmetic.round(true_value(name, *arguments))

    def exp(self, x: Value) -> Value:
        if x > math.log(self.arithmetic.largest):
            self.signal(Trouble.EXP_OVERFLOW)
            return self.arithmetic.round(math.inf)
        return self.evaluate("exp", x)

    def logarithm(self, name: str, x: Value) -> Value:
        if not x:
            self.signal(Trouble.LOG_OF_ZERO)
            return self.arithmetic.round(-math.inf)
        if x < 0:
            self.signal(Trouble.NEGATIVE_LOG)
        return self.evaluate(name, absolute(x))

    def power(self, base: Value, exponent: Value) -> Value:
        if not base:
            if not exponent:
                self.signal(Trouble.ZERO_TO_ZERO)
            return base
        if base < 0:
            self.signal(Trouble.BAD_ARGUMENT)
        return self.evaluate("pow", absolute(base), exponent)
