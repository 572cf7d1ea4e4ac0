"""The numbers that a kernel is handed: the machine's own, or on `modern` exact ones."""

from __future__ import annotations

from typing import Any

import numpy as np

from fortran_batch.machines.machine import Machine
from fortran_batch.machines.reals import Reals


def working(machine: Machine, numbers: Reals) -> Reals:
    if not machine.solves_accurately:
        return numbers
    from fortran_batch.machines.modern import Exact

    exact = Exact(machine.indicators)
    return (
        Reals.array(exact, numbers.values) if isinstance(numbers.values, np.ndarray) else Reals(exact, numbers.values)
    )


def stored(machine: Machine, results: Any) -> Any:
    """A kernel's results, or a named tuple of them, rounded once to the machine's numbers."""
    if not machine.solves_accurately:
        return results
    if isinstance(results, Reals):
        return results.shortened(Reals(machine.double, 0.0))
    if isinstance(results, tuple):
        return type(results)(*(stored(machine, part) for part in results))
    return results
