"""NLSQF's true result: the minimum that lies downhill from where the iteration stopped."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal, getcontext

import numpy as np

from fortran_batch.audit.reference.given import Given
from fortran_batch.audit.reference.model import WideModel
from fortran_batch.audit.reference.truth import ONE, NoTruth, Sizes, Solver, Truth, decimals, wide
from fortran_batch.kernels.dgjfit import invert
from fortran_batch.machines.arithmetic import Array

_MOST_DESCENTS, _MOST_NEWTON_STEPS = 200, 30
_LEAST_DAMPING, _MOST_DAMPING = Decimal("1E-40"), Decimal("1E12")
# The descent hands over to Newton's method when a step promises less than this part of the residual sum.
_SLIGHT_GAIN = Decimal("1E-8")
# Newton's matrix is kept while each step is this much shorter than the last.
_FAST = Decimal("1E-8")
_NO_MINIMUM = "no single minimum was found downhill from where the iteration stopped"


def nlsqf(given: Given) -> Solver:
    # Each precision goes on from the last one's answer.
    reached: list[Array] = []

    def solve() -> Truth:
        x, y, _ = given.points()
        model = WideModel(given.case.posed)
        stopped, printed_total = (decimals(given.case.values[key]) for key in ("coefficients", "residual_sum"))
        start = reached[-1] if reached else stopped
        surface = _Surface(lambda parameters: np.array([model(parameters, point) for point in x]) - y, start, y)
        reached.append(parameters := surface.newton(start if reached else surface.descend(start)))
        residuals, jacobian = surface.linearised(parameters)
        total, normal = residuals @ residuals, jacobian.T @ jacobian
        values = {"coefficients": parameters, "residual_sum": total, "rms_error": (total / len(y)).sqrt()}
        sizes, magnification = Sizes.of(y, jacobian), (_inverse(normal) * normal).diagonal().max()
        own_total = (surface.residuals(stopped) ** 2).sum()
        is_own = abs(printed_total - own_total) <= own_total / 100
        return Truth(values, sizes, np.append(parameters / sizes.terms, ONE), magnification, is_own)

    return solve


class _Surface:
    """The residual sum, as a function of the parameters. Derivatives are differences over half the digits."""

    def __init__(self, residuals: Callable[[Array], Array], start: Array, y: Array):
        self.residuals = residuals
        self.height = abs(y).max() or ONE
        self.digits = getcontext().prec
        self.scales = np.where(start == 0, ONE, abs(start))
        # A parameter that happens to be near zero would give a step that is lost in rounding.
        self.scales = np.maximum(self.scales, np.minimum(Sizes.of(y, self.linearised(start)[1]).terms, ONE))

    def _slopes(self, function: Callable[[Array], Array], parameters: Array, places: int) -> tuple[Array, Array]:
        here, steps = function(parameters), np.diag(self.scales * ONE.scaleb(-places))
        slopes = np.column_stack([(function(parameters + step) - here) / step.max() for step in steps])
        if not all(slope.is_finite() for slope in slopes.ravel()):
            raise NoTruth("the model has no true value, or no slope, where the minimum was sought")
        return here, slopes

    def linearised(self, parameters: Array) -> tuple[Array, Array]:
        return self._slopes(self.residuals, parameters, self.digits // 2)

    def gradient(self, parameters: Array) -> Array:
        residuals, jacobian = self.linearised(parameters)
        gradient: Array = residuals @ jacobian
        return gradient

    def descend(self, parameters: Array) -> Array:
        """By Levenberg and Marquardt's method, to near the minimum."""
        damping = _LEAST_DAMPING
        for _ in range(_MOST_DESCENTS):
            residuals, jacobian = self.linearised(parameters)
            total, gradient, normal = residuals @ residuals, residuals @ jacobian, jacobian.T @ jacobian
            if gradient @ _inverse(normal) @ gradient <= total * _SLIGHT_GAIN + (self.height.scaleb(-30)) ** 2:
                return parameters
            while True:
                trial = parameters - _inverse(normal + np.diag(normal.diagonal()) * damping) @ gradient
                if (after := self.residuals(trial)) @ after < total:
                    break
                if (damping := damping * 10 if damping > Decimal("1E-16") else damping.scaleb(8)) > _MOST_DAMPING:
                    raise NoTruth(_NO_MINIMUM)
            parameters, damping = trial, max(damping / 10, _LEAST_DAMPING)
        raise NoTruth(_NO_MINIMUM)

    def newton(self, parameters: Array) -> Array:
        inverse, last = None, ONE
        for _ in range(_MOST_NEWTON_STEPS):
            if inverse is None:
                gradient, curvature = self._slopes(self.gradient, parameters, self.digits // 4)
                _require_positive(curvature)
                inverse, is_fresh = _inverse(curvature), True
            else:
                gradient, is_fresh = self.gradient(parameters), False
            step = inverse @ gradient
            parameters, size = decimals(parameters - step), abs(step / self.scales).max()
            # A short step that has stopped shrinking is this precision's own noise.
            if size < ONE.scaleb(-self.digits * 2 // 5) or last / 2 < size < ONE.scaleb(-self.digits // 10):
                return parameters
            inverse, last = inverse if is_fresh or size < last * _FAST else None, size
        raise NoTruth(_NO_MINIMUM)


def _inverse(matrix: Array) -> Array:
    if (inversion := invert(wide(np.column_stack([matrix, matrix[0]])))).singular:
        raise NoTruth("the data do not fix every parameter")
    return decimals(inversion.inverse)


def _require_positive(curvature: Array) -> None:
    """A saddle or a level valley is no minimum. Either leaves a pivot that is not above the differences' error."""
    rest = curvature
    for diagonal in curvature.diagonal():
        if not rest[0, 0] > abs(diagonal).scaleb(-getcontext().prec // 4 + 3):
            raise NoTruth(_NO_MINIMUM)
        rest = rest[1:, 1:] - np.multiply.outer(rest[1:, 0], rest[0, 1:] / rest[0, 0])
