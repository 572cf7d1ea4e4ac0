"""Numbers read, written and compiled under FORTRAN G and H, as recorded."""

import random
import re
from fractions import Fraction

import numpy as np
import pytest

from fortran_batch.diagnostics import Place
from fortran_batch.formats.column_writer import write_columns
from fortran_batch.formats.format import Format
from fortran_batch.formats.reader import Reader
from fortran_batch.formats.writer import Writer, field_text, write_records
from fortran_batch.machines import ibm360
from fortran_batch.machines.storage import Kind
from tests.recorded import decode, encode, rows

SIZES = [("real4", Kind.REAL), ("real8", Kind.DOUBLE)]


def read(machine, descriptor, text, kind):
    """The word stored, and the codes of the warnings."""
    findings = []
    reader = Reader(Format(f"({descriptor})", machine), lambda: Place(image=text), findings.append)
    field = reader.next_field()
    # Here the variable decides the precision, even in a D field.
    value = reader.read(field._replace(letter="E") if field.letter == "D" else field, kind is Kind.DOUBLE)
    return encode(machine, value, kind), [finding.diagnostic.code for finding in findings]


def written(machine, descriptor, word):
    kind = Kind.DOUBLE if len(word) > 8 else Kind.REAL
    writer = Writer(Format(f"({descriptor})", machine), print)
    field = writer.next_field()
    return field_text(field, decode(machine, word, kind, 16), writer.scale, machine, kind is Kind.DOUBLE)


@pytest.mark.parametrize(("size", "kind"), SIZES)
def test_every_recorded_field_read(size, kind):
    machine, table = ibm360.build(), rows(f"vectors/system360-read-{size}.tsv")
    assert [row for row in table if read(machine, row[0], row[2][1:-1], kind)[0] != int(row[1], 16)] == []


@pytest.mark.parametrize("size", ["real4", "real8"])
def test_every_recorded_field_written(size):
    machine, table = ibm360.build(), rows(f"vectors/system360-write-{size}.tsv")
    assert [(*row, ours) for row in table if (ours := written(machine, *row[:2])) != row[2][1:-1]] == []


@pytest.mark.parametrize(("options", "column"), [((), 1), (("H",), 2)], ids="GH")
def test_every_recorded_constant(options, column):
    machine, wrong = ibm360.build(), []
    for row in rows("vectors/system360-constants.tsv"):
        whole, decimals, letter, exponent = re.fullmatch(r"(\d*)\.?(\d*)([ED]?)([-+]?\d*)", row[0]).groups()
        kind = Kind.DOUBLE if letter == "D" else Kind.REAL
        power = int(exponent or 0) - len(decimals)
        value = machine.conversion.constant(whole + decimals, power, machine.arithmetic(kind), options)
        if encode(machine, value, kind) != int(row[column], 16):
            wrong.append(row)
    assert wrong == []


@pytest.mark.parametrize(
    ("text", "word", "is_out_of_range"),
    [
        # From the probes in system360-behaviour.txt.
        ("      -0", 0x80000000, False),
        ("  1.E+75", 0x7F235FAD, False),
        ("  9.E+75", 0x7FFFFFFF, True),
        ("  1.E+76", 0x7FFFFFFF, True),
        ("1.5E2   ", 0x7FFFFFFF, True),
        ("  1.E-78", 0x001DA48C, False),
        ("  1.E-80", 0, True),
        ("  1.E-99", 0, True),
    ],
)
def test_a_number_out_of_range_is_warned_of_but_is_no_error_of_the_library(text, word, is_out_of_range):
    machine = ibm360.build()
    stored, codes = read(machine, "F8.2", text, Kind.REAL)
    assert (stored, "real-range" in codes, machine.indicators.closing_lines()) == (word, is_out_of_range, ())


@pytest.mark.parametrize(
    ("descriptor", "word", "text"),
    [
        # From the same probes: the integer 42 taken for a real, minus zero, and the edges of G.
        ("E14.6", "0000002A", "  0.216197E-82"),
        ("F8.2", "0000002A", "    0.00"),
        ("D14.6", "41180000", "  0.150000E 01"),
        ("E14.6", "4118000000000000", "  0.150000D 01"),
        ("F6.2", "80000000", "  0.0 "),
        ("G12.4", "40199999", "  0.1000E 00"),
        ("G12.4", "44271000", "   10000.   "),
        ("G12.4", "44271100", "  0.1000E 05"),
    ],
)
def test_probes_of_writing(descriptor, word, text):
    assert written(ibm360.build(), descriptor, word) == text


def test_arrays_are_read_as_single_fields_are():
    machine, chance = ibm360.build(), random.Random(360)
    numbers = [(chance.randrange(10 ** chance.randint(1, 15)), chance.randint(-25, 25)) for _ in range(3000)]
    # Just under a short word, by less than the host's last place.
    numbers += [(int(Fraction(word, 2**24) * 10**15), -15) for word in range(0xF00000, 0xF00800)]
    digits, powers = np.array(numbers).T
    values, again = machine.conversion.read_many(digits.astype(float), powers, machine.single)
    plain = np.array([machine.conversion.read(str(number), power, machine.single) for number, power in numbers])
    assert again.mean() < 0.3
    assert values[~again].tolist() == plain[~again].tolist()


@pytest.mark.parametrize("descriptor", ["F12.3", "F24.13", "2PF9.1", "F3.0", "E14.6", "1PE12.4", "E22.13", "D14.6"])
def test_arrays_are_written_as_single_fields_are(descriptor):
    machine, chance = ibm360.build(), random.Random(descriptor)
    form = Format(f"({descriptor})", machine)
    values = [machine.single.round(chance.uniform(-1, 1) * 10 ** chance.randint(-9, 9)) for _ in range(500)]
    # Ties, and what is so near below one that the library takes it for one.
    values += [(whole + 0.0625) * ratio for whole in range(100) for ratio in (1, 1 - 2**-53)] + [0.0, 1.0, 1000.0]
    expected = [record for value in values for record in write_records(form, [value])]
    assert write_columns(form, [np.array(values)]).text.splitlines() == expected
