"""Images that we did not write. tests/data/media/README.md says what did."""

import pytest

import fortran_batch
from fortran_batch.diagnostics import BatchError
from fortran_batch.listings.paper import printed_lines
from tests.decks import golden
from tests.media.support import IMAGES, LABELLED, read

JOB = (IMAGES / "job.txt").read_text().splitlines()
SOURCE = ["      X=2.0", "      WRITE(6,10) X", "   10 FORMAT(1H ,F6.2)", "      STOP", "      END"]
LISTING = ["1TITLE LINE", " X= 1.50", "0SUM 2.50"]


def lines(name, said=None, **options):
    """Without the marks at the end. Nothing may be said of it, unless `said` is there to take it."""
    heard = [] if said is None else said
    found = read((IMAGES / name).read_bytes(), heard, **options)
    assert said is not None or not heard
    while found[-1:] == ["~"]:
        found.pop()
    return found


@pytest.mark.parametrize("name", ["i1401.tap", "i1401.e11", "i1401.p7b", "i1401-no-marks.p7b", "punched.ebc"])
def test_what_the_simulators_wrote(name):
    assert lines(name) == JOB


@pytest.mark.parametrize("name", [LABELLED, "zlib.het", "bzip2.het"], ids=["plain", "zlib", "bzip2"])
def test_each_data_set_is_what_hetget_makes_of_it(name):
    listing = (IMAGES / "listing.txt").read_text().splitlines()
    assert [lines(name, file=number) for number in (2, 5, 8)] == [JOB, listing, listing]
    assert fortran_batch.run(IMAGES / name, file=2).listing == "0X =  2.5\n"


def test_labels_are_obeyed_with_no_volume_label():
    assert lines("rest.aws", file=2) == lines(LABELLED, file=5)


def test_machine_codes_move_the_paper_as_they_moved_a_1403():
    # The printer's file has a carriage return before overprinting, and before a form feed.
    printed = (IMAGES / "printed.txt").read_bytes().decode().replace("\r\f", "\n\f").replace("\r", "\n")
    on_paper = [line for _, line in printed_lines(lines(LABELLED, file=11), merge=False)]
    assert on_paper == ("\f" + printed).split("\n")[:-1]


@pytest.mark.parametrize(("name", "message"), [("initialised.aws", "only labels"), ("unlabelled.het", "is empty")])
def test_a_fresh_tape_has_no_job(name, message):
    with pytest.raises(BatchError, match=message):
        fortran_batch.run(IMAGES / name)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        *((name, LISTING) for name in ("fba133.aws", "fba121.aws", "vbs.aws", "machine-cc.aws")),
        *((name, SOURCE) for name in ("ansi-d.tap", "simh-punched.bcd", "bustech.aws", "eom.tpc", "past-eot.aws")),
        ("fba120-two.aws", LISTING[:2]),
        ("vba-84.aws", [" " + "A" * 79 + "1234", " NEXT"]),
        ("029-percent.bin", [*SOURCE[:2], "   10 FORMAT(1H ,F6.2,2H %)", *SOURCE[3:]]),
        ("029-colon.bin", [*SOURCE[:2], "   10 FORMAT(3H X:,F6.2)", *SOURCE[3:]]),
        ("029-question.bin", ["C     WHY?", *SOURCE]),
        ("listing-1eof.tap", ["1EOF TEST REPORT", " X= 1.50"]),
        ("label-like-data.tap", ["VOL1 = 12.5", "VOL2 = 13.5"]),
        ("machine-codes.tap", ["1TITLE", "0ROW 1", " ROW 2", "+_____", " LAST"]),
        ("empty-dataset.tap", ["REAL DATA"]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_ordinary_ibm_tapes_and_cards(name, expected):
    assert lines(f"cases/{name}") == expected


def test_a_binary_file_does_not_spoil_the_cards_beside_it():
    path = IMAGES / "cases/text-and-binary.tap"
    result = fortran_batch.run(path)
    assert result.listing == golden("polfit/report-case1")
    assert [warning.message[:16] for warning in result.warnings] == ["file 2 is binary"]
    with pytest.raises(BatchError, match="file 2 is binary"):
        fortran_batch.run(path, file=2)


def test_damage_in_a_later_file_is_told_and_spoils_nothing():
    said = []
    assert lines("cases/cut.tap", said, file=1) == [f"CARD {number}" for number in range(20)]
    assert [(each.severity, each.message[:9]) for each in said] == [("error", "record 41")]


def test_an_empty_data_set_has_no_number():
    said = []
    assert lines("cases/empty-dataset.tap", said, file=2)[0] == "EOF1EMPTY"
    assert "the data set EMPTY is empty" in said[0].message


def test_what_lies_past_the_end_can_be_asked_for():
    assert lines("cases/past-eot.aws", file=4) == ["OLD RUBBISH FROM AN EARLIER USE"]
