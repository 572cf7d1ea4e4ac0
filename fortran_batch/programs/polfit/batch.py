"""Many cases read, fitted and converted side by side, before any is printed."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate, chain
from typing import Any

import numpy as np

from fortran_batch.batch.job import Job
from fortran_batch.batch.reading import read_table
from fortran_batch.diagnostics import Place
from fortran_batch.formats.reader import Finding
from fortran_batch.machines.arithmetic import Array
from fortran_batch.programs.polfit import pages
from fortran_batch.programs.polfit.cards import DATA, FIELDS, CaseCards
from fortran_batch.programs.polfit.fitting import Fits


class Group:
    """The cases of one degree."""

    def __init__(self, job: Job, cases: Sequence[CaseCards]):
        self.job = job
        self.cases = cases
        counts = np.array([case.points for case in cases])
        x, y, w = self._read_points()
        self.fits = fits = Fits(job.machine, x, y, w, counts, cases[0].degree)
        self.singular: list[bool] = fits.results.singular.tolist()
        self.results = pages.Results(job.printer, fits)

        listed = np.array([case.control[2] > 0 for case in cases]) & ~fits.results.singular
        chosen: Any = slice(None) if listed.all() else listed.repeat(counts)
        self.points = pages.Table(job.printer, fits, x[chosen], y[chosen], counts * listed, pages.POINTS_HEADING)
        # By case: each finding among the extra x, with the index of its card among them.
        self.extra_findings: dict[int, list[tuple[int, Finding]]] = defaultdict(list)
        self.extra = pages.Table(job.printer, fits, *self._read_extra(), pages.EXTRA_HEADING)
        self.have_remarks = fits.have_remarks()

    def _read_points(self) -> Array:
        job, cases = self.job, self.cases
        cards = list(chain.from_iterable(case.data for case in cases))
        starts = [0, *accumulate(case.points for case in cases)]

        def place_of(index: int) -> Place:
            case = bisect_right(starts, index) - 1
            return cases[case].place(job.deck.name, 1 + index - starts[case])

        values, findings = read_table(job, job.printer.format(DATA), ("x", "y", "weight"), cards, place_of)
        for index, finding in findings:
            case = cases[bisect_right(starts, index) - 1]
            case.findings.append(finding)
            if not (abs(values[:, index]) < np.inf).all():
                values[:, index], case.refusal = 0.0, "infinite"
        return values

    def _read_extra(self) -> tuple[Array, None, Array]:
        wanted = [
            case.extra_count if case.extra and case.control[2] >= 0 and not singular else 0
            for case, singular in zip(self.cases, self.singular, strict=True)
        ]
        # Cards by how many of their fields are read, each as (case, card, place of its first value).
        by_fields: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
        counts, total = np.zeros(len(wanted), int), 0
        for index in np.flatnonzero(wanted).tolist():
            counts[index] = count = min(wanted[index], FIELDS * len(self.cases[index].extra))
            for card, first in enumerate(range(0, count, FIELDS)):
                by_fields[min(FIELDS, count - first)].append((index, card, total + first))
            total += count
        x: Array = np.empty(total, self.job.machine.single.dtype)
        for fields, entries in by_fields.items():
            wanted_cards = ((self.cases[index], card) for index, card, _ in entries)
            places = [case.place(self.job.deck.name, case.points + 1 + card) for case, card in wanted_cards]
            form, cards = self.job.printer.format(DATA), [place.image for place in places]
            values, findings = read_table(self.job, form, ["extra x"] * fields, cards, places.__getitem__)
            x[np.add.outer(np.arange(fields), [first for _, _, first in entries])] = values
            for entry, finding in findings:
                self.extra_findings[entries[entry][0]].append((entries[entry][1], finding))
        largest = float(self.job.machine.single.largest)
        return x.clip(-largest, largest), None, counts

    def tables(self, index: int) -> dict[str, Any]:
        tables: dict[str, Any] = {}
        points, extra = self.points, self.extra
        if (part := points.points(index)).stop > part.start:
            assert points.residuals is not None
            tables |= {"fitted": points.fitted[part], "variances": points.variances[part]}
            tables["residuals"] = points.residuals[part]
        if (part := extra.points(index)).stop > part.start:
            tables |= {"extra_x": extra.x[part], "extra_fitted": extra.fitted[part]}
            tables["extra_variances"] = extra.variances[part]
        return tables


def group_cases(job: Job, batch: Sequence[CaseCards]) -> dict[int, tuple[Group, int]]:
    """By control card, the group of each case that can be fitted, and its index there."""
    by_degree = defaultdict(list)
    for case in batch:
        if not case.refusal and 0 < case.points == len(case.data):
            by_degree[case.degree].append(case)
    groups = [Group(job, cases) for cases in by_degree.values()]
    return {case.number: (group, index) for group in groups for index, case in enumerate(group.cases)}
