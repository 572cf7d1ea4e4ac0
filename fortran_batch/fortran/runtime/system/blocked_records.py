"""NASA Langley's RECOUT and RECIN, which packed short binary records together. Reconstructed from programs' calls."""

from __future__ import annotations

from fortran_batch.batch.deck import EndOfCards
from fortran_batch.fortran.runtime.library import Argument, Context, Entry
from fortran_batch.machines.storage import Kind

_ARGUMENTS = f"UNIT FORM K [{' '.join(f'L{number}' for number in range(1, 61))}]"
_SLICE = 2


def _addresses(context: Context, form: Argument, items: tuple[Argument, ...]) -> list[int]:
    """A word of each item; or in the second form, of an array from a first to a last element, by a step."""
    if form.integer() != _SLICE:
        return [item.span(1, Kind.WORD).start for item in items]
    if len(items) != 4 or min(numbers := [item.integer() for item in items[1:]]) < 1:
        raise context.runtime.fault(f"{form.description} is 2, so an array and three positive integers must follow K")
    first, last, step = numbers
    return list(items[0].span(last, Kind.WORD)[:: context.runtime.storage.word_size][first - 1 :: step])


def _write(context: Context, unit: Argument, form: Argument, ends_file: Argument, *items: Argument) -> None:
    tape, runtime = context.units[unit.integer()], context.runtime
    words = (runtime.memory.get(address, runtime.storage.word_size) for address in _addresses(context, form, items))
    tape.write_binary(b"".join(words))
    if ends_file.integer():
        tape.move("ENDFILE")


def _read(context: Context, unit: Argument, form: Argument, count: Argument, *items: Argument) -> None:
    tape, size = context.units[unit.integer()], context.runtime.storage.word_size
    try:
        record = tape.read_binary()
    except EndOfCards:
        record, tape.is_at_end = b"", True
    for address, start in zip(_addresses(context, form, items), range(0, len(record) - size + 1, size), strict=False):
        context.runtime.memory.put(address, record[start : start + size])
    count.set_integer(len(record) // size)


ENTRIES = {"RECOUT": Entry(_ARGUMENTS, _write), "RECIN": Entry(_ARGUMENTS, _read)}
