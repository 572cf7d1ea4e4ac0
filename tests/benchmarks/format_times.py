"""Prints the seconds that each way of converting 50,000 records takes, for whichever package is in the current folder.

Usage: python PATH/format_times.py ours|fortranformat CLOCK
"""

import random
import sys
import time

CARD, LINE = "(7E10.0)", "(1H0,1P4E16.6)"
RECORDS = 50_000
# A record at a time is slow, so it is timed on a share of them.
SHARE = 10


def main(whose, clock):
    chance = random.Random(3)
    cards = ["".join(f"{chance.uniform(-99, 99):10.5f}" for _ in range(7)) for _ in range(RECORDS)]
    rows = [[chance.gauss(0, 1) * 10 ** chance.randint(-9, 9) for _ in range(4)] for _ in range(RECORDS)]

    def best(work):
        return min((started := clock(), work(), clock() - started)[2] for _ in range(3))

    if whose == "ours":
        sys.path.insert(0, "")
        from fortran_batch import Format

        print(best(lambda: Format(CARD).read_table(cards)), best(lambda: Format(LINE).write_table(rows)))
        read, write = Format(CARD).read, Format(LINE).write
    else:
        from fortranformat import FortranRecordReader, FortranRecordWriter

        read, write = FortranRecordReader(CARD).read, FortranRecordWriter(LINE).write
    print(SHARE * best(lambda: list(map(read, cards[::SHARE]))), SHARE * best(lambda: list(map(write, rows[::SHARE]))))


if __name__ == "__main__":
    main(sys.argv[1], getattr(time, sys.argv[2]))
