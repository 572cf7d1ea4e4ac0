"""One case's results, and how each was printed."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from fortran_batch.diagnostics import Diagnostic
from fortran_batch.lazy import np
from fortran_batch.machines.arithmetic import Array
from fortran_batch.machines.reals import Reals

if TYPE_CHECKING:
    from fortran_batch.kernels.spline import Spline


class Curve(NamedTuple):
    """What a picture of a fit needs beyond its values."""

    at: Callable[[Array], Array]
    # The standard error of the curve.
    band: Callable[[Array], Array] | None = None
    spline: Spline | None = None


class Case(NamedTuple):
    """`values` keeps the machine's own numbers. A case with a `failure` may have none."""

    program: str
    title: str
    card: int
    values: Mapping[str, Any]
    curve: Curve | None = None
    defects: tuple[Diagnostic, ...] = ()
    failure: str = ""
    machine: str = ""
    # Where this case printed a value otherwise than its program usually does. Empty: not at all.
    descriptors: Mapping[str, str] = {}
    # What `audit` needs to pose the problem again, beyond the values.
    posed: Any = None
    # For a CALL under a watcher: each datum and what was kept beside it, by the names that a deck would give them.
    passed: Mapping[str, Sequence[tuple[Any, Any]]] = {}


class Fit(Mapping[str, Any]):
    """The results of one fit, under the keys that `--json` uses. Tables of numbers are numpy arrays."""

    def __init__(self, case: Case):
        self._curve = case.curve
        self.warnings = case.defects
        heading = {"program": case.program, "machine": case.machine, "title": case.title, "card": case.card}
        self._values = heading | {key: _as_doubles(value) for key, value in case.values.items()}

    def __getitem__(self, key: str) -> Any:
        return self._values[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return f"<Fit {self['program']} {self['title']!r}: {self.coefficients.tolist()}>"

    @property
    def coefficients(self) -> Array:
        """In ascending powers; for a spline, a row a segment."""
        coefficients: Array = self["coefficients"]
        return coefficients

    @property
    def spline(self) -> Spline:
        """FITLOS's curve, in the logarithms of x or y if the fit took them."""
        if self._curve is None or self._curve.spline is None:
            raise AttributeError(f"a {self['program']} fit has no spline")
        return self._curve.spline

    def to_json(self) -> dict[str, Any]:
        """Plain lists and numbers, with None for what JSON cannot hold."""
        return {key: _plain(value) for key, value in self.items()}


def unwrapped(value: Any) -> Any:
    """Numbers or arrays in place of a machine's `Reals`."""
    if isinstance(value, list | tuple):
        return [unwrapped(item) for item in value]
    return value.values if isinstance(value, Reals) else value


def _as_doubles(value: Any) -> Any:
    value = unwrapped(value)
    if isinstance(value, str | int | None):
        return value
    array = host_doubles(value)
    return array if array.ndim else float(array)


def host_doubles(values: Any) -> Array:
    """A number beyond a double's range becomes infinite."""
    array = np.asarray(values)
    with np.errstate(all="ignore"):
        return (np.vectorize(_double, otypes=[float])(array) if array.dtype == object else array).astype(float)


def _double(value: Any) -> float:
    try:
        return float(value)
    except OverflowError:
        return np.inf if value > 0 else -np.inf


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | float):
        plain = np.array(value, object)
        plain[~np.isfinite(value)] = None
        return plain.tolist()
    return value
