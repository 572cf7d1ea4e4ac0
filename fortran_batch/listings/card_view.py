"""A deck under a column ruler, with what each field was read as."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

from fortran_batch.batch.deck import Deck
from fortran_batch.batch.fit import host_doubles
from fortran_batch.batch.job import FieldRead, Setup, ignore
from fortran_batch.characters import CARD_COLUMNS, END_OF_FILE, PUNCHED_COLUMNS
from fortran_batch.diagnostics import BatchError, JobEnded, printable
from fortran_batch.formats.parser import REAL_LETTERS
from fortran_batch.fortran.checks.columns import straighten
from fortran_batch.fortran.monitors import every_job, next_job
from fortran_batch.fortran.monitors.cards import begins_source, is_comment
from fortran_batch.fortran.monitors.job import Data
from fortran_batch.media.source import Source
from fortran_batch.programs.recognise import named_program
from fortran_batch.programs.runner import Runner

_RULER = "".join(f"....+....{tens}" for tens in range(1, CARD_COLUMNS // 10 + 1))
_MARGIN = " " * 7
_RULER_EVERY = 24


def view_cards(source: Source, program: str | None, machine: str | None, setup: Setup) -> tuple[Iterator[str], int]:
    """The lines to show, and the job's status. The job is run, since only that tells how a card is read."""
    fields: dict[int, list[FieldRead]] = defaultdict(list)
    setup = setup._replace(inspect=lambda read: fields[read.card].append(read))
    try:
        runner = Runner(source, program, setup.report)
    except BatchError as error:
        if error.diagnostic.code != "unknown-program":
            raise
        setup.report(error.diagnostic._replace(severity="warning"))
        return _lines(source, fields, None, False), 0
    status = runner.run(machine, setup).status
    return _lines(source, fields, runner.program, setup.realign and runner.program == "fortran"), status


def _deck(source: Source, realign: bool) -> Deck:
    deck = Deck(source, ignore)
    if realign:
        straighten(deck, realign)
    return deck


def _lines(source: Source, fields: dict[int, list[FieldRead]], program: str | None, realign: bool) -> Iterator[str]:
    since_ruler, (statements, data) = _RULER_EVERY, _divided(_deck(source, realign), program)
    for place in _deck(source, realign).remaining():
        if since_ruler >= _RULER_EVERY:
            yield _MARGIN + _RULER
            since_ruler = 0
        card = place.image
        notes = [_describe(field) for field in fields.get(place.card, [])]
        if program and not notes:
            is_data = place.card in data or (program != "fortran" and not card.startswith(("$", "*")))
            notes = [_source_fields(card) if place.card in statements else _role(card, is_data)]
        yield f"{place.card:5d} |{printable(card):{CARD_COLUMNS}}|"
        yield from (f"{_MARGIN}  {note}" for note in notes if note)
        since_ruler += 1 + len(notes)


def _divided(deck: Deck, program: str | None) -> tuple[set[int], set[int]]:
    """The numbers of the cards that the monitors take for source, and for a source job's data."""
    statements, data = set[int](), set[int]()
    with suppress(JobEnded):
        for job in every_job(deck) if program == "fortran" else ():
            statements.update(card.card for card in job.cards)
            for cards in (job.data, *job.files.values()):
                data.update(card.card for card in (cards.rest() if isinstance(cards, Data) else ()))
    for place in deck.remaining() if program == "nlsqf" else ():
        first = deck.taken + 1
        if named_program(place.image) and begins_source(deck.coming()) and next_job(deck):
            statements.update(range(first, deck.taken + 1))
    return statements, data


def _describe(read: FieldRead) -> str:
    return f"{read.start + 1:2d}-{read.start + read.field.width:<2d} {read.field!s:6} {read.name} = {_spelled(read)}"


def _spelled(read: FieldRead) -> str:
    letter, value = read.field.letter, read.value
    if letter in REAL_LETTERS:
        return f"{float(host_doubles(value)):.{read.digits}G}"
    if letter == "A":
        return repr(value.rstrip())
    return f"{value:o}" if letter == "O" else "TF"[not value] if letter == "L" else str(int(value))


def _role(card: str, is_data: bool) -> str:
    if card == END_OF_FILE:
        return "end of file"
    if is_data:
        return "no field of this card was read"
    if card.startswith(("$", "*", "/")):
        return "control card"
    return "" if is_comment(card) else "not compiled"


def _source_fields(card: str) -> str:
    if is_comment(card):
        return ""
    parts = {"statement number": card[:5], "continuation": card[5:6].strip("0"), "sequence": card[PUNCHED_COLUMNS:]}
    return "; ".join(f"{name} = {text.strip()}" for name, text in parts.items() if text.strip())
