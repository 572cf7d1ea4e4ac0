"""Mutation fuzzing: whatever the input, we answer with a result or a BatchError, and soon.

The test suite runs a few seeded rounds of each target. For a long run, under a memory cap:

    python -m tests.fuzzing TARGET SECONDS [FIRST_SEED]
"""

import io
import random
import resource
import signal
import sys
import time
import traceback
import warnings
from contextlib import suppress
from functools import cache

import fortran_batch
from fortran_batch.audit.deck import audit
from fortran_batch.audit.report import report_lines
from fortran_batch.batch.fit import Fit
from fortran_batch.batch.job import Limits, Setup, ignore
from fortran_batch.diagnostics import BatchError
from fortran_batch.listings import compare, differences
from fortran_batch.listings.card_view import view_cards
from fortran_batch.listings.tolerance import Tolerance
from fortran_batch.machines import MACHINES
from fortran_batch.media import READABLE, WRITABLE
from fortran_batch.media.images import write_image
from fortran_batch.media.source import ReadOptions, Source
from fortran_batch.media.table import Table
from fortran_batch.programs.punching import Punch, Settings
from fortran_batch.programs.runner import run_deck
from tests.recorded import ROOT

MEMORY_CAP = 2 << 30
SECONDS_A_ROUND = 20

NUMBERS = ["0", "-1", "1", "2", "7", "99", "99999", "32768", "999999999999", "1.E38", "1.E-38", "0.", "1.D300", "1E999"]
SIGNS = [*"(),=*/+-.'\"$H \t~&%#<", "**", "((((", "))))", "\n", "\n     1", "\n      ", "é"]
FORTRAN = [
    *("DO 1 I=1,9", "GO TO 1", "IF(", "CALL ", "END", "FORMAT(", "COMMON /A/", "EQUIVALENCE (A,I)", "DATA "),
    *("DIMENSION ", "DOUBLE PRECISION ", "LOGICAL ", "INTEGER ", "FUNCTION ", "SUBROUTINE ", "EXTERNAL ", "RETURN"),
    *(
        ".NOT.",
        ".EQ.",
        ".TRUE.",
        "3HABC",
        "SQRT(",
        "DEXP(",
        "MOD(",
        "AMAX1(",
        "ASSIGN 1 TO I",
        "REWIND 5",
        "BACKSPACE 3",
    ),
    *("READ (5,", "WRITE (3)", "BLOCK DATA", "I", "X", "N", "A(I)", "$DATA", "*     DATA", "$IBFTC", "$JOB"),
]
DESCRIPTORS = ["I5", "F10.3", "E16.8", "D24.16", "G12.4", "A6", "L3", "O12", "5X", "T20", "-2P", "3P", "/", "4HABCD"]


@cache
def corpus(*patterns):
    return [path.read_bytes() for pattern in patterns for path in sorted(ROOT.glob(pattern))]


def mutated(chance, data, words):
    data = bytearray(data)
    for _ in range(chance.choice((1, 1, 1, 2, 3, 8))):
        at, span = chance.randrange(len(data) + 1), chance.choice((0, 1, 1, 2, 5, 40, 400))
        other = chance.randrange(len(data) + 1)
        word = chance.choice(words).encode() if words else chance.randbytes(chance.choice((1, 2, 4)))
        kind = chance.randrange(8)
        if kind < 3:
            data[at : at + len(word)] = word
        elif kind < 5:
            data[at : at + span] = word * chance.choice((1, 1, 1, 3, 60))
        elif kind == 5:
            data[at : at + span] = data[other : other + span]
        else:
            lines = data.split(b"\n")
            moved = chance.choice(lines)
            lines[chance.randrange(len(lines))] = moved if kind == 6 else b""
            data = bytearray(b"\n".join(line for line in lines if line))
    return bytes(data[: chance.randrange(len(data) + 1)] if chance.random() < 0.05 else data)


def containers(chance):
    data = mutated(chance, chance.choice(corpus("tapes/*.*", "decks/polfit/report.deck")), None)
    if chance.random() < 0.1:
        data = chance.choice((b"", b"H80", b"\xff\xfe", b"\0\0\0\0", b"\x8f")) + chance.randbytes(
            chance.choice((0, 1, 3, 160))
        )
    options = ReadOptions(chance.choice((None, None, None, *READABLE)), None, chance.choice((None, None, 1, 2)))
    source = Source(io.BytesIO(data), "fuzz", options)
    lines = source.lines(ignore, labels=True)
    with suppress(BatchError):
        b"".join(write_image(lines, chance.choice(WRITABLE), "fuzz", ignore))
    with suppress(BatchError):
        run_deck(source, None, None, Setup(limits=Limits(0.2)))


def formats(chance):
    def items(depth):
        for _ in range(chance.randint(1, 4)):
            repeat = chance.choice(("", "", "", "2", "12", "999"))
            yield (
                f"{repeat}({','.join(items(depth + 1))})"
                if chance.random() < 0.3 - depth / 20
                else chance.choice(DESCRIPTORS)
            )

    text = f"({','.join(items(0))})".encode()
    text = mutated(chance, text, NUMBERS + SIGNS + DESCRIPTORS) if chance.random() < 0.7 else text
    form = fortran_batch.Format(text.decode(errors="replace"), chance.choice(MACHINES))
    cards = [
        "".join(chance.choices("0123456789    .-+E", k=80)) if chance.random() < 0.5 else f"{7:10}" * 8
        for _ in range(20)
    ]
    reals = [
        chance.choice((0.0, -0.0, 1.0, -9.9999999, chance.gauss(0, 1) * 10.0 ** chance.randint(-40, 40)))
        for _ in range(30)
    ]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        for attempt in (
            lambda: form.write(form.read(cards, chance.randint(0, 9))),
            lambda: form.write(reals[: chance.randint(0, 9)]),
            lambda: form.write_table([reals[at : at + 2] for at in range(0, 30, 2)]),
            lambda: form.read_table(cards),
        ):
            with suppress(BatchError):
                attempt()


def run_mutant(chance, data, program):
    machine = chance.choice((None, None, *MACHINES))
    source = Source(io.BytesIO(data), "fuzz")
    setup = Setup(limits=Limits(0.3, 50, 200_000), report=str, keep=lambda case: case.failure or Fit(case).to_json())
    if (way := chance.random()) < 0.1:
        list(report_lines("fuzz", audit(source, program, machine, setup), brief=False))
    elif way < 0.15:
        list(view_cards(source, program, machine, setup)[0])
    else:
        run_deck(source, program, machine, setup)


def fortran(chance):
    sources = corpus("decks/fortran/*.deck", "tests/data/callers/*.f")
    run_mutant(chance, mutated(chance, chance.choice(sources), NUMBERS + SIGNS + FORTRAN), "fortran")


def decks(chance):
    program = chance.choice(("polfit", "polfit", "fitlos", "fitlos", "dgjfit", "llsqf", "vc04", "nlsqf"))
    data = mutated(chance, chance.choice(corpus(f"decks/{program}/*.deck")), NUMBERS * 3 + SIGNS)
    run_mutant(chance, data, chance.choice((program, None)))


def listings(chance):
    golden = chance.choice(corpus("goldens/*/*.tape9"))
    sides = [
        Source(io.BytesIO(data), "fuzz").lines(ignore)
        for data in (golden, mutated(chance, golden, [*NUMBERS, *SIGNS, "\f"]))
    ]
    chance.shuffle(sides)
    list(
        differences.describe(
            compare.compare(*sides, Tolerance(chance.choice((None, 1)), ignores_layout=chance.random() < 0.3))
        )
    )


def tables(chance):
    data = mutated(chance, corpus("decks/wind.csv")[0], [*NUMBERS, *SIGNS, ";", "1,5", "1 000"])
    table = Table(Source(io.BytesIO(data), "fuzz").lines(ignore), "fuzz", None, ignore)
    Punch("fuzz", table.numbers([0, 1]), ignore).deck(
        chance.choice(("polfit", "fitlos", "vc04")), Settings(table.title)
    )


TARGETS = {target.__name__: target for target in (containers, formats, fortran, decks, listings, tables)}


def one_round(name, seed):
    """Whether the input was taken, rather than refused."""
    try:
        TARGETS[name](random.Random(seed))
    except BatchError:
        return False
    return True


def _hung(*_):
    raise TimeoutError(f"a round took more than {SECONDS_A_ROUND} seconds")


def main(name, seconds, seed="0"):
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
    signal.signal(signal.SIGALRM, _hung)
    warnings.simplefilter("error", RuntimeWarning)
    end, seed, rounds, faults = time.monotonic() + float(seconds), int(seed), 0, {}
    while time.monotonic() < end:
        signal.alarm(SECONDS_A_ROUND)
        try:
            one_round(name, seed + rounds)
        except Exception as error:
            frames = [frame for frame in traceback.extract_tb(error.__traceback__) if "fortran_batch" in frame.filename]
            where = " < ".join(
                f"{frame.filename.rpartition('fortran_batch/')[2]}:{frame.lineno}" for frame in frames[:-4:-1]
            )
            if faults.setdefault(where, rounds) == rounds:
                print(f"seed {seed + rounds}: {error!r:.120} at {where}", flush=True)
        rounds += 1
    print(f"{name}: {rounds:,} rounds, {len(faults)} faults")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(
        main(*sys.argv[1:])
        if len(sys.argv) in (3, 4) and sys.argv[1] in TARGETS
        else f"{__doc__}\nTargets: {', '.join(TARGETS)}"
    )
