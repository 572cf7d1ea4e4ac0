"""NLSQF on `modern`: the same iteration, made safe.

The step comes from the Jacobian's singular values rather than from normal equations. It is held within
a trust region, after Levenberg and Marquardt, so that a poor start does not throw it into a flat part
of the model. The iteration stops at a minimum even when the data's scatter is above the tolerance.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from fortran_batch.kernels.gels import SINGULAR
from fortran_batch.kernels.nlsqf import Ending, GaussNewton, Observer, Outcome, Unobserved
from fortran_batch.kernels.numbers import Array, N

MOST_PARAMETERS = 100

_EPSILON = float(np.finfo(float).eps)
# A singular value this far below the greatest is within the error of a numerical derivative.
_NEGLIGIBLE = 1e-10
_MOST_TRIALS = 60


class TrustRegionGaussNewton(GaussNewton[N]):
    radius = 0.0
    # The first radius, as a part of the parameters' own length.
    boldness = 1.0
    last_gain = np.inf

    @cached_property
    def greatest_scales(self) -> Array:
        return np.zeros(len(self.parameters))

    def run(self, observer: Observer[N]) -> Outcome[N]:
        """A fit that loses its way is tried again from the start, unseen. Only if that succeeds is it shown."""
        start = self.parameters.values.copy()
        outcome = self.iterate(observer)
        if outcome.ending == "stuck" or (outcome.ending == "exhausted" and outcome.error_code):
            second = self.cautious(start).iterate(Unobserved())
            if second.ending in ("converged", "settled") and second.residual_sum < outcome.residual_sum:
                observer.restarted()
                return self.cautious(start).iterate(observer)
        return outcome

    def iterate(self, observer: Observer[N]) -> Outcome[N]:
        # A trial step may leave the model's domain; it is then simply a bad step.
        with np.errstate(all="ignore"):
            return super().run(observer)

    def cautious(self, start: Array) -> _Cautious[N]:
        parameters = self.parameters.like(start.copy())
        return _Cautious(self.model, self.derivative, self.x, self.y, parameters, self.tolerance, self.most_iterations)

    def sum_of_squares(self, residuals: N) -> N:
        return residuals.like(residuals.values @ residuals.values)

    def normal_equations(self) -> tuple[N, N]:
        start = self.parameters
        columns = [self.derivative(index, start.like(start.values.copy()), self.x) for index in range(len(start))]
        self.jacobian = start.stack(columns, axis=1).values
        residuals = self.residuals(start)
        self.misfit, self.best = residuals.values, (self.sum_of_squares(residuals), residuals)
        return start.like(self.jacobian.T @ self.jacobian), start.like(-self.jacobian.T @ self.misfit)

    def scales(self, roots: N) -> N:
        return roots.like(np.where(roots > 0, roots.values, 1.0))

    def solve(self, matrix: N, right: N, scales: N) -> tuple[N, int]:
        if not (
            np.isfinite(scales.values).all() and np.isfinite(matrix.values).all() and np.isfinite(self.misfit).all()
        ):
            return right, SINGULAR
        left, values, turn = np.linalg.svd(self.jacobian / scales.values, full_matrices=False)
        kept = values > _NEGLIGIBLE * values[0]
        self.rank = int(kept.sum())
        if not self.rank:
            return right, SINGULAR
        reach = left.T[kept] @ self.misfit
        self.gain = float(reach @ reach)
        np.maximum(self.greatest_scales, scales.values, out=self.greatest_scales)
        return right.like(-turn[kept].T @ (reach / values[kept])), self.rank % len(right)

    def search(self, step: N) -> tuple[N, N]:
        least = float(self.misfit @ self.misfit)
        # How far the residual sum can be out through rounding alone.
        blur = 8 * _EPSILON * float(np.linalg.norm(self.y.values))
        noise = blur * (blur + 2 * least**0.5)
        if self.gain <= noise:
            return self.polish(step, least, noise)

        weights = self.greatest_scales
        left, values, turn = np.linalg.svd(self.jacobian / weights, full_matrices=False)
        reach = left.T @ self.misfit
        full_length = float(np.linalg.norm(weights * step.values))
        self.radius = self.radius or self.boldness * (
            float(np.linalg.norm(weights * self.parameters.values)) or full_length
        )
        for _ in range(_MOST_TRIALS):
            whole = full_length <= self.radius and self.rank == len(step)
            move = step.values if whole else -turn.T @ _damped(values, reach, self.radius) / weights
            length = float(np.linalg.norm(weights * move))
            trial = self.residual_sum(step.like(self.parameters.values + move))
            change = self.jacobian @ move
            promised = -float(change @ (2 * self.misfit + change))
            quality = (least - trial.values) / promised if promised > 0 else 0.0
            if not quality > 0.25:
                self.radius = 0.5 * length
            elif quality > 0.75:
                self.radius = max(self.radius, 2 * length)
            if quality > 1e-4:
                if whole:
                    return self.stretch(step, step.like(1.0), trial, step.like(least))
                self.parameters[:] = step.like(self.parameters.values + move)
                return step.like(length / full_length), trial
            if promised <= noise:
                break
        # An inexact derivative keeps promising a little that no step delivers.
        self.ending = self.at_rest() if self.gain <= 1e-6 * least else "stuck"
        return step.like(0.0), step.like(least)

    def stretch(self, step: N, factor: N, least: N, before: N) -> tuple[N, N]:
        """Double a good step for as long as that helps."""
        while least < before:
            trial = self.residual_sum(self.parameters + factor * 2.0 * step)
            if not trial <= least:
                break
            factor, least, before = factor * 2.0, trial, least
        self.parameters[:] = self.parameters + factor * step
        return factor, least

    def polish(self, step: N, least: float, noise: float) -> tuple[N, N]:
        """The residual sum can no longer judge a step, so whole ones are taken while they shrink."""
        trial = self.residual_sum(self.parameters + step)
        if not (self.gain < self.last_gain and trial <= least + noise):
            self.ending = self.at_rest()
            return step.like(0.0), step.like(least)
        self.last_gain = self.gain
        self.parameters[:] = self.parameters + step
        if (abs(step.values) <= 1e-10 * abs(self.parameters.values)).all():
            self.ending = self.at_rest()
        return step.like(1.0), trial

    def at_rest(self) -> Ending:
        return "settled" if self.rank == len(self.parameters) else "stuck"


class _Cautious(TrustRegionGaussNewton[N]):
    """It never doubles a step, since the residual sum may fall gently all the way out to where the model is flat."""

    boldness = 0.01

    def stretch(self, step: N, factor: N, least: N, before: N) -> tuple[N, N]:
        self.parameters[:] = self.parameters + step
        return factor, least


def _damped(values: Array, reach: Array, radius: float) -> Array:
    """The least-squares step, in the singular vectors' frame, damped until it is no longer than the radius."""
    low, high = -40.0, 40.0
    for _ in range(30):
        middle = (low + high) / 2
        too_long = np.linalg.norm(values * reach / (values**2 + 10**middle)) > radius
        low, high = (middle, high) if too_long else (low, middle)
    step: Array = values * reach / (values**2 + 10**high)
    return step
