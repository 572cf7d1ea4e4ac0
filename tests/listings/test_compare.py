import random
import re
from decimal import Decimal

import pytest

from fortran_batch.listings import compare as comparing
from fortran_batch.listings.compare import compare
from fortran_batch.listings.differences import describe
from fortran_batch.listings.tolerance import Tolerance
from tests.decks import golden

EXACT, SAME, ONE_UNIT = Tolerance(), Tolerance(last_digit=0), Tolerance(last_digit=1)
LOOSE, TYPED = Tolerance(rtol=Decimal("0.5")), Tolerance(ignores_layout=True)
REPORT = golden("polfit/report").splitlines()


@pytest.mark.parametrize(
    ("actual", "expected", "tolerance", "agree"),
    [
        ("0 1.50E 02", "0 1.50E+02", EXACT, False),
        ("0 1.50E 02", "0 1.50D+02", SAME, True),
        ("0 0.150+03", "0 1.50E 02", SAME, True),
        ("0 0.150-103", "0 0.151-103", ONE_UNIT, True),
        ("0 10.000000E-01", "0  1.000000E 00", SAME, True),
        ("0 -0.      -0", "0  0.       0", SAME, True),
        ("0 1.234567E 02", "0 1.234568E 02", ONE_UNIT, True),
        ("0 1.234567E 02", "0 1.234569E 02", ONE_UNIT, False),
        ("0 1.234567E 02", "0 1.234567E 03", ONE_UNIT, False),
        ("0 9.999999E-01", "0 1.000000E 00", ONE_UNIT, True),
        ("0 0.          ", "0 1.490116E-08", ONE_UNIT, False),
        ("0 0.           X", "0 1.490116E-08 X", Tolerance(atol=Decimal("1e-7")), True),
        ("0 1.21E 02-3.41E-011.51E 00", "0 1.22E 02-3.42E-011.52E 00", ONE_UNIT, True),
        ("0 12.3412.34", "0 12.3512.33", ONE_UNIT, True),
        ("0X=1.25CM", "0X=1.26CM", ONE_UNIT, True),
        ("0 1.1", "0 1.0", Tolerance(rtol=Decimal("0.1")), True),
        ("0 1.2", "0 1.0", Tolerance(rtol=Decimal("0.1")), False),
        ("0 1.0000000000000001D+00", "0 1.0000000000000003D+00", ONE_UNIT, False),
        ("0 N = 100", "0 N = 101", LOOSE, False),
        ("0 CASE1 1.0", "0 CASE2 1.0", LOOSE, False),
        ("0 MEAN 1.0", "0 MODE 1.0", LOOSE, False),
        ("0 1.0", "0 1.0 2.0", LOOSE, False),
        ("11.5", "01.5", LOOSE, False),
        ("0 1.0   2.0", "0 1.0       2.0", LOOSE, False),
        ("0 A 1.0   2.0", "a 1.0\n2.0", TYPED, True),
        ("0 A 1.0   2.0", "B 1.0\n2.0", TYPED, False),
        ("0 N 7 1.0   2.0", "1.0\n2.0", TYPED, True),
        ("0 N 7 1.0   2.0", "1.0", TYPED, False),
        ("    2.5\n    3.5", "12.5\n13.5", TYPED, False),
        ("    2.5", "-2.5", TYPED, False),
        ("0 N 7 1.0   2.0", "", TYPED, False),
        ("1A\n0B\n+ C\n1D", "A\n\nBC\n\fD", EXACT, True),
        ("1A\n0B\n1D", "\fA\n\nB\n\f\nD\n\f", EXACT, True),
        ("1A\n0B\n1D", "A\n\nB\nD", EXACT, False),
        ("1A\n0B\n1D", "A\nB\n\fD", EXACT, False),
        ("1A  \n", "1A", EXACT, True),
    ],
)
def test_what_agrees(actual, expected, tolerance, agree):
    for sides in ((actual, expected), (expected, actual))[: 1 if tolerance.rtol else 2]:
        assert (compare(*(side.split("\n") for side in sides), tolerance).count == 0) == agree


def test_the_report_gives_page_line_and_column_and_ends_with_the_worst():
    changed = [line.replace("8.894838", "8.894839").replace("1.608318", "1.608328") for line in REPORT]
    assert list(describe(compare(changed, REPORT, ONE_UNIT))) == [
        "page 2, line 14 (line 39 of the file), column 28:",
        "  actual |0    1.112926E 00    1.608328E-04    1.707432E-02    7.000000E 00",
        "  golden |0    1.112926E 00    1.608318E-04    1.707432E-02    7.000000E 00",
        " " * 37 + "^",
        "The listings differ in 1 line.",
        "Worst difference: 1.608328E-04 against 1.608318E-04, at page 2, line 14 (line 39 of the file), column 22: "
        "10 units in the last place, relative 6.2e-06.",
    ]


@pytest.mark.parametrize(
    "slip",
    [lambda text: text.replace("ERROR OF FIT", "ERROR FIT", 1), lambda text: text.replace(REPORT[9] + "\n", "")],
)
def test_a_typed_listing_gets_back_in_step_after_a_gap(slip):
    typed = slip(golden("polfit/report")).replace("8.894838", "9.999999").splitlines()
    comparison = compare(REPORT, typed, TYPED)
    assert (comparison.count, comparison.worst.golden.text) == (2, "9.999999E-05")


def test_a_missing_line_is_one_difference():
    short = REPORT[:9] + REPORT[10:]
    assert next(describe(compare(short, REPORT, EXACT))) == "page 1, line 10: only in the golden listing"
    assert [compare(*sides, EXACT).count for sides in ((short, REPORT), (REPORT, short))] == [1, 1]


@pytest.mark.parametrize(
    "tolerance", [EXACT, ONE_UNIT, Tolerance(rtol=Decimal("1e-6")), Tolerance(atol=Decimal("2e-7"))]
)
def test_screening_by_arrays_changes_nothing(tolerance, monkeypatch):
    chance, lines = random.Random(10), REPORT * 40
    changed = [
        "".join(
            chance.choice("0123456789")
            if sign.isdigit() and (line[at + 1 : at + 2] == "E" or chance.random() < 0.002)
            else sign
            for at, sign in enumerate(line)
        )
        if line[0] == "0" and "." in line
        else line
        for line in lines
    ]
    screened = list(describe(compare(changed, lines, tolerance)))
    monkeypatch.setattr(comparing, "_WORTH_SCREENING", 10**9)
    assert screened == list(describe(compare(changed, lines, tolerance)))
    assert "more" in screened[-3]


DATED = ["1RUN OF 12/03/66  PAGE 1", " X= 1.500", " TIME USED 3.2 SEC", " Y= 2.500"]


@pytest.mark.parametrize(
    ("other", "layout_ignored"),
    [
        (["1RUN OF 01/05/67  PAGE 1", " X= 1.500", " TIME USED 4.7 SEC", " Y= 2.500"], False),
        ([" X= 1.500", " Y= 2.500"], False),
        (["RUN OF 01/05/67  PAGE 1", "X= 1.500", "TIME USED 4.7 SEC", "Y= 2.500"], False),
        (["RUN OF 1/5/67", "X=1.500 Y=2.500"], True),
    ],
)
def test_ignored_lines(other, layout_ignored):
    tolerance = Tolerance(ignores_layout=layout_ignored, ignored=(re.compile("^RUN OF"), re.compile("TIME USED")))
    assert compare(DATED, other, tolerance._replace(ignored=())).count > 0
    assert compare(DATED, other, tolerance).count == 0
    changed = [line.replace("2.500", "2.600") for line in other]
    assert next(describe(compare(DATED, changed, tolerance))).startswith("page 1, line 4, column")


TABLE = [f" {row:5}{row * 0.37:10.3f}{row * row * 1.1:10.2f}" for row in range(1, 41)]


@pytest.mark.parametrize("tolerance", [EXACT, TYPED])
@pytest.mark.parametrize("kept", [TABLE[:11], TABLE[29:], TABLE[:5] + TABLE[34:]], ids=["start", "end", "both ends"])
def test_missing_lines_are_counted(kept, tolerance):
    assert "29 lines are missing from the golden listing." in describe(compare(TABLE, kept, tolerance))
    assert "29 lines are missing from the actual listing." in describe(compare(kept, TABLE, tolerance))


def test_a_missing_number_is_no_missing_line():
    shorter = [*TABLE[:7], TABLE[7][:-10], *TABLE[8:]]
    assert not any("missing" in line for line in describe(compare(TABLE, shorter, TYPED)))
