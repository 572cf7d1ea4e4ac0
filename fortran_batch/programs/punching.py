"""Decks for each program, from columns of numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from decimal import Context, Decimal
from typing import NamedTuple

from fortran_batch.characters import PUNCHED_COLUMNS, fold_case
from fortran_batch.diagnostics import BatchError, Diagnostic, Place, counted, printable
from fortran_batch.formats.format import Format
from fortran_batch.formats.writer import write_records
from fortran_batch.machines import build_machine
from fortran_batch.media.table import without_unit
from fortran_batch.programs import load_program
from fortran_batch.programs.notes import axis_notes
from fortran_batch.programs.polfit import cards as polfit

_WIDEST_FIELD = PUNCHED_COLUMNS // 3
_MOST_SPLINE_POINTS = 999
_ITERATIONS = 500


class Columns(NamedTuple):
    """The heading of each predictor and of y, empty where the table has none."""

    x: Sequence[str] = ("",)
    y: str = ""
    # The last column has standard deviations, and not weights.
    has_sigma: bool = False


class Settings(NamedTuple):
    """What goes on the control card. None leaves a program's default."""

    title: str
    degree: int | None = None
    at: Sequence[Decimal] | None = None
    segments: int | None = None
    joints: Sequence[Decimal] | None = None
    log_x: bool | None = None
    log_y: bool | None = None
    model: str | None = None
    start: Sequence[Decimal] | None = None
    iterations: int | None = None
    tolerance: Decimal | None = None
    no_intercept: bool | None = None
    # Each is a factor for every coefficient, and then their sum.
    constraint: Sequence[Sequence[Decimal]] | None = None


def field_for(value: Decimal, width: int) -> str:
    """The spelling that keeps the most digits in the field."""
    for digits in range(min(len(value.as_tuple().digits), width), 0, -1):
        rounded = Context(prec=digits, Emax=10**6, Emin=-(10**6)).normalize(value)
        whole, _, decimals = f"{rounded:f}".partition(".")
        mantissa, _, exponent = f"{rounded:E}".partition("E")
        bare = whole.removesuffix("0") if whole.lstrip("-") == "0" and decimals else whole
        spellings = [f"{whole}.{decimals or 0}", f"{bare}.{decimals}", *([] if decimals else [whole])]
        spellings.append(f"{mantissa}{'' if '.' in mantissa else '.'}E{int(exponent)}")
        if fitting := [text for text in spellings if len(text) <= width]:
            return fitting[0]
    raise BatchError(f"{value} does not fit a field of {width} columns")


class Punch:
    def __init__(
        self,
        name: str,
        rows: Sequence[tuple[int, list[Decimal]]],
        report: Callable[[Diagnostic], None],
        columns: Columns = Columns(),  # noqa: B008
    ):
        """Each row is its line in the table, then each x, y and perhaps a weight or a standard deviation."""
        self.name = name
        self.columns = columns
        self.predictors = len(columns.x)
        self.rows = [self.weighed(*row) for row in rows] if columns.has_sigma else rows
        self.weighted = len(rows[0][1]) > self.predictors + 1
        self.report = report
        self.machine = build_machine("modern")

    def weighed(self, line: int, values: list[Decimal]) -> tuple[int, list[Decimal]]:
        if (sigma := values[-1]) <= 0:
            raise BatchError(f"line {line}: a standard deviation must be above zero, not {sigma}", Place(self.name))
        return line, [*values[:-1], Context(prec=17).divide(1, sigma * sigma)]

    def deck(self, program: str, settings: Settings) -> list[str]:
        method, takes = _LAYOUTS[program]
        for option, value in settings._asdict().items():
            if value is not None and option not in ("title", *takes):
                raise BatchError(f"{program} has no use for --{option.replace('_', '-')}; {_takers(option)}")
        if self.predictors > 1 and "predictors" not in takes:
            raise BatchError(f"{program} takes only one -x; {_takers('predictors')} with several")
        if self.weighted and "weights" not in takes:
            raise BatchError(f"{program} takes no weights; {_takers('weights')}")
        return [card.rstrip() for card in method(self, settings)]

    def warn(self, code: str, message: str) -> None:
        self.report(Diagnostic("warning", code, message, Place(self.name)))

    def title(self, text: str, width: int = PUNCHED_COLUMNS) -> str:
        if len(text) > width:
            self.warn("long-title", f"the title is cut to {width} columns")
        return printable(fold_case(text[:width])).ljust(width)

    def control(self, form: str, *values: object) -> str:
        (card,) = write_records(Format(form, self.machine), values)
        if "*" in card:
            raise BatchError(f"a count or an option is too large for the control card, whose FORMAT is {form}")
        return card

    def card(self, values: Sequence[Decimal], width: int, where: str) -> str:
        fields = [field_for(value, width) for value in values]
        for value, text in zip(values, fields, strict=True):
            if Decimal(text) != value:
                self.warn(
                    "digits-lost", f"{where}: {width} columns cannot hold all the digits of {value}; punched as {text}"
                )
        return "".join(text.rjust(width) for text in fields)

    def formatted(self, rows: Sequence[tuple[str, Sequence[Decimal]]], fields: int) -> Iterator[str]:
        """A FORMAT card with fields wide enough, and then each row from a new card."""
        longest = max(len(field_for(value, _WIDEST_FIELD)) for _, values in rows for value in values)
        width = min(max(longest + 1, 10), _WIDEST_FIELD)
        per_card = min(fields, PUNCHED_COLUMNS // width)
        yield f"({per_card}E{width}.0)"
        for where, values in rows:
            for start in range(0, len(values), per_card):
                yield self.card(values[start : start + per_card], width, where)

    def axes(self, width: int, apart: bool = False) -> list[str]:
        """A note of each axis's name, if it has one."""
        return axis_notes(self.columns.x[0] if self.predictors == 1 else "", self.columns.y, width, apart)

    def data(self, fields: int | None = None) -> Iterator[str]:
        rows = [(f"line {line}", values) for line, values in self.rows]
        form, *cards = self.formatted(rows, fields or len(rows[0][1]))
        yield "  ".join([form, *self.axes(PUNCHED_COLUMNS - len(form) - 4)])
        yield from cards

    def listed(self, values: Sequence[Decimal], option: str) -> Iterator[str]:
        return self.formatted([(option, values[start : start + 3]) for start in range(0, len(values), 3)], 3)

    def polfit(self, settings: Settings) -> Iterator[str]:
        extra, title = settings.at or (), self.title(settings.title, polfit.TITLE_WIDTH)
        control = self.control(polfit.CONTROL, len(self.rows), _degree(settings, 1), 1, len(extra), 1)
        yield title + control[polfit.TITLE_WIDTH :]
        notes = iter(self.axes(PUNCHED_COLUMNS - polfit.POINT_WIDTH - 2, apart=True))
        for line, values in self.rows:
            if self.weighted and values[2] <= 0:
                self.warn("weight", f"line {line}: POLFIT takes a weight of {values[2]} for 1")
            if self.columns.has_sigma:
                # The digits lost here were never in the table.
                values = [*values[:2], Decimal(field_for(values[2], polfit.FIELD_WIDTH))]
            yield self.card(values, polfit.FIELD_WIDTH, f"line {line}").ljust(polfit.POINT_WIDTH + 2) + next(notes, "")
        for start in range(0, len(extra), polfit.FIELDS):
            yield self.card(extra[start : start + polfit.FIELDS], polfit.FIELD_WIDTH, "--at")
        yield self.control(polfit.CONTROL, 0, 0, 0, 0, 0)

    def fitlos(self, settings: Settings) -> Iterator[str]:
        joints = settings.joints or ()
        if len(self.rows) > _MOST_SPLINE_POINTS:
            message = f"{len(self.rows):,} points, where FITLOS's control card can count {_MOST_SPLINE_POINTS}"
            raise BatchError(f"{message}; the Python function `fitlos` takes any number on modern", Place(self.name))
        if _degree(settings, 3) not in (2, 3):
            self.warn("no-fit", "FITLOS will refuse this deck, since its --degree is 2 or 3")
        xs = [values[0] for _, values in self.rows]
        if stray := [joint for joint in joints if not min(xs) < joint < max(xs)]:
            self.warn("no-fit", f"FITLOS will refuse this deck, since joint {stray[0]} is not inside the range of x")
        counts = _degree(settings, 3), len(self.rows), settings.segments or 0, len(joints), 0
        yield self.title(settings.title)
        yield self.control(load_program("fitlos").CONTROL, *counts, False, settings.log_x, settings.log_y, False, 0.0)
        yield from self.data(3)
        if joints:
            yield from self.listed(joints, "--joints")
        yield "  0"

    def opening(self, program: str, settings: Settings, *control: object) -> Iterator[str]:
        yield self.title(settings.title)
        yield self.control(load_program(program).CONTROL, len(self.rows), *control)

    def dgjfit(self, settings: Settings) -> Iterator[str]:
        driver, constraints, constant = load_program("dgjfit"), settings.constraint or (), not settings.no_intercept
        if self.predictors == 1:
            count, mode = _degree(settings, 1) + constant, driver.POWERS if constant else driver.NO_CONSTANT
        elif _degree(settings, 1) == 1:
            count, mode = self.predictors + constant, driver.BASIS
            self.rows = [(line, [Decimal(1)] * constant + values) for line, values in self.rows]
        else:
            raise BatchError("with several predictors the degree is 1; give each power a column of its own")
        if not count:
            raise BatchError("degree 0 with --no-intercept leaves nothing to fit")
        if any(len(row) != count + 1 for row in constraints):
            raise BatchError(f"each --constraint needs {counted(count, 'factor')}, one for each coefficient")
        yield "$DGJFIT"
        yield from self.opening("dgjfit", settings, count, len(constraints), mode, int(self.weighted))
        yield from self.data()
        if constraints:
            yield from self.formatted([("--constraint", row) for row in constraints], count + 1)

    def llsqf(self, settings: Settings) -> Iterator[str]:
        yield "$LLSQF"
        yield from self.opening("llsqf", settings, _degree(settings, 1) + 1)
        yield from self.data()

    def vc04(self, settings: Settings) -> Iterator[str]:
        if _degree(settings, 1) != 1:
            raise BatchError("vc04 fits only straight lines, of degree 1")
        yield "$VC04"
        yield from self.opening("vc04", settings, 2, "CD" if self.weighted else "AD")
        yield from self.data()

    def nlsqf(self, settings: Settings) -> Iterator[str]:
        if not settings.model or not settings.start:
            raise BatchError("nlsqf needs --model and --start, as in --model 'B(1)*EXP(B(2)*X)' --start 1,-0.5")
        from fortran_batch.programs.nlsqf.formula import Formula

        formula = Formula(settings.model)
        formula.check_left_side(without_unit(self.columns.y))
        self.rows = [(line, [*row[:-1], formula.height(row[-1], f"line {line}")]) for line, row in self.rows]
        self.columns = self.columns._replace(y=formula.left if formula.logarithm else self.columns.y)
        yield "$NLSQF"
        yield from formula.cards(len(settings.start), [without_unit(name) for name in self.columns.x], self.warn)
        yield "$DATA"
        title, control = self.opening("nlsqf", settings, len(settings.start), settings.iterations or _ITERATIONS, 0)
        control += self.card([settings.tolerance or Decimal(0)], 15, "--tolerance")
        yield title
        yield control + f"  NX={self.predictors}" * (self.predictors > 1) + "  STOP=MINIMUM"
        yield from self.data()
        yield from self.listed(settings.start, "--start")


def model_variables(model: str | None) -> list[str]:
    if not model:
        return []
    from fortran_batch.programs.nlsqf.formula import Formula

    return Formula(model).variables


def _degree(settings: Settings, default: int) -> int:
    return default if settings.degree is None else settings.degree


# Each program's layout, and the settings that it takes.
_LAYOUTS: dict[str, tuple[Callable[[Punch, Settings], Iterator[str]], tuple[str, ...]]] = {
    "polfit": (Punch.polfit, ("weights", "degree", "at")),
    "fitlos": (Punch.fitlos, ("weights", "degree", "segments", "joints", "log_x", "log_y")),
    "dgjfit": (Punch.dgjfit, ("weights", "predictors", "degree", "no_intercept", "constraint")),
    "llsqf": (Punch.llsqf, ("degree",)),
    "nlsqf": (Punch.nlsqf, ("predictors", "model", "start", "iterations", "tolerance")),
    "vc04": (Punch.vc04, ("weights", "degree")),
}


def _takers(setting: str) -> str:
    return "use " + " or ".join(program for program, (_, takes) in _LAYOUTS.items() if setting in takes)


def takes_weights(program: str) -> bool:
    return "weights" in _LAYOUTS[program][1]
