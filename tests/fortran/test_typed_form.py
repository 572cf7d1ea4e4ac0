"""What the dialects decide, as the typed form shows it. The choices are those of the compilers' object listings."""

import re
from unittest.mock import patch

import pytest

from fortran_batch.fortran.runtime.loader import LoadedProgram
from fortran_batch.fortran.typed import code
from fortran_batch.fortran.typed.printing import printed
from fortran_batch.fortran.typed.verify import faults
from fortran_batch.machines import MACHINES
from fortran_batch.machines.storage import Kind
from tests.decks import run, source
from tests.fortran.support import II, IV
from tests.fortran.test_extensions import PROGRAMS
from tests.recorded import ROOT


class Lowered(Exception):
    pass


def lowered(start, *arguments, **options):
    """The typed form of the job that this call would run, or None if its source has errors."""

    def stop(_, job, lowered, *rest, **others):
        raise Lowered(lowered.program)

    try:
        with patch.object(LoadedProgram, "__init__", stop):
            start(*arguments, **options)
    except Lowered as stopped:
        return stopped.args[0]


def shown(text, machine, unit=0):
    """One unit's lines, less its guard against recursion and its cards; and with its cells numbered afresh."""
    program = lowered(source, text, machine=machine)
    lines = [line.strip() for line in printed(program, program.procedures[unit])]
    body = "\n".join(line for line in lines[lines.index("b2:") + 3 :] if not line.startswith("card "))
    cells = list(dict.fromkeys(re.findall(r"cell\d+", body)))
    return re.sub(r"cell\d+", lambda cell: f"cell{cells.index(cell[0]) + 1}", body).splitlines()


@pytest.mark.parametrize(
    ("machine", "statement", "lines"),
    [
        ("modern", "X=A+B+C/D", ["X = add.REAL(add.REAL(A, B), divide.REAL(C, D))"]),
        (IV, "X=A+B+C/D", ["X = add.REAL(add.REAL(divide.REAL(C, D), B), A)"]),
        (IV, "K=I*J/L", ["K = divide.INTEGER(held_multiply.INTEGER(I, J), L)"]),
        (II, "K=I*J/L", ["K = multiply.INTEGER(divide.INTEGER(I, L), J)"]),
        (IV, "P=A*B", ["P = multiply.DOUBLE(widen.DOUBLE(A), widen.DOUBLE(B))"]),
        ("ibm360", "P=A*B", ["P = widen.DOUBLE(multiply.REAL(A, B))"]),
        (IV, "X=A**5", ["t1 = A", "t2 = multiply.REAL(t1, t1)", "t3 = multiply.REAL(t2, t1)"]),
        ("ibm360", "X=A**5", ["t1 = A", "t2 = multiply.REAL(t1, t1)", "t3 = multiply.REAL(t2, t2)"]),
    ],
)
def test_the_order_of_evaluation(machine, statement, lines):
    assert shown(f"DOUBLE PRECISION P; {statement}; END", machine)[: len(lines)] == lines


def test_fortran_ii_calls_from_the_right_and_fortran_iv_as_the_parentheses_close():
    program = "X=F(G(A))+H(B); END; FUNCTION F(Y); END; FUNCTION G(Y); END; FUNCTION H(Y); END"
    calls = [re.findall(r"call (\w)", "\n".join(shown(program, machine))) for machine in (II, IV)]
    assert calls == [["H", "G", "F"], ["G", "F", "H"]]


def loop_end(machine):
    """From the test of whether the loop goes on, to where it is left. Block numbers are dropped."""
    lines = [re.sub(r" ?b\d+:?", "", line) for line in shown("DO 1 I=1,N; 1 K=I; END", machine)]
    start = next(number for number, line in enumerate(lines) if line.endswith("+ 1)"))
    return [re.sub(r"cell\d+", "cell", line) for line in lines[start : lines.index("go to", start)] if line]


def test_where_a_loop_keeps_its_count_and_limit_and_what_it_leaves_in_the_index():
    stepped, left = "t1 = (value.PLAIN(I) + 1)", "cell = 0"
    assert loop_end("modern") == [stepped, "go to by (t1 <= cell)", left, "I = word.INTEGER(t1)"]
    assert loop_end("ibm360") == [stepped, "go to by (t1 <= value.PLAIN(N))", left]
    assert loop_end(IV) == ["t1 = (cell + 1)", "go to by (t1 <= cell)", left]


def test_the_7094_stores_through_an_argument_and_the_360_copies_it_in_and_back():
    program, given = "CALL S(A); END; SUBROUTINE S(X); X=1.; END", "X[cell1 within cell3..cell4]"
    through, copied = ([line for line in shown(program, machine, 1) if line[0] == "X"] for machine in (IV, "ibm360"))
    assert through == [f"{given} = REAL:1e0"]
    assert copied == [f"X = {given}", "X = REAL:1e0", f"{given} = X"]


@pytest.mark.parametrize(("turn", "machine"), list(enumerate(MACHINES)))
def test_the_sample_decks_are_sound_on_every_machine(turn, machine):
    """Each machine takes a different quarter. A few decks have text or constants that a smaller word cannot hold."""
    decks = sorted((ROOT / "decks/fortran").glob("*.deck"))[turn % 4 :: 4]
    programs = [lowered(run, path.read_text(), machine=machine) for path in decks]
    programs += [lowered(source, text, machine=machine) for text, *_ in PROGRAMS.values()]
    assert programs.count(None) <= 3
    assert [fault for program in filter(None, programs) for fault in faults(program)] == []


ONE = code.Constant(Kind.REAL, (1,))


@pytest.mark.parametrize(
    ("instruction", "fault"),
    [
        (code.Store(code.plain(64), code.Temporary(Kind.REAL, 99)), "t99 is not sound"),
        (code.Store(ONE, ONE), "REAL:0x1 is not plain"),
        (code.Store(code.plain(64), code.Constant(Kind.DOUBLE, (1,))), "DOUBLE:0x1 is not sound"),
        (code.Store(code.plain(64), code.Apply(Kind.REAL, "none", None, (ONE,))), "none.REAL(REAL:0x1) is not sound"),
        (code.Set(code.Temporary(Kind.INTEGER, 1), ONE), "REAL:0x1 is put in a place for INTEGER"),
        (code.Store(code.Cell(999), ONE), "cell999 is not sound"),
    ],
)
def test_a_planted_fault_is_found(instruction, fault):
    program = lowered(source, "X=1.; END")
    program.procedures[0].blocks[-1].instructions.append(instruction)
    assert [found.partition(": ")[2] for found in faults(program)] == [fault]


def test_so_is_a_block_that_leads_nowhere():
    program = lowered(source, "X=1.; END")
    program.procedures[0].blocks[0].exit = code.Switch((code.Block(),), None)
    assert [found.partition(": ")[2] for found in faults(program)] == ["a block leads nowhere"]
