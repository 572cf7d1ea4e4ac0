"""The functions. No method of the library's is known, so each aims at the word nearest to the truth.

A REAL's is rounded from a host double, and so may be the other neighbour when the truth is nearly halfway. Outside its
domain a function gives indefinite, and beyond the range infinite or zero.
"""

from __future__ import annotations

import math
import sys
from contextlib import suppress
from functools import partial

from fortran_batch.machines.arithmetic import Value, absolute
from fortran_batch.machines.cdc6600.traps import INDEFINITE_OPERAND, INFINITE_OPERAND
from fortran_batch.machines.cdc6600.unpacked import signed, unpack
from fortran_batch.machines.cdc6600.values import SINGLE, Floats, is_finite
from fortran_batch.machines.cdc6600.words import ALL, BIAS, COEFFICIENT, NORMAL, is_special, magnitude, packed
from fortran_batch.machines.ieee_functions import DECLINED
from fortran_batch.machines.ieee_functions.doubles import power_of_two
from fortran_batch.machines.ieee_functions.library import functions_by_doubles
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.softfloat import Shape
from fortran_batch.machines.wordcode import Operation, as_word, signal
from fortran_batch.machines.wordcode.operations import FUNCTIONS
from fortran_batch.machines.wordcode.values import Relay, by_values

_HOST_LARGEST = sys.float_info.max
# A result whose logarithm is further than this from zero is out of range, and would take long to work out.
_FARTHEST_LOGARITHM = 750
_SMALLEST = 2.0 ** (SINGLE.lowest_exponent - 1)
# From a word's exponent to a double's, for a normal coefficient.
_TO_DOUBLE = 47


def real_functions() -> dict[str, Operation]:
    """The common ones are word code, within the range of a host double."""
    return functions_by_doubles(_to_double, _from_double, _HOST_LARGEST, in_python(SINGLE))


def _to_double(a: int) -> float:
    size = magnitude(a)
    sign, exponent, coefficient = unpack(a)
    if size <= COEFFICIENT:
        return 0.0
    if is_special(size) or exponent + _TO_DOUBLE > 2 * BIAS:
        return DECLINED
    return float(signed(sign, coefficient)) * power_of_two(exponent - BIAS)


def _from_double(x: float) -> int:
    """A tie goes up. A carry out of the fraction goes into the exponent, as it should."""
    rounded = as_word(abs(x)) + 16 >> 5
    exponent = (rounded >> 47) - _TO_DOUBLE
    return packed(ALL if x < 0 else 0, exponent, rounded & COEFFICIENT | NORMAL) if exponent > 0 else 0


def in_python(shape: Shape) -> dict[str, Operation]:
    """All of `FUNCTIONS`, `atan2` and `power`, over the whole range."""
    floats = Floats(shape, Relay())
    names = {name: name for name in (*FUNCTIONS, "atan2")} | {"power": "pow"}
    return {name: by_values(partial(_nearest, floats, own), floats.packing) for name, own in names.items()}


def _nearest(floats: Floats, name: str, *arguments: Value) -> Value:
    """A function of `math`, or `cotan`."""
    if not all(map(is_finite, arguments)):
        signal(INDEFINITE_OPERAND if any(x != x for x in arguments) else INFINITE_OPERAND)
        return math.nan
    arguments = tuple(x or 0.0 for x in arguments)  # The sign of a zero means nothing.
    x = arguments[0]
    if name == "sqrt":
        return floats.sqrt(x)
    if name in ("log", "log10") and x <= 0:
        signal(Trouble.NEGATIVE_LOG if x else Trouble.LOG_OF_ZERO)
        return math.nan if x else -math.inf
    if name == "pow" and not any(arguments):
        signal(Trouble.ZERO_TO_ZERO)
        return math.nan
    if _is_outside_domain(name, *arguments):
        signal(Trouble.BAD_ARGUMENT)
        return math.nan
    size = _logarithm_of_size(name, *arguments)
    if size < -_FARTHEST_LOGARITHM:
        return 0.0
    if size > _FARTHEST_LOGARITHM:
        signal(Trouble.EXP_OVERFLOW if name == "exp" else Trouble.OVERFLOW)
        return -math.inf if name == "sinh" and x < 0 else math.inf
    result = _evaluate(name, arguments, floats.shape is SINGLE)
    return floats.round(result) if absolute(result) >= _SMALLEST else 0.0


def _is_outside_domain(name: str, x: Value, y: Value = 1.0) -> bool:
    match name:
        case "asin" | "acos":
            return absolute(x) > 1
        case "gamma" | "lgamma":
            return x <= 0 and x == int(x)
        case "pow":
            return x < 0 or (not x and y < 0)
    return name == "cotan" and not x


def _clipped(x: Value) -> float:
    return float(max(-_HOST_LARGEST, min(x, _HOST_LARGEST)))


def _logarithm_of_size(name: str, x: Value, y: Value = 1.0) -> float:
    """Roughly, and only for the functions whose results can be far out of range."""
    near = _clipped(x)
    match name:
        case "exp":
            return near
        case "sinh" | "cosh":
            return abs(near)
        case "erfc" if x > 0:
            return -near * near
        case "gamma" if abs(near) > 200:
            return math.copysign(math.inf, near)
        case "pow" if x:
            top, bottom = x.as_integer_ratio()
            logarithm = math.log1p((top - bottom) / bottom) if 0.5 < x < 2 else math.log(top) - math.log(bottom)
            return _clipped(y) * logarithm
    return 0.0


def _evaluate(name: str, arguments: tuple[Value, ...], host_may_serve: bool) -> Value:
    if host_may_serve:
        with suppress(OverflowError):
            return _on_the_host(name, *map(float, arguments))
    from fortran_batch.machines.elementary import true_value  # Few jobs pay for the import.

    if all(arguments):
        return true_value(name, *arguments)
    # At zero every function is a whole number, or a whole number of right angles.
    rough = _on_the_host(name, *map(_clipped, arguments))
    return rough if rough.is_integer() else round(2 * rough / math.pi) * 2 * true_value("atan", 1.0)


def _on_the_host(name: str, *arguments: float) -> float:
    return 1 / math.tan(*arguments) if name == "cotan" else float(getattr(math, name)(*arguments))
