"""A card or tape image as files, each read as its labels say."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, groupby
from typing import BinaryIO

from fortran_batch.characters import CARD_COLUMNS
from fortran_batch.diagnostics import BatchError, Diagnostic, Place, Severity, counted
from fortran_batch.media import CARD_CONTAINERS, PUNCHED, cards, codes, labels, punches, tapes
from fortran_batch.media.blocking import PRINT_RECORD, Layout, likelier_length
from fortran_batch.media.files import File, Files
from fortran_batch.media.labels import Group
from fortran_batch.media.records import Block, Known, Reader, cards_among, is_column_binary

# A sample ends at whichever comes first, since a block may have been compressed ten thousand times.
_SAMPLE_BLOCKS, _SAMPLE_BYTES = 2000, 1 << 19
_LONGEST_LABEL_BLOCK = 512
_STUDIED_BYTES = 1 << 15
_FIXED_CODES = {"ascii": codes.ASCII, "ebcdic": codes.EBCDIC, **dict.fromkeys(PUNCHED, codes.BCD)}


def _sampled(blocks: Iterator[Block]) -> tuple[list[bytes], Iterator[Block]]:
    """The data of the first blocks, and all the blocks again."""
    first, size = [], 0
    for block in blocks:
        first.append(block)
        size += len(block.data)
        if len(first) >= _SAMPLE_BLOCKS or size >= _SAMPLE_BYTES:
            break
    return [block.data for block in first if block.data], chain(first, blocks)


def _is_mark(block: Block) -> bool:
    return not block.data and not block.flagged_bad


class Volume:
    """`encoding` and `record_length` are the user's."""

    def __init__(
        self,
        container: str,
        name: str,
        report: Callable[[Diagnostic], None],
        encoding: str | None = None,
        record_length: int | None = None,
    ):
        self.container = container
        self.place = Place(name)
        self.report = report
        self.encoding = encoding
        self.record_length = record_length
        self.damage = ""
        self.is_labelled = self.has_ended = False
        # Labels on cards, or as wide as a print line, are `convert`'s copies, and say nothing of the blocks it wrote.
        self.is_copy = container in CARD_CONTAINERS
        self.counts_blocks = True
        # What the last header said of the file after it.
        self.labelled_layout: Layout | None = None

    def _say(self, severity: Severity, code: str, message: str) -> None:
        self.report(Diagnostic(severity, code, message, self.place))

    def files(self, stream: BinaryIO) -> Files:
        sample, blocks = _sampled(self._blocks(stream))
        if self.damage and not sample:
            raise BatchError(self.damage, self.place)
        known = self._known(sample)
        number = marks = last_mark = data_blocks = 0
        previous: Group | None = None
        for are_marks, run in groupby(blocks, _is_mark):
            if are_marks:
                for marks, mark in enumerate(run, 1):
                    data_blocks = mark.number - last_mark - 1 if marks == 1 and not previous else data_blocks
                    last_mark = mark.number
                    yield None
                self.has_ended |= bool(previous and (previous.ends_reel or (previous.ends_data_set and marks > 1)))
                continue
            sample, file_blocks = _sampled(run)
            group = self._labels(sample, known)
            if previous and previous.is_header and (marks > 1 or (group and not group.is_header)):
                yield File(0, name=previous.name)
                data_blocks = 0
            if not (previous and previous.is_header and marks == 1):
                self.labelled_layout = None
            number += 1
            if group:
                yield self._label_file(number, group, sample, known, data_blocks)
            else:
                yield self._data_file(number, sample, file_blocks, known, previous if marks == 1 else None)
            previous = group
        # What lies straight after the end of the volume was never meant to be read.
        if self.damage and not (self.has_ended and previous and previous.closes):
            self._say("error", "damaged-image", f"{self.damage}; only what comes before it is read")

    def _records(self, stream: BinaryIO) -> Iterator[tapes.Record]:
        if self.container in tapes.READERS:
            return tapes.READERS[self.container](stream)
        if self.container in PUNCHED:
            return cards.read_bin(stream) if self.container == "bin" else cards.read_h80(stream)
        codec = codes.CODECS[_FIXED_CODES[self.container]]
        if not self.record_length:
            self._suggest_length(stream, " ".encode(codec)[0])
        return cards.read_characters(stream, codec, self.record_length or CARD_COLUMNS)

    def _suggest_length(self, stream: BinaryIO, blank: int) -> None:
        head, size = stream.read(_STUDIED_BYTES), stream.seek(0, os.SEEK_END)
        stream.seek(0)
        if length := likelier_length([head], blank, Layout("cards", CARD_COLUMNS), size):
            message = f"this is read as cards, but may hold records of {length} characters"
            self._say("warning", "record-length", f"{message}; if so, give --record-length {length}")

    def _blocks(self, stream: BinaryIO) -> Iterator[Block]:
        number = 0
        try:
            for number, (data, flagged_bad) in enumerate(self._records(stream), 1):
                yield Block(number, b"" if _is_end_card(data) else data, flagged_bad)
        except tapes.Damaged as damage:
            which = f"record {number + 1}" if self.container in tapes.READERS else "the last card"
            self.damage = f"{which} of this {self.container} image is damaged: {damage}"

    def _known(self, sample: Sequence[bytes]) -> Known:
        keypunch = punches.KEYPUNCHES.get(self.encoding or "")
        is_bcd = bool(keypunch) or self.encoding == "bcd"
        is_seven_track = is_bcd or self.container == "p7b"
        sure_code = _FIXED_CODES.get(self.container, codes.seven_track_code(sample) if is_seven_track else None)
        code = sure_code or codes.code_of(sample, codes.EBCDIC if self.container == "aws" else codes.BINARY)
        usual_keypunch = keypunch or punches.keypunch_of(cards_among(sample) if code == codes.BCD else [])
        encoding = None if is_bcd else self.encoding
        return Known(code, bool(sure_code), usual_keypunch, bool(keypunch), encoding, self.record_length)

    def _labels(self, sample: Sequence[bytes], known: Known) -> Group | None:
        if not 0 < len(sample) <= labels.MOST_IN_A_GROUP or len(sample[0]) > _LONGEST_LABEL_BLOCK:
            return None
        reader = _label_reader(sample, known)
        return labels.label_group(list(map(reader.line, sample)), self.is_labelled)

    def _label_file(self, number: int, group: Group, sample: Sequence[bytes], known: Known, data_blocks: int) -> File:
        name = f"the data set {group.name}".rstrip()
        if self.is_labelled and self.counts_blocks and not self.has_ended and group.block_count > data_blocks:
            counts = f"{counted(group.block_count, 'block')} in {name}, but it has {data_blocks:,}"
            self._say("warning", "block-count", f"the labels count {counts}")
        if group.ends_reel and not self.has_ended:
            self._say("warning", "end-of-volume", f"{name} goes on, on another volume")
        self.is_labelled = True
        self.is_copy |= len(sample[0]) == PRINT_RECORD
        self.labelled_layout = None if self.is_copy else group.layout
        text = "".join(label + "\n" for label in group.labels)
        code = _label_reader(sample, known).code_name
        return File(number, code, [text], None, "", "F", CARD_COLUMNS, False, group.labels, self.has_ended)

    def _data_file(
        self, number: int, sample: Sequence[bytes], blocks: Iterator[Block], known: Known, before: Group | None
    ) -> File:
        reader = Reader(sample, known, self.labelled_layout)
        self.counts_blocks = not reader.is_guess
        is_binary = reader.code == codes.BINARY
        return File(
            number,
            reader.code_name,
            () if is_binary else reader.chunks(blocks, f"file {number}", self._say),
            self._checked(blocks, f"file {number}") if is_binary else None,
            before.name if before and before.is_header else "",
            *reader.record_format(),
            has_carriage_control=bool(reader.layout.control),
            is_past_end=self.has_ended,
        )

    def _checked(self, blocks: Iterable[Block], name: str) -> Iterator[bytes]:
        for number, data, flagged_bad in blocks:
            if flagged_bad:
                message = f"record {number} is damaged, in {name}: it was flagged as read with errors"
                self._say("error", "damaged-record", message)
            yield data


def _is_end_card(data: bytes) -> bool:
    """A punched end-of-file card, which is blank after its first column."""
    is_blank = len(data) >= 2 * CARD_COLUMNS and not data[2:160].strip(b"\x40")
    return is_blank and is_column_binary(data) and punches.is_end_card(punches.from_column_binary(data))


def _label_reader(sample: Sequence[bytes], known: Known) -> Reader:
    return Reader(sample[:1], known._replace(record_length=None), None)
