"""One file of an image: from its blocks to its cards or print lines."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from fortran_batch.characters import CARD_COLUMNS
from fortran_batch.diagnostics import Severity
from fortran_batch.media import blocking, codes, punches
from fortran_batch.media.blocking import PRINT_RECORD, WORD_CARD, Deblocker, Layout
from fortran_batch.media.carriage import Carriage, has_machine_codes
from fortran_batch.media.codes import ASCII, BCD, BCD_WITHOUT_PARITY, BINARY, EBCDIC, EVEN, ODD, share
from fortran_batch.media.punches import Keypunch

# It takes a severity, the kind of message, and the message.
Say = Callable[[Severity, str, str], None]

_CONTROLS = [*range(1, 9), 10, 11, *range(13, 32), *range(127, 160)]
_HARMLESS = {0: " ", **dict.fromkeys(_CONTROLS, "?")}
_RECORD_MARK = b"|"
# A blank, a line feed, and the characters that need no second look.
_ASCII_BYTES = b" ", b"\n", codes.ASCII_TEXT
_EBCDIC_BYTES = b"\x40", b"\x25", codes.EBCDIC_TEXT


class Block(NamedTuple):
    """A physical record. Numbers run through the image, and marks have them too."""

    number: int
    data: bytes
    flagged_bad: bool


class Known(NamedTuple):
    """What is known of a file before it is looked at."""

    # The tape's code, and whether the container or the user leaves no doubt of it.
    code: str
    is_code_sure: bool
    keypunch: Keypunch
    is_keypunch_sure: bool
    # A variant of ASCII or EBCDIC that the user named.
    encoding: str | None
    record_length: int | None


def is_column_binary(data: bytes) -> bool:
    return len(data) in (2 * CARD_COLUMNS, 2 * WORD_CARD) and share(data, ODD) > 0.5


def cards_among(blocks: Iterable[bytes]) -> list[list[int]]:
    return [punches.from_column_binary(data) for data in blocks if is_column_binary(data)]


class Reader:
    """Settles a file's code, layout and carriage control from `sample`, its first blocks, and from its label."""

    def __init__(self, sample: Sequence[bytes], known: Known, labelled: Layout | None):
        self.sample = sample
        if labelled and _was_reblocked(sample, labelled):
            labelled = None
        given = Layout("F", known.record_length) if known.record_length else labelled
        layout = given or blocking.variable_layout(sample)
        self.is_guess = not layout
        records = blocking.trial(layout, sample)[0] if layout and layout.form in "VDS" else sample
        self.code = self._code(records, known)
        self.keypunch = known.keypunch
        self.codec = codes.CODECS.get(self.code, "latin-1")
        if known.encoding and codes.family(known.encoding) == self.code:
            self.codec = known.encoding
        self.is_seven_track = self.code in (BCD, BCD_WITHOUT_PARITY)
        self.is_punched = False
        if self.code == BCD:
            cards = cards_among(sample)
            self.is_punched = len(cards) == len(sample)
            if cards and not known.is_keypunch_sure:
                self.keypunch = punches.keypunch_of(cards, known.keypunch)
        has_line_feeds = self.code == ASCII and sum(data.rstrip(b"\r\n\0").count(b"\n") for data in sample) > 1
        if has_line_feeds and not known.record_length and (not layout or layout.form in "FU"):
            layout = Layout("lines")
        self.layout = layout or blocking.guessed_layout(list(map(self._characters, sample)))
        self.layout = self.layout._replace(control=self._control(labelled.control if labelled else ""))
        self.has_strange_bytes = False

    def _code(self, records: Sequence[bytes], known: Known) -> str:
        if known.is_code_sure:
            code = known.code
        else:
            skipped = has_machine_codes(records, False)
            code = codes.code_of([record[skipped:] for record in records], known.code)
        if code == BCD and all(_is_binary(data) and not is_column_binary(data) for data in records):
            return BINARY
        return codes.family(known.encoding) if code == BINARY and known.encoding else code

    def _control(self, labelled: str) -> str:
        if labelled == "A":
            return "A"
        # In DEC's ASCII labels, M says only that the records carry their own line ends.
        if self.code != EBCDIC:
            return ""
        if has_machine_codes(blocking.trial(self.layout, self.sample)[0], labelled == "M"):
            return "M"
        return "A" if labelled else ""

    @property
    def code_name(self) -> str:
        return self.keypunch.name if self.is_punched else self.code

    def record_format(self) -> tuple[str, int]:
        """As JCL would name it, and the record length."""
        layout, lengths = self.layout, set(map(len, self.sample))
        if self.is_punched:
            layout = Layout("F", CARD_COLUMNS)
        elif self.is_guess and (layout.form == "U" or self.code == BINARY):
            layout = Layout("F" if len(lengths) == 1 else "U", max(lengths, default=0), control=layout.control)
        return layout.name, layout.record_length

    def _characters(self, data: bytes) -> bytes:
        if not self.is_seven_track:
            return data
        if 0 in data and b"\x50" in data and not _is_cards(data) and _is_cards(solid := data.replace(b"\0", b"")):
            data = solid  # Noise, on a recovered tape.
        return data.translate(codes.FROM_BCD)

    def line(self, data: bytes) -> str:
        """A block that is one record."""
        if self.code == BCD and is_column_binary(data):
            return punches.card_text(punches.from_column_binary(data), self.keypunch)
        return self._characters(data).decode(self.codec, "replace").translate(_HARMLESS)

    def chunks(self, blocks: Iterable[Block], name: str, say: Say) -> Iterator[str]:
        """The lines of each block. `name` is the file's, for messages."""
        complained_of = number = 0

        def complain(problem: str) -> None:
            nonlocal complained_of
            if complained_of != number:
                complained_of = number
                say("error", "damaged-record", f"record {number} is damaged, in {name}: {problem}")

        if length := self._likelier_length():
            message = f"{name} has no label, and its blocks may hold records of {length} characters"
            say("warning", "record-length", f"{message}; if so, give --record-length {length}")
        deblocker, carriage = Deblocker(self.layout, complain), Carriage()
        control = carriage.translated if self.layout.control == "M" else list
        for number, data, flagged_bad in blocks:  # noqa: B007
            if flagged_bad:
                complain("it was flagged as read with errors")
            if self.code == BCD and _is_binary(data):
                yield self._binary_line(data, complain).rstrip(" ") + "\n"
            else:
                yield self._text(control(self._records(data, deblocker, complain)))
        yield self._text(control(deblocker.rest()))
        if carriage.met_strange_code:
            say("warning", "carriage", f"{name} has machine carriage codes that no printer had, taken as one space")
        if self.has_strange_bytes:
            say("warning", "no-character", f"{name} has bytes that are no {self.code} characters, read as ?")

    def _likelier_length(self) -> int | None:
        if not self.is_guess or self.layout.form == "lines" or self.is_punched:
            return None
        blocks = list(map(self._characters, self.sample))
        if self.is_seven_track and any(_RECORD_MARK in block for block in blocks):
            return None
        return blocking.likelier_length(blocks, " ".encode(self.codec)[-1], self.layout)

    def _records(self, data: bytes, deblocker: Deblocker, complain: Callable[[str], None]) -> list[bytes]:
        if self.code == BCD and (odd := data.translate(None, EVEN)):
            complain(f"character {data.index(odd[0]) + 1} has bad parity")
        data = self._characters(data)
        if self.is_seven_track and self.is_guess and len(data) != PRINT_RECORD and not _is_cards(data):
            return data.rstrip(b" ").removesuffix(_RECORD_MARK).split(_RECORD_MARK)
        return deblocker.records(data) if data else [data]

    def _binary_line(self, data: bytes, complain: Callable[[str], None]) -> str:
        if not is_column_binary(data):
            complain("it is binary, and no card or print line")
            return ""
        if even := data.translate(None, ODD):
            complain(f"character {data.index(even[0]) + 1} has bad parity")
        return self.line(data)

    def _text(self, records: Sequence[bytes]) -> str:
        blank, feed, plain = _EBCDIC_BYTES if self.code == EBCDIC else _ASCII_BYTES
        records = [record.rstrip(blank) for record in records]
        if not b"".join(records).translate(None, plain):
            return feed.join([*records, b""]).decode(self.codec, "replace")
        lines = [record.decode(self.codec, "replace").rstrip("\r\n") for record in records]
        shown = [line.translate(_HARMLESS) for line in lines]
        self.has_strange_bytes |= "".join(shown).count("?") > "".join(lines).count("?")
        return "".join(line.rstrip(" ") + "\n" for line in shown)


def _is_binary(data: bytes) -> bool:
    """On seven tracks, each record has its own parity."""
    return len(data) > 1 and share(data, ODD) > 0.5


def _is_cards(data: bytes) -> bool:
    return len(data) % CARD_COLUMNS == 0 or len(data) % WORD_CARD == 0


def _was_reblocked(sample: Sequence[bytes], layout: Layout) -> bool:
    """`convert` copies labels as they are, though it writes a card a block."""
    if any(len(data) != CARD_COLUMNS for data in sample):
        return False
    return 0 < layout.block_length < CARD_COLUMNS or not blocking.trial(layout, sample)[1]
