"""Every row recorded from the library of FORTRAN G and H, in Python and in WebAssembly; and what was not recorded."""

import random
from collections import defaultdict

import mpmath
import pytest

from fortran_batch.machines import ibm360
from fortran_batch.machines.storage import Kind
from fortran_batch.machines.system360.operations import OPERATIONS
from fortran_batch.machines.system360.values import LONG_WORDS, SHORT_WORDS
from fortran_batch.machines.wordcode import wrapped
from tests.machines.compiled import both_ways, in_python
from tests.recorded import rows

NAMES = {"mul": "multiply", "div": "divide", "pow": "power", "powi": "integer_power", "amod": "mod"}
NAMES |= {"alog": "log", "alog10": "log10", "arsin": "asin", "arcos": "acos", "algama": "lgamma"}
FILES = {
    **dict.fromkeys(("real4-1", "real4-2"), (Kind.REAL, "")),
    **dict.fromkeys(("real8-1", "real8-2"), (Kind.DOUBLE, "d")),
    **dict.fromkeys(("complex16-1", "complex16-2"), (Kind.DOUBLE_COMPLEX, "cd")),
    "complex8": (Kind.COMPLEX, "c"),
}


def values(texts, in_pairs):
    words = [wrapped(int(text, 16)) for text in texts]
    return tuple(zip(words[::2], words[1::2], strict=True) if in_pairs and words[1:] else words)


@pytest.mark.parametrize("file", FILES)
def test_every_recorded_row(file):
    kind, prefix = FILES[file]
    cases = defaultdict(list)
    for op, arguments, result in rows(f"vectors/system360-functions-{file}.tsv"):
        name, texts = NAMES.get(op.removeprefix(prefix), op.removeprefix(prefix)), arguments.split()
        exponent = (int(texts.pop()),) if name == "integer_power" else ()
        cases[name].append((values(texts, "c" in prefix) + exponent, *values(result.split(), "c" in prefix)))
    wrong = []
    for name, recorded in cases.items():
        results = both_ways(OPERATIONS.find(name, kind), [operands for operands, _ in recorded])
        wrong += [(name, *row, ours) for row, ours in zip(recorded, results, strict=True) if ours != row[1]]
    assert wrong == []


def test_the_built_in_programs_take_the_same_roots():
    machine = ibm360.build()
    for file, op, arithmetic in (("real4-1", "sqrt", machine.single), ("real8-1", "dsqrt", machine.double)):
        table = [row[1:] for row in rows(f"vectors/system360-functions-{file}.tsv") if row[0] == op]
        squares, roots = ([arithmetic.packing.value(int(row[at], 16)) for row in table] for at in (0, 1))
        assert list(map(arithmetic.sqrt, squares)) == roots


@pytest.mark.parametrize(
    ("name", "kind", "fine", "number", "refused"),
    [
        # The bounds that were run from both sides.
        ("exp", Kind.REAL, 0x42AEAC4F, 252, 0x42AEAC50),
        ("exp", Kind.REAL, 0xC2B437DF, 208, 0xC2B437E0),
        ("exp", Kind.DOUBLE, 0x42AEAC4EFFFFFFFF, 262, 0x42AEAC4F00000000),
        ("exp", Kind.DOUBLE, 0xC2B437DEFFFFFFFF, 208, 0xC2B437DF00000000),
        ("sin", Kind.REAL, 0x45C90FD9, 254, 0x45C90FDA),
        ("cos", Kind.DOUBLE, 0x4DC90FD9FFFFFFFF, 264, 0x4DC90FDA00000000),
        ("cosh", Kind.REAL, 0x42AF5DC0, 256, 0x42AF5DC1),
        ("sinh", Kind.DOUBLE, 0x42AF5DC000000000, 266, 0x42AF5DC100000000),
        ("acos", Kind.REAL, 0xC1100000, 257, 0xC1100001),
        ("asin", Kind.DOUBLE, 0x4110000000000000, 267, 0x4110000000000001),
        ("gamma", Kind.REAL, 0x02100001, 290, 0x02100000),
        ("gamma", Kind.REAL, 0x4239930D, 290, 0x4239930E),
        ("lgamma", Kind.REAL, 0x7E184D30, 291, 0x7E184D31),
        ("erfc", Kind.REAL, 0x41D4E55F, 208, 0x41D4E560),
        ("cotan", Kind.REAL, 0x02100002, 259, 0x02100001),
        # The long forms keep the short ones' bounds.
        ("gamma", Kind.DOUBLE, 0x4239930D00000000, 300, 0x4239930E00000000),
        ("lgamma", Kind.DOUBLE, 0x7E184D2F00000000, 301, 0x7E184D3100000000),
        ("erfc", Kind.DOUBLE, 0x41D4E55F00000000, 208, 0x41D4E56000000000),
    ],
)
def test_the_edge_of_each_domain(name, kind, fine, number, refused):
    outcomes = in_python(OPERATIONS.find(name, kind), [(wrapped(fine),), (wrapped(refused),)])
    assert [[complaint.number for complaint, *_ in signals] for _, signals in outcomes] == [[], [number]]


TRUTHS = {"cotan": mpmath.cot, "lgamma": mpmath.loggamma}
EVERYWHERE = ("sqrt", "log", "log10", "atan", "tanh", "erf")
NEAR_ZERO = ("exp", "sin", "cos", "tan", "cotan", "asin", "acos", "sinh", "cosh", "erfc", "gamma", "lgamma")


@pytest.mark.parametrize(
    ("kind", "packing", "bits"), [(Kind.REAL, SHORT_WORDS, 24), (Kind.DOUBLE, LONG_WORDS, 56)], ids=("short", "long")
)
def test_far_from_the_recordings_each_function_is_close_to_the_truth_and_silent(kind, packing, bits):
    chance = random.Random(bits)
    for name in (*EVERYWHERE, *NEAR_ZERO):
        characteristics = range(3, 128 if name in EVERYWHERE else 65, 2 if name in EVERYWHERE else 1)
        words = [head << bits | chance.randrange(1 << bits - 4, 3 << bits - 2) for head in characteristics]
        for word, (result, signals) in zip(words, in_python(OPERATIONS.find(name, kind), zip(words)), strict=True):
            with mpmath.workprec(120):
                x, ours = (mpmath.fdiv(*packing.value(each).as_integer_ratio()) for each in (word, result))
                truth = TRUTHS.get(name, getattr(mpmath, name, None))(x)
                assert (signals, abs(ours / truth - 1) < 2.0 ** (7 - bits)) == ([], True), (name, hex(word))
