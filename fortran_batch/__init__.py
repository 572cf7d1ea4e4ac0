"""Replay card-and-tape FORTRAN batch jobs digit for digit.

The names in `__all__` are the whole public interface; see docs/python.md. They load on first use,
so that the command line need not pay for them.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fortran_batch.api.fits import FitError, dgjfit, fitlos, llsqf, nlsqf, polfit, vc04
    from fortran_batch.api.formats import Format
    from fortran_batch.api.jobs import Run, run, run_text
    from fortran_batch.batch.fit import Fit
    from fortran_batch.diagnostics import BatchError, Diagnostic
    from fortran_batch.kernels.spline import Spline

__version__ = "1.0.0"
__all__ = [
    "BatchError",
    "Diagnostic",
    "Fit",
    "FitError",
    "Format",
    "Run",
    "Spline",
    "dgjfit",
    "fitlos",
    "llsqf",
    "nlsqf",
    "polfit",
    "run",
    "run_text",
    "vc04",
]

# The lightest first, since a name comes from the first that has it.
_HOMES = ("diagnostics", "api.formats", "api.jobs", "kernels.spline", "api.fits")


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    homes = (import_module(f"{__name__}.{home}") for home in _HOMES)
    value = globals()[name] = next(getattr(home, name) for home in homes if hasattr(home, name))
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
