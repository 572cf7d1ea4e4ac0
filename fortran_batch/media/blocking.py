"""How the records of a file lie in its blocks.

F      records of one length, end to end
V      OS/360: the block and each record begin with a 4-byte descriptor; a record may span blocks
D      ANSI: each record begins with its length in four digits
S      ANSI: each segment begins with a digit for its place in the record, and its length in four more
U      a block is a record
cards  no label says: each block is cut at 80 or 84 columns, as its length allows
lines  no label says: line feeds end the records, wherever the blocks end
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from math import gcd
from typing import NamedTuple

from fortran_batch.characters import CARD_COLUMNS
from fortran_batch.media.tapes import LONGEST_RECORD

# A 709x card image was 14 words.
WORD_CARD = 84
PRINT_RECORD = 132

_BLANKS = b" \x40\0"
# ANSI fills out a block with circumflexes.
_PADDING = _BLANKS + b"^"
# Whether a segment begins its record, and whether it ends it.
_WHOLE, _FIRST, _MIDDLE, _LAST = (True, True), (True, False), (False, False), (False, True)
_OS_PLACES = {b"\0\0": _WHOLE, b"\1\0": _FIRST, b"\2\0": _LAST, b"\3\0": _MIDDLE}
_ANSI_PLACES = {b"": _WHOLE, b"0": _WHOLE, b"1": _FIRST, b"2": _MIDDLE, b"3": _LAST}
_LIKELY_LENGTHS = range(72, 256)

Segment = tuple[tuple[bool, bool], bytes]


class Layout(NamedTuple):
    form: str
    record_length: int = 0
    block_length: int = 0
    # B for blocked and S for spanned, as JCL spells them.
    attributes: str = ""
    # A for ASA carriage control, or M for machine codes.
    control: str = ""
    # The bytes at the start of each ANSI block that belong to no record.
    prefix: int = 0

    @property
    def name(self) -> str:
        return {"cards": "F", "lines": "stream"}.get(self.form, self.form) + self.attributes + self.control


class _Misfit(Exception):
    """Its argument is what is left of the block."""


class Deblocker:
    """`complain` gets what is wrong with a block. What can be found in such a block is still given."""

    def __init__(self, layout: Layout, complain: Callable[[str], None]):
        self.layout = layout
        self.complain = complain
        self.unfinished: bytearray | None = None

    def records(self, block: bytes) -> list[bytes]:
        block = block[self.layout.prefix :]
        if self.layout.form == "F":
            return self._fixed(block, self.layout.record_length)
        if self.layout.form == "cards":
            return _cards(block)
        if self.layout.form == "U":
            return [block]
        return self._joined(_SEGMENTS[self.layout.form](block))

    def rest(self) -> list[bytes]:
        """The record that is under way, cut short."""
        record, self.unfinished = self.unfinished, None
        if record is not None and self.layout.form != "lines":
            self.complain("a spanned record has no last segment")
        return [bytes(record)] if record else []

    def _fixed(self, block: bytes, length: int) -> list[bytes]:
        records = [block[start : start + length] for start in range(0, len(block), length)]
        if len(records) > 1 and len(records[-1]) < length and not records[-1].strip(_PADDING):
            records.pop()
        elif len(block) % length:
            self.complain(f"its {len(block):,} characters are no whole number of records of {length:,}")
        while len(records) > 1 and self.layout.block_length and records[-1] == b"^" * length:
            records.pop()
        return records

    def _joined(self, segments: Iterator[Segment]) -> list[bytes]:
        records: list[bytes] = []
        try:
            for (begins, ends), data in segments:
                if begins:
                    records += self.rest()
                elif self.unfinished is None and self.layout.form != "lines":
                    self.complain("a spanned record has no first segment")
                record = self.unfinished or bytearray()
                record += data
                if len(record) > LONGEST_RECORD:
                    self.complain(f"a record is longer than the limit of {LONGEST_RECORD:,} bytes")
                    ends = True
                self.unfinished = None if ends else record
                records += [bytes(record)] if ends else []
        except _Misfit as misfit:
            self.complain(f"its lengths do not fit record format {self.layout.name}")
            records += [*self.rest(), misfit.args[0]]
        return records


def _cards(block: bytes) -> list[bytes]:
    size = len(block)
    if len(block) % CARD_COLUMNS == 0:
        size = CARD_COLUMNS
    if len(block) % WORD_CARD == 0:
        spare = (block[start : start + 4] for start in range(CARD_COLUMNS, len(block), WORD_CARD))
        if len(block) % CARD_COLUMNS or not b"".join(spare).strip(_BLANKS):
            return [block[start : start + CARD_COLUMNS] for start in range(0, len(block), WORD_CARD)]
    return [block[start : start + size] for start in range(0, len(block), size)]


def _os_segments(block: bytes) -> Iterator[Segment]:
    word = int.from_bytes(block[:4])
    # With its top bit set, the whole word is the length of a large block.
    end = word - (1 << 31) if word >> 31 else word >> 16 if word % (1 << 16) == 0 else 0
    if not 8 <= end <= len(block) or block[end:].strip(_PADDING):
        raise _Misfit(block)
    start = 4
    while start < end:
        length, place = int.from_bytes(block[start : start + 2]), _OS_PLACES.get(block[start + 2 : start + 4])
        if not place or not 4 <= length <= end - start:
            raise _Misfit(block[start:])
        yield place, block[start + 4 : start + length]
        start += length


def _ansi_segments(block: bytes, header: int) -> Iterator[Segment]:
    start, end = 0, len(block.rstrip(_PADDING))
    while start < end:
        word = block[start : start + header]
        length, place = int(word[-4:]) if word.isdigit() else 0, _ANSI_PLACES.get(word[:-4])
        if not place or not header <= length <= len(block) - start:
            raise _Misfit(block[start:])
        yield place, block[start + header : start + length]
        start += length


def _line_segments(block: bytes) -> Iterator[Segment]:
    *lines, rest = block.replace(b"\0", b"").split(b"\n")
    yield from ((_LAST, line) for line in lines)
    yield _MIDDLE, rest


_SEGMENTS: dict[str, Callable[[bytes], Iterator[Segment]]] = {
    "V": _os_segments,
    "D": lambda block: _ansi_segments(block, 4),
    "S": lambda block: _ansi_segments(block, 5),
    "lines": _line_segments,
}


def trial(layout: Layout, blocks: Sequence[bytes]) -> tuple[list[bytes], bool]:
    """The records of these blocks, and whether they fit the layout."""
    problems: list[str] = []
    deblocker = Deblocker(layout, problems.append)
    records = [record for block in blocks for record in deblocker.records(block)]
    return records or deblocker.rest(), not problems


def variable_layout(blocks: Sequence[bytes]) -> Layout | None:
    """Descriptor words show themselves, whatever the code."""
    found = []
    for block in blocks:
        try:
            found.append(list(_os_segments(block)))
        except _Misfit:
            continue
    if 2 * len(found) <= len(blocks):
        return None
    is_spanned = any(place != _WHOLE for segments in found for place, _ in segments)
    return Layout("V", attributes="B" * (max(map(len, found)) > 1) + "S" * is_spanned)


def guessed_layout(blocks: Sequence[bytes]) -> Layout:
    """Cards if most of the file is whole cards. A print line that happens to have their length is not cut."""
    lengths = list(map(len, blocks))
    in_cards = [length for length in lengths if length % CARD_COLUMNS == 0 or length % WORD_CARD == 0]
    if 2 * sum(in_cards) > sum(lengths):
        size = CARD_COLUMNS if in_cards[0] % CARD_COLUMNS == 0 else WORD_CARD
        return Layout("cards", size, attributes="B" * (max(in_cards) > WORD_CARD))
    return Layout("U", max(lengths, default=0))


def likelier_length(blocks: Sequence[bytes], blank: int, layout: Layout, size: int = 0) -> int | None:
    """A record length at which the columns line up better than they do in the guessed layout.

    `size` is that of a file with no blocks, of which only the start is given.
    """
    common, longest = size or gcd(*map(len, blocks)), max(map(len, blocks))
    lengths = [length for length in _LIKELY_LENGTHS if common % length == 0 and 3 * length <= longest]
    if layout.form == "cards":
        lengths = [length for length in lengths if length % layout.record_length]
    inked = int(b"".join(blocks).translate(bytes(b"01"[byte != blank] for byte in range(256))), 2) if lengths else 0
    if not inked:
        return None

    def alignment(length: int) -> float:
        return (inked & inked >> length).bit_count() / inked.bit_count()

    best = max(lengths, key=alignment)
    return best if alignment(best) > 0.1 + (alignment(layout.record_length) if layout.form == "cards" else 0) else None
