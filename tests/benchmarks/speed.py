"""The speed targets, each measured beside its rival in one run.

Usage: python -m tests.benchmarks.speed [NAME ...]

Needs gfortran, numdiff and the `benchmark` extra. Rivals take turns, and the best of several runs counts,
since noise only ever adds time. Exits with 1 if a target is missed.

The report's listing of POLFIT is not ours to ship. To time it, put the path of a retyped copy in POLFIT_SOURCE.
"""

import math
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path

HERE = Path(__file__).parent
ROOT = HERE.parent.parent
COMMAND = [sys.executable, "-m", "fortran_batch"]
# An installed package has its bytecode, so the first run is allowed to write it.
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}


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


class Bench:
    def __init__(self, folder):
        self.folder = Path(folder)
        self.missed = []

    def write(self, name, lines):
        with open(self.folder / name, "w") as file:
            file.writelines(lines)
        return self.folder / name

    @cache  # noqa: B019
    def peer(self):
        subprocess.run(["gfortran", "-O2", HERE / "speed-peer.f90", "-o", self.folder / "peer"], check=True)
        return [self.folder / "peer"]

    def once(self, command, stdin=None, cores=None):
        """Seconds, and peak megabytes."""
        with open(stdin or os.devnull) as source, open(self.folder / "output", "w") as sink:
            started = time.perf_counter()
            pin = cores and (lambda: os.sched_setaffinity(0, cores))
            child = subprocess.Popen(command, stdin=source, stdout=sink, env=ENVIRONMENT, cwd=ROOT, preexec_fn=pin)
            _, status, usage = os.wait4(child.pid, 0)
            child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode:
            sys.exit(f"{command} failed")
        return time.perf_counter() - started, usage.ru_maxrss / 1024

    def race(self, turns, *runs):
        results = [[self.once(*run) for run in runs] for _ in range(turns)]
        self.megabytes = [max(turn[side][1] for turn in results) for side in range(len(runs))]
        return [min(turn[side][0] for turn in results) for side in range(len(runs))]

    def judge(self, what, ours, rival, most, unit="s"):
        met = ours <= rival * most
        self.missed += [] if met else [what]
        print(
            f"{what:50} {ours:8.3f} {unit:2} / {rival:8.3f} = {ours / rival:6.3f} "
            f" (at most {most:.3g}) {'ok' if met else 'MISSED'}"
        )

    def tape(self):
        deck = self.write("tape.deck", polfit_cards(10_000))
        ours, peer = self.race(9, ([*COMMAND, "run", deck],), (self.peer(), deck))
        self.judge("10,000 POLFIT cases / gfortran", ours, peer, 1)
        print(f"{'  the goal of a third is':50} {'met' if ours <= peer / 3 else 'not met'}")
        self.judge("  memory / the limit", self.megabytes[0], 300, 1, "MB")

    def long_tape(self):
        short = self.write("tape.deck", polfit_cards(10_000))
        long = self.write("long.deck", polfit_cards(100_000))
        self.judge("100,000 cases / 10,000", *self.race(3, ([*COMMAND, "run", long],), ([*COMMAND, "run", short],)), 11)
        self.judge("  memory / the limit", self.megabytes[0], 300, 1, "MB")

    def start(self):
        runs = ([*COMMAND, "run", ROOT / "decks/polfit/report.deck"],), ([sys.executable, "-c", "import numpy, click"],)
        self.judge("the report's deck / importing numpy and click", *self.race(25, *runs), 1.3)

    def formats(self):
        import fortranformat

        import fortran_batch

        chance = random.Random(3)
        cards = ["".join(f"{chance.uniform(-99, 99):10.5f}" for _ in range(7)) for _ in range(50_000)]
        rows = [[chance.gauss(0, 1) * 10 ** chance.randint(-9, 9) for _ in range(4)] for _ in range(50_000)]
        reader, writer = (
            fortranformat.FortranRecordReader("(7E10.0)"),
            fortranformat.FortranRecordWriter("(1H0,1P4E16.6)"),
        )

        def best(work):
            return min((started := time.perf_counter(), work(), time.perf_counter() - started)[2] for _ in range(3))

        ours = best(lambda: fortran_batch.Format("(7E10.0)").read_table(cards))
        self.judge(
            "reading (7E10.0) / fortranformat", ours, best(lambda: [reader.read(card) for card in cards]), 1 / 20
        )
        ours = best(lambda: fortran_batch.Format("(1H0,1P4E16.6)").write_table(rows))
        self.judge(
            "writing (1H0,1P4E16.6) / fortranformat", ours, best(lambda: [writer.write(row) for row in rows]), 1 / 20
        )

    def diff(self):
        # numdiff cannot read `E 02`, so the listing is the peer's.
        self.once(self.peer(), self.write("some.deck", polfit_cards(3_000)))
        lines = (self.folder / "output").read_text().splitlines(keepends=True)[:200_000]
        golden = self.write("golden", lines)
        for share, step in (("every line", 1), ("one line in 100", 100)):
            actual = self.write(
                "actual",
                [
                    line.replace("1E", "2E").replace("3E", "4E").replace("5E", "6E") if at % step == 0 else line
                    for at, line in enumerate(lines)
                ],
            )
            runs = (
                ([*COMMAND, "diff", actual, golden, "--rtol", "1e-4"],),
                (["numdiff", "-q", "-r", "1e-4", actual, golden],),
            )
            self.judge(f"diff, changes in {share} / numdiff", *self.race(3, *runs), 1)

    def modern(self):
        for what, cards in (
            ("500,000 POLFIT points / 50,000", lambda part: polfit_cards(1, 5, (500_000 // part,) * 2)),
            ("1,000 FITLOS cases / 100", lambda part: fitlos_cards(1_000 // part)),
        ):
            runs = (
                ([*COMMAND, "run", self.write(f"{part}.deck", cards(part)), "--machine", "modern"],) for part in (1, 10)
            )
            self.judge(f"on modern, {what}", *self.race(2, *runs), 11)

    def replay(self):
        (self.folder / "decks").mkdir()
        for number in range(32):
            self.write(f"decks/{number}.deck", polfit_cards(1_000, number))
        command = [*COMMAND, "replay", self.folder / "decks", self.folder / "goldens"]
        self.once([*command, "--update"])
        cores = os.sched_getaffinity(0)
        self.judge(
            f"replay on {len(cores)} cores / on one", *self.race(3, (command,), (command, None, {min(cores)})), 0.8
        )

    def source(self):
        if not (program := os.environ.get("POLFIT_SOURCE")):
            return print("POLFIT from source: not measured, since POLFIT_SOURCE names no retyped listing")
        deck = self.write("cases.deck", polfit_cards(2_000, inverse=0))
        runs = ([*COMMAND, "run", Path(program).resolve(), "--tape", f"10={deck}"],), (self.peer(), deck)
        self.judge("2,000 POLFIT cases from source / gfortran", *self.race(3, *runs), 50)


NAMES = ("tape", "long_tape", "start", "formats", "diff", "modern", "replay", "source")

if __name__ == "__main__":
    if set(sys.argv[1:]) - set(NAMES) or not (shutil.which("gfortran") and shutil.which("numdiff")):
        sys.exit(f"{__doc__}\nNames: {', '.join(NAMES)}")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(scratch)
        for name in sys.argv[1:] or NAMES:
            getattr(bench, name)()
    sys.exit(bool(bench.missed))
