"""FORMAT and NAMELIST under FORTRAN G's library, against what it was recorded to do."""

import math
import re

import numpy as np
import pytest

from fortran_batch.formats.column_writer import write_columns
from fortran_batch.formats.format import Format
from fortran_batch.formats.namelist import Member, read_namelist, write_namelist
from fortran_batch.formats.parser import FormatError
from fortran_batch.formats.reader import Reader
from fortran_batch.formats.writer import Writer, write_records
from fortran_batch.machines.indicators import ArithmeticFault
from fortran_batch.machines.storage import Kind
from tests.formats.support import Cards, machine_named
from tests.recorded import decode, encode, probes, rows

# The recording leaves most of these out.
_ROUND_A_MESSAGE = re.compile("0TRACEBACK|0 {11}(IBCOM|MAIN)|0ENTRY|0STANDARD FIXUP|1SUMMARY|0 {34}")
PROBES = {
    title: [record for record in records if not _ROUND_A_MESSAGE.match(record)]
    for title, records in probes("system360-behaviour.txt").items()
}


def probe(opening):
    (records,) = (records for title, records in PROBES.items() if title.startswith(opening))
    return records


class Unit6:
    """A machine, and the records that it prints with the library's messages among them."""

    def __init__(self):
        self.machine = machine_named("ibm360")
        self.records = []
        self.codes = []

    def emit(self, record):
        if not _ROUND_A_MESSAGE.match(record):
            self.records.append(record.rstrip(" "))

    def report(self, finding):
        assert finding.diagnostic.severity == "warning"
        self.codes.append(finding.diagnostic.code)
        for line in finding.lines:
            self.emit(line)

    def write(self, text, *values, bits=0):
        writer = Writer(Format(text, self.machine, run_time=True), self.emit, self.report)
        for value in values:
            writer.write(writer.next_field(), value, bits=bits)
        writer.finish()
        return self.records

    def read(self, text, count, image, double=False, bits=0):
        reader = Reader(Format(text, self.machine), Cards(image).next_card, self.report)
        values = [reader.read(reader.next_field(), double, bits) for _ in range(count)]
        reader.finish()
        return values

    def real(self, digits, power):
        return self.machine.conversion.read(digits, power, self.machine.single)


@pytest.mark.parametrize(("name", "kind"), [("real4", Kind.REAL), ("real8", Kind.DOUBLE)])
def test_every_recorded_real_read(name, kind):
    unit, wrong = Unit6(), []
    for descriptor, word, text in rows(f"vectors/system360-read-{name}.tsv"):
        (value,) = unit.read(f"({descriptor})", 1, text[1:-1], kind is Kind.DOUBLE)
        if encode(unit.machine, unit.machine.arithmetic(kind).shorten(value), kind) != int(word, 16):
            wrong.append((descriptor, word, text, value))
    assert wrong == []


def test_every_recorded_integer():
    unit, wrong = Unit6(), []
    for direction, descriptor, word, text in rows("vectors/system360-integer.tsv"):
        value = int(word, 16) if descriptor[0] == "Z" else decode(unit.machine, word, Kind.INTEGER, 16)
        if direction == "write":
            right = unit.write(f"({descriptor})", value)[-1] == text[1:-1]
        else:
            right = unit.read(f"({descriptor})", 1, text[1:-1]) == [value]
        if not right:
            wrong.append((direction, descriptor, word, text))
    assert wrong == []


@pytest.mark.parametrize("title", [title for title in PROBES if title.startswith("WRITE (")])
def test_reversion_tabs_and_long_lines(title):
    text, count = re.fullmatch(r"WRITE (.*) with (\d+) items of 1.5", title).groups()
    assert Unit6().write(text, *[1.5] * int(count)) == PROBES[title]


@pytest.mark.parametrize("title", [title for title in PROBES if re.match(r"READ \([IZLF]", title)])
def test_signs_blanks_and_illegal_characters(title):
    unit, (text, variable) = Unit6(), re.match(r"READ (\S+) into (\S+),", title).groups()
    bits = 16 if variable == "INTEGER*2" else 32
    for image in re.findall(r"\[(.*?)\]", title):
        (value,) = unit.read(text, 1, image, bits=bits)
        unit.write(f"(1X,Z{bits // 4})", encode(unit.machine, value) if variable == "REAL" else value, bits=bits)
    assert unit.records == PROBES[title]


def test_each_illegal_character_has_a_message_with_the_card_as_mended_so_far():
    unit = Unit6()
    assert unit.write("(1X,I6,F10.2)", *unit.read("(I5,F7.2)", 2, "  1A3  1.2X5")) == probe("bad character in I")
    unit = Unit6()
    assert unit.write("(I12)", *unit.read("(I12)", 1, "X" * 12)) == probe("12 illegal characters")


def test_signs_are_gathered():
    unit = Unit6()
    values = unit.read("(4F6.0)", 4, "  -+28  --28  E-07 1E2-1")
    assert list(map(repr, values)) == ["-28.0", "-28.0", "-0.0", repr(unit.real("1", -21))]


def test_hexadecimal_fields():
    unit = Unit6()
    unit.write("(1X,Z2,1H/,Z1,1H/,Z8,1H/,Z11,1H/)", *[255] * 4)
    unit.write("(Z18)", 0x4110000000000000, bits=64)
    assert ["".join(unit.records)] == probe("Z: 255")
    assert unit.read("(2Z3)", 2, "-121G2") == [0x80000012, 0]
    assert unit.records[2].startswith("0IHC225I")


def test_reading_past_the_card_leaves_the_other_items_alone():
    unit = Unit6()
    assert unit.read("(70X,3I5)", 3, "    1    2".rjust(80)) == [1, 2, None]
    assert unit.write("(3I6)", 1, 2, 9) == probe("READ past column 80")
    # Nor is another card taken.
    assert unit.read("(78X,I5/I5/)", 3, "") == [None] * 3


def test_a_bad_character_closes_a_run_time_format():
    unit = Unit6()
    unit.write("(1X,I3,K3)", 1, 1)
    assert unit.write("(5H NEXT)") == probe("a run-time FORMAT with a bad letter")
    with pytest.raises(FormatError, match="'K' is no FORMAT descriptor"):
        Format("(1X,I3,K3)", unit.machine)


def test_the_tenth_long_line_ends_the_job():
    unit = Unit6()
    with pytest.raises(ArithmeticFault, match="a line longer than 133"):
        unit.write("(999I100)", *range(999))
    assert unit.codes == ["long-line"] * 9


def test_a_long_line_is_refused_when_there_is_nobody_to_tell():
    with pytest.raises(FormatError, match="a line longer than 133"):
        write_records(Format("(1X,14F10.1)", machine_named("ibm360")), [1.5] * 14)


def test_a_batch_of_long_lines_has_its_messages_in_their_places():
    unit = Unit6()
    unit.machine.indicators.errset(212, 256, 256)
    form = Format("(1X,F5.1,126X,3HABC)", unit.machine)
    text = write_columns(form, [unit.machine.single.round_array(np.full(20, 1.5))], report=unit.report).text
    for record in text.splitlines():
        unit.emit(record)
    assert unit.records == probe("WRITE (1X,F5.1,126X") * 20


def test_namelist_output():
    unit = Unit6()
    third = unit.machine.double.divide(1.0, 3.0)
    contents = [
        (Member("I", Kind.INTEGER, ()), [-5]),
        (Member("X", Kind.REAL, ()), [unit.real("1", -1)]),
        (Member("Y", Kind.REAL, ()), [unit.real("1", 10)]),
        (Member("Z", Kind.REAL, ()), [0.0]),
        (Member("D", Kind.DOUBLE, ()), [third]),
        (Member("C", Kind.COMPLEX, ()), [(1.0, -2.0)]),
        (Member("L", Kind.LOGICAL, ()), [True]),
        (Member("H", Kind.INTEGER, (), short=True), [3]),
        (Member("A", Kind.REAL, (12,)), [1.5] * 12),
        (Member("K", Kind.INTEGER, (2, 2)), [1, 2, 3, 4]),
    ]
    assert list(write_namelist("OUT", contents, unit.machine)) == probe("NAMELIST output")


def read_group(unit, group, members, *images):
    stored = {member: [0.0] * math.prod(member.extents) for member in members}
    for member, element, value in read_namelist(group, members, unit.machine, Cards(*images).next_card, unit.report):
        stored[member][element] = value
    return stored


def test_the_first_case_of_the_recorded_namelist_job():
    unit = Unit6()
    members = [
        *(Member(name, Kind.REAL, (3,)) for name in "KT"),
        *(Member(name, Kind.REAL, ()) for name in ("TIN", "TOUT")),
        *map(Member, ("N", "FULL", "AREA"), (Kind.INTEGER, Kind.LOGICAL, Kind.DOUBLE), [()] * 3),
    ]
    cards = " &WALL K=0.72,0.038,0.17, T=0.1,0.05,0.013, TIN=21, TOUT=-12.5,", "  N=3, FULL=T, AREA=14.2 &END"
    for record in write_namelist("WALL", read_group(unit, "WALL", members, *cards).items(), unit.machine):
        unit.emit(record)
    assert unit.records == [
        " &WALL",
        " K= 0.71999997    , 0.37999999E-01, 0.16999996    ,T= 0.99999964E-01, 0.49999997E-01, 0.12999997E-01,"
        "TIN=  21.000000    ,TOUT=",
        "  -12.500000    ,N=          3,FULL=T,AREA=  14.20000000000000",
        " &END",
    ]


def test_an_unknown_name_ends_the_read():
    unit, members = Unit6(), [Member("I", Kind.INTEGER, ()), Member("X", Kind.REAL, ())]
    for record in write_namelist("IN", read_group(unit, "IN", members, " &IN I=1,Q=2,X=3 &END").items(), unit.machine):
        unit.emit(record)
    assert unit.records == probe("NAMELIST input with an unknown name")


def test_blanks_before_a_comma_are_zeros():
    unit, members = Unit6(), [Member("K", Kind.INTEGER, ()), Member("X", Kind.REAL, ())]
    (whole,), (real,) = read_group(unit, "IN", members, " &IN K=12 , X=1.5E1 , &END").values()
    assert unit.write("(I8,E14.6)", whole, real) == probe("NAMELIST input with a blank after the digits")
    assert unit.codes == ["unpacked-integer", "exponent-blanks"]
