"""The subroutines that every system's library had: stopping, dumps, sense lights and switches, and indicators."""

from __future__ import annotations

from fortran_batch.fortran.runtime.library import Argument, Context, Entry
from fortran_batch.fortran.runtime.state import Stop
from fortran_batch.machines.indicators import Trouble


def _exit(_: Context) -> None:
    raise Stop


def _dump(stops: bool) -> Entry:
    def run(context: Context) -> None:
        context.runtime.warn_once("dump", "no dump of storage is printed")
        if stops:
            raise Stop

    return Entry("", run)


def _test_overflow(context: Context, answer: Argument) -> None:
    answer.set_integer(context.runtime.machine.indicators.overflow_code())


def _test_divide_check(context: Context, answer: Argument) -> None:
    answer.set_integer(1 if context.runtime.machine.indicators.test(Trouble.DIVIDE_CHECK) else 2)


ENTRIES = {
    "EXIT": Entry("", _exit),
    "DUMP": _dump(stops=True),
    "PDUMP": _dump(stops=False),
    "SLITE": Entry("I", lambda context, i: context.runtime.set_light(i.integer())),
    "SLITET": Entry("I J", lambda context, i, j: j.set_integer(2 - context.runtime.test_light(i.integer()))),
    "SSWTCH": Entry(
        "I J", lambda context, i, j: j.set_integer(2 - (i.integer() in context.runtime.job.setup.switches))
    ),
    "OVERFL": Entry("J", _test_overflow, tests=Trouble.OVERFLOW),
    "DVCHK": Entry("J", _test_divide_check, tests=Trouble.DIVIDE_CHECK),
}
