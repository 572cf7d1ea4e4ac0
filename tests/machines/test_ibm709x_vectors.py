"""What was recorded from the two compilers and their libraries, in Python and in WebAssembly."""

import re
from collections import defaultdict

import pytest

from fortran_batch.machines import build_machine
from fortran_batch.machines.ibm709x.fortran2.functions import tanh_after
from fortran_batch.machines.ibm709x.packing import DOUBLE, SINGLE
from fortran_batch.machines.ibm709x.words import characteristic
from fortran_batch.machines.storage import Kind
from fortran_batch.machines.wordcode import listener
from tests.machines.compiled import both_ways
from tests.recorded import probes, rows

II, IV = "ibm7090", "ibm7094"
NAMES = {"sub": "subtract", "mul": "multiply", "div": "divide", "pow": "power", "powi": "integer_power"}
NAMES |= {"arsin": "asin", "arcos": "acos", "algama": "lgamma", "sngl": "shorten", "dble": "widen"}
BINARY = ("add", "subtract", "multiply", "divide", "power", "atan2", "mod")
FORTRAN_II_FILES = ("functions", "exponentials", "trigonometry", "double-complex")
FORTRAN_IV_FILES = ("functions", "exponentials", "trigonometry", "arcs", "hyperbolic", "erf-gamma")
FORTRAN_IV_FILES += ("double-arithmetic", "double-exponentials", "double-trigonometry")
FORTRAN_IV_FILES += ("complex-arithmetic", "complex-functions")


def words(text):
    found = tuple(int(word, 8) for word in text.split())
    return found if found[1:] else found[0]


def first(value):
    return value[0] if isinstance(value, tuple) else value


def call(operations, op, a, b, options=()):
    """The operation that a row names, and its operands."""
    kind = Kind.DOUBLE if isinstance(a, tuple) else Kind.REAL
    if kind is Kind.DOUBLE and op.startswith("c") and op != "cos":
        kind, op = Kind.COMPLEX, op[1:]
    if op == "tanh" and operations.find("tanh_of_sum", kind):
        return tanh_after, (a, characteristic(b))
    op = op.removeprefix("real")
    name = NAMES.get(op, op)
    operation = operations.find(name, kind, options)
    if name == "integer_power":
        return operation, (a, operations.find("value", Kind.INTEGER)(first(b)))
    return operation, (a, b) if name in BINARY else {"float": (first(b),), "widen": (first(a),)}.get(name, (a,))


@pytest.mark.parametrize(
    ("machine", "file"),
    [
        (II, "ibm7090-arithmetic"),
        *((II, f"fortran2-{file}") for file in FORTRAN_II_FILES),
        *((IV, f"fortran4-{file}") for file in (*FORTRAN_IV_FILES, "double-m94")),
    ],
)
def test_every_recorded_row(machine, file):
    operations, cases = build_machine(machine).operations(), defaultdict(list)
    for op, a, b, result in rows(f"vectors/{file}.tsv"):
        operation, operands = call(operations, op, words(a), words(b), ["M94"] if "m94" in file else [])
        cases[operation].append((operands, op, a, b, result))
    for operation, recorded in cases.items():
        results = both_ways(operation, [operands for operands, *_ in recorded])
        wrong = [
            row
            for ours, (_, *row) in zip(results, recorded, strict=True)
            if ours != (words(row[-1]) if isinstance(ours, tuple) else first(words(row[-1])))
        ]
        assert wrong == []


@pytest.mark.parametrize(
    ("machine", "file"),
    [(II, "fortran2-double-complex"), (IV, "fortran4-double-arithmetic"), (IV, "fortran4-double-exponentials")],
)
def test_the_built_in_programs_have_the_recorded_doubles(machine, file):
    double = build_machine(machine).double
    table = [row for row in rows(f"vectors/{file}.tsv") if row[0] in ("add", "sub", "mul", "div", "sqrt")]
    # A value cannot tell a REAL's low word of +0 from one that has a characteristic. On a D card that can show.
    table = [
        row for row in table if machine == IV or all(DOUBLE.word(DOUBLE.value(words(w))) == words(w) for w in row[1:3])
    ]
    assert len(table) > 200
    for op, *texts in table:
        a, b, result = (DOUBLE.value(words(text)) for text in texts)
        ours = double.sqrt(a) if op == "sqrt" else getattr(double, NAMES.get(op, op))(a, b)
        assert DOUBLE.word(ours) == DOUBLE.word(result), (op, texts)


def outcome(name, op, a, b):
    """The result, the lines printed, and the troubles that we would warn of."""
    machine, printed = build_machine(name), []
    machine.indicators.listener = lambda _, lines: printed.extend(lines)
    operation, operands = call(machine.operations(), op, a, b)
    listener.set(machine.indicators.signal)
    return operation(*operands), printed, machine.indicators.lit


def known_lines(records):
    """Without the trace and the trap's messages, which give storage addresses, and the probe's own lines."""
    return [line for line in records if not re.match(r"0ERROR TRACE|0?  | =|0(OVER|UNDR)FLOW AT", line)]


def real(*values):
    found = tuple(SINGLE.word(build_machine(IV).single.round(value)) for value in values)
    return found if found[1:] else found[0]


# The probes of the recording, in its order.
ERRORS = [
    *(("sin", real(1e9), 0), ("tan", real(1e7), 0), ("tan", 0o201622077325, 0), ("atan2", 0, 0)),
    *(("arsin", real(2), 0), ("sinh", real(-100), 0), ("gamma", 0, 0), ("algama", 0, 0)),
    *(("pow", real(a), real(b)) for a, b in ((0, 0), (0, -1), (-2, 2), (10, 50))),
    *((op, DOUBLE.word(a), 0) for op, a in (("sqrt", -4), ("exp", 100), ("log", 0), ("log", -2), ("sin", 2**53))),
    *(("atan2", (0, 0), (0, 0)), ("powi", (0, 0), 0), ("powi", (0, 0), 0o400000000001)),
    *(("pow", DOUBLE.word(a), DOUBLE.word(b)) for a, b in ((0, 0), (0, -1), (-2, 2))),
    *(("cdiv", real(1, 0), (0, 0)), ("cexp", real(100, 1), 0), ("cexp", real(1, 1e9), 0), ("clog", (0, 0), 0)),
    *(("csin", real(1e9, 1), 0), ("csin", real(1, 100), 0)),
]


def test_fortran_ivs_errors_and_that_fortran_ii_prints_none():
    for (title, records), probe in zip(probes("fortran4-function-errors.txt").items(), ERRORS, strict=True):
        result, printed, troubles = outcome(IV, *probe)
        assert (result, printed, len(troubles)) == (words(title.split(": ")[1]), known_lines(records), 1), title
        assert outcome(II, *probe)[1] == []


@pytest.mark.parametrize(("machine", "dialect"), [(II, "fortran2"), (IV, "fortran4")])
def test_the_recorded_troubles_of_single_precision(machine, dialect):
    troubles = []
    for title, records in probes(f"{dialect}-behaviour.txt").items():
        if probe := re.fullmatch(r"(\w+) (\d+) (\d+), then 1.5\+1.5", title):
            result, printed, lit = outcome(machine, probe[1], words(probe[2]), words(probe[3]))
            assert (f" =  {result:012o}", printed) == (records[-2], known_lines(records)), title
            troubles.append("+".join(trouble.name for trouble in lit) or "none")
    assert " ".join(troubles) == (
        "DIVIDE_CHECK DIVIDE_CHECK OVERFLOW UNDERFLOW OVERFLOW UNDERFLOW none NEGATIVE_ROOT "
        "LOG_OF_ZERO NEGATIVE_LOG LOG_OF_ZERO EXP_OVERFLOW none ZERO_TO_ZERO"
    )


@pytest.mark.parametrize(("name", "below"), [("tanh_of_sum", 27), ("tanh_of_quotient", 0), ("tanh", None)])
def test_fortran_iis_tanh_by_what_its_argument_left_in_the_mq(name, below):
    arguments = [words(a) for op, a, *_ in rows("vectors/fortran2-trigonometry.tsv") if op == "tanh"]
    results = both_ways(build_machine(II).operations().find(name, Kind.REAL), [(x,) for x in arguments])
    assert results == [tanh_after(x, 0 if below is None else characteristic(x) - below) for x in arguments]


def test_every_recorded_d_field_written():
    conversion, wrong = build_machine(IV).conversion, []
    for descriptor, value, text in rows("vectors/fortran4-double-write.tsv"):
        scale, width, decimals = map(int, re.fullmatch(r"(?:(\d)P)?D(\d+)\.(\d+)", descriptor).groups("0"))
        ours = conversion.exponential(DOUBLE.value(words(value)), width, decimals, scale, "D", True)
        wrong += [(descriptor, value, text, ours)] if ours != text[1:-1] else []
    assert wrong == []


def test_every_recorded_d_field_and_constant_read():
    machine, wrong = build_machine(IV), []
    for descriptor, value, text in rows("vectors/fortran4-double-read.tsv"):
        field = re.sub(r"(?<=[DE]) +", "", text[1:-1].lstrip(" ")).replace(" ", "0")
        sign, whole, decimals, exponent = re.fullmatch(r"([-+]?)(\d*)(?:\.(\d*))?[DE]?([-+]?\d+)?", field).groups()
        places = int(descriptor.partition(".")[2] or 0) if decimals is None else len(decimals)
        size = machine.conversion.read(whole + (decimals or "") or "0", int(exponent or 0) - places, machine.double)
        ours = DOUBLE.word(-size if sign == "-" or not field else size)
        wrong += [(descriptor, value, text)] if ours != words(value) else []
    assert wrong == []
