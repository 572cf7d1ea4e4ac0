"""The elementary functions. No old library's method is known, so each gives the nearest word to the truth."""

from __future__ import annotations

import math

from fortran_batch.machines.arithmetic import Arithmetic, Value, absolute
from fortran_batch.machines.elementary import true_value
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
        return self.arithmetic.round(true_value(name, *arguments))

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
