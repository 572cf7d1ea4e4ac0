"""A clock and a calendar that give every run the same readings.

The job starts at midnight on 1 January 1970. Each reading moves the clock on by the least step that it can show, so a
wait for it ends and no elapsed time is zero.
"""

from __future__ import annotations

from fortran_batch.fortran.runtime.library import Argument, Context, Entry
from fortran_batch.fortran.runtime.state import Runtime
from fortran_batch.machines.arithmetic import Value
from fortran_batch.machines.storage import Kind

# In milliseconds.
_HUNDREDTH, _SECOND = 10, 1000
_MONTH, _DAY, _YEAR = 1, 1, 70
# The fullest that fits is given. A word of ten characters opens with a blank.
_DATES = {10: " 70/01/01 ", 9: "01-JAN-70", 8: "01/01/70", 0: "010170"}
_TIME_WIDTH = len("hh:mm:ss")
# A longer array is for something else, of which the text is to be the first element.
_LONGEST_ARRAY = 20


class Clock:
    def __init__(self, runtime: Runtime):
        self.machine = runtime.machine
        self.milliseconds = 0
        self.constants = {image.address for image in runtime.program.images}

    def read(self, step: int) -> int:
        """The time, in steps of so many milliseconds."""
        steps = self.milliseconds // step + 1
        self.milliseconds = steps * step
        return steps

    def seconds(self) -> Value:
        return self.machine.single.nearest(self.read(1), _SECOND)

    def time_of_day(self) -> tuple[int, int, int]:
        seconds = self.read(_SECOND)
        return seconds // 3600 % 24, seconds // 60 % 60, seconds % 60

    def may_be_constant(self, argument: Argument) -> bool:
        """Storing there would change the constant for the whole routine, as it did on the machines."""
        size = self.machine.storage.sizes[argument.kind or Kind.WORD]
        return argument.start in self.constants and argument.end - argument.reference.low == size


def _second(context: Context, time: Argument | None = None) -> Value:
    """It stores into its argument whatever that is, even a constant."""
    seconds = context.state(Clock).seconds()
    if time:
        time.set_number(float(seconds))
    return seconds


def _processor_time(context: Context, time: Argument | None = None) -> Value:
    """Each site had its own. A real gets seconds, and an integer hundredths."""
    clock = context.state(Clock)
    seconds = clock.seconds()
    if time and not clock.may_be_constant(time):
        time.set_number(clock.read(_HUNDREDTH) if time.is_integer else float(seconds))
    return seconds


def _hundredths(context: Context, time: Argument | None = None) -> int:
    clock = context.state(Clock)
    hundredths = clock.read(_HUNDREDTH)
    if time and not clock.may_be_constant(time):
        time.set_number(hundredths)
    return hundredths


def _seconds_since(context: Context, then: Argument) -> Value:
    return context.runtime.machine.single.subtract(context.state(Clock).seconds(), then.real(Kind.REAL).values)


def _room(argument: Argument | None, runtime: Runtime) -> int:
    """How many characters it takes: those of a short array, or else of one element."""
    capacities, sizes = runtime.texts.capacities, runtime.storage.sizes
    if not argument or not (kind := argument.kind):
        return capacities[Kind.WORD]
    whole = (argument.end - argument.start) // sizes[kind] * capacities[kind]
    # In COMMON the bounds are the block's, and what follows may be another variable.
    is_array = argument.start == argument.reference.low and argument.start not in runtime.program.common_area
    return whole if is_array and whole <= _LONGEST_ARRAY and capacities[kind] < _TIME_WIDTH else capacities[kind]


def _give_text(runtime: Runtime, argument: Argument | None, text: str) -> bytes:
    """Store it, and give its first word."""
    if argument:
        room = _room(argument, runtime)
        runtime.texts.put_text(argument.start, argument.kind or Kind.WORD, text[:room].ljust(room))
    return runtime.texts.note(None, Kind.WORD, text[: runtime.texts.capacities[Kind.WORD]])


def _has_long_words(runtime: Runtime) -> bool:
    return runtime.texts.capacities[Kind.WORD] >= max(_DATES)


def _time(context: Context, time: Argument | None = None) -> bytes:
    """The time of day as text, if there is room for it; or else the processor's time."""
    runtime = context.runtime
    if _room(time, runtime) < _TIME_WIDTH:
        return runtime.storage.image(_processor_time(context, time), Kind.REAL)
    pattern = " {:02}.{:02}.{:02}." if _has_long_words(runtime) else "{:02}:{:02}:{:02}"
    return _give_text(runtime, time, pattern.format(*context.state(Clock).time_of_day()))


def _date(context: Context, *arguments: Argument) -> bytes:
    """As text in one argument, or as month, day and year in three."""
    runtime, date = context.runtime, arguments[0] if arguments else None
    if len(arguments) == 3:
        for argument, number in zip(arguments, (_MONTH, _DAY, _YEAR), strict=True):
            argument.set_number(number)
        date = None
    room = _room(date, runtime) if _has_long_words(runtime) else min(_room(date, runtime), max(_DATES) - 1)
    return _give_text(runtime, date, next(text for width, text in _DATES.items() if width <= room))


def _milliseconds(context: Context) -> Value:
    return context.runtime.machine.single.nearest(context.state(Clock).read(1))


_PROCESSOR_TIME = Entry("[T]", _processor_time, gives=Kind.REAL)
_DATE = Entry("[DATE DAY YEAR]", _date, gives=Kind.WORD)

ENTRIES = {
    "SECOND": Entry("[T]", _second, gives=Kind.REAL),
    "SECNDS": Entry("T", _seconds_since, gives=Kind.REAL),
    "TIMEF": Entry("", _milliseconds, gives=Kind.REAL),
    "TIME": Entry("[T]", _time, gives=Kind.WORD),
    **dict.fromkeys(("CLOCK", "TIMER", "CPUTIM", "CPTIME", "TIME1"), _PROCESSOR_TIME),
    **dict.fromkeys(("ITIMER", "ITIME", "ICLOCK", "MCLOCK"), Entry("[I]", _hundredths, gives=Kind.INTEGER)),
    "DATE": _DATE,
    "IDATE": _DATE,
}
