"""The operator's console: stopping, dumps, lights and switches, and messages for the job's log."""

from __future__ import annotations

from fortran_batch.diagnostics import printable
from fortran_batch.fortran.runtime.library import Argument, Context, Entry
from fortran_batch.fortran.runtime.state import Stop

_LONGEST_MESSAGE = 80
_FATAL_USER_ERROR = 52


def _exit(_: Context) -> None:
    raise Stop


def _dump(stops: bool) -> Entry:
    def run(context: Context) -> None:
        context.runtime.warn_once("dump", "no dump of storage is printed")
        if stops:
            raise Stop

    return Entry("", run)


def _test_switch(context: Context, switch: Argument, answer: Argument) -> None:
    answer.set_integer(1 if switch.integer() in context.runtime.job.setup.switches else 2)


def _message(text: Argument) -> str:
    """It ends at two characters of zero bits."""
    storage = text.runtime.storage
    ending = storage.text(bytes(storage.word_size))[:2]
    return printable(text.text(_LONGEST_MESSAGE).partition(ending)[0].strip())


def _remark(context: Context, text: Argument, value: Argument | None = None) -> None:
    number = "" if not value else f" {value.integer()}" if value.is_integer else f" {value.number():.6g}"
    context.runtime.warn_once("remark", f"the job wrote in its log: {_message(text)}{number}")


def _user_error(context: Context, number: Argument, text: Argument | None = None) -> None:
    message = f"the job reported its own error {number.integer()}" + (f": {_message(text)}" if text else "")
    if number.integer() == _FATAL_USER_ERROR:
        raise context.runtime.fault(message)
    if number.integer():
        context.runtime.warn_once("remark", message)


def _about_the_job(context: Context) -> None:
    context.runtime.warn_once("system-query", "this asks the system about the job; its arguments are left as they were")


ENTRIES = {
    "EXIT": Entry("", _exit),
    "DUMP": _dump(stops=True),
    "PDUMP": _dump(stops=False),
    "SLITE": Entry("I", lambda context, i: context.runtime.set_light(i.integer())),
    "SLITET": Entry("I J", lambda context, i, j: j.set_integer(2 - context.runtime.test_light(i.integer()))),
    "SSWTCH": Entry("I J", _test_switch),
    "DATSW": Entry("I J", _test_switch),
    "REMARK": Entry("TEXT", _remark),
    "DISPLA": Entry("TEXT [VALUE]", _remark),
    **dict.fromkeys(("JPARAMS", "RDCMR"), Entry("", _about_the_job)),
    "SYSTEM": Entry("NUMBER [TEXT]", _user_error),
}
