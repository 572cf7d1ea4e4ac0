"""The optional libraries for pictures, PDF and workbooks."""

from __future__ import annotations

from importlib.util import find_spec

from fortran_batch.diagnostics import BatchError


def require(option: str, *modules: str, extra: str = "plot") -> None:
    try:
        missing = [module for module in modules if not find_spec(module)]
    except (ImportError, ValueError):
        missing = list(modules)
    if missing:
        raise BatchError(
            f"{option} needs {' and '.join(missing)}, from the `{extra}` extra, fortran-batch[{extra}]. "
            f"In a clone of the project, run: pip install '.[{extra}]'"
        )
