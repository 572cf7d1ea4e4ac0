"""The library's decimal conversion, and the compilers'. All of it is done in long arithmetic, which chops."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from fortran_batch.machines.arithmetic import Arithmetic, Array, Value
from fortran_batch.machines.conversion import Conversion, Split, shifted
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.system360.floating import (
    BIAS,
    LONG,
    LONG_ONE,
    long_add,
    long_divide,
    long_multiply,
    shorten,
)
from fortran_batch.machines.system360.series import words
from fortran_batch.machines.system360.values import LONG_WORDS, SHORT_WORDS, chopped_beside
from fortran_batch.machines.wordcode import listener

_DECADES = words(
    "4110000000000000 492540BE40000000 5156BC75E2D63100 59C9F2C9CD04674F 621D6329F1C35CA5 6A446C3B15F99267 "
    "729F4F2726179A23 7B172EBAD6DDC73C"
)
_NEGATIVE_POWERS = words(
    "401999999999999A 3F28F5C28F5C28F6 3E4189374BC6A7F0 3D68DB8BAC710CB2 3CA7C5AC471B4784 3C10C6F7A0B5ED8D "
    "3B1AD7F29ABCAF48 3A2AF31DC4611873 3944B82FA09B5A52 302F394219248446 2814484BFEEBC2A1 1F8B61313BBABCF9 "
    "173BDCF495A97046 0F19B604AAACA62B 06B0AF48EC79AD21"
)
_GREATEST_POWER, _LEAST_POWER = 75, -93
# The library's powers of ten, by exponent.
_TEN_TO = {n: long_multiply(LONG.number(10 ** (n % 10), 0), _DECADES[n // 10]) for n in range(_GREATEST_POWER + 1)}
_TEN_TO |= zip((*range(-1, -10, -1), *range(-20, -80, -10)), _NEGATIVE_POWERS, strict=True)

# The power of ten that first scales a number for output, by its characteristic over 8.
_FIRST_STEPS = (70, 60, 50, 40, 40, 30, 20, 10, 0, -9, -20, -30, -40, -50, -60, -70)
# Those that follow, by its power of 16: for a first digit under 8, and for one from 8 up.
_LATER_STEPS = {-7: (9, 9), -6: (8, 8), -5: (7, 7), -4: (6, 5), -3: (4, 4), -2: (3, 3), -1: (2, 2), 1: (-1, -1)}
_LATER_STEPS |= {2: (-2, -2), 3: (-3, -3), 4: (-4, -4), 5: (-5, -6), 6: (-7, -7), 7: (-8, -8), 8: (-9, -9)}

# The library's digits are those of a number well within this ratio of the true one. So where exact rounding gives
# the same field at both ends of that range, the library gave it too.
_DOUBT = 1 + 1e-14
_EXACT = Conversion()


class Digits(NamedTuple):
    """The number 0.text * 10**power. Beyond the text, every digit is zero."""

    text: str
    power: int

    def rounded(self, count: int) -> Digits:
        """Half up, to so many digits."""
        if not 0 <= count < len(self.text):
            return self
        if self.text[count] < "5":
            return Digits(self.text[:count], self.power)
        text = str(int(self.text[:count] or "0") + 1)
        return Digits(text, self.power + len(text) - count)

    def pointed(self, before: int, decimals: int) -> str:
        """With so many digits before the point, or if that is negative, so many zeros after it."""
        whole, shown = max(before, 0), "0" * min(-before, decimals) + self.text
        shown = shown[: whole + decimals].ljust(whole + decimals, "0")
        return f"{shown[:whole] or '0'}.{shown[whole:]}"


def _magnitude(value: Value) -> int:
    return LONG_WORDS.codec.encode(value) & LONG.largest


def _digits(word: int) -> Digits:
    """Scale to a fraction, nudge it up by four last places, and take 16 digits from it in three groups."""
    step = _FIRST_STEPS[word >> 59]
    word, power = long_multiply(word, _TEN_TO[step]), -step
    while exponent := (word >> 56) - BIAS:
        step = _LATER_STEPS[max(-7, min(exponent, 8))][word >> 55 & 1]
        word, power = long_multiply(word, _TEN_TO[step]), power - step
    if power <= _GREATEST_POWER and (word := long_add(word, 0x4000000000000004)) >= LONG_ONE:
        word, power = long_multiply(word, _TEN_TO[-1]), power + 1
    first, rest = divmod(LONG.fixed_point(long_multiply(word, _TEN_TO[7]), 32), 10 << 32)
    text = str(first * 10**10 + rest * 10**10 // (10 << 32))
    return Digits(text, power + len(text) - 16)


def _gathered(digits: str, power: int, full: int) -> tuple[int, int]:
    """The digits as an integer that takes no more once it has reached `full`, and its power of ten."""
    digits = digits.lstrip("0")
    count = len(str(full))
    count += int(digits[:count] or "0") < full
    return int(digits[:count] or "0"), power + len(digits[count:])


def _scaled(integer: int, power: int, arithmetic: Arithmetic) -> Value:
    """A number out of range is a trouble for the caller to warn of, but the library printed nothing."""
    signal = arithmetic.indicators.signal
    if not integer:
        return 0.0
    if not _LEAST_POWER <= power <= _GREATEST_POWER:
        signal(Trouble.OVERFLOW if power > 0 else Trouble.UNDERFLOW)
        return arithmetic.largest if power > 0 else 0.0
    word = LONG.number(integer, 0)
    if power < -_GREATEST_POWER:
        word, power = long_divide(word, _TEN_TO[19]), power + 19
    token = listener.set(lambda complaint, *_: signal(complaint.trouble))
    try:
        word = long_multiply(word, _TEN_TO[power]) if power >= 0 else long_divide(word, _TEN_TO[-power])
    finally:
        listener.reset(token)
    value: Value = LONG_WORDS.value(word) if arithmetic.bits > 24 else SHORT_WORDS.value(shorten(word))
    return value


class System360Conversion(Conversion):
    positive_exponent = " "

    def read(self, digits: str, power: int, arithmetic: Arithmetic) -> Value:
        return _scaled(*_gathered(digits, power, 2**63 // 10 + 1), arithmetic)

    def constant(self, digits: str, power: int, arithmetic: Arithmetic, options: Sequence[str] = ()) -> Value:
        """`read`, as a compiler did it. Each kept a different number of digits, and G then at most 56 bits of 64."""
        if "H" in options:
            return _scaled(*_gathered(digits, power, 2**64 // 10), arithmetic)
        integer, power = _gathered(digits, power, 2**63 // 10)
        return _scaled(integer >> 8 << 8 if integer >> 56 else integer, power, arithmetic)

    def read_many(self, digits: Array, powers: Array, arithmetic: Arithmetic) -> tuple[Array, Array] | None:
        """Up to 10**22 the library's powers are exact, so a short result is the true one chopped."""
        if arithmetic.bits > 24:
            return None
        values, too_far = shifted(digits, powers)
        chopped = chopped_beside(values, values)
        # The host may have rounded up to a value that it need not chop.
        return chopped, too_far | (chopped == values) & (digits > 0)

    def split_many(self, magnitudes: Array, decimals: int, scale: int) -> Split | None:
        low, high = (_EXACT.split_many(magnitudes * ratio, decimals, scale) for ratio in (1 / _DOUBT, _DOUBT))
        return low and high and low._replace(doubtful=low.doubtful | high.doubtful | (low.digits != high.digits))

    def fixed_many(self, magnitudes: Array, decimals: int, scale: int) -> tuple[Array, Array] | None:
        low, high = (_EXACT.fixed_many(magnitudes * ratio, decimals, scale) for ratio in (1 / _DOUBT, _DOUBT))
        return low and high and (low[0], low[1] | high[1] | (low[0] != high[0]))

    def fixed(self, value: Value, width: int, decimals: int, scale: int, double: bool) -> str:
        if not value:
            return self.zero(width, decimals, "")
        digits = _digits(_magnitude(value))
        digits = digits.rounded(digits.power + scale + decimals)
        return self.fitted(self.sign(value) + digits.pointed(digits.power + scale, decimals), width)

    def exponential(self, value: Value, width: int, decimals: int, scale: int, letter: str, double: bool) -> str:
        if not value:
            return self.zero(width, decimals, "    ")
        digits = _digits(_magnitude(value)).rounded(scale + decimals)
        exponent = self.exponent(digits.power - scale, "D" if double else "E")
        return self.fitted(self.sign(value) + digits.pointed(scale, decimals) + exponent, width)

    def general(self, value: Value, width: int, decimals: int, scale: int, double: bool) -> str:
        word = _magnitude(value)
        if not _TEN_TO[-1] <= word <= _TEN_TO.get(decimals, LONG.largest):
            return self.exponential(value, width, decimals, scale, "E", double)
        digits = _digits(word).rounded(decimals)
        blanks = " " * (4 if digits.power <= decimals else 3)
        text = self.sign(value) + digits.pointed(digits.power, max(decimals - digits.power, 0))
        text = self.fitted(text, width - len(blanks))
        return text + blanks if "." in text else self.overflow_fill * width

    def zero(self, width: int, decimals: int, exponent: str) -> str:
        """An exact zero shows one decimal at most, and never a bare point."""
        text = "0." + "0".ljust(decimals)[:decimals] + exponent
        return self.fitted(text, width) if decimals or len(text) <= width else self.overflow_fill * width

    def fitted(self, text: str, width: int) -> str:
        if len(text) > width and text.lstrip("-").startswith("0."):
            text = text.replace("0.", ".", 1)
        return super().fitted(text, width)
