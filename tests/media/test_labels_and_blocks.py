import bz2
import io
import re
import struct
import tracemalloc
from string import ascii_lowercase

import pytest

from fortran_batch.diagnostics import BatchError
from fortran_batch.media import WRITABLE, source
from fortran_batch.media.images import write_image
from tests.media.support import LABELLED, MARK, chunk, data_set, ebcdic, read, tap, volume

LISTING = [f"{'1' if number == 0 else ' '}ROW {number:3}    {number / 7:10.4f}" for number in range(60)]


def described(data, place=0):
    return struct.pack(">HBB", len(data) + 4, place, 0) + data


def ansi(description, *blocks):
    return volume(data_set(description, *blocks, code="ascii"), code="ascii")


def messages(data, **options):
    said = []
    return read(data, said, **options), [f"{each.severity}: {each.message}" for each in said]


SEGMENTS = [described(described(ebcdic(text, 0), place)) for text, place in (("ONE ", 1), ("LONG ", 3), ("LINE", 2))]
FORMS = {
    "short fixed records": (volume(data_set("F0080000020", ebcdic("A ONE", 20) + ebcdic("A TWO", 20))), None),
    "a padded block": (volume(data_set("F0013300133", ebcdic("A ONE", 134), ebcdic("A TWO", 133))), None),
    "undefined": (volume(data_set("U0016000000", ebcdic("X" * 160))), ["X" * 160]),
    "three segments": (volume(data_set("V0002000137", *SEGMENTS)), ["ONE LONG LINE"]),
    "an empty variable record": (
        volume(data_set("V0080000084", described(described(b"") + described(ebcdic("A TWO", 0))))),
        ["", "A TWO"],
    ),
    "ANSI F, padded": (ansi("F0004000010", b"A ONE     A TWO     " + b"^" * 20), None),
    "ANSI D with a prefix": (ansi("D0204800084".ljust(46) + "04", b"00220009A ONE0009A TWO^^"), None),
    "ANSI S": (ansi("S0204800084", b"00010A ONE10007A ", b"20006T30007WO"), None),
    "line feeds": (
        ansi("F0051200512".ljust(32) + "M", b"A ONE\r\nA TWO\r\nA T", b"HREE\r\n\0\0"),
        ["A ONE", "A TWO", "A THREE"],
    ),
    "ASA under a label that says M": (
        volume(data_set("F0001000005".ljust(32) + "M", ebcdic("1ONE 0TWO", 10))),
        ["1ONE", "0TWO"],
    ),
    "a bootstrap block": (
        tap(b"VOL1DEC".ljust(80), bytes(range(256)) * 2, b"HDR1A.FOR".ljust(80))
        + MARK
        + tap(b"A ONE", b"A TWO")
        + MARK,
        None,
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_labels_say_how_to_read(form):
    data, expected = FORMS[form]
    lines, said = messages(data)
    assert ([line for line in lines if line != "~"], said) == (expected or ["A ONE", "A TWO"], [])


def test_spanned_records_need_no_label():
    assert read(tap(*SEGMENTS)) == ["ONE LONG LINE"]


@pytest.mark.parametrize(
    ("data", "lines", "message"),
    [
        (data_set("F0010000010", ebcdic("A ONE     A TWO", 0)), ["A ONE", "A TWO"], "error: .* no whole number"),
        (data_set("V0002000137", *SEGMENTS[:2]), ["ONE LONG"], "error: .* no last segment"),
        (data_set("V0002000137", *SEGMENTS[1:]), ["LONG LINE"], "error: .* no first segment"),
        (data_set("V0002000137", ebcdic("PLAIN TEXT", 0)), ["PLAIN TEXT"], "error: .* do not fit record format V"),
        (data_set("F0008000080", ebcdic("A"), count=3), ["A"], "warning: the labels count 3 blocks .* it has 1"),
        (data_set("F0008000080", ebcdic("A"), end="EOV") + tap(ebcdic("STALE")), ["A"], "warning: .* another volume"),
        (data_set("F0008000080", ebcdic("A\x07")), ["A?"], "warning: .* no EBCDIC characters"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_nothing_is_misread_in_silence(data, lines, message):
    found, (said,) = messages(volume(data))
    assert [line for line in found if line != "~"] == lines
    assert re.match(message, said)


@pytest.mark.parametrize("length", [120, 121, 133])
def test_blocks_with_no_label_draw_the_advice_that_mends_them(length):
    data = tap(*(b"".join(ebcdic(line, length) for line in LISTING[at : at + 10]) for at in range(0, 60, 10)))
    assert messages(data)[1][0].endswith(f"give --record-length {length}")
    assert messages(data, record_length=length) == (LISTING, [])
    assert read(b"".join(ebcdic(line, length) for line in LISTING), record_length=length) == LISTING


def test_blocked_cards_draw_no_advice():
    assert messages(tap(b"".join(map(ebcdic, LISTING)))) == (LISTING, [])


def test_a_print_line_of_84_is_not_cut_to_a_card():
    lines = [" " + "A" * 83, " " + "B" * 119, " " + "C" * 101]
    assert read(tap(*(ebcdic(line, 0) for line in lines))) == lines


def test_each_file_has_its_own_code():
    bcd = bytes([0x71, 0x50, 0x72]) + b"\x50" * 77
    data = MARK.join([tap(ebcdic("IN EBCDIC")), tap(b"IN ASCII".ljust(80)), tap(bcd), tap(ebcdic(""))])
    assert read(data) == ["IN EBCDIC", "~", "IN ASCII", "~", "A B", "~", ""]


@pytest.mark.parametrize("words", [struct.pack(">40i", *range(40)), struct.pack(">40f", *(n / 7 for n in range(40)))])
def test_numbers_are_not_taken_for_text(words):
    with pytest.raises(BatchError, match="only binary"):
        read(tap(words))


def test_a_named_encoding_is_the_variant_of_a_tapes_code():
    assert read(tap("GRÖSSE A[1]".ljust(80).encode("cp273")), encoding="cp273") == ["GRÖSSE A[1]"]


def punched(*cards):
    """SIMH's binary cards, from each column's rows."""
    bits = {12: 0x8000, 11: 0x4000, **{row: 0x2000 >> row for row in range(10)}}
    columns = ([sum(map(bits.get, rows)) for rows in card] for card in cards)
    return b"".join(struct.pack("<80H", *card, *[0] * (80 - len(card))) for card in columns)


def test_the_029s_signs_follow_from_ebcdic():
    """A sign's byte is 0x40, 0x10 for each zone after 12, and the sum of its other two rows."""
    rows = [(*zone, row, 8) for zone in ((12,), (11,), (0,), ()) for row in range(2, 8)]
    signs = bytes(0x48 + 0x10 * zone + row for zone in range(4) for row in range(2, 8)).decode("cp037")
    # EBCDIC has 0-2-8 elsewhere, and ASCII has no sign for "not".
    assert read(punched(rows), encoding="029") == [signs.replace("¦", "\\").replace("¬", "^")]


@pytest.mark.parametrize("keypunch", [None, "026", "029"])
def test_small_letters(keypunch):
    rows = [(*zones, row) for zones, first in (((12, 0), 1), ((12, 11), 1), ((11, 0), 2)) for row in range(first, 10)]
    assert read(punched(rows), encoding=keypunch) == [ascii_lowercase]


def test_a_blank_card_from_simhs_punch_is_kept_even_at_the_end():
    assert read(b"\xf1\0\x72\0\0\x33\0\x33\0\x33\0\x33\x80\x80") == ["A B  C C C C", "", ""]


@pytest.mark.parametrize("container", [name for name in WRITABLE if name != "text"])
@pytest.mark.parametrize("form", ["short fixed records", "three segments", "ANSI S"])
def test_a_copy_reads_as_its_original_though_its_blocks_are_not_as_labelled(container, form):
    lines = read(FORMS[form][0], labels=True)
    assert messages(b"".join(write_image(lines, container, "test", print)), labels=True) == (lines, [])


def test_a_copied_listing_reads_as_its_original():
    lines = read(LABELLED.read_bytes(), labels=True)
    assert messages(b"".join(write_image(lines, "aws", "test", print)), labels=True) == (lines, [])


def test_a_compressed_image_cannot_fill_memory(monkeypatch):
    packed = bz2.compress(ebcdic("C" * 80) * 1000)
    data = chunk(packed, 0, 0xA2) + chunk(packed, len(packed), 0xA2) * 99
    tracemalloc.start()
    size = sum(map(len, source.Source(io.BytesIO(data), "test").stream_chunks(print)))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (size, peak < size / 2) == (81 * 1000 * 100, True)
    monkeypatch.setattr(source, "_MOST_HELD", 1 << 20)
    with pytest.raises(BatchError, match="more than can safely be held"):
        read(data)
