"""NLSQF's two numerical derivatives, and `richardson_column`, which is ours, for machines that solve accurately.

Like the originals, the two nudge the parameter in place and put it back by arithmetic, which on the old
machines can leave it a bit astray. Unlike the originals, they take a step when the parameter is zero.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from fortran_batch.kernels.numbers import Array, N

_LEVELS = 5
_MOST_COLUMN_HALVINGS = 16
_EPSILON = float(np.finfo(float).eps)


def _one_percent(value: N) -> N:
    hundredth = value.constant(1, 100)
    return hundredth * value if value.magnitude() > 0 else hundredth


def central_difference(model: Callable[[N, N], N], index: int, parameters: N, x: N) -> N:
    """Across 1% of the parameter either way. The report prints it with its sign reversed."""
    step = _one_percent(parameters[index])
    parameters[index] = parameters[index] - step
    below = model(parameters, x)
    parameters[index] = parameters[index] + (step + step)
    above = model(parameters, x)
    parameters[index] = parameters[index] - step
    return (above - below) / (step + step)


def richardson(single: N, model: Callable[[N, N], N], index: int, parameters: N, x: N) -> N:
    """Central differences at five step sizes, extrapolated until the corrections stop shrinking.

    The original holds its widest step, and the sizes of its corrections, in the precision of `single`.
    """

    def either_side(step: N) -> tuple[N, N]:
        parameters[index] = parameters[index] + step
        above = model(parameters, x)
        parameters[index] = parameters[index] - step * 2.0
        below = model(parameters, x)
        parameters[index] = parameters[index] + step
        return above, below

    def slope(step: N) -> N:
        above, below = either_side(step)
        return (above - below) / (step + step)

    widest, step = x.like(_one_percent(parameters[index]).magnitude().shortened(single).values), x.constant(5, 1000)
    trial = min(widest, step)
    above, below = either_side(trial)
    steepness, height = ((above - below) / (trial + trial)).magnitude(), (above + below).magnitude() * 0.5
    step = step * height if height > 1 else step
    step = min(step / steepness if steepness > 1 else step, widest)

    best = slope(step)
    table = dict.fromkeys([_LEVELS], best)
    best_change, last = None, _LEVELS - 1
    for level in range(_LEVELS - 1, 0, -1):
        table[level] = slope(step / _LEVELS * level)
        ratio, change, reached = x.like(0.0), None, level
        for reached in range(level, max(last, level) + 1):
            ratio = ratio + x.like(1.0) / level
            correction = (table[reached] - table[reached + 1]) / (ratio * (ratio + 2.0))
            table[reached + 1] = table[reached] + correction
            size = correction.magnitude().shortened(single)
            if change is not None and size >= change:
                last = reached
                break
            change = size
        else:
            reached = last + 1
        assert change is not None
        if best_change is None or change < best_change:
            best, best_change = table[reached], change
    return best


def richardson_column(model: Callable[[N, N], N], index: int, parameters: N, x: N) -> N:
    """Richardson's extrapolation for all the points at once, with the step halved until the result holds still."""
    centre = parameters.values[index]

    def difference(step: float) -> tuple[Array, float]:
        sides = []
        for value in (centre + step, centre - step):
            parameters[index] = value
            sides.append(model(parameters, x).values)
        return (sides[0] - sides[1]) / ((centre + step) - (centre - step)), float(abs(sides[0]).max())

    step = 1e-3 * (abs(centre) or 1.0)
    best, height = difference(step)
    # A parameter that happens to be near zero would give a step that is lost in rounding.
    while step < 1e-3 and step * abs(best).max() < 1e-7 * height:
        step *= 100
        best, height = difference(step)
    row, least_change = [best], np.inf
    for _ in range(_MOST_COLUMN_HALVINGS):
        step /= 2
        earlier, row = row, [difference(step)[0]]
        for order, coarser in enumerate(earlier[:3] if np.isfinite(earlier[0]).all() else (), 1):
            row.append(row[-1] + (row[-1] - coarser) / (4**order - 1))
        change = abs(row[-1] - row[-2]).max() if len(row) > 1 else np.inf
        if change < least_change:
            best, least_change = row[-1], change
        if change <= 1e-10 * abs(best).max() + 8 * _EPSILON * height / step:
            break
    return x.like(best)
