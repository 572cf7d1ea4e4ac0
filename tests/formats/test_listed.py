"""List-directed input by FORTRAN 77's rules, and output that reads back."""

import random

import pytest

from fortran_batch.formats.listed import ListReader, ListWriter
from fortran_batch.machines.storage import Kind
from tests.formats.support import EVERY_MACHINE, Cards, machine_named

KINDS = {"I": Kind.INTEGER, "R": Kind.REAL, "D": Kind.DOUBLE, "L": Kind.LOGICAL, "C": Kind.COMPLEX}


def read(kinds, *images, name="modern"):
    cards = Cards(*images)
    reader = ListReader(machine_named(name), cards.next_card, cards.report)
    return [reader.read(KINDS[letter]) for letter in kinds], cards


@pytest.mark.parametrize(
    ("kinds", "images", "values"),
    [
        ("RIR", ["1.5,20,3"], [1.5, 20, 3.0]),
        ("IIII", ["1 , 2\t3", "", "  ,4 5"], [1, 2, 3, 4]),
        ("IIIII", [",1,,2,", ",3"], [None, 1, None, 2, None]),
        ("IRIII", ["2*7 2*,9"], [7, 7.0, None, None, 9]),
        ("III", ["1/ 2 3"], [1, None, None]),
        ("RRRD", ["1e2 -.5+1 0.25E 01 1D-1"], [100.0, -5.0, 2.5, 0.1]),
        ("LLL", ["T .false. TUESDAY"], [True, False, True]),
        ("CCC", ["2*( 1 , -2.5) (3,", " 4)"], [(1.0, -2.5), (1.0, -2.5), (3.0, 4.0)]),
        ("IIR", ["'It''s, /' 3HA,B \"\""], ["It's, /", "A,B", ""]),
        ("I", ["'AB".rjust(80), "CD'"], ["ABCD"]),
        ("II", ["999999999*4"], [4, 4]),
    ],
)
def test_what_is_read(kinds, images, values):
    ours, cards = read(kinds, *images)
    assert (repr(ours), cards.findings, cards.taken) == (repr(values), [], len(images))


@pytest.mark.parametrize(
    ("kind", "image", "told"),
    [
        ("I", " 1.5", "columns 2-4: `1.5` is for an integer variable"),
        ("R", "4.O6", "columns 1-4: `4.O6` is no number: the letter O in a number; was a zero meant?"),
        ("R", "TITLE", "columns 1-5: `TITLE` stands where a number should be"),
        (
            "R",
            " " * 72 + "DATA0010",
            "columns 73-80: `DATA0010` stands where a number should be; text needs quotes; this",
        ),
        ("R", "0*5", "columns 1-2: a repeat count must be from 1"),
        ("R", "9" * 5000 + "*5", "columns 1-5001: a repeat count must be from 1"),
        ("R", "9" * 5000, "columns 1-5000: a value may have at most 1,024 characters"),
        ("R", "(1,2)", "columns 1-5: a complex number is given for a variable of type REAL"),
        ("C", "1.0", "columns 1-3: `1.0` is for a complex variable"),
        ("C", "(1 2)", "column 4: `,` should be here"),
        ("L", "1", "column 1: `1` is for a logical variable"),
        ("I", "'A'B", "column 4: a comma or a blank should come before `B`"),
        ("I", "99HAB", "columns 1-102: the Hollerith count 99 does not fit the card"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_item_is_an_error_that_ends_the_read(kind, image, told):
    values, cards = read(kind * 2, image, name="ibm7094")
    assert values == [None, None]
    assert [finding.diagnostic.severity for finding in cards.findings] == ["error"]
    assert cards.told()[0].startswith(f"card 1, {told}")


def test_a_quote_that_is_never_closed_is_blamed_where_it_opens():
    assert read("I", "  'OPEN", *[""] * 999)[1].told() == [
        "card 1, column 3: the text that opens with ' is never closed"
    ]


def test_a_repeated_number_out_of_range_is_told_once():
    values, cards = read("II", "2*40000", name="hp1000")
    assert (values, len(cards.findings)) == ([40000 - 2**16] * 2, 1)


def written(machine, items):
    records = []
    writer = ListWriter(machine, records.append)
    for value, kind in items:
        writer.write(value, kind)
    writer.finish()
    return records


def test_text_and_numbers_are_parted_and_long_text_is_divided():
    machine = machine_named("ibm370")
    items = [("N", Kind.INTEGER), ("=", Kind.INTEGER), (-5, Kind.INTEGER), (True, Kind.LOGICAL), (1.5, Kind.REAL)]
    assert written(machine, items) == [" N=          -5 T   1.50000000    "]
    assert written(machine, [("X" * 140, Kind.REAL)]) == [" " + "X" * 132, " " + "X" * 8]
    assert written(machine, []) == [" "]


@pytest.mark.parametrize("name", EVERY_MACHINE)
def test_output_fits_the_printer_and_reads_back(name):
    machine, chance = machine_named(name), random.Random(1)
    reals = [machine.single.round(chance.gauss(0, 1) * 10.0**power) for power in range(-12, 12)]
    items = [*((x, Kind.REAL) for x in [*reals, 0.0]), (-32767, Kind.INTEGER), ((1.5, -0.25), Kind.COMPLEX)]
    records = written(machine, items)
    assert all(record[0] == " " and len(record) <= machine.format_rules.printer_width for record in records)
    values, cards = read("R" * 25 + "IC", *records, name=name)
    assert values[:25] == pytest.approx([*reals, 0.0], rel=2e-6, abs=0)
    assert (values[25:], cards.findings) == ([-32767, (1.5, -0.25)], [])
