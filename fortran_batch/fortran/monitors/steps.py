"""A monitor whose cards say little but "compile what follows" and "run it, with the data that follows"."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from fortran_batch.batch.deck import Deck
from fortran_batch.characters import END_OF_FILE
from fortran_batch.diagnostics import Place
from fortran_batch.fortran.monitors.cards import squeezed
from fortran_batch.fortran.monitors.gatherer import NEVER, Controls, Gatherer, matches, pass_over
from fortran_batch.fortran.monitors.job import Clue, Data, DataSet, Role, SourceJob


class Steps(NamedTuple):
    """Most of the fields are patterns for a card. A control card that fits none of the others changes nothing."""

    # Its place is filled in with the first control card.
    clue: Clue
    control: str
    ends_data: str
    opens_job: str = NEVER
    closes_job: str = NEVER
    compiles: str = NEVER
    assembles: str = NEVER
    # The cards that follow are for the loader, or the keeping of files.
    ignores: str = NEVER
    runs: str = NEVER
    # Cards between that one and the data.
    run_options: str = NEVER
    roles: Mapping[int, Role] = {}
    # What a control card says of a unit.
    assigns: Callable[[str], Mapping[int, Role]] = lambda _: {}

    def jobs(self, deck: Deck) -> Iterator[SourceJob]:
        return _Stream(self, deck).jobs()


class _Stream:
    def __init__(self, steps: Steps, deck: Deck):
        self.steps = steps
        self.deck = deck
        before_data = "|".join((steps.assembles, steps.ignores, steps.runs))
        self.controls = Controls(steps.control, before_data, f"(?!{steps.opens_job}|{steps.closes_job})")
        self.source = Gatherer()
        self.clue = steps.clue
        self.roles = dict(steps.roles)
        self.work_files: dict[int, DataSet] = {}
        self.is_compiling = True
        # The card that ran this source, if any has.
        self.ran_by: str | None = None

    def jobs(self) -> Iterator[SourceJob]:
        steps, deck = self.steps, self.deck
        while ahead := deck.peek(1):
            if self.controls.is_control(card := ahead[0]):
                # A job that compiled only subprograms stored them for a later one.
                if self.source.has_main and matches(steps.opens_job, card):
                    break
                place = next(deck.remaining())
                if card == END_OF_FILE or (self.source.has_main and matches(steps.closes_job, card)):
                    break
                if self._runs(place):
                    yield self._job(squeezed(card))
            elif not self.is_compiling:
                deck.skip(1)
            elif self.source.take(deck, self.controls):
                yield self._job("")
        if self.source.has_begun and self.ran_by is None:
            yield self.source.job(None, self.clue)._replace(roles=self.roles)

    def _runs(self, place: Place) -> bool:
        """Act on a control card, and say whether it runs the program."""
        steps, card = self.steps, place.image
        self.clue = self.clue if self.clue.place.card else self.clue._replace(place=place)
        self.roles |= (assigned := steps.assigns(card))
        for unit in (unit for unit, role in assigned.items() if role != "scratch"):
            self.work_files.pop(unit, None)
        if matches(f"{steps.compiles}|{steps.assembles}", card) and self.ran_by is not None:
            self.source, self.ran_by = Gatherer(), None
        if matches(steps.compiles, card):
            self.is_compiling = self.source.expects_source = True
        elif matches(steps.assembles, card):
            self.source.take_assembly(self.deck, self.controls, "assembly language", place, to_end=False)
        elif matches(steps.ignores, card):
            self.is_compiling = False
        elif matches(steps.runs, card) and self.source.has_begun:
            while any(matches(steps.run_options, option) for option in self.deck.peek(1)):
                self.deck.skip(1)
            if self.ran_by in (None, squeezed(card)):
                return True
            pass_over(self.deck.report, [place, *self._data().rest()], "the program for this step is not in the deck")
        return False

    def _data(self) -> Data:
        return Data(self.deck, re.compile(self.steps.ends_data).match)

    def _job(self, ran_by: str) -> SourceJob:
        self.is_compiling, self.ran_by = False, ran_by
        job = self.source.job(self._data(), self.clue)
        return job._replace(roles=dict(self.roles), files=dict(self.work_files), leaves=self._keep)

    def _keep(self, unit: int, records: list[str | bytes | None]) -> None:
        self.work_files[unit] = DataSet(f"&&UNIT{unit}", self.clue.place, False, records)
