"""A package a program, each laid out alike. Its `__init__.py` only says what the program is.

driver.py    runs a deck: `run(job)`, and `RESULTS`, which says how each result is printed
cards.py     the card layout, where that is too big for the driver
fitting.py   the fit on a given machine, with its limits, warnings and results; it prints no page of its own
pages.py     the FORMATs, and the printing
library.py   `ENTRIES`, where a source job can CALL the program

POLFIT also has `batch.py`, to fit many cases side by side, and NLSQF has `model.py`, to run its FUNCTION cards.
`fortran` fits nothing, and is laid out in its own way.
"""

from __future__ import annotations

from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from fortran_batch.diagnostics import BatchError


class Program(NamedTuple):
    machine: str
    # The names under which a source job can call it.
    entries: tuple[str, ...] = ()


PROGRAMS = {
    "polfit": Program("ibm7090", ("POLFIT",)),
    "fitlos": Program("ibm7094"),
    "dgjfit": Program("cdc3600", ("DSUMUP", "CONLSQ", "DGJFIT")),
    "llsqf": Program("hp1000", ("LLSQF", "GELS")),
    "nlsqf": Program("hp1000", ("NLSQF", "DGELS")),
    "vc04": Program("ibm370", ("VC04A", "VC04B", "VC04C", "VC04AD", "VC04BD", "VC04CD")),
    "fortran": Program("ibm7094"),
}
# What the user may say that a source job's unit is.
UNIT_ROLES = ("reader", "printer", "punch", "scratch")


def load_program(name: str, module: str = "driver") -> ModuleType:
    if name not in PROGRAMS:
        raise BatchError(f"there is no program named {name!r}; choose from {', '.join(PROGRAMS)}")
    return import_module(f"{__name__}.{name}.{module}")
