"""The built-in and library functions of FORTRAN II and FORTRAN IV."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from fortran_batch.machines.arithmetic import Arithmetic, absolute, is_negative
from fortran_batch.machines.functions import Functions
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.storage import Kind

INTEGER, REAL, DOUBLE = Kind.INTEGER, Kind.REAL, Kind.DOUBLE


class Intrinsic(NamedTuple):
    """The operation is done in the arguments' kind, and its value converted to the result's."""

    operation: str
    takes: Kind
    gives: Kind

    def accepts(self, count: int) -> bool:
        if self.operation in ("max", "min"):
            return count >= 2
        return count == (2 if self.operation in ("mod", "sign", "dim", "atan2") else 1)


_NAMES = {
    (REAL, REAL): "abs:ABS,ABSF trunc:AINT,INTF mod:AMOD,MODF max:AMAX1,MAX1F min:AMIN1,MIN1F sign:SIGN,SIGNF "
    "dim:DIM,DIMF sqrt:SQRT,SQRTF exp:EXP,EXPF log:ALOG,LOGF log10:ALOG10,LOG10F,ALOGT sin:SIN,SINF cos:COS,COSF "
    "tan:TAN,TANF atan:ATAN,ATANF atan2:ATAN2,ATAN2F asin:ASIN,ARSIN,ASINF "
    "acos:ACOS,ARCOS,ACOSF sinh:SINH,SINHF cosh:COSH,COSHF "
    "tanh:TANH,TANHF erf:ERF erfc:ERFC gamma:GAMMA lgamma:ALGAMA",
    (DOUBLE, DOUBLE): "abs:DABS trunc:DINT mod:DMOD max:DMAX1 min:DMIN1 sign:DSIGN sqrt:DSQRT exp:DEXP log:DLOG "
    "log10:DLOG10 sin:DSIN cos:DCOS tan:DTAN atan:DATAN atan2:DATAN2 asin:DASIN,DARSIN acos:DACOS,DARCOS "
    "sinh:DSINH cosh:DCOSH tanh:DTANH",
    (INTEGER, INTEGER): "abs:IABS,XABSF mod:MOD,XMODF max:MAX0,XMAX0F min:MIN0,XMIN0F sign:ISIGN,XSIGNF dim:IDIM,XDIMF",
    (INTEGER, REAL): "same:FLOAT,FLOATF max:AMAX0,MAX0F min:AMIN0,MIN0F",
    (REAL, INTEGER): "same:INT,IFIX,XINTF,XFIXF max:MAX1,XMAX1F min:MIN1,XMIN1F",
    (DOUBLE, INTEGER): "same:IDINT",
    (INTEGER, DOUBLE): "same:DFLOAT",
    (DOUBLE, REAL): "same:SNGL",
    (REAL, DOUBLE): "same:DBLE",
}
INTRINSICS = {
    name: Intrinsic(entry.partition(":")[0], *kinds)
    for kinds, entries in _NAMES.items()
    for entry in entries.split()
    for name in entry.partition(":")[2].split(",")
}
COMPLEX_FUNCTIONS = ("CMPLX", "AIMAG", "CONJG", "CABS", "CSQRT", "CEXP", "CLOG", "CSIN", "CCOS", "REAL")


def in_double_precision(formula: str) -> str:
    """The formula with DEXP for EXP, and so on. LOG is taken for the natural logarithm."""
    doubles = {known.operation: name for name, known in INTRINSICS.items() if known[1:] == (DOUBLE, DOUBLE)}

    def renamed(call: re.Match[str]) -> str:
        known = INTRINSICS.get(call[0]) or INTRINSICS.get("A" + call[0])
        return doubles.get(known.operation, call[0]) if known and known[1:] == (REAL, REAL) else call[0]

    return re.sub(r"[A-Z][A-Z0-9]*(?=\()", renamed, formula)


def converter(machine: Machine, source: Kind, target: Kind) -> Callable[[Any], Any] | None:
    """None where the value needs no change."""
    if source is target or (source, target) == (REAL, DOUBLE):
        return None
    if target is INTEGER:
        return machine.integers.truncate
    arithmetic = machine.arithmetic(target)
    if source is DOUBLE:
        return arithmetic.shorten
    exact_below = 1 << min(arithmetic.bits - 3, 53)

    def to_real(value: int) -> Any:
        if not value:
            return -0.0 if machine.integers.is_negative(value) else 0.0
        return float(value) if abs(value) < exact_below else arithmetic.shorten(Fraction(value))

    return to_real


def implementation(intrinsic: Intrinsic, machine: Machine) -> Callable[..., Any]:
    name, takes, gives = intrinsic
    operation = (
        _for_integers(name, machine) if takes is INTEGER else _for_reals(name, machine, machine.arithmetic(takes))
    )
    convert = converter(machine, takes, gives)
    return operation if convert is None else lambda *arguments: convert(operation(*arguments))


def _for_integers(name: str, machine: Machine) -> Callable[..., Any]:
    integers = machine.integers
    own: dict[str, Callable[..., Any]] = {
        "mod": integers.remainder,
        "sign": lambda a, b: integers.signed(abs(a), integers.is_negative(b)),
        "dim": lambda a, b: integers.subtract(a, b) if a > b else 0,
    }
    return own.get(name) or _either_kind(name, integers.is_negative)


def _for_reals(name: str, machine: Machine, arithmetic: Arithmetic) -> Callable[..., Any]:
    functions = Functions(machine, arithmetic)

    def whole_part(value: Any) -> Any:
        if value - value:  # Infinite, or not a number.
            return value
        magnitude = arithmetic.nearest(int(abs(value)))
        return arithmetic.negate(magnitude) if is_negative(value) else magnitude

    def remainder(a: Any, b: Any) -> Any:
        return arithmetic.add(-arithmetic.multiply(whole_part(arithmetic.divide(a, b)), b), a)

    own: dict[str, Callable[..., Any]] = {
        "trunc": whole_part,
        "mod": partial(functions.evaluate, "fmod") if machine.mended else remainder,
        "sign": lambda a, b: arithmetic.negate(abs(a)) if is_negative(b) else abs(a),
        "dim": lambda a, b: arithmetic.subtract(a, b) if a > b else 0.0,
        "sqrt": arithmetic.sqrt,
        "exp": functions.exp,
        "log": partial(functions.logarithm, "log"),
        "log10": partial(functions.logarithm, "log10"),
    }
    if name in own:
        return own[name]
    return partial(functions.evaluate, name) if hasattr(math, name) else _either_kind(name, is_negative)


def _either_kind(name: str, negative: Callable[[Any], bool]) -> Callable[..., Any]:
    def rank(value: Any) -> tuple[Any, bool]:
        return value, not negative(value)

    operations: dict[str, Callable[..., Any]] = {
        "same": lambda value: value,
        "abs": absolute,
        "max": lambda *values: max(values, key=rank),
        "min": lambda *values: min(values, key=rank),
    }
    return operations[name]
