"""CalComp's basic plotting routines, reconstructed from their published argument lists."""

from __future__ import annotations

from collections.abc import Callable
from math import floor, isfinite, log10
from typing import TYPE_CHECKING

from fortran_batch.fortran.runtime.library import Argument, Context, Entry, host_double

if TYPE_CHECKING:
    from fortran_batch.fortran.runtime.system.plotter import Plotter

# As a pen code it ends the plot, and as a coordinate it goes on from the latest text.
_SPECIAL = 999
_STEPS = (1, 2, 4, 5, 8)
# The part of a step by which data may pass an end of its axis, so that rounding in the data does not cost a step.
_SLACK = 0.01
# In inches.
_TICK, _NUMBER_HEIGHT, _TITLE_HEIGHT, _MARK_HEIGHT, _LONGEST_AXIS = 0.07, 0.105, 0.14, 0.08, 1000
_MOST_DECIMALS = 9


class _Unfit(Exception):
    """The call cannot be drawn."""


def _plotter(context: Context) -> Plotter:
    from fortran_batch.fortran.runtime.system.plotter import Plotter  # Few jobs need it.

    return context.state(Plotter)


def _finite(argument: Argument) -> float:
    if not isfinite(value := argument.number()):
        raise _Unfit(f"{argument.description} is not finite")
    return value


def _plot(plotter: Plotter, x: Argument, y: Argument, pen: Argument) -> None:
    if abs(code := pen.integer()) == _SPECIAL:
        return plotter.new_roll()
    plotter.move(complex(x.number(), y.number()), {2: True, 3: False}.get(abs(code) % 10, plotter.is_down))
    if code < 0:
        plotter.new_origin()


def _factor(plotter: Plotter, factor: Argument) -> None:
    plotter.factor = _finite(factor)


def _new_pen(plotter: Plotter, pen: Argument) -> None:
    plotter.pen = pen.integer()


def _where(plotter: Plotter, *answers: Argument) -> None:
    place = plotter.where()
    for answer, value in zip(answers, (place.real, place.imag, plotter.factor), strict=True):
        answer.set_number(value)


def _text_corner(plotter: Plotter, x: Argument, y: Argument) -> complex:
    along, across, end = _finite(x), _finite(y), plotter.text_end
    return complex(end.real if along == _SPECIAL else along, end.imag if across == _SPECIAL else across)


def _symbol(plotter: Plotter, *arguments: Argument) -> None:
    x, y, height, text, angle, length = arguments
    place, characters = _text_corner(plotter, x, y), length.integer()
    if characters > 0:
        return plotter.write(place, _finite(height), _finite(angle), text.text(characters))
    plotter.move(place, is_down=characters < -1)
    if characters < 0 and text.is_integer and plotter.mark(place, _finite(height), _finite(angle), text.integer()):
        return
    code = text.runtime.storage.characters
    is_code = text.is_integer and 0 <= text.integer() < 1 << code.bits
    plotter.write(place, _finite(height), _finite(angle), code.decode(text.integer()) if is_code else text.text(1))


def number_text(value: float, decimals: int) -> str:
    """With 0 decimals there is a point, with -1 none, and each step below that drops a digit from the right."""
    places = max(0, min(decimals, _MOST_DECIMALS))
    top, bottom = abs(value).as_integer_ratio()
    digits = str((2 * top * 10**places + bottom) // (2 * bottom)).zfill(places + 1)
    whole, fraction = digits[: len(digits) - places], digits[len(digits) - places :]
    text = f"{whole}.{fraction}" if decimals >= 0 else whole[: decimals + 1 or None]
    return "-" * (value < 0 and bool(text.strip("0."))) + text


def _number(plotter: Plotter, *arguments: Argument) -> None:
    x, y, height, value, angle, decimals = arguments
    text = number_text(_finite(value), decimals.integer())
    plotter.write(_text_corner(plotter, x, y), _finite(height), _finite(angle), text)


def _series(array: Argument, points: int, stride: int) -> tuple[list[float], Argument, Argument]:
    """Its values; and the two elements after them, which hold its first value and its step for an inch."""
    if points < 1 or stride < 1:
        raise _Unfit(f"the count of points is {points}, and their increment {stride}")
    kind = array.real_kind
    span, size = array.span((points + 1) * stride + 1, kind), array.runtime.storage.sizes[kind]
    values = [host_double(array.memory.load(address, kind)) for address in span[:: stride * size][:points]]
    return values, array.after(points * stride * size), array.after((points + 1) * stride * size)


def scaled(least: float, greatest: float, length: float) -> tuple[float, float]:
    """The first value and step of an axis: the least round step, with a multiple of it, that takes in the data."""
    spread = greatest - least or abs(least) or 1.0
    power = floor(log10(spread / length))
    while True:
        for digit in _STEPS:
            # By way of text, so that each is the nearest to its decimal value.
            step = float(f"{digit}e{power}")
            steps = floor(least / step + _SLACK)
            if max(greatest / step - steps, spread / step) <= length + _SLACK:
                return float(f"{steps * digit}e{power}"), step
        power += 1


def _scale(_: Plotter, array: Argument, length: Argument, points: Argument, increment: Argument) -> None:
    values, first, step = _series(array, points.integer(), abs(increment.integer()))
    if not all(value == 0 or 1e-290 < abs(value) < 1e290 for value in values):
        raise _Unfit(f"{array.description} holds a value that is too large or too small to plot")
    if not _SLACK <= length.number() <= _LONGEST_AXIS:
        raise _Unfit(f"{length.description} is {length.number():g} inches")
    # A negative increment asks for an axis that runs downwards.
    sign = 1 if increment.integer() > 0 else -1
    values = [sign * value for value in values]
    for answer, value in zip((first, step), scaled(min(values), max(values), length.number()), strict=True):
        answer.set_number(sign * value + 0.0)


def _line(plotter: Plotter, *arguments: Argument) -> None:
    xs, ys, points, increment, style, symbol = arguments
    inches = []
    for array in (xs, ys):
        values, first, step = _series(array, points.integer(), abs(increment.integer()))
        if not (per_inch := _finite(step)):
            raise _Unfit(f"{array.description} has a step of zero after its points; was SCALE called?")
        start = _finite(first)
        inches.append([(value - start) / per_inch for value in values])
    places, spacing = list(map(complex, *inches)), style.integer()
    if spacing >= 0:
        plotter.line(places)
    for place in places[:: abs(spacing)] if spacing else ():
        if not plotter.mark(place, _MARK_HEIGHT, 0, symbol.integer()):
            plotter.mark(place, _MARK_HEIGHT, 0, 0)
    plotter.move(places[-1], is_down=False)


def _axis(plotter: Plotter, *arguments: Argument) -> None:
    from fortran_batch.fortran.runtime.system.plotter import direction

    x, y, title, characters, *numbers = arguments
    start, (length, angle, first, step) = complex(_finite(x), _finite(y)), map(_finite, numbers)
    if not 0 <= length <= _LONGEST_AXIS or not isfinite(first + length * step):
        raise _Unfit(f"the axis is {length:g} inches long, with {step:g} to the inch")
    # Its marks and words are on its left if the count of characters is positive.
    along, side = direction(angle), 1 if characters.integer() >= 0 else -1
    # A power of ten is taken out, so that the step shows in two decimals.
    magnitude = floor(log10(abs(step)) + _SLACK) if abs(step) > 1e-290 else 0
    power = magnitude - max(-2, min(magnitude, 1))

    def write(inches: float, away: float, height: float, text: str) -> None:
        plotter.write(start + complex(inches, side * away - height / 2) * along, height, angle, text)

    for inch in range(int(length + _SLACK) + 1):
        plotter.line([start + inch * along, start + complex(inch, side * _TICK) * along])
        if isfinite(value := (first + inch * step) / 10.0**power):
            write(inch - _NUMBER_HEIGHT, 0.2, _NUMBER_HEIGHT, number_text(value, 2))
    words = title.text(abs(characters.integer())) + "  *10" * bool(power)
    write((length - len(words) * _TITLE_HEIGHT) / 2, 0.42, _TITLE_HEIGHT, words)
    if power:
        plotter.write(plotter.text_end + 0.7j * _TITLE_HEIGHT * along, 0.7 * _TITLE_HEIGHT, angle, str(power))
    plotter.line([start + length * along, start])


def _routine(name: str, arguments: str, draw: Callable[..., None]) -> tuple[str, Entry]:
    """Many sites had a routine of the same name with other arguments. A drawing is not worth stopping a job for."""
    names = arguments.split()

    def run(context: Context, *given: Argument) -> None:
        try:
            if len(given) != len(names) or any(map(_is_misfit, names, given)):
                raise _Unfit(f"CalComp's {name} takes ({', '.join(names)})")
            draw(_plotter(context), *given)
        except _Unfit as unfit:
            context.runtime.warn_once("plotter-call", f"{unfit}; this call of {name} is passed over")

    return name, Entry(f"[{arguments} MORE]", run)


def _is_misfit(name: str, argument: Argument) -> bool:
    return not argument.kind or (name[0] in "IJKLMN" and argument.kind is argument.real_kind)


ENTRIES = dict(
    [
        ("PLOTS", Entry("", lambda context: _plotter(context).new_roll())),
        _routine("PLOT", "X Y IPEN", _plot),
        _routine("FACTOR", "FACT", _factor),
        _routine("NEWPEN", "IPEN", _new_pen),
        _routine("WHERE", "X Y FACT", _where),
        _routine("SYMBOL", "X Y HEIGHT TEXT ANGLE NCHAR", _symbol),
        _routine("NUMBER", "X Y HEIGHT VALUE ANGLE NDEC", _number),
        _routine("SCALE", "ARRAY AXLEN NPTS INC", _scale),
        _routine("AXIS", "X Y TEXT NCHAR AXLEN ANGLE FIRSTV DELTAV", _axis),
        _routine("LINE", "XARRAY YARRAY NPTS INC LINTYP INTEQ", _line),
    ]
)
