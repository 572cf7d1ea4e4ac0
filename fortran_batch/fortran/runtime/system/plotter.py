"""A pen plotter: its origin, its pen, and the lines, text and symbols that it can draw."""

from __future__ import annotations

from cmath import rect
from collections.abc import Sequence
from math import radians

from fortran_batch.batch.drawing import Frame, Label, Point, Stroke
from fortran_batch.fortran.runtime.state import Runtime

# What is kept of one job's drawing, in points of its lines. A character counts for several.
MOST_POINTS, _POINTS_A_CHARACTER = 500_000, 10
# In inches: a roll's length, and more than any plotter's width.
_FARTHEST_ALONG, _FARTHEST_ACROSS = 14_400, 120

_PLUS, _CROSS = ((-1, 1), (-1j, 1j)), ((-1 - 1j, 1 + 1j), (-1 + 1j, 1 - 1j))
_SQUARE = (1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j, 1 + 1j)
# The centred symbols by number, each as its lines in a square of side 2.
CENTRED_SYMBOLS: Sequence[Sequence[Sequence[complex]]] = (
    (_SQUARE,),
    ([rect(1.08, radians(22.5 + 45 * corner)) for corner in range(9)],),
    ((1j, -1 - 0.6j, 1 - 0.6j, 1j),),
    _PLUS,
    _CROSS,
    ((1, 1j, -1, -1j, 1),),
    ((-1j, 1j, -1, 1, 1j),),
    ((-1 - 1j, 1 + 1j, -1 + 1j, 1 - 1j),),
    ((-1 + 1j, 1 + 1j, -1 - 1j, 1 - 1j),),
    ((-1 + 1j, 0, 1 + 1j), (0, -1j)),
    ([corner / 2 for corner in _SQUARE], *_CROSS),
    (*_PLUS, *_CROSS),
    ((-1 - 1j, 1 + 1j, -1 + 1j, 1 - 1j, -1 - 1j),),
    ((-1j, 1j),),
)


def direction(angle: float) -> complex:
    return rect(1, radians(angle % 360))


class Plotter:
    """A place is a complex number: x + iy inches from the origin, before the factor is applied."""

    def __init__(self, runtime: Runtime):
        self.runtime = runtime
        self.pen = 1
        self.points_used = 0
        self.told: set[str] = set()
        self.new_roll()

    def new_roll(self) -> None:
        self.origin = self.position = self.text_end = 0j
        self.factor = 1.0
        self.is_down = False
        self.opens_roll = True
        self.frame: Frame | None = None

    def new_origin(self) -> None:
        """Where the pen is."""
        self.origin, self.frame = self.position, None

    def where(self) -> complex:
        return (self.position - self.origin) / (self.factor or 1)

    def move(self, place: complex, is_down: bool) -> None:
        start, self.position, self.is_down = self.position, self._on_paper(place), is_down
        if is_down and (frame := self._frame_with_room(2)):
            strokes = frame.strokes
            if strokes and strokes[-1].pen == self.pen and strokes[-1].points[-1] == _point(start):
                self.points_used -= 1
            else:
                strokes.append(Stroke(self.pen, [_point(start)]))
            strokes[-1].points.append(_point(self.position))

    def line(self, places: Sequence[complex]) -> None:
        for number, place in enumerate(places):
            self.move(place, is_down=number > 0)

    def write(self, corner: complex, height: float, angle: float, text: str) -> None:
        self.move(corner, is_down=False)
        size = min(abs(height * self.factor), _FARTHEST_ACROSS)
        if text.strip() and (frame := self._frame_with_room(len(text) * _POINTS_A_CHARACTER)):
            frame.labels.append(Label(self.pen, _point(self.position), size, angle, text))
        self.text_end = corner + len(text) * height * direction(angle)
        self.move(self.text_end, is_down=False)

    def mark(self, centre: complex, height: float, angle: float, symbol: int) -> bool:
        """Whether there is a centred symbol of that number."""
        if not 0 <= symbol < len(CENTRED_SYMBOLS):
            return False
        for corners in CENTRED_SYMBOLS[symbol]:
            self.line([centre + corner * height / 2 * direction(angle) for corner in corners])
        self.move(centre, is_down=False)
        self.text_end = centre
        return True

    def _on_paper(self, place: complex) -> complex:
        x, y = self.origin.real + place.real * self.factor, self.origin.imag + place.imag * self.factor
        if abs(x) <= _FARTHEST_ALONG and abs(y) <= _FARTHEST_ACROSS:
            return complex(x, y)
        self._tell_once("off-paper", "the pen was sent far beyond the plotter's paper, and stayed where it was")
        return self.position

    def _frame_with_room(self, points: int) -> Frame | None:
        """None if what is drawn is not being kept."""
        self.points_used += points
        if not (drawn := self.runtime.job.setup.drawn):
            self._tell_once("plotter", "the job drew on a plotter; to see the drawing, add --plot FILE.png")
        elif self.points_used > MOST_POINTS:
            self._tell_once("plotter", f"the drawing has passed {MOST_POINTS:,} points, and the rest is left out")
        else:
            if not self.frame:
                self.frame, self.opens_roll = Frame(self.opens_roll, [], []), False
                drawn(self.frame)
            return self.frame
        return None

    def _tell_once(self, code: str, message: str) -> None:
        if code not in self.told:
            self.told.add(code)
            self.runtime.warn_once(code, message)


def _point(place: complex) -> Point:
    return place.real, place.imag
