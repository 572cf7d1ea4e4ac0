"""A deck under a column ruler, with what each field was read as."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from fortran_batch.batch.deck import Deck
from fortran_batch.batch.fit import host_doubles
from fortran_batch.batch.job import FieldRead, Setup, ignore
from fortran_batch.characters import CARD_COLUMNS, END_OF_FILE, PUNCHED_COLUMNS
from fortran_batch.diagnostics import BatchError, printable
from fortran_batch.formats.parser import REAL_LETTERS
from fortran_batch.fortran.monitors.ibsys import is_comment
from fortran_batch.media.source import Source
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
        return _lines(source, fields, None), 0
    status = runner.run(machine, setup).status
    return _lines(source, fields, runner.program), status


def _lines(source: Source, fields: dict[int, list[FieldRead]], program: str | None) -> Iterator[str]:
    since_ruler, in_source = _RULER_EVERY, program in ("fortran", "nlsqf")
    for place in Deck(source, ignore).remaining():
        if since_ruler >= _RULER_EVERY:
            yield _MARGIN + _RULER
            since_ruler = 0
        card, read = place.image, fields.get(place.card, [])
        in_source = (in_source and not read and card.replace(" ", "")[:5] not in ("$DATA", "*DATA", "$ENTR")) or (
            card.startswith(("$JOB", "$IBFTC", "$EXECUTE", "$NLSQF"))
        )
        notes = [_describe(field) for field in read] or ([_role(card, in_source)] if program else [])
        yield f"{place.card:5d} |{printable(card):{CARD_COLUMNS}}|"
        yield from (f"{_MARGIN}  {note}" for note in notes if note)
        since_ruler += 1 + len(notes)


def _describe(read: FieldRead) -> str:
    return f"{read.start + 1:2d}-{read.start + read.field.width:<2d} {read.field!s:6} {read.name} = {_spelled(read)}"


def _spelled(read: FieldRead) -> str:
    letter, value = read.field.letter, read.value
    if letter in REAL_LETTERS:
        return f"{float(host_doubles(value)):.{read.digits}G}"
    if letter == "A":
        return repr(value.rstrip())
    return f"{value:o}" if letter == "O" else "TF"[not value] if letter == "L" else str(int(value))


def _role(card: str, in_source: bool) -> str:
    if card == END_OF_FILE:
        return "end of file"
    if card.startswith("$") or (card.startswith("*") and not in_source):
        return "control card"
    if not in_source:
        return "no field of this card was read"
    if is_comment(card):
        return ""
    parts = {"statement number": card[:5], "continuation": card[5:6].strip("0"), "sequence": card[PUNCHED_COLUMNS:]}
    return "; ".join(f"{name} = {text.strip()}" for name, text in parts.items() if text.strip())
