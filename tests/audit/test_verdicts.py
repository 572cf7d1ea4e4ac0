from decimal import Decimal

import pytest

from fortran_batch.audit.deck import audit
from fortran_batch.audit.judge import judge
from fortran_batch.batch.job import Setup
from fortran_batch.formats.parser import Field
from fortran_batch.media.source import Source
from tests.decks import golden, polfit_case, shipped


def verdicts(deck):
    return audit(Source.of_text(deck, "deck"), None, None, Setup()).verdicts


@pytest.mark.parametrize(
    ("printed", "true", "right"),
    [
        ("1.278571E-01", 0.127857142857, 7),
        ("3.478572E-01", 0.347857142857, 6),
        ("9.999996E-01", 1.0, 6),
        ("3.542731E-03", 3.5427419e-3, 5),
        ("-1.500000E 00", 1.5, 0),
        ("4.472125E-01", 0.0, 0),
        ("0.", 0.25, 0),
        ("*****", 1.0, 0),
    ],
)
def test_counting_the_digits_that_were_right(printed, true, right):
    assert judge("", printed, Decimal(true)).right == right


def test_a_zero_in_an_e_field_has_the_digits_of_its_format():
    tiny = Decimal("-5E-11")
    assert judge("", " -0.            ", tiny)[3:6] == judge("", "0.00000000E+00", tiny)[3:6] == (8, 0, 0)
    assert judge("", "  0.   ", tiny, field=Field("F", 7, 3)).merit > 4


def test_a_field_that_did_not_hold_its_number_has_no_digits():
    cut = judge("", "345.678", Decimal("12345.678"), is_about_zero=True, held=Decimal("12345.678"))
    assert (cut.is_cut, cut.merit, judge("", "*******", Decimal(1), is_about_zero=True).merit) == (True, 0, 0)


@pytest.mark.parametrize(
    ("name", "words", "cause"),
    [
        ("polfit/report", ["sound", "sound"], None),
        ("polfit/x-zero-and-exact-fit", ["wrong", "sound"], "x = 0"),
        ("polfit/degree7-positive", ["wrong"], "degree 7"),
        ("polfit/degree7-250points", ["wrong"], "degree 7"),
        ("polfit/singular", ["no result", "sound"], "singular"),
        ("polfit/minimum-output-unread-cards", ["sound", "no result"], None),
        ("fitlos/calibration", ["unchecked"], "single precision"),
        ("vc04/report", ["sound"], None),
        ("llsqf/table1", ["sound"], None),
        ("nlsqf/report", ["sound"], "stopped short"),
        ("dgjfit/basis-and-equations", ["sound", "sound"], None),
        ("fortran/f2-rocket", ["sound"], "a long sum"),
        ("polfit/illegal-character", ["sound", "no result"], None),
        ("fortran/f2-primes", ["doubtful", "doubtful"], "the compiler reordered"),
    ],
)
def test_verdicts(name, words, cause):
    found = verdicts(shipped(name))
    assert [verdict.word for verdict in found] == words
    assert cause in found[0].causes[0].sentence if cause else not found[0].causes


@pytest.mark.parametrize(
    "name",
    [
        "polfit/report",
        "fitlos/calibration",
        "vc04/report",
        "vc04/weighted",
        "llsqf/table1",
        "nlsqf/report",
        "dgjfit/sample",
    ],
)
def test_each_figure_is_shown_as_the_page_printed_it(name):
    figures = [figure for verdict in verdicts(shipped(name)) for figure in verdict.figures]
    assert len(figures) >= 4
    assert [figure for figure in figures if figure.printed not in golden(name)] == []


def test_rounding_alone_can_make_a_fit_wrong():
    (verdict,) = verdicts("\n".join(polfit_case([(300.0 + n, 1.5 * n + n % 3) for n in range(12)], 2)))
    assert verdict.word == "wrong"
    assert "cancellation" in [cause.kind for cause in verdict.causes]
