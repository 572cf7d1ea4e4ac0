"""A run of the deck, with everything that it produced kept for judging."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from fortran_batch.audit.reference.model import Frozen
from fortran_batch.batch.fit import Case
from fortran_batch.batch.job import FieldRead, Setup, ignore
from fortran_batch.batch.printer import PrintedLine
from fortran_batch.diagnostics import Diagnostic
from fortran_batch.fortran.runtime.loader import LoadedProgram
from fortran_batch.fortran.runtime.state import DEFAULT_SECONDS
from fortran_batch.fortran.runtime.units import DOS_PRINTER
from fortran_batch.fortran.watch.watcher import SeenEnough, Watcher
from fortran_batch.media.source import Source
from fortran_batch.programs.runner import Runner

# How many times as long a watched run may take.
_SLOWER = 1000


class KeptRun:
    def __init__(self, source: Source, program: str | None, machine: str | None, setup: Setup):
        self.source = source
        self.machine = machine
        self.setup = setup
        self.cases: list[Case] = []
        self.lines: list[PrintedLine] = []
        # The fields of a data deck.
        self.reads: list[FieldRead] = []
        self.diagnostics: list[Diagnostic] = []

        def report(diagnostic: Diagnostic) -> None:
            self.diagnostics.append(diagnostic)
            setup.report(diagnostic)

        for mount in setup.mounts.values():
            mount.written = b""
        runner = Runner(source, program, report)
        wanted: dict[str, Any] = (
            {"trace": self.lines.append} if runner.program == "fortran" else {"inspect": self.reads.append}
        )
        self.outcome = runner.run(machine, setup._replace(keep=self._keep, **wanted))
        if self.lines and not any(line.fields for line in self.lines):
            self._print_at_once()

    def _print_at_once(self) -> None:
        """What a job writes on DOS's printer is printed when it ends, as bare text. A watcher needs the fields."""
        lines: list[PrintedLine] = []
        setup = self.setup._replace(roles={DOS_PRINTER: "printer", **self.setup.roles})
        if DOS_PRINTER not in setup.mounts and not any(found.code == "limit" for found in self.diagnostics):
            self._again(setup._replace(trace=lines.append, report=ignore))
        if [line.text for line in lines] == [line.text for line in self.lines]:
            self.setup = setup

    def watch(self, watcher: Watcher, keep: Callable[[Case], None] | None = None) -> None:
        """Run the source job again. One that ran out of time gets only as long again."""
        limits = self.setup.limits
        if not any(found.code == "limit" for found in self.diagnostics):
            limits = limits._replace(seconds=(limits.seconds or DEFAULT_SECONDS) * _SLOWER)
        with suppress(SeenEnough):
            self._again(watcher.fitted(self.setup._replace(report=ignore, keep=keep, limits=limits)))

    def _again(self, setup: Setup) -> None:
        for mount in setup.mounts.values():
            mount.written = b""
        Runner(self.source, "fortran", ignore).run(self.machine, setup)

    def _keep(self, case: Case) -> None:
        self.cases.append(case._replace(posed=Frozen.of(case.posed)) if isinstance(case.posed, LoadedProgram) else case)
