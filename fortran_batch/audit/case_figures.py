"""Each result of a case as its page printed it, beside the true one."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from math import inf
from typing import Any

import numpy as np

from fortran_batch.audit.figure import SOUND_DIGITS, Figure
from fortran_batch.audit.judge import judge
from fortran_batch.audit.reference.truth import Truth, decimals
from fortran_batch.batch.fit import Case, unwrapped
from fortran_batch.formats.column_reader import Layout
from fortran_batch.formats.format import Format
from fortran_batch.formats.writer import field_text
from fortran_batch.fortran.watch.wide import ONE, ZERO
from fortran_batch.machines import build_machine
from fortran_batch.machines.arithmetic import Arithmetic
from fortran_batch.machines.reals import Reals
from fortran_batch.programs import load_program
from fortran_batch.programs.remarks import precision_of
from fortran_batch.programs.results import Result


def arithmetic_of(case: Case) -> Arithmetic:
    """The one in which the case's data were held."""
    first = case.values["coefficients"]
    first = first[0] if isinstance(first, tuple) else first
    return first.arithmetic if isinstance(first, Reals) else build_machine(case.machine).single


def last_place(arithmetic: Arithmetic) -> Decimal:
    """The most that one unit in it can be, as a part of the number."""
    bits, digit_bits = precision_of(arithmetic)
    return Decimal(2) ** (digit_bits - bits)


def case_figures(case: Case, truth: Truth) -> Iterator[Figure]:
    machine, rounding = build_machine(case.machine), last_place(arithmetic_of(case)) * truth.sizes.bulk
    results: tuple[Result, ...] = load_program(case.program).RESULTS
    fits_exactly = any(_is_no_scatter(result, truth, rounding) for result in results)
    for result in results:
        descriptor = case.descriptors.get(result.key, result.descriptor)
        if not descriptor or result.key not in case.values or result.key not in truth.values:
            continue
        slot = Layout(Format(f"({descriptor})", machine, built_in=True), 1).slots[0]
        values, true = np.asarray(unwrapped(case.values[result.key]), object), truth.values[result.key]
        # How far an iteration was from the minimum is for its parameters to say.
        decisive = result.decisive and not (result.is_error and truth.scatter_is_its_own)
        sizes = np.broadcast_to(np.asarray(_size(result, truth), object), true.shape)
        for index in np.ndindex(true.shape):
            with machine.indicators.apart():
                value = machine.single.round(values.item(index)) if result.in_doubles else values.item(index)
                text = field_text(slot.field, value, slot.scale, machine, slot.field.letter == "D")
            held, label = decimals(value).item(), _label(result, index)
            figure = judge(label, text, true[index], field=slot.field, held=held, decisive=decisive)
            worth = 2 if result.is_error else 1
            figure = figure._replace(merit=figure.merit * worth)
            if figure.merit < SOUND_DIGITS and sizes[index] and held.is_finite() and not figure.is_cut:
                true_share, printed_share = (_share(result, part, sizes[index]) for part in (true[index], held))
                if true_share <= rounding or (result.is_error and fits_exactly):
                    # It has no digits to get right, and is judged by how slight it was printed.
                    is_slight = printed_share**worth * 10**SOUND_DIGITS <= 1
                    figure = figure._replace(merit=inf, is_noise=True) if is_slight else figure
            yield figure


def _size(result: Result, truth: Truth) -> Any:
    """At which the result would matter as much as the range of y does."""
    sizes = truth.sizes
    by_scale = {"term": sizes.terms, "y": sizes.span, "scatter": sizes.span * sizes.weight, "one": ONE, "": ZERO}
    return by_scale[result.scale]


def _share(result: Result, value: Decimal, size: Any) -> Decimal:
    return (abs(value).sqrt() if result.is_square else abs(value)) / Decimal(size)


def _is_no_scatter(result: Result, truth: Truth, rounding: Decimal) -> bool:
    """Whether this result shows that the points lie on the curve, to the rounding of y."""
    if result.scale != "scatter" or result.key not in truth.values:
        return False
    size = truth.sizes.height * truth.sizes.weight
    return not size or _share(result, truth.values[result.key].item(), size) <= rounding


def _label(result: Result, index: tuple[int, ...]) -> str:
    if result.by_powers:
        segment = f"segment {index[0] + 1}, " if len(index) > 1 else ""
        return f"{segment}{result.label} a{index[-1]}"
    return f"{result.label} {','.join(str(place + 1) for place in index)}".rstrip()
