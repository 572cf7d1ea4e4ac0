"""POLFIT's input, as in Table 1 of its report: a title and control card, the points, then any extra x."""

from __future__ import annotations

import re
from collections.abc import Iterator

from fortran_batch.batch.job import Job
from fortran_batch.batch.reading import note_text, read_fields
from fortran_batch.characters import is_blank
from fortran_batch.diagnostics import Place
from fortran_batch.formats.reader import Finding
from fortran_batch.programs.notes import axis_names
from fortran_batch.programs.polfit.fitting import limits

TITLE_WIDTH = 48
CONTROL = "(48X,I6,2I2,I4,I2)"
CONTROL_NAMES = ("K", "N", "I1", "I2", "I3")
DATA = "(7E10.0)"
FIELD_WIDTH, FIELDS = 10, 7
# A point's READ goes no further, so the first two points' cards have room to name the axes.
POINT_WIDTH = 3 * FIELD_WIDTH

# Cards in one batch: enough to make the arrays long, few enough to keep memory small.
_BATCH_CARDS = 180_000


class CaseCards:
    __slots__ = ("control", "data", "degree", "extra", "findings", "image", "number", "points", "refusal")

    def __init__(self, number: int, image: str, control: tuple[int, ...], findings: list[Finding]):
        self.number = number
        self.image = image
        self.control = control
        self.points, self.degree = control[:2]
        # Of the control card and the points, in the order they were met.
        self.findings = findings
        self.data: list[str] = []
        self.extra: list[str] = []
        self.refusal = ""

    @property
    def title(self) -> str:
        return self.image[:TITLE_WIDTH]

    @property
    def axes(self) -> dict[str, str]:
        return axis_names(*self.data[:2], first=POINT_WIDTH)

    @property
    def extra_count(self) -> int:
        return max(self.control[3], 0)

    @property
    def extra_cards(self) -> int:
        return -(-self.extra_count // FIELDS)

    @property
    def ends_job(self) -> bool:
        return self.points <= 0 or any(finding.diagnostic.severity == "error" for finding in self.findings)

    def place(self, name: str, offset: int = 0) -> Place:
        """The control card, or the card `offset` after it."""
        beyond_data = offset - 1 - len(self.data)
        image = self.image if not offset else self.data[offset - 1] if beyond_data < 0 else self.extra[beyond_data]
        return Place(name, self.number + offset, image=image)


class CaseReader:
    def __init__(self, job: Job):
        self.job = job
        self.controls: dict[str, tuple[int, ...]] = {}
        self.degrees, self.most_points = limits(job.machine)

    def batches(self) -> Iterator[list[CaseCards]]:
        """Each batch must be dealt with before the next is asked for, since that may move the deck on."""
        while batch := self._batch():
            yield batch

    def _batch(self) -> list[CaseCards]:
        deck, batch, replays_defects = self.job.deck, [], self.job.machine.replays_defects
        end = deck.taken + _BATCH_CARDS
        while deck.taken <= end and (cards := deck.take(1)):
            batch.append(case := self._control(deck.taken, cards[0]))
            if case.points <= 0 or (case.findings and case.ends_job):
                break
            case.data = deck.take(case.points)
            if case.points > self.most_points:
                case.refusal = "points"
            elif case.degree not in self.degrees:
                case.refusal = "degree"
            if case.control[3] > 0:
                # With I1 = -1, whether the extra cards are read depends on how the fit comes out.
                if case.control[2] < 0 and replays_defects:
                    break
                case.extra = deck.take(case.extra_cards)
        return batch

    def _control(self, number: int, image: str) -> CaseCards:
        columns = image[TITLE_WIDTH:64]
        if (known := self.controls.get(columns)) and "\t" not in image:
            return CaseCards(number, image, known, [])
        findings: list[Finding] = []
        card = Place(self.job.deck.name, number, image=image)
        note_text(self.job, card, "title", TITLE_WIDTH)
        control = tuple(map(int, read_fields(self.job, card, CONTROL, CONTROL_NAMES, findings.append)))
        if not findings and not self.job.setup.inspect and len(self.controls) < 10_000:
            self.controls[columns] = control
        return CaseCards(number, image, control, findings)


def why_it_ended(last: CaseCards, previous: CaseCards | None) -> str:
    """Why a card that was perhaps not meant to ended the job. Empty for a proper end card."""
    if is_blank(last.image):
        return f"card {last.number} is blank, and a card with K = 0 ends the job"
    if last.image[TITLE_WIDTH:64].strip():
        return "" if not last.image[:TITLE_WIDTH].strip() else f"K is {last.points} on card {last.number}"
    if previous and re.fullmatch(r"[-+0-9.E ]*", last.image[:TITLE_WIDTH]):
        return (
            f"card {last.number} looks like data, but was read as a control card with K = 0; "
            f"do the counts on card {previous.number} agree with the cards?"
        )
    return f"card {last.number} has no K in columns 49-54"
