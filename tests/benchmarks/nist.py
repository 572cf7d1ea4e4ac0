"""Correct digits on NIST's Statistical Reference Datasets: from CSV files, by `punch` and `run --machine modern`.

Usage: python -m tests.benchmarks.nist FOLDER

FOLDER holds NIST's .dat files (www.itl.nist.gov/div898/strd), in any subfolders. They are not part of
this project. Exits with 1 if a target is missed.
"""

import json
import math
import re
import subprocess
import sys
import tempfile
from decimal import Decimal
from pathlib import Path

POLYNOMIALS = ("Norris", "Pontius", "Filip", "Wampler1", "Wampler2", "Wampler3", "Wampler4", "Wampler5")
# Only DGJFIT can fit these.
OTHERS = {
    "NoInt1": ["--no-intercept"],
    "NoInt2": ["--no-intercept"],
    "Longley": [f"-xx{number}" for number in range(1, 7)],
}
LINEAR_DIGITS, NONLINEAR_DIGITS, NONLINEAR_SETS = 13, 6, 27


def command(*arguments, cards=None):
    return subprocess.run(
        [sys.executable, "-m", "fortran_batch", *map(str, arguments)], input=cards, capture_output=True, text=True
    )


def measure(text, certified, program, *flags):
    """The fewest correct digits of any coefficient, the fit, and what `punch` said. NIST puts y first, from line 61."""
    rows = [line.split() for line in text.splitlines()[60:] if line.strip()]
    header = ["y", "x"] if len(rows[0]) == 2 else ["y", *(f"x{number}" for number in range(1, len(rows[0])))]
    with tempfile.TemporaryDirectory() as folder:
        (table := Path(folder) / "nist.csv").write_text("".join(",".join(row) + "\n" for row in [header, *rows]))
        punched = command("punch", table, "--program", program, *flags)
    fits = json.loads(command("run", "-", "--machine", "modern", "--json", "-", cards=punched.stdout).stdout or "[]")
    if not fits or None in fits[0]["coefficients"]:
        return 0.0, {}, punched.stderr
    errors = [abs(Decimal(ours) / true - 1) for ours, true in zip(fits[0]["coefficients"], certified, strict=True)]
    return max(0.0, -math.log10(max(*errors, Decimal("1e-15")))), fits[0], punched.stderr


def linear(files):
    print(f"{'set':10} DGJFIT   LLSQF  POLFIT   (* ten columns cannot hold the data)")
    is_met = True
    for name in (*POLYNOMIALS, *OTHERS):
        text = files[name].read_text()
        certified = [Decimal(value) for value in re.findall(r"^ +B\d+ +(\S+)", text, re.MULTILINE)]
        print(f"{name:10}", end="")
        for program in ["dgjfit"] if name in OTHERS else ["dgjfit", "llsqf", "polfit"]:
            digits, _, said = measure(text, certified, program, *OTHERS.get(name, ["--degree", len(certified) - 1]))
            was_cut = program == "polfit" and "10 columns cannot hold" in said
            is_met &= digits >= LINEAR_DIGITS or was_cut
            print(f"{digits:7.1f}{'*' if was_cut else ' '}", end="", flush=True)
        print()
    return is_met


def formula(text):
    written = re.search(r"^ +((?:y|log\[y\]) += .*?)\+ +e *$", text, re.MULTILINE | re.DOTALL)[1]
    fortran = re.sub(r"\s", "", written).replace("[", "(").replace("]", ")").replace("arctan", "atan")
    return re.sub(r"b(\d)", r"B(\1)", fortran.replace("pi", "3.141592653589793238D0"))


def nonlinear(files):
    print(f"\n{'set':10} start 1 (iterations)  start 2   (* says it did not converge)")
    good = 0
    for name, path in sorted(files.items()):
        text = path.read_text()
        if not (table := re.findall(r"^ +b\d+ += +(\S+) +(\S+) +(\S+)", text, re.MULTILINE)):
            continue
        *starts, certified = zip(*table, strict=True)
        print(f"{name:10}", end="")
        for start in starts:
            flags = "--model", formula(text), f"--start={','.join(start)}"
            digits, fit, _ = measure(text, map(Decimal, certified), "nlsqf", *flags)
            good += digits >= NONLINEAR_DIGITS and fit["converged"]
            print(
                f"{digits:7.1f}{' ' if fit.get('converged') else '*'}({fit.get('iterations', 0):3})", end="", flush=True
            )
        print()
    print(f"{good} of {2 * NONLINEAR_SETS} fits converged with {NONLINEAR_DIGITS} digits")
    return good == 2 * NONLINEAR_SETS


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    found = {path.stem: path for path in Path(sys.argv[1]).rglob("*.dat")}
    if missing := [name for name in (*POLYNOMIALS, *OTHERS) if name not in found]:
        sys.exit(f"{sys.argv[1]} has no {missing[0]}.dat")
    sys.exit(not all([linear(found), nonlinear(found)]))
