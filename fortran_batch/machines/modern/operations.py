"""The operations of `modern` on words. A REAL and a DOUBLE are both the bits of an IEEE double."""

from __future__ import annotations

from fortran_batch.machines.ieee_functions import doubles
from fortran_batch.machines.ieee_functions.doubles import MAGNITUDE, is_finite
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.modern.arithmetic import add, divide, multiply, subtract
from fortran_batch.machines.modern.functions import LIBRARY
from fortran_batch.machines.storage import Kind
from fortran_batch.machines.wordcode import Operation, as_float, as_word, inline, signal
from fortran_batch.machines.wordcode.derived import complete_complex, power_from_low_bit
from fortran_batch.machines.wordcode.operations import Operations
from fortran_batch.machines.wordcode.twos_complement import integer_operations

_ONE = as_word(1.0)


@inline
def negate(a: int) -> int:
    return as_word(-as_float(a))


@inline
def magnitude(a: int) -> int:
    return as_word(abs(as_float(a)))


@inline
def less(a: int, b: int) -> bool:
    return as_float(a) < as_float(b)


@inline
def less_equal(a: int, b: int) -> bool:
    return as_float(a) <= as_float(b)


@inline
def equal(a: int, b: int) -> bool:
    return as_float(a) == as_float(b)


@inline
def test(a: int) -> int:
    """NaN counts as positive."""
    return 1 - (as_float(a) <= 0) - (as_float(a) < 0)


@inline
def _is_before(a: int, b: int) -> bool:
    """As `less`, but minus zero comes before zero."""
    return less(a, b) | equal(a, b) & (a < b)


def greater(a: int, b: int) -> int:
    return b if _is_before(a, b) else a


def lesser(a: int, b: int) -> int:
    return b if _is_before(b, a) else a


def sign(a: int, b: int) -> int:
    """The sign that a NaN happens to have is the host's affair, and is not passed on."""
    return a | ~MAGNITUDE if (b < 0) & equal(b, b) else a & MAGNITUDE


def excess(a: int, b: int) -> int:
    return subtract(a, b) if less(b, a) else 0


def whole_part(a: int) -> int:
    return as_word(doubles.whole_part(as_float(a)))


def fix(a: int) -> int:
    if is_finite(as_float(a)):
        return doubles.wrapped_whole_part(as_float(a))
    signal(Trouble.OVERFLOW)
    return 0


@inline
def from_integer(integer: int) -> int:
    return as_word(float(integer))


@inline
def unchanged(a: int) -> int:
    return a


_REALS: dict[str, Operation] = {
    "add": add,
    "subtract": subtract,
    "multiply": multiply,
    "divide": divide,
    "negate": negate,
    "abs": magnitude,
    "less": less,
    "less_equal": less_equal,
    "equal": equal,
    "test": test,
    "max": greater,
    "min": lesser,
    "sign": sign,
    "dim": excess,
    "trunc": whole_part,
    "fix": fix,
    "float": from_integer,
    "integer_power": power_from_low_bit(_ONE, multiply, divide),
    **LIBRARY,
}
_COMPLEX = complete_complex({}, _REALS, 0, _ONE)

OPERATIONS = Operations(
    {
        Kind.INTEGER: integer_operations(64),
        Kind.REAL: _REALS,
        Kind.DOUBLE: {**_REALS, "widen": unchanged, "shorten": unchanged},
        Kind.COMPLEX: _COMPLEX,
        Kind.DOUBLE_COMPLEX: _COMPLEX,
    }
)
