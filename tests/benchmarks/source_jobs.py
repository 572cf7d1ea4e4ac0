"""Source jobs: how fast they compute, and how soon they start."""

import random
import shlex

from fortran_batch.machines import MACHINES
from tests.benchmarks.built_in import polfit_cards
from tests.benchmarks.race import HERE, IMPORTS, ROOT, Cost, Run, ours, ratio_text

HEADINGS = ("What", "Ours", "Against", "Ratio", "Target")
RELAX_HEADINGS = ("Machine", "REAL", "Times gfortran", "Target", "DOUBLE PRECISION", "Times gfortran", "Target")
SWEEPS = {"REAL": 2_000, "DOUBLE PRECISION": 500}
POINTS_A_SWEEP = 58 * 58
# In single and in double precision.
USUAL_TARGETS, TARGETS = (25, 100), {"modern": (4, 4), "cdc3600": (25, None)}

# What makes gfortran keep variables between calls, and compute in 64 bits, as `modern` does.
AS_MODERN = ("-std=legacy", "-fno-automatic", "-fdefault-real-8", "-fdefault-double-8")


def relaxation(bench, kind, sweeps):
    text = (HERE / "relax.f").read_text().replace("K=1,100", f"K=1,{sweeps}")
    return bench.write(f"relax-{kind[0]}{sweeps}.f", [f"      {kind} T\n" * (kind != "REAL"), text])


def sweep_seconds(bench, kind, run_of, lengthened=1):
    """Start-up is taken out, as the time of a job with one sweep."""
    sweeps = SWEEPS[kind] * lengthened
    long, short = bench.race(2, *(run_of(relaxation(bench, kind, count)) for count in (sweeps + 1, 1)))
    return (long.seconds - short.seconds) / sweeps


def our_sweep_seconds(bench, kind, machine):
    lengthened = 8 if machine == "modern" else 1
    return sweep_seconds(bench, kind, lambda source: ours("run", source, "--machine", machine), lengthened)


def relax(bench):
    def a_point(seconds):
        return f"{seconds / POINTS_A_SWEEP * 1e9:.1f} ns"

    native = {
        kind: sweep_seconds(bench, kind, lambda source: bench.gfortran(source, "-std=legacy"), 8) for kind in SWEEPS
    }
    bench.row("`gfortran -O2`", *(cell for kind in SWEEPS for cell in (a_point(native[kind]), 1, "")))
    for machine in MACHINES:
        cells = []
        for kind, most in zip(SWEEPS, TARGETS.get(machine, USUAL_TARGETS), strict=True):
            ratio = (seconds := our_sweep_seconds(bench, kind, machine)) / native[kind]
            target = bench.judged(f"relax.f in {kind} on {machine}", ratio, most, str(most)) if most else "none"
            cells += [a_point(seconds), ratio_text(ratio), target]
        bench.row(f"`{machine}`", *cells)


def small_job(bench):
    costs = bench.race(15, ours("run", ROOT / "decks/fortran/f4-romberg.deck"), IMPORTS)
    bench.compare("A job of 52 cards", costs[0], '`python -c "import numpy, click"`', costs[1], 2)


DENSE = ["A(I,{column})=B(I+1)*{factor:.4f}+A(I,J)/(C+{term}.)-SQRT(ABS(B(J)))*B({column})"] * 7
ORDINARY = [
    DENSE[0],
    "X=B(I)*{factor:.4f}+C",
    "A(I,{column})=X-A(I,J)*C",
    "Y=X/{term}.",
    "K=I+{term}",
    "B(J)=Y",
    "X=0.",
]


def long_source(cards, assignments):
    """Units of 100 cards, with no comments. Each has nine loops round these assignments and a logical IF."""
    chance, units = random.Random(1), cards // 100
    for unit in range(units):
        lines = [f"SUBROUTINE S{unit}" if unit else "CONTINUE", "DIMENSION A(10,10),B(11)", "DATA A,B,C,J/111*1.,2.,1/"]
        for label in range(1, 10):
            lines.append(f"DO {label} I=1,10")
            for text in assignments:
                lines.append(
                    text.format(column=chance.randint(1, 9), factor=chance.random(), term=chance.randint(1, 99))
                )
            lines += ["IF (A(I,2).GT.1.E6) WRITE (6,99) I,A(I,2)", f"{label}:CONTINUE"]
        lines += [f"CALL S{called}" if called < units else "C=C+1." for called in range(5 * unit + 1, 5 * unit + 6)]
        for line in [*lines, "99:FORMAT(I5,E12.4)", "END"]:
            label, _, text = line.rpartition(":")
            yield f"{label:>5} {text}\n"


def long_job(bench):
    sources = (10_000, ORDINARY), (2_500, ORDINARY), (10_000, DENSE)
    runs = (ours("run", bench.write(f"cards{n}.f", long_source(*source))) for n, source in enumerate(sources))
    cost, quarter, dense = bench.race(2, *runs)
    bench.compare("10,000 cards", cost, "the limit", Cost(5), 1, most_megabytes=500)
    bench.compare("The same, for linearity", cost, "2,500 cards", quarter, 4.4)
    bench.compare("10,000 cards, mostly long formulas", dense, "the limit", Cost(5), 1, most_megabytes=500)


def against_release(bench, what, deck, most):
    run = ours("run", deck)
    (cost,), release = bench.race(5, run), bench.once(bench.released(run), side=1)
    bench.compare(what, cost, "the first release", release, most)
    if cost.output.read_text() != release.output.read_text():
        bench.missed.append(f"{what}: the listing is not the release's")


def products(bench):
    against_release(bench, "`products.job`", HERE / "products.job", 1 / 12)


def laplace(bench):
    if deck := bench.supplied("LAPLACE_JOB"):
        against_release(bench, "Laplace's equation in a finned pipe", deck, 1 / 15)


def toms565(bench):
    if source := bench.supplied("TOMS565_SOURCE"):
        copy, program = bench.write("toms565.f", [source.read_text()]), str(bench.folder / "toms565")
        compiling = shlex.join(["gfortran", "-O2", "-w", *AS_MODERN, str(copy), "-o", program])
        rival = Run(["sh", "-c", f"{compiling} && {shlex.quote(program)}"])
        cost, rival_cost = bench.race(2, ours("run", source, "--program", "fortran", "--machine", "modern"), rival)
        bench.compare("TOMS algorithm 565 on `modern`", cost, "`gfortran -O2`, to compile and run", rival_cost, 1)


def polfit_source(bench):
    if program := bench.supplied("POLFIT_SOURCE"):
        deck = bench.write("cases.deck", polfit_cards(2_000, inverse=0))
        cost, port = bench.race(3, ours("run", program, "--tape", f"10={deck}"), bench.port._replace(stdin=deck))
        bench.compare("2,000 POLFIT cases from FORTRAN II source", cost, "the port", port, 10)


def audit(bench):
    cost, start = bench.race(1, *(ours("audit", relaxation(bench, "REAL", sweeps)) for sweeps in (31, 1)))
    plain = Cost(30 * our_sweep_seconds(bench, "REAL", "ibm7094"))
    bench.compare("`audit` of 30 sweeps of `relax.f`", Cost(cost.seconds - start.seconds), "running them", plain, 1000)
