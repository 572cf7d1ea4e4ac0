"""What a fit's user must be told, in the same words for every program, whether from a deck, a CALL or Python."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from math import floor, log10
from typing import Any, NamedTuple

import numpy as np

from fortran_batch.batch.fit import host_doubles
from fortran_batch.kernels.checks import TOLERANCE, Accuracy, Precision, check_polynomials, check_unknowns
from fortran_batch.machines.arithmetic import Arithmetic, Array
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.reals import Reals

_TOO_LARGE = {Trouble.OVERFLOW, Trouble.EXP_OVERFLOW}


class Remark(NamedTuple):
    code: str
    message: str


SINGULAR = Remark("singular", "the system is singular, though rounding hid it: the data do not fix the coefficients")


@contextmanager
def watching(machine: Machine) -> Iterator[set[Trouble]]:
    """Gather a fit's troubles, to be told in its own terms. A calling program still finds the lights on."""
    with machine.indicators.apart() as met:
        yield met
    machine.indicators.lit |= met


def precision_of(arithmetic: Arithmetic) -> Precision:
    one = 1 << arithmetic.bits - 1
    # A hexadecimal fraction spends three of its bits on the zeros before a leading 1.
    return Precision(arithmetic.bits, 4 if arithmetic.nearest(one + 1, one) == 1 else 1)


def beyond_range(numbers: Reals) -> Any:
    """Where a number is at the end of the machine's range, infinite, or no number."""
    # The 709x's overflow fills only the first word of a double.
    end = numbers.arithmetic.largest * (1 - 2.0**-26)
    with np.errstate(all="ignore"):
        return np.logical_not(abs(numbers.values) < end)


def overflows(*results: Reals) -> set[Trouble]:
    """For results that were not made by the machine's own operations, and so lit no light."""
    return {Trouble.OVERFLOW} if any(np.any(beyond_range(numbers)) for numbers in results) else set()


def trouble_remarks(machine: Machine, met: Collection[Trouble]) -> list[Remark]:
    found = []
    if _TOO_LARGE.intersection(met):
        message = f"overflow: a number was too large for {machine.name}, so some results are wrong; rescale x or y"
        found.append(Remark("overflow", message))
    if Trouble.DIVIDE_CHECK in met:
        found.append(Remark("divide-check", "the fit divided by zero and went on, so some results may be wrong"))
    return found


def power_name(index: int) -> str:
    return f"the coefficient of x**{index}" if index else "the constant term"


def digits_left(error: float) -> str:
    digits = floor(-log10(error)) if error < 1 else 0
    return ("no digit", "only 1 digit")[digits] if digits < 2 else f"only {digits} digits"


def accuracy_remarks(
    machine: Machine, met: Collection[Trouble], accuracy: Accuracy, name: Callable[[int], str] = power_name
) -> list[Remark]:
    """At most one remark, and none if an overflow has been named already."""
    worst = int(np.argmax(accuracy.errors))
    if _TOO_LARGE.intersection(met):
        return []
    if (error := float(accuracy.errors[worst])) > TOLERANCE:
        damage = f"{digits_left(error)} of {name(worst)} can be trusted"
        if Trouble.UNDERFLOW in met:
            message = f"underflow: a number was too small for {machine.name}, and the system may be nearly singular"
            return [Remark("underflow", f"{message}: {damage}; rescale x or y")]
        advice = "the data's last bits decide it" if machine.solves_accurately else "try `--machine modern`"
        message = f"the system is nearly singular, and after rounding on {machine.name} {damage}; {advice}"
        return [Remark("nearly-singular", message)]
    return curve_remarks(float(accuracy.miss))


def curve_remarks(miss: float) -> list[Remark]:
    if miss <= TOLERANCE:
        return []
    size = f"{miss:.1%} of" if miss < 1 else f"{miss:.2G} times" if miss < np.inf else "far more than"
    message = (
        f"the printed coefficients do not give the curve back: they miss it by about {size} the range of y. "
        "`--json` has all their digits; or measure x from an origin among the data"
    )
    return [Remark("printed-coefficients", message)]


def too_few_x(x: Array, size: int) -> list[Remark]:
    if (distinct := len(set(x.tolist()))) >= size:
        return []
    return [Remark(SINGULAR.code, f"{SINGULAR.message}. Degree {size - 1} needs {size} distinct x, not {distinct}")]


def polynomial_remarks(
    machine: Machine, met: Collection[Trouble], x: Reals, y: Reals, w: Reals, coefficients: Reals, digits: int
) -> list[Remark]:
    """All that there is to say of one polynomial, whose coefficients are printed to so many digits."""
    counted = np.asarray(w > 0, bool)
    if singular := too_few_x(x.values[counted], len(coefficients)):
        return trouble_remarks(machine, met) + singular
    xs, ys, ws = (host_doubles(numbers.values[counted]) for numbers in (x, y, w))
    found, precision = host_doubles(coefficients.values)[:, None], precision_of(x.arithmetic)
    accuracy = check_polynomials(xs, ys, ws, np.array([len(xs)]), found, precision, digits)
    return trouble_remarks(machine, met) + accuracy_remarks(machine, met, accuracy.of_case(0))


def system_remarks(
    machine: Machine, met: Collection[Trouble], matrix: Reals, right: Reals, solution: Reals
) -> list[Remark]:
    """All that there is to say of simultaneous equations. `right` and `solution` have a column a set."""
    from fortran_batch.kernels.wide import solve_system

    if overflows(matrix, right):
        return trouble_remarks(machine, {*met, Trouble.OVERFLOW})
    if (true := solve_system(matrix.values, right.values, precision_of(matrix.arithmetic))) is None:
        return [*trouble_remarks(machine, met), SINGULAR]
    accuracy = check_unknowns(host_doubles(matrix.values), host_doubles(solution.values), true)
    return trouble_remarks(machine, met) + accuracy_remarks(machine, met, accuracy, lambda at: f"unknown {at + 1}")
