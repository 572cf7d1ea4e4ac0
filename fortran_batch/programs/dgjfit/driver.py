"""DGJFIT's data deck: a polynomial, a model given by its basis values, or plain equations."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from fortran_batch.batch.job import Job
from fortran_batch.batch.reading import DataFormat
from fortran_batch.diagnostics import JobEnded
from fortran_batch.machines.arithmetic import Array
from fortran_batch.programs.cases import Heading, Refused, require_count, require_finite, run_cases
from fortran_batch.programs.dgjfit import fitting, pages
from fortran_batch.programs.results import Result

CONTROL = "(I10,4I5)"
CONTROL_NAMES = ("NPTS", "NCOF", "NCON", "MODE", "IWT")
POWERS, BASIS, EQUATIONS = range(3)

RESULTS = (
    Result("coefficients", "coefficient", "E16.8", "powers"),
    Result("standard_errors", "standard deviation", "E16.8", "powers", is_error=True),
    Result("determinant", "determinant", "E16.8", decisive=False),
    Result("residual_sum", "sum of squared deviations", "E16.8", "square", is_error=True),
    Result("variance", "variance of the fit", "E16.8", "square", is_error=True),
)


def run(job: Job) -> None:
    run_cases(job, "dgjfit", CONTROL, CONTROL_NAMES, _run_case)


def _read_rows(job: Job, names: Sequence[str], count: int) -> Array:
    """A FORMAT card, then one READ a row."""
    data_format = DataFormat(job, double=True)
    rows = [data_format.read(names, 1)[:, 0] for _ in range(count)]
    return np.array(rows, dtype=data_format.arithmetic.dtype).reshape(count, len(names))


def _run_case(heading: Heading, points: int, count: int, constraint_count: int, mode: int, weighted: int) -> None:
    job, machine = heading.job, heading.job.machine
    for value, name, columns in (
        (points, "NPTS", (1, 10)),
        (count, "NCOF", (11, 15)),
        (constraint_count, "NCON", (16, 20)),
    ):
        require_count(heading, value, name, columns)
    if mode not in (POWERS, BASIS, EQUATIONS):
        raise JobEnded(
            "MODE must be 0 (powers of x), 1 (basis values) or 2 (equations)", heading.control.columns(21, 25)
        )
    terms = [f"term {number + 1}" for number in range(count)]
    tail = ["right side"] if mode == EQUATIONS else ["y", "weight"] if weighted else ["y"]
    if mode == POWERS:
        rows = DataFormat(job, double=True).read(["x", *tail], points).T
    else:
        rows = _read_rows(job, terms + tail, count if mode == EQUATIONS else points)
    constraints = _read_rows(job, [*terms, "value"], constraint_count) if constraint_count else np.zeros((0, count + 1))
    require_finite(rows, constraints)
    if mode == EQUATIONS and constraint_count:
        raise Refused("plain equations take no constraints", heading.control.columns(16, 20))

    y, w = rows[:, -len(tail)], rows[:, -1] if len(tail) > 1 else np.ones(len(rows))
    fitting.check_problem(machine, count, len(constraints), w, mode == POWERS)
    if mode == EQUATIONS:
        solved, values, curve = fitting.solve_equations(machine, rows)
    else:
        solved, values, curve = fitting.fit_model(
            machine, rows[:, 0] if mode == POWERS else rows[:, :count], y, w, count, constraints
        )
    pages.print_solution(job.printer, heading.title, solved)
    if solved.inversion.singular:
        return heading.fail(fitting.SINGULAR)
    defects = tuple(job.warn(code, message, heading.control) for code, message in fitting.remarks(solved))
    heading.keep(values, curve, defects=defects)
