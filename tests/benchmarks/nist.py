"""Correct digits on NIST's Statistical Reference Datasets, through data decks run on `modern`.

Usage: python -m tests.benchmarks.nist FOLDER

FOLDER holds NIST's .dat files (www.itl.nist.gov/div898/strd), in any subfolders. They are not part of
this project. Exits with 1 if a target is missed.
"""

import math
import re
import sys
from decimal import Decimal
from pathlib import Path

import fortran_batch
from fortran_batch.programs.punching import Punch, Settings

POLYNOMIALS = ("Norris", "Pontius", "Filip", "Wampler1", "Wampler2", "Wampler3", "Wampler4", "Wampler5")
LINEAR_DIGITS, NONLINEAR_DIGITS, FIRST_STARTS = 13, 6, 22


def data_rows(text):
    """NIST puts y first, from line 61."""
    return [(0, [Decimal(cell) for cell in line.split()[::-1]]) for line in text.splitlines()[60:] if line.strip()]


def correct_digits(fits, certified):
    if not fits:
        return 0.0
    errors = [
        abs(Decimal(ours) / true - 1) for ours, true in zip(fits[0].coefficients.tolist(), certified, strict=True)
    ]
    return max(0.0, -math.log10(max(*errors, Decimal("1e-15"))))


def fit(program, rows, **settings):
    cards = Punch("NIST", rows, print).deck(program, Settings("NIST", **settings))
    return fortran_batch.run_text("\n".join(cards), machine="modern").fits


def polfit(rows, degree):
    # POLFIT's cards hold ten columns a number, which is too few for Filip's x.
    x, y = zip(*([float(value) for value in row] for _, row in rows), strict=True)
    return [fortran_batch.polfit(x, y, degree, machine="modern")]


def linear(files):
    print(f"{'set':10} POLFIT  LLSQF DGJFIT")
    least = math.inf
    for name in POLYNOMIALS:
        text = files[name].read_text()
        certified = [Decimal(value) for value in re.findall(r"^ +B\d+ +(\S+)", text, re.MULTILINE)]
        rows, degree = data_rows(text), len(certified) - 1
        fits = polfit(rows, degree), fit("llsqf", rows, degree=degree), fit("dgjfit", rows, degree=degree)
        digits = [correct_digits(each, certified) for each in fits]
        least = min(least, *digits)
        print(f"{name:10}" + "".join(f"{count:7.1f}" for count in digits))
    return least >= LINEAR_DIGITS


def formula(text):
    written = re.search(r"^ +y += (.*?)\+ +e *$", text, re.MULTILINE | re.DOTALL)
    if not written:
        return None
    fortran = re.sub(r"\s", "", written[1]).replace("[", "(").replace("]", ")").replace("arctan", "atan")
    return re.sub(r"b(\d)", r"B(\1)", fortran.replace("pi", "3.141592653589793238D0"))


def nonlinear(files):
    print(f"\n{'set':10} start 1  start 2   (* says it did not converge)")
    good, sets, false_claims = [0, 0], 0, 0
    for name, path in sorted(files.items()):
        text = path.read_text()
        table = re.findall(r"^ +b\d+ += +(\S+) +(\S+) +(\S+)", text, re.MULTILINE)
        if not table or not (model := formula(text)):
            continue
        *starts, certified = ([Decimal(cell) for cell in column] for column in zip(*table, strict=True))
        sets += 1
        print(f"{name:10}", end="")
        for number, start in enumerate(starts):
            fits = fit("nlsqf", data_rows(text), model=model, start=start, iterations=500)
            digits, converged = correct_digits(fits, certified), bool(fits and fits[0]["converged"])
            good[number] += digits >= NONLINEAR_DIGITS
            false_claims += converged and digits < NONLINEAR_DIGITS
            print(f"{digits:7.1f}{' ' if converged else '*'} ", end="", flush=True)
        print()
    print(f"{NONLINEAR_DIGITS} digits on {good[0]} and {good[1]} of {sets}; {false_claims} converged elsewhere")
    return good[0] >= FIRST_STARTS and good[1] == sets


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    found = {path.stem: path for path in Path(sys.argv[1]).rglob("*.dat")}
    if missing := [name for name in POLYNOMIALS if name not in found]:
        sys.exit(f"{sys.argv[1]} has no {missing[0]}.dat")
    sys.exit(not all([linear(found), nonlinear(found)]))
