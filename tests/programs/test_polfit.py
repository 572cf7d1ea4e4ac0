import random

import numpy as np
import pytest

import fortran_batch
from fortran_batch.formats import column_reader, column_writer
from fortran_batch.machines.ibm709x import single as ibm709x_single
from fortran_batch.programs.polfit import cards
from tests.decks import codes, fields, golden, polfit_case, polfit_control, run, shipped
from tests.recorded import ROOT

LINE = [(1.0, 2.1), (2.0, 3.9), (3.0, 6.2), (4.0, 7.9)]
NEXT = shipped("polfit/report-case2").splitlines()

SAID = {
    "degree2-weights": ["no-title"],
    "degree3-pages": ["zero-x"],
    "degree4-symmetric": ["zero-x", "no-title"],
    "degree5-extra16": ["no-title"],
    "degree7-250points": ["degree-7"],
    "degree7-positive": ["degree-7", "negative-variance"],
    "illegal-character": ["illegal-character"],
    "minimum-output-unread-cards": ["unread-extra", "unread-cards"],
    "no-freedom": ["no-freedom"],
    "singular": ["failed-case"],
    "statement80": ["no-title"],
    "too-many-points": ["failed-case"],
    "x-zero-and-exact-fit": ["zero-x"],
}


@pytest.mark.parametrize("name", sorted(path.stem for path in (ROOT / "decks/polfit").glob("*.deck")))
def test_each_recorded_tape_byte_for_byte_with_its_warnings(name):
    result = fortran_batch.run(ROOT / "decks/polfit" / f"{name}.deck")
    assert result.listing == golden(f"polfit/{name}")
    assert codes(result) == SAID.get(name, [])
    assert result.status == (name in ("illegal-character", "singular", "too-many-points"))


def test_a_defect_is_named_with_its_card_and_the_way_out():
    (warning,) = run(shipped("polfit/x-zero-and-exact-fit")).warnings
    assert str(warning).startswith("deck: card 2, columns 1-10: warning: x = 0 spoils the fit")
    assert "--machine modern" in warning.message


@pytest.mark.parametrize("name", [name for name in SAID if name not in ("illegal-character", "singular", "no-freedom")])
def test_modern_mends_each_defect(name):
    result = run(shipped(f"polfit/{name}"), machine="modern")
    assert codes(result) == []
    assert len(result.fits) == sum(
        card[48:54].strip() not in ("", "0") and "." not in card[48:] for card in shipped(f"polfit/{name}").splitlines()
    )
    assert all("ORDER OF FIT" in line for line in result.listing.splitlines() if line.startswith("1"))
    for fit in result.fits:
        expected = np.polynomial.Polynomial.fit(fit["x"], fit["y"], fit["degree"], w=np.sqrt(fit["weights"]))
        np.testing.assert_allclose(np.polynomial.Polynomial(fit.coefficients)(fit["x"]), expected(fit["x"]), atol=1e-8)
        assert (fit["standard_errors"] >= 0).all()


def test_modern_takes_degree_20_and_keeps_to_the_paper():
    result = run(*polfit_case([(x / 4, float(x % 5)) for x in range(300)], 20, i1=0, i3=1), machine="modern")
    assert (result.status, len(result.fits[0].coefficients)) == (0, 21)
    assert max(map(len, result.listing.splitlines())) <= 132


@pytest.mark.parametrize("degree", [0, 8, -1])
def test_a_degree_out_of_range_is_refused_and_the_tape_goes_on(degree):
    result = run(*polfit_case(LINE, degree, i2=8), fields(*range(7)), fields(7), *NEXT)
    assert (result.status, result.errors[0].place[1:4]) == (1, (1, 55, 56))
    assert result.listing.endswith(golden("polfit/report-case2"))


def test_a_singular_case_skips_its_extra_cards_even_when_i1_is_negative():
    result = run(*polfit_case([(2.0, 1.0)] * 3, i1=-1, i2=1), fields(1.0), *NEXT)
    assert result.listing.endswith("0SINGULAR MATRIX\n" + golden("polfit/report-case2"))


def test_an_illegal_character_among_the_extra_x_ends_the_table_there():
    result = run(*polfit_case(LINE, i1=0, i2=9), fields(*[1.0] * 7), fields("2.0", "X"), *NEXT)
    lines = result.listing.splitlines()
    assert [line.endswith("1.000000E 00") for line in lines[-11:-3]] == [False, *[True] * 7]
    assert (lines[-1], result.errors[0].place[1:4]) == ("0EXECUTION TERMINATED BY EXEM.", (7, 11, 20))


def test_an_overflowing_scale_is_named():
    assert codes(run(*polfit_case([(x * 1e5, float(x % 3)) for x in range(1, 12)], 4))) == ["scale-range"]


def test_a_fault_on_the_370_keeps_the_cases_before_it():
    result = run(*polfit_case(LINE), *polfit_case([(0.0, 1.0)] * 3), machine="ibm370")
    assert (len(result.fits), codes(result)) == (1, ["divide-check", "failed-case"])


def test_batching_changes_no_digit_and_no_message(monkeypatch):
    chance, deck = random.Random(8), []
    for _ in range(150):
        size, degree, extra = (
            10.0 ** chance.choice((0, 0, 0, -9, 6)),
            chance.randint(0, 7),
            chance.choice((0, 0, 3, 25)),
        )
        points = [
            (
                f"{chance.randint(-4, 9) * size:.1E}",
                chance.choice((f"{chance.gauss(0, 1):.4f}",) * 30 + ("0.", "7 ")),
                chance.choice(("", "2.5")),
            )
            for _ in range(chance.randint(1, 30))
        ]
        deck += polfit_case(points, degree, i1=chance.randint(0 if extra else -1, 1), i2=extra, i3=chance.randint(0, 1))
        deck += [fields(*[chance.choice(("1.5", "-2.", "0."))] * 7) for _ in range(-(-extra // 7))]

    def outcome():
        result = run(*deck)
        return result.listing, result.warnings, result.errors, [fit.to_json() for fit in result.fits]

    together = outcome()
    monkeypatch.setattr(cards, "_BATCH_CARDS", 0)
    for module, name in ((column_reader, "FEW_CARDS"), (column_writer, "FEW_ROWS"), (ibm709x_single, "_FEW")):
        monkeypatch.setattr(module, name, 10**9)
    assert together == outcome()
    assert len(together[3]) > 80


@pytest.mark.parametrize(
    ("card", "code", "columns", "value", "words"),
    [
        ("3         6.2", "no-point", (1, 10), 3e9, "`3` reads as 3E+09"),
        ("  3.0E+1  6.2", "exponent-blanks", (1, 10), 0.0, "blanks after an exponent"),
        ("3.0 6", "blank-inside", (1, 10), 3.006, "a blank inside"),
        ("3.0.1     6.2", "stray-point", (1, 10), 30.1, "stray decimal point"),
        ("        3.25", "straddle", (9, 12), 3.0, "`3.25` straddles"),
        ("3.0       6.2-", "trailing-minus", (11, 20), 3.0, "not its sign"),
        ("3.0      -6.2", "straddle", (10, 13), 3.0, "`-6.2` straddles"),
        ("3.0                 6.2", "blank-field", (11, 20), 3.0, "y is blank"),
        ("", "blank-card", (0, 0), 0.0, "a blank card"),
        ("3.0       6.2".ljust(80) + "NOTE", "past-column-80", (81, 84), 3.0, "past column 80"),
    ],
)
def test_a_silent_slip_gets_the_machines_result_and_a_warning(card, code, columns, value, words):
    deck = polfit_case(LINE)
    deck[3] = card
    result = run(*deck)
    (warning,) = [warning for warning in result.warnings if warning.code == code]
    assert (result.status, warning.place[1:4]) == (0, (4, *columns))
    assert words in warning.message
    assert result.fits[0]["x"][2] == pytest.approx(value)


@pytest.mark.parametrize(
    ("card", "cause"),
    [
        ("3.O       6.2", "the letter O in a number; was a zero meant?"),
        ("l.5       6.2", "was a one meant?"),
        ("3.0\t6.2", "a tab"),
        ("3.0,6.2", "comma-separated data"),
        ("3,0       6,2", "a decimal comma"),
        ("       30J       6.2", "overpunch, the digit 1 under a - sign"),
        ("**********6.2", "overflow stars"),
        (polfit_control(3, title="THE NEXT CASE"), "does the count on the control card agree"),
    ],
)
def test_an_error_gets_a_likely_cause(card, cause):
    result = run(polfit_control(2), fields(1.0, 1.0), card)
    assert (result.status, result.errors[0].place.card) == (1, 3)
    assert cause in result.errors[0].message


def test_counts_that_disagree_with_the_cards():
    assert "cut short" in run(*polfit_case(LINE)[:-1]).errors[0].message
    too_few = [polfit_control(3), *polfit_case(LINE)[1:]]
    assert "counts on card 1 agree" in run(*too_few).warnings[0].message
    assert "counts on card 1 agree" in run(*too_few, *NEXT).warnings[0].message
    assert codes(run(f"{'CASE':48}    4  1", *polfit_case(LINE)[1:])) == ["unpacked-integer", "cut-short"]
    short = shipped("polfit/report-case1").replace("3.0       .62\n", "")
    assert set(codes(run(short))) == {"blank-field"}
    assert "card 1 is blank" in run("", *NEXT).warnings[0].message
    assert "a tab" in run("CASE\t4 1 1", *polfit_case(LINE)[1:]).errors[0].message


@pytest.mark.parametrize(
    ("deck", "message"), [("", "empty"), ("\n\n", "empty"), ("x,y\n1,2\n3,4\n", "punch"), ("HELLO\n", "--program")]
)
def test_a_file_that_is_no_deck(deck, message):
    with pytest.raises(fortran_batch.BatchError, match=message):
        fortran_batch.run_text(deck)
