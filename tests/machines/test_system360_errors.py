"""Extended error handling, against the probes recorded under FORTRAN G."""

import pytest

from fortran_batch.machines import ibm360, ibm370
from fortran_batch.machines.indicators import ArithmeticFault, Complaint, Trouble
from fortran_batch.machines.storage import Kind
from fortran_batch.machines.wordcode import listener, wrapped
from tests.recorded import probes

PROBES = probes("system360-behaviour.txt")
FIXUP = "0STANDARD FIXUP TAKEN , EXECUTION CONTINUING"
TRACEBACK = ("0TRACEBACK", "0           MAIN", "0           IBCOM", "0ENTRY POINT")
WITH = " with Z=0., T=2., K=0, M=2"


class Job:
    """Does operations as a source job would, and keeps what the library printed."""

    def __init__(self, machine=ibm360):
        self.machine = machine.build()
        self.errors = self.machine.indicators
        self.printed = []
        self.errors.listener = lambda trouble, lines: self.printed.extend(lines)

    def word(self, constant, kind):
        digits, _, power = constant.partition("E")
        value = self.machine.conversion.read(digits.lstrip("-"), int(power or 0), self.machine.arithmetic(kind))
        return wrapped(self.machine.storage.codecs[kind].encode(-value if "-" in digits else value))

    def do(self, name, *operands, kind=Kind.REAL):
        """An operand in quotes is a constant's digits and exponent. Any other is passed as it is."""
        listener.set(self.errors.signal)
        words = [self.word(operand, kind) if isinstance(operand, str) else operand for operand in operands]
        return self.machine.operations().find(name, kind)(*words)


def from_the_library(title):
    """A probe's lines, but for the program's own and the traceback."""
    return [line for line in PROBES[title] if line[0] in "01" and not line.startswith(TRACEBACK)]


@pytest.mark.parametrize(
    ("title", "name", "operands"),
    [
        ("X=SQRT(-4.)", "sqrt", ["-4"]),
        ("X=EXP(175.)", "exp", ["175"]),
        ("X=EXP(-181.)", "exp", ["-181"]),
        ("X=ALOG(0.)", "log", ["0"]),
        ("X=ALOG(-2.)", "log", ["-2"]),
        ("X=ALOG10(-100.)", "log10", ["-100"]),
        ("X=SIN(1.E6)", "sin", ["1E6"]),
        ("X=COS(1.E6)", "cos", ["1E6"]),
        ("X=ATAN2(0.,0.)", "atan2", ["0", "0"]),
        ("X=SINH(176.)", "sinh", ["176"]),
        ("X=COSH(-176.)", "cosh", ["-176"]),
        ("X=ARSIN(1.5)", "asin", ["15E-1"]),
        ("X=ARCOS(-1.5)", "acos", ["-15E-1"]),
        ("X=TAN(1.E6)", "tan", ["1E6"]),
        ("X=TAN(1.570796)", "tan", ["1570796E-6"]),
        ("X=TAN(1.5707970)", "tan", ["1570797E-6"]),
        ("X=COTAN(0.)", "cotan", ["0"]),
        ("X=Z**K" + WITH, "integer_power", ["0", 0]),
        ("X=Z**(-M)" + WITH, "integer_power", ["0", -2]),
        ("X=Z**Z" + WITH, "power", ["0", "0"]),
        ("X=Z**(-T)" + WITH, "power", ["0", "-2"]),
        ("X=(-T)**T" + WITH, "power", ["-2", "2"]),
        ("X=(-T)**0.5" + WITH, "power", ["-2", "5E-1"]),
        ("X=K**K" + WITH, "power", [0, 0]),
        ("X=GAMMA(0.)", "gamma", ["0"]),
        ("X=GAMMA(58.)", "gamma", ["58"]),
        ("X=ALGAMA(-1.)", "lgamma", ["-1"]),
        ("D=DSQRT(-4.D0)", "sqrt", ["-4"]),
        ("D=DEXP(175.D0)", "exp", ["175"]),
        ("D=DEXP(-181.D0)", "exp", ["-181"]),
        ("D=DLOG(0.D0)", "log", ["0"]),
        ("D=DLOG10(-100.D0)", "log10", ["-100"]),
        ("D=DSIN(1.D16)", "sin", ["1E16"]),
        ("D=DATAN2(Z,Z) with Z=0.D0, K=0", "atan2", ["0", "0"]),
        ("D=DSINH(176.D0)", "sinh", ["176"]),
        ("D=DARSIN(1.5D0)", "asin", ["15E-1"]),
        ("D=DTAN(1.D16)", "tan", ["1E16"]),
        ("D=DCOTAN(Z) with Z=0.D0, K=0", "cotan", ["0"]),
        ("D=Z**K with Z=0.D0, K=0", "integer_power", ["0", 0]),
        ("D=Z**Z with Z=0.D0, K=0", "power", ["0", "0"]),
    ],
)
def test_each_message_and_fix_up(title, name, operands):
    message, shown = PROBES[title]
    kind = Kind.INTEGER if title.startswith("X=K") else Kind.DOUBLE if title[0] == "D" else Kind.REAL
    job = Job()
    result = job.do(name, *operands, kind=kind)
    assert (job.printed, result) == ([message, FIXUP], wrapped(int(shown.split()[-1], 16)))


@pytest.mark.parametrize(
    ("title", "kind", "steps"),
    [
        ("overflow: X=A*B with A=-1.E50, B=1.E50, then OVERFL twice", Kind.REAL, [("multiply", "-1E50", "1E50")]),
        ("underflow: X=A*A with A=1.E-50, then OVERFL", Kind.REAL, [("multiply", "1E-50", "1E-50")]),
        ("divide check: -3./0., then DVCHK twice", Kind.REAL, [("divide", "-3", "0")]),
        ("divide check: 0./0.", Kind.REAL, [("divide", "0", "0")]),
        ("integer divide check: 7/0, MOD(7,0) [G]", Kind.INTEGER, [("divide", 7, 0), ("mod", 7, 0)]),
    ],
)
def test_interruptions_and_the_summary(title, kind, steps):
    job = Job()
    for step in steps:
        job.do(*step, kind=kind)
    assert [*job.printed, *job.errors.closing_lines()] == from_the_library(title)


def test_a_complex_zero_divisor_is_met_three_times():
    job = Job()
    assert job.do("divide", (0x41100000, 0x41200000), (0, 0), kind=Kind.COMPLEX) == (0x41200000, 0xC1100000)
    assert job.printed[::2] == from_the_library("(1.,2.)/(0.,0.)")


def test_five_are_printed_and_the_tenth_ends_the_job():
    job = Job()
    with pytest.raises(ArithmeticFault) as ended:
        for dividend in range(1, 13):
            job.do("divide", str(dividend), "0")
    lines = [*job.printed, *ended.value.lines, *job.errors.closing_lines()]
    assert lines == from_the_library("12 divide checks in a loop")
    assert ended.value.why == "which brought error IHC209I to its limit of 10, and so ended a job"


def test_an_end_of_file_ends_the_job_at_once():
    errors, recorded = Job().errors, from_the_library("end of file without END=")
    with pytest.raises(ArithmeticFault) as ended:
        errors.lines_for(Complaint(Trouble.BAD_ARGUMENT, (recorded[1],), 217), ())
    assert [*ended.value.lines, *errors.closing_lines()] == recorded


@pytest.mark.parametrize("number", [208, 215])
def test_two_errors_have_no_limit_and_the_count_stops_at_511(number):
    errors, complaint = Job().errors, Complaint(Trouble.BAD_ARGUMENT, ("0TEXT",), number)
    assert [line for _ in range(600) for line in errors.lines_for(complaint, ())] == ["0TEXT", FIXUP] * 5
    assert errors.closing_lines()[1:] == (f"0{' ' * 34}{number}            511 OR OVER",)


def test_errset_silences_a_range_and_the_summary_has_the_highest_first():
    job = Job()
    job.errors.errset(207, 256, -1, 1, 0, 209)
    for _ in range(12):
        job.do("multiply", "1E50", "1E50")
        job.do("divide", "1", "0")
    job.do("sqrt", "-4")
    assert job.printed == [PROBES["X=SQRT(-4.)"][0], FIXUP]
    summary = [line.split()[1:] for line in job.errors.closing_lines()[1:]]
    assert summary == [["251", "1"], ["209", "12"], ["207", "12"]]


@pytest.mark.parametrize(
    ("arguments", "printed", "survived"),
    [
        ((251, 3, 0), 2, 2),
        ((251, 0, 1), 1, 9),
        ((251, 20, 256), 19, 19),
        ((251, -1, 0), 5, 9),
        ((212, 2, 1, 1, 0, 260), 5, 9),
    ],
)
def test_errset_changes_only_what_it_is_given(arguments, printed, survived):
    job, roots = Job(), []
    job.errors.errset(*arguments)
    with pytest.raises(ArithmeticFault):
        roots.extend(job.do("sqrt", "-4") for _ in range(30))
    assert (job.printed.count(FIXUP), len(roots)) == (printed, survived)


def test_overfl_remembers_the_later_trouble():
    job = Job()
    job.do("multiply", "1E50", "1E50")
    job.do("multiply", "1E-50", "1E-50")
    assert job.errors.lit == {Trouble.UNDERFLOW}


def test_the_370_takes_the_fix_up_and_prints_nothing():
    job = Job(ibm370)
    assert {job.do("sqrt", "-4") for _ in range(12)} == {0x41200000}
    assert [*job.printed, *job.errors.closing_lines()] == []


@pytest.mark.parametrize(("kind", "zero"), [(Kind.REAL, 0), (Kind.DOUBLE_COMPLEX, (0, 0))])
@pytest.mark.parametrize(
    ("exponent", "troubles"), [(0, {Trouble.ZERO_TO_ZERO}), (-1, {Trouble.BAD_ARGUMENT}), (1, set())]
)
def test_a_power_of_zero_is_zero_and_its_trouble_is_named(kind, zero, exponent, troubles):
    job = Job()
    assert (job.do("integer_power", zero, exponent, kind=kind), job.errors.lit) == (zero, troubles)
