"""The public Python interface, which the package itself re-exports."""

from fortran_batch.api.fits import FitError, dgjfit, fitlos, llsqf, nlsqf, polfit, vc04
from fortran_batch.api.formats import Format
from fortran_batch.api.jobs import Run, run, run_text
from fortran_batch.batch.fit import Fit
from fortran_batch.diagnostics import BatchError, Diagnostic
from fortran_batch.kernels.spline import Spline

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
