"""A package a program: its card layout, its pages, its warnings, and its entries for a FORTRAN CALL.

Each has `run(job)` and `RESULTS`. One that a job can call also has a module `library`, with `ENTRIES`.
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


def load_program(name: str, module: str = "") -> ModuleType:
    if name not in PROGRAMS:
        raise BatchError(f"there is no program named {name!r}; choose from {', '.join(PROGRAMS)}")
    return import_module(".".join(part for part in (__name__, name, module) if part))
