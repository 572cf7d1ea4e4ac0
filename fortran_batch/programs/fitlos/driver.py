"""FITLOS's deck: each data set, its first fit, and the repeats that its KASES card calls for."""

from __future__ import annotations

import re
from typing import Any

from fortran_batch.batch.fit import host_doubles
from fortran_batch.batch.job import Job
from fortran_batch.batch.reading import DataFormat, read_fields
from fortran_batch.characters import PUNCHED_COLUMNS
from fortran_batch.diagnostics import Place
from fortran_batch.kernels import fitlos
from fortran_batch.kernels.fitlos import Options, Unfittable
from fortran_batch.machines.arithmetic import Array
from fortran_batch.programs.cases import Heading, Refused, require_count, run_cases
from fortran_batch.programs.fitlos import fitting, pages
from fortran_batch.programs.results import Result

CONTROL = "(5I3,4L3,F12.6)"
CONTROL_NAMES = ("M", "NX", "NS", "NB", "NF", "LREFIT", "TRANX", "TRANY", "NPUNCH", "TOL")
KASES = "(I3)"

RESULTS = (
    Result("coefficients", "coefficient", "1PE16.6", "term", by_powers=True, in_doubles=True),
    Result("fitted", "y*", "1PE16.6", "y", in_doubles=True),
    Result("deviations", "deviation", "1PE16.6", "y", decisive=False, in_doubles=True),
    Result("variance", "variance", "1PE16.6", "scatter", is_square=True, in_doubles=True, is_error=True),
    Result("standard_deviation", "standard deviation", "1PE16.6", "scatter", in_doubles=True, is_error=True),
    Result("correlation", "correlation", "1PE16.6", "one", in_doubles=True),
)


def run(job: Job) -> None:
    run_cases(job, "fitlos", CONTROL, CONTROL_NAMES, _run_data_set)


def _run_data_set(heading: Heading, *control: Any) -> None:
    job = heading.job
    require_count(heading, control[1], "NX", (4, 6))
    data_format = DataFormat(job)
    heading = heading.with_axes(data_format)
    data = host_doubles(data_format.read(("x", "y", "weight"), control[1]))
    _run_fit(heading, control, data, data_format)
    if not job.deck.only_blanks_left():
        card = job.deck.next_card()
        if not re.fullmatch(r"[-+ 0-9]{0,3}( [^.]*)?", card.image[:PUNCHED_COLUMNS]):
            message = "the KASES card should be here, blank or with a count; do NX and NB agree with the cards?"
            job.warn("odd-kases", message, card)
        for _ in range(read_fields(job, card, KASES, ["KASES"])[0]):
            card = job.deck.next_card()
            repeat = heading._replace(card=card, control=card)
            _run_fit(repeat, read_fields(job, card, CONTROL, CONTROL_NAMES), data, data_format)


def _run_fit(heading: Heading, control: Any, data: Array, data_format: DataFormat) -> None:
    job = heading.job
    degree, points, segments, joint_count, force, refit, log_x, log_y, no_punching, tolerance = control
    require_count(heading, joint_count, "NB", (10, 12))
    joint_format = DataFormat(job) if joint_count else None
    joints = joint_format.read(["joint"], joint_count)[0].tolist() if joint_format else []
    options = Options(int(degree), tuple(joints), int(segments), int(force), refit, log_x, log_y, float(tolerance))
    try:
        if not 0 <= points <= data.shape[1]:
            raise Unfittable(f"NX is {points}, but {data.shape[1]} points were read")
        fitting.check_limits(job.machine, data.shape[1], joint_count)
        x, y, w = data[:, : points or None]
        fits = fitlos.fit_splines(x, y, w, options)
    except Unfittable as error:
        place: Place | None = None
        if error.point is not None:
            place = data_format.card_of(3 * error.point)
        elif error.joint is not None and joint_format:
            place = joint_format.card_of(error.joint)
        return heading.refuse(Refused(str(error), place))
    for fit in fits:
        pages.print_fit(job.printer, heading.title, fit, options, not no_punching)
        if not no_punching:
            pages.punch_coefficients(job.punch, fit)
        defects = heading.tell(fitting.remarks(job.machine, fit, options))
        if job.setup.keep:
            heading.keep(*fitting.results(fit, options), defects)
