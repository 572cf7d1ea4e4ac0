"""READ and WRITE statements to closures.

The FORMAT's field, not the variable's type, decides how a word is converted, as it did on the machines.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import prod
from typing import Any

from fortran_batch.batch.deck import EndOfCards
from fortran_batch.characters import PUNCHED_COLUMNS, is_blank
from fortran_batch.diagnostics import BatchError, Place
from fortran_batch.formats.format import Format
from fortran_batch.formats.parser import Field, FormatError
from fortran_batch.formats.reader import Finding, Reader, blank_card
from fortran_batch.fortran import syntax
from fortran_batch.fortran.expressions import Expressions
from fortran_batch.fortran.loops import Loop
from fortran_batch.fortran.places import finder
from fortran_batch.fortran.runtime import Runtime, Stop
from fortran_batch.fortran.statements import SourceError
from fortran_batch.fortran.tapes import ScratchTape, Tape, Tapes
from fortran_batch.machines.storage import Kind, Word

Visit = Callable[[int, Kind, str], None]
# Calls its argument with the address, kind and name of each item of a list.
Walk = Callable[[Visit], None]

_LONGEST_FORMAT_WORDS = 2000


def compile_list(items: Sequence[syntax.ListItem], reading: bool, expressions: Expressions) -> Walk:
    walks = [_compile_item(item, reading, expressions) for item in items]

    def walk(visit: Visit) -> None:
        for item in walks:
            item(visit)

    return walks[0] if len(walks) == 1 else walk


def _compile_item(item: syntax.ListItem, reading: bool, expressions: Expressions) -> Walk:
    if isinstance(item, syntax.ImpliedDo):
        loop = Loop(item.range, expressions)
        inner = compile_list(item.items, reading, expressions)
        again, tick = loop.close(again=True, done=False), expressions.runtime.tick

        def repeat(visit: Visit) -> None:
            loop.start()
            inner(visit)
            while again():
                tick()
                inner(visit)

        return repeat
    while isinstance(item, syntax.Group):
        item = item.inner
    if not isinstance(item, syntax.Name) or (expressions.is_call(item) and not reading):
        if reading:
            raise SourceError("only variables and arrays can be read into", item.at)
        value, value_kind = expressions.argument(item), expressions.kind_of(item)
        return lambda visit: visit(value()[0], value_kind, "")
    symbol = expressions.symbol(item.name)
    kind = symbol.kind
    if item.arguments is not None or not symbol.dimensions:
        address = finder(expressions.address(item, writing=reading))
        return lambda visit: visit(address(), kind, symbol.name)
    whole, extents = expressions.places.whole(symbol), expressions.places.extents_of(symbol)
    size = expressions.places.sizes[kind]

    def every_element(visit: Visit) -> None:
        start, low, high, _ = whole()
        if (end := start + prod(extents) * size) > high or start < low:
            raise expressions.runtime.fault(f"{symbol.name} is declared larger than the array that was given for it")
        for address in range(start, end, size):
            visit(address, kind, symbol.name)

    return every_element


def run_time_format(name: syntax.Name, expressions: Expressions) -> Callable[[], Format]:
    runtime, whole = expressions.runtime, expressions.places.whole(expressions.symbol(name.name))
    latest: list[Any] = [None, None]

    def form() -> Format:
        start, _, high, _ = whole()
        text = runtime.storage.text(runtime.memory[start : min(high, start + _LONGEST_FORMAT_WORDS)])
        if text != latest[0]:
            try:
                latest[:] = text, Format(text, runtime.machine)
            except FormatError as error:
                raise FormatError(f"{name.name} holds `{text[:72].rstrip(' 0')}`: {error}") from None
        found: Format = latest[1]
        return found

    return form


class Transfers:
    """What a job's READ and WRITE statements do when they are obeyed."""

    def __init__(self, runtime: Runtime, tapes: Tapes):
        self.runtime = runtime
        self.tapes = tapes
        self.memory = runtime.memory
        self.storage = runtime.storage
        # A blank card that ends the data is an old habit, so it draws a warning only if the job reads on.
        self.blank: Place | None = None
        self.records_read = 0

    def obey(self, statement: syntax.Transfer, unit: int, form: Callable[[], Format] | None, items: Walk) -> bool:
        """False if the READ met the end of its file and has somewhere to go."""
        tape = self.tapes[unit]
        self.runtime.tick()
        try:
            if form is None:
                (self.read_words if statement.reading else self.write_words)(tape, items)
            else:
                (self.read if statement.reading else self.write)(tape, form(), items)
        except FormatError as error:
            for line in self.runtime.machine.format_rules.bad_format_lines:
                self.runtime.job.printer.message(line)
            raise self.runtime.fault(str(error)) from None
        except EndOfCards:
            if not statement.end:
                raise self.end_of_file(tape, unit) from None
            return False
        return True

    def end_of_file(self, tape: Tape, unit: int) -> Stop | BatchError:
        if type(tape) is ScratchTape:
            hint = "" if tape.records else f"; mount a file there with --tape {unit}=FILE"
            return self.runtime.fault(f"a READ met the end of {tape.name}{hint}")
        if not self.runtime.cards_read and tape.holds_cards:
            return self.runtime.fault(
                f"the job has no data cards; add them after its source, or use --tape {unit}=FILE"
            )
        if self.records_read:
            return self.runtime.fault("the cards ran out in the middle of this READ; is the deck cut short?")
        return Stop()

    def found(self, finding: Finding) -> None:
        for line in finding.lines:
            self.runtime.count_line(line)
        self.runtime.job.found(finding)

    def read(self, tape: Tape, form: Format, items: Walk) -> None:
        def next_card() -> Place:
            if self.blank:
                self.found(blank_card(self.blank))
            self.blank = None
            card = tape.read_card()
            self.records_read += 1
            return card

        def visit(address: int, kind: Kind, name: str) -> None:
            field = _for_kind(reader.next_field(), kind)
            value = reader.read(field, kind is Kind.DOUBLE)
            if inspect and tape is self.tapes.cards:
                card, start = reader.reading.place.card, reader.position - field.width
                self.runtime.job.note_field(card, start, field, name, value, kind is Kind.DOUBLE)
            if (
                field.letter != "A"
                and tape.holds_cards
                and is_blank(reader.reading.card)
                and reader.position <= PUNCHED_COLUMNS
            ):
                self.blank = reader.reading.place
            if field.letter == "A":
                words = self.storage.field_words(value, self.storage.sizes[kind])
                self.memory[address : address + len(words)] = words
            elif field.letter in "ILO":
                self.memory[address] = Word(value) if field.letter == "O" else value
            elif kind is Kind.DOUBLE:
                self.runtime.store(address, kind, value)
            else:
                single = self.runtime.machine.single
                self.runtime.store(address, Kind.REAL, single.shorten(value) if field.letter == "D" else value)

        inspect = self.runtime.job.setup.inspect
        self.records_read = 0
        reader = Reader(form, next_card, self.found)
        reader.cards = tape.holds_cards
        items(visit)
        # A slash after the last item may run off the end, when every value is already in.
        self.records_read = 0
        reader.finish()

    def write(self, tape: Tape, form: Format, items: Walk) -> None:
        writer, load = tape.printer().writer(form, self.runtime.place.card), self.runtime.load
        memory, real = self.memory, Kind.REAL

        def visit(address: int, kind: Kind, name: str) -> None:
            field, value = writer.next_field(), memory[address]
            if value.__class__ is float and kind is real and field.letter in "EF":
                return writer.write(field, value)
            field = _for_kind(field, kind)
            if field.letter == "A":
                size = self.storage.sizes[kind]
                value = self.storage.text(self.memory[address : address + size])
                value = value.ljust(size * self.storage.characters.per_word)
            elif field.letter == "O":
                value = self.storage.word(self.memory[address]).bits
            else:
                value = load(address, _FIELD_KINDS.get(field.letter, kind if kind is Kind.DOUBLE else real))
            writer.write(field, value, kind is Kind.DOUBLE)

        items(visit)
        writer.finish()

    def read_words(self, tape: Tape, items: Walk) -> None:
        self.records_read = 0
        record, used = tape.read_words(), 0

        def visit(address: int, kind: Kind, name: str) -> None:
            nonlocal used
            size = self.storage.sizes[kind]
            if used + size > len(record):
                raise self.runtime.fault(f"the list is longer than the record on {tape.name}")
            self.memory[address : address + size] = record[used : used + size]
            used += size

        items(visit)

    def write_words(self, tape: Tape, items: Walk) -> None:
        record: list[Any] = []

        def visit(address: int, kind: Kind, name: str) -> None:
            self.runtime.use_words(self.storage.sizes[kind])
            record.extend(self.memory[address : address + self.storage.sizes[kind]])

        items(visit)
        self.runtime.use_words(-len(record))
        tape.write_words(record)


_FIELD_KINDS = {"I": Kind.INTEGER, "L": Kind.LOGICAL}


def _for_kind(field: Field, kind: Kind) -> Field:
    """G serves for any type."""
    if field.letter == "G" and kind in (Kind.INTEGER, Kind.LOGICAL):
        return Field(kind.name[0], field.width)
    return field
