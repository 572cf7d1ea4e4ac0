"""Single precision for the built-in programs: the instructions for one number, and a fast path for arrays.

The fast path lets the host work in 53 bits, and chops. That is wrong only where the host's rounding carries into
the 27 bits that we keep, so those cases are picked out and worked exactly.
"""

from __future__ import annotations

from math import copysign, frexp, ldexp
from typing import Any

from fortran_batch.lazy import np
from fortran_batch.machines.arithmetic import Array, Value
from fortran_batch.machines.ibm709x.floating import ARITHMETIC
from fortran_batch.machines.ibm709x.packing import SINGLE, PlainSingle
from fortran_batch.machines.ibm709x.roots import fortran4_sqrt
from fortran_batch.machines.indicators import Indicators
from fortran_batch.machines.wordcode import Operation
from fortran_batch.machines.wordcode.values import WordArithmetic

_SMALLEST, _BEYOND = 2.0**-129, 2.0**127
# A host number has 26 more bits than a word.
_SPARE_BITS = (1 << 26) - 1
_LAST_KEPT_BIT = 1 << 26
# The host's bits for those two, with the sign shifted out.
_SMALLEST_BITS, _BEYOND_BITS = 1023 - 129 << 53, 1023 + 127 << 53
# Below this many elements, a loop is quicker than the dozen array passes.
_FEW = 6


class Single(WordArithmetic):
    def __init__(self, indicators: Indicators, sqrt: Operation = fortran4_sqrt):
        super().__init__(PlainSingle(indicators), SINGLE, {**ARITHMETIC, "sqrt": sqrt})

    def negate(self, a: Any) -> Any:
        return -a

    def round(self, value: Value) -> Value:
        if not (isinstance(value, float) and _SMALLEST <= abs(value) < _BEYOND / 2):
            return super().round(value)
        mantissa, exponent = frexp(value)
        return ldexp(int(mantissa * 2.0**27 + copysign(0.5, mantissa)), exponent - 27)

    def round_array(self, values: Array) -> Array:
        return self._chopped(nearest_words(np.fmax(np.fmin(values, 2 * _BEYOND), -2 * _BEYOND)))

    def add_arrays(self, a: Array, b: Array) -> Array:
        total: Array = a + b
        if total.size < _FEW:
            return self.each(self.add, a, b)
        inexact = total - a != b
        inexact |= total - b != a
        if inexact.any():
            where = inexact.nonzero()
            total[where] = _lopsided_sum(_pick(a, total, where), _pick(b, total, where))
        if not total.all():
            np.copysign(total, a, out=total, where=total == 0)
        return self._chopped(total)

    def multiply_arrays(self, a: Array, b: Array) -> Array:
        product: Array = a * b
        if product.size < _FEW:
            return self.each(self.multiply, a, b)
        even_cut = product.view(np.int64) & _SPARE_BITS
        if not even_cut.all():
            both_odd = a.view(np.int64) & b.view(np.int64) & _LAST_KEPT_BIT
            self._rework(self.multiply, a, b, product, (even_cut == 0) & (both_odd != 0))
        return self._chopped(product)

    def divide_arrays(self, a: Array, b: Array) -> Array:
        with np.errstate(divide="ignore", invalid="ignore"):
            quotient: Array = a / b
        if quotient.size < _FEW:
            return self.each(self.divide, a, b)
        if not b.all():
            self._rework(self.divide, a, b, quotient, ~np.isfinite(quotient))
        # A quotient falls short of a word by 2**-54 at least, so it is rounded up to one only
        # if their product has 54 bits: that is, if both are odd.
        bits = quotient.view(np.int64)
        suspect = (bits & (_SPARE_BITS | _LAST_KEPT_BIT)) == _LAST_KEPT_BIT
        if suspect.any():
            self._rework(self.divide, a, b, quotient, suspect & (b.view(np.int64) & _LAST_KEPT_BIT != 0))
        return self._chopped(quotient)

    def _rework(self, operation: Any, a: Array, b: Array, result: Array, suspect: Array) -> None:
        if suspect.any():
            where = suspect.nonzero()
            result[where] = self.each(operation, _pick(a, result, where), _pick(b, result, where))

    def _chopped(self, values: Array) -> Array:
        if not values.size:
            return values
        bits = values.view(np.int64)
        bits &= ~_SPARE_BITS
        sizes = values.view(np.uint64) << 1
        too_large = int(sizes.max()) >= _BEYOND_BITS
        sizes -= 1  # Zero wraps round, and so is never the least.
        if too_large or int(sizes.min()) < _SMALLEST_BITS - 1:
            outside = (abs(values) >= _BEYOND) | (abs(values) < _SMALLEST) & (values != 0)
            values[outside] = self.each(self.shorten, values[outside])
        return values


def nearest_words(values: Array) -> Array:
    """Host numbers rounded to 27 bits, a tie going away from zero."""
    rounded: Array = ((values.view(np.int64) + (1 << 25)) & ~_SPARE_BITS).view(np.float64)
    return rounded


def _pick(operand: Array, result: Array, where: tuple[Array, ...]) -> Array:
    picked: Array = (operand if operand.shape == result.shape else np.broadcast_to(operand, result.shape))[where]
    return picked


def _lopsided_sum(a: Array, b: Array) -> Array:
    """Sums too long for the host, replaced by shorter ones that chop to the same word."""
    first_is_large = abs(a) >= abs(b)
    large, small = np.where(first_is_large, a, b), np.where(first_is_large, b, a)
    unit = np.copysign(np.ldexp(1.0, np.frexp(large)[1] - 54), large)
    kept = np.trunc(small / unit)
    total: Array = large + np.floor(kept / 16) * 16 * unit
    return total
