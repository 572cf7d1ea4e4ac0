"""LLSQF's data deck."""

from __future__ import annotations

from fortran_batch.batch.job import Job
from fortran_batch.batch.reading import DataFormat
from fortran_batch.kernels.gels import SINGULAR
from fortran_batch.machines.reals import Reals
from fortran_batch.programs.cases import Heading, Refused, require_count, require_finite, run_cases
from fortran_batch.programs.llsqf import fitting, pages
from fortran_batch.programs.results import Result

CONTROL = "(I10,I5)"
CONTROL_NAMES = ("N", "M")

RESULTS = (
    Result("coefficients", "beta", "E15.8", "term"),
    Result("residual_sum", "sum of residuals squared", "E15.8", "scatter", is_square=True, is_error=True),
    Result("rms_error", "r.m.s. error", "E15.8", "scatter", is_error=True),
)


def run(job: Job) -> None:
    # A calling program would have used one array of coefficients for all its cases.
    slope = Reals(job.machine.single, 0.0)

    def run_case(heading: Heading, points: int, size: int) -> None:
        nonlocal slope
        require_count(heading, points, "N", (1, 10))
        data = (data_format := DataFormat(job)).read(("x", "y"), points)
        require_finite(data)
        if problem := fitting.size_complaint(size, fitting.most_parameters(job.machine)):
            raise Refused(problem, heading.control.columns(11, 15))
        if not points:
            raise Refused("there are no points")
        x, y = (slope.like(column) for column in data)
        fit, remarks = fitting.fit_linear(job.machine, x, y, size, slope)
        pages.print_fit(job.printer, heading.title, x, y, fit)
        slope = fit.coefficients[1] if size > 1 else slope
        defects = heading.tell(remarks)
        if fit.error_code == SINGULAR:
            return heading.fail(fitting.complaint(SINGULAR))
        if size == 1 and slope.values and job.machine.replays_defects:
            defects += (job.defect("stale-slope", fitting.STALE_SLOPE, heading.control.columns(11, 15)),)
        heading.with_axes(data_format).keep(*fitting.results(x, y, fit), defects)

    run_cases(job, "llsqf", CONTROL, CONTROL_NAMES, run_case)
