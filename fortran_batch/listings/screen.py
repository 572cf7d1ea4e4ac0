"""A first pass over many pairs of lines at once. Lines with their digits in the same columns share their tokens."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fortran_batch.listings.tokens import Token, tokens
from fortran_batch.listings.tolerance import Tolerance
from fortran_batch.machines.arithmetic import Array

_SHAPE = str.maketrans("0123456789", "9" * 10)
_FEW = 8
# Floats decide a case only if it is this far from the edge, in proportion.
_MARGIN = 1e-6
_MOST_DIGITS = 15


class Screened(NamedTuple):
    """Masks of the pairs that surely pass and surely fail, and each such pair's greatest relative difference."""

    passed: Array
    failed: Array
    # Among the differences that pass, and among those that fail.
    worst: Array


def screen(actual: Sequence[str], golden: Sequence[str], tolerance: Tolerance, first_column: int) -> Screened:
    count = len(actual)
    result = Screened(np.zeros(count, bool), np.zeros(count, bool), np.zeros((2, count)))
    shapes = ("\n".join(lines).translate(_SHAPE).split("\n") for lines in (actual, golden))
    groups = defaultdict(list)
    for index, (shape, other) in enumerate(zip(*shapes, strict=True)):
        if shape == other:
            groups[shape].append(index)
    for shape, rows in groups.items():
        reals = [token for token in tokens(shape, first_column) if token.kind == "real"] if len(rows) >= _FEW else []
        if reals and shape.isascii() and all(token.mantissa_length <= _MOST_DIGITS + 1 for token in reals):
            a, b = (_digits([lines[row] for row in rows]) for lines in (actual, golden))
            result.passed[rows], result.failed[rows], result.worst[:, rows] = _judge(a, b, reals, tolerance)
    return result


def _digits(lines: list[str]) -> Array:
    return np.frombuffer("".join(lines).encode(), np.uint8).reshape(len(lines), -1)


def _number(matrix: Array, text: str, start: int) -> Array:
    columns = [start + offset for offset, character in enumerate(text) if character == "9"]
    value: Array = (matrix[:, columns] - 48.0) @ 10.0 ** np.arange(len(columns))[::-1]
    return -value if "-" in text else value


def _judge(a: Array, b: Array, reals: list[Token], tolerance: Tolerance) -> Screened:
    others = np.ones(a.shape[1], bool)
    unsure, failed, worst = np.zeros(len(a), bool), np.zeros(len(a), bool), np.zeros((2, len(a)))
    for token in reals:
        others[token.start : token.end] = False
        mantissa, exponent = token.text[: token.mantissa_length], token.text[token.mantissa_length :]
        x, y = (_number(matrix, mantissa, token.start) for matrix in (a, b))
        power, other_power = (_number(matrix, exponent, token.start + len(mantissa)) for matrix in (a, b))
        unit = 10.0 ** (power.clip(-200, 200) - len(mantissa.partition(".")[2]))
        units = abs(x - y)
        bound = float(tolerance.atol or 0) / unit + float(tolerance.rtol or 0) * abs(y)
        near = units <= (tolerance.last_digit or 0)
        unsure |= (power != other_power) | (abs(power) > 200) | (~near & (abs(units - bound) <= _MARGIN * units))
        fails = ~near & (units > bound)
        failed |= fails
        relative = units / np.maximum(np.maximum(abs(x), abs(y)), 1)
        np.maximum(worst, [relative * ~fails, relative * fails], out=worst)
    unsure |= (a[:, others] != b[:, others]).any(axis=1)
    return Screened(~unsure & ~failed, ~unsure & failed, worst * ~unsure)
