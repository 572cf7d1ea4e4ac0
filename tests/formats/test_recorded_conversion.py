import re

import pytest

from fortran_batch.diagnostics import Place
from fortran_batch.formats.format import Format
from fortran_batch.formats.parser import FormatError
from fortran_batch.formats.reader import Reader
from fortran_batch.formats.writer import Writer, field_text, write_records
from fortran_batch.machines import build_machine
from fortran_batch.machines.storage import Kind
from tests.recorded import decode, encode, probes, rows

DIALECTS = [("ibm7090", "fortran2"), ("ibm7094", "fortran4")]


def read_word(machine, descriptor, text):
    findings = []
    reader = Reader(Format(f"({descriptor})", machine), lambda: Place(image=text), findings.append)
    field = reader.next_field()
    value = reader.read(field)
    if field.letter == "A":
        return machine.storage.text_bits(value[-6:].ljust(6)), findings
    kind = {"I": Kind.INTEGER, "D": Kind.DOUBLE}.get(field.letter, Kind.REAL)
    return (value if field.letter in "OL" else encode(machine, value, kind)), findings


def written(machine, descriptor, word):
    writer = Writer(Format(f"({descriptor})", machine), print)
    field = writer.next_field()
    bits = int(word, 8)
    value = {
        "A": machine.storage.text(bits.to_bytes(8)),
        "O": bits,
        "L": bits % 2**35,
        "I": decode(machine, word, Kind.INTEGER),
    }.get(field.letter, decode(machine, word))
    return field_text(field, value, writer.scale, machine)


@pytest.mark.parametrize(("name", "dialect"), DIALECTS)
def test_every_recorded_field_read(name, dialect):
    machine = build_machine(name)
    wrong = []
    for descriptor, word, text in rows(f"vectors/{dialect}-read.tsv"):
        expected = int(word.replace(" ", ""), 8)
        ours, findings = read_word(machine, descriptor, text[1:-1])
        illegal = any(finding.diagnostic.code == "illegal-character" for finding in findings)
        if illegal or ours != (bool(expected) if descriptor[0] == "L" else expected):
            wrong.append((descriptor, word, text, oct(ours)))
    assert wrong == []


@pytest.mark.parametrize(("name", "dialect"), DIALECTS)
def test_every_recorded_field_written(name, dialect):
    machine = build_machine(name)
    table = rows(f"vectors/{dialect}-write.tsv")
    assert [(*row, ours) for row in table if (ours := written(machine, *row[:2])) != row[2][1:-1]] == []


def test_the_hp_formatter_to_its_known_rates():
    machine = build_machine("hp1000")
    matches = dict.fromkeys("EFD", 0)
    for single, extended, *fields in rows("vectors/hp1000-write.tsv"):
        descriptors = ("E15.8", "F11.4", "F12.4", "D15.8", "D16.8", "D14.6", "D11.4")
        for descriptor, text in zip(descriptors, fields, strict=True):
            double = descriptor[0] == "D"
            value = decode(machine, extended, Kind.DOUBLE, 16) if double else decode(machine, single, base=16)
            matches[descriptor[0]] += write_records(Format(f"({descriptor})", machine), [value]) == [text[1:-1]]
    assert matches == {"E": 370, "F": 772, "D": 1597}


def write_probes():
    for name, dialect in DIALECTS:
        for title, records in probes(f"{dialect}-behaviour.txt").items():
            match = re.fullmatch(r"WRITE (\(.*\)) with (?:(\d+) items of 1.5|no list)", title)
            # That site's library dropped text on reversion; we follow the standard there.
            if match and (dialect, match[1]) != ("fortran4", "(2H A/(2H B,F6.2),2H C)"):
                yield name, match[1], int(match[2] or 0), records


@pytest.mark.parametrize(("name", "text", "count", "records"), list(write_probes()))
def test_reversion_slashes_and_short_lists(name, text, count, records):
    assert write_records(Format(text, build_machine(name)), [1.5] * count) == records


@pytest.mark.parametrize(
    ("name", "text", "count"),
    [
        ("ibm7090", "(1X,12F11.1)", 12),
        ("ibm7090", "(1X,Q5)", 1),
        ("ibm7090", "(1X,L5)", 1),
        ("ibm7090", "(1X,D14.6)", 1),
        ("ibm7094", "(2X,12F11.1)", 12),
        ("ibm7094", "(1X,Q5)", 1),
    ],
)
def test_what_the_libraries_refused(name, text, count):
    with pytest.raises(FormatError):
        write_records(Format(text, build_machine(name)), [1.5] * count)


def test_what_they_only_just_took():
    assert len(write_records(Format("(1X,12F11.1)", build_machine("ibm7094")), [1.5] * 12)[0]) == 133
    assert write_records(Format("(1X,G14.6)", build_machine("ibm7090")), [1.5]) == ["   1.500000"]


def read_probes():
    for name, dialect in DIALECTS:
        for title, records in probes(f"{dialect}-behaviour.txt").items():
            match = re.match(r"READ \((.*)\) from \|(.*)\|, the word", title)
            # Left out: that site's refusal of an exponent in F, and a power beyond FORTRAN II's table.
            if match and match[1] != "F10.0" and (dialect, match[2].strip()) != ("fortran2", "1.5E50"):
                yield name, match[1], match[2], records


@pytest.mark.parametrize(("name", "descriptor", "card", "records"), list(read_probes()))
def test_illegal_characters_stray_points_and_wild_exponents(name, descriptor, card, records):
    word, findings = read_word(build_machine(name), descriptor, card)
    trace = re.compile(r"0ERROR TRACE|0   CALLING|    ROUTINE|0     (FCNV|FIOH|FRDD|PROBE)| AFTER| =")
    assert [line for finding in findings for line in finding.lines] == [r for r in records if not trace.match(r)]
    stored = [int(record[2:], 8) for record in records if record.startswith(" =")]
    assert any(finding.diagnostic.severity == "error" for finding in findings) == (not stored)
    if stored:
        assert word == (bool(stored[0]) if descriptor[0] == "L" else stored[0])
