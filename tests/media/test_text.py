"""Each ordinary way of saving a deck gives the clean deck's tape."""

import io

import pytest

import fortran_batch
from fortran_batch.media import text
from tests.decks import codes, golden, shipped
from tests.media.support import read


def each_line(change):
    return lambda deck: "".join(change(line, number) + "\n" for number, line in enumerate(deck.splitlines())).encode()


SAVED = {
    "CRLF": lambda deck: deck.replace("\n", "\r\n").encode(),
    "CR": lambda deck: deck.replace("\n", "\r").encode(),
    "CRLF converted twice": lambda deck: deck.replace("\n", "\r\r\n").encode(),
    "no last line end": lambda deck: deck.rstrip("\n").encode(),
    "blank lines after": lambda deck: (deck + "\n\n").encode(),
    "Ctrl-Z": lambda deck: deck.encode() + b"\x1a",
    "byte-order mark": lambda deck: deck.encode("utf-8-sig"),
    "UTF-16": lambda deck: deck.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 with no mark": lambda deck: deck.encode("utf-16-be"),
    "UTF-32": lambda deck: deck.encode("utf-32"),
    "lower case": lambda deck: deck.lower().encode(),
    "no-break spaces": lambda deck: deck.replace(" ", "\u00a0").encode(),
    "typographic minus": lambda deck: deck.replace("-", "\u2212").encode(),
    "end-of-file card": lambda deck: (deck + "~eof\n").encode(),
    "padded": each_line(lambda line, _: line.ljust(80)),
    "sequence numbers": each_line(lambda line, number: line if line == "~" else f"{line:72.72}{number:08}"),
}


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize("name", ["polfit/report", "fitlos/x-sin-x", "fortran/f4-gauss"])
def test_the_same_tape_and_no_more_warnings(name, way, tmp_path):
    (tmp_path / "deck").write_bytes(SAVED[way](shipped(name)))
    result = fortran_batch.run(tmp_path / "deck")
    assert (result.listing, codes(result)) == (golden(name), codes(fortran_batch.run_text(shipped(name))))


@pytest.mark.parametrize("name", ["fortran/f2-simpson", "fortran/f4-beam", "fortran/f4-gauss", "polfit/exponents"])
def test_commercial_characters(name):
    deck = shipped(name).translate(str.maketrans("=()+'", "#%<&@"))
    assert fortran_batch.run_text(deck).listing == golden(name)


@pytest.mark.parametrize(("encoding", "warned"), [("utf-8", []), ("cp1252", ["code-page"]), ("cp850", ["code-page"])])
def test_an_accent_in_a_title_stays(encoding, warned, tmp_path):
    (tmp_path / "deck").write_bytes(shipped("polfit/report").replace("TEST", "TéüT").encode(encoding))
    result = fortran_batch.run(tmp_path / "deck")
    assert (result.listing, codes(result)) == (golden("polfit/report").replace("TEST", "TéüT"), warned)


@pytest.mark.parametrize("stray", [b"\x1b[1m", b"\0"])
def test_a_short_text_with_a_stray_code_is_still_text(stray):
    assert read(b" X= " + stray + b"1.5\n Y= 2.5\n Z= 3.5\n") == [" X= 1.5", " Y= 2.5", " Z= 3.5"]


def test_a_decomposed_accent_takes_one_column():
    result = fortran_batch.run_text(shipped("polfit/report").replace("TEST", "Te\u0301ST"))
    assert result.listing == golden("polfit/report").replace("TEST", "TéST")


@pytest.mark.parametrize("size", range(1, 8))
def test_line_ends_and_letters_split_between_reads(size, monkeypatch):
    monkeypatch.setattr(text, "CHUNK", size + 3)
    assert "".join(text.read_text(io.BytesIO("aé\r\nb\r\n\r\nc\rd".encode()), "utf-8")) == "aé\nb\n\nc\nd\n"


def test_byte_26_alone_on_a_line_is_cdcs_end_of_record():
    source = "      PROGRAM P(INPUT,OUTPUT)\n      READ 1, K\n      PRINT 1, K\n    1 FORMAT (I2)\n      END\n"
    result = fortran_batch.run_text(f"{source}\x1a\n 7\n\x1a")
    assert (result.listing, codes(result)) == (" 7\n", [])
