"""One number system a machine: its words, arithmetic, function library and decimal conversion."""

from __future__ import annotations

from importlib import import_module

from fortran_batch.diagnostics import BatchError
from fortran_batch.machines.machine import Machine

# Each is a module of this package with a `build` function.
MACHINES = ("ibm7090", "ibm7094", "ibm360", "ibm370", "hp1000", "cdc3600", "cdc6600", "modern")


def build_machine(name: str) -> Machine:
    """A machine of its own for one job, since its indicators are state."""
    if name not in MACHINES:
        raise BatchError(f"there is no machine named {name!r}; choose from {', '.join(MACHINES)}")
    machine: Machine = import_module(f"{__name__}.{name}").build()
    return machine
