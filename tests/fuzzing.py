"""Mutation fuzzing: whatever the input, we answer with a result or a BatchError, and soon.

The test suite runs a few seeded rounds of each target. For a long run, under a memory cap:

    python -m tests.fuzzing TARGET SECONDS [FIRST_SEED]
"""

import io
import random
import re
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
from fortran_batch.listings import compare, contents, contents_view, differences, paper
from fortran_batch.listings.card_view import view_cards
from fortran_batch.listings.tolerance import Tolerance
from fortran_batch.machines import MACHINES
from fortran_batch.media import READABLE, WRITABLE, tapes
from fortran_batch.media.images import write_image
from fortran_batch.media.source import ReadOptions, Source
from fortran_batch.media.table import Table
from fortran_batch.programs.nlsqf.formula import Formula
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
LABEL_WORDS = [*"FVUDSAMBR^\0\1\3\n", "00000", "00001", "99999", "0004", "VOL1", "HDR1", "HDR2", "EOF1", "EOV1", "../"]
ENCODINGS = ["cp500", "cp437", "utf-8", "utf-16", "shift_jis", "bcd", "026", "029"]
TERMS = [b"EXP( -T / 2.5000000 ) + X1**(1/2)", b"1.25000000*ATAN2(T, 3.14159265)"]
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


@cache
def tapes_as_blocks():
    images = corpus(
        "tapes/*.aws", "tests/data/media/*.aws", "tests/data/media/cases/*.aws", "tests/data/media/cases/ansi-d.tap"
    )
    readers = (tapes.read_aws if image[4] == 0xA0 else tapes.read_tap for image in images)
    return [[record.data for record in read(io.BytesIO(image))] for read, image in zip(readers, images, strict=True)]


def mutated_blocks(chance):
    """The container stays sound, so that the labels and the descriptors are reached."""
    blocks = list(chance.choice(tapes_as_blocks())) or [b""]
    for _ in range(chance.choice((1, 1, 2, 5))):
        at, kind = chance.randrange(len(blocks)), chance.randrange(5)
        if kind == 0:
            blocks.insert(at, chance.choice(chance.choice(tapes_as_blocks())))
        elif kind == 1:
            blocks[at] = b""
        elif kind == 2:
            blocks[at] = mutated(chance, blocks[at], None)
        else:
            word = chance.choice(LABEL_WORDS).encode(chance.choice(("cp037", "cp037", "ascii")))
            start = chance.choice((0, 0, 2, 4, 5, 6, 10, 36, 38, 50, 54))
            blocks[at] = blocks[at][:start] + word + blocks[at][start + len(word) :]
    if chance.random() < 0.2:
        blocks = [block.decode("cp037").encode("latin-1") for block in blocks]
    return b"".join(chance.choice((tapes.write_tap, tapes.write_aws))(block[:65535] for block in blocks))


def containers(chance):
    images = corpus("tapes/*.*", "decks/polfit/report.deck", "tests/data/media/*.*", "tests/data/media/cases/*")
    data = mutated_blocks(chance) if chance.random() < 0.5 else mutated(chance, chance.choice(images), None)
    if chance.random() < 0.1:
        data = chance.choice((b"", b"H80", b"\xff\xfe", b"\0\0\0\0", b"\x8f")) + chance.randbytes(
            chance.choice((0, 1, 3, 160))
        )

    def seldom(*choices):
        return chance.choice(choices) if chance.random() < 0.2 else None

    options = ReadOptions(seldom(*READABLE), seldom(*ENCODINGS), seldom(1, 2, 5), seldom(1, 80, 133, 32767))
    source = Source(io.BytesIO(data), "fuzz", options)
    found = contents.survey(source, ignore)
    list(contents_view.describe(found))
    assert all(re.fullmatch(r"[-a-z0-9]+\.[a-z9]+", entry.file_name or "a.f") for entry in found.files)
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


def typed(chance):
    """Source as it comes from a scan: misread, and perhaps in tab form or at the margin."""
    text = chance.choice(corpus("decks/fortran/*.deck", "tests/data/source/*.deck")).decode(errors="replace")
    misread = dict(zip("O0I1S5B8Z2,.", "0O1I5S8B2Z.,", strict=True))
    rate = chance.choice((0, 0.002, 0.01, 0.2))
    text = "".join(misread.get(each, each) if chance.random() < rate else each for each in text)
    layout, replacement = chance.choice((("^$", ""), ("^ +", ""), ("^ *([0-9]*) +", "\\1\t"), (" +", " ")))
    data = re.sub(layout, replacement, text, flags=re.MULTILINE).encode()
    data = mutated(chance, data, NUMBERS + SIGNS + FORTRAN) if chance.random() < 0.7 else data
    setup = Setup(report=str, realign=chance.random() < 0.6, only_checks=True)
    run_deck(Source(io.BytesIO(data), "fuzz"), chance.choice(("fortran", None)), chance.choice(MACHINES), setup)


def decks(chance):
    program = chance.choice(("polfit", "polfit", "fitlos", "fitlos", "dgjfit", "llsqf", "vc04", "nlsqf"))
    data = mutated(chance, chance.choice(corpus(f"decks/{program}/*.deck")), NUMBERS * 3 + SIGNS)
    run_mutant(chance, data, chance.choice((program, None)))


def listings(chance):
    golden = chance.choice(corpus("goldens/*/*.tape9"))
    sides = [
        Source(io.BytesIO(data), "fuzz").lines(ignore)
        for data in (golden, mutated(chance, golden, [*NUMBERS, *SIGNS, "\f", "\n~\n"]))
    ]
    chance.shuffle(sides)
    ignored = tuple(map(re.compile, chance.sample(("CASE", "^0", "[0-9]", "^ *$", "."), chance.choice((0, 0, 1, 2)))))
    tolerance = Tolerance(chance.choice((None, 1)), ignores_layout=chance.random() < 0.3, ignored=ignored)
    list(differences.describe(compare.compare(*sides, tolerance)))
    records = paper.as_records(sides[0], chance.choice((None, True, False)))
    assert len(list(paper.pages(records))) <= len(records)
    list(paper.printed_lines(records))


def tables(chance):
    data = mutated(chance, corpus("decks/wind.csv")[0], [*NUMBERS, *SIGNS, ";", "1,5", "1 000"])
    table = Table(Source(io.BytesIO(data), "fuzz").lines(ignore), "fuzz", None, ignore)
    Punch("fuzz", table.numbers([0, 1]), ignore).deck(
        chance.choice(("polfit", "fitlos", "vc04")), Settings(table.title)
    )


def models(chance):
    words = [*NUMBERS, *SIGNS, *FORTRAN, "B(3)", "X2", "T", "LOG(Y)=", "^"]
    term = mutated(chance, chance.choice(TERMS), words).decode(errors="replace")
    (formula := Formula(f"{chance.choice(('', 'LOG(Y)='))}B(1)+B(2)*{term}")).check_left_side("Y")
    formula.cards(2, ["T", "LOAD"][: chance.choice((1, 2, 2))], lambda *_: None)


TARGETS = {each.__name__: each for each in (containers, formats, fortran, typed, decks, listings, tables, models)}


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
    signal.signal(signal.SIGPROF, _hung)
    warnings.simplefilter("error", RuntimeWarning)
    end, seed, rounds, faults = time.monotonic() + float(seconds), int(seed), 0, {}
    while time.monotonic() < end:
        # Processor time, so that a busy computer is not taken for a hang.
        signal.setitimer(signal.ITIMER_PROF, SECONDS_A_ROUND)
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
