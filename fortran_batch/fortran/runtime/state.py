"""A running job's state: its memory, its sense lights, and the operator who watches its limits."""

from __future__ import annotations

import time
from collections.abc import Callable, Collection, Sequence
from typing import Any

from fortran_batch.batch.job import Job
from fortran_batch.diagnostics import JobEnded, Place
from fortran_batch.formats.format import Format
from fortran_batch.formats.parser import Field, FormatError
from fortran_batch.formats.reader import Finding
from fortran_batch.fortran.dialects.dialect import Dialect
from fortran_batch.fortran.lowering.layout import over_storage_limit
from fortran_batch.fortran.runtime.memory import Memory
from fortran_batch.fortran.runtime.texts import Texts
from fortran_batch.fortran.typed import program as typed
from fortran_batch.machines.arithmetic import Value
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.storage import PARTS, Kind

DEFAULT_SECONDS, SECONDS_A_CARD = 40, 0.005
DEFAULT_PAGES, PAGES_A_CARD = 2_000, 1
DEFAULT_WORDS = 4_000_000
LINES_A_PAGE = 60
# The return codes of a compiler that found errors, and of a program that the library ended.
NOT_COMPILED, ENDED_BY_ERROR = 8, 16
_LONGEST_FORMAT_WORDS = 2000


class Stop(Exception):
    """The job ends normally."""

    def __init__(self, return_code: int = 0):
        self.return_code = return_code


class Runtime:
    def __init__(self, job: Job, dialect: Dialect, program: typed.Program, memory: Memory, words_used: int):
        self.job = job
        self.machine = job.machine
        self.storage = job.machine.storage
        self.limits = job.setup.limits
        self.dialect = dialect
        self.program = program
        self.memory = memory
        self.words_used = words_used
        # Deals with all that is waiting in the log. The loader puts the real one here.
        self.flush: Callable[[], None] = lambda: None
        self.texts = Texts(memory, dialect.language.characters_a_word, lambda: self.flush())
        # The number of the place being obeyed, or -1.
        self.place_number = -1
        self.formats: dict[int, Format] = {}
        # For each transfer whose FORMAT lies in an array: the latest bytes there, and what they mean.
        self.text_formats: dict[int, tuple[str, Format]] = {}
        # By address: those whose H fields a READ has filled, which any statement that names the array then gets.
        self.filled_formats: dict[int, tuple[str, Format]] = {}
        # By address: a real as it was stored, and as the library routine that stored it really had it.
        self.unrounded: dict[int, tuple[Value, Value]] = {}
        # The program has a way to learn that a READ met the end of a file.
        self.asks_for_ends = False
        # What the library's routines keep between calls; see `Context.state`.
        self.library_states: dict[object, Any] = {}
        # Those that have no control card, on a system where each must have one.
        self.undefined_units: Collection[int] | None = None
        # Which machine to try for text of so many characters, if this one was a guess.
        self.doubt_about_text: Callable[[int], str] | None = None
        self.lights: set[int] = set()
        # Troubles that the program looks for itself are no news to its user.
        self.expected = {Trouble.UNDERFLOW}
        self.warned: set[tuple[str, Place]] = set()
        self.cards_read = self.pages = self.lines_on_page = 0
        self.restart_clock()

    def restart_clock(self) -> None:
        self.started = time.process_time()

    @property
    def place(self) -> Place:
        """The statement being obeyed."""
        return self.program.places[self.place_number] if self.place_number >= 0 else Place(self.job.deck.name)

    def fault(self, message: str) -> JobEnded:
        return JobEnded(message, self.place, code="job-stopped")

    def warn_once(self, code: str, message: str) -> None:
        if (code, self.place) not in self.warned:
            self.flush()
            self.warned.add((code, self.place))
            self.job.warn(code, message, self.place)

    def library_lines(self, lines: Sequence[str]) -> None:
        for line in lines:
            self.flush()
            self.count_line(line)
            self.job.printer.message(line)

    def found(self, finding: Finding) -> None:
        self.flush()
        self.library_lines(finding.lines)
        self.job.found(
            Finding(
                finding.diagnostic._replace(place=place if (place := finding.diagnostic.place).card else self.place)
            )
        )

    def on_trouble(self, trouble: Trouble, lines: Sequence[str]) -> None:
        self.library_lines(lines)
        if trouble not in self.expected:
            self.warn_once(trouble.name.lower().replace("_", "-"), f"{trouble.value}; the job went on")

    def format_of(self, transfer: typed.Transfer) -> Format:
        if transfer.form == "format":
            if transfer.format not in self.formats:
                self.formats[transfer.format] = Format(self.program.formats[transfer.format], self.machine)
            return self.formats[transfer.format]
        start, end = (self.memory.cells[transfer.cells + cell] for cell in (typed.TEXT_START, typed.TEXT_END))
        end = min(end, start + _LONGEST_FORMAT_WORDS * self.storage.word_size)
        text = self.texts.between(start, end, transfer.format_kind)
        if (filled := self.filled_formats.get(start)) and filled[0] == text:
            return filled[1]
        if self.text_formats.get(transfer.cells, ("",))[0] != text or not text:
            try:
                self.text_formats[transfer.cells] = text, Format(text, self.machine, run_time=True)
            except FormatError as error:
                raise FormatError(f"{transfer.name} holds `{text[:72].rstrip(' 0')}`: {error}") from None
            self._note_cut_text(transfer, self.text_formats[transfer.cells][1])
        form = self.text_formats[transfer.cells][1]
        if transfer.reading and form.texts:
            self.filled_formats[start] = self.text_formats.pop(transfer.cells)
        return form

    def _note_cut_text(self, transfer: typed.Transfer, form: Format) -> None:
        """The guess at the machine could not see a FORMAT that is made at run time."""
        if not (self.doubt_about_text and transfer.reading):
            return
        width = max((item.width for item in form.items if isinstance(item, Field) and item.letter == "A"), default=0)
        if width > self.texts.capacities[Kind.WORD]:
            items = (item for item in self.program.items if self.program.transfers[item.transfer] is transfer)
            if width > max((self.texts.capacities[PARTS.get(item.kind, item.kind)] for item in items), default=width):
                self.warn_once("guess", f"A{width} will be cut to fit a word; {self.doubt_about_text(width)}")

    def bad_format(self, error: FormatError) -> JobEnded:
        self.library_lines(self.machine.format_rules.bad_format_lines)
        return self.fault(str(error))

    def use_words(self, count: int) -> None:
        self.words_used += count
        if self.words_used > (most := self.limits.words or DEFAULT_WORDS):
            raise over_storage_limit(most, self.place)

    def set_light(self, number: int) -> None:
        """Light 0 puts them all out."""
        self.lights = self.lights | {number} if number else set()

    def test_light(self, number: int) -> bool:
        was_on = number in self.lights
        self.lights.discard(number)
        return was_on

    def check_time(self) -> None:
        most = self.limits.seconds or DEFAULT_SECONDS + SECONDS_A_CARD * self.cards_read
        if time.process_time() - self.started > most:
            message = f"the job passed its time limit of {most:.4g} seconds; raise it with --time-limit"
            raise JobEnded(message, self.place, code="limit")

    def count_line(self, line: str) -> None:
        self.lines_on_page += 1
        if line.startswith("1") or self.lines_on_page > LINES_A_PAGE or not self.pages:
            self.pages, self.lines_on_page = self.pages + 1, 1
            if self.pages > (most := self.limits.pages or DEFAULT_PAGES + PAGES_A_CARD * self.cards_read):
                message = f"the job passed its limit of {most:,} pages; raise it with --page-limit"
                raise JobEnded(message, self.place, code="limit")
