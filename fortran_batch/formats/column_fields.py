"""The fast path for `field_text`: one field of many rows, written into a blank array of bytes."""

from __future__ import annotations

from functools import cache
from typing import Any

from fortran_batch.formats.parser import Field
from fortran_batch.formats.writer import field_text
from fortran_batch.lazy import np
from fortran_batch.machines.arithmetic import Array
from fortran_batch.machines.conversion import Conversion
from fortran_batch.machines.machine import Machine

_BLANK, _MINUS, _POINT, _ZERO = b" -.0"
_ALL = slice(None)
# Every library writes an integer below this alike, if it fits.
_PLAIN_INTEGERS = 10**14
_TENS = [10**power for power in range(19)]


def fill_field(
    target: Array, values: Array, field: Field, scale: int, machine: Machine, double: bool, bits: int
) -> None:
    def one_by_one(some: Array) -> Array:
        texts = "".join([field_text(field, value, scale, machine, double, bits) for value in some.tolist()])
        return np.frombuffer(texts.encode("latin-1"), np.uint8).reshape(-1, field.width)

    if values.dtype == object and set(map(type, values.tolist())) == {float}:
        values = values.astype(float)
    rest = _fill_plain(target, values, field, scale, machine, double) if field.digits is None else _ALL
    values = values[rest]
    if values.dtype.kind in "biuf":
        # What is left repeats a great deal: zeros, truth values, exact powers of ten.
        distinct, places = np.unique(values.view(f"i{values.itemsize}"), return_inverse=True)
        target[rest] = one_by_one(distinct.view(values.dtype))[places]
    else:
        target[rest] = one_by_one(values)


def _fill_plain(target: Array, values: Array, field: Field, scale: int, machine: Machine, double: bool) -> Any:
    """Write what is sure. This and the three below return the index of the rest."""
    letter, one_precision = field.letter, machine.single is machine.double
    if letter == "A" and values.dtype == f"U{field.width}":
        codes = np.ascontiguousarray(values).view(np.uint32).reshape(-1, field.width)
        if codes.min() > 0 and codes.max() <= 255:
            target[:] = codes
            return slice(0)
    if letter == "I" and values.dtype.kind == "i":
        return _fill_integers(target, values.astype(np.int64, copy=False))
    # Only a library that rounds exactly is known to write a DOUBLE, or a D field, as it does the others.
    if values.dtype == np.float64 and (
        one_precision or machine.conversion.exact_digits or not (double or letter == "D")
    ):
        if letter == "F":
            return _fill_fixed(target, values, field, scale, machine.conversion)
        if letter in "ED":
            return _fill_exponential(target, values, field, scale, machine.conversion)
    return _ALL


def _fill_integers(target: Array, values: Array) -> Array:
    huge = (values >= _PLAIN_INTEGERS) | (values <= -_PLAIN_INTEGERS)
    return np.flatnonzero(huge | _put_whole(target, np.where(huge, 0, abs(values)), values < 0, True))


def _fill_fixed(target: Array, values: Array, field: Field, scale: int, conversion: Conversion) -> Any:
    point = field.width - field.decimals - 1
    fits = point > 0 and field.decimals < len(_TENS)
    if not fits or not (converted := conversion.fixed_many(abs(values), field.decimals, scale)):
        return _ALL
    digits, doubtful = converted
    if not field.decimals:
        # The libraries differ over a point with no digit beside it.
        doubtful |= digits == 0
    whole = digits // _TENS[field.decimals]
    _put_digits(target[:, point + 1 :], digits)
    target[:, point] = _POINT
    return np.flatnonzero(doubtful | _put_whole(target[:, :point], whole, values < 0, bool(conversion.leading_zero)))


def _fill_exponential(target: Array, values: Array, field: Field, scale: int, conversion: Conversion) -> Any:
    letter, width, decimals, _ = field
    fits = scale in (0, 1) and decimals >= 2 and width >= decimals + 7
    if not fits or not (split := conversion.split_many(abs(values), decimals, scale)):
        return _ALL
    digits, exponents, exponent_is_negative, doubtful = split
    point = width - 5 - decimals
    places = 2 * exponents + exponent_is_negative
    _as_words(target, width)[:] = _exponent_texts(letter, conversion.positive_exponent).take(places, mode="clip")
    # Four digits at a time from the right. What spills over the point is written again below.
    rest = digits = digits.astype(np.uint32 if decimals + scale <= 9 else np.int64)
    for end in range(width - 4, point + 1, -4):
        higher = rest // 10_000
        _as_words(target, end)[:] = _digit_texts().take(rest - higher * 10_000)
        rest = higher
    signs = (values < 0).view(np.uint8) * np.uint8(_MINUS - _BLANK) + np.uint8(_BLANK)
    target[:, point] = _POINT
    if scale or conversion.leading_zero:
        target[:, point - 1], target[:, point - 2] = digits // 10**decimals + _ZERO, signs
    else:
        target[:, point - 1], target[:, point - 2] = signs, _BLANK
    return np.flatnonzero(doubtful | (exponents > 99))


def _put_digits(target: Array, numbers: Array) -> None:
    """As many of their last digits as there is room for, with leading zeros."""
    for end in range(target.shape[1], 0, -4):
        higher = numbers // 10_000
        texts = _digit_texts().take(numbers - higher * 10_000)
        if end >= 4:
            _as_words(target, end)[:] = texts
        else:
            target[:, :end] = texts.view(np.uint8).reshape(-1, 4)[:, 4 - end :]
        numbers = higher


def _put_whole(target: Array, magnitudes: Array, negative: Array, shows_zero: bool) -> Array:
    """Whole numbers set to the right. Returns a mask of those that do not fit."""
    width = target.shape[1]
    lengths = np.maximum(np.searchsorted(_TENS, magnitudes, side="right"), shows_zero)
    used = target[:, max(0, width - lengths.max()) :]
    _put_digits(used, magnitudes)
    used[np.arange(used.shape[1], 0, -1) > lengths[:, None]] = _BLANK
    signed = np.flatnonzero(negative & (lengths < width))
    target[signed, width - 1 - lengths[signed]] = _MINUS
    too_wide: Array = lengths + negative > width
    return too_wide


def _as_words(target: Array, end: int) -> Array:
    return target[:, end - 4 : end].view(np.uint32)[:, 0]


@cache
def _digit_texts() -> Array:
    digits = np.arange(10_000)[:, None] // [1000, 100, 10, 1] % 10 + _ZERO
    texts: Array = digits.astype(np.uint8).view(np.uint32)[:, 0]
    return texts


@cache
def _exponent_texts(letter: str, plus: str) -> Array:
    return np.frombuffer(
        "".join(f"{letter}{sign}{n:02d}" for n in range(100) for sign in (plus, "-")).encode(), np.uint32
    )
