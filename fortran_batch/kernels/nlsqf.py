"""NLSQF: Gauss-Newton with scaling and a doubling line search."""

from __future__ import annotations

from collections.abc import Callable
from typing import Generic, Literal, NamedTuple, Protocol, TypeVar

import numpy as np

from fortran_batch.kernels.gels import SINGULAR, solve_symmetric
from fortran_batch.kernels.numbers import N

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


class Outcome(NamedTuple, Generic[N]):
    ending: Ending
    parameters: N
    error_code: int
    residual_sum: N
    factor: N
    # The RMS error after each iteration, in single precision.
    history: list[N]


class GaussNewton(Generic[N]):
    """`parameters` is improved in place. `tolerance` is in single precision and the rest in double.

    The model and its derivative take one x or an array of them.
    """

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

    def run(self, observer: Observer[N]) -> Outcome[N]:
        history: list[N] = []
        while True:
            iteration = len(history) + 1
            matrix, right = self.normal_equations()
            observer.formed(iteration, matrix, right)
            scales, matrix, right = self.scale(matrix, right)
            observer.scaled(scales, matrix, right)
            step, code = self.solve(matrix, right, scales)
            observer.solved(iteration, code, step)
            if code == SINGULAR:
                self.parameters[:] = 0.0
                zero = step.like(0.0)
                return Outcome("singular", self.parameters, code, zero, zero, [*history, self.tolerance.like(0.0)])
            step = step / scales
            observer.unscaled(step)
            factor, residual_sum = self.search(step)
            history.append((residual_sum.shortened(self.tolerance) / len(self.x)).sqrt())
            observer.searched(factor, self.parameters)
            ending = "converged" if history[-1] < self.tolerance else self.early_ending()
            if ending or iteration >= self.most_iterations:
                return Outcome(ending or "exhausted", self.parameters, code, residual_sum, factor, history)

    def early_ending(self) -> Ending | None:
        return None

    def residuals(self, parameters: N) -> N:
        return self.model(parameters, self.x) - self.y

    def residual_sum(self, parameters: N) -> N:
        residuals = self.residuals(parameters)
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
        step, code = solve_symmetric(matrix, right[:, None], matrix.like(self.epsilon.values))
        return step[:, 0], code

    @property
    def epsilon(self) -> N:
        return self.tolerance.constant(1, 10**15)

    def search(self, step: N) -> tuple[N, N]:
        """Move along the step, and return the factor taken and the residual sum."""
        least = self.residual_sum(self.parameters)
        factor, tenth = step.like(1.0), step.like(self.tolerance.constant(1, 10).values)
        for _ in range(min(max(self.most_iterations // 2, 4), 10)):
            trial = self.residual_sum(self.parameters + factor * step)
            if trial <= least:
                return self.stretch(step, factor, trial, least)
            factor = tenth * factor
        return factor, least

    def stretch(self, step: N, factor: N, least: N, before: N) -> tuple[N, N]:
        """Double a good step while that helps. The original also doubled, for ever, when nothing changed."""
        while least < before:
            trial = self.residual_sum(self.parameters + factor * 2.0 * step)
            if not trial <= least:
                break
            factor, least, before = factor * 2.0, trial, least
        self.parameters[:] = self.parameters + factor * step
        return factor, least
