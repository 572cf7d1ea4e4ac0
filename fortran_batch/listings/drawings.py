"""A picture of what a job drew on a plotter: a page or a panel for each stretch of the paper that has ink on it."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, BinaryIO, NamedTuple

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D

from fortran_batch.batch.drawing import Frame, Label
from fortran_batch.diagnostics import printable

MOST_PANELS, MOST_PAGES = 24, 500

# In inches. Frames with more blank paper than the gap between them are separate pictures.
_GAP, _MARGIN = 0.5, 0.3
# A picture is at its true size, unless that is beyond the limit.
_LARGEST_PAGE, _LARGEST_SHEET, _PANEL = 100.0, 30.0, (8.0, 6.5)
_PENS = ("#1f2933", "#c62828", "#1769aa", "#2e7d32")
_FONT = FontProperties(family="DejaVu Sans Mono", weight="normal")
# The font's capitals are this high at size 1. They are narrower than a plotter's, which filled their squares.
_CAPITAL_HEIGHT, _WIDENING = 0.729, 1.15
_STYLE: Any = {"svg.hashsalt": "fortran-batch", "agg.path.chunksize": 2000}


class Picture(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float
    frames: list[Frame]

    @property
    def size(self) -> tuple[float, float]:
        return self.right - self.left + 2 * _MARGIN, self.top - self.bottom + 2 * _MARGIN


def pictures_in(frames: Sequence[Frame]) -> list[Picture]:
    """A program moves its origin both within a graph and to begin the next, so only the ink can tell them apart."""
    rolls: list[list[Picture]] = []
    for frame in frames:
        if frame.opens_roll:
            rolls.append([])
        rolls[-1].append(_outline(frame))
    return [picture for roll in rolls for picture in _joined(roll)]


def _outline(frame: Frame) -> Picture:
    points = [point for stroke in frame.strokes for point in stroke.points]
    for label in frame.labels:
        length = len(label.text.rstrip())
        points += _placing(label).transform([(0, 0), (0, 1), (length, 0), (length, 1)]).tolist()
    (left, bottom), (right, top) = np.min(points, axis=0), np.max(points, axis=0)
    return Picture(left, right, bottom, top, [frame])


def _joined(roll: list[Picture]) -> Iterator[Picture]:
    whole, *parts = sorted(roll, key=lambda part: part.left)
    for part in parts:
        if part.left > whole.right + _GAP:
            yield whole
            whole = part
        else:
            whole.frames.extend(part.frames)
            whole = whole._replace(
                right=max(whole.right, part.right), bottom=min(whole.bottom, part.bottom), top=max(whole.top, part.top)
            )
    yield whole


def write_drawings(pictures: Sequence[Picture], stream: BinaryIO, kind: str) -> None:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # The text may hold a letter that the font lacks.
        if kind == "pdf":
            with PdfPages(stream) as pages:
                for picture in pictures:
                    pages.savefig(_page(picture, _LARGEST_PAGE))
        else:
            figure = _page(pictures[0], _LARGEST_SHEET) if len(pictures) == 1 else _panels(pictures)
            figure.savefig(stream, format=kind, dpi=110)


def _page(picture: Picture, largest: float) -> Figure:
    size = np.array(picture.size)
    figure = Figure(figsize=tuple(np.maximum(size * min(1, largest / size.max()), _MARGIN)))
    _draw(picture, figure.add_axes((0, 0, 1, 1), frameon=False))
    return figure


def _panels(pictures: Sequence[Picture]) -> Figure:
    columns = 2 if len(pictures) <= 8 else 3
    rows = -(-len(pictures) // columns)
    figure = Figure(figsize=(_PANEL[0] * columns, _PANEL[1] * rows), layout="constrained")
    for number, picture in enumerate(pictures, 1):
        axes = figure.add_subplot(rows, columns, number)
        axes.spines[:].set_color("#d0d5db")
        _draw(picture, axes)
    return figure


def _draw(picture: Picture, axes: Axes) -> None:
    lines, letters = defaultdict(list), defaultdict(list)
    for frame in picture.frames:
        for stroke in frame.strokes:
            lines[_colour(stroke.pen)].append(stroke.points)
        for label in frame.labels:
            letters[_colour(label.pen)].append(_lettering(label))
    for colour, strokes in lines.items():
        axes.add_collection(LineCollection(strokes, colors=colour, linewidths=0.8, capstyle="round"), autolim=False)
    for colour, paths in letters.items():
        axes.add_collection(PathCollection(paths, facecolors=colour, linewidths=0), autolim=False)
    axes.set(xlim=(picture.left - _MARGIN, picture.right + _MARGIN), xticks=[], aspect="equal")
    axes.set(ylim=(picture.bottom - _MARGIN, picture.top + _MARGIN), yticks=[])


def _colour(pen: int) -> str:
    return _PENS[(pen - 1) % len(_PENS)]


def _placing(label: Label) -> Affine2D:
    """From the squares of its characters to the paper."""
    return Affine2D().scale(label.height).rotate_deg(label.angle).translate(*label.corner)


def _lettering(label: Label) -> Path:
    glyphs = [
        _glyph(character).transformed(Affine2D().translate(place, 0))
        for place, character in enumerate(printable(label.text))
        if not character.isspace()
    ]
    return Path.make_compound_path(*glyphs).transformed(_placing(label))


@cache
def _glyph(character: str) -> Path:
    outline = TextPath((0, 0), character, size=1, prop=_FONT)
    return outline.transformed(Affine2D().scale(_WIDENING / _CAPITAL_HEIGHT, 1 / _CAPITAL_HEIGHT))
