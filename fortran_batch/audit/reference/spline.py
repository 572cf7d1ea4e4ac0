"""FITLOS's true spline, for the joints that the run chose."""

from __future__ import annotations

from decimal import Decimal
from typing import NamedTuple

import numpy as np

from fortran_batch.audit.reference.given import Given
from fortran_batch.audit.reference.linear import power_basis
from fortran_batch.audit.reference.truth import ONE, ZERO, NoTruth, Sizes, Solver, Truth, decimals, wide
from fortran_batch.batch.fit import host_doubles
from fortran_batch.kernels import raw_spline
from fortran_batch.machines.arithmetic import Array
from fortran_batch.machines.reals import Reals


class SplineProblem(NamedTuple):
    """In the spline's own variables, but for `y`."""

    u: Array
    v: Array
    w: Array
    joints: Array
    y: Array
    degree: int

    @classmethod
    def of(cls, given: Given) -> SplineProblem:
        values = given.case.values
        order = np.argsort(host_doubles([read.value for read in given.reads["x"][: len(values["x"])]]), kind="stable")
        x, y, w = (column[order] for column in given.points())
        u, v = _logarithms(x, values["log_x"]), _logarithms(y, values["log_y"])
        # Several fits may share the data, each with its own joints.
        count = next(int(read.value) for read in given.reads["NB"] if read.card >= given.case.card)
        later = [read for read in given.reads.get("joint", ()) if read.card > given.case.card]
        punched = {float(read.value): read for read in later[:count]}

        def true_joint(joint: float) -> Decimal:
            """It was on a card, or is a point, or lies midway between two."""
            after = np.searchsorted(values["x"], joint)
            found = u[after] if values["x"][after] == joint else (u[after - 1] + u[after]) / 2
            return Decimal(_logarithms(given.punched([punched[joint]]), values["log_x"])[0] if punched else found)

        joints = np.array([true_joint(joint) for joint in values["joints"].tolist()], object)
        return cls(u, v, w if w.any() else np.full(len(w), ONE), joints, y, values["degree"])

    def solved(self, u: Reals, v: Reals, w: Reals, joints: Reals) -> tuple[Array, Array]:
        """The coefficients and the heights, from these numbers as some arithmetic holds them."""
        ends = [self.u.min(), *self.joints, self.u.max()]
        members = [np.flatnonzero((self.u >= ends[n]) & (self.u <= ends[n + 1])) for n in range(len(ends) - 1)]
        coefficients = raw_spline.fit_raw_spline(u, v, w, self.degree, joints, members)
        heights = raw_spline.heights(coefficients, u, np.searchsorted(self.joints, self.u, side="right"))
        return decimals(coefficients), decimals(heights)


def _logarithms(values: Array, are_wanted: bool) -> Array:
    return np.array([value.log10() for value in values]) if are_wanted else values


def untransformed(heights: Array, given: Given) -> Array:
    return 10**heights if given.case.values["log_y"] else heights


def fitlos(given: Given) -> Solver:
    def solve() -> Truth:
        problem = SplineProblem.of(given)
        try:
            coefficients, heights = problem.solved(*map(wide, problem[:4]))
        except raw_spline.Singular:
            raise NoTruth("a segment has too few points with a weight for the report's equations") from None
        y, fitted, basis = problem.y, untransformed(heights, given), power_basis(problem.u, range(problem.degree + 1))
        freedom = len(y) - problem.degree * len(problem.joints)
        about_y, about_fitted = y - y.sum() / len(y), fitted - fitted.sum() / len(y)
        variance = ((about_fitted - about_y) ** 2).sum() / freedom
        spread = ((about_y @ about_y) * (about_fitted @ about_fitted)).sqrt()
        values = {"coefficients": coefficients, "fitted": fitted, "deviations": fitted - y}
        values |= {"variance": variance, "standard_deviation": variance.sqrt()}
        if y.max() > y.min():
            values["correlation"] = decimals(about_y @ about_fitted / spread * freedom / len(y) if spread else ZERO)
        sizes = Sizes.of(y, basis)._replace(terms=Sizes.of(problem.v, basis).terms)
        terms = abs(coefficients / sizes.terms)
        return Truth(values, sizes, np.append(terms.ravel(), ONE), terms.max())

    return solve
