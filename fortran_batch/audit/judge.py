"""How many digits of one printed field were right."""

from __future__ import annotations

import math
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, Context, Decimal, localcontext

from fortran_batch.audit.figure import Figure
from fortran_batch.formats.parser import Field
from fortran_batch.listings.tokens import Token, tokens

_ROOMY = Context(prec=60, Emin=MIN_EMIN, Emax=MAX_EMAX)
_EXPONENT_COLUMNS = 4
# In units of the last printed place. A tie may be rounded either way.
_ROUNDED, _LAST_DIGIT_OUT = Decimal("0.500001"), Decimal("1.5")


def judge(
    label: str,
    printed: str,
    true: Decimal | None,
    is_about_zero: bool = False,
    *,
    field: Field | None = None,
    held: Decimal | None = None,
    decisive: bool = True,
) -> Figure:
    """`printed` is the whole field, with its blanks. `true` and `held` include an F field's scale factor.

    IBM prints a zero as `0.` in any field; without `field` it is taken for an E field's. `held` is the number that
    the machine had, by which a field that lost its left end is told from a result that was wrong already.
    """
    text = printed.strip()
    found = tokens(text)
    if len(found) != 1 or found[0].kind == "text":
        return Figure(label, text, true, 0, 0, 0, decisive, is_cut="*" in text)
    with localcontext(_ROOMY):
        value = found[0].value
        shown, unit = _digits_and_unit(found[0], printed, field)
        figure = Figure(label, text, true, shown, 0, 0, decisive)
        if held is not None and held.is_finite() and abs(value - held) > max(2 * unit, abs(held) / 3):
            return figure._replace(is_cut=True)
        if true is None or not true.is_finite():
            return figure
        error = abs(value - true)
        if error <= unit * _ROUNDED:
            return figure._replace(right=shown, merit=math.inf)
        right = min(digits_in_common(value, true), shown - 1)
        if error <= unit * _LAST_DIGIT_OUT:
            return figure._replace(right=right, merit=math.inf)
    return figure._replace(right=right, merit=math.inf if is_about_zero else right, is_noise=is_about_zero)


def digits_in_common(value: Decimal, true: Decimal) -> int:
    """The leading places of `true` within half a unit of which `value` lies. The two must differ."""
    if not true:
        return 0
    with localcontext(_ROOMY):
        first_place_out = (2 * abs(value - true)).log10().to_integral_value(ROUND_CEILING)
    return max(0, true.adjusted() + 1 - int(first_place_out))


def _digits_and_unit(number: Token, printed: str, field: Field | None) -> tuple[int, Decimal]:
    """The significant digits, and the worth of the last. That is zero where the field claims to be exact."""
    shown = len(number.value.as_tuple().digits)
    if number.kind == "integer":
        return shown, Decimal(0)
    has_exponent, is_bare = number.mantissa_length < len(number.text), number.text.endswith(".")
    if number.value or not (has_exponent or is_bare or (field and field.letter != "F")):
        return shown, Decimal(1).scaleb(number.last_place)
    if field and field.letter == "F":
        return shown, Decimal(1).scaleb(-field.decimals)
    # An E field can show any size, so its zero is no rounding of something small.
    decimals = len(printed.partition(".")[2]) - _EXPONENT_COLUMNS
    return max(1, field.decimals if field else decimals), Decimal(0)
