"""Random source jobs, whose statements mpmath also obeys, with each constant as it is written."""

import re

import mpmath
from mpmath import mpf

from tests.benchmarks.verdicts.problems import Problem, Result

_MACHINES = ("ibm7094", "ibm7094", "ibm360", "ibm370", "hp1000", "cdc3600", "cdc6600", "modern")
_FUNCTIONS = {"SQRT": mpmath.sqrt, "EXP": mpmath.exp, "ALOG": mpmath.log, "ATAN": mpmath.atan}
_FUNCTIONS |= {"SIN": mpmath.sin, "COS": mpmath.cos}
_CONSTANT = re.compile(r"[0-9]+\.[0-9]*")


def _number(random, low, high):
    return f"{10 ** random.uniform(low, high):.{max(3, 4 - int(low))}f}"


def _formula(random, depth, operators):
    """Of A and B, which are positive; and so is it, without a minus."""
    if not depth:
        return random.choice(("A", "B", _number(random, -1, 1)))
    if random.random() < 0.25:
        name, inner = random.choice(("SQRT", "ATAN")), _formula(random, depth - 1, "+*/")
        return f"{name}({inner})"
    return (
        f"({_formula(random, depth - 1, operators)}{random.choice(operators)}{_formula(random, depth - 1, operators)})"
    )


def _benign(random):
    """Statements that set P and Q. A pair is a count and the body of a loop."""
    a, b = f"A={_number(random, -1, 1)}", f"B={_number(random, -1, 1)}"
    return random.choice(
        [
            [a, b, f"P={_formula(random, 3, '+*/')}", f"Q={_formula(random, 3, '+-*/')}"],
            [a, "P=0.", "Q=0.", (random.randint(5, 60), ["Q=Q+1.", "P=P+A/(Q*Q)"])],
            [a, "P=A", (8, ["P=0.5*(P+A/P)"]), "Q=EXP(ALOG(P)*3.)"],
            [a, b, "P=1.", (random.randint(3, 12), ["P=P*A+B"]), "Q=SIN(A)**2+COS(B)**2"],
        ]
    )


def _treacherous(random):
    small, large = _number(random, -9, -1), _number(random, 1, 6)
    return random.choice(
        [
            [f"B={large}", f"A={_number(random, -1, 1)}", "Q=SQRT(B*B+4.*A)", "P=(Q-B)/2."],
            [f"A={small}", "Q=COS(A)", "P=(1.-Q)/(A*A)"],
            [f"A={small}", f"B={_number(random, 0, 2)}", "Q=B+A", "P=(ALOG(Q)-ALOG(B))/A"],
            [f"A={_number(random, 0.5, 1.5)}", "P=1.", "B=1.", "Q=0.", (150, ["Q=Q+1.", "B=-B*A/Q", "P=P+B"])],
            ["P=1.-EXP(-1.)", "Q=0.", (random.randint(5, 22), ["Q=Q+1.", "P=1.-Q*P"])],
            [f"A={large}", "P=0.", "Q=0.", (10, ["A=A+0.1", "P=P+A*A", "Q=Q+A"]), "P=(P-Q*Q/10.)/9."],
            [f"A={_number(random, -2, 0)}", "P=0.", (random.randint(500, 6000), ["P=P+A"]), "Q=P*P"],
            [f"P={_number(random, -1, -0.1)}", (random.randint(10, 70), ["Q=P", "P=3.9*P*(1.-P)"])],
            ["A=1.7", f"B=1.7+{small}", f"Q={_formula(random, 2, '+*/')}", "P=Q*B-Q*A"],
        ]
    )


def _obey(steps, names):
    for step in steps:
        if isinstance(step, tuple):
            for _ in range(step[0]):
                _obey(step[1], names)
        else:
            exec(_CONSTANT.sub(r"mpf('\g<0>')", step), names)


def _in_double(statement, has_short_constants):
    statement = re.sub("|".join(_FUNCTIONS), lambda name: "D" + name[0].replace("ALOG", "LOG"), statement)
    return statement if has_short_constants else _CONSTANT.sub(r"\g<0>D0", statement)


def source_job(random, is_ill):
    steps, machine = (_treacherous if is_ill else _benign)(random), random.choice(_MACHINES)
    is_double = random.random() < 0.3
    has_short_constants = random.random() < 0.3 and "EXP(-1.)" not in steps[0]
    statements = [("", "DOUBLE PRECISION A,B,P,Q")] * is_double

    def add(statement):
        statements.append(("", _in_double(statement, has_short_constants) if is_double else statement))

    for step in steps:
        if isinstance(step, tuple):
            statements.append(("", f"DO 1 I=1,{step[0]}"))
            for inner in step[1]:
                add(inner)
            statements.append(("1", "CONTINUE"))
        else:
            add(step)
    statements += [("", "WRITE (6,2) P,Q"), ("2", f"FORMAT (1X,{'D' if is_double else 'E'}18.7)")]
    cards = []
    for label, text in [*statements, ("", "STOP"), ("", "END")]:
        cards += [f"{label:>5} {text[:66]}", *(f"     1{text[at : at + 66]}" for at in range(66, len(text), 66))]

    def results(run):
        _obey(steps, names := {"mpf": mpf, **_FUNCTIONS})
        lines = [re.sub("[DE] ?", "E", line.strip()) for line in run.listing.splitlines() if line.strip()][-2:]
        found = []
        for name, line in zip("PQ", lines, strict=True):
            printed = float(line) if re.fullmatch(r"[-+.0-9E]+", line) else float("nan")
            # The formulas' operands are near 1, so a true zero is set beside that.
            true = names[name] if abs(names[name]) > 1e-200 else mpf(0)
            found.append(Result(name, printed, true, abs(true) or mpf(1)))
        return found

    return Problem(cards, machine, results)
