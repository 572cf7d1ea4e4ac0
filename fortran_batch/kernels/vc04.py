"""VC04: the straight line, both ways round, from centred sums."""

from __future__ import annotations

from typing import Generic, NamedTuple

import numpy as np

from fortran_batch.kernels.numbers import N

# A positive code is the number of a point whose weight is negative.
NO_WEIGHT, TOO_FEW_POINTS, CONSTANT_X, CONSTANT_Y = -1, -2, -3, -4


class Line(NamedTuple, Generic[N]):
    intercept: N
    slope: N
    intercept_deviation: N
    slope_deviation: N
    covariance: N
    residual_deviation: N


class Regression(NamedTuple, Generic[N]):
    correlation: N
    y_on_x: Line[N]
    x_on_y: Line[N]
    x_mean: N
    y_mean: N
    x_variance: N
    y_variance: N
    xy_covariance: N


def error_code(x: N, y: N, w: N) -> int:
    if len(x) < 2:
        return TOO_FEW_POINTS
    if (w < 0).any():
        return int(np.argmax(w < 0)) + 1
    if not (w > 0).any():
        return NO_WEIGHT
    # Chopping can leave a mean just short of equal values, so they are compared directly.
    for values, code in ((x, CONSTANT_X), (y, CONSTANT_Y)):
        if len(set(values.values[w > 0].tolist())) == 1:
            return code
    return 0


def regress(x: N, y: N, w: N, constant_y: bool) -> Regression[N]:
    count, weight, zero = len(x), w.total(), x.like(0.0)
    x_mean = (w * x).total() / weight
    y_mean = y[int(np.argmax(w > 0))] if constant_y else (w * y).total() / weight
    dx, dy = x - x_mean, y - y_mean
    xx, yy, xy = (w * dx * dx).total(), (w * dy * dy).total(), (w * dx * dy).total()

    def line(u: N, v: N, u_mean: N, v_mean: N, uu: N) -> Line[N]:
        slope = xy / uu
        intercept = v_mean - slope * u_mean
        residuals = v - (intercept + slope * u)
        variance = (w * residuals * residuals).total() / (count - 2) if count > 2 else zero
        slope_variance = variance / uu
        intercept_variance = slope_variance * (uu / weight + u_mean * u_mean)
        deviations = intercept_variance.sqrt(), slope_variance.sqrt()
        return Line(intercept, slope, *deviations, -(u_mean * slope_variance), variance.sqrt())

    y_on_x = line(x, y, x_mean, y_mean, xx)
    x_on_y = Line(*[zero] * 6) if constant_y else line(y, x, y_mean, x_mean, yy)
    correlation = (y_on_x.slope * x_on_y.slope).sqrt()
    spreads = (total / weight * count / (count - 1) for total in (xx, yy, xy))
    return Regression(-correlation if xy < 0 else correlation, y_on_x, x_on_y, x_mean, y_mean, *spreads)
