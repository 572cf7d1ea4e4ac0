"""The speed targets, each measured beside its rival in one run, and printed as the tables of docs/speed.md.

Needs git, gfortran, numdiff and the `benchmark` extra. Exits with 1 if a target is missed.
Three programs are not ours to ship: put their paths in POLFIT_SOURCE, LAPLACE_JOB and TOMS565_SOURCE.
"""

import argparse
import shutil
import sys
import tempfile

from tests.benchmarks import built_in, source_jobs
from tests.benchmarks.race import Bench

TABLES = (
    (source_jobs, source_jobs.RELAX_HEADINGS, ["relax"]),
    (
        source_jobs,
        source_jobs.HEADINGS,
        ["small_job", "long_job", "products", "laplace", "toms565", "polfit_source", "audit"],
    ),
    (built_in, built_in.HEADINGS, ["tape", "start", "formats", "diff", "modern", "replay"]),
)


def main():
    names = [name for _, _, some in TABLES for name in some]
    parser = argparse.ArgumentParser("python -m tests.benchmarks.speed", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"only these, of: {', '.join(names)}")
    parser.add_argument("--processor", action="store_true", help="count processor time, as on a busy machine")
    parser.add_argument("--turns", type=int, help="run nothing more often than this")
    options = parser.parse_args()
    if unknown := set(options.names) - set(names):
        parser.error(f"no benchmark is named {min(unknown)}")
    if absent := [tool for tool in ("git", "gfortran", "numdiff") if not shutil.which(tool)]:
        parser.error(f"install {' and '.join(absent)} first")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(scratch, options.processor, options.turns)
        for module, headings, some in TABLES:
            if chosen := [name for name in some if name in (options.names or names)]:
                bench.table(*headings)
            for name in chosen:
                getattr(module, name)(bench)
    return f"Missed: {'; '.join(bench.missed)}" if bench.missed else 0


if __name__ == "__main__":
    sys.exit(main())
