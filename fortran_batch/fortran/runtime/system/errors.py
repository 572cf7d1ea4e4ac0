"""The routines that test for an error, or say what is to be done about one."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fortran_batch.fortran.runtime.library import Argument, Context, Entry
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.storage import Kind

if TYPE_CHECKING:
    from fortran_batch.machines.system360.errors import ExtendedErrorHandling


def _test_overflow(context: Context, answer: Argument) -> None:
    answer.set_integer(context.runtime.machine.indicators.overflow_code())


def _test_divide_check(context: Context, answer: Argument) -> None:
    answer.set_integer(1 if context.runtime.machine.indicators.test(Trouble.DIVIDE_CHECK) else 2)


def _option_table(context: Context) -> ExtendedErrorHandling | None:
    from fortran_batch.machines.system360.errors import ExtendedErrorHandling

    indicators = context.runtime.machine.indicators
    return indicators if isinstance(indicators, ExtendedErrorHandling) else None


def _errset(context: Context, *arguments: Argument) -> None:
    if not (table := _option_table(context)):
        return
    if not all(argument.kind for argument in arguments):
        context.runtime.warn_once(
            "error-exit", "the routine given to ERRSET is never called; the usual fix-up is taken"
        )
    table.errset(*(argument.integer() if argument.kind else 0 for argument in arguments))
    context.runtime.expected |= table.silenced()


def _errsav(context: Context, number: Argument, entry: Argument) -> None:
    if table := _option_table(context):
        context.runtime.memory.put(entry.span(1, Kind.DOUBLE).start, table.errsav(number.integer()))


def _errstr(context: Context, number: Argument, entry: Argument) -> None:
    if table := _option_table(context):
        table.errstr(number.integer(), entry.image(1, Kind.DOUBLE))


def _errmon(context: Context, _: Argument, outcome: Argument, number: Argument) -> None:
    context.runtime.warn_once("remark", f"the job reported its own error {number.integer()}, and went on")
    outcome.set_integer(0)


def _systemc(context: Context) -> None:
    context.runtime.warn_once("error-exit", "SYSTEMC is passed over; each error has its usual outcome")


# A traceback is mostly addresses, and is never printed.
_TRACEBACK = Entry("", lambda _: None)

ENTRIES = {
    "OVERFL": Entry("J", _test_overflow, tests=Trouble.OVERFLOW),
    "DVCHK": Entry("J", _test_divide_check, tests=Trouble.DIVIDE_CHECK),
    "ERRSET": Entry("IERNO [INOAL INOMES ITRACE IUSADR IRANGE]", _errset),
    "ERRSAV": Entry("IERNO TABENT", _errsav),
    "ERRSTR": Entry("IERNO TABENT", _errstr),
    "ERRMON": Entry("IMES IRETCD IERNO", _errmon),
    "ERRTRA": _TRACEBACK,
    "STRACE": _TRACEBACK,
    "SYSTEMC": Entry("", _systemc),
}
