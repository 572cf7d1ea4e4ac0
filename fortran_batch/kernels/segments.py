"""FITLOS's ways of choosing joints. The listing is lost, so each rule marked so is a reconstruction.

`x` is ascending and has no repeats; neighbouring segments share their end point.
"""

from __future__ import annotations

import numpy as np

from fortran_batch.kernels.numbers import Array
from fortran_batch.kernels.spline import Spline, extended_piece


def most_segments(points: int, degree: int) -> int:
    return (points - 1) // degree


def even_joints(x: Array, segments: int) -> Array:
    """Reconstructed: spare points go one each to the first segments."""
    share, spare = divmod(len(x) - 1, segments)
    steps = np.arange(1, segments)
    return x[steps * share + np.minimum(steps, spare)]


def is_few(points: int, degree: int) -> bool:
    return points < 3 * degree + 1


def special_joints(x: Array, degree: int) -> Array:
    """SPESHL, reconstructed from its damaged table: one segment, or two that meet at the median."""
    return np.array([np.median(x)] if len(x) > 2 * degree else [])


def within_tolerance(fitted: Array, y: Array, tolerance: float) -> Array:
    """Reconstructed: TOL is a relative error, or an absolute one where y is zero."""
    close: Array = abs(fitted - y) <= tolerance * np.where(y == 0, 1.0, abs(y))
    return close


def forced_joints(x: Array, y: Array, degree: int, tolerance: float, from_high_end: bool) -> Array:
    """A segment runs for as long as the polynomial through its first points keeps within the tolerance.

    Reconstructed: points too few to make a last segment join the one before.
    """
    if from_high_end:
        return -forced_joints(-x[::-1], y[::-1], degree, tolerance, False)[::-1]
    joints: list[float] = []
    start = 0
    while True:
        end = start + degree
        nodes, heights = x[start : end + 1].tolist(), y[start : end + 1].tolist()
        while end + 1 < len(x) and within_tolerance(_lagrange(nodes, heights, x[end + 1]), y[end + 1], tolerance):
            end += 1
        if end + degree >= len(x):
            return np.array(joints)
        joints.append(x[end])
        start = end


def _lagrange(nodes: list[float], heights: list[float], at: float) -> Array:
    total = 0.0
    for node, term in zip(nodes, heights, strict=True):
        for other in nodes:
            if other != node:
                term *= (at - other) / (node - other)
        total += term
    return np.asarray(total)


def needed_joints(spline: Spline, x: Array, y: Array, tolerance: float) -> Array:
    """REFIT, reconstructed: a joint is needless if the polynomial before it fits the next segment's points.

    Returns a mask of the joints. Here x may have repeats.
    """
    starts = np.searchsorted(x, spline.joints)
    ends = [*np.searchsorted(x, spline.joints[1:], side="right"), len(x)][: len(starts)]
    return np.array(
        [
            not within_tolerance(extended_piece(spline, before, x[start:end]), y[start:end], tolerance).all()
            for before, (start, end) in enumerate(zip(starts, ends, strict=True))
        ],
        dtype=bool,
    )
