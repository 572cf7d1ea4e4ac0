"""Every row recorded from the two compilers and their libraries, in Python and in WebAssembly."""

from collections import defaultdict

import pytest

from fortran_batch.machines import build_machine
from fortran_batch.machines.ibm709x.fortran2.functions import tanh_after
from fortran_batch.machines.ibm709x.words import characteristic
from fortran_batch.machines.storage import Kind
from tests.machines.compiled import both_ways
from tests.recorded import rows

NAMES = {"sub": "subtract", "mul": "multiply", "div": "divide", "pow": "power", "powi": "integer_power"}
NAMES |= {"arsin": "asin", "arcos": "acos", "algama": "lgamma", "sngl": "shorten", "dble": "widen"}
FORTRAN_II_FILES = ("functions", "exponentials", "trigonometry", "double-complex")
FORTRAN_IV_FILES = ("functions", "exponentials", "trigonometry", "arcs", "hyperbolic", "erf-gamma")
FORTRAN_IV_FILES += ("double-arithmetic", "double-exponentials", "double-trigonometry")
FORTRAN_IV_FILES += ("complex-arithmetic", "complex-functions")
BINARY = ("add", "subtract", "multiply", "divide", "power", "atan2", "mod")


def value(text):
    words = tuple(int(word, 8) for word in text.split())
    return words if words[1:] else words[0]


def first(value):
    return value[0] if isinstance(value, tuple) else value


def call(machine, op, a, b, options):
    """The operation that a row names, and its operands."""
    find = build_machine(machine).operations().find
    kind = Kind.DOUBLE if isinstance(a, tuple) else Kind.REAL
    if kind is Kind.DOUBLE and op.startswith("c") and op != "cos":
        kind, op = Kind.COMPLEX, op[1:]
    if (machine, op) == ("ibm7090", "tanh"):
        return tanh_after, (a, characteristic(b))
    op = op.removeprefix("real")
    name = NAMES.get(op, op)
    operation = find(name, kind, options)
    if name == "integer_power":
        return operation, (a, find("value", Kind.INTEGER)(first(b)))
    return operation, (a, b) if name in BINARY else {"float": (first(b),), "widen": (first(a),)}.get(name, (a,))


@pytest.mark.parametrize(
    ("machine", "file", "options"),
    [
        ("ibm7090", "ibm7090-arithmetic", ()),
        *(("ibm7090", f"fortran2-{file}", ()) for file in FORTRAN_II_FILES),
        *(("ibm7094", f"fortran4-{file}", ()) for file in FORTRAN_IV_FILES),
        ("ibm7094", "fortran4-double-m94", ("M94",)),
    ],
)
def test_every_recorded_row(machine, file, options):
    cases = defaultdict(list)
    for op, a, b, result in rows(f"vectors/{file}.tsv"):
        operation, operands = call(machine, op, value(a), value(b), options)
        cases[operation].append((operands, value(result), f"{op} {a}, {b}: {result}"))
    wrong = []
    for operation, recorded in cases.items():
        results = both_ways(operation, [operands for operands, _, _ in recorded])
        for ours, (_, theirs, row) in zip(results, recorded, strict=True):
            if ours != (theirs if isinstance(ours, tuple) else first(theirs)):
                wrong.append(
                    f"{row}, not {' '.join(f'{w:012o}' for w in (ours if isinstance(ours, tuple) else [ours]))}"
                )
    assert wrong == [], "\n".join([str(len(wrong)), *wrong[:12]])
