"""Reading and writing by columns, against doing it a field at a time."""

import random

import numpy as np
import pytest

from fortran_batch.diagnostics import Place
from fortran_batch.formats import column_reader
from fortran_batch.formats.column_writer import write_columns
from fortran_batch.formats.format import Format
from fortran_batch.formats.writer import write_records
from fortran_batch.machines import build_machine

FAST_MACHINES = ["ibm7090", "ibm7094", "modern"]


def punched(chance, width):
    value = chance.gauss(0, 1) * 10.0 ** chance.randint(-4, 6)
    text = chance.choice(
        [
            *[f"{value:.{chance.randint(0, 7)}f}"] * 6,
            f"{value:.2E}",
            f"{value:.2E}".replace("E+", "E "),
            f"{chance.randint(1, 99)}E{chance.randint(-45, 45)}",
            str(chance.randint(0, 10 ** chance.randint(0, width))),
            chance.choice(["", "0", "0.", ".0", "-0.", "-", ".", "+.0", "134217729.", "16777216.5"]),
            "".join(chance.choices("0123456789 .-+E&O\té", k=chance.randint(1, 6))),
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
