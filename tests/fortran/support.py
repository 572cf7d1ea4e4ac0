"""Source jobs with more on their cards than `tests.decks.source` can put there."""

import re

from tests.decks import run

II, IV = "ibm7090", "ibm7094"


def cards_of(text):
    """Statements as for `source`. One that starts with "D:" has D in column 1, and so for B and I."""
    cards = []
    for statement in filter(None, map(str.strip, re.split("[;\n]", text))):
        mode, label, rest = re.fullmatch(r"(?:([BDI]):)?(\d*) *(.*)", statement).groups(" ")
        cards.append(f"{mode}{label:>4} {rest[:66]}" if len(label) < 5 else f"{label} {rest[:66]}")
        cards += [f"{mode}    1{rest[at : at + 66]}" for at in range(66, len(rest), 66)]
    return cards


def job(text, data=(), machine=IV, options=""):
    opening = "*     XEQ" if machine == II else f"$IBFTC MAIN    {options}"
    return run(opening, *cards_of(text), "$DATA", *data, machine=machine)


def marked(result):
    """The lines that begin with a blank and an equals sign, less those two, from a job that met no error."""
    assert result.errors == []
    return [line[2:] for line in result.listing.splitlines() if line.startswith(" =")]


def mismatches(table, results, expected):
    return [(row, ours) for row, ours, wanted in zip(table, results, expected, strict=True) if ours != wanted]
