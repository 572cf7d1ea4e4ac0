"""What FITLOS's own method would have got right on an old machine, whose digits cannot be replayed."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import numpy as np

from fortran_batch.audit.judge import digits_in_common
from fortran_batch.audit.reference.given import Given
from fortran_batch.audit.reference.spline import SplineProblem, untransformed
from fortran_batch.audit.reference.truth import ZERO, Truth
from fortran_batch.audit.verdict import Estimate
from fortran_batch.kernels.raw_spline import Singular
from fortran_batch.machines import build_machine
from fortran_batch.machines.arithmetic import Arithmetic, Array
from fortran_batch.machines.reals import Reals


def estimates(given: Given, truth: Truth) -> list[Estimate]:
    machine, problem = build_machine(given.case.machine), SplineProblem.of(given)
    found = []
    for name, arithmetic in (("single", machine.single), ("double", machine.double)):
        most = int(arithmetic.bits * np.log10(2))
        try:
            with machine.indicators.apart(), np.errstate(all="ignore"):
                coefficients, heights = problem.solved(*(_held(arithmetic, values) for values in problem[:4]))
        except Singular:
            found.append(Estimate(name, 0, 0))
            continue
        on_coefficients = _fewest_digits(coefficients, truth.values["coefficients"], truth.sizes.terms, most)
        on_curve = _fewest_digits(untransformed(heights, given), truth.values["fitted"], truth.sizes.span, most)
        found.append(Estimate(name, on_coefficients, on_curve))
    return found


def _held(arithmetic: Arithmetic, values: Array) -> Reals:
    return Reals.array(arithmetic, [arithmetic.round(Fraction(value) or 0.0) for value in values])


def _fewest_digits(found: Array, true: Array, sizes: Any, most: int) -> int:
    """A true zero has no digits of its own, so it is given those of the size at which it would matter."""
    shift = np.where(abs(true) * 10**most < sizes, sizes, ZERO)
    pairs = zip((found + shift).ravel(), (true + shift).ravel(), strict=True)
    return min([most, *(digits_in_common(a, b) if a.is_finite() else 0 for a, b in pairs if a != b)])
