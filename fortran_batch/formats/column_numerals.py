"""The fast path for `numerals`: one field of many cards, as an array with a row for each column.

It takes only spellings that every library reads alike and that draw no warning. The rest it marks as doubtful.
"""

from __future__ import annotations

from typing import NamedTuple

from fortran_batch.formats.parser import Field
from fortran_batch.lazy import np
from fortran_batch.machines.arithmetic import Array
from fortran_batch.machines.format_rules import FormatRules

_BLANK, _PLUS, _MINUS, _POINT, _ZERO = b" +-.0"


class Mantissas(NamedTuple):
    # As floats, and so exact only below 2**53.
    digits: Array
    # Digits after the point, or -1 where there is none.
    decimals: Array
    negative: Array
    doubtful: Array


class Numerals(NamedTuple):
    digits: Array
    # Of ten.
    powers: Array
    negative: Array
    doubtful: Array


def scan_numerals(columns: Array, field: Field, scale: int, rules: FormatRules) -> Numerals:
    digits, decimals, negative, doubtful = scan_mantissas(columns)
    powers = np.full(len(digits), -scale if field.letter in rules.scaled_input else 0)
    if field.letter == "I":
        doubtful |= decimals >= 0
    elif doubtful.any():
        for tail in range(2, min(6, len(columns))):
            if (lettered := _is_among(columns[-tail], rules.exponent_letters)).any():
                part = columns[:, lettered] if not lettered.all() else columns
                mantissa, exponent = scan_mantissas(part[:-tail]), scan_mantissas(part[1 - tail :])
                digits[lettered], decimals[lettered], negative[lettered] = mantissa[:3]
                powers[lettered] = np.where(exponent.negative, -exponent.digits, exponent.digits)
                # A blank or a sign, just before the letter or last of all.
                loose = (part[-tail - 1] < _POINT) | (part[-1] < _POINT)
                doubtful[lettered] = mantissa.doubtful | exponent.doubtful | (exponent.decimals >= 0) | loose
    powers -= np.where(decimals < 0, field.decimals, decimals)
    if not digits.all():
        zero = digits == 0
        if field.letter in rules.blank_is_minus_zero:
            negative |= zero & (columns == _BLANK).all(axis=0)
        if "." in rules.minus_zero_openers:
            negative |= zero & ((columns == _POINT) & ~_earlier(columns != _BLANK)).any(axis=0)
        if rules.gathers_signs:
            # A sign after the letter may be the number's.
            doubtful |= zero & (columns == _MINUS).any(axis=0) & ~negative
    return Numerals(digits, powers, negative, doubtful)


def _is_among(column: Array, letters: str) -> Array:
    found: Array = np.logical_or.reduce([column == code for code in letters.encode()])
    return found


def _earlier(marks: Array) -> Array:
    """Whether any column before each one is marked."""
    earlier = np.zeros_like(marks)
    for column in range(1, len(marks)):
        np.logical_or(earlier[column - 1], marks[column - 1], out=earlier[column])
    return earlier


def scan_mantissas(field: Array) -> Mantissas:
    """Blanks, an optional sign, digits with at most one point; then blanks only if there is a point."""
    digits = field - np.uint8(_ZERO)
    is_digit, marked, point, minus = digits < 10, field != _BLANK, field == _POINT, field == _MINUS
    begun, after_point = _earlier(marked), _earlier(point)
    wrong = marked & ~(is_digit | point & ~after_point | (minus | (field == _PLUS)) & ~begun)
    wrong[1:] |= marked[1:] & ~marked[:-1] & begun[1:]
    has_point = point.any(axis=0)
    doubtful = wrong.any(axis=0) | (begun[-1] & ~marked[-1] & ~has_point)
    decimals = after_point.view(np.uint8).sum(axis=0, dtype=np.int16) - ~has_point
    digits *= is_digit
    factors = np.uint8(10) - np.uint8(9) * point
    return Mantissas(_joined(digits, factors), decimals, minus.any(axis=0), doubtful)


def _joined(digits: Array, factors: Array) -> Array:
    """Horner's rule by pairs of columns, in the narrowest integers that hold each stage."""
    stages = iter((np.uint8, np.uint16, np.uint32))
    with np.errstate(over="ignore", invalid="ignore"):
        while len(digits) > 1:
            dtype = next(stages, np.float64)
            digits, factors = digits.astype(dtype, copy=False), factors.astype(dtype, copy=False)
            odd = len(digits) % 2
            digits[odd::2] *= factors[odd + 1 :: 2]
            digits[odd + 1 :: 2] += digits[odd::2]
            factors[odd + 1 :: 2] *= factors[odd::2]
            digits, factors = digits[1 - odd :: 2], factors[1 - odd :: 2]
    joined: Array = np.fmin(digits[0], 2.0**60, dtype=np.float64)
    return joined
