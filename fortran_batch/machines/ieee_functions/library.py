"""A machine's common functions by way of doubles: word, double, function, nearest word."""

from __future__ import annotations

from typing import Any

from fortran_batch.machines.ieee_functions.exponentials import exp, log, log10, power
from fortran_batch.machines.ieee_functions.trigonometry import atan, atan2, cos, sin, tan
from fortran_batch.machines.wordcode import Operation
from fortran_batch.machines.wordcode.operations import Named

_OF_ONE = {"exp": exp, "log": log, "log10": log10, "sin": sin, "cos": cos, "tan": tan, "atan": atan}
_OF_TWO = {"atan2": atan2, "power": power}


def functions_by_doubles(
    to_double: Operation, from_double: Operation, largest: float, in_python: Named
) -> dict[str, Operation]:
    """The table `in_python`, such as `nearest_functions` gives, with its common functions put into word code.

    `to_double` is exact, or gives NaN for a word that no double holds. `from_double` gives the nearest word, and
    signals an underflow. Every other trouble is left to `in_python`, as is a result near the machine's `largest`.
    """
    limit = largest / 2

    def of_one(function: Operation, fallback: Operation) -> Operation:
        def by_double(a: Any) -> Any:
            result = function(to_double(a))
            return from_double(result) if abs(result) < limit else fallback(a)

        return by_double

    def of_two(function: Operation, fallback: Operation) -> Operation:
        def by_doubles(a: Any, b: Any) -> Any:
            result = function(to_double(a), to_double(b))
            return from_double(result) if abs(result) < limit else fallback(a, b)

        return by_doubles

    return {
        **in_python,
        **{name: of_one(function, in_python[name]) for name, function in _OF_ONE.items()},
        **{name: of_two(function, in_python[name]) for name, function in _OF_TWO.items()},
    }
