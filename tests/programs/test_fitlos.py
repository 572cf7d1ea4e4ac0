import numpy as np
import pytest

import fortran_batch
from tests.decks import codes, fields, fitlos_control, golden, run, shipped

POINTS = [(float(x), float(x * x), 1.0) for x in range(1, 10)]


def data_set(control, points=POINTS, joints=(), title="SET"):
    joint_cards = ["(16F5.0)", fields(*joints, width=5)] if joints else []
    return [title, control, "(3F10.0)", *(fields(*point) for point in points), *joint_cards, "  0"]


def changed(index, point):
    return [*POINTS[:index], point, *POINTS[index + 1 :]]


def test_every_division_of_two_parabolas_that_meet_at_4():
    result = run(shipped("fitlos/every-division"))
    assert codes(result) == []
    assert [fit["joints"].tolist() for fit in result.fits] == [
        [4],
        [3, 5.5],
        [2, 3.5, 5, 6.5],
        [4],
        [4],
        [2, 4, 6],
        [4],
        [3.5],
    ]
    for fit in (result.fits[index] for index in (0, 3, 4, 6)):
        np.testing.assert_allclose(fit.coefficients, [[1, 0, 0.5], [-23, 12, -1]], atol=1e-12)


def test_coefficient_cards_are_punched_unless_npunch_is_true():
    punched = run(*data_set(fitlos_control(2, 9, segments=2))).punched.splitlines()
    assert [float(card[40:].replace("E ", "E+")) for card in punched] == pytest.approx([1, 1])
    assert run(*data_set(fitlos_control(2, 9, flags="FFFT"))).punched == ""


def test_a_power_law_is_straight_in_logarithms_and_joints_are_in_the_datas_units():
    (fit,) = run(*data_set(fitlos_control(2, 9, joints=1, flags="FTTF"), joints=[5.0])).fits
    assert fit["joints"].tolist() == [5.0]
    np.testing.assert_allclose(fit.coefficients, [[0, 2, 0]] * 2, atol=1e-12)
    np.testing.assert_allclose(fit["fitted"], fit["y"])


def test_pages_have_at_most_22_lines():
    pages = golden("fitlos/x-sin-x").split("\n1")
    assert len(pages) > 6
    assert max(len(page.strip("\n").split("\n")) for page in pages) == 22


def test_any_format_and_a_repeat_that_starts_from_the_data_as_read():
    cards = ["".join(f"{int(x * 10):3}{int(y):3}  0" for x, y, _ in POINTS[at : at + 4]) for at in (0, 4, 8)]
    deck = ["SET", fitlos_control(2, 9, flags="FTTF"), "(4(F3.1,2F3.0))", *cards, "  1", fitlos_control(3, 9)]
    over_two_cards = [
        "SET",
        fitlos_control(3, 9),
        "(F5.0/2D5.0)",
        *(card for x, y, _ in POINTS for card in (f"{x:5}", f"{y:5}")),
    ]
    _, repeat, other = run(*deck, *over_two_cards).fits
    for fit in (repeat, other):
        np.testing.assert_allclose(fit.coefficients, [[0, 0, 1, 0]] * 2, atol=1e-10)
        assert fit["weights"].tolist() == [1] * 9


@pytest.mark.parametrize(
    ("cards", "message", "card"),
    [
        (data_set(fitlos_control(4, 9)), "must be 2 or 3", 2),
        (data_set(fitlos_control(2, 9, segments=5)), "too few distinct points", 2),
        (data_set(fitlos_control(2, 9, joints=1), joints=[2.0]), "too few distinct points in segment 1", 2),
        (data_set(fitlos_control(2, 9), [(1.0, 1.0, 1.0)] * 9), "too few distinct points", 2),
        (data_set(fitlos_control(2, 0), []), "too few distinct points", 2),
        (data_set(fitlos_control(2, 9, joints=2), joints=[6.0, 3.0]), "joint 2 is out of order", 14),
        (data_set(fitlos_control(2, 9, joints=1), joints=[9.0]), "joint 1 is out of the range", 14),
        (data_set(fitlos_control(2, 9, joints=11), joints=[5.0] * 11), "too many joints", 2),
        (data_set(fitlos_control(2, 9, flags="FFTF"), changed(2, (3.0, 0.0, 1.0))), "no logarithm", 6),
        (data_set(fitlos_control(2, 9), changed(4, (5.0, 25.0, -1.0))), "negative weight", 8),
        (data_set(fitlos_control(2, 351), POINTS * 39), "too many points", 2),
    ],
)
def test_a_bad_case_gets_a_message_in_both_places_and_the_tape_goes_on(cards, message, card):
    result = run(*cards, *data_set(fitlos_control(2, 9), title="NEXT"))
    assert (result.status, [fit["title"] for fit in result.fits]) == (1, ["NEXT"])
    assert message in result.errors[0].message
    assert result.errors[0].place.card == card
    assert message.upper() in result.listing.splitlines()[1]


def test_modern_lifts_the_limits():
    points = [(float(x), float(x % 7), 1.0) for x in range(400)]
    (fit,) = run(
        *data_set(fitlos_control(3, 400, joints=12), points, [30.0 * n for n in range(1, 13)]), machine="modern"
    ).fits
    assert fit.coefficients.shape == (13, 4)


def test_fortran_iv_takes_an_illegal_character_for_zero_and_says_so():
    result = run(*data_set(fitlos_control(2, 9), changed(1, ("2.O", 4.0, 1.0))))
    assert (result.status, codes(result), result.fits[0]["x"][1]) == (0, ["illegal-character"], 2)
    assert result.listing.startswith("0ILLEGAL CHAR(S) FOR F CONVERSION IN DATA BELOW OR BAD FORMAT\n")


def test_slips_that_lose_our_place_in_the_deck():
    deck = data_set(fitlos_control(2, 9))
    assert codes(run(*deck[:7])) == ["cut-short"]
    assert "blank-field" in codes(run(*deck[:5], *deck[6:]))
    assert "odd-kases" in codes(run(*data_set(fitlos_control(2, 8))))
    assert "a blank card too many" in run("", *deck).errors[0].message
    assert "I5 cannot read" in run(*deck[:2], "(3I5)", *deck[3:]).errors[0].message


def test_the_results_have_the_derivatives_the_integral_and_the_roots():
    # The report's second example, x sin x - 1, and the roots that it gives.
    x = np.linspace(0, 3, 61)
    fit = fortran_batch.fitlos(x, x * np.sin(x) - 1, segments=10)
    assert fit["derivatives"] == pytest.approx(x * np.cos(x) + np.sin(x), abs=5e-3)
    assert fit["integral"] == pytest.approx(np.sin(3) - 3 * np.cos(3) - 3, abs=1e-5)
    assert fit.to_json()["roots"] == pytest.approx([1.1141571, 2.7726047], abs=1e-4)


def test_they_are_in_the_datas_units_after_logarithms():
    x = np.geomspace(0.1, 100, 20)
    power = fortran_batch.fitlos(x, 2 * x**1.5, log_x=True, log_y=True, machine="modern")
    assert power["derivatives"] == pytest.approx(3 * x**0.5)
    assert (power["integral"], len(power["roots"])) == (pytest.approx(0.8 * (100**2.5 - 0.1**2.5)), 0)
    assert fortran_batch.fitlos(x, np.log(x / 7), log_x=True, machine="modern")["roots"] == pytest.approx([7])
