"""Every row recorded for the CDC 6600, in Python and in WebAssembly."""

from collections import defaultdict

import pytest

from fortran_batch.formats.format import Format
from fortran_batch.formats.writer import write_records
from fortran_batch.machines.cdc6600 import build
from fortran_batch.machines.storage import Kind
from tests.machines.compiled import both_ways
from tests.recorded import decode, encode, rows

MACHINE = build()
find = MACHINE.operations().find
FOUR = {"add": "add", "sub": "subtract", "mul": "multiply", "div": "divide"}
OPERATIONS = {
    **{op: find(name, Kind.REAL) for op, name in FOUR.items()},
    **{f"r{op}": find(name, Kind.REAL, ["ROUND"]) for op, name in FOUR.items()},
    **{f"d{op}": find(name, Kind.DOUBLE) for op, name in FOUR.items()},
    **{f"i{op}": find(name, Kind.INTEGER) for op, name in FOUR.items()},
    "pmul": find("multiply", Kind.INTEGER, ["EARLY"]),
    "float": find("float", Kind.REAL),
    "fix": find("fix", Kind.REAL),
    "aint": find("trunc", Kind.REAL),
    "shift": find("shift", Kind.INTEGER),
    "mask": find("mask", Kind.INTEGER),
}


def words(text):
    found = tuple(int(word, 8) for word in text.split())
    return found if found[1:] else found[0]


def operands(op, a, b):
    plain = find("value", Kind.INTEGER)
    if op == "shift":
        return a, plain(b)
    return (a,) if op in ("float", "fix", "aint", "mask") else (a, b)


@pytest.mark.parametrize("file", ["single", "rounded", "integer", "double-add", "double-multiply"])
def test_every_recorded_operation(file):
    cases = defaultdict(list)
    for row in rows(f"vectors/cdc6600-{file}.tsv"):
        cases[row[0]].append(row)
    for op, recorded in cases.items():
        results = both_ways(OPERATIONS[op], [operands(op, words(a), words(b)) for _, a, b, _ in recorded])
        assert [(row, ours) for row, ours in zip(recorded, results, strict=True) if ours != words(row[3])] == []


def test_the_built_in_programs_get_the_recorded_results():
    """They hold values, so the words must be the ones that those values have."""
    tried = 0
    for op, *texts in rows("vectors/cdc6600-single.tsv"):
        a, b, result = values = [decode(MACHINE, text) for text in texts]
        if [encode(MACHINE, value) for value in values] == [int(text, 8) for text in texts]:
            assert repr(getattr(MACHINE.single, FOUR[op])(a, b)) == repr(result), (op, *texts)
            tried += 1
    assert tried > 1000


def test_ranf_gives_the_logged_numbers():
    start, step, real = (find(f"random_{name}", Kind.INTEGER) for name in ("seed", "next", "real"))
    for argument, logged in rows("vectors/cdc6600-ranf.tsv"):
        seeds = [0] if argument == "none" else both_ways(start, [(encode(MACHINE, float(argument)),)])
        for _ in range(4):
            seeds.append(step(seeds[-1]))
        assert both_ways(step, [(seed,) for seed in seeds[:-1]]) == seeds[1:]
        assert tuple(both_ways(real, [(seed,) for seed in seeds[1:]])) == words(logged)


def test_every_printed_field():
    for descriptor, word, field in rows("vectors/cdc6600-write.tsv"):
        printed = write_records(Format(f"(1H|,{descriptor},1H|)", MACHINE), [decode(MACHINE, word)])
        assert printed == [field], (descriptor, word)
