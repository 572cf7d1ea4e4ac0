"""VC04's data deck, in which each case names the entry to use."""

from __future__ import annotations

from fortran_batch.batch.job import Job
from fortran_batch.batch.reading import DataFormat
from fortran_batch.diagnostics import JobEnded
from fortran_batch.machines.reals import Reals
from fortran_batch.programs.cases import TITLE_PAGE, Heading, Refused, require_count, require_finite, run_cases
from fortran_batch.programs.results import Result
from fortran_batch.programs.vc04.fitting import fit_line, results
from fortran_batch.programs.vc04.pages import SINGLE_DESCRIPTORS, print_line

CONTROL = "(I10,I5,A5)"
CONTROL_NAMES = ("M", "IPRINT", "entry")

RESULTS = (
    Result("coefficients", "coefficient", "1PD25.16", "term", by_powers=True),
    Result("standard_errors", "standard error", "1PD14.6", "term", by_powers=True, is_error=True),
    Result("covariance", "covariance", "1PD15.6", decisive=False),
    Result("residual_deviation", "residual s.t.d.", "1PD14.6", "scatter", is_error=True),
    Result("correlation", "correlation", "F10.6", "one"),
)


def run(job: Job) -> None:
    run_cases(job, "vc04", CONTROL, CONTROL_NAMES, _run_case)


def _run_case(heading: Heading, points: int, option: int, letters: str) -> None:
    job, letters = heading.job, letters.strip() or "AD"
    require_count(heading, points, "M", (1, 10))
    if letters not in ("A", "B", "C", "AD", "BD", "CD"):
        raise JobEnded("the entry must be A, B, C, AD, BD or CD", heading.control.columns(16, 20))
    data_format = DataFormat(job, double=letters.endswith("D"))
    names = ("x", "y") if letters[0] == "A" else ("x", "y", "weight")
    data = data_format.read(names, points)
    require_finite(data)
    if abs(option) > 2:
        raise Refused(f"IPRINT is {option}, and must be from -2 to 2", heading.control.columns(11, 15))
    x, y, *weights = (Reals(data_format.arithmetic, column) for column in data)
    job.printer.write(TITLE_PAGE, heading.title.ljust(72))
    line = fit_line(job.machine, x, y, weights[0] if weights else None, data_format.double)
    print_line(job.printer, f"VC04{letters}", line, option)
    if not line.regression:
        message = f"{line.error} (IERR = {line.error_code})"
        return heading.fail(message, data_format.card_of(3 * line.error_code - 1) if line.error_code > 0 else None)
    descriptors = {} if letters.endswith("D") else SINGLE_DESCRIPTORS
    if not option:
        descriptors = {result.key: "" for result in RESULTS}
    heading.with_axes(data_format).keep(*results(line), heading.tell(line.remarks), descriptors=descriptors)
