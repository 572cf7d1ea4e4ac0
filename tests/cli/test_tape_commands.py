import json
import os
import signal
import subprocess
import sys
import time

import pytest
from pypdf import PdfReader

import fortran_batch
from tests.cli.test_commands import on_terminal, outcome
from tests.decks import golden, shipped
from tests.media.support import IMAGES, LABELLED, MARK, data_set, ebcdic, tap, volume
from tests.recorded import ROOT


def test_inspect_agrees_with_hetmap(command):
    found = json.loads(command("inspect", LABELLED, "--json").stdout)
    assert [found[key] for key in ("container", "code", "labels", "volume")] == ["aws", "EBCDIC", "OS/360", "FIT001"]
    keys = "number", "name", "record_format", "record_length", "kind"
    assert [[file[key] for key in keys] for file in found["files"] if file["kind"] != "labels"] == [
        [2, "FIT.SOURCE", "FB", 80, "source"],
        [5, "FIT.LISTING", "FBA", 133, "listing"],
        [8, "FIT.VARIABLE", "VBA", 137, "listing"],
        [11, "FIT.MACHINE", "VBM", 137, "listing"],
    ]


def test_inspect_shows_an_empty_data_set(command):
    assert command("inspect", IMAGES / "cases/empty-dataset.tap").stdout.splitlines()[4:8] == [
        "file  name   kind    code    format  length  records  first line",
        "   1  -      labels  EBCDIC  F           80        3  VOL1TEST01",
        "   -  EMPTY  empty   -       -            -        0",
        "   2  -      labels  EBCDIC  F           80        2  EOF1EMPTY",
    ]


@pytest.mark.parametrize(
    ("content", "status", "container", "kinds"),
    [
        (b"", 0, "text", []),
        (b"\x1f\x8b\x08" + bytes(range(256)), 0, None, []),
        (b"~raw77770003\n", 0, "text", ["binary"]),
        (b"x,y\n1,2\n~\n" + golden("vc04/report").encode(), 0, "text", ["data", "listing"]),
        ((IMAGES / "cases/cut.tap").read_bytes(), 1, "tap", ["data", "data"]),
        (b"9" * 2_000_003, 1, "text", []),
    ],
    ids=["empty", "gzip", "binary card", "table and listing", "cut", "one long line"],
)
def test_inspect_takes_any_file(command, tmp_path, content, status, container, kinds):
    (tmp_path / "file").write_bytes(content)
    done = command("inspect", "file", "--json")
    found = json.loads(done.stdout)
    assert (done.returncode, found["container"], [file["kind"] for file in found["files"]]) == (
        status,
        container,
        kinds,
    )


@pytest.mark.parametrize(
    ("deck", "expected"),
    [
        ("polfit/report", ["polfit", None, "ibm7090", False]),
        ("fortran/f2-rocket", ["fortran", "fortran2", "ibm7090", False]),
        ("fortran/g-bytes", ["fortran", "g", "ibm360", False]),
    ],
)
def test_inspect_names_the_machine_that_the_deck_was_recorded_on(command, deck, expected):
    (job,) = json.loads(command("inspect", f"decks/{deck}.deck", "--json").stdout)["files"][0]["jobs"]
    assert [job[key] for key in ("program", "dialect", "machine", "machine_is_guess")] == expected
    assert job["machine"] in job["evidence"][0]["machines"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (golden("polfit/report"), "this is a listing"),
        (golden("dgjfit/sample"), "this is a listing"),
        (golden("fitlos/calibration"), "this is a listing"),
        ("~raw77770003\n", "these are binary cards"),
    ],
    ids=["polfit", "dgjfit", "fitlos", "binary"],
)
def test_run_says_what_is_no_deck(command, content, message):
    done = command("run", "-", stdin=content)
    assert (done.returncode, len(done.stderr.splitlines()), message in done.stderr) == (2, 1, True)


@pytest.mark.parametrize(
    "job", ["      X = (\n      END\n", "      SUBROUTINE S\n      END\n"], ids=["error", "no main"]
)
@pytest.mark.parametrize("to", ["text", "tap"])
def test_a_job_that_was_not_run_leaves_its_outputs_alone(command, tmp_path, job, to):
    names = {"-o": "out", "--json": "json", "--pdf": "pdf", "--punch": "cards", "--plot": "plot.png"}
    for name in names.values():
        (tmp_path / name).write_text("kept")
    done = command("run", "-", "--to", to, *(word for pair in names.items() for word in pair), stdin=job)
    assert (done.returncode, done.stdout) == (1, "")
    assert {path.name: path.read_text() for path in tmp_path.iterdir() if path.is_file()} == dict.fromkeys(
        names.values(), "kept"
    )


def test_record_length_from_python(tmp_path):
    cards = shipped("polfit/report").splitlines()
    (tmp_path / "tape").write_bytes(tap(b"".join(ebcdic(card, 72) for card in cards)))
    assert fortran_batch.run(tmp_path / "tape", record_length=72).listing == golden("polfit/report")


def test_extract_uses_safe_names_and_overwrites_nothing(command, tmp_path):
    words = bytes(range(256))
    sets = (
        data_set("F0008000080", ebcdic("ONE"), name="../../UP"),
        data_set("F0008000080", ebcdic("TWO"), name="../../UP"),
        data_set("U0025600000", words, words, name="/"),
    )
    (tmp_path / "tape").write_bytes(volume(*sets))
    assert command("inspect", "tape", "--extract", "out").returncode == 0
    expected = {"002-up.txt": b"ONE\n", "005-up.txt": b"TWO\n", "008-binary.bin": 2 * words}
    assert {path.name: path.read_bytes() for path in (tmp_path / "out").iterdir()} == expected
    (tmp_path / "out/002-up.txt").unlink()
    (tmp_path / "out/005-up.txt").write_text("edited")
    again = command("inspect", "tape", "--extract", "out")
    assert (again.returncode, "005-up.txt: this is there already" in again.stderr) == (2, True)
    assert ((tmp_path / "out/005-up.txt").read_text(), len(os.listdir(tmp_path / "out"))) == ("edited", 2)


def test_convert_gives_the_good_records_and_status_1(command):
    done = command("convert", IMAGES / "cases/cut.tap", "-", "--to", "text", "--file", "2")
    assert (done.returncode, done.stdout.splitlines()) == (1, [f"SECOND {number}" for number in range(19)])


@pytest.mark.parametrize("listing", ["1A\n0B\n+ C\n1D\n", "A\n\nBC\n\fD\n", "\fA\n\nBC\n\f\nD\n", "1A\n0BC\n~\n D\n"])
def test_print_takes_a_listing_of_any_kind(command, listing):
    assert outcome(command("print", "-", stdin=listing)) == (0, "A\n\nBC\n\fD\n", "")


def test_a_pdf_says_what_ran_off_the_paper(command, tmp_path):
    (tmp_path / "tape").write_bytes(tap(ebcdic("1" + "A" * 132), ebcdic("1" + "B" * 133)) + MARK)
    done = command("print", "tape", "--pdf", "paper.pdf")
    assert done.stderr == "tape: warning: the PDF lacks what lies past column 132, on 1 line from page 2 on\n"
    assert [page.extract_text().strip() for page in PdfReader(tmp_path / "paper.pdf").pages] == ["A" * 132, "B" * 132]


def test_example(command, tmp_path):
    names = [line.split()[0] for line in command("example").stdout.splitlines()]
    assert {f"{path.parent.name}/{path.stem}" for path in ROOT.glob("decks/*/*.deck")} <= set(names)
    assert command("example", "polfit").stdout == shipped("polfit/report")
    assert outcome(command("example", "polfit/reprot"))[::2] == (
        2,
        "there is no sample named 'polfit/reprot'; was polfit/report meant?\n",
    )
    (tmp_path / "mine/decks").mkdir(parents=True)
    (tmp_path / "mine/decks/wind.csv").write_text("my own")
    assert (command("example", "--copy", "mine").returncode, os.listdir(tmp_path / "mine")) == (2, ["decks"])


@pytest.mark.parametrize(
    "arguments",
    [
        ["run", "deck"],
        ["run", "deck", "-o", "-"],
        ["run", "deck", "-o", "/dev/stdout"],
        ["run", "deck", "--json", "-"],
        ["audit", "deck", "--brief"],
        ["convert", "deck", "-", "--to", "text"],
        ["inspect", "deck"],
        ["print", "deck"],
        ["diff", "deck", "goldens/vc04/report.tape9"],
        ["punch", "table", "--program", "polfit"],
    ],
    ids=" ".join,
)
def test_no_deck_gives_the_terminal_orders(command, tmp_path, monkeypatch, arguments):
    monkeypatch.setenv("NO_COLOR", "1")
    title = "Q\x1b[2J\x9b2J\x07Z"
    (tmp_path / "deck").write_text(shipped("polfit/report-case1").replace("TEST CASE1", title))
    (tmp_path / "table").write_text(f"{title} and more words than that\n" + "x,y\n1,2\n3,4\n5,7\n" + "8,9\n" * 99)
    shown = on_terminal(command, "stdout", *arguments)
    assert ("2J" in shown, set(shown) & set("\x1b\x9b\x07")) == (True, set())


def test_nor_does_a_message(command):
    done = command("punch", "-", "--program", "polfit", stdin="x,y\n" + "1,2\n" * 99 + "3,\x1b[2J\n")
    assert "`?[2J`" in done.stderr


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP])
def test_a_signal_leaves_no_unfinished_file(tmp_path, number):
    (tmp_path / "job").write_text("    1 GO TO 1\n      END\n")
    job = subprocess.Popen(
        [sys.executable, "-m", "fortran_batch", "run", "job", "-o", "out"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
    )
    while len(os.listdir(tmp_path)) < 2 and job.poll() is None:
        time.sleep(0.02)
    time.sleep(0.2)
    job.send_signal(number)
    assert (job.wait(), os.listdir(tmp_path)) == (128 + number, ["job"])


def test_numpy_may_count_in_32_bits_as_it_did_on_windows(command, tmp_path):
    narrow = (
        "import numpy as np; wide = np.arange; "
        "np.arange = lambda *a, **k: wide(*a, **{'dtype': np.int32} | k if all(type(n) is int for n in a) else k)"
    )
    # Enough cases for the array code to write them.
    (tmp_path / "deck").write_text("".join(shipped("polfit/report").splitlines(keepends=True)[:-1]) * 100)
    assert command("run", "deck", prelude=narrow).stdout == golden("polfit/report") * 100
