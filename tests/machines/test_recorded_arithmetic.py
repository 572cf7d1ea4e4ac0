import pytest

from fortran_batch.machines import build_machine
from fortran_batch.machines.ibm709x.packing import PlainSingle
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.storage import Kind
from tests.recorded import decode, encode, rows

OPERATIONS = {"add": "add", "sub": "subtract", "mul": "multiply", "div": "divide"}


def compute(machine, arithmetic, op, a, b, kind=Kind.REAL, base=8):
    x = decode(machine, a, kind, base)
    if op == "sqrt":
        return arithmetic.sqrt(x)
    if op == "powi":
        return arithmetic.power(x, decode(machine, b, Kind.INTEGER))
    return getattr(arithmetic, OPERATIONS[op])(x, decode(machine, b, kind, base))


@pytest.mark.parametrize(
    ("name", "file", "kind", "base"),
    [
        ("ibm7090", "ibm7090-arithmetic", Kind.REAL, 8),
        ("ibm370", "ibm370-short", Kind.REAL, 16),
        ("ibm370", "ibm370-long", Kind.DOUBLE, 16),
        ("hp1000", "hp1000-single", Kind.REAL, 16),
        ("hp1000", "hp1000-extended", Kind.DOUBLE, 16),
    ],
)
def test_every_recorded_row(name, file, kind, base):
    machine = build_machine(name)
    wrong = [
        (op, a, b, result)
        for op, a, b, result, *_ in rows(f"vectors/{file}.tsv")
        if encode(machine, compute(machine, machine.arithmetic(kind), op, a, b, kind, base), kind) != int(result, base)
    ]
    assert wrong == []


def test_the_plain_7090_rules_give_the_recorded_rows_too():
    machine = build_machine("ibm7090")
    plain = PlainSingle(machine.indicators)
    for op, a, b, result in rows("vectors/ibm7090-arithmetic.tsv"):
        if op != "sqrt":
            assert encode(machine, compute(machine, plain, op, a, b)) == int(result, 8), (op, a, b)


def test_fortran4_roots_and_powers():
    machine = build_machine("ibm7094")
    for op, a, b, result in rows("vectors/fortran4-functions.tsv"):
        if op in ("sqrt", "powi"):
            assert encode(machine, compute(machine, machine.single, op, a, b)) == int(result, 8), (op, a, b)


@pytest.mark.parametrize("name", ["ibm360", "ibm370"])
def test_a_fix_up_is_taken(name):
    machine = build_machine(name)
    assert machine.single.multiply(2.0**200, -(2.0**200)) == -machine.single.largest
    assert machine.single.divide(3.0, 0.0) == 3.0
    assert machine.indicators.lit == {Trouble.OVERFLOW, Trouble.DIVIDE_CHECK}


def test_an_indicator_stays_lit_until_it_is_tested():
    machine = build_machine("ibm7090")
    machine.single.divide(3.0, 0.0)
    assert [machine.indicators.test(Trouble.DIVIDE_CHECK) for _ in range(2)] == [True, False]
