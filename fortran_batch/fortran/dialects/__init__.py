"""A record a compiler: what its source means, its order of evaluation, its DO loops, its way with arguments."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from fortran_batch.diagnostics import BatchError

if TYPE_CHECKING:
    from fortran_batch.fortran.dialects.dialect import Dialect

# Each name, with the module of this package that has its record under that name in capitals.
DIALECTS = {
    "fortran2": "fortran2",
    "fortran4": "fortran4",
    "g": "system360",
    "h": "system360",
    "ftn": "cdc",
    "fortran3600": "cdc",
    "ftn4": "standard",
    "fortran66": "standard",
}
# The compiler that each machine has unless its deck names another.
OWN_DIALECTS = {
    "ibm7090": "fortran2",
    "ibm7094": "fortran4",
    "ibm360": "g",
    "ibm370": "h",
    "hp1000": "ftn4",
    "cdc3600": "fortran3600",
    "cdc6600": "ftn",
    "modern": "fortran66",
}


def load_dialect(name: str) -> Dialect:
    if name.lower() not in DIALECTS:
        raise BatchError(f"there is no dialect named {name!r}; choose from {', '.join(DIALECTS)}")
    dialect: Dialect = getattr(import_module(f"{__name__}.{DIALECTS[name.lower()]}"), name.upper())
    return dialect


def dialect_on(machine: str, written_in: str | None = None) -> Dialect:
    """A source keeps its meaning on a machine that its compiler never ran on, but gets that machine's code."""
    own = load_dialect(OWN_DIALECTS[machine])
    dialect = load_dialect(written_in) if written_in else own
    return dialect if machine in dialect.machines else dialect._replace(code=own.code)
