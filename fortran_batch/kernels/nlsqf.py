"""NLSQF: Gauss-Newton with scaling and a doubling line search."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Generic, Literal, NamedTuple, Protocol, TypeVar

import numpy as np

from fortran_batch.kernels.gels import SINGULAR, solve_symmetric
from fortran_batch.kernels.numbers import Array, N

Shown = TypeVar("Shown", contravariant=True)

# "settled" is a minimum whose error is still above the tolerance; "stuck" is no minimum, and no way on.
Ending = Literal["converged", "settled", "stuck", "exhausted", "singular"]


class Observer(Protocol[Shown]):
    """Told of each stage of an iteration, at the points where the original printed."""

    def formed(self, iteration: int, matrix: Shown, right: Shown) -> None: ...
    def scaled(self, scales: Shown, matrix: Shown, right: Shown) -> None: ...
    def solved(self, iteration: int, code: int, step: Shown) -> None: ...
    def unscaled(self, step: Shown) -> None: ...
    def searched(self, factor: Shown, parameters: Shown) -> None: ...
    def restarted(self) -> None: ...


class Unobserved:
    def _ignore(self, *_: Any, **__: Any) -> None:
        pass

    formed = scaled = solved = unscaled = searched = restarted = _ignore


class Outcome(NamedTuple, Generic[N]):
    ending: Ending
    parameters: N
    error_code: int
    residual_sum: N
    factor: N
    # The RMS error after each iteration, in single precision.
    history: list[N]
    # For checking: the derivatives where the last iteration began, a row a point, and the residuals where it ended.
    jacobian: Array
    residuals: Array
    # The iterations in which the original's line search would never have ended.
    endless_searches: list[int]


def epsilon(single: N) -> N:
    """The pivot, beside the first, below which DGELS is to warn."""
    return single.constant(1, 10**15)


class GaussNewton(Generic[N]):
    """`parameters` is improved in place. `tolerance` is in single precision and the rest in double.

    The model and its derivative take one x or an array of them. An x may be a row of several predictors.
    """

    # Set by a method that can tell when to stop short of the tolerance, which the original could not.
    ending: Ending | None = None

    def __init__(
        self,
        model: Callable[[N, N], N],
        derivative: Callable[[int, N, N], N],
        x: N,
        y: N,
        parameters: N,
        tolerance: N,
        most_iterations: int,
    ):
        self.model = model
        self.derivative = derivative
        self.x, self.y = x, y
        self.parameters = parameters
        self.tolerance = tolerance
        self.most_iterations = most_iterations
        self.history: list[N] = []
        self.endless_searches: list[int] = []
        self.jacobian: Array = y.filled((len(y), len(parameters))).values
        # The least residual sum that this iteration has met, and its residuals.
        self.best: tuple[N, N] | None = None

    def run(self, observer: Observer[N]) -> Outcome[N]:
        history = self.history
        while True:
            iteration, self.best = len(history) + 1, None
            matrix, right = self.normal_equations()
            observer.formed(iteration, matrix, right)
            scales, matrix, right = self.scale(matrix, right)
            observer.scaled(scales, matrix, right)
            step, code = self.solve(matrix, right, scales)
            observer.solved(iteration, code, step)
            if code == SINGULAR:
                self.parameters[:] = 0.0
                history.append(self.tolerance.like(0.0))
                return self.outcome("singular", code, step.like(0.0), step.like(0.0))
            step = step / scales
            observer.unscaled(step)
            factor, residual_sum = self.search(step)
            history.append((residual_sum.shortened(self.tolerance) / len(self.x)).sqrt())
            observer.searched(factor, self.parameters)
            ending = "converged" if history[-1] < self.tolerance else self.ending
            if ending or iteration >= self.most_iterations:
                return self.outcome(ending or "exhausted", code, residual_sum, factor)

    def outcome(self, ending: Ending, code: int, residual_sum: N, factor: N) -> Outcome[N]:
        checks = self.jacobian, (self.best[1] if self.best else self.y).values, self.endless_searches
        return Outcome(ending, self.parameters, code, residual_sum, factor, self.history, *checks)

    def residuals(self, parameters: N) -> N:
        return self.model(parameters, self.x) - self.y

    def residual_sum(self, parameters: N) -> N:
        residuals = self.residuals(parameters)
        total = self.sum_of_squares(residuals)
        if self.best is None or total <= self.best[0]:
            self.best = total, residuals
        return total

    def sum_of_squares(self, residuals: N) -> N:
        return (residuals * residuals).total()

    def normal_equations(self) -> tuple[N, N]:
        """Each derivative is asked for afresh, as it was, since a numerical one disturbs the parameters."""
        size, parameters = len(self.parameters), self.parameters
        matrix, right = self.x.filled((size, size)), self.x.filled(size)
        for row in range(size):
            for column in range(row, size):
                total = gradient = self.x.like(0.0)
                for index in range(len(self.x)):
                    point = self.x[index]
                    slope = self.derivative(row, parameters, point)
                    total = total + slope * self.derivative(column, parameters, point)
                    if column == size - 1:
                        self.jacobian[index, row] = slope.values
                        gradient = gradient + slope * (self.model(parameters, point) - self.y[index])
                matrix[row, column] = matrix[column, row] = total
                right[row] = -gradient
        return matrix, right

    def scale(self, matrix: N, right: N) -> tuple[N, N, N]:
        diagonal = np.diag_indices(len(matrix))
        scales = self.scales(matrix[diagonal].sqrt())
        matrix = matrix / (scales[:, None] * scales)
        matrix[diagonal] = 1.0
        return scales, matrix, right / scales

    def scales(self, roots: N) -> N:
        return roots

    def solve(self, matrix: N, right: N, scales: N) -> tuple[N, int]:
        step, code = solve_symmetric(matrix, right[:, None], matrix.like(epsilon(self.tolerance).values))
        return step[:, 0], code

    def search(self, step: N) -> tuple[N, N]:
        """Move along the step, and return the factor taken and the residual sum."""
        least = self.before = self.residual_sum(self.parameters)
        factor, tenth = step.like(1.0), step.like(self.tolerance.constant(1, 10).values)
        for _ in range(min(max(self.most_iterations // 2, 4), 10)):
            trial = self.residual_sum(self.parameters + factor * step)
            if trial <= least:
                return self.stretch(step, factor, trial, least)
            factor = tenth * factor
        return factor, least

    def stretch(self, step: N, factor: N, least: N, before: N) -> tuple[N, N]:
        """Double a good step until that does harm, and then take half.

        If it never does, the original never stopped. We then take the first step that was no better than the last,
        and in later iterations look no further than that.
        """
        level = None
        while True:
            if level is None and not least < before:
                level = factor, least
            doubled = factor * 2.0
            is_endless = doubled.saturated() or not factor < doubled or not step.values.any()
            if is_endless or (level and self.endless_searches):
                self.endless_searches.append(len(self.history) + 1)
                factor, least = level or (factor, least)
                break
            trial = self.residual_sum(self.parameters + doubled * step)
            if not trial <= least:
                factor = doubled * 0.5
                break
            factor, least, before = doubled, trial, least
        self.parameters[:] = self.parameters + factor * step
        return factor, least


class SettlingGaussNewton(GaussNewton[N]):
    """The original's iterations, but ended as soon as they can gain nothing."""

    def search(self, step: N) -> tuple[N, N]:
        factor, least = super().search(step)
        gain, before = self.sum_of_squares((step.like(self.jacobian.T) * step[:, None]).total()), self.before
        # How far the residual sum can be out through rounding alone.
        blur = self.sum_of_squares(self.y).sqrt() * self.last_place() * 8.0
        if gain <= blur * (blur + before.sqrt() * 2.0):
            self.ending = "settled"
        elif not least < before:
            # An inexact derivative keeps promising a little that no step delivers.
            self.ending = "settled" if gain <= before * step.constant(1, 10**4) else "stuck"
        return factor, least

    def last_place(self) -> N:
        """Of 1, but no finer than a double's, since only eight digits are printed."""
        place, one = self.y.like(2.0**-52), self.y.like(1.0)
        while not one + place > one:
            place = place * 2.0
        return place
