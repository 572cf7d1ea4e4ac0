"""A run of the deck, with everything that it produced kept for judging."""

from __future__ import annotations

from fortran_batch.batch.fit import Case
from fortran_batch.batch.job import Setup
from fortran_batch.batch.printer import PrintedLine
from fortran_batch.diagnostics import Diagnostic
from fortran_batch.media.source import Source
from fortran_batch.programs.runner import run_deck


class KeptRun:
    def __init__(self, source: Source, program: str | None, machine: str | None, setup: Setup):
        self.source = source
        self.machine = machine
        self.setup = setup
        self.cases: list[Case] = []
        self.lines: list[PrintedLine] = []
        self.diagnostics: list[Diagnostic] = []

        def report(diagnostic: Diagnostic) -> None:
            self.diagnostics.append(diagnostic)
            setup.report(diagnostic)

        for mount in setup.mounts.values():
            mount.written = b""
        own = setup._replace(keep=self.cases.append, trace=self.lines.append, report=report)
        self.outcome = run_deck(source, program, machine, own)
