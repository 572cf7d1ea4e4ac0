"""From a line of a source job's listing back to the cards that made it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from fortran_batch.batch.deck import Deck
from fortran_batch.batch.job import Setup, ignore
from fortran_batch.batch.printer import PrintedLine
from fortran_batch.characters import PUNCHED_COLUMNS
from fortran_batch.diagnostics import BatchError, Place, counted
from fortran_batch.formats.free_text import trimmed
from fortran_batch.fortran.checks.columns import straighten
from fortran_batch.fortran.monitors import every_job
from fortran_batch.fortran.runtime.state import DEFAULT_SECONDS
from fortran_batch.fortran.syntax import tree
from fortran_batch.fortran.watch.history import History, Setting, Use
from fortran_batch.fortran.watch.watcher import Output, SeenEnough, by_line
from fortran_batch.machines.storage import FULL, Kind
from fortran_batch.media.source import Source
from fortran_batch.programs.fortran.driver import parse_job
from fortran_batch.programs.runner import Runner

# Following every value takes longer, and the time limit allows for that.
_SLOWER = 100
_INDENT = "    "


class _Tracer(History):
    line: PrintedLine | None = None
    # The WRITE that printed it, and the card being obeyed then.
    output: Output | None = None
    place = Place()

    def printed(self, line: PrintedLine) -> None:
        super().printed(line)
        if self.lines_printed == self.last_line:
            self.line, self.place = line, self.runtime.place
            self.output = self.open[-1] if self.open else None


def trace_lines(
    source: Source, program: str | None, machine: str | None, setup: Setup, number: int, depth: int
) -> list[str]:
    """`depth` is how many statements back to follow each value."""
    runner, tracer = Runner(source, program, setup.report), _Tracer(number, depth - 1)
    if runner.program != "fortran":
        message = f"this deck is data for {runner.program}, and has no statements to trace; try `cards`"
        raise BatchError(message, Place(source.name))
    limits = setup.limits._replace(seconds=setup.limits.seconds or DEFAULT_SECONDS * _SLOWER)
    with suppress(SeenEnough):
        runner.run(machine, tracer.fitted(setup._replace(limits=limits)))
    if not tracer.line:
        raise BatchError(f"the listing has only {counted(tracer.lines_printed, 'line')}", Place(source.name))
    format_cards = _format_cards(source, setup.realign, tracer.output.place) if tracer.output else []
    return list(_Account(tracer, source.name).lines(number, tracer.line, format_cards))


def _format_cards(source: Source, realign: bool, writer: Place) -> Sequence[Place]:
    """The cards of the FORMAT that this statement names. Compiled code keeps only its text."""
    deck = Deck(source, ignore)
    straighten(deck, realign)
    for unit in (unit for job in every_job(deck) for unit in parse_job(job, ignore).units):
        for statement, part in unit.body:
            action = part.action if isinstance(part, tree.LogicalIf) else part
            if statement.cards[0].card == writer.card and isinstance(action, tree.Transfer):
                number = action.format.number if isinstance(action.format, tree.Label) else None
                return next((other.cards for other, _ in unit.body if number and other.label == number), [])
    return []


class _Account:
    def __init__(self, tracer: _Tracer, deck: str):
        self.tracer = tracer
        self.deck = deck
        self.runtime = tracer.runtime

    def lines(self, number: int, line: PrintedLine, format_cards: Sequence[Place]) -> Iterator[str]:
        output = self.tracer.output
        yield from (f"Line {number} of the listing,", f"{'':>9} |{line.text}".rstrip())
        if not output or (line.origin is None and output.transfer.form not in ("list", "namelist")):
            yield f"is the library's own, and was printed at {self.name(self.tracer.place)}:"
            yield from self.statement(self.tracer.place, "")
            return
        yield f"was printed by {self.name(output.place)}:"
        yield from self.statement(output.place, "")
        yield from (self.card(card, "", PUNCHED_COLUMNS) for card in format_cards)
        elements = next(elements for own, _, elements in by_line(output) if own == number)
        texts = [field.text.strip() for field in line.fields]
        accounts: dict[tuple[str, ...], None] = {}
        for index, (name, kind, image, setting) in enumerate(elements if line.origin else output.elements):
            use = Use(name, kind, list(self.runtime.storage.words(image, kind)), setting)
            if kind is not Kind.WORD:
                accounts[tuple(self.account(use, "", texts[index] if texts else None))] = None
        # Elements with the same story, such as the blanks of a plotted line, are told of once.
        for account in accounts:
            yield from ("", *account)

    def account(self, use: Use, indent: str, text: str | None = None) -> Iterator[str]:
        setting = use.setting
        subject = f"{use.name or 'An expression'} = {self.value(use) if text is None else text or '(blank)'}"
        yield f"{indent}{subject}, {self.origin(setting)}"
        if setting and setting.place.card:
            yield from self.statement(setting.place, indent)
        if setting and setting.card:
            yield self.card(setting.card, indent, len(setting.card.image))
        shown: list[Use] = []
        for used in setting.uses if setting else ():
            if used not in shown and (used.name or (used.setting and not used.setting.is_first_value)):
                shown.append(used)
                # A plain copy is shown as the page has it, for it may be text.
                is_copy = (used.kind, used.words) == (use.kind, use.words)
                named = used._replace(name=used.name or (used.setting and used.setting.name) or "A function")
                yield from self.account(named, indent + _INDENT, text if is_copy else None)

    def origin(self, setting: Setting | None) -> str:
        if not setting:
            return "which was never set"
        if setting.card:
            return f"read by {self.name(setting.place)} from {self.name(setting.card)}:"
        if setting.is_first_value:
            return f"as given by {self.name(setting.place)}:" if setting.place.card else "a constant"
        return f"set by {self.name(setting.place)}:"

    def value(self, use: Use) -> str:
        storage = self.runtime.storage
        value = storage.value(storage.from_words(use.words, use.kind), use.kind)
        return trimmed(value, FULL.get(use.kind, use.kind), self.runtime.machine, may_be_fixed=True)

    def name(self, place: Place) -> str:
        return f"card {place.card}" + f" of {place.file}" * (place.file != self.deck)

    def statement(self, place: Place, indent: str) -> Iterator[str]:
        for card in (place, *self.runtime.program.continuations.get((place.file, place.card), ())):
            yield self.card(card, indent, PUNCHED_COLUMNS)

    def card(self, place: Place, indent: str, columns: int) -> str:
        return f"{indent}{place.card:9} |{place.image[:columns]}".rstrip()
