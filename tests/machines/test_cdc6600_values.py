"""The CDC 6600 as Python sees it: values, text, fields and the built-in programs.

What the recordings do not show is held to the remembered rules, and to arithmetic done here.
"""

import math
from fractions import Fraction

import numpy as np
import pytest

import fortran_batch
from fortran_batch import machines
from fortran_batch.formats.format import Format
from fortran_batch.formats.reader import Reader
from fortran_batch.formats.writer import write_records
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.reals import Reals
from fortran_batch.machines.storage import Kind
from tests.formats.support import Cards, machine_named
from tests.recorded import ROOT, decode, encode

MACHINE = machine_named("cdc6600")
ALL = (1 << 60) - 1


@pytest.mark.parametrize(
    ("kind", "value", "word"),
    [
        (Kind.REAL, 1.0, "17204000000000000000"),
        (Kind.REAL, -1.0, "60573777777777777777"),
        (Kind.REAL, 2.0**47, "20004000000000000000"),
        (Kind.REAL, 2.0**46, "17764000000000000000"),
        (Kind.REAL, 2.0**-975, "00014000000000000000"),
        (Kind.REAL, Fraction((2**48 - 1) * 2**1022), "37767777777777777777"),
        (Kind.REAL, -0.0, "77777777777777777777"),
        (Kind.REAL, -math.inf, "40000000000000000000"),
        (Kind.REAL, math.nan, "17770000000000000000"),
        (Kind.DOUBLE, 1.0, "17204000000000000000 16400000000000000000"),
        (Kind.DOUBLE, -1 - Fraction(1, 2**95), "60573777777777777777 61377777777777777776"),
        (Kind.DOUBLE, Fraction(2**1060 + 2**1000), "37654000000000000000 37050000400000000000"),
        (Kind.INTEGER, -1, "77777777777777777776"),
        (Kind.INTEGER, 2**59 - 1, "37777777777777777777"),
        (Kind.INTEGER, MACHINE.integers.signed(0, True), "77777777777777777777"),
    ],
)
def test_a_value_and_its_words(kind, value, word):
    word = word.replace(" ", "")
    assert encode(MACHINE, value, kind) == int(word, 8)
    assert repr(decode(MACHINE, word, kind)) == repr(value)


def test_an_integer_wraps_with_an_end_around_carry():
    signed = MACHINE.integers.signed
    assert [signed(2**59, False), signed(2**60, False), signed(2**60, True)] == [1 - 2**59, 1, -1]
    assert [MACHINE.integers.is_negative(signed(0, negative)) for negative in (False, True)] == [False, True]


def test_display_code():
    storage = MACHINE.storage
    # These two words are from a published job log.
    assert storage.bits(storage.text_image("TEST", storage.word_size)) == 0o24052324555555555555
    assert storage.text(storage.from_words([0o00000000000024052324, 0], Kind.DOUBLE)) == "      TEST" + " " * 10
    assert storage.text_bits("az09+-*/()") == 0o01_32_33_44_45_46_47_50_51_52
    image = storage.text_image("az09+-*/()$= ,.:<>;%{", 3 * storage.word_size)
    assert storage.text(image).rstrip() == "AZ09+-*/()$= ,.:<>;:?"


@pytest.mark.parametrize(
    ("descriptor", "value", "field"),
    [
        ("F6.3", 0.25, "  .250"),
        ("F6.3", -0.0001, " -.000"),
        ("F4.3", 0.0, ".000"),
        ("F4.0", 0.25, "  0."),
        ("F4.1", 0.25, "  .3"),
        ("F4.1", 123.0, "****"),
        ("F9.1", Fraction(10**320), "*********"),
        ("E10.4", -123.0, "-.1230E+03"),
        ("E10.4", 1.234e99, " .1234+100"),
        ("E9.4", 0.0, "0.       "),
        ("D12.4", 0.0, "  0.        "),
        ("D12.4", Fraction(1, 3), "   .3333D+00"),
        ("G11.3", 12.5, "   12.5    "),
        ("G11.3", 0.5, "   .500    "),
        ("G11.3", 1000.0, "   .100E+04"),
        ("G11.3", Fraction(-(10**320)), "  -.100+321"),
        ("E8.1", math.inf, "       R"),
        ("F5.1", -math.inf, "   -R"),
        ("G9.2", math.nan, "        I"),
        ("D9.2", -math.nan, "       -I"),
        ("I16", 2**48 - 1, " 281474976710655"),
        ("I16", 2**48, "               R"),
        ("I3", MACHINE.integers.signed(0, True), "  0"),
        ("I3", -100, "***"),
    ],
)
def test_a_field(descriptor, value, field):
    assert write_records(Format(f"({descriptor},1H|)", MACHINE), [value]) == [field + "|"]


@pytest.mark.parametrize("letter", "ED")
@pytest.mark.parametrize(
    ("card", "printed", "warns"),
    [
        ("1.E320", ".1000000+321", False),
        ("-1.26E322", "-.1260000+323", False),
        ("3.2E-294", ".3200000-293", False),
        ("1.27E322", "R", True),
        ("-1.E9999", "-R", True),
        ("3.1E-294", "0.", True),
    ],
)
def test_the_ends_of_the_range_from_card_to_word_to_field(letter, card, printed, warns):
    cards, form = Cards(card.rjust(14)), Format(f"({letter}14.7)", MACHINE)
    reader = Reader(form, cards.next_card, cards.report)
    packing = (MACHINE.double if letter == "D" else MACHINE.single).packing
    word = packing.word(reader.read(reader.next_field()))
    assert write_records(form, [packing.value(word)])[0].strip() == printed
    assert [finding.diagnostic.code for finding in cards.findings] == ["real-range"] * warns


def test_a_number_is_read_to_the_nearest_word():
    """A tenth is octal .06314 6314..., so its 48 bits are followed by a half and more."""
    assert encode(MACHINE, MACHINE.conversion.read("1", -1, MACHINE.single)) == 0o17146314631463146315


@pytest.mark.parametrize("kind", [Kind.REAL, Kind.DOUBLE])
def test_nothing_stops_a_built_in_programs_arithmetic(kind):
    machine = machine_named("cdc6600")
    numbers = Reals.array(machine.arithmetic(kind), [2.0**530, -(2.0**600), 0.0])
    squares = numbers * numbers
    assert squares.values.tolist() == [2**1060, math.inf, 0.0]
    assert squares.saturated().tolist() == [False, True, False]
    results = (squares / numbers).shortened(Reals(machine.single, 0.0)).sqrt()
    assert repr(results.values.tolist()) == repr([2.0**265, math.nan, math.nan])
    assert machine.indicators.lit == {Trouble.OVERFLOW, Trouble.DIVIDE_CHECK, Trouble.BAD_ARGUMENT}


@pytest.mark.parametrize(
    "deck", ["dgjfit/sample", "fitlos/calibration", "llsqf/table1", "nlsqf/report", "polfit/report", "vc04/report"]
)
def test_a_built_in_program_agrees_with_the_accurate_solution(deck, monkeypatch):
    monkeypatch.setattr(machines, "MACHINES", (*machines.MACHINES, "cdc6600"))
    ours, true = (fortran_batch.run(ROOT / "decks" / f"{deck}.deck", machine=name) for name in ("cdc6600", "modern"))
    assert ours.status == 0
    np.testing.assert_allclose(ours.fits[0].coefficients, true.fits[0].coefficients, rtol=1e-9, atol=1e-20)
