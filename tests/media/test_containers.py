import re
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fortran_batch
from fortran_batch.diagnostics import BatchError
from fortran_batch.media import WRITABLE
from fortran_batch.media.images import write_image
from tests.decks import golden, shipped
from tests.media.support import MARK, chunk, ebcdic, read, tap
from tests.recorded import ROOT

CARDS = ["A = (1+2)", "", "      CALL EXIT"]
# Written out here from the formats' descriptions, and not taken from our own tables.
BCD = {" ": 0o20, "A": 0o61, "=": 0o13, "(": 0o34, "1": 0o01, "+": 0o60, "2": 0o02, ")": 0o74, "C": 0o63, "L": 0o43}
BCD |= {"E": 0o65, "X": 0o27, "I": 0o71, "T": 0o23}


def image(lines, container):
    return b"".join(write_image(lines, container, "test", print))


def bcd(card, width=80, parity=True):
    return bytes(BCD[sign] | 0x40 * (parity and BCD[sign].bit_count() % 2) for sign in card.ljust(width))


@pytest.mark.parametrize("container", WRITABLE)
@given(st.lists(st.text(" 0123456789ABCXYZ=',/(-$*+.)", max_size=80) | st.just("~"), max_size=6))
def test_round_trip_with_the_container_recognised(container, more):
    lines = [card.rstrip() for card in ["      X = 1.5", "C     A REMARK", *more]]
    assert read(image(lines, container)) == lines


@pytest.mark.parametrize("container", ["tap", "p7b", "aws"])
def test_a_listing_survives_a_tape(container):
    lines = [*golden("polfit/degree7-positive").splitlines(), "X" * 84, "Y" * 160]
    assert read(image(lines, container)) == lines


@pytest.mark.parametrize("name", ["tap", "p7b", "aws", "cbn", "bin", "ebc"])
def test_the_shipped_images_replay(name):
    assert fortran_batch.run(ROOT / "tapes" / f"report.{name}").listing == golden("polfit/report")


def test_what_we_write_byte_for_byte():
    assert image(CARDS[:1], "tap") == tap(bcd(CARDS[0])) + 2 * MARK
    assert image(["A"], "p7b") == b"\xf1" + b"\x50" * 79 + b"\x8f\x8f"
    assert image(["A"], "bin") == b"\x00\x90" + bytes(158)
    assert image([""], "cbn") == b"\xc0" + b"\x40" * 159
    assert image(["A"], "aws") == b"\x50\0\0\0\xa0\0" + ebcdic("A") + b"\0\0\x50\0\x40\0" + b"\0\0\0\0\x40\0"


PACKED = zlib.compress(b"".join(map(ebcdic, CARDS)))
FORMS = {
    "parity kept": tap(*map(bcd, CARDS)),
    "parity cleared": tap(*(bcd(card, parity=False) for card in CARDS)),
    "84 characters": tap(*(bcd(card, 84) for card in CARDS)),
    "blocked by 84": tap(b"".join(bcd(card, 84) for card in CARDS)),
    "blocked EBCDIC": tap(b"".join(map(ebcdic, CARDS))),
    "ASCII": tap(*(card.ljust(80).encode() for card in CARDS)),
    "odd lengths": tap(*(ebcdic(card, 21) for card in CARDS)),
    "E11": tap(*(ebcdic(card, 21) for card in CARDS), pad=False),
    "TPC": b"".join(b"\x50\0" + ebcdic(card) for card in CARDS) + b"\0\0",
    "gaps and end of medium": b"\xfe\xff\xff\xff" + tap(*map(bcd, CARDS)) + b"\xff\xff\xff\xffjunk",
    "labelled": tap(ebcdic("VOL1TAPE01"), ebcdic("HDR1DECK")) + MARK + tap(*map(ebcdic, CARDS)) + MARK + MARK,
    "AWS in chunks": chunk(ebcdic(CARDS[0]), 0, 0x80) + chunk(b"".join(map(ebcdic, CARDS[1:])), 80, 0x20),
    "HET": chunk(PACKED, 0, 0xA1),
    "P7B with a closing byte": image(CARDS, "p7b") + b"\x80",
    "80-byte ASCII": "".join(card.ljust(80) for card in CARDS).encode() + b"\r\n",
    "EBCDIC with line ends": b"".join(ebcdic(card, 1) + b"\x15" for card in CARDS),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_that_archives_hold(form):
    said = []
    assert ([line.rstrip() for line in read(FORMS[form], said)], said) == (CARDS, [])


def test_jones_cards_and_an_029_keypunch():
    holes = [0x900, 0x00A, 0x812, 0x100, 0x80A, 0x080, 0x412] + [0] * 73
    data = b"".join((a << 12 | b).to_bytes(3) for a, b in zip(holes[::2], holes[1::2], strict=True))
    assert read(b"H80\x82\xa1\x80" + data) == ["A=(1+2)"]


def test_a_binary_card_keeps_its_holes():
    assert read(image(["~raw77770003"], "cbn")) == read(b"~raw77770003\n") == ["~raw77770003"]


def test_picking_a_file():
    path = ROOT / "tapes" / "three-files.tap"
    assert fortran_batch.run(path, file=3).listing == golden("vc04/report")
    first = fortran_batch.run(path)
    assert first.listing == golden("polfit/report")
    assert "--file" in first.warnings[0].message
    with pytest.raises(BatchError, match="no file 4: it holds 3 files"):
        fortran_batch.run(path, file=4)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (tap(bcd("A"))[:50], "record 1 .* ends in the middle"),
        (chunk(zlib.compress(bytes(2 << 20)), 0, 0xA1), "record 1 of this aws image .* 1,048,576 bytes"),
        (b"PK\3\4" + bytes(range(256)), "unpack it"),
        (b"9" * 2_000_003, "more than 32,767 characters"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_image_with_nothing_to_read_is_refused(data, message):
    with pytest.raises(BatchError, match=message):
        read(data)


@pytest.mark.parametrize(
    ("data", "good", "message"),
    [
        (tap(*map(bcd, CARDS))[:-30], 2, "record 3 .* ends in the middle"),
        (tap(*map(bcd, CARDS))[:-4] + b"\x51\0\0\0", 2, "record 3 .* disagree"),
        (tap(bcd(CARDS[0])) + b"\xff\xff\xff\0", 1, "record 2 .* beyond the limit"),
        (image(CARDS, "aws")[:120], 1, "record 2 .* ends in the middle"),
        (image(CARDS, "bin")[:-7], 2, "the last card .* 153 of its 160"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_records_before_damage_are_given(data, good, message):
    said = []
    assert read(data, said) == CARDS[:good]
    assert [(each.severity, bool(re.match(message, each.message))) for each in said] == [("error", True)]


def test_a_damaged_record_is_never_read_in_silence(tmp_path):
    said = []
    read(tap(bcd("A"), flag=1 << 31), said)
    assert "record 1 is damaged" in said[0].message
    data = bytearray(image(shipped("polfit/report").splitlines(), "p7b"))
    data[80] ^= 0x02
    (tmp_path / "deck").write_bytes(data)
    result = fortran_batch.run(tmp_path / "deck")
    assert (result.status, result.errors[0].message) == (
        1,
        "record 2 is damaged, in file 1: character 1 has bad parity",
    )


def test_what_a_container_cannot_hold_is_refused():
    with pytest.raises(BatchError, match="card 1, column 4: p7b has no code for 'É'"):
        image(["CAFÉ"], "p7b")
    with pytest.raises(BatchError, match="81 columns are too many"):
        image(["X" * 81], "cbn")
    assert read(image(["CAFÉ AU LAIT 50%"], "tap")) == ["CAFÉ AU LAIT 50%"]
