"""NLSQF's data deck: the model's FUNCTION cards, then the cases that use it."""

from __future__ import annotations

from fortran_batch.batch.job import Job
from fortran_batch.batch.reading import DataFormat
from fortran_batch.machines.reals import Reals
from fortran_batch.programs.cases import TITLE_PAGE, Heading, Refused, require_count, require_finite, run_cases
from fortran_batch.programs.llsqf.fitting import size_complaint
from fortran_batch.programs.nlsqf import fitting
from fortran_batch.programs.nlsqf.model import deck_model, load_model, running_case, unfit_function
from fortran_batch.programs.nlsqf.pages import NO_LIST
from fortran_batch.programs.results import Result

CONTROL = "(I10,3I5,E15.0)"
CONTROL_NAMES = ("N", "M", "MAXIT", "IDERIV", "CGNCE")
# By IDERIV. 0 is the deck's DFDB if it has one, and Richardson's method if not.
METHODS = {1: None, 2: "richardson", 3: "central"}

RESULTS = (
    Result("coefficients", "beta", "D15.8", "term"),
    Result("residual_sum", "sum of residuals squared", "D15.8", "scatter", is_square=True, is_error=True),
    Result("rms_error", "rms error", "E15.8", "scatter", is_error=True),
)


def run(job: Job) -> None:
    caller = _Caller(job)
    caller.read_model()
    run_cases(job, "nlsqf", CONTROL, CONTROL_NAMES, caller.run_case, between=caller.read_model)


class _Caller:
    def __init__(self, job: Job):
        self.job = job
        self.has_printed = False

    def read_model(self) -> None:
        self.program = load_model(self.job)

    def run_case(self, heading: Heading, points: int, size: int, iterations: int, choice: int, limit: float) -> None:
        job, machine, program = self.job, self.job.machine, self.program
        require_count(heading, points, "N", (1, 10))
        require_count(heading, size, "M", (11, 15))
        data = DataFormat(job, double=True).read(("x", "y"), points)
        start = DataFormat(job, double=True).read(["start"], size)[0]
        require_finite(data, start)
        if problem := size_complaint(size, fitting.most_parameters(machine)):
            raise Refused(problem, heading.control.columns(11, 15))
        if not points:
            raise Refused("there are no points")
        choice = choice or (1 if "DFDB" in program.routines else 2)
        if choice not in METHODS:
            raise Refused(f"IDERIV is {choice}, and must be from 0 to 3", heading.control.columns(21, 25))
        if choice == 1 and (problem := unfit_function(program.routines, "DFDB", "I,B,X")):
            raise Refused(problem, heading.control.columns(21, 25))

        x, y, parameters = (Reals(machine.double, values) for values in (*data, start))
        model = deck_model(program, size, METHODS[choice])
        tolerance = Reals(machine.single, limit)
        job.printer.write(TITLE_PAGE, heading.title.ljust(72))
        with running_case(program):
            outcome = fitting.estimate(machine, job.printer, model, (x, y, parameters), tolerance, iterations)
        converged, remark = fitting.verdict(outcome, tolerance)
        if outcome.ending == "singular":
            return heading.fail(remark)
        if not self.has_printed and machine.replays_defects:
            job.defect("no-list", NO_LIST, heading.control)
        self.has_printed = True
        notes = (
            (job.report_as("warning" if converged else "error", "convergence", remark, heading.control),)
            if remark
            else ()
        )
        heading.keep(*fitting.results(machine, model, x, y, outcome), notes, posed=program)
