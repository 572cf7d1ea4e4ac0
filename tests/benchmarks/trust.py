"""How well the warnings tell a worthless fit from a good one, on seeded random decks and every machine.

Usage: python -m tests.benchmarks.trust [CASES]

Half the cases are ill-conditioned. The truth is mpmath's solution for the decimals on the cards. A fit is worthless if
a coefficient is out by 1 part in 100, or the printed coefficients miss the true curve by that part of the range of y.
It is good if both are within 1 part in 10,000. FITLOS is judged by its curve alone.
"""

import random
import sys
from collections import Counter
from decimal import Decimal

import mpmath
from mpmath import mpf

import fortran_batch
from fortran_batch.machines import MACHINES
from fortran_batch.programs.punching import Columns, Punch, Settings

PRINTED_DIGITS = {"polfit": 7, "fitlos": 7, "dgjfit": 8, "llsqf": 8, "nlsqf": 8, "vc04": 17}
WORTHLESS, GOOD = 1e-2, 1e-4
ALARMS = {"overflow", "underflow", "divide-check", "singular", "nearly-singular", "printed-coefficients"}
# These too say that a fit is wrong, but by an old program's own test or defect, so a good fit is not blamed for them.
OLD_ALARMS = {"zero-x", "degree-7", "too-few-points", "scale-range", "lost-significance"}
MODELS = {
    "B(1)*EXP(B(2)*X)": lambda b, x: b[0] * mpmath.exp(b[1] * x),
    "B(1)/(B(2)+X)+B(3)": lambda b, x: b[0] / (b[1] + x) + b[2],
    "B(1)+B(2)*X+B(3)*X*X": lambda b, x: b[0] + b[1] * x + b[2] * x * x,
}


def decimal(value, digits):
    return Decimal(f"{value:.{digits - 1}e}")


def least_squares(basis, y):
    """For a singular system, NaN."""
    design = mpmath.matrix(basis)
    try:
        return list(mpmath.lu_solve(design.T * design, design.T * mpmath.matrix(y)))
    except (ZeroDivisionError, TypeError):
        return [mpmath.nan] * design.cols


def points(chance, program, is_ill):
    """Ill-conditioned x lie far from the origin, or far from 1, or on a few spots."""
    count, digits = chance.randint(12, 30), 7 if program == "polfit" else 15
    across = sorted(chance.uniform(0.05, 1) for _ in range(count))
    origin, width = 0, chance.choice((1, 10))
    if is_ill:
        origin = 10 ** chance.uniform(0, 5 if program == "polfit" else chance.choice((5, 12)))
        if (kind := chance.random()) < 0.15:
            origin, width = 0, 10.0 ** chance.choice((-12, -7, 7, 12))
        elif kind < 0.3:
            origin, across = 0, [round(3 * at + 1) / 4.1 + 10 ** chance.uniform(-12, -3) * at for at in across]
    noise = 10 ** chance.uniform(-3, -1)
    y = [decimal(2 + 3 * at + float(mpmath.sin(3 * at)) + chance.gauss(0, noise), 6) for at in across]
    return [decimal(origin + width * at, 4 if origin == 0 and not is_ill else digits) for at in across], y


def linear_case(chance, program, is_ill):
    """Its rows, its settings, and each point's basis values."""
    x, y = points(chance, program, is_ill)
    if program == "dgjfit" and chance.random() < 0.4:
        apart = 10 ** chance.uniform(-16, -2) if is_ill else 1
        first = [decimal(chance.uniform(1, 9), 3) for _ in y]
        second = [3 * at + decimal(chance.gauss(0, apart), 2) for at in first]
        rows = [[a, b, height] for a, b, height in zip(first, second, y, strict=True)]
        return rows, {}, [[1, mpf(str(a)), mpf(str(b))] for a, b, _ in rows]
    degree = 1 if program == "vc04" else chance.randint(1, 6 if is_ill else 3)
    basis = [[mpf(str(at)) ** power for power in range(degree + 1)] for at in x]
    return [list(row) for row in zip(x, y, strict=True)], {"degree": degree}, basis


def run(program, machine, rows, **settings):
    punch = Punch("random", list(enumerate(rows)), [].append, Columns([""] * (len(rows[0]) - 1)))
    cards = punch.deck(program, Settings("RANDOM", **settings))
    return fortran_batch.run_text("\n".join(cards), program=program, machine=machine)


def printed(program, coefficients):
    return [mpf(f"{value:.{PRINTED_DIGITS[program] - 1}e}") for value in coefficients]


def error_of(found, true, curve, true_curve, y):
    if not all(map(mpmath.isfinite, [*found, *curve, *true_curve])):
        return mpmath.inf
    miss = max(abs(a - b) for a, b in zip(curve, true_curve, strict=True)) / (max(y) - min(y))
    return max([miss, *(abs(a / b - 1) for a, b in zip(found, true, strict=True))])


def linear(chance, program, machine, is_ill):
    rows, settings, basis = linear_case(chance, program, is_ill)
    if (job := run(program, machine, rows, **settings)).errors:
        return job, None
    y, found = [mpf(str(row[-1])) for row in rows], printed(program, job.fits[0].coefficients)
    true = least_squares(basis, y)
    return job, error_of(found, true, *([mpmath.fdot(row, b) for row in basis] for b in (found, true)), y)


def spline(chance, program, machine, is_ill):
    (x, y), degree = points(chance, program, is_ill), chance.choice((2, 3))
    joint = decimal((x[len(x) // 2] + x[len(x) // 2 + 1]) / 2, 17)
    rows = [list(row) for row in zip(x, y, strict=True)]
    if (job := run(program, machine, rows, degree=degree, joints=[joint])).errors:
        return job, None
    x, y, joint = [mpf(str(at)) for at in x], [mpf(str(height)) for height in y], mpf(str(joint))
    basis = [[*(at**power for power in range(degree + 1)), max(at - joint, 0) ** degree] for at in x]
    twice = [index for index, at in enumerate(x) for _ in range(1 + (at == joint))]
    true = least_squares([basis[index] for index in twice], [y[index] for index in twice])
    pieces = [printed(program, row) for row in job.fits[0].coefficients]
    curve = [mpmath.fdot(row[:-1], pieces[at > joint]) for at, row in zip(x, basis, strict=True)]
    return job, error_of([], [], curve, [mpmath.fdot(row, true) for row in basis], y)


def nonlinear(chance, program, machine, is_ill):
    """An ill-conditioned case has x on a short stretch, which hardly tells the parameters apart."""
    formula, model = chance.choice(list(MODELS.items()))
    start = [decimal(chance.uniform(0.5, 2), 3) for _ in range(formula.count("B("))]
    width = 10 ** chance.uniform(-6, -1) if is_ill else 2
    x = [mpf(str(decimal(1 + width * chance.random(), 12))) for _ in range(10)]
    near = [float(value) * chance.uniform(0.9, 1.1) for value in start]
    y = [mpf(str(decimal(float(model(near, at)) + chance.gauss(0, width**2 / 1000), 15))) for at in x]
    rows = [[Decimal(mpmath.nstr(value, 15)) for value in row] for row in zip(x, y, strict=True)]
    if (job := run(program, machine, rows, model=formula, start=start, iterations=15)).errors:
        return job, None
    true, tiny = [mpf(value) for value in near], mpf(10) ** -60
    for _ in range(12):
        moved = [[value + tiny * (place == index) for place, value in enumerate(true)] for index in range(len(true))]
        slopes = [[(model(b, at) - model(true, at)) / tiny for b in moved] for at in x]
        step = least_squares(slopes, [height - model(true, at) for at, height in zip(x, y, strict=True)])
        true = [value + change for value, change in zip(true, step, strict=True)]
    found = printed(program, job.fits[0].coefficients)
    return job, error_of(found, true, *([model(b, at) for at in x] for b in (found, true)), y)


@mpmath.workdps(400)
def outcome(seed):
    """The program, the machine, what the fit was worth, and the codes of its warnings."""
    chance, program = random.Random(seed), list(PRINTED_DIGITS)[seed // 2 % len(PRINTED_DIGITS)]
    machine, method = chance.choice(MACHINES), {"fitlos": spline, "nlsqf": nonlinear}.get(program, linear)
    job, error = method(chance, program, machine, is_ill=seed % 2)
    worth = "failed" if error is None else "good" if error < GOOD else "worthless" if error > WORTHLESS else "between"
    return program, machine, worth, {warning.code for warning in job.warnings}


def tally(seeds):
    counts = Counter()
    for seed in seeds:
        program, machine, worth, codes = outcome(seed)
        counts[program, worth] += 1
        if (worth == "worthless" and not codes & (ALARMS | OLD_ALARMS)) or (worth == "good" and codes & ALARMS):
            counts[program, "silent" if worth == "worthless" else "warned"] += 1
            print(f"seed {seed}: {program} on {machine} is {worth}, and has {sorted(codes)}")
    return counts


if __name__ == "__main__":
    found = tally(range(int(sys.argv[1]) if sys.argv[1:] else 1200))
    kinds = "failed", "worthless", "silent", "between", "good", "warned"
    print(f"{'':8}" + "".join(f"{kind:>10}" for kind in kinds))
    for name, programs in (*((program, [program]) for program in PRINTED_DIGITS), ("all", PRINTED_DIGITS)):
        print(f"{name:8}" + "".join(f"{sum(found[program, kind] for program in programs):10}" for kind in kinds))
