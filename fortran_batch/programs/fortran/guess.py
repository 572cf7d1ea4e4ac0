"""The choice of a job's machine and compiler, with the evidence for it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fortran_batch.diagnostics import Diagnostic
from fortran_batch.fortran.dialects import OWN_DIALECTS, dialect_on, load_dialect
from fortran_batch.fortran.dialects.dialect import Dialect
from fortran_batch.fortran.monitors.cards import is_end
from fortran_batch.fortran.monitors.job import Clue, SourceJob
from fortran_batch.fortran.syntax.tree import Unit
from fortran_batch.programs.fortran.clues import clues_in, clues_in_comments
from fortran_batch.programs.fortran.signs import REACH, TOO_LARGE, WRAPS, Weight


class Evidence(NamedTuple):
    """What a job's cards say, whatever the user chose."""

    # The machines that fit, the likeliest first.
    machines: tuple[str, ...]
    # The compiler, if a card names it. Otherwise the machine is a guess.
    dialect: str | None
    # The clues that agree with `machines`, the surest first; and those that a surer one overruled.
    clues: tuple[Clue, ...]
    overruled: tuple[Clue, ...]
    # Those of the overruled that the job cannot do without.
    unmet: tuple[Clue, ...]


def weigh(source: SourceJob, units: Sequence[Unit]) -> Evidence:
    """Each clue in turn narrows the field, unless it would leave no machine at all."""
    weighed = [(Weight.CONTROL_CARD, source.clue)] if source.clue else []
    if not (source.clue and source.clue.dialect):
        weighed += clues_in(units) + clues_in_comments(source.comments, units)
    if source.cards and not any(is_end(card.image) for card in source.cards):
        weighed.append((Weight.HABIT, Clue(source.cards[-1], "no END, as on the 704", ("ibm7090",))))
    machines: tuple[str, ...] = ()
    clues, overruled, unmet = [], [], []
    for weight, clue in weighed:
        if fitting := tuple(machine for machine in machines or clue.machines if machine in clue.machines):
            machines = fitting
            clues.append(clue)
        else:
            overruled.append(clue)
            unmet += [clue] * (weight is Weight.NEED)
    dialect = next((clue.dialect for clue in clues if clue.dialect), None)
    return Evidence(machines or tuple(REACH), dialect, tuple(clues), tuple(overruled), tuple(unmet))


class Choice(NamedTuple):
    machine: str
    dialect: Dialect
    evidence: Evidence
    is_guess: bool

    def warnings(self) -> Iterator[Diagnostic]:
        """What can be said before the job runs."""
        if clue := next((clue for clue in self.evidence.clues if clue.absent), None):
            message = (
                f"this deck is for {clue.absent}, which we do not have; on {self.machine} the last digits will differ"
            )
            yield Diagnostic("warning", "absent-machine", message, clue.place)
        if not self.is_guess:
            return
        # A constant that is too large draws an error of its own.
        for clue in [clue for clue in self.evidence.unmet if clue.what != TOO_LARGE][:1]:
            message = f"{clue.what} will be cut to fit a word; {self._doubt(clue.machines)}"
            yield Diagnostic("warning", "guess", message, clue.place)
        for clue in self.evidence.clues:
            others = [name for name in self.evidence.machines if REACH[name].integer != REACH[self.machine].integer]
            if clue.what == WRAPS and others:
                message = f"this product will wrap at the end of a word; {self._doubt(others)}"
                yield Diagnostic("warning", "guess", message, clue.place)

    def advised(self, diagnostic: Diagnostic) -> Diagnostic | None:
        """The same with the machine to try, if it tells of a number or a line too large for one that was guessed."""
        is_line = "makes a line longer" in diagnostic.message
        if not self.is_guess or not (is_line or "too large for" in diagnostic.message):
            return None
        limit = "line" if is_line else "integer" if "an integer" in diagnostic.message else "largest"
        wider = [name for name in REACH if getattr(REACH[name], limit) > getattr(REACH[self.machine], limit)]
        for clue in (*self.evidence.unmet, *self.evidence.clues):
            wider = [name for name in wider if name in clue.machines] or wider
        return diagnostic._replace(message=f"{diagnostic.message}; {self._doubt(wider)}") if wider else None

    def doubt_about_text(self, characters: int) -> str:
        return self._doubt([name for name, reach in REACH.items() if reach.characters >= characters])

    def _doubt(self, others: Sequence[str]) -> str:
        return f"{self.machine} was a guess, so try --machine {' or '.join(others[:2]) or 'modern'}"


def choose(evidence: Evidence, machine: str | None, dialect: str | None) -> Choice:
    """`machine` and `dialect` are the user's."""
    if dialect:
        named = load_dialect(dialect)
        return Choice(machine or named.machines[0], named, evidence, is_guess=False)
    likeliest = evidence.machines[0]
    is_guess = not machine and not evidence.dialect and likeliest in REACH
    machine = machine or likeliest
    # Bare source is for its machine's own compiler if it could be, or if that compiler's rules are known.
    is_own = machine in evidence.machines or dialect_on(machine).is_recorded
    written_in = evidence.dialect or OWN_DIALECTS[machine if is_own else likeliest]
    return Choice(machine, dialect_on(machine, written_in), evidence, is_guess)
