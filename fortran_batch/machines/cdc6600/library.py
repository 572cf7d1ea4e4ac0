"""The functions, worked in Python over the whole range. No method of the library's is known, so each gives the word
nearest to the truth. Outside its domain a function gives indefinite, and beyond the range infinite."""

from __future__ import annotations

import math
import sys
from functools import partial

from fortran_batch.machines.arithmetic import Value, absolute
from fortran_batch.machines.cdc6600.traps import INDEFINITE_OPERAND, INFINITE_OPERAND
from fortran_batch.machines.cdc6600.values import Floats, is_finite
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.wordcode import Operation, signal
from fortran_batch.machines.wordcode.operations import FUNCTIONS
from fortran_batch.machines.wordcode.values import by_values

_HOST_LARGEST = sys.float_info.max
# A result whose logarithm is further than this from zero is out of range, and would take long to work out.
_FARTHEST_LOGARITHM = 750
# In units of a word's last bit: the host's result settles nothing if it is this near to halfway between two words.
_DOUBT = 1 / 16
# The host's own may be wrong in more than their last bit.
_ROUGH_ON_THE_HOST = ("gamma", "lgamma", "erfc")


def library_functions(floats: Floats) -> dict[str, Operation]:
    """All of `FUNCTIONS`, `atan2` and `power`."""
    names = {name: name for name in (*FUNCTIONS, "atan2")} | {"power": "pow"}
    return {name: by_values(partial(nearest_value, floats, own), floats.packing) for name, own in names.items()}


def nearest_value(floats: Floats, name: str, *arguments: Value) -> Value:
    """A function of `math`, or `cotan`."""
    if not all(map(is_finite, arguments)):
        signal(INDEFINITE_OPERAND if any(x != x for x in arguments) else INFINITE_OPERAND)
        return math.nan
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
    return floats.round(_close_enough(name, arguments, floats.bits))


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
            return _clipped(y) * (
                math.log1p((top - bottom) / bottom) if 0.5 < x < 2 else math.log(top) - math.log(bottom)
            )
    return 0.0


def _close_enough(name: str, arguments: tuple[Value, ...], bits: int) -> Value:
    """A value that rounds as the true one does."""
    if bits == 48 and name not in _ROUGH_ON_THE_HOST:
        try:
            rough = _on_the_host(name, *map(float, arguments))
            if abs(math.ldexp(math.frexp(rough)[0], bits) % 1 - 0.5) > _DOUBT:
                return rough
        except OverflowError:
            pass
    from fortran_batch.machines.elementary import true_value  # Few jobs pay for the import.

    if all(arguments):
        return true_value(name, *arguments)
    # At zero every function is a whole number, or a whole number of right angles.
    rough = _on_the_host(name, *map(_clipped, arguments))
    return rough if rough.is_integer() else round(2 * rough / math.pi) * 2 * true_value("atan", 1.0)


def _on_the_host(name: str, *arguments: float) -> float:
    return 1 / math.tan(*arguments) if name == "cotan" else float(getattr(math, name)(*arguments))
