"""Shifts and fields of a word of any width. Counts are plain integers, and any count is safe."""

from __future__ import annotations

from functools import cache

from fortran_batch.machines.wordcode import unsigned_shift, wrapped
from fortran_batch.machines.wordcode.operations import Named


@cache
def bit_operations(width: int) -> Named:
    ones = wrapped((1 << width) - 1)

    def logical_shift(word: int, count: int) -> int:
        """To the left, or for a negative count to the right, bringing in zeros."""
        if not -width < count < width:
            return 0
        return wrapped(word << count) & ones if count >= 0 else unsigned_shift(word, -count)

    def shift_right(word: int, count: int) -> int:
        return logical_shift(word, wrapped(-count))

    def mask(count: int) -> int:
        """Ones at the left."""
        return ones ^ logical_shift(ones, -min(max(count, 0), width))

    def shift(word: int, count: int) -> int:
        """CDC's: a rotation to the left, or a shift to the right that copies the sign."""
        if count >= 0:
            return logical_shift(word, count % width) | logical_shift(word, count % width - width)
        places = -max(count, -width)
        return logical_shift(word, -places) | (mask(places) if word & mask(1) else 0)

    def field(first: int, count: int, word: int) -> int:
        """Univac's FLD, whose bits are numbered from 0 at the left."""
        return logical_shift(logical_shift(word, first), wrapped(count - width))

    def with_field(first: int, count: int, word: int, value: int) -> int:
        place = shift_right(mask(count), first)
        return word & ~place | logical_shift(value, wrapped(width - first - count)) & place

    def bits(word: int, first: int, count: int) -> int:
        """Numbered from 0 at the right."""
        return shift_right(word, first) & ~logical_shift(ones, count)

    def set_bit(word: int, place: int) -> int:
        return word | logical_shift(1, place)

    def clear_bit(word: int, place: int) -> int:
        return word & ~logical_shift(1, place)

    def get_bit(word: int, place: int) -> int:
        return shift_right(word, place) & 1

    operations = (logical_shift, shift_right, mask, shift, field, with_field, bits, set_bit, clear_bit, get_bit)
    return {operation.__name__: operation for operation in operations}
