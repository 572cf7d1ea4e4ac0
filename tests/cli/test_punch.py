"""`punch` on tables as users have them, and the decks that it makes."""

import io
import json
import re
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from click.testing import CliRunner
from openpyxl import Workbook

import fortran_batch
from fortran_batch.characters import FORTRAN_CHARACTERS
from fortran_batch.cli.punch import punch
from fortran_batch.diagnostics import BatchError

HEADER = "Temp (°C),rain,Crop (t),Sigma"
TABLE = np.array([[1, 5, 3.1, 0.1], [2, 3, 4.9, 0.3], [3, 8, 7.4, 0.2], [4, 1, 8.7, 0.5], [5, 6, 11.2, 0.1]])
TEXT = "\n".join([HEADER, *(",".join(map(str, row)) for row in TABLE)])
TEMP, RAIN, CROP, SIGMA = TABLE.T


def punched(program, *flags, table=TEXT):
    return CliRunner().invoke(punch, ["-", "--program", program, *flags], input=table, catch_exceptions=False)


def fitted(program, *flags, table=TEXT):
    result = fortran_batch.run_text(punched(program, *flags, table=table).stdout)
    assert result.errors == []
    return result.fits[0]


def solution(columns, y=CROP, sigma=1.0):
    return pytest.approx(np.linalg.lstsq((np.array(columns) / sigma).T, y / sigma, rcond=None)[0], rel=1e-5)


@pytest.mark.parametrize(
    ("flags", "columns"),
    [
        ("-x temp -x rain", [TEMP**0, TEMP, RAIN]),
        ("-x rain -x temp --no-intercept", [RAIN, TEMP]),
        ("-x temp --degree 2 --no-intercept", [TEMP, TEMP**2]),
    ],
)
def test_dgjfits_terms(flags, columns):
    assert fitted("dgjfit", "-y", "crop", *flags.split()).coefficients == solution(columns)


def test_rows_too_long_for_a_card():
    table = np.random.default_rng(2).normal(size=(14, 10))
    text, flags = "\n".join(",".join(map(str, row)) for row in table), ["-y10", *(f"-x{n}" for n in range(1, 10))]
    model = "+".join(f"B({n})*X{n}" for n in range(1, 10))
    for program, more in (("dgjfit", ["--no-intercept"]), ("nlsqf", ["--model", model, "--start", "1," * 8 + "1"])):
        assert fitted(program, *flags, *more, table=text).coefficients == solution(table.T[:9], table[:, 9])


@pytest.mark.parametrize("program", ["polfit", "dgjfit", "vc04"])
def test_sigma_gives_the_weights(program):
    flags = "-x", "temp", "-y", "crop", "--sigma", "sigma"
    assert fitted(program, *flags).coefficients == solution([TEMP**0, TEMP], sigma=SIGMA)
    assert punched(program, *flags).stderr == ""
    assert "use --sigma" in punched(program, *flags[:4], "-w", "sigma").stderr


def test_constraints():
    a, b, c = fitted("dgjfit", "-y3", "--degree=2", "--constraint=1,2,4=5", "--constraint=0,1,0=2").coefficients
    assert (a + 2 * b + 4 * c, b, [c]) == (
        pytest.approx(5),
        pytest.approx(2),
        solution([TEMP**2 - 4], CROP - 1 - 2 * TEMP),
    )


@pytest.mark.parametrize(
    ("flags", "y"),
    [
        (["--model", "B(1)*temp+B(2)*rain"], CROP),
        (["--model", "y = B(1)*X1+B(2)*X(2)", "-x1", "-x2"], CROP),
        (["--model", "log(crop)=B(1)*temp+B(2)*rain"], np.log(CROP)),
    ],
)
def test_a_model_converges_on_the_hp(flags, y):
    fit = fitted("nlsqf", "-y", "crop", "--start", "1,1", *flags)
    assert (fit["converged"], fit["machine"], fit.coefficients) == (True, "hp1000", solution([TEMP, RAIN], y))


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("nlsqf --start 1 --model B(1)*EXP(-T/5)", "T is an unknown name"),
        ("nlsqf --start 1 --model B(1)*PI*X", "PI is an unknown name; write 3.14159"),
        ("nlsqf --start 1 --model B(1)*LN(X)", "LN is an unknown name"),
        ("nlsqf --start 1 --model B(1)*X -x1 -x2", "X is an unknown name"),
        ("nlsqf --start 1 --model B(1)*X(3) -x1 -x2", "only 2 columns"),
        ("nlsqf --start 1 --model B(1)*(X", "expected `)`"),
        ("nlsqf --start 1,1 --model B(2)*X", "B(1) is never used"),
        ("nlsqf --start 1 --model SQRT(Y)=B(1)*X", "before the equals sign"),
        ("polfit -x1 -x2", "use dgjfit or nlsqf"),
        ("polfit --no-intercept", "use dgjfit"),
        ("llsqf --sigma 4", "takes no weights"),
        ("dgjfit -x1 -x2 --degree 2", "the degree is 1"),
        ("dgjfit -x1 -x1", "one column twice"),
        ("dgjfit --constraint 1=0", "needs 2 factors"),
        ("dgjfit --sheet 2", "for an .xlsx workbook"),
    ],
)
def test_refusals(flags, message):
    with pytest.raises(BatchError, match=re.escape(message)):
        punched(*flags.split())


@pytest.mark.parametrize(
    ("term", "said"),
    [("X**(1/2)", "1/2 is 0"), ("(2*2/3*X)", "4/3 is 1"), ("X*2**(-1)", "is 0"), ("X*1/2+4/2+1./2", "")],
)
def test_a_division_of_integers_is_warned_of(term, said):
    warning = punched("nlsqf", "-x1", "-y3", "--start", "1", "--model", f"B(1)*{term}").stderr
    assert said in warning if said else not warning


@pytest.mark.parametrize("program", ["polfit", "fitlos", "dgjfit", "llsqf", "vc04", "nlsqf"])
def test_the_axes_names_travel_on_cards_that_any_keypunch_could_make(program):
    flags = "-x1", "-y3", *(["--model", "B(1)*X", "--start", "1"] if program == "nlsqf" else [])
    assert set(punched(program, *flags).stdout) <= FORTRAN_CHARACTERS | {"\n"}
    fit = fitted(program, *flags)
    assert (fit["x_name"], fit["y_name"]) == ("TEMP (°C)", "CROP (T)")


def test_a_plot_has_those_names_and_one_style_of_label(command, tmp_path):
    table = "Time,Counts\n" + "".join(f"{x},{32000 * 0.82**x:.0f}\n" for x in range(9))
    deck = punched("fitlos", "--log-y", table=table).stdout
    done = command("run", "-", "--plot", "plot.svg", "--json", "-", stdin=deck)
    texts = {text.strip() for text in ElementTree.parse(tmp_path / "plot.svg").getroot().itertext()}
    assert {"TIME", "COUNTS", "10000", "20000"} <= texts
    assert json.loads(done.stdout)[0]["x_name"] == "TIME"


def workbook(**sheets):
    book, stream = Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def test_a_workbook_gives_the_deck_that_its_text_would():
    content = workbook(Notes=[["Read me"]], Data=[HEADER.split(","), *TABLE.tolist()], More=[[1, 2], [3, 5]])
    done = punched("polfit", "-x", "temp", "-y", "crop", table=content)
    assert done.stdout == punched("polfit", "-x", "temp", "-y", "crop").stdout
    assert "sheet 'Data' is read" in done.stderr
    assert fitted("vc04", "--sheet", "more", table=content).coefficients.tolist() == [0.5, 1.5]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (workbook(Data=[["x", "y"], [1, 2], [2, "=A3*2"], [3, 4]]), r"line 3: `=A3\*2` in column 2 is not a number"),
        (workbook(Data=[[1, 2]])[:-40], "cannot be read"),
    ],
    ids=["a formula with no value", "cut short"],
)
def test_bad_workbooks(content, message):
    with pytest.raises(BatchError, match=message):
        punched("polfit", table=content)


def test_a_workbook_without_the_extra(monkeypatch):
    content = workbook(Data=[[1, 2]])
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(BatchError, match=r"fortran-batch\[xlsx\]"):
        punched("polfit", table=content)


@pytest.mark.parametrize(("flags", "said"), [("--degree 5", "is 2 or 3"), ("--degree 2 --joints 7", "joint 7 is not")])
def test_a_deck_that_fitlos_will_refuse_is_warned_of(flags, said):
    done = punched("fitlos", *flags.split())
    assert said in done.stderr
    assert fortran_batch.run_text(done.stdout).errors
