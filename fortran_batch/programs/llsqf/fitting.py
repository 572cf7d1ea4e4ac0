"""LLSQF on a given machine."""

from __future__ import annotations

from typing import Any

import numpy as np

from fortran_batch.batch.fit import Curve
from fortran_batch.kernels import exact, llsqf
from fortran_batch.kernels.gels import SINGULAR
from fortran_batch.kernels.llsqf import LinearFit
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.reals import Reals
from fortran_batch.programs.cases import polynomial_curve
from fortran_batch.programs.remarks import Remark, overflows, polynomial_remarks, trouble_remarks, watching

STALE_SLOPE = (
    "with M = 1, LLSQF's residuals use a second coefficient left over from before, "
    "so the sum of squares and the RMS error are wrong"
)
_PRINTED_DIGITS = 8


def most_parameters(machine: Machine) -> int:
    return llsqf.MOST_PARAMETERS if machine.keeps_size_limits else exact.HIGHEST_DEGREE + 1


def fit_linear(
    machine: Machine, x: Reals, y: Reals, size: int, stale_slope: Reals
) -> tuple[LinearFit[Reals], list[Remark]]:
    with watching(machine) as met:
        fit = _exactly(x, y, size) if machine.solves_accurately else llsqf.fit_linear(x, y, size, stale_slope)
        met |= overflows(fit.normal_matrix, fit.right_side, fit.coefficients, fit.residual_sum)
    if fit.error_code == SINGULAR:
        return fit, trouble_remarks(machine, met)
    remarks = polynomial_remarks(machine, met, x, y, x.filled(len(x), 1.0), fit.coefficients, _PRINTED_DIGITS)
    if fit.error_code:
        # GELS's own complaint and ours have one cause.
        ours = [remark for remark in remarks if remark.code == "nearly-singular"]
        message = "; ".join([complaint(fit.error_code), *(remark.message for remark in ours)])
        remarks = [Remark("lost-significance", message), *(remark for remark in remarks if remark not in ours)]
    return fit, remarks


def _exactly(x: Reals, y: Reals, size: int) -> LinearFit[Reals]:
    fit = exact.ExactPolynomial(x.values, y.values, np.ones(len(x)), size - 1)
    residual_sum = x.like(0.0 if fit.singular else fit.residual_sum)
    return LinearFit(
        x.like(fit.normal_matrix),
        x.like(fit.right_side),
        x.like(fit.coefficients),
        SINGULAR if fit.singular else 0,
        x.like(fit.evaluate(x.values)[0]),
        residual_sum,
        (residual_sum / len(x)).sqrt(),
    )


def size_complaint(size: int, most: int) -> str:
    """What is wrong with LLSQF's or NLSQF's M, if anything."""
    return "" if 1 <= size <= most else f"M is {size}, and must be from 1 to {most} (IER = -2)"


def complaint(code: int, routine: str = "GELS") -> str:
    if code == SINGULAR:
        return f"{routine} found the normal equations singular (IER = -1)"
    return f"{routine} warns of lost significance (IER = {code}); `--machine modern` has no such loss"


def results(x: Reals, y: Reals, fit: LinearFit[Reals]) -> tuple[dict[str, Any], Curve]:
    curve = Curve(polynomial_curve(x.values, fit.fitted.values, len(fit.coefficients) - 1))
    return fit._asdict() | {"x": x, "y": y}, curve
