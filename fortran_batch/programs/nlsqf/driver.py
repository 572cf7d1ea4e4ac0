"""NLSQF's data deck: the model's FUNCTION cards, then the cases that use it."""

from __future__ import annotations

import re

from fortran_batch.batch.job import Job
from fortran_batch.batch.reading import DataFormat
from fortran_batch.characters import PUNCHED_COLUMNS
from fortran_batch.diagnostics import JobEnded, Place
from fortran_batch.machines.reals import Reals
from fortran_batch.programs.cases import (
    TITLE_PAGE,
    Heading,
    Refused,
    read_rows,
    require_count,
    require_finite,
    run_cases,
)
from fortran_batch.programs.llsqf.fitting import size_complaint
from fortran_batch.programs.nlsqf import fitting
from fortran_batch.programs.nlsqf.model import deck_model, load_model, running_case, unfit_function
from fortran_batch.programs.nlsqf.pages import NO_LIST, Pages
from fortran_batch.programs.notes import notes_on
from fortran_batch.programs.results import Result

CONTROL = "(I10,3I5,E15.0)"
CONTROL_WIDTH = 40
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
        predictors, settles = _read_notes(heading.control)
        data_format = DataFormat(job, double=True)
        if predictors > 1:
            rows = read_rows(data_format, ["x"] * predictors + ["y"], points)
            x, y = rows[:, :-1], rows[:, -1]
        else:
            x, y = data_format.read(("x", "y"), points)
        start = DataFormat(job, double=True).read(["start"], size)[0]
        require_finite(x, y, start)
        xs, ys, parameters = (Reals(machine.double, values) for values in (x, y, start))
        problem = fitting.Problem(xs, ys, parameters, Reals(machine.single, limit), iterations)
        if complaint := size_complaint(size, fitting.most_parameters(machine)):
            # The original prints its input and its start before it looks at M.
            job.printer.write(TITLE_PAGE, heading.title.ljust(72))
            Pages(job.printer).started(size, *problem)
            raise Refused(complaint, heading.control.columns(11, 15))
        if not points:
            raise Refused("there are no points")
        choice = choice or (1 if "DFDB" in program.routines else 2)
        if choice not in METHODS:
            raise Refused(f"IDERIV is {choice}, and must be from 0 to 3", heading.control.columns(21, 25))
        if choice == 1 and (complaint := unfit_function(program.routines, "DFDB", "I,B,X")):
            raise Refused(complaint, heading.control.columns(21, 25))
        self.fit(
            heading.with_axes(data_format), deck_model(program, size, METHODS[choice], predictors), problem, settles
        )

    def fit(self, heading: Heading, model: fitting.Model, problem: fitting.Problem, settles: bool) -> None:
        job, machine = self.job, self.job.machine
        job.printer.write(TITLE_PAGE, heading.title.ljust(72))
        with running_case(self.program):
            outcome, remarks = fitting.estimate(machine, job.printer, model, problem, settles)
            values, curve = fitting.results(machine, model, problem, outcome)
        converged, verdict = fitting.verdict(outcome, problem.tolerance)
        defects = heading.tell(remarks)
        if outcome.ending == "singular":
            return heading.fail(verdict)
        if not self.has_printed and machine.replays_defects:
            job.defect("no-list", NO_LIST, heading.control)
        self.has_printed = True
        if verdict:
            defects += (job.report_as("warning" if converged else "error", "convergence", verdict, heading.control),)
        heading.keep(values, curve, defects, posed=self.program)


def _read_notes(control: Place) -> tuple[int, bool]:
    """The number of predictors, and whether to stop at a minimum."""
    notes, place = notes_on(control.image, CONTROL_WIDTH), control.columns(CONTROL_WIDTH + 1, PUNCHED_COLUMNS)
    predictors, stop = (notes.get(key, usual).partition(" ")[0] for key, usual in (("NX", "1"), ("STOP", "CGNCE")))
    if not re.fullmatch(r"[0-9]+", predictors) or not 1 <= int(predictors) <= fitting.MOST_PREDICTORS:
        raise JobEnded(f"NX= must give the number of predictors, from 1 to {fitting.MOST_PREDICTORS}", place)
    if stop not in ("CGNCE", "MINIMUM"):
        raise JobEnded("STOP= must be followed by CGNCE or MINIMUM", place)
    return int(predictors), stop == "MINIMUM"
