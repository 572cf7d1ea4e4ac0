"""What every number system offers: four operations, roots and powers, on one number or on arrays."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import lru_cache
from math import copysign
from typing import TYPE_CHECKING, Any, TypeAlias

from fortran_batch.lazy import np
from fortran_batch.machines.indicators import Indicators

if TYPE_CHECKING:
    from fractions import Fraction

    from numpy.typing import NDArray

# A machine's number is held exactly: as a float, or as a Fraction when it has more than 53 bits.
# Zero is always a float, so that it keeps its sign.
Value: TypeAlias = "float | Fraction"
Array: TypeAlias = "NDArray[Any]"


# The builtin, whose own type loses the union.
absolute: Callable[[Any], Value] = abs


def is_negative(value: Value) -> bool:
    """True for minus zero too."""
    return value < 0 if value else copysign(1.0, value) < 0


@lru_cache(maxsize=256)
def power_steps(exponent: int, from_top_bit: bool) -> tuple[tuple[int, int, int], ...]:
    """Square and multiply in a library's order: each power that it forms, and the two that it is the product of."""
    if exponent < 2:
        return ()
    top_bit = 1 << (exponent.bit_length() - 1)
    factor = exponent % 2 if from_top_bit else top_bit % exponent
    last = factor or exponent // 2
    earlier = {*power_steps(exponent - last, from_top_bit), *power_steps(last, from_top_bit)}
    return (*sorted(earlier), (exponent, exponent - last, last))


class Arithmetic(ABC):
    bits: int
    largest: Value
    dtype: type = float
    # Whether a zero base comes back from x**n as it is, even for n = 0.
    zero_base_is_returned = False
    powers_from_top_bit = False

    def __init__(self, indicators: Indicators):
        self.indicators = indicators

    @abstractmethod
    def nearest(self, numerator: int, denominator: int = 1) -> Value:
        """The number nearest to a ratio whose denominator is positive."""

    @abstractmethod
    def add(self, a: Value, b: Value) -> Value: ...

    @abstractmethod
    def multiply(self, a: Value, b: Value) -> Value: ...

    @abstractmethod
    def divide(self, a: Value, b: Value) -> Value: ...

    @abstractmethod
    def sqrt(self, a: Value) -> Value: ...

    def subtract(self, a: Value, b: Value) -> Value:
        return self.add(a, -b)

    def negate(self, a: Any) -> Any:
        """For a number or an array."""
        return -a

    def round(self, value: Value) -> Value:
        """The nearest number to any value, as if it were read from a card."""
        if value - value:  # Infinite, or not a number.
            return -self.largest if value < 0 else self.largest
        return self.nearest(*value.as_integer_ratio()) if value else value

    def shorten(self, value: Value) -> Value:
        """What is left when a longer number is stored in this precision."""
        return self.round(value)

    def power(self, base: Value, exponent: int) -> Value:
        if not base and self.zero_base_is_returned:
            return base
        known = {0: 1.0, 1: base}
        for power, first, second in power_steps(abs(exponent), self.powers_from_top_bit):
            known[power] = self.multiply(known[first], known[second])
        return known[exponent] if exponent >= 0 else self.divide(1.0, known[-exponent])

    def each(self, operation: Callable[..., Value], *arrays: Array) -> Array:
        with np.errstate(all="ignore"):
            return np.asarray(np.frompyfunc(operation, len(arrays), 1)(*arrays), dtype=self.dtype)

    def round_array(self, values: Array) -> Array:
        return self.each(self.round, values)

    def add_arrays(self, a: Array, b: Array) -> Array:
        return self.each(self.add, a, b)

    def multiply_arrays(self, a: Array, b: Array) -> Array:
        return self.each(self.multiply, a, b)

    def divide_arrays(self, a: Array, b: Array) -> Array:
        return self.each(self.divide, a, b)

    def sqrt_array(self, a: Array) -> Array:
        return self.each(self.sqrt, a)
