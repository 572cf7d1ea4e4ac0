"""ERF, ERFC, GAMMA and ALGAMA. The long forms' methods are not known: they have only the short forms' limits."""

from __future__ import annotations

from fortran_batch.machines.system360 import complaints
from fortran_batch.machines.system360.exponentials import exp, log, long_underflow, underflow
from fortran_batch.machines.system360.floating import (
    HALF,
    LONG,
    ONE,
    SHORT,
    SMALL,
    TWO,
    Unary,
    add,
    divide,
    half,
    long_add,
    multiply,
    shorten,
    subtract,
    whole_product,
    widen,
)
from fortran_batch.machines.system360.series import polynomial
from fortran_batch.machines.system360.values import LONG_WORDS, exact_rule
from fortran_batch.machines.wordcode import signal
from fortran_batch.machines.wordcode.nearest import nearest_functions
from fortran_batch.machines.wordcode.values import Relay

_ERF = polynomial(SHORT, "BE24E7F9 3F14246E BF6D68D9 401CE094 C060499F 4020DD76")
_ERFC = polynomial(SHORT, "BE62A77F BE1C8AA9 3F19EDC1 BF2BBD79 BF115D25 3FC98CEF C01919EA 401A925F BFF8B377 3F3FFFFC")
_TAIL_TOP, _TAIL_BOTTOM = (
    polynomial(SHORT, "C0483677 C0F64C7F C024F1AA"),
    polynomial(SHORT, "41100000 414E86B6 41431276"),
)
# From the first of these ERF is 1, and from the second ERFC underflows.
_ERF_END, _ERFC_END = 0x413EB511, 0x41D4E560

_GAMMA_TOP = polynomial(SHORT, "C129CFAD C172FD6D C23009F0 C139FD1F")
_GAMMA_BOTTOM = polynomial(SHORT, "41100000 421452AA C22FE5CA C2701316")
# GAMMA overflows up to the first and above the second, and ALGAMA above the third.
_GAMMA_START, _GAMMA_END, _LOG_GAMMA_END = 0x02100000, 0x4239930D, 0x7E184D30
_EIGHT, _ONE_AND_A_HALF = 0x41800000, 0x41180000

_NEAREST = nearest_functions(exact_rule(LONG, Relay()), LONG_WORDS)
long_erf: Unary = _NEAREST["erf"]
_nearest_erfc: Unary = _NEAREST["erfc"]
_nearest_gamma: Unary = _NEAREST["gamma"]
_nearest_log_gamma: Unary = _NEAREST["lgamma"]


def erf(x: int) -> int:
    a = SHORT.size(x)
    if a >= _ERF_END:
        return ONE | x & SHORT.sign_bit
    return (_erf_to_one(a) if a <= ONE else subtract(ONE, _erfc_from_one(a))) | x & SHORT.sign_bit


def erfc(x: int) -> int:
    a, is_negative = SHORT.size(x), x & SHORT.sign_bit
    if is_negative and a >= _ERF_END:
        return TWO
    if a >= _ERFC_END:
        return underflow()
    tail = subtract(ONE, _erf_to_one(a)) if a <= ONE else _erfc_from_one(a)
    return subtract(TWO, tail) if is_negative else tail


def _erf_to_one(a: int) -> int:
    return add(multiply(_ERF(multiply(a, a) if a >= SMALL else 0), a), a)


def _erfc_from_one(a: int) -> int:
    """A polynomial about 1.71, and from 2.04 an asymptotic form."""
    if a < 0x4120A5B1:
        return _ERFC(subtract(a, 0x411B5A00))
    square = multiply(a, a)
    series = add(divide(_TAIL_TOP(square), multiply(_TAIL_BOTTOM(square), square)), 0x40906EB9)
    return multiply(exp(square | SHORT.sign_bit), divide(series, a))


def gamma(x: int) -> int:
    a = SHORT.size(x)
    if x & SHORT.sign_bit or not _GAMMA_START < a <= _GAMMA_END:
        signal(complaints.GAMMA_RANGE, x)
        return SHORT.largest
    return _gamma_below_eight(a) if a < _EIGHT else exp(_stirling(a))


def log_gamma(x: int) -> int:
    a = SHORT.size(x)
    if x & SHORT.sign_bit or not 0 < a <= _LOG_GAMMA_END:
        signal(complaints.LOG_GAMMA_RANGE, x)
        return SHORT.largest
    if a <= _GAMMA_START:
        return log(a) ^ SHORT.sign_bit
    return log(_gamma_below_eight(a)) if a < _EIGHT else _stirling(a)


def _gamma_below_eight(a: int) -> int:
    """A ratio of polynomials serves from 1 to 2, and the recurrence brings the argument there."""
    reduced, product = a, ONE
    while reduced > TWO:
        reduced = subtract(reduced, ONE)
        product = multiply(product, reduced)
    offset = subtract(reduced, HALF if a < ONE else _ONE_AND_A_HALF)
    value = add(multiply(divide(_GAMMA_TOP(offset), _GAMMA_BOTTOM(offset)), offset), 0x40E2DFC5)
    return divide(value, a) if a < ONE else multiply(value, product)


def _stirling(a: int) -> int:
    """The library also added the low half of a register that it never cleared. We take that as zero."""
    logarithm = log(a)
    series = subtract(add(divide(add(divide(0xBE234070, a), 0x401556F6), a), 0x40EB3FBE), half(logarithm))
    return shorten(long_add(whole_product(subtract(logarithm, ONE), a), widen(series)))


def long_erfc(x: int) -> int:
    return long_underflow() if x > 0 and shorten(LONG.size(x)) >= _ERFC_END else _nearest_erfc(x)


def long_gamma(x: int) -> int:
    if x < 0 or not widen(_GAMMA_START) < LONG.size(x) <= widen(_GAMMA_END):
        signal(complaints.LONG_GAMMA_RANGE, x)
        return LONG.largest
    return _nearest_gamma(x)


def long_log_gamma(x: int) -> int:
    if x < 0 or not 0 < LONG.size(x) <= widen(_LOG_GAMMA_END):
        signal(complaints.LONG_LOG_GAMMA_RANGE, x)
        return LONG.largest
    return _nearest_log_gamma(x)
