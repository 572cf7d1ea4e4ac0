"""The function library of `modern`. Where an old library made do with a fix-up, this gives an infinity or NaN."""

from __future__ import annotations

import math
from functools import partial

from fortran_batch.machines.ieee_functions import doubles, exponentials
from fortran_batch.machines.ieee_functions.library import functions_by_doubles
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.wordcode import InPython, Operation, as_float, as_word, signal
from fortran_batch.machines.wordcode.operations import FUNCTIONS

_GREATEST_LOGARITHM = math.log(doubles.LARGEST)


def _by_host(name: str, *words: int) -> int:
    """A function of `math`, or `cotan`."""
    arguments = [as_float(word) for word in words]
    if name == "exp" and arguments[0] > _GREATEST_LOGARITHM:
        return _troubled(Trouble.EXP_OVERFLOW, math.inf)
    if name in ("log", "log10") and arguments[0] <= 0:
        return _troubled(Trouble.NEGATIVE_LOG, math.nan) if arguments[0] else _troubled(Trouble.LOG_OF_ZERO, -math.inf)
    try:
        return as_word(1 / math.tan(*arguments) if name == "cotan" else getattr(math, name)(*arguments))
    except (OverflowError, ZeroDivisionError):
        return _troubled(Trouble.OVERFLOW, math.inf)
    except ValueError:
        return _troubled(Trouble.BAD_ARGUMENT, math.nan)


def _troubled(trouble: Trouble, result: float) -> int:
    signal(trouble)
    return as_word(result)


_HOST = {name: InPython(partial(_by_host, name)) for name in (*FUNCTIONS, "atan2", "pow", "fmod")}
_HOST_POWER, _HOST_REMAINDER = _HOST.pop("pow"), _HOST.pop("fmod")


def sqrt(a: int) -> int:
    if as_float(a) < 0:
        return _troubled(Trouble.NEGATIVE_ROOT, math.nan)
    return as_word(math.sqrt(as_float(a)))


def remainder(a: int, b: int) -> int:
    result = doubles.fmod(as_float(a), as_float(b))
    return as_word(result) if doubles.is_finite(result) else int(_HOST_REMAINDER(a, b))


def _unusual_power(a: int, b: int) -> int:
    """A negative number may have a whole exponent, and X**2. is too common to leave to Python."""
    base, exponent = as_float(a), as_float(b)
    if base < 0 and abs(exponent) < doubles.ALL_WHOLE and exponent == int(exponent):
        result = exponentials.power(-base, exponent)
        if doubles.is_finite(result):
            return as_word(-result if int(exponent) & 1 else result)
    return int(_HOST_POWER(a, b))


LIBRARY: dict[str, Operation] = {
    **functions_by_doubles(as_float, as_word, doubles.LARGEST, {**_HOST, "power": _unusual_power}),
    "sqrt": sqrt,
    "mod": remainder,
}
