"""Every recorded operation and function, through compiled jobs. Words go in and out by O or Z fields."""

import pytest

from fortran_batch.machines.ibm709x.fortran2.functions import tanh_after
from fortran_batch.machines.ibm709x.words import characteristic
from tests.fortran.support import II, IV, job, marked, mismatches
from tests.recorded import rows

OPERATORS = {"add": "A+B", "sub": "A-B", "mul": "A*B", "div": "A/B", "pow": "A**B", "powi": "A**N"}
OF_TWO = ("ATAN2", "DATAN2", "AMOD", "DMOD")
FORTRAN_IV_CONVERSIONS = {
    "sngl": "RZ=A",
    "dble": "Z=RA",
    "float": "Z=N",
    "fix": "NZ=A",
    "realadd": "Z=RA+RB",
    "realmul": "Z=RA*RB",
    "realdiv": "Z=RA/RB",
    "cabs": "RZ=CABS(A)",
}


def assignment(op, prefixes=("",)):
    """What a row's name stands for, if the type's own prefix is any of these."""
    if formula := next(filter(None, (OPERATORS.get(op.removeprefix(prefix)) for prefix in prefixes)), None):
        return f"Z={formula}"
    return f"Z={op.upper()}({'A,B' if op.upper() in OF_TWO else 'A'})"


def results_of(declarations, statements, cases, field, machine, options=""):
    """One job for all the cases. Each is the name of one of the statements, and the words for IA and IB."""
    numbers = {name: number for number, name in enumerate(statements, 11)}
    program = f"""
        {declarations}
        1 READ 2,K; READ 3,IA,IB; DO 5 J=1,{field[1]}; 5 IZ(J)=0; GO TO ({",".join(map(str, numbers.values()))}),K
        {"".join(f"{numbers[name]} CONTINUE; {statement}; GO TO 9;" for name, statement in statements.items())}
        9 PRINT 4,IZ; GO TO 1; 2 FORMAT(I2); 3 FORMAT(8{field[0]}); 4 FORMAT(2H =,4{field[0]}); END
    """
    data = [card for name, words in cases for card in (f"{numbers[name] - 10:2}", words)]
    return marked(job(program, data, machine, options))


def results_on_709x(table, machine, declarations, statement_for, options=""):
    width = len(table[0][1].split())
    cases = [(op, (a + b).replace(" ", "")) for op, a, b, _ in table]
    declarations += f"; DIMENSION IA({width}),IB({width}),IZ({width}); EQUIVALENCE (A,IA,RA),(B,IB,RB,N),(Z,IZ,RZ,NZ)"
    statements = {op: statement_for(op) for op, _ in cases}
    return results_of(declarations, statements, cases, ("O12", width), machine, options)


def check_709x(file, machine, declarations, statement_for, options="", omitted=None):
    table = [row for row in rows(f"vectors/{file}.tsv") if row[0] != omitted]
    results = results_on_709x(table, machine, declarations, statement_for, options)
    assert mismatches(table, results, [row[3].replace(" ", "") for row in table]) == []


@pytest.mark.parametrize("file", ["functions", "exponentials", "trigonometry", "arcs", "hyperbolic", "erf-gamma"])
def test_fortran_ivs_reals(file):
    check_709x(f"fortran4-{file}", IV, "", lambda op: assignment(op.replace("log", "alog")))


@pytest.mark.parametrize("file", ["arithmetic", "m94", "exponentials", "trigonometry"])
def test_fortran_ivs_doubles(file):
    def statement_for(op):
        return FORTRAN_IV_CONVERSIONS.get(op) or assignment(f"d{op}", ["d"])

    check_709x(f"fortran4-double-{file}", IV, "DOUBLE PRECISION A,B,Z", statement_for, "M94" * (file == "m94"))


@pytest.mark.parametrize("file", ["arithmetic", "functions"])
def test_fortran_ivs_complex(file):
    def statement_for(op):
        return FORTRAN_IV_CONVERSIONS.get(op) or assignment(op, ["c"])

    check_709x(f"fortran4-complex-{file}", IV, "COMPLEX A,B,Z", statement_for)


@pytest.mark.parametrize("file", ["functions", "exponentials", "trigonometry"])
def test_fortran_iis_reals(file):
    check_709x(f"fortran2-{file}", II, "", lambda op: assignment(op if op in OPERATORS else f"{op}f"), omitted="tanh")


def test_fortran_iis_tanh_but_for_the_word_that_the_recording_put_in_the_mq():
    """No statement can put a chosen word there. tests/machines has every row with its own word."""
    table = [row for row in rows("vectors/fortran2-trigonometry.tsv") if row[0] == "tanh"]
    results = results_on_709x(table, II, "", lambda _: "Z=TANHF(A)")
    misses = [abs(int(ours, 8) - int(row[3], 8)) for row, ours in zip(table, results, strict=True) if ours != row[3]]
    assert len(misses) == 23 and max(misses) <= 12


@pytest.mark.parametrize(("argument", "below"), [("A*1.", 27), ("A+0.", 27), ("A/1.", 0)])
def test_fortran_iis_tanh_takes_in_what_its_argument_left_in_the_mq(argument, below):
    table = [row for row in rows("vectors/fortran2-trigonometry.tsv") if row[0] == "tanh" and int(row[1], 8) % 2**35]
    expected = [f"{tanh_after(word, characteristic(word) - below):012o}" for word in (int(row[1], 8) for row in table)]
    assert mismatches(table, results_on_709x(table, II, "", lambda _: f"Z=TANHF({argument})"), expected) == []


def test_fortran_iis_d_and_i_cards():
    def statement_for(op):
        return "I:Z=ABSF(A)" if op == "cabs" else f"{'I' if op[0] == 'c' else 'D'}:{assignment(op, ['c'])}"

    check_709x("fortran2-double-complex", II, "", statement_for)


@pytest.mark.parametrize(
    ("file", "declared", "prefix", "width"),
    [
        ("real4-1", "REAL", "", 1),
        ("real4-2", "REAL", "", 1),
        ("real8-1", "REAL*8", "d", 2),
        ("real8-2", "REAL*8", "d", 2),
        ("complex8", "COMPLEX", "c", 2),
        ("complex16-1", "COMPLEX*16", "cd", 4),
        ("complex16-2", "COMPLEX*16", "cd", 4),
    ],
)
def test_the_system_360s_library(file, declared, prefix, width):
    table, cases = rows(f"vectors/system360-functions-{file}.tsv"), []
    for op, arguments, _ in table:
        words = arguments.split()
        exponent = [f"{int(words.pop()) % 2**32:08X}"] if op.endswith("powi") else []
        cases.append((op, "".join(words + exponent)))
    declarations = (
        f"{declared} A,B,Z; DIMENSION IA({width}),IB({width}),IZ({width}); EQUIVALENCE (A,IA),(B,IB,N),(Z,IZ)"
    )
    statements = {op: assignment(op, [prefix]) for op, _ in cases}
    results = results_of(declarations, statements, cases, ("Z8", width), "ibm360")
    assert mismatches(table, results, [row[2].replace(" ", "").ljust(8 * width, "0") for row in table]) == []
