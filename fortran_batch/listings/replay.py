"""A tree of decks against a tree of goldens, on every core."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Literal, NamedTuple

from fortran_batch.batch.job import Setup
from fortran_batch.diagnostics import BatchError, Diagnostic, Place, harmless
from fortran_batch.listings.compare import compare
from fortran_batch.listings.differences import Paint, describe
from fortran_batch.listings.tolerance import Tolerance
from fortran_batch.media.output import Outputs
from fortran_batch.media.source import Source
from fortran_batch.programs.runner import run_deck

GOLDEN_SUFFIXES = (".tape9", ".out")
_NOT_DECKS = (*GOLDEN_SUFFIXES, ".md", ".csv", ".tsv", ".json", ".png", ".svg", ".pdf")
_DIFFERENCES_SHOWN = 3

State = Literal["ok", "differs", "no golden", "unreadable", "updated", "not a deck"]


class Request(NamedTuple):
    program: str | None
    machine: str | None
    setup: Setup
    tolerance: Tolerance
    update: bool
    paint: Paint = str


class Replayed(NamedTuple):
    deck: Path
    state: State
    details: Sequence[str] = ()


def find_pairs(decks: Path, goldens: Path) -> list[tuple[Path, Path]]:
    """Each deck with its golden, which has the same path in the other tree and the suffix .tape9 or .out."""
    if decks.is_file():
        is_named = goldens.is_file() or goldens.suffix in GOLDEN_SUFFIXES
        return [(decks, goldens if is_named else _golden(goldens / decks.name))]
    found = [path.relative_to(decks) for path in sorted(decks.rglob("*")) if path.is_file()]
    found = [
        path
        for path in found
        if path.suffix.lower() not in _NOT_DECKS
        and not path.name.upper().startswith(("README", "SOURCES", "LICENSE"))
        and not any(part.startswith(".") for part in path.parts)
    ]
    # RUN.001 and RUN.002 keep their suffixes, or they would share a golden.
    stems = Counter(path.with_suffix("") for path in found)
    names = [Path(f"{path}.deck") if stems[path.with_suffix("")] > 1 else path for path in found]
    pairs = [(decks / path, _golden(goldens / name)) for path, name in zip(found, names, strict=True)]
    if not pairs:
        raise BatchError("there are no decks here" if decks.is_dir() else "there is no such folder", Place(str(decks)))
    return pairs


def _golden(path: Path) -> Path:
    candidates = [path.with_suffix(suffix) for suffix in GOLDEN_SUFFIXES]
    return next(filter(Path.exists, candidates), candidates[0])


def replay_all(pairs: Sequence[tuple[Path, Path]], request: Request) -> Iterator[Replayed]:
    """In the order given."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if min(cores, len(pairs)) == 1:
        yield from (_replay(request, pair) for pair in pairs)
        return
    pool = ProcessPoolExecutor(min(cores, len(pairs), 61))
    try:
        yield from pool.map(partial(_replay, request), pairs, chunksize=max(1, len(pairs) // (16 * cores)))
    finally:
        pool.shutdown(cancel_futures=True)


def _replay(request: Request, pair: tuple[Path, Path]) -> Replayed:
    deck, golden = pair
    printed: list[str] = []
    errors: list[Diagnostic] = []

    def report(diagnostic: Diagnostic) -> None:
        if diagnostic.severity == "error" and len(errors) < _DIFFERENCES_SHOWN:
            errors.append(diagnostic)

    try:
        with Source.open(deck) as source:
            run_deck(
                source, request.program, request.machine, request.setup._replace(printed=printed.append, report=report)
            )
        listing = "".join(printed)
        outcome = Replayed(deck, "no golden", [harmless(f"expected {golden}; --update writes it")])
        if golden.exists():
            with Source.open(golden) as source:
                comparison = compare(listing.split("\n")[:-1], source.lines(report), request.tolerance)
            if not comparison.count:
                return Replayed(deck, "ok")
            details = [*describe(comparison, request.paint, _DIFFERENCES_SHOWN), *map(str, errors)]
            outcome = Replayed(deck, "differs", details)
        if not request.update:
            return outcome
        golden.parent.mkdir(parents=True, exist_ok=True)
        with Outputs([str(deck)]) as outputs:
            outputs.create(str(golden)).write(listing.encode())
        return Replayed(deck, "updated", list(map(str, errors)))
    except (BatchError, OSError) as error:
        is_stranger = isinstance(error, BatchError) and error.diagnostic.code == "unknown-program"
        return Replayed(
            deck, "not a deck" if is_stranger and not golden.exists() else "unreadable", [harmless(str(error))]
        )
