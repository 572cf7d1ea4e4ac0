"""POLFIT's subroutine on a given machine: the original kernel, or on `modern` the exact solver."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np

from fortran_batch.batch.fit import Case, Curve
from fortran_batch.batch.job import Job
from fortran_batch.diagnostics import Diagnostic, Place
from fortran_batch.kernels import exact, polfit
from fortran_batch.kernels.polfit import Polynomials
from fortran_batch.machines.arithmetic import Array
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.reals import Reals

# A defect's code, what it does, and the offset from the control card of the card to blame.
Defect = tuple[str, str, int]

_DEFECTS = {
    "zero-x": "x = 0 spoils the fit: the library takes 0.0**0 for 0, so this point is left out of two sums",
    "degree-7": "every degree 7 fit is wrong: POLFIT adds the 15th powers of x into its sum of y",
    "negative-variance": (
        "a variance came out negative, so the standard errors mean nothing and print as negative: "
        "POLFIT finds its residual sum by subtraction"
    ),
    "scale-range": "a power of the largest x or y is beyond the machine's range, so some results are wrong",
    "no-freedom": "K = N+1 leaves no degree of freedom, so the standard errors print as zero and mean nothing",
    "too-few-points": "fewer points than coefficients: rounding hid a singular matrix",
}


def limits(machine: Machine) -> tuple[range, int]:
    """The degrees that can be fitted, and the most points."""
    if machine.keeps_size_limits:
        return range(1, polfit.HIGHEST_DEGREE + 1), polfit.MOST_POINTS
    return range(exact.HIGHEST_DEGREE + 1), sys.maxsize


class Fits:
    """Cases of one degree, whose points lie end to end."""

    def __init__(self, machine: Machine, x: Array, y: Array, w: Array, counts: Array, degree: int):
        self.machine = machine
        self.degree = degree
        self.counts = counts
        self.starts = np.cumsum(counts) - counts
        self.x, self.y = Reals(machine.single, x), Reals(machine.single, y)
        self.w = polfit.positive_weights(Reals(machine.single, w))
        self.exact: list[exact.ExactPolynomial] = []
        if machine.solves_accurately:
            self.exact = [self._solve_exactly(case) for case in range(len(counts))]
            self.results = self._gathered()
        else:
            self.results = polfit.fit_polynomials(self.x, self.y, self.w, counts, degree)
        self._affected = self._find_defects()
        # Most cases have none, and a long deck need not ask after each.
        self.has_defects: list[bool] = np.any(list(self._affected.values()), axis=0).tolist()

    def points(self, case: int) -> slice:
        return slice(self.starts[case], self.starts[case] + self.counts[case])

    def _solve_exactly(self, case: int) -> exact.ExactPolynomial:
        part = self.points(case)
        return exact.ExactPolynomial(self.x.values[part], self.y.values[part], self.w.values[part], self.degree)

    def _gathered(self) -> Polynomials[Reals]:
        def gather(name: str) -> Reals:
            return self.x.like(np.stack([getattr(fit, name) for fit in self.exact], axis=-1))

        covariance, none = gather("covariance"), np.zeros(len(self.exact), bool)
        errors = self.x.like(np.sqrt(covariance.values.diagonal().T))
        error_of_fit = self.x.like(np.sqrt(gather("variance").values))
        singular = gather("singular").values
        return Polynomials(
            gather("coefficients"), errors, error_of_fit, gather("inverse"), covariance, singular, none, none
        )

    def evaluate(self, x: Array, cases: Array, y: Array | None = None) -> tuple[Array, Array, Array | None]:
        """The fitted values, their variances, and the residuals if there is a y. `cases` is ascending."""
        if not self.exact:
            fitted, variances = polfit.evaluate(self.results, self.x.like(x), cases)
            return fitted.values, variances.values, None if y is None else (self.x.like(y) - fitted).values
        table = np.empty((3, len(x)))
        for case in np.unique(cases).tolist():
            part = slice(*np.searchsorted(cases, [case, case + 1]))
            table[:, part] = self.exact[case].evaluate(x[part], None if y is None else y[part])
        return table[0], table[1], None if y is None else table[2]

    def _find_defects(self) -> dict[str, Array]:
        """By code, whether each case has that defect."""
        machine, results, counts = self.machine, self.results, self.counts
        solved = ~results.singular
        return {
            "zero-x": np.logical_or.reduceat(self.x.values == 0, self.starts) & machine.single.zero_base_is_returned,
            "degree-7": np.full(len(counts), self.degree == polfit.HIGHEST_DEGREE and machine.replays_defects),
            "negative-variance": solved & results.negative,
            "scale-range": solved & results.out_of_range,
            "no-freedom": solved & (counts == self.degree + 1),
            "too-few-points": solved & (counts <= self.degree),
        }

    def defects(self, case: int) -> list[Defect]:
        return [
            (code, _DEFECTS[code], self._first_zero(case) if code == "zero-x" else 0)
            for code, affected in self._affected.items()
            if affected[case]
        ]

    def _first_zero(self, case: int) -> int:
        return int(np.argmax(self.x.values[self.points(case)] == 0)) + 1

    def case(self, case: int, title: str, card: int, tables: dict[str, Any] | None = None) -> Case:
        results, part = self.results, self.points(case)
        values = {
            "degree": self.degree,
            "coefficients": results.coefficients[:, case],
            "standard_errors": results.standard_errors[:, case],
            "standard_error_of_fit": results.standard_error_of_fit[case],
            "inverse": results.inverse[:, :, case],
            "covariance": results.covariance[:, :, case],
            "x": self.x[part],
            "y": self.y[part],
            "weights": self.w[part],
        }

        def column(x: Array, number: int) -> Array:
            with self.machine.indicators.apart():
                table = self.evaluate(self.machine.single.round_array(x), np.full(len(x), case))
            return np.asarray(table[number], float)

        curve = Curve(lambda x: column(x, 0), lambda x: np.sqrt(np.maximum(column(x, 1), 0)))
        return Case("polfit", title.strip(), card, values | (tables or {}), curve)


def report_defect(job: Job, defect: Defect, place: Place) -> Diagnostic:
    code, message, _ = defect
    return (
        job.warn(code, message, place) if code in ("no-freedom", "too-few-points") else job.defect(code, message, place)
    )
