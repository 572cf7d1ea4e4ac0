"""Files as a newcomer has them, none of them made by our own commands."""

import json
import struct

import pytest
from openpyxl import Workbook

from tests.media.support import LABELLED, MARK, ebcdic, tap

LISTING = ["1MORTGAGE TABLE", "0YEAR   BALANCE", *(f" {year:4} {9999.25 - 475 * year:9.2f}" for year in range(1, 6))]
SOURCE = ["C     A SUM", *["      X = X+1."] * 9, "      PRINT 10000, X", "10000 FORMAT (F9.2)", "      END"]


def described(*records):
    return b"".join(struct.pack(">HH", len(record) + 4, 0) + record for record in records)


def test_variable_blocks_with_no_tape_round_them(command, tmp_path):
    records = [line.encode("cp037") for line in LISTING]
    blocks = described(described(*records[:4]), described(*records[4:]))
    (tmp_path / "whole").write_bytes(blocks)
    (tmp_path / "cut").write_bytes(blocks[:-3])
    whole, cut = (command("convert", name, "-", "--to", "text") for name in ("whole", "cut"))
    assert (whole.returncode, whole.stdout.splitlines()) == (0, LISTING)
    assert (cut.returncode, cut.stdout.splitlines()) == (1, LISTING[:4])


@pytest.mark.parametrize("count", [7, 80])
def test_print_lines_end_to_end_are_not_taken_for_cards_in_silence(command, tmp_path, count):
    (tmp_path / "raw").write_bytes(b"".join(ebcdic(line, 133) for line in (LISTING * 12)[:count]))
    assert "give --record-length 133" in command("inspect", "raw").stderr
    assert command("print", "raw", "--record-length", "133").stdout.startswith("MORTGAGE TABLE\n\nYEAR")


def test_damage_is_placed_in_its_file(command, tmp_path):
    (tmp_path / "reel").write_bytes(tap(ebcdic("ONE")) + MARK + tap(ebcdic("TWO"), flag=1 << 31) + MARK * 2)
    assert "record 3 is damaged, in file 2" in command("inspect", "reel").stderr


def test_one_file_of_a_labelled_tape_is_still_labelled(command):
    found = json.loads(command("inspect", LABELLED, "--file", "5", "--json").stdout)
    assert (found["labels"], found["volume"], len(found["files"])) == ("OS/360", "FIT001", 1)


def test_the_last_file_number_counts_as_in_the_first_release_but_not_in_silence(command):
    result = command("run", LABELLED, "--file", "5", "--file", "2")
    assert (result.returncode, result.stdout) == (0, "0X =  2.5\n")
    assert "only --file 2" in result.stderr and "--extract" in result.stderr


def test_source_is_printed_with_its_first_column(command):
    assert command("print", "-", stdin="\n".join(SOURCE)).stdout.splitlines() == SOURCE
    listed = "\n".join(control + card for control, card in zip("1" + " " * 12, SOURCE, strict=True))
    assert command("print", "-", stdin=listed).stdout.splitlines() == SOURCE


def test_cards_and_inspect_see_source_as_realign_leaves_it(command):
    deck = "DOUBLE PRECISION X\nX = 2.D0\nWRITE (6,1) X\n1 FORMAT (D9.2)\nEND\n"
    assert "    2 |      X = 2.D0 " in command("cards", "-", "--realign", stdin=deck).stdout
    assert "dialect fortran4" in command("inspect", "-", stdin=deck).stdout


def test_a_workbook_leads_to_punch_and_its_columns_are_named(command, tmp_path):
    book = Workbook()
    for row in [("time", "heat", "light"), (1, 2, 3), (2, 5, 7), (4, 6, 8)]:
        book.active.append(row)
    book.save(tmp_path / "book")
    assert "`fortran-batch punch`" in command("run", "book").stderr
    assert "y is column 2 (`heat`)" in command("punch", "book", "--program", "vc04").stderr


def test_a_tape_that_is_cut_after_a_job_does_not_cut_the_job_short(command, tmp_path):
    (tmp_path / "reel").write_bytes((tap(*map(ebcdic, SOURCE)) + MARK + tap(ebcdic("MORE")))[:-9])
    found = json.loads(command("audit", "reel", "--json").stdout)["verdicts"]
    assert [(each["subject"], each["verdict"]) for each in found] == [("The job", "sound"), ("The tape", "doubtful")]
