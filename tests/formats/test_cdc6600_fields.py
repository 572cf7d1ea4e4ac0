"""FORTRAN Extended's fields. The NAMELIST layout is from a period listing; the rest is reconstructed."""

import math

import pytest

from fortran_batch.formats.format import Format
from fortran_batch.formats.listed import ListWriter
from fortran_batch.formats.namelist import Member, write_namelist
from fortran_batch.formats.parser import FormatError
from fortran_batch.formats.reader import Reader
from fortran_batch.formats.writer import write_records
from fortran_batch.machines.storage import Kind
from tests.formats.support import Cards, machine_named

ALL_ONES = 2**60 - 1


def read(text, count, image):
    cards = Cards(image)
    reader = Reader(Format(text, machine_named("cdc6600")), cards.next_card, cards.report)
    return [reader.read(reader.next_field()) for _ in range(count)], cards.findings


@pytest.mark.parametrize(
    ("text", "values", "record"),
    [
        ("(O20,O4,O22)", [0o777, ALL_ONES - 1, 8], "00000000000000000777" + "7776" + "  00000000000000000010"),
        ("(A3,X,R3,R12)", ["ABCDEFGHIJ"] * 3, "ABC HIJ  ABCDEFGHIJ"),
        ('(*A=*I2"B"T8L1)', [5, True], "A= 5B  T"),
        ("(136X,I1)", [1], " " * 136 + "1"),
    ],
)
def test_output(text, values, record):
    assert write_records(Format(text, machine_named("cdc6600")), values) == [record]


def test_a_line_holds_137_characters():
    with pytest.raises(FormatError, match="longer than 137"):
        write_records(Format("(137X,I1)", machine_named("cdc6600")), [1])


def test_input():
    assert read("(O3,O3,R2,A)", 4, " 17 -1ABTEN LETTERS") == ([0o17, ALL_ONES - 1, "AB", "TEN LETTER"], [])


def test_a_blank_field_is_minus_zero():
    (whole, real, word), _ = read("(I5,F5.0,O5)", 3, "")
    assert (machine_named("cdc6600").integers.encode(whole), math.copysign(1, real), word) == (ALL_ONES, -1, ALL_ONES)


def test_an_illegal_character_prints_the_card_and_ends_the_job():
    (finding,) = read("(I5)", 1, "  1A3")[1]
    assert (finding.diagnostic.severity, finding.lines) == ("error", ("0  1A3",))


def test_namelist_output():
    machine = machine_named("cdc6600")
    contents = [
        (Member("N", Kind.INTEGER, ()), [-12]),
        (Member("X", Kind.REAL, (3,)), [machine.single.round(0.1), -3.75, 0.0]),
        (Member("THIRDS", Kind.REAL, (6,)), [machine.single.nearest(1, 3)] * 6),
    ]
    third = " .33333333333333E+00,"
    assert list(write_namelist("IN", contents, machine)) == [
        "1$IN",
        "0N       = -12,",
        "0X       = .1E+00, -.375E+01, 0.0,",
        f"0THIRDS  ={third * 3}".ljust(80) + third * 2,
        " " * 10 + third,
        "0$END",
    ]


def test_list_directed_output():
    machine, records = machine_named("cdc6600"), []
    writer = ListWriter(machine, records.append)
    writer.write(12, Kind.INTEGER)
    for value in (1.5, -0.03125, 2000.0, 0.0, 1e9, 2.5e-7):
        writer.write(machine.single.round(value), Kind.REAL)
    writer.finish()
    assert records == [" 12 1.5 -.03125 2000. 0. .1E+10 .25E-06"]
