"""DGJFIT's data deck: a polynomial, a model given by its basis values, or plain equations."""

from __future__ import annotations

import numpy as np

from fortran_batch.batch.job import Job
from fortran_batch.batch.reading import DataFormat
from fortran_batch.diagnostics import JobEnded
from fortran_batch.programs.cases import Heading, Refused, read_rows, require_count, require_finite, run_cases
from fortran_batch.programs.dgjfit import fitting, pages
from fortran_batch.programs.results import Result

CONTROL = "(I10,4I5)"
CONTROL_NAMES = ("NPTS", "NCOF", "NCON", "MODE", "IWT")
POWERS, BASIS, EQUATIONS, NO_CONSTANT = MODES = range(4)

RESULTS = (
    Result("coefficients", "coefficient", "E16.8", "term", by_powers=True),
    Result("standard_errors", "standard deviation", "E16.8", "term", by_powers=True, is_error=True),
    Result("determinant", "determinant", "E16.8", decisive=False),
    Result("residual_sum", "sum of squared deviations", "E16.8", "scatter", is_square=True, is_error=True),
    Result("variance", "variance of the fit", "E16.8", "scatter", is_square=True, is_error=True),
)


def run(job: Job) -> None:
    run_cases(job, "dgjfit", CONTROL, CONTROL_NAMES, _run_case)


def _run_case(heading: Heading, points: int, count: int, constraint_count: int, mode: int, weighted: int) -> None:
    job, machine = heading.job, heading.job.machine
    for value, name, columns in (
        (points, "NPTS", (1, 10)),
        (count, "NCOF", (11, 15)),
        (constraint_count, "NCON", (16, 20)),
    ):
        require_count(heading, value, name, columns)
    if mode not in MODES:
        message = "MODE must be 0 (powers of x), 1 (basis values), 2 (equations) or 3 (powers with no constant term)"
        raise JobEnded(message, heading.control.columns(21, 25))
    terms = [f"term {number + 1}" for number in range(count)]
    tail = ["right side"] if mode == EQUATIONS else ["y", "weight"] if weighted else ["y"]
    powers = {POWERS: range(count), NO_CONSTANT: range(1, count + 1)}.get(mode)
    data_format = DataFormat(job, double=True)
    if powers is None:
        rows = read_rows(data_format, terms + tail, count if mode == EQUATIONS else points)
    else:
        rows = data_format.read(["x", *tail], points).T
    constraints = np.zeros((0, count + 1))
    if constraint_count:
        constraints = read_rows(DataFormat(job, double=True), [*terms, "value"], constraint_count)
    require_finite(rows, constraints)
    if mode == EQUATIONS and constraint_count:
        raise Refused("plain equations take no constraints", heading.control.columns(16, 20))

    y, w = rows[:, -len(tail)], rows[:, -1] if len(tail) > 1 else np.ones(len(rows))
    fitting.check_problem(machine, count, len(constraints), w, powers)
    data = None if mode == EQUATIONS else fitting.Points(rows[:, 0] if powers else rows[:, :count], y, w, powers)
    fit = fitting.fit_model(machine, data, constraints) if data else fitting.solve_equations(machine, rows)
    pages.print_solution(job.printer, heading.title, fit.solved)
    defects = heading.tell(fit.remarks)
    if fit.solved.inversion.singular:
        return heading.fail(fitting.SINGULAR)
    heading.with_axes(data_format).keep(fit.values, fit.curve, defects, posed=fitting.Posed(fit.solved.sums, data))
