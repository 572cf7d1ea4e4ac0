"""Reading and writing by columns, against doing it a field at a time."""

import random

import numpy as np
import pytest

from fortran_batch.diagnostics import Place
from fortran_batch.formats import column_reader
from fortran_batch.formats.column_writer import write_columns
from fortran_batch.formats.format import Format
from fortran_batch.formats.reader import Reader
from fortran_batch.formats.writer import Writer, write_records
from fortran_batch.machines import build_machine
from fortran_batch.machines.conversion import Conversion
from tests.formats.support import EVERY_MACHINE, machine_named

FAST_MACHINES = ["ibm7090", "ibm7094", "modern"]


def punched(chance, width):
    value = chance.gauss(0, 1) * 10.0 ** chance.randint(-4, 6)
    text = chance.choice(
        [
            *[f"{value:.{chance.randint(0, 7)}f}"] * 6,
            f"{value:.2E}",
            f"{value:.{chance.randint(0, 17)}E}".replace("E", "D"),
            f"{value:.2E}".replace("E+", "E "),
            f"{chance.randint(1, 99)}E{chance.randint(-45, 45)}",
            str(chance.randint(0, 10 ** chance.randint(0, width))),
            chance.choice(["", "0", "0.", ".0", "-0.", "-", ".", "+.0", "134217729.", "16777216.5"]),
            "".join(chance.choices("0123456789 .-+ED&O\t\0é", k=chance.randint(1, 6))),
        ]
    )[:width]
    return chance.choice((text.rjust, text.rjust, text.ljust, text.center))(width)


@pytest.mark.parametrize("name", FAST_MACHINES)
@pytest.mark.parametrize(("text", "widths"), [("(7E10.0)", (10, 10, 10)), ("(F7.3,2X,2PF20.0,E3.1)", (7, 2, 20, 3))])
def test_values_and_findings_are_the_same(name, text, widths, monkeypatch):
    chance = random.Random(name + text)
    cards = [
        "".join(punched(chance, width) for width in widths).rstrip(" ") + chance.choice(["", "", "", "5"])
        for _ in range(3000)
    ]

    def read():
        form = Format(text, build_machine(name))
        values, findings = column_reader.read_columns(
            form, ("x", "y", ""), cards, lambda index: Place("deck", index + 1, image=cards[index])
        )
        return values.view(np.int64).tolist(), findings

    quick = read()
    monkeypatch.setattr(column_reader, "FEW_CARDS", 10**9)
    assert quick == read()
    assert 100 < len({index for index, _ in quick[1]}) < 2900


@pytest.mark.parametrize("name", FAST_MACHINES)
@pytest.mark.parametrize("text", ["(1H0,1P4E16.6)", "(1PE14.5,0PE15.8/3H AB,E9.2,F12.3)", "(1P2E12.5,E10.3,E16.8)"])
def test_the_text_is_the_same(name, text):
    machine, chance = build_machine(name), np.random.default_rng(5)
    tens = 10.0 ** np.arange(-38, 39)
    values = np.concatenate(
        [
            chance.normal(size=3000) * 10.0 ** chance.integers(-39, 38, 3000),
            chance.normal(size=1000),
            chance.integers(0, 10**8, 500) / 10 + 0.05,
            *(tens * (1 + nudge) for nudge in (0, 1e-8, -1e-8, -5e-8, -5e-7)),
            [0.0, -0.0, 0.5, 0.125, 0.49999999] * 3,
        ]
    )
    columns = list(machine.single.round_array(chance.permutation(values)).reshape(4, -1))
    form = Format(text, machine)
    rows = write_columns(form, columns)
    expected = ["\n".join(write_records(form, row)) + "\n" for row in np.transpose(columns).tolist()]
    assert [rows.between(index, index + 1) for index in range(len(expected))] == expected


@pytest.mark.parametrize("name", EVERY_MACHINE)
@pytest.mark.parametrize("text", ["(I6,F10.3,I3,1PG12.4,E25.2)", "(T12,I20,T1,F4.1,E7.0,40X,F9.0,T40,I2)"])
def test_a_card_that_is_not_doubtful_reads_the_same_and_draws_no_finding(name, text):
    machine, chance = machine_named(name), random.Random(name + text)
    form, doubles = Format(text, machine), [False, False, False, True, chance.random() < 0.5]
    slots = column_reader.Layout(form, 5).slots
    cards = ["", " " * 72 + "12345678", "A TITLE, 1964", "9" * 80]
    for _ in range(700):
        card, odd = [" "] * 80, chance.choice(slots)
        for slot in slots:
            width, number = slot.field.width, chance.randint(-9, 99)
            plain = f"{number:{width}}" if slot.field.letter == "I" else f"{number / 10:{chance.choice('<>')}{width}}"
            card[slot.start : slot.start + width] = punched(chance, width) if slot is odd else plain
        cards.append("".join(card).rstrip(" "))

    assert column_reader.can_read_plain(slots)
    columns, doubtful = column_reader.read_plain(slots, doubles, cards, machine)
    assert doubtful[:4].all() and 100 < doubtful.sum() < 600 and not machine.indicators.lit
    for index in np.flatnonzero(~doubtful):
        findings = []
        reader = Reader(form, lambda index=index: Place(image=cards[index]), findings.append)
        expected = [reader.read(reader.next_field(), double) for double in doubles]
        ours = [column.tolist()[index] for column in columns]
        assert (list(map(repr, ours)), findings) == (list(map(repr, expected)), []), cards[index]
        assert all(type(value) is int for value in expected if isinstance(value, int))


@pytest.mark.parametrize("text", ["(I5,A4)", "(I5/I5)", "(F5.0,T3,F5.0)", "(75X,2I3)", "(L1,I2)"])
def test_what_does_not_suit_arrays(text):
    assert not column_reader.can_read_plain(column_reader.Layout(Format(text, build_machine("modern")), 2).slots)


def assert_written_alike(form, columns, doubles):
    rows = write_columns(form, columns, doubles)
    for index, values in enumerate(zip(*(column.tolist() for column in columns), strict=True)):
        records = []
        writer = Writer(form, records.append)
        for value, double in zip(values, doubles, strict=True):
            writer.write(writer.next_field(), value, double)
        writer.finish()
        assert rows.between(index, index + 1) == "".join(record.rstrip(" ") + "\n" for record in records)


def awkward_reals(chance, count):
    tens = 10.0 ** np.arange(-9, 17)
    spread = chance.normal(size=count) * 10.0 ** chance.integers(-8, 14, count)
    ties = chance.integers(-9999, 9999, count // 4) / 16
    return np.concatenate([spread, ties, ties / 625, tens, -tens * (1 - 1e-15), tens * (1 - 4e-8), [0.0, -0.0]])


@pytest.mark.parametrize("name", EVERY_MACHINE)
@pytest.mark.parametrize(
    "text",
    ["(F12.3,F5.3,I3,F22.12,A3,L2)", "(2PF9.0,-1PF7.5,I17/0PE21.13,A5,L1)", "(T20,E10.3,T1,G12.4,I1,1PF5.1,A4,L1)"],
)
def test_columns_of_every_type_are_written_the_same(name, text):
    machine, chance = machine_named(name), np.random.default_rng(6)
    reals = [chance.permutation(awkward_reals(chance, 160)) for _ in range(3)]
    count = len(reals[0])
    integers = (
        chance.integers(-99, 99, count) * 10 ** chance.integers(0, 16, count) // 10 % min(machine.integers.limit, 2**62)
    )
    columns = [
        *map(machine.single.round_array, reals[:2]),
        integers * chance.choice([-1, 1], count),
        machine.double.round_array(reals[2]),
        chance.choice(np.array(["AB  ", "    ", "WXYZ"], object), count),
        chance.random(count) < 0.5,
    ]
    assert_written_alike(Format(text, machine, built_in=True), columns, [False, False, False, True, False, False])


@pytest.mark.parametrize("text", ["(1X,I3,T3,2HXY,I2)", "(I3,TL2,I3)", "(O7,Z5)", "(I5.3,:,I2,:,1HX)"])
def test_fields_that_overprint_or_have_no_array_path(text):
    assert_written_alike(Format(text, build_machine("ibm370")), [np.arange(100), np.arange(100)], [False, False])


@pytest.mark.parametrize(("name", "digits"), [("hp1000", 8), ("modern", 15)])
def test_a_library_with_its_own_fixed_field_may_claim_exact_digits(name, digits):
    machine = build_machine(name)
    machine.conversion.exact_digits = digits
    values = machine.single.round_array(awkward_reals(np.random.default_rng(7), 600))
    assert_written_alike(Format("(F12.4,F6.4,F30.9,E15.8,D14.6)", machine), [values] * 5, [False] * 4 + [True])


def test_a_conversion_that_writes_in_its_own_way_inherits_no_fast_path():
    class Chopping(Conversion):
        def scaled_digits(self, magnitude, power):
            return int(magnitude * 10**power)

    form = Format("(F4.1,E9.2)", build_machine("cdc3600")._replace(conversion=Chopping()))
    assert write_columns(form, [np.full(20, 0.789)] * 2).text == " 0.7 0.78E+00\n" * 20


@pytest.mark.parametrize("length", [8, 10, 11, 80])
def test_cards_of_one_length(length):
    machine = build_machine("modern")
    slots = column_reader.Layout(Format("(I3,F7.0)", machine), 2).slots
    cards = [card.ljust(length) for card in ("  1 2.5", " -2  .25", "  3 1.5\0", "  4 1.5é")]
    (wholes, reals), doubtful = column_reader.read_plain(slots, [False, False], cards, machine)
    assert (wholes[:2].tolist(), reals[:2].tolist(), doubtful.tolist()) == ([1, -2], [2.5, 0.25], [0, 0, 1, 1])
