"""FITLOS's limits on a given machine, and its results."""

from __future__ import annotations

from functools import partial
from typing import Any

from fortran_batch.batch.fit import Curve
from fortran_batch.kernels import fitlos
from fortran_batch.kernels.fitlos import Options, SplineFit, Unfittable
from fortran_batch.machines.machine import Machine


def check_limits(machine: Machine, points: int, joints: int) -> None:
    for count, most, what in ((points, fitlos.MOST_POINTS, "points"), (joints, fitlos.MOST_JOINTS, "joints")):
        if count > most and machine.keeps_size_limits:
            raise Unfittable(f"too many {what}: {count}, where the limit is {most} on every machine but modern")


def results(fit: SplineFit, options: Options) -> tuple[dict[str, Any], Curve]:
    values: dict[str, Any] = {"degree": options.degree, "log_x": options.log_x, "log_y": options.log_y} | fit._asdict()
    del values["spline"]
    values["coefficients"] = fit.spline.coefficients
    return values, Curve(partial(fitlos.curve, fit.spline, options=options), spline=fit.spline)
