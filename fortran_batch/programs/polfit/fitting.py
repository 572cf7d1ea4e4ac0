"""POLFIT's subroutine on a given machine: the original kernel, or on `modern` the exact solver."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any

import numpy as np

from fortran_batch.batch.fit import Case, Curve, host_doubles
from fortran_batch.batch.job import WAY_OUT
from fortran_batch.kernels import polfit
from fortran_batch.kernels.checks import TOLERANCE, Accuracy, check_polynomials
from fortran_batch.kernels.polfit import Polynomials
from fortran_batch.machines.arithmetic import Array
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.reals import Reals
from fortran_batch.programs import remarks
from fortran_batch.programs.remarks import Remark, beyond_range, watching

if TYPE_CHECKING:
    from fortran_batch.kernels.exact import ExactPolynomial

_PRINTED_DIGITS = 7
_DEFECTS = {
    "zero-x": "x = 0 spoils the fit: the library takes 0.0**0 for 0, so this point is left out of two sums",
    "degree-7": "every degree 7 fit is wrong: POLFIT adds the 15th powers of x into its sum of y",
    "negative-variance": (
        "a variance came out negative, so the standard errors mean nothing and print as negative: "
        "POLFIT finds its residual sum by subtraction"
    ),
    "scale-range": "a power of the largest x or y is beyond the machine's range, so some results are wrong",
}
# These are no fault of the program's.
_SHORTAGES = {
    "no-freedom": "K = N+1 leaves no degree of freedom, so the standard errors print as zero and mean nothing",
    "too-few-points": "fewer points than coefficients: rounding hid a singular matrix",
}
_MESSAGES = {code: message + WAY_OUT for code, message in _DEFECTS.items()} | _SHORTAGES
# After these, wrong coefficients are no news.
_SPOILERS = {"zero-x", "degree-7", "too-few-points"}


def limits(machine: Machine) -> tuple[range, int]:
    """The degrees that can be fitted, and the most points."""
    if machine.keeps_size_limits:
        return range(1, polfit.HIGHEST_DEGREE + 1), polfit.MOST_POINTS
    from fortran_batch.kernels.exact import HIGHEST_DEGREE  # Only `modern` pays for importing fractions.

    return range(HIGHEST_DEGREE + 1), sys.maxsize


class Fits:
    """Cases of one degree, whose points lie end to end."""

    def __init__(self, machine: Machine, x: Array, y: Array, w: Array, counts: Array, degree: int):
        self.machine = machine
        self.degree = degree
        self.counts = counts
        self.starts = np.cumsum(counts) - counts
        self.x, self.y = Reals(machine.single, x), Reals(machine.single, y)
        self.w = polfit.positive_weights(Reals(machine.single, w))
        self.exact: list[ExactPolynomial] = []
        if machine.solves_accurately:
            self.exact = [self._solve_exactly(case) for case in range(len(counts))]
            self.results = self._gathered()
        else:
            with watching(machine):
                self.results = polfit.fit_polynomials(self.x, self.y, self.w, counts, degree)
        self._affected = self._find_defects()
        self._overflowed = self._find_overflows()
        self._accuracy = self._check()

    def points(self, case: int) -> slice:
        return slice(self.starts[case], self.starts[case] + self.counts[case])

    def _solve_exactly(self, case: int) -> ExactPolynomial:
        from fortran_batch.kernels.exact import ExactPolynomial

        part = self.points(case)
        return ExactPolynomial(self.x.values[part], self.y.values[part], self.w.values[part], self.degree)

    def _gathered(self) -> Polynomials[Reals]:
        def gather(name: str) -> Reals:
            return self.x.like(np.stack([getattr(fit, name) for fit in self.exact], axis=-1))

        covariance, none = gather("covariance"), np.zeros(len(self.exact), bool)
        errors = self.x.like(np.sqrt(covariance.values.diagonal().T))
        error_of_fit = self.x.like(np.sqrt(gather("variance").values))
        singular = gather("singular").values
        return Polynomials(
            gather("coefficients"), errors, error_of_fit, gather("inverse"), covariance, singular, *[none] * 4
        )

    def evaluate(self, x: Array, cases: Array, y: Array | None = None) -> tuple[Array, Array, Array | None]:
        """The fitted values, their variances, and the residuals if there is a y. `cases` is ascending.

        They are to be printed, so an overflow among them is remarked on.
        """
        with watching(self.machine) as met:
            table = self._table(x, cases, y)
        if met or self.exact:
            self._overflowed[cases[beyond_range(self.x.like(table[0])) | beyond_range(self.x.like(table[1]))]] = True
        return table

    def _table(self, x: Array, cases: Array, y: Array | None = None) -> tuple[Array, Array, Array | None]:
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

    def _find_overflows(self) -> Array:
        results, cases = self.results, len(self.counts)
        printed = results.coefficients, results.standard_errors, results.standard_error_of_fit, results.inverse
        beyond = np.vstack([beyond_range(numbers).reshape(-1, cases) for numbers in printed]).any(axis=0)
        overflowed: Array = results.sums_overflowed | beyond & ~results.singular
        return overflowed

    def _check(self) -> Accuracy:
        x, y, w, found = (host_doubles(part.values) for part in (self.x, self.y, self.w, self.results.coefficients))
        return check_polynomials(x, y, w, self.counts, found, remarks.precision_of(self.x.arithmetic), _PRINTED_DIGITS)

    def have_remarks(self) -> list[bool]:
        """Most cases have none, and a long deck need not ask after each."""
        errors, miss = self._accuracy
        signs = *self._affected.values(), self._overflowed, self.results.zero_scale, *(errors > TOLERANCE)
        found: list[bool] = np.any([*signs, ~(miss <= TOLERANCE)], axis=0).tolist()
        return found

    def remarks(self, case: int) -> list[Remark]:
        found = [Remark(code, _MESSAGES[code]) for code, affected in self._affected.items() if affected[case]]
        is_spoiled = self.results.singular[case] or any(remark.code in _SPOILERS for remark in found)
        signs = {Trouble.OVERFLOW: self._overflowed, Trouble.DIVIDE_CHECK: self.results.zero_scale}
        met = {trouble for trouble, sign in signs.items() if sign[case]}
        found += remarks.trouble_remarks(self.machine, met)
        if is_spoiled:
            return found
        singular = remarks.too_few_x(self.x.values[self.points(case)], self.degree + 1)
        return found + (singular or remarks.accuracy_remarks(self.machine, met, self._accuracy.of_case(case)))

    def first_zero(self, case: int) -> int:
        """The number of the case's first point at x = 0."""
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
                table = self._table(self.machine.single.round_array(x), np.full(len(x), case))
            return np.asarray(table[number], float)

        curve = Curve(lambda x: column(x, 0), lambda x: np.sqrt(np.maximum(column(x, 1), 0)))
        return Case("polfit", title.strip(), card, values | (tables or {}), curve)
