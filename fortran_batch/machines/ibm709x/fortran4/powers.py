"""FORTRAN IV's powers of a real exponent, and what all its powers make of a zero base."""

from __future__ import annotations

from fortran_batch.machines.ibm709x import doubles, pairs
from fortran_batch.machines.ibm709x.floating import multiply
from fortran_batch.machines.ibm709x.fortran4 import double_functions
from fortran_batch.machines.ibm709x.fortran4.exponentials import exp, log
from fortran_batch.machines.ibm709x.words import ONE, SIGN, magnitude, signed
from fortran_batch.machines.indicators import Complaint, Trouble
from fortran_batch.machines.wordcode import Pair, signal

_ZERO_TO_ZERO = Complaint(Trouble.ZERO_TO_ZERO, ("0EXPONENTIATION ERROR 0**0", "0SET RESULT = 0"))
_ZERO_TO_NEGATIVE_REAL = Complaint(Trouble.BAD_ARGUMENT, ("0EXPONENTIATION ERROR 0**(-C)", "0SET RESULT = 0"))
_ZERO_TO_NEGATIVE_INTEGER = Complaint(Trouble.BAD_ARGUMENT, ("0EXPONENTIATION ERROR 0**(-J)", "0SET RESULT = 0"))
_NEGATIVE_BASE = Complaint(Trouble.BAD_ARGUMENT, ("0EXPONENTIATION ERROR (-B)**C", "0EVALUATE FOR +B"))
# The routine for one word to an integer power leaves out a blank. Only the first of these was recorded.
_WORD_TO_ZERO = Complaint(Trouble.ZERO_TO_ZERO, ("0EXPONENTIATION ERROR 0**0", "0SET RESULT =0"))
_WORD_TO_NEGATIVE = Complaint(Trouble.BAD_ARGUMENT, ("0EXPONENTIATION ERROR 0**(-J)", "0SET RESULT =0"))


def _is_allowed(exponent: int, if_zero: Complaint, if_negative: Complaint) -> bool:
    """Whether zero may be raised to a power with the sign of this plain integer."""
    if not exponent:
        signal(if_zero)
    elif exponent < 0:
        signal(if_negative)
    return exponent > 0


def zero_word_base(base: int, exponent: int) -> int:
    return base if _is_allowed(exponent, _WORD_TO_ZERO, _WORD_TO_NEGATIVE) else 0


def zero_pair_base(base: Pair, exponent: int) -> Pair:
    """The base's first word is left in the MQ."""
    return 0, base[0] if _is_allowed(exponent, _ZERO_TO_ZERO, _ZERO_TO_NEGATIVE_INTEGER) else 0


def power(base: int, exponent: int) -> int:
    if not magnitude(base):
        return base if _is_allowed(signed(exponent), _ZERO_TO_ZERO, _ZERO_TO_NEGATIVE_REAL) else 0
    if not magnitude(exponent):
        return ONE
    if base & SIGN:
        signal(_NEGATIVE_BASE)
    return exp(multiply(log(magnitude(base)), exponent))


def double_power(base: Pair, exponent: Pair) -> Pair:
    if not magnitude(base[0]):
        _is_allowed(signed(exponent[0]), _ZERO_TO_ZERO, _ZERO_TO_NEGATIVE_REAL)
        return pairs.ZERO
    if not magnitude(exponent[0]):
        return pairs.ONE
    if base[0] & SIGN:
        signal(_NEGATIVE_BASE)
    return double_functions.exp(doubles.multiply(double_functions.log(pairs.magnitude(base)), exponent))
