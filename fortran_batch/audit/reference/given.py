"""The numbers that a case was given, as they were before the machine rounded them."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from fortran_batch.audit.reference.truth import decimals
from fortran_batch.batch.fit import Case
from fortran_batch.batch.job import FieldRead
from fortran_batch.machines.arithmetic import Array


class Datum(NamedTuple):
    card: int
    # The machine's word.
    value: Any
    meant: Decimal


class Given(NamedTuple):
    case: Case
    # By name: the fields read from the case's title to the next, or what its CALL passed.
    reads: Mapping[str, Sequence[Datum]]
    # Take the machine's words in place of the cards' decimals.
    as_held: bool = False

    def punched(self, reads: Iterable[Datum]) -> Array:
        return decimals([read.value if self.as_held else read.meant for read in reads])

    def numbers(self, name: str, held: Any) -> Array:
        """The first fields of this name, in the shape of the words that they became."""
        words = decimals(held)
        return self.chosen(name, 0, words.ravel()).reshape(words.shape)

    def chosen(self, name: str, first: int, words: Array) -> Array:
        """The fields of this name from the one numbered `first`, or these words if they did not come from those."""
        reads = self.reads.get(name, ())[first : first + len(words)]
        return self.punched(reads) if len(reads) == len(words) else words

    def points(self) -> tuple[Array, Array, Array]:
        values = self.case.values
        x, y = (self.numbers(name, values[name]) for name in "xy")
        return x, y, self.numbers("weight", values.get("weights", np.ones(len(y))))


class DataSets:
    """The fields of a deck, divided at its title cards."""

    def __init__(self, reads: Iterable[FieldRead]):
        self.titles: list[int] = []
        self.sets: list[dict[str, list[Datum]]] = [defaultdict(list)]
        for read in sorted(reads, key=lambda read: read.card):
            if read.name == "title":
                self.titles.append(read.card)
                self.sets.append(defaultdict(list))
            self.sets[-1][read.name].append(Datum(read.card, read.value, Decimal(read.meant)))

    def given(self, case: Case) -> Given:
        return Given(case, dict(self.sets[bisect_right(self.titles, case.card)]))
