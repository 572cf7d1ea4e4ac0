"""Running a deck from Python."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass

from fortran_batch.batch.fit import Case, Fit
from fortran_batch.batch.job import CARD_TAPES, Limits, Mount, Setup
from fortran_batch.diagnostics import Diagnostic
from fortran_batch.media.output import Outputs
from fortran_batch.media.source import ReadOptions, Source
from fortran_batch.programs.runner import run_deck, save_mounts


@dataclass(frozen=True, kw_only=True)
class Run:
    """A finished job. `status` is the command's exit status: 0, or 1 if there are `errors`."""

    program: str
    listing: str
    punched: str
    fits: list[Fit]
    warnings: list[Diagnostic]
    errors: list[Diagnostic]
    status: int


def run(
    deck: str | os.PathLike[str] | Sequence[str | os.PathLike[str]],
    *,
    program: str | None = None,
    machine: str | None = None,
    dialect: str | None = None,
    tapes: Mapping[int, str | os.PathLike[str]] | None = None,
    units: Mapping[int, str] | None = None,
    container: str | None = None,
    encoding: str | None = None,
    file: int | None = None,
    record_length: int | None = None,
    time_limit: float | None = None,
    page_limit: int | None = None,
    storage_limit: int | None = None,
    realign: bool = False,
) -> Run:
    """Run the deck in a file, with the options of `fortran-batch run`.

    `dialect`, `tapes`, `units`, `realign` and a list of several files are for source jobs.

    Raises BatchError if a file cannot be read, or the cards do not say which program they are for.
    """
    mounts = {number: Mount(os.fspath(path), encoding) for number, path in (tapes or {}).items()}
    paths = [os.fspath(path) for path in ([deck] if isinstance(deck, str | os.PathLike) else deck)]
    inputs = [*paths, *(mounts[number].path for number in CARD_TAPES if number in mounts)]
    limits = Limits(time_limit, page_limit, storage_limit)
    setup = Setup(mounts=mounts, limits=limits, dialect=dialect, roles=units or {}, realign=realign)
    reading = ReadOptions(container, encoding, file, record_length)
    with ExitStack() as files:
        sources = [files.enter_context(Source.open(path, reading)) for path in paths]
        return _run(sources, program, machine, setup, inputs)


def run_text(
    cards: str,
    *,
    program: str | None = None,
    machine: str | None = None,
    dialect: str | None = None,
    units: Mapping[int, str] | None = None,
) -> Run:
    """Run a deck given as text, a line a card."""
    return _run([Source.of_text(cards, "deck")], program, machine, Setup(dialect=dialect, roles=units or {}), [])


def _run(sources: list[Source], program: str | None, machine: str | None, setup: Setup, inputs: list[str]) -> Run:
    printed: list[str] = []
    punched: list[str] = []
    cases: list[Case] = []
    said: list[Diagnostic] = []
    setup = setup._replace(printed=printed.append, punched=punched.append, report=said.append, keep=cases.append)
    outcome = run_deck(sources, program, machine, setup)
    with Outputs(inputs) as outputs:
        save_mounts(setup, outputs, said.append)
    return Run(
        program=outcome.program,
        listing="".join(printed),
        punched="".join(punched),
        fits=[Fit(case) for case in cases if not case.failure],
        warnings=[diagnostic for diagnostic in said if diagnostic.severity == "warning"],
        errors=[diagnostic for diagnostic in said if diagnostic.severity == "error"],
        status=outcome.status,
    )
