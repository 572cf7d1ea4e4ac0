"""Long decimals for a kernel to compute with, and the raising of their length until two answers agree."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from decimal import Decimal, localcontext
from statistics import median_low
from typing import Any, NamedTuple

import numpy as np

from fortran_batch.fortran.watch.wide import exactly, wide_context
from fortran_batch.machines.arithmetic import Arithmetic, Array
from fortran_batch.machines.indicators import Indicators
from fortran_batch.machines.reals import Reals

# Untyped, since numpy's stubs do not know that an array can hold decimals.
ZERO: Any = Decimal(0)
ONE: Any = Decimal(1)
PRECISIONS = (100, 200, 400, 800, 1600)
# The second of two answers that agree so far is right to a hundred digits more.
_AGREEMENT = Decimal("1E-32")
# Most points lie within this many median deviations of y.
_BULK = 10


class NoTruth(Exception):
    """Why there is nothing to compare with."""


class Singular(NoTruth):
    def __init__(self) -> None:
        super().__init__("the system is singular: the data do not fix the coefficients")


class Sizes(NamedTuple):
    """What a result is set beside, to say whether it is about zero."""

    # The greatest y, and the range of y.
    height: Decimal
    span: Decimal
    # For each coefficient, the size at which its term would cover that range.
    terms: Array
    # The root of the mean weight.
    weight: Decimal = ONE
    # The part of the range that most points need. What is nothing beside a few far ones may be much to the rest.
    bulk: Decimal = ONE

    @classmethod
    def of(cls, y: Array, basis: Array, w: Array | None = None) -> Sizes:
        """`basis` has a row a point. A point with no weight does not count."""
        if w is not None and w.any():
            y, basis, w = y[w != 0], basis[w != 0], w[w != 0]
        span = y.max() - y.min() or abs(y[0]) or ONE
        terms = np.array([span / (reach or ONE) for reach in abs(basis).max(axis=0)])
        bulk = min(ONE, _BULK * median_low(abs(y - median_low(y))) / span) or ONE
        return cls(abs(y).max(), span, terms, ONE if w is None else abs(w.sum() / len(w)).sqrt(), bulk)


class Truth(NamedTuple):
    # By the keys of the case's values. A result that has no meaning for this case is left out.
    values: Mapping[str, Any]
    sizes: Sizes
    # Numbers that cannot all be zero, and that go wrong as soon as any result does.
    witness: Array
    # How many times over the program's equations can magnify a rounding error.
    magnification: Decimal = ONE
    # For an iteration: whether it printed the true residual sum of the place where it stopped.
    scatter_is_its_own: bool = False


# It works at the precision of the current context.
Solver = Callable[[], Truth]


def _on_decimals(operation: Callable[[Decimal, Decimal], Decimal]) -> Any:
    return lambda _, a, b: operation(Decimal(a), Decimal(b))


class Wide(Arithmetic):
    """The current decimal context's. A kernel's own small constants arrive as floats."""

    largest = np.inf
    dtype = object
    add, multiply, divide = map(_on_decimals, (operator.add, operator.mul, operator.truediv))

    def nearest(self, numerator: int, denominator: int = 1) -> Any:
        return Decimal(numerator) / denominator

    def sqrt(self, a: Any) -> Any:
        return abs(Decimal(a)).sqrt()


def decimals(values: Any) -> Array:
    """Of a machine's numbers, or of a kernel's results."""
    array = np.asarray(values.values if isinstance(values, Reals) else values, object)
    convert = np.frompyfunc(lambda value: value if isinstance(value, Decimal) else exactly(value), 1, 1)
    with np.errstate(all="ignore"):
        return np.asarray(convert(array), object)


def wide(values: Any) -> Reals:
    return Reals.array(Wide(Indicators()), values)


def agreed(solve: Solver) -> Truth:
    earlier = None
    for digits in PRECISIONS:
        with localcontext(wide_context(digits)):
            try:
                truth = solve()
            except Singular:
                # Too few digits may have made it so.
                earlier = None
                continue
            if earlier and abs(truth.witness - earlier.witness).max() < abs(truth.witness).max() * _AGREEMENT:
                values = {key: _without_noise(value, earlier.values[key]) for key, value in truth.values.items()}
                return truth._replace(values=values)
        earlier = truth
    raise Singular


def _without_noise(value: Any, rougher: Any) -> Array:
    """What keeps no digit from one precision to the next is a zero."""
    value, rougher = decimals(value), decimals(rougher)
    return decimals(np.where(2 * abs(value - rougher) > abs(value), ZERO, value))
