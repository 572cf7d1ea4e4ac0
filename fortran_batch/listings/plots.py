"""A picture of each fit: its data and curve, and below them the residuals."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Any, BinaryIO

import matplotlib
import numpy as np
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import LogFormatter, MaxNLocator

from fortran_batch.batch.fit import Case, Fit
from fortran_batch.diagnostics import printable
from fortran_batch.machines.arithmetic import Array

# A PNG or SVG is one sheet. A PDF has a page a fit, and no limit.
MOST_ON_A_SHEET = 24

_SIZE = (7.0, 5.2)
_POINTS, _CURVE, _GUIDE = "#1f2933", "#1769aa", "#8a94a0"
_MANY_POINTS = 2000
# Titles come from cards, and are text whatever signs they hold.
_STYLE: Any = {"text.parse_math": False, "text.usetex": False, "svg.fonttype": "none", "svg.hashsalt": "fortran-batch"}


class _PlainLogFormatter(LogFormatter):
    """Every label of an axis in one style, and none in mathematical text, which is turned off."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        if not super().__call__(x, pos) or self.axis is None:
            return ""
        low, high = sorted(self.axis.get_view_interval())
        if low >= 1e-4 and high < 1e7:
            return np.format_float_positional(x, 7, fractional=False, trim="-")
        return np.format_float_scientific(x, 6, trim="-")


def write_plots(cases: Sequence[Case], stream: BinaryIO, kind: str) -> None:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")  # A title may hold a letter that the font lacks.
        if kind == "pdf":
            with PdfPages(stream) as pages:
                for case in cases:
                    pages.savefig(_sheet([case]))
        else:
            _sheet(cases[:MOST_ON_A_SHEET]).savefig(stream, format=kind, dpi=110)


def _sheet(cases: Sequence[Case]) -> Figure:
    columns = 1 if len(cases) == 1 else 2 if len(cases) <= 8 else 3
    rows = -(-len(cases) // columns)
    figure = Figure(figsize=(_SIZE[0] * columns, _SIZE[1] * rows), layout="constrained")
    for case, panel in zip(cases, figure.subfigures(rows, columns, squeeze=False).flat, strict=False):
        _draw(case, panel)
    return figure


def _drawable(values: Array) -> Array:
    return np.where(abs(values) < 1e300, values, np.nan)


def _draw(case: Case, panel: SubFigure) -> None:
    fit = Fit(case)
    title = f"{case.program.upper()} on {case.machine}"
    panel.suptitle(f"{printable(case.title)}\n{title}" if case.title else title, fontsize=11)
    if "y" not in fit:
        alone = panel.subplots()
        alone.stem(np.arange(len(fit.coefficients)) + 1, _drawable(fit.coefficients), basefmt=_GUIDE)
        alone.set(xlabel="unknown", ylabel="solution")
        alone.xaxis.set_major_locator(MaxNLocator(integer=True))
        return

    upper, lower = panel.subplots(2, 1, sharex=True, height_ratios=(3, 1))
    # With several predictors there is no one x to draw against.
    has_x = "x" in fit and fit["x"].ndim == 1
    x, y = _drawable(fit["x"] if has_x else np.arange(len(fit["y"])) + 1.0), _drawable(fit["y"])
    x_name, y_name = fit.get("x_name", "x"), fit.get("y_name", "y")
    dots = {"color": _POINTS, "marker": "o", "linestyle": "none", "markersize": 4 if len(x) < 200 else 1.5}
    dots["rasterized"] = len(x) > _MANY_POINTS
    upper.plot(x, y, label="data", zorder=3, **dots)
    if case.curve:
        ends = np.concatenate([fit["x"], fit.get("extra_x", [])])
        dense = (np.geomspace if fit.get("log_x") else np.linspace)(ends.min(), ends.max(), 300)
        curve = _drawable(case.curve.at(dense))
        upper.plot(dense, curve, color=_CURVE, label="fit")
        if case.curve.band and (band := _drawable(case.curve.band(dense))).any():
            shade: Any = {"color": _CURVE, "alpha": 0.2, "linewidth": 0}
            upper.fill_between(dense, curve - band, curve + band, label="± 1 standard error", **shade)
            lower.fill_between(dense, -band, band, **shade)
    fitted = _drawable(fit["fitted"] if "fitted" in fit or not case.curve else case.curve.at(fit["x"]))
    if not case.curve:
        upper.plot(x, fitted, color=_CURVE, marker="x", linestyle="none", label="fit")
    for number, joint in enumerate(fit.get("joints", ())):
        upper.axvline(joint, color=_GUIDE, linestyle=":", linewidth=1, label=None if number else "joints")
        lower.axvline(joint, color=_GUIDE, linestyle=":", linewidth=1)
    lower.axhline(0, color=_CURVE, linewidth=1)
    lower.plot(x, y - fitted, **dots)
    upper.set(
        ylabel=y_name, xscale="log" if fit.get("log_x") else "linear", yscale="log" if fit.get("log_y") else "linear"
    )
    lower.set(xlabel=x_name if has_x else "point", ylabel="y - fit")
    for axis, is_log in ((lower.xaxis, fit.get("log_x")), (upper.yaxis, fit.get("log_y"))):
        if is_log:
            axis.set_major_formatter(_PlainLogFormatter())
            axis.set_minor_formatter(_PlainLogFormatter())
    upper.legend(frameon=False, loc="best" if len(x) <= _MANY_POINTS else "upper left")
    for axes in (upper, lower):
        axes.spines[["top", "right"]].set_visible(False)
