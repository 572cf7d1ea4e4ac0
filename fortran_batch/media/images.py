"""Lines of text, written as a card or tape image."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from fortran_batch.characters import BCD_TAPE, CARD_COLUMNS, DUALS, END_OF_FILE, fold_case, undual
from fortran_batch.diagnostics import BatchError, Diagnostic, Place
from fortran_batch.media import CARD_CONTAINERS, CLOSING_MARKS, PUNCHED, codes, labels, punches, tapes
from fortran_batch.media.blocking import PRINT_RECORD, WORD_CARD
from fortran_batch.media.text import LONGEST_LINE

Report = Callable[[Diagnostic], None]

_BCD_CHARACTERS = frozenset(BCD_TAPE[1:])
_TAPE_WRITERS = {"tap": tapes.write_tap, "p7b": tapes.write_p7b, "aws": tapes.write_aws}


def write_image(lines: Iterable[str], container: str, name: str, report: Report) -> Iterator[bytes]:
    """The bytes of an image. `name` is where the lines came from, for messages.

    The lines are gone through more than once, so that none need be held, and nothing is written if one is refused.
    """
    if container == "text":
        return (f"{line}\n".encode() for line in _trimmed(lines))
    width, fits_bcd = _survey(lines, container, name)
    is_bcd = container in ("p7b", *PUNCHED) or (container == "tap" and fits_bcd)
    codec = codes.CODECS[codes.ASCII if container == "ascii" else codes.EBCDIC]
    if not fits_bcd:
        _check_characters(lines, is_bcd, container, name, report)
    texts = map(_in_bcd, _trimmed(lines)) if is_bcd else _trimmed(lines)
    if container == "bin":
        return map(punches.bin_card, texts)
    if container == "cbn":
        return tapes.write_p7b(
            b"" if line == END_OF_FILE else punches.column_binary(punches.card_columns(line)) for line in texts
        )
    if container in CARD_CONTAINERS:
        return (line.ljust(CARD_COLUMNS).encode(codec) for line in texts)
    encode: Callable[[str], bytes] = codes.bcd_bytes if is_bcd else lambda line: line.encode(codec)
    blocks = (b"" if line == END_OF_FILE else encode(_padded(line, width)) for line in texts)
    return _TAPE_WRITERS[container](chain(blocks, [b""] * CLOSING_MARKS))


def _trimmed(lines: Iterable[str]) -> Iterator[str]:
    return (line.rstrip(" ") for line in lines)


def _survey(lines: Iterable[str], container: str, name: str) -> tuple[int, bool]:
    """The width of a tape's records, and whether BCD has every character."""
    are_cards = container in CARD_CONTAINERS
    width, fits_bcd = CARD_COLUMNS, True
    for number, line in enumerate(_trimmed(lines), 1):
        if punches.is_raw(line):
            if container not in PUNCHED:
                raise BatchError("a binary card can be written only as text, cbn or bin", Place(name, number))
            continue
        if len(line) > (CARD_COLUMNS if are_cards else LONGEST_LINE):
            advice = "; a listing needs a tape: tap, p7b or aws" if are_cards else ""
            raise BatchError(f"{len(line)} columns are too many for {container}{advice}", Place(name, number))
        if len(line) > CARD_COLUMNS or (line.startswith("HDR2F") and _would_cut_a_card(line)):
            width = PRINT_RECORD
        fits_bcd = fits_bcd and _BCD_CHARACTERS.issuperset(fold_case(line))
    return width, fits_bcd


def _would_cut_a_card(label: str) -> bool:
    """A label of 80 columns is obeyed when the tape is read, and a wider one is not."""
    layout = labels.layout_in(label)
    return bool(layout and layout.record_length < CARD_COLUMNS)


def _padded(line: str, width: int) -> str:
    # A long line must not pass for a block of cards.
    looks_blocked = len(line) > width and (len(line) % CARD_COLUMNS == 0 or len(line) % WORD_CARD == 0)
    return line.ljust(width) + " " * looks_blocked


def _in_bcd(line: str) -> str:
    line = fold_case(line)
    if _BCD_CHARACTERS.issuperset(line):
        return line
    return "".join(sign if sign in _BCD_CHARACTERS else undual(sign) for sign in line)


def _check_characters(lines: Iterable[str], is_bcd: bool, container: str, name: str, report: Report) -> None:
    def fits(sign: str) -> bool:
        return sign in _BCD_CHARACTERS if is_bcd else sign.isprintable() and sign <= "\xff"

    for number, line in enumerate(_trimmed(lines), 1):
        if is_bcd and (duals := sorted(DUALS.keys() & set(line) - _BCD_CHARACTERS)):
            message = f"{duals[0]} has the holes of {undual(duals[0])}, and will read back as that"
            report(Diagnostic("warning", "dual", message, Place(name, number)))
        line = _in_bcd(line) if is_bcd else line
        if not all(map(fits, set(line))):
            column = next(column for column, sign in enumerate(line, 1) if not fits(sign))
            message = f"{container} has no code for {line[column - 1]!r}"
            raise BatchError(message, Place(name, number, column, column, line))
