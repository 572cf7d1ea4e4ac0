"""FITLOS from points to statistics: check, transform, sort, divide, fit, and perhaps fit again."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fortran_batch.kernels import segments
from fortran_batch.kernels.numbers import Array
from fortran_batch.kernels.spline import Spline, Undetermined, fit_spline

MOST_POINTS = 350
MOST_JOINTS = 10


def _log10(values: ArrayLike) -> Array:
    """Reconstructed: the logarithms are to base 10. numpy's own vary in the last bit with the processor."""
    logarithms: Array = np.vectorize(math.log10, otypes=[float])(values)
    return logarithms


def _exp10(values: Array) -> Array:
    powers: Array = np.vectorize(lambda value: math.inf if value > 308 else 10.0**value, otypes=[float])(values)
    return powers


class Unfittable(ValueError):
    """Why a case has no fit. `point` and `joint` are indices into the data as it was given."""

    def __init__(self, message: str, *, point: int | None = None, joint: int | None = None):
        super().__init__(message)
        self.point = point
        self.joint = joint


class Options(NamedTuple):
    """Joints override the number of segments, which overrides force-fitting."""

    degree: int
    joints: tuple[float, ...] = ()
    segments: int = 0
    # Below zero, force-fit from the low end; above, from the high end.
    force: int = 0
    refit: bool = False
    log_x: bool = False
    log_y: bool = False
    tolerance: float = 0.0


class SplineFit(NamedTuple):
    """The spline is in the transformed variables; everything else is in the data's, by ascending x."""

    division: str
    spline: Spline
    joints: Array
    x: Array
    y: Array
    weights: Array
    fitted: Array
    deviations: Array
    relative_errors: Array
    degrees_of_freedom: int
    variance: float
    standard_deviation: float
    correlation: float
    maximum_correlation: float


def fit_splines(x: Array, y: Array, w: Array, options: Options) -> list[SplineFit]:
    """The fit, and after it a second one if REFIT finds joints to drop."""
    _check_data(x, y, w, options)
    order = np.argsort(x, kind="stable")
    x, y, w = x[order], y[order], w[order] if w.any() else np.ones(len(w))
    u, v = _log10(x) if options.log_x else x, _log10(y) if options.log_y else y
    with np.errstate(all="ignore"):
        division, knots = _divide(u, v, options)
        joints = np.array(options.joints) if options.joints else _untransformed(knots, u, x, options.log_x)
        fits = [_statistics(division, _fit(u, v, w, knots, options), joints, x, y, w, options)]
        if options.refit and not (kept := segments.needed_joints(fits[0].spline, u, v, options.tolerance)).all():
            fits.append(_statistics("refit", _fit(u, v, w, knots[kept], options), joints[kept], x, y, w, options))
    return fits


def curve(spline: Spline, x: Array, options: Options) -> Array:
    """The fitted y, in the data's own units."""
    fitted: Array = spline(_log10(x) if options.log_x else x)
    return _exp10(fitted) if options.log_y else fitted


def transformed(fit: SplineFit, options: Options) -> tuple[Array, Array]:
    """The points in the spline's own variables."""
    return _log10(fit.x) if options.log_x else fit.x, _log10(fit.y) if options.log_y else fit.y


def slopes(fit: SplineFit, options: Options) -> Array:
    """dy/dx at each point, in the data's own units."""
    found: Array = fit.spline.derivative()(transformed(fit, options)[0])
    found = found / (fit.x * math.log(10)) if options.log_x else found
    return found * fit.fitted * math.log(10) if options.log_y else found


def integral(fit: SplineFit, options: Options) -> float:
    """Of y over the range of x, in the data's own units. After logarithms it takes Gauss's quadrature."""
    u = transformed(fit, options)[0]
    if not options.log_x and not options.log_y:
        return fit.spline.integral(u[0], u[-1])
    edges = np.unique([*np.linspace(u[0], u[-1], 33), *fit.spline.joints])
    nodes, weights = np.polynomial.legendre.leggauss(16)
    halves = np.diff(edges)[:, None] / 2
    at = edges[:-1, None] + halves * (nodes + 1)
    heights = _exp10(fit.spline(at)) if options.log_y else fit.spline(at)
    return float((heights * (_exp10(at) * math.log(10) if options.log_x else 1) * halves * weights).sum())


def roots(fit: SplineFit, options: Options) -> Array:
    """Each x within the data's range at which y is zero. A y that has a logarithm never is."""
    found = np.zeros(0) if options.log_y else fit.spline.roots()
    return _exp10(found) if options.log_x else found


def movement(fit: SplineFit, options: Options, nudges: Callable[[Array], Array]) -> float:
    """How far the spline moves when the data are nudged, as a part of its own range."""
    x, y, joints = (values + nudges(values) for values in (fit.x, fit.y, fit.joints))
    order = np.argsort(x, kind="stable")
    u, v = transformed(fit._replace(x=x[order], y=y[order]), options)
    try:
        other = _fit(u, v, fit.weights[order], _log10(joints) if options.log_x else joints, options)
    except Unfittable:
        return math.inf
    breaks = np.concatenate([u[:1], other.joints, u[-1:]])
    at = np.linspace(breaks[:-1], breaks[1:], 5).ravel()
    heights = np.concatenate([fit.spline(at), v])
    span = np.ptp(heights) if np.ptp(fit.y) else abs(v[0]) or 1.0
    return float(abs(other(at) - heights[: len(at)]).max() / span)


def _check_data(x: Array, y: Array, w: Array, options: Options) -> None:
    if options.degree not in (2, 3):
        raise Unfittable(f"the degree M is {options.degree}, and must be 2 or 3")
    for wrong, message in (
        (~np.isfinite([x, y, w]).all(axis=0), "has a value that is not finite"),
        (w < 0, "has a negative weight"),
        ((x <= 0) & options.log_x, "has an x that is not positive, and so has no logarithm"),
        ((y <= 0) & options.log_y, "has a y that is not positive, and so has no logarithm"),
    ):
        if wrong.any():
            point = int(np.argmax(wrong))
            raise Unfittable(f"point {point + 1} {message}", point=point)
    if (distinct := len(np.unique(x))) <= options.degree:
        raise Unfittable(f"too few distinct points: {distinct}, where a segment needs {options.degree + 1}")
    for index, joint in enumerate(options.joints):
        if not x.min() < joint < x.max():
            raise Unfittable(f"joint {index + 1} is out of the range of x", joint=index)
        if index and joint <= options.joints[index - 1]:
            raise Unfittable(f"joint {index + 1} is out of order", joint=index)


def _divide(u: Array, v: Array, options: Options) -> tuple[str, Array]:
    degree = options.degree
    if options.joints:
        return "given joints", _log10(options.joints) if options.log_x else np.array(options.joints)
    distinct, group, repeats = np.unique(u, return_inverse=True, return_counts=True)
    most = segments.most_segments(len(distinct), degree)
    if not 0 <= options.segments <= most or not most:
        raise Unfittable(f"too few distinct points for {options.segments} segments: there can be 1 to {most}")
    if options.segments:
        return "given number of segments", segments.even_joints(distinct, options.segments)
    if segments.is_few(len(distinct), degree):
        return "special for few points", segments.special_joints(distinct, degree)
    if options.force:
        means = np.bincount(group, v) / repeats
        knots = segments.forced_joints(distinct, means, degree, options.tolerance, options.force > 0)
        return f"force-fit from the {'high' if options.force > 0 else 'low'} end", knots
    return "most segments", segments.even_joints(distinct, most)


def _untransformed(knots: Array, u: Array, x: Array, logarithmic: bool) -> Array:
    if not logarithmic:
        return knots
    nearest = np.searchsorted(u, knots)
    return np.where(u[nearest] == knots, x[nearest], _exp10(knots))


def _fit(u: Array, v: Array, w: Array, knots: Array, options: Options) -> Spline:
    distinct = np.unique(u)
    counts = np.searchsorted(distinct, [*knots, u[-1]], side="right") - np.searchsorted(distinct, [u[0], *knots])
    if counts.min() <= options.degree:
        short = int(np.argmax(counts <= options.degree))
        raise Unfittable(
            f"too few distinct points in segment {short + 1}: {counts[short]}, where it needs {options.degree + 1}"
        )
    try:
        return fit_spline(u, v, w, options.degree, knots)
    except Undetermined:
        raise Unfittable("too few points with a weight above zero to fix the curve") from None


def _statistics(
    division: str, spline: Spline, joints: Array, x: Array, y: Array, w: Array, options: Options
) -> SplineFit:
    fitted = curve(spline, x, options)
    deviations = fitted - y
    if not (np.isfinite(fitted).all() and np.isfinite(spline.coefficients).all()):
        raise Unfittable("the fit is beyond the range of a double")
    freedom = len(x) - options.degree * len(joints)
    variance = float(np.var(deviations)) * len(x) / freedom
    pearson = float(np.corrcoef(y, fitted)[0, 1]) if np.ptp(y) and np.ptp(fitted) else 0.0
    relative = deviations / np.where(y == 0, 1.0, y)
    most = freedom / len(x)
    statistics = freedom, variance, variance**0.5, pearson * most, most
    return SplineFit(division, spline, joints, x, y, w, fitted, deviations, relative, *statistics)
