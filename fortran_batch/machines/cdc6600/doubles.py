"""Double precision: two reals, high then low, each with its own exponent.

`double_steps` is the rule. Here is a quicker way to its results for *proper* operands, which are the usual ones. For
those, the steps that lose anything all work on numbers of about the low word's size, so these can be held as plain
integers of one small unit. The last steps lose nothing, and only normalise the whole.
"""

from __future__ import annotations

from typing import TypeAlias

from fortran_batch.machines.cdc6600 import double_steps, floating, unpacked, words
from fortran_batch.machines.cdc6600.unpacked import Number, signed, unpack
from fortran_batch.machines.cdc6600.words import ALL, BIAS, COEFFICIENT, NORMAL, magnitude, packed
from fortran_batch.machines.wordcode import Operation, Pair, bit_length, inline, wrapped

ZERO = (0, 0)
# No step leaves the range if the exponents of the operands and the result are between these.
_LOWEST, _HIGHEST = 256, 2000

# So many small units, with a sign; and how many of the last bits of that count lie beyond the word that holds it.
Term: TypeAlias = tuple[int, int]


@inline
def _is_proper(a: Pair) -> bool:
    """Normal and well within the range, with a low word that goes on from the high or is all zero."""
    sign, exponent, coefficient = unpack(a[0])
    misfit = (packed(sign & ALL, exponent - 48, 0) ^ a[1]) >> 48
    within_range = exponent - _LOWEST | _HIGHEST - exponent | words.special_mark(magnitude(a[0]))
    # One test for all: each of these is negative if something is amiss.
    return coefficient - NORMAL | within_range | -misfit & -magnitude(a[1]) >= 0


@inline
def _term(number: Number, unit: int) -> Term:
    """Its magnitude, in units of this exponent. One with a lower exponent must be zero."""
    beyond = max(number[1] - unit, 0)
    return number[2] << beyond, beyond


@inline
def _plus(a: Term, b: Term) -> Term:
    """What the high word of their sum would hold."""
    total = a[0] + b[0]
    beyond = max(max(a[1], b[1]), bit_length(abs(total)) - 48)
    lost = (1 << beyond) - 1
    return total + (total >> 63 & lost) & ~lost, beyond


@inline
def _minus(a: Term, b: Term) -> Term:
    return _plus(a, (-b[0], b[1]))


@inline
def _normalised(sign: int, unit: int, high: int, low: int) -> Pair:
    """The words of `high * 2**48 + low` units, which is less than 2**98."""
    high, low = high + (low >> 48), low & COEFFICIENT
    if high <= 0:
        return _cancelled(sign, unit, (high << 48) + low)
    # Left to fill 50 bits and then right by 2, so that the way need not be chosen.
    shift = 50 - bit_length(high)
    high, low = high << shift | low << 1 >> 49 - shift, wrapped(low << shift) & COEFFICIENT
    sign, exponent = sign & ALL, unit + 2 - shift
    return packed(sign, exponent + 48, high >> 2), packed(sign, exponent, (high & 3) << 46 | low >> 2)


def _cancelled(sign: int, unit: int, rest: int) -> Pair:
    """When less than a low word is left."""
    if not rest:
        return ZERO
    sign, exponent, coefficient = unpacked.normalise((sign ^ rest >> 63, unit, abs(rest) >> 1))
    return packed(sign & ALL, exponent + 1, coefficient), packed(sign & ALL, exponent - 47, 0)


def add(a: Pair, b: Pair) -> Pair:
    a_leads = magnitude(a[0]) > magnitude(b[0])
    large = a[0] if a_leads else b[0], a[1] if a_leads else b[1]
    small = b[0] if a_leads else a[0], b[1] if a_leads else a[1]
    (sign, exponent, x), (_, small_exponent, y) = unpack(large[0]), unpack(small[0])
    gap, opposed, unit = exponent - small_exponent, -((a[0] ^ b[0]) >> 59), exponent - 49
    if not (gap <= 48) & _is_proper(large) & _is_proper(small):
        return _unusual_sum(large, small)
    # A carry pushes the last bit of the high half into the low, and loses the last of that.
    y = signed(opposed, y)
    high, low = x + (y >> gap), wrapped(y << 48 - gap) & COEFFICIENT
    carry = high >> 48
    low = (high & carry) << 48 | low & ~carry
    # One bit below the low word's last stands for all that are shifted further.
    tail = magnitude(small[1]) & COEFFICIENT
    tail = tail >> gap << 1 | (tail >> gap << gap != tail)
    tails = _plus(_term(unpack(large[1]), unit), (signed(opposed, tail), max(unpack(small[1])[1] - unit, 0)))
    return _normalised(sign, unit, (high & ~carry) << 1, _plus(tails, (low << 1, 1 + carry))[0])


def _unusual_sum(large: Pair, small: Pair) -> Pair:
    """Adding zero is common, and only gives the low word its exponent."""
    if not magnitude(small[0]) | magnitude(small[1]):
        if _is_proper(large):
            sign, exponent, _ = unpack(large[0])
            return large[0], packed(sign & ALL, exponent - 48, magnitude(large[1]) & COEFFICIENT)
        if not magnitude(large[0]) | magnitude(large[1]):
            return ZERO
    return double_steps.add(large, small)


def multiply(a: Pair, b: Pair) -> Pair:
    x, y = unpack(a[0]), unpack(b[0])
    unit = x[1] + y[1] - BIAS - 1
    if not (_LOWEST < unit < _HIGHEST - 48 and _is_proper(a) and _is_proper(b)):
        return double_steps.multiply(a, b)
    high, low = unpacked.long_multiply(x, y)
    first, second = unpacked.long_multiply(x, unpack(b[1]))[0], unpacked.long_multiply(unpack(a[1]), y)[0]
    rest = _plus(_term(low, unit), _plus(_term(first, unit), _term(second, unit)))
    return _normalised(high[0], unit, _term(high, unit + 48)[0], rest[0])


def divide(a: Pair, b: Pair) -> Pair:
    x, y = unpack(a[0]), unpack(b[0])
    if not (_LOWEST < x[1] - y[1] + BIAS - 48 < _HIGHEST and _is_proper(a) and _is_proper(b)):
        return double_steps.divide(a, b)
    quotient, unit = unpacked.divide(x, y), x[1] - 49
    taken_high, taken_low = unpacked.long_multiply(y, quotient)
    left = 2 * x[2] - _term(taken_high, unit + 48)[0] << 48
    rest = _plus(_term(unpack(a[1]), unit), (left, max(bit_length(left) - 48, 1)))
    rest = _minus(rest, _term(taken_low, unit))
    count, beyond = _minus(rest, _term(unpacked.long_multiply(unpack(b[1]), quotient)[0], unit))
    _, exponent, more = unpacked.divide((0, unit + beyond, abs(count) >> beyond), y)
    # The second quotient lies 45 to 49 places below the first.
    more = more << 3 >> quotient[1] - exponent - 45
    return _normalised(quotient[0], quotient[1] - 48, quotient[2], signed(count >> 63, more))


@inline
def subtract(a: Pair, b: Pair) -> Pair:
    return add(a, negate(b))


@inline
def negate(a: Pair) -> Pair:
    return words.negate(a[0]), words.negate(a[1])


@inline
def is_negative(a: Pair) -> bool:
    return words.is_negative(a[0])


@inline
def test(a: Pair) -> int:
    return words.test(a[0])


@inline
def widen(a: int) -> Pair:
    return a, 0


@inline
def shorten(a: Pair) -> int:
    return a[0]


def whole_part(a: Pair) -> Pair:
    return floating.long_add(floating.whole_part(a[0]), floating.whole_part(a[1]))


ARITHMETIC: dict[str, Operation] = {"add": add, "subtract": subtract, "multiply": multiply, "divide": divide}
