"""Card and tape images, to lines of text and back."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice
from typing import BinaryIO

from fortran_batch.characters import BCD_TAPE, CARD_COLUMNS, DUALS, END_OF_FILE, fold_case, undual
from fortran_batch.diagnostics import BatchError, Diagnostic, Place
from fortran_batch.media import punches, records, tapes
from fortran_batch.media.text import LONGEST_LINE

Report = Callable[[Diagnostic], None]

_PUNCHED = ("cbn", "bin", "h80")
_CARD_CONTAINERS = ("ascii", "ebcdic", *_PUNCHED)
_BCD_CHARACTERS = frozenset(BCD_TAPE[1:])
_CLOSING_MARKS = 2


def read_image(stream: BinaryIO, container: str, name: str, report: Report) -> Iterator[str]:
    count = 0

    def counting(items: Iterator[tapes.Record]) -> Iterator[tapes.Record]:
        nonlocal count
        for item in items:
            count += 1
            yield item

    def complain(number: int, problem: str) -> None:
        report(Diagnostic("error", "damaged-record", f"record {number} is damaged: {problem}", Place(name)))

    try:
        if container in tapes.READERS:
            blocks = counting(tapes.READERS[container](stream))
            lines = records.record_texts(blocks, complain, seven_track=container in ("p7b", "cbn"))
        elif container in _PUNCHED:
            lines = punches.read_bin(stream) if container == "bin" else punches.read_h80(stream)
        else:
            code = records.EBCDIC if container == "ebcdic" else "latin-1"
            cards = punches.fixed_records(stream, CARD_COLUMNS)
            lines = (card.decode(code).translate(records.HARMLESS) for card in cards)
        lines = (line.rstrip(" ") for line in lines)
        if container in _PUNCHED:
            sample = list(islice(lines, 2000))
            lines = chain(sample, lines)
            lines = map(punches.from_029, lines) if punches.punched_on_029(sample) else lines
        yield from lines if container in _CARD_CONTAINERS else _without_closing_marks(lines)
    except tapes.Damaged as damage:
        which = f"record {count + 1}" if container in tapes.READERS else "the last card"
        raise BatchError(f"{which} of this {container} image is damaged: {damage}", Place(name)) from None


def _without_closing_marks(lines: Iterator[str]) -> Iterator[str]:
    marks = 0
    for line in lines:
        if line == END_OF_FILE:
            marks += 1
        else:
            yield from [END_OF_FILE] * marks
            yield line
            marks = 0
    yield from [END_OF_FILE] * (marks - _CLOSING_MARKS)


def write_image(lines: Sequence[str], container: str, name: str, report: Report) -> Iterator[bytes]:
    """The bytes of an image. `name` is where the lines came from, for messages."""
    lines = [line.rstrip(" ") for line in lines]
    if container == "text":
        return (f"{line}\n".encode() for line in lines)
    are_cards = container in _CARD_CONTAINERS
    for number, line in enumerate(lines, 1):
        if punches.is_raw(line) and container not in _PUNCHED:
            raise BatchError("a binary card can be written only as text, cbn or bin", Place(name, number))
        if len(line) > (CARD_COLUMNS if are_cards else LONGEST_LINE) and not punches.is_raw(line):
            advice = "; a listing needs a tape: tap, p7b or aws" if are_cards else ""
            raise BatchError(f"{len(line)} columns are too many for {container}{advice}", Place(name, number))
    if container in _PUNCHED:
        lines = _in_bcd(lines, container, name, report)
        if container == "bin":
            return map(punches.bin_card, lines)
        return tapes.write_p7b(b"" if line == END_OF_FILE else punches.column_binary(line) for line in lines)

    fits_bcd = all(_BCD_CHARACTERS.issuperset(fold_case(line)) for line in lines)
    encode: Callable[[str], bytes] = records.bcd_bytes
    if container == "p7b" or (container == "tap" and fits_bcd):
        lines = _in_bcd(lines, container, name, report)
    else:
        code = "latin-1" if container == "ascii" else records.EBCDIC
        _require(lines, lambda sign: sign.isprintable() and sign <= "\xff", container, name)
        encode = lambda line: line.encode(code)  # noqa: E731
    if are_cards:
        return (encode(line.ljust(CARD_COLUMNS)) for line in lines)
    width = CARD_COLUMNS if max(map(len, lines), default=0) <= CARD_COLUMNS else records.PRINT_RECORD
    blocks = (b"" if line == END_OF_FILE else encode(_padded(line, width)) for line in lines)
    writer = {"tap": tapes.write_tap, "p7b": tapes.write_p7b, "aws": tapes.write_aws}[container]
    return writer(chain(blocks, [b""] * _CLOSING_MARKS))


def _padded(line: str, width: int) -> str:
    # A long line must not pass for a block of cards.
    looks_blocked = len(line) > width and (len(line) % 80 == 0 or len(line) % 84 == 0)
    return line.ljust(width) + " " * looks_blocked


def _in_bcd(lines: Sequence[str], container: str, name: str, report: Report) -> list[str]:
    folded = []
    for number, line in enumerate(lines, 1):
        if not punches.is_raw(line):
            line = fold_case(line)
            if strangers := set(line) - _BCD_CHARACTERS:
                if duals := sorted(strangers & DUALS.keys()):
                    message = f"{duals[0]} has the holes of {undual(duals[0])}, and will read back as that"
                    report(Diagnostic("warning", "dual", message, Place(name, number)))
                line = "".join(undual(sign) if sign in strangers else sign for sign in line)
        folded.append(line)
    _require(folded, _BCD_CHARACTERS.__contains__, container, name)
    return folded


def _require(lines: Sequence[str], fits: Callable[[str], bool], container: str, name: str) -> None:
    for number, line in enumerate(lines, 1):
        if not all(map(fits, set(line))) and not punches.is_raw(line):
            column = next(column for column, sign in enumerate(line, 1) if not fits(sign))
            message = f"{container} has no code for {line[column - 1]!r}"
            raise BatchError(message, Place(name, number, column, column, line))
