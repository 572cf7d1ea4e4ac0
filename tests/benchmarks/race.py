"""Runs rivals in turn, and prints each result as a row of docs/speed.md."""

import os
import subprocess
import sys
import time
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).parent
ROOT = HERE.parent.parent
RELEASE = "625e17a"
# An installed package has its bytecode, so the first run is allowed to write it.
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}


class Run(NamedTuple):
    command: list
    stdin: Path | None = None
    cores: set | None = None
    # Python takes the package from here.
    folder: Path = ROOT


class Cost(NamedTuple):
    seconds: float
    megabytes: float = 0
    output: Path | None = None

    def __str__(self):
        return f"{self.seconds:.3g} s"


def ours(*arguments):
    return Run([sys.executable, "-m", "fortran_batch", *arguments])


IMPORTS = Run([sys.executable, "-c", "import numpy, click"])


def ratio_text(ratio):
    return f"1/{1 / ratio:.0f}" if 0 < ratio < 0.1 else f"{ratio:.2g}" if ratio < 10 else f"{ratio:,.0f}"


class Bench:
    def __init__(self, folder, by_processor, most_turns):
        self.folder = Path(folder)
        self.by_processor = by_processor
        self.most_turns = most_turns
        self.missed = []

    def write(self, name, lines):
        with open(self.folder / name, "w") as file:
            file.writelines(lines)
        return self.folder / name

    def gfortran(self, source, *options):
        program = self.folder / source.stem
        subprocess.run(["gfortran", "-O2", "-w", *options, source, "-o", program], check=True)
        return Run([program])

    @cached_property
    def port(self):
        return self.gfortran(HERE / "speed-peer.f90")

    @cached_property
    def release_folder(self):
        (folder := self.folder / "release").mkdir()
        archive = subprocess.check_output(["git", "archive", RELEASE, "fortran_batch"], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
        subprocess.run([sys.executable, "-m", "compileall", "-q", folder], check=True)
        return folder

    def released(self, run):
        return run._replace(folder=self.release_folder)

    def once(self, run, side=0):
        output, errors = self.folder / f"output{side}", self.folder / "errors"
        with open(run.stdin or os.devnull) as source, open(output, "w") as sink, open(errors, "w") as complaints:
            pin = run.cores and (lambda: os.sched_setaffinity(0, run.cores))
            started = time.perf_counter()
            child = subprocess.Popen(
                run.command,
                stdin=source,
                stdout=sink,
                stderr=complaints,
                env=ENVIRONMENT,
                cwd=run.folder,
                preexec_fn=pin,
            )
            _, status, usage = os.wait4(child.pid, 0)
            elapsed, child.returncode = time.perf_counter() - started, os.waitstatus_to_exitcode(status)
        if child.returncode:
            sys.exit(f"{run.command} failed:\n{errors.read_text()}")
        return Cost(usage.ru_utime + usage.ru_stime if self.by_processor else elapsed, usage.ru_maxrss / 1024, output)

    def race(self, turns, *runs):
        """The best of each one's turns, since noise only ever adds time."""
        turns = min(turns, self.most_turns or turns)
        costs = [[self.once(run, side) for side, run in enumerate(runs)] for _ in range(turns)]
        return [min(side) for side in zip(*costs, strict=True)]

    def table(self, *headings):
        print(f"\n| {' | '.join(headings)} |\n{'|---' * len(headings)}|")

    def row(self, *cells):
        print(f"| {' | '.join(map(str, cells))} |", flush=True)

    def judged(self, what, figure, most, text):
        """The text for a table, marked if the figure is over its limit."""
        if figure <= most:
            return text
        self.missed.append(what)
        return f"{text}, **missed**"

    def compare(self, what, cost, rival, rival_cost, most, *more, most_megabytes=None):
        """A row of: what, ours, against, ratio and target."""
        ratio, shown = cost.seconds / rival_cost.seconds, str(cost)
        target = self.judged(what, ratio, most, ratio_text(most))
        if most_megabytes:
            shown += f", {cost.megabytes:.0f} MB"
            target += self.judged(f"{what}: memory", cost.megabytes, most_megabytes, f", within {most_megabytes} MB")
        self.row(what, shown, f"{rival}: {rival_cost}", ratio_text(ratio), target, *more)

    def supplied(self, variable):
        """A program that is not ours to ship."""
        if path := os.environ.get(variable):
            return Path(path).resolve()
        print(f"not measured, since {variable} names no file", file=sys.stderr)
        return None
