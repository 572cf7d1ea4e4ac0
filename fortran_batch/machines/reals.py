"""A machine's numbers with Python's operators: what a kernel computes with."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from fortran_batch.lazy import np
from fortran_batch.machines.arithmetic import Arithmetic, Array, power_steps


class Reals:
    """One number, or an array of them that indexes and broadcasts as numpy's do.

    A plain number on the right of an operator must be one that the machine holds exactly.
    """

    __slots__ = ("arithmetic", "values")

    def __init__(self, arithmetic: Arithmetic, values: Any):
        self.arithmetic = arithmetic
        self.values = values.item() if isinstance(values, np.generic) else values

    @classmethod
    def array(cls, arithmetic: Arithmetic, values: Any) -> Reals:
        return cls(arithmetic, np.asarray(values, dtype=arithmetic.dtype))

    def like(self, values: Any) -> Reals:
        """These values, as they are, in the same arithmetic."""
        return Reals(self.arithmetic, values)

    def constant(self, numerator: int, denominator: int = 1) -> Reals:
        return self.like(self.arithmetic.nearest(numerator, denominator))

    def _apply(self, one: Callable[[Any, Any], Any], many: Callable[[Any, Any], Any], other: Any) -> Reals:
        a, b = self.values, _values(other)
        if not isinstance(a, np.ndarray) and not isinstance(b, np.ndarray):
            return Reals(self.arithmetic, one(a, b))
        dtype = self.arithmetic.dtype
        return Reals(self.arithmetic, many(np.asarray(a, dtype), np.asarray(b, dtype)))

    def __add__(self, other: Reals | float) -> Reals:
        return self._apply(self.arithmetic.add, self.arithmetic.add_arrays, other)

    def __sub__(self, other: Reals | float) -> Reals:
        return self + self.like(-_values(other))

    def __mul__(self, other: Reals | float) -> Reals:
        return self._apply(self.arithmetic.multiply, self.arithmetic.multiply_arrays, other)

    def __truediv__(self, other: Reals | float) -> Reals:
        return self._apply(self.arithmetic.divide, self.arithmetic.divide_arrays, other)

    def __neg__(self) -> Reals:
        return self.like(self.arithmetic.negate(self.values))

    def magnitude(self) -> Reals:
        return self.like(abs(self.values))

    def _compared(self, relation: np.ufunc, other: Reals | float) -> Any:
        with np.errstate(invalid="ignore"):  # An indefinite value is neither less nor greater.
            return relation(self.values, _values(other))

    def __lt__(self, other: Reals | float) -> Any:
        return self._compared(np.less, other)

    def __le__(self, other: Reals | float) -> Any:
        return self._compared(np.less_equal, other)

    def __gt__(self, other: Reals | float) -> Any:
        return self._compared(np.greater, other)

    def __ge__(self, other: Reals | float) -> Any:
        return self._compared(np.greater_equal, other)

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, index: Any) -> Reals:
        return Reals(self.arithmetic, self.values[index])

    def __setitem__(self, index: Any, other: Reals | float) -> None:
        self.values[index] = _values(other)

    def mapped(self, operation: Callable[[Any], Any]) -> Reals:
        if isinstance(self.values, np.ndarray):
            return self.like(self.arithmetic.each(operation, self.values))
        return self.like(operation(self.values))

    def sqrt(self) -> Reals:
        many = isinstance(self.values, np.ndarray)
        return self.like((self.arithmetic.sqrt_array if many else self.arithmetic.sqrt)(self.values))

    def shortened(self, to: Reals) -> Reals:
        """Stored in the precision that `to` has."""
        return to.like(self.values).mapped(to.arithmetic.shorten)

    def filled(self, shape: int | tuple[int, ...], value: float = 0.0) -> Reals:
        return self.like(np.full(shape, value, dtype=self.arithmetic.dtype))

    def stack(self, rows: Sequence[Reals], axis: int = 0) -> Reals:
        return Reals.array(self.arithmetic, np.stack([row.values for row in rows], axis))

    def saturated(self) -> Any:
        """Where a result has reached the end of the machine's range."""
        return abs(self.values) >= self.arithmetic.largest

    def powers(self, highest: int) -> list[Reals]:
        """This array to the powers 0 to `highest`, each as the library works it out."""
        arithmetic, base = self.arithmetic, self.values
        powers = [self.filled(base.shape, 1.0).values, base][: highest + 1]
        for exponent in range(2, highest + 1):
            _, first, second = power_steps(exponent, arithmetic.powers_from_top_bit)[-1]
            powers.append(arithmetic.multiply_arrays(powers[first], powers[second]))
        if arithmetic.zero_base_is_returned and not base.all():
            powers = [np.where(base == 0, base, power) for power in powers]
        return [self.like(power) for power in powers]

    def total(self) -> Reals:
        """The sum along the first axis, added in order from zero.

        Each term comes first, as IBM's compilers had it; that shows in the sign of a zero sum.
        """
        total = self.like(0.0) if self.values.ndim == 1 else self.filled(self.values.shape[1:])
        for index in range(len(self)):
            total = self[index] + total
        return total

    def run_totals(self, lengths: Array) -> Reals:
        """`total` for each of several runs of rows, all taking their next row at once."""
        longest_first = np.argsort(-lengths, kind="stable")
        starts = (np.cumsum(lengths) - lengths)[longest_first]
        unfinished = np.searchsorted(-lengths[longest_first], -np.arange(lengths.max()))
        totals = self.filled((len(lengths), *self.values.shape[1:])).values
        for step, count in enumerate(unfinished.tolist()):
            rows = self.values.take(starts[:count] + step, axis=0)
            totals[:count] = self.arithmetic.add_arrays(rows, totals[:count])
        return self.like(totals[np.argsort(longest_first)])


def _values(number: Any) -> Any:
    if isinstance(number, Reals):
        return number.values
    return float(number) if isinstance(number, int) else number
