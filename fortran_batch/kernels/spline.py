"""Least-squares splines, in doubles.

FITLOS joined raw powers of x by Lagrange multipliers. B-splines span the same curves and are well
conditioned wherever x lies, so we solve in those, by QR. LAPACK is not used: its last bits vary with
the processor, and they show in the printed deviations of a close fit.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import hypot
from typing import TYPE_CHECKING, Any

import numpy as np

from fortran_batch.kernels.numbers import Array

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class Undetermined(ValueError):
    """The points that have weight do not fix the curve."""


class Spline:
    """A piecewise polynomial. Beyond its ends, the outer pieces carry on."""

    def __init__(self, breaks: Array, pieces: Array):
        self._breaks = breaks
        # A row a segment, in ascending powers of the distance from the segment's start.
        self._pieces = pieces

    @property
    def joints(self) -> Array:
        return self._breaks[1:-1]

    @property
    def coefficients(self) -> Array:
        """A row a segment, in ascending powers of x. Far from the origin they cancel; call the spline instead."""
        raw = self._pieces.copy()
        for lowest in range(raw.shape[1] - 1):
            for power in reversed(range(lowest, raw.shape[1] - 1)):
                raw[:, power] -= self._breaks[:-1] * raw[:, power + 1]
        return raw

    def __call__(self, x: ArrayLike) -> Any:
        x = np.asarray(x, float)
        return self._piece(np.searchsorted(self.joints, x, side="right"), x)[()]

    def _piece(self, segment: Any, x: Array) -> Array:
        return _horner(self._pieces[segment], x - self._breaks[segment])

    def derivative(self, order: int = 1) -> Spline:
        if order < 0:
            raise ValueError("the order of a derivative cannot be negative")
        return Spline(self._breaks, np.polynomial.polynomial.polyder(self._pieces, order, axis=1))

    def integral(self, start: float, end: float) -> float:
        pieces = np.polynomial.polynomial.polyint(self._pieces, axis=1)
        if pieces.shape[1] > 1:
            pieces[1:, 0] = np.cumsum(_horner(pieces, np.diff(self._breaks)))[:-1]
        primitive = Spline(self._breaks, pieces)
        return float(primitive(end) - primitive(start))

    def roots(self, level: float = 0.0) -> Array:
        """Each x within the data's range at which the curve meets `level`, in ascending order."""
        span = self._breaks[-1] - self._breaks[0]
        turns = self.derivative().roots() if self._pieces.shape[1] > 1 else np.zeros(0)
        # Between these the curve is monotonic, so it has at most one root.
        stops = np.unique(np.concatenate([self._breaks, turns]))
        heights = self(stops) - level
        heights[abs(heights) <= 1e-14 * max(abs(heights).max(), abs(level))] = 0.0
        crossing = np.sign(heights[:-1]) * np.sign(heights[1:]) < 0
        low, high, rising = stops[:-1][crossing], stops[1:][crossing], heights[:-1][crossing] < 0
        for _ in range(80 if crossing.any() else 0):
            middle = (low + high) / 2
            beyond = (self(middle) < level) == rising
            low, high = np.where(beyond, middle, low), np.where(beyond, high, middle)
        found = np.sort(np.concatenate([stops[heights == 0], high]))
        distinct: Array = found[np.diff(found, prepend=-np.inf) > 1e-12 * span]
        return distinct


def _horner(coefficients: Array, distance: Array) -> Array:
    total: Array = coefficients[..., -1] + 0 * distance
    for power in range(coefficients.shape[-1] - 2, -1, -1):
        total = total * distance + coefficients[..., power]
    return total


def extended_piece(spline: Spline, segment: int, x: Array) -> Array:
    """One segment's polynomial, at points that may lie beyond it."""
    return spline._piece(segment, x)


def fit_spline(x: Array, y: Array, w: Array, degree: int, joints: Array) -> Spline:
    """x is ascending, and the degree at most 3. A point on a joint belongs to both segments, and so counts twice."""
    breaks = np.concatenate([x[:1], joints, x[-1:]])
    basis = _basis_pieces(breaks, degree)
    segment = np.searchsorted(joints, x, side="right")
    design = _horner(basis[segment], (x - breaks[segment])[:, None])
    count = len(basis) + degree
    _require_support(segment[w > 0], design[w > 0], x[w > 0], count)
    on_joint = (segment > 0) & (x == breaks[segment])
    rows = np.column_stack([design, y]) * np.sqrt(w / w.max() * (1 + on_joint))[:, None]
    weights = np.array(_solve_banded(rows, segment, count))
    pieces = np.zeros((len(basis), degree + 1))
    for place in range(degree + 1):
        pieces += weights[place : place + len(basis), None] * basis[:, place]
    return Spline(breaks, pieces)


def _basis_pieces(breaks: Array, degree: int) -> Array:
    """For each segment, the B-splines that are not zero on it, as polynomials: de Boor's recurrence."""
    knots = np.concatenate([[breaks[0]] * degree, breaks, [breaks[-1]] * degree])
    first = np.arange(len(breaks) - 1) + degree
    basis = np.zeros((len(first), 1, degree + 1))
    basis[:, 0, 0] = 1.0
    for order in range(1, degree + 1):
        places = first[:, None] + np.arange(1 - order, 1)
        left, right = (knots[at][..., None] - breaks[:-1, None, None] for at in (places, places + order))
        share = basis / (right - left)
        raised = share.take(range(-1, degree), axis=2)
        basis = np.zeros((len(first), order + 1, degree + 1))
        basis[:, :-1] += right * share - raised
        basis[:, 1:] += raised - left * share
    return basis


def _require_support(segment: Array, design: Array, x: Array, count: int) -> None:
    """Schoenberg and Whitney's condition: each B-spline in turn needs an x of its own."""
    distinct = np.diff(x, prepend=-np.inf) > 0
    served = 0
    for first, alive in zip(segment[distinct].tolist(), (design[distinct] > 1e-13).tolist(), strict=True):
        served += 0 <= served - first < len(alive) and alive[served - first]
    if served < count:
        raise Undetermined


def _solve_banded(rows: Array, segment: Array, count: int) -> list[float]:
    """Each row is its B-splines' values and then y. Givens rotations fold it into a banded triangle."""
    band = rows.shape[1] - 1
    widened = np.zeros((len(rows), 5))
    widened[:, :band], widened[:, 4] = rows[:, :band], rows[:, band]
    triangle: list[Sequence[float]] = [(0.0,) * 5] * (count + 1)
    firsts, starts = np.unique(segment, return_index=True)
    for first, block in zip(firsts.tolist(), np.split(widened, starts[1:]), strict=True):
        triangle[first : first + 4] = _folded(triangle[first : first + 4], block.tolist())
    weights = [0.0] * (count + band)
    for index in reversed(range(count)):
        diagonal, *factors, total = triangle[index]
        if not diagonal:
            raise Undetermined
        for later, factor in enumerate(factors[: band - 1], index + 1):
            total -= factor * weights[later]
        weights[index] = total / diagonal
    return weights[:count]


def _folded(corner: list[Sequence[float]], rows: list[list[float]]) -> list[Sequence[float]]:
    """The triangle's four rows that one segment reaches, with that segment's rows rotated into them.

    It is written out for a cubic, which is faster than loops. A lower degree leaves d zero.
    """
    (aa, ab, ac, ad, ay), (bb, bc, bd, _, by), (cc, cd, _, _, cy), (dd, _, _, _, dy) = corner
    for a, b, c, d, y in rows:
        if a:
            length = hypot(aa, a)
            cos, sin, aa = aa / length, a / length, length
            ab, b = cos * ab + sin * b, cos * b - sin * ab
            ac, c = cos * ac + sin * c, cos * c - sin * ac
            ad, d = cos * ad + sin * d, cos * d - sin * ad
            ay, y = cos * ay + sin * y, cos * y - sin * ay
        if b:
            length = hypot(bb, b)
            cos, sin, bb = bb / length, b / length, length
            bc, c = cos * bc + sin * c, cos * c - sin * bc
            bd, d = cos * bd + sin * d, cos * d - sin * bd
            by, y = cos * by + sin * y, cos * y - sin * by
        if c:
            length = hypot(cc, c)
            cos, sin, cc = cc / length, c / length, length
            cd, d = cos * cd + sin * d, cos * d - sin * cd
            cy, y = cos * cy + sin * y, cos * y - sin * cy
        if d:
            length = hypot(dd, d)
            dy, dd = dd / length * dy + d / length * y, length
    return [(aa, ab, ac, ad, ay), (bb, bc, bd, 0.0, by), (cc, cd, 0.0, 0.0, cy), (dd, 0.0, 0.0, 0.0, dy)]
