"""Replay card-and-tape FORTRAN batch jobs digit for digit.

The names in `__all__` are the whole public interface; see docs/python.md. They load on first use,
so that the command line need not pay for them.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fortran_batch.api import (
        BatchError,
        Diagnostic,
        Fit,
        FitError,
        Format,
        Run,
        Spline,
        dgjfit,
        fitlos,
        llsqf,
        nlsqf,
        polfit,
        run,
        run_text,
        vc04,
    )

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


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.api"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
