import argparse
import sys
from collections import Counter

from tests.benchmarks import verdicts
from tests.benchmarks.verdicts.trial import trial

WORDS = ("sound", "doubtful", "wrong", "no result", "unchecked")


def main():
    parser = argparse.ArgumentParser(description=verdicts.__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--cases", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--show", type=int, metavar="SEED", help="print that case's deck")
    options = parser.parse_args()
    if options.show is not None:
        print(trial(options.show).deck, end="")
        return 0
    counts, faults = Counter(), 0
    for seed in range(options.first, options.first + options.cases):
        found = trial(seed)
        counts.update(
            (row, found.word) for row in (found.kind, ["well-conditioned", "ill-conditioned"][found.is_ill], "all")
        )
        if found.fault:
            faults += 1
            print(f"seed {seed}, {found.kind} on {found.machine}: {found.fault}", flush=True)
    print(f"{'':18}", *(f"{word:>10}" for word in WORDS))
    for row in sorted({row for row, _ in counts}, key=lambda row: (row == "all", "-" in row, row)):
        print(f"{row:18}", *(f"{counts[row, word]:10}" for word in WORDS))
    print(f"{faults} of {options.cases} verdicts were not borne out")
    return int(faults > 0)


sys.exit(main())
