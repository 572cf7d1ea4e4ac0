"""NLSQF's two numerical derivatives.

Like the originals they nudge the parameter in place and put it back by arithmetic, which on the old
machines can leave it a bit astray. Unlike them, they take a step when the parameter is zero.
"""

from __future__ import annotations

from collections.abc import Callable

from fortran_batch.kernels.numbers import N

_LEVELS = 5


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
