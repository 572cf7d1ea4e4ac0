"""The built-in programs and the tools, each beside its rival and beside the first release."""

import math
import os
import random
import sys

from tests.benchmarks.race import HERE, IMPORTS, ROOT, Cost, Run, ours

HEADINGS = ("What", "Ours", "Against", "Ratio", "Target", "First release")


def polfit_cards(cases, seed=1, points=(10, 90), inverse=1):
    chance = random.Random(seed)
    for case in range(cases):
        count, degree = chance.randint(*points), chance.randint(1, 3)
        yield f"{f'CASE {case + 1}':48}{count:6}{degree:2} 1   0{inverse:2}\n"
        for _ in range(count):
            x = chance.uniform(0.1, 10)
            yield f"{x:10.4f}{1 + 0.3 * x + 0.1 * x * x + chance.gauss(0, 0.1):10.5f}{chance.uniform(0.5, 2):10.3f}\n"


def fitlos_cards(cases):
    chance = random.Random(2)
    for case in range(cases):
        yield f"CASE {case + 1}\n  3350 11  0  0  F  F  F  T\n(3F10.0)\n"
        for point in range(350):
            yield f"{point / 50:10.4f}{math.sin(point / 50) + chance.gauss(0, 0.01):10.6f}{1:10.1f}\n"
        yield "  0\n"


def tape(bench):
    deck = bench.write("tape.deck", polfit_cards(10_000))
    run, long_run = ours("run", deck), ours("run", bench.write("long.deck", [deck.read_text()] * 10))
    cost, release, port = bench.race(5, run, bench.released(run), bench.port._replace(stdin=deck))
    what = "10,000 POLFIT cases on `ibm7090`"
    bench.compare(what, cost, "a port under `gfortran -O2`", port, 1, release, most_megabytes=300)
    long, release = bench.race(1, long_run, bench.released(long_run))
    bench.compare("Ten times that tape", long, "the shorter tape", cost, 11, release, most_megabytes=300)


def start(bench):
    run = ours("run", ROOT / "decks/polfit/report.deck")
    cost, release, imports = bench.race(15, run, bench.released(run), IMPORTS)
    bench.compare("The report's deck, start to exit", cost, '`python -c "import numpy, click"`', imports, 1.3, release)


def formats(bench):
    script, clock = HERE / "format_times.py", "process_time" if bench.by_processor else "perf_counter"
    run, rival_run = (Run([sys.executable, script, whose, clock]) for whose in ("ours", "fortranformat"))
    costs, released, rival = (
        [Cost(float(seconds)) for seconds in cost.output.read_text().split()]
        for cost in bench.race(1, run, bench.released(run), rival_run)
    )
    targets = {
        "`read_table` on 50,000 cards of `(7E10.0)`": 1 / 20,
        "`write_table` on 50,000 lines of `(1H0,1P4E16.6)`": 1 / 20,
        "`read`, a card at a time": 1,
        "`write`, a line at a time": 1,
    }
    for (what, most), cost, release, rival_cost in zip(targets.items(), costs, released, rival * 2, strict=True):
        bench.compare(what, cost, "fortranformat", rival_cost, most, release)


def diff(bench):
    # numdiff cannot read `E 02`, so the listing is the port's.
    listing = bench.once(bench.port._replace(stdin=bench.write("some.deck", polfit_cards(3_000)))).output
    lines = listing.read_text().splitlines(keepends=True)[:200_000]
    golden = bench.write("golden", lines)
    steps = {"`diff --rtol` on 200,000 lines, changed throughout": 1, "The same, with one line in 100 changed": 100}
    for what, step in steps.items():
        changed = lines.copy()
        changed[::step] = [line.replace("1E", "2E").replace("3E", "4E").replace("5E", "6E") for line in lines[::step]]
        actual = bench.write("actual", changed)
        run, rival = (
            ours("diff", actual, golden, "--rtol", "1e-4"),
            Run(["numdiff", "-q", "-r", "1e-4", actual, golden]),
        )
        cost, release = bench.race(2, run, bench.released(run))
        bench.compare(what, cost, "numdiff", bench.once(rival), 1, release)


def modern(bench):
    for what, less, cards in (
        ("One POLFIT case of 500,000 points", "50,000 points", lambda part: polfit_cards(1, 5, (500_000 // part,) * 2)),
        ("1,000 FITLOS cases of 350 points", "100 cases", lambda part: fitlos_cards(1_000 // part)),
    ):
        run, tenth = (ours("run", bench.write(f"{part}.deck", cards(part)), "--machine", "modern") for part in (1, 10))
        cost, release, tenth_cost = bench.race(1, run, bench.released(run), tenth)
        bench.compare(f"{what} on `modern`", cost, less, tenth_cost, 11, release)


def replay(bench):
    if bench.by_processor:
        return  # A second core saves no processor time.
    (bench.folder / "decks").mkdir()
    for number in range(32):
        bench.write(f"decks/{number}.deck", polfit_cards(1_000, number))
    run, cores = ours("replay", bench.folder / "decks", bench.folder / "goldens"), os.sched_getaffinity(0)
    bench.once(run._replace(command=[*run.command, "--update"]))
    cost, release = bench.race(2, run, bench.released(run))
    alone = bench.once(run._replace(cores={min(cores)}))
    bench.compare(f"`replay` of 32 decks on {len(cores)} cores", cost, "one core", alone, 0.8, release)
