"""Least-squares splines, in doubles.

FITLOS joined raw powers of x by Lagrange multipliers. B-splines span the same curves and are well
conditioned wherever x lies, so we solve in those, by QR.
"""

from __future__ import annotations

from itertools import pairwise
from math import comb
from typing import TYPE_CHECKING, Any

import numpy as np

from fortran_batch.kernels.numbers import Array

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

# Segments triangulated at once. The matrix is banded, so time grows linearly with the segments.
_BAND = 24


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
        raw = np.zeros_like(self._pieces)
        for power, column in enumerate(self._pieces.T):
            for lower in range(power + 1):
                raw[:, lower] += comb(power, lower) * column * (-self._breaks[:-1]) ** (power - lower)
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
        for _ in range(80):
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
    """x is ascending. A point on a joint belongs to both segments, and so counts twice."""
    breaks = np.concatenate([x[:1], joints, x[-1:]])
    basis = _basis_pieces(breaks, degree)
    segment = np.searchsorted(joints, x, side="right")
    design = _horner(basis[segment], (x - breaks[segment])[:, None])
    count = len(basis) + degree
    _require_support(segment[w > 0], design[w > 0], x[w > 0], count)
    rows = np.column_stack([design, y]) * np.sqrt(w / w.max() * (1 + np.isin(x, joints)))[:, None]
    weights = _solve_banded(rows, segment, len(basis), degree)
    windows = np.lib.stride_tricks.sliding_window_view(weights, degree + 1)
    return Spline(breaks, np.einsum("sb,sbp->sp", windows, basis))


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
        raised = np.roll(share, 1, axis=2)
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


def _solve_banded(rows: Array, segment: Array, segments: int, degree: int) -> Array:
    bands = []
    carried = np.zeros((0, degree + 1))
    for first, end in pairwise([*range(0, segments, _BAND), segments]):
        part = slice(*np.searchsorted(segment, [first, end]))
        width = end - first + degree
        block = np.zeros((max(part.stop - part.start + degree, width), width + 1))
        lines = np.arange(part.stop - part.start)
        block[lines[:, None], segment[part, None] - first + np.arange(degree + 1)] = rows[part, :-1]
        block[lines, -1] = rows[part, -1]
        block[len(block) - len(carried) :, [*range(degree), -1]] = carried
        # Heavy rows first, or Householder's method lets them swamp the light ones.
        block = block[np.argsort(-abs(block[:, :-1]).max(axis=1))]
        triangle = np.asarray(np.linalg.qr(block, mode="r"))[:width]
        carried = triangle[-degree:, -degree - 1 :]
        bands.append((first, triangle if end == segments else triangle[:-degree]))
    weights = np.zeros(segments + degree)
    for first, triangle in reversed(bands):
        size = len(triangle)
        known = triangle[:, size:-1] @ weights[first + size : first + triangle.shape[1] - 1]
        try:
            weights[first : first + size] = np.linalg.solve(triangle[:, :size], triangle[:, -1] - known)
        except np.linalg.LinAlgError:
            raise Undetermined from None
    return weights
