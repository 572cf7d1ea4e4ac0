import json
import os
import pty
import shutil
from xml.etree import ElementTree

import pytest
from pypdf import PdfReader

import fortran_batch
from tests.decks import golden, polfit_case, shipped
from tests.recorded import ROOT

REPORT, GOLDEN = "decks/polfit/report.deck", "goldens/polfit/report.tape9"
ODD_TITLE = r"$\FRAC{1$ <B>&"


def outcome(done):
    return done.returncode, done.stdout, done.stderr


def test_run_from_a_file_standard_input_or_a_mounted_tape(command):
    expected = (0, golden("polfit/report"), "")
    assert outcome(command("run", REPORT)) == expected
    assert outcome(command("run", "-", stdin=shipped("polfit/report"))) == expected
    assert outcome(command("run", "--tape", f"10={REPORT}")) == expected


def test_an_illegal_character(command):
    assert outcome(command("run", "decks/polfit/illegal-character.deck")) == (
        1,
        golden("polfit/illegal-character"),
        "decks/polfit/illegal-character.deck: card 11, columns 1-10: the letter O in a number; was a zero meant?\n"
        "    2.O       .46\n"
        "      ^\n",
    )


def test_repeats_are_summed_up(command):
    done = command("run", "-", stdin="\n".join(polfit_case([(f"{n}.5", "3 ") for n in range(200)])))
    assert len(done.stderr.splitlines()) < 25
    assert "and 195 more of this kind, the last at card 201" in done.stderr


def test_files_of_every_kind(command, tmp_path):
    assert outcome(command("run", REPORT, "--tape", "9=out", "--json", "json")) == (0, "", "")
    assert (tmp_path / "out").read_text() == golden("polfit/report")
    fits = json.loads((tmp_path / "json").read_text())
    assert [(fit["program"], fit["title"][:10]) for fit in fits] == [("polfit", "TEST CASE1"), ("polfit", "TEST CASE2")]
    assert fits[1]["coefficients"] == pytest.approx([0.2235357, 0.1270557], abs=5e-8)
    assert (
        command("run", "decks/fitlos/calibration.deck", "--punch", "cards", "--to", "p7b", "-o", "tape").returncode == 0
    )
    assert len((tmp_path / "cards").read_text().splitlines()) == 3
    assert command("diff", "goldens/fitlos/calibration.tape9", "tape").returncode == 0


def test_no_output_goes_over_an_input_or_is_left_half_written(command, tmp_path):
    shutil.copy(ROOT / REPORT, tmp_path / "deck")
    os.link(tmp_path / "deck", tmp_path / "alias")
    (tmp_path / "old").write_text("kept")
    before = sorted(os.listdir(tmp_path))
    for arguments in (
        ["run", "deck", "-o", "alias"],
        ["run", "deck", "-o", "old", "--json", "old"],
        ["run", "deck", "-o", "old", "--json", "no/such/folder"],
        ["run", "deck", "-o", "old", "--to", "cbn"],
        ["convert", "deck", "deck", "--to", "tap"],
        ["run", "missing", "-o", "old"],
    ):
        done = command(*arguments)
        assert (done.returncode, len(done.stderr.splitlines())) == (2, 1), arguments
    assert sorted(os.listdir(tmp_path)) == before
    assert ((tmp_path / "deck").read_text(), (tmp_path / "old").read_text()) == (shipped("polfit/report"), "kept")


def test_a_closed_pipe_is_quiet(command):
    reading, writing = os.pipe()
    os.close(reading)
    done = command("run", REPORT, stdout=writing)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, "")


def on_terminal(command, stream, *arguments, **options):
    screen, terminal = pty.openpty()
    command(*arguments, **{stream: terminal}, **options)
    os.write(terminal, b"<end>")
    shown = b""
    while not shown.endswith(b"<end>"):
        shown += os.read(screen, 4096)
    os.close(terminal)
    os.close(screen)
    return shown.decode().replace("\r\n", "\n")


def test_a_terminal_gets_paper_colour_and_progress(command, tmp_path):
    assert on_terminal(command, "stdout", "run", "decks/polfit/no-freedom.deck").startswith(
        "THREE POINTS, DEGREE 2                               ORDER OF FIT  2     NO. OF POINTS      3\n"
        "\n    COEFFICIENT   STANDARD ERROR\n\n"
    )
    (tmp_path / "changed").write_text(golden("polfit/report").replace("2.200000", "2.200001"))
    assert "2.20000\x1b[31m\x1b[1m1\x1b[0m" in on_terminal(command, "stdout", "diff", "changed", GOLDEN)
    endless = "    1 GO TO 1\n      END\n"
    assert "running [" in on_terminal(command, "stderr", "run", "-", "--time-limit", "0.9", stdin=endless)


def test_diff(command, tmp_path):
    assert outcome(command("diff", GOLDEN, "tapes/report-tape9.tap")) == (0, "The listings agree: 46 lines.\n", "")
    (tmp_path / "typed").write_bytes(golden("polfit/report").replace("2.200000", "2.200001").encode("utf-16"))
    assert [
        command("diff", GOLDEN, "typed", *flags).returncode for flags in ([], ["--last-digit", "1"], ["--rtol", "x"])
    ] == [1, 0, 2]
    assert command("diff", GOLDEN, "missing").returncode == 2


def test_replay_of_the_shipped_tree(command):
    done = command("replay", "decks", "goldens")
    count = len(list((ROOT / "decks").glob("*/*.deck")))
    assert (done.returncode, done.stdout.splitlines()[-1], done.stderr) == (0, f"{count} decks: {count} ok", "")


def test_replay_finds_and_updates(command, tmp_path):
    shutil.copytree(ROOT / "decks/vc04", tmp_path / "mine/sub")
    assert command("replay", "mine", "gold").stdout.endswith("2 decks: 2 no golden\n")
    assert command("replay", "mine", "gold", "--update").returncode == 0
    path = tmp_path / "gold/sub/report.tape9"
    assert path.read_text() == golden("vc04/report")
    path.write_text(golden("vc04/report").replace("0.994385", "0.994386"))
    assert [command("replay", "mine", "gold", *flags).returncode for flags in ([], ["--last-digit", "1"])] == [1, 0]
    shutil.copy(ROOT / REPORT, tmp_path / "mine/RUN.001")
    shutil.copy(ROOT / REPORT, tmp_path / "mine/RUN.002")
    (tmp_path / "mine/notes.txt").write_text("From the basement.\n")
    assert command("replay", "mine", "gold", "--update").returncode == 0
    assert sorted(path.name for path in (tmp_path / "gold").glob("*.*")) == ["RUN.001.tape9", "RUN.002.tape9"]
    assert command("replay", "nowhere", "gold").returncode == 2


def test_cards(command):
    assert command("cards", REPORT).stdout.splitlines()[:12] == [
        "       ....+....1....+....2....+....3....+....4....+....5....+....6....+....7....+....8",
        "    1 |TEST CASE1- LINEAR FIT - M.LIETZKE                   7 1 1   3 1                |",
        "          1-48 A48    title = 'TEST CASE1- LINEAR FIT - M.LIETZKE'",
        "         49-54 I6     K = 7",
        "         55-56 I2     N = 1",
        "         57-58 I2     I1 = 1",
        "         59-62 I4     I2 = 3",
        "         63-64 I2     I3 = 1",
        "    2 |1.0       .36                                                                   |",
        "          1-10 E10.0  x = 1",
        "         11-20 E10.0  y = 0.36",
        "         21-30 E10.0  weight = -0",
    ]
    assert "61-65 I5     NPRINT = 15" in command("cards", "decks/fortran/f2-rocket.deck").stdout


@pytest.mark.parametrize(
    ("program", "flags"),
    [
        ("polfit", ["--degree", "1"]),
        ("llsqf", []),
        ("dgjfit", []),
        ("vc04", []),
        ("fitlos", ["--degree", "2", "--joints", "3.5"]),
        ("nlsqf", ["--model", "b(1) + exp(log(b(2)))*x", "--start", "1,1", "--tolerance", "1e-6"]),
    ],
)
def test_punch_makes_a_deck_that_runs(command, program, flags):
    table = "My line;;\nnote;Out;In\n" + "".join(f"a;{2 * x + 1},5;{x}\n" for x in range(1, 8))
    done = command("punch", "-", "--program", program, "-x", "in", "-y", "2", *flags, stdin=table)
    (fit,) = fortran_batch.run_text(done.stdout).fits
    assert (done.stderr, fit["program"], fit["title"]) == ("", program, "MY LINE")
    assert fit.coefficients.ravel()[:2] == pytest.approx([1.5, 2], rel=1e-5)


@pytest.mark.parametrize(
    ("header", "flags", "weights"),
    [("x,y,w", [], [5, 7]), ("x,y,w", ["-x", "x"], [1, 1]), ("age,height,weight", [], [1, 1])],
)
def test_punch_takes_weights_unasked_only_from_x_y_and_w(command, header, flags, weights):
    deck = command("punch", "-", "--program", "polfit", *flags, stdin=f"{header}\n1,2,5\n3,4,7\n").stdout
    assert fortran_batch.run_text(deck).fits[0]["weights"].tolist() == weights


def test_punch_warns_of_lost_digits(command):
    done = command("punch", "-", "--program", "polfit", stdin="-0.12345678912 1.5e-30\n2 1234567890123\n")
    assert done.stdout.splitlines()[1:3] == ["-.12345679   1.5E-30", "       2.01.23457E12"]
    assert [line.split(": ")[2] for line in done.stderr.splitlines()] == ["line 1", "line 2"]


def test_a_title_is_plain_text_in_every_output(command, tmp_path):
    (tmp_path / "deck").write_text(shipped("polfit/report-case1").replace("TEST CASE1- LI", ODD_TITLE))
    assert ODD_TITLE in command("run", "deck", "--json", "json", "--plot", "plot.svg", "--pdf", "paper.pdf").stdout
    assert command("run", "deck", "--plot", "plot.pdf").returncode == 0
    assert ODD_TITLE in json.loads((tmp_path / "json").read_text())[0]["title"]
    assert ODD_TITLE in "".join(ElementTree.parse(tmp_path / "plot.svg").getroot().itertext())
    assert ODD_TITLE in PdfReader(tmp_path / "paper.pdf").pages[0].extract_text()
    assert ODD_TITLE in command("audit", "deck").stdout


@pytest.mark.parametrize(
    "name",
    [
        "fitlos/calibration",
        "dgjfit/basis-and-equations",
        "dgjfit/sample",
        "llsqf/table1",
        "nlsqf/report",
        "vc04/weighted",
    ],
)
def test_every_kind_of_fit_is_drawn(command, tmp_path, name):
    assert command("run", f"decks/{name}.deck", "--plot", "plot.pdf").returncode == 0
    assert len(PdfReader(tmp_path / "plot.pdf").pages) == len(fortran_batch.run_text(shipped(name)).fits)


def test_fanfold_obeys_carriage_control(command, tmp_path):
    job = "      PRINT 1\n    1 FORMAT (2H1A/2H+B/2H C/2H0D/2H1E)\n      END\n"
    command("run", "-", "--pdf", "paper.pdf", stdin=job)
    first, second = PdfReader(tmp_path / "paper.pdf").pages
    heights = [float(operands[5]) for operands, operator in first.get_contents().operations if operator == b"Tm"]
    assert [(heights[0] - height) / 12 for height in heights] == [0, 0, 1, 3]
    assert second.extract_text().strip() == "E"


def test_without_the_extra_the_message_says_how_to_get_it(command, tmp_path):
    done = command("run", REPORT, "--plot", "plot.png", prelude="import sys; sys.modules['matplotlib'] = None")
    assert (done.returncode, done.stdout, (tmp_path / "plot.png").exists()) == (2, "", False)
    assert "pip install '.[plot]'" in done.stderr


def test_version_and_help(command):
    assert command("--version").stdout == f"fortran-batch {fortran_batch.__version__}\n"
    for name in ("run", "diff", "replay", "audit", "cards", "convert", "punch"):
        assert f"Examples:\n    fortran-batch {name}" in command(name, "--help").stdout
