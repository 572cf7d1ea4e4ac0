"""What a job drew on a pen plotter. Lengths are inches on the paper, and angles degrees."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

Point: TypeAlias = tuple[float, float]


class Stroke(NamedTuple):
    pen: int
    points: list[Point]


class Label(NamedTuple):
    """Each character takes a square, the first with its lower left corner at `corner`."""

    pen: int
    corner: Point
    height: float
    angle: float
    text: str


class Frame(NamedTuple):
    """All that was drawn from one origin. The job goes on adding to it until it ends."""

    # It is on fresh paper, and not further along the roll.
    opens_roll: bool
    strokes: list[Stroke]
    labels: list[Label]
