"""POLFIT II's calling program: one case after another, until a card with K = 0."""

from __future__ import annotations

from collections.abc import Sequence

from fortran_batch.batch.job import Job
from fortran_batch.batch.reading import read_table
from fortran_batch.diagnostics import Diagnostic, JobEnded, Place, counted
from fortran_batch.formats.reader import Finding
from fortran_batch.programs.polfit import pages
from fortran_batch.programs.polfit.batch import Group, group_cases
from fortran_batch.programs.polfit.cards import DATA, FIELDS, CaseCards, CaseReader, why_it_ended
from fortran_batch.programs.results import Result

RESULTS = (
    Result("coefficients", "coefficient", "1PE16.6", "term", by_powers=True),
    Result("standard_errors", "standard error", "1PE16.6", "term", by_powers=True, is_error=True),
    Result("standard_error_of_fit", "standard error of fit", "1PE16.6", "scatter", is_error=True),
    Result("fitted", "y calc", "1PE16.6", "y"),
    Result("variances", "var. y", "1PE16.6", "y", is_square=True, decisive=False, is_error=True),
    Result("residuals", "y obs - y calc", "1PE16.6", "y", decisive=False),
    Result("extra_fitted", "y at extra x", "1PE16.6", "y"),
    Result("extra_variances", "var. y at extra x", "1PE16.6", "y", is_square=True, decisive=False, is_error=True),
    Result("inverse", "inverse matrix", "1PE14.5", decisive=False),
)


def run(job: Job) -> None:
    _Caller(job).run()


class _Caller:
    def __init__(self, job: Job):
        self.job = job
        self.reader = CaseReader(job)
        self.printed: list[str] = []
        self.send = self.printed.append

    def run(self) -> None:
        job, previous = self.job, None
        for batch in self.reader.batches():
            groups, headings = group_cases(job, batch), pages.headings(job.printer, batch)
            try:
                for index, case in enumerate(batch):
                    self.found(case.findings)
                    if case.points <= 0:
                        return self.end(case, previous)
                    self.case(case, headings.between(index, index + 1), groups.get(case.number))
                    previous = case
            finally:
                self.flush()
        job.note_unread(job.deck.remaining())

    def flush(self) -> None:
        self.job.printer.send("".join(self.printed))
        self.printed.clear()

    def found(self, findings: Sequence[Finding]) -> None:
        for finding in findings:
            if finding.lines:
                self.flush()
            self.job.found(finding)

    def place(self, case: CaseCards, offset: int = 0) -> Place:
        return case.place(self.job.deck.name, offset)

    def end(self, last: CaseCards, previous: CaseCards | None) -> None:
        job, cause = self.job, why_it_ended(last, previous)
        unread = job.note_unread(job.deck.remaining(), cause or f"card {last.number} is an end card")
        if not unread and cause and (last.image[:48].strip() or not previous):
            job.warn("odd-end", f"the job ended here: {cause}", self.place(last))

    def cut_short(self, case: CaseCards, count: str, wanted: int, found: int) -> JobEnded:
        message = f"{count} calls for {counted(wanted, 'card')}, but the deck ends after {found}"
        return JobEnded(f"{message}; is it cut short, or is the count wrong?", self.place(case), code="cut-short")

    def case(self, case: CaseCards, heading: str, fitted: tuple[Group, int] | None) -> None:
        if case.refusal == "points":
            self.send(heading + pages.text_of(self.job.printer, pages.TOO_MANY))
            self.fail(
                case, f"more than {self.reader.most_points} data points; `--machine modern` takes any number", 49, 54
            )
            self.pass_over(case, case.data, 1, 1)
        elif fitted is None:
            self.pass_over(case, case.data, 1, 3)
        if len(case.data) < case.points:
            raise self.cut_short(case, "K", case.points, len(case.data))
        if fitted and not case.refusal and not fitted[0].singular[fitted[1]]:
            return self.print_fit(case, heading, *fitted)
        if case.refusal != "points":
            self.send(heading)
            self.refuse(case, fitted)
        case.extra = case.extra or self.job.deck.take(case.extra_cards if case.control[2] < 0 else 0)
        self.pass_over(case, case.extra, case.points + 1, 1)
        if len(case.extra) < case.extra_cards:
            raise self.cut_short(case, "I2", case.extra_cards, len(case.extra))

    def fail(self, case: CaseCards, message: str, *columns: int) -> None:
        place = self.place(case).columns(*columns) if columns else self.place(case)
        self.job.fail("polfit", case.title, case.number, message, place)

    def refuse(self, case: CaseCards, fitted: tuple[Group, int] | None) -> None:
        degrees, machine = self.reader.degrees, self.job.machine
        if case.refusal == "infinite":
            self.fail(case, "the data has a value that is not finite")
        elif fitted is None:
            overran = "; the original overran its arrays, and `--machine modern` takes 0 to 20"
            advice = overran if machine.keeps_size_limits else ""
            self.fail(case, f"the degree N is {case.degree}, outside {degrees[0]} to {degrees[-1]}{advice}", 55, 56)
        else:
            self.send(pages.text_of(self.job.printer, pages.SINGULAR))
            fits = fitted[0].fits
            distinct = len(set(fits.x.values[fits.points(fitted[1])].tolist()))
            self.note_defects(case, *fitted)
            if distinct <= case.degree:
                self.fail(
                    case, f"singular matrix: degree {case.degree} needs {case.degree + 1} distinct x, not {distinct}"
                )
            else:
                advice = (
                    "" if machine.solves_accurately else " in the machine's arithmetic; `--machine modern` can fit it"
                )
                self.fail(case, f"singular matrix{advice}")

    def pass_over(self, case: CaseCards, cards: list[str], offset: int, fields: int) -> None:
        """The original skips cards by reading them, so an illegal character there still ends the job."""
        form = self.job.printer.format(DATA)
        _, findings = read_table(self.job, form, ["skipped"] * fields, cards, lambda at: self.place(case, offset + at))
        self.found([finding for _, finding in findings if finding.diagnostic.code == "illegal-character"])

    def note_defects(self, case: CaseCards, group: Group, index: int) -> list[Diagnostic]:
        places = {"zero-x": self.place(case, group.fits.first_zero(index)).columns(1, 10)}
        return [
            self.job.warn(*remark, places.get(remark.code, self.place(case))) for remark in group.fits.remarks(index)
        ]

    def print_fit(self, case: CaseCards, heading: str, group: Group, index: int) -> None:
        job, send = self.job, self.send
        _, _, lists_points, extra_count, lists_inverse = case.control
        defects = self.note_defects(case, group, index) if group.have_remarks[index] else []
        if job.setup.keep:
            kept = group.fits.case(index, case.title, case.number, group.tables(index) | case.axes)
            unprinted = {} if lists_inverse > 0 and lists_points >= 0 else {"inverse": ""}
            job.keep(kept._replace(defects=tuple(defects), descriptors=unprinted))
        send(heading)
        line = group.results.print_coefficients(send, index)
        if lists_points < 0:
            if extra_count > 0 and job.machine.replays_defects:
                message = "I1 = -1 leaves the extra x cards unread, so the first is taken for the next control card"
                job.defect("unread-extra", message, self.place(case).columns(57, 62))
            return
        if lists_points > 0:
            table = group.points
            send(table.heading)
            line = table.print(send, table.starts[index], table.starts[index + 1], line + 2, heading)
        if extra_count > 0:
            line = self.print_extra(case, heading, group, index, line)
        if lists_inverse > 0:
            group.results.print_inverse(send, index, line, heading)

    def print_extra(self, case: CaseCards, heading: str, group: Group, index: int, line: int) -> int:
        """The extra x are read a card at a time as they are printed, so a slip among them falls in the table."""
        table, job = group.extra, self.job
        start, end = table.starts[index : index + 2]
        self.send(table.heading)
        line += 2
        if line + end - start > pages.LAST_LINE and end > start and job.machine.replays_defects:
            heading = pages.heading_without_title(job.printer, case)
            message = f"a new page among the extra x has no title in its heading, only `{heading[1:].strip()}`"
            job.defect("no-title", message, self.place(case).columns(59, 62))
        reached = start
        for card, finding in sorted(group.extra_findings.get(index, ()), key=lambda entry: entry[0]):
            line = table.print(self.send, reached, reached := start + card * FIELDS, line, heading)
            self.found([finding])
        line = table.print(self.send, reached, end, line, heading)
        if len(case.extra) < case.extra_cards:
            raise self.cut_short(case, "I2", case.extra_cards, len(case.extra))
        return line
