"""What is in a file of any kind: its container, its labels, and each of its files."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from fortran_batch.diagnostics import BatchError, Place
from fortran_batch.listings.jobs import JobAccount, jobs_in
from fortran_batch.media.carriage import has_carriage_control
from fortran_batch.media.files import File
from fortran_batch.media.labels import Group
from fortran_batch.media.output import Outputs, cannot_write
from fortran_batch.media.source import Report, Source
from fortran_batch.programs.kinds import kind_of
from fortran_batch.programs.recognise import SAMPLE

Kind = Literal["source", "data", "listing", "binary", "labels", "empty"]

_LONGEST_SHOWN = 160
_LONGEST_STEM = 40
# Of a longer deck, only the jobs in this many characters are told.
_MOST_STUDIED = 1 << 20


class Entry(NamedTuple):
    """One file of an image. What is not known, or does not apply, is None."""

    number: int | None
    name: str | None
    kind: Kind
    code: str | None
    record_format: str | None
    record_length: int | None
    # Of lines; or for binary records, of blocks.
    records: int
    first_line: str | None
    labels: Sequence[str]
    past_end_of_volume: bool
    jobs: Sequence[JobAccount]
    # What it would be extracted as.
    file_name: str | None


class Contents(NamedTuple):
    path: str
    size: int
    container: str | None
    code: str | None
    # Whose standard the labels follow, and the reel's serial number.
    labels: str | None
    volume: str | None
    files: Sequence[Entry]


def survey(source: Source, report: Report) -> Contents:
    """Whatever cannot be read is reported, and the files before it are still given."""
    entries: list[Entry] = []
    first: File | None = None
    try:
        for file in filter(None, source.files(report)):
            first = first or (file if file.labels else None)
            if source.options.file in (None, file.number):
                entries.append(_entry(file))
    except BatchError as error:
        report(error.diagnostic)
    else:
        if source.options.file and not entries:
            raise BatchError(f"there is no file {source.options.file}", Place(source.name))
    codes = dict.fromkeys(entry.code for entry in entries if entry.code)
    volume = Group(first.labels).serial if first else ""
    standard = first and ("IOCS" if first.labels[0].startswith("1") else "OS/360" if first.code != "ASCII" else "ANSI")
    code = ", ".join(codes) or None
    return Contents(source.name, source.size, source.container, code, standard or None, volume or None, entries)


def _entry(file: File) -> Entry:
    studied: list[str] = []
    room = _MOST_STUDIED
    count = sum(1 for _ in file.blocks or ())
    first_line = None
    for chunk in file.chunks:
        count += chunk.count("\n")
        if room > 0:
            studied.append(chunk)
            room -= len(chunk)
        if not first_line and (text := re.search(r"\S", chunk)):
            line = chunk[chunk.rfind("\n", 0, text.start()) + 1 : chunk.find("\n", text.start())]
            first_line = line[:_LONGEST_SHOWN].rstrip(" ")
    deck = "".join(studied)
    sample = [line.rstrip(" ") for line in deck.split("\n", SAMPLE)[:-1]]
    kind, program = _kind(file, sample)
    return Entry(
        file.number or None,
        file.name or None,
        kind,
        file.code or None,
        file.record_format or None,
        file.record_length or (max(map(len, sample), default=0) if file.record_format else 0) or None,
        count,
        first_line,
        file.labels,
        file.is_past_end,
        jobs_in(deck, program) if program else [],
        _file_name(file, kind, program, sample),
    )


def _kind(file: File, sample: Sequence[str]) -> tuple[Kind, str | None]:
    """With the program that a deck is for."""
    if not file.number:
        return "empty", None
    if file.labels:
        return "labels", None
    if file.blocks is not None:
        return "binary", None
    return ("listing", None) if file.has_carriage_control else kind_of(sample)


def _file_name(file: File, kind: Kind, program: str | None, sample: Sequence[str]) -> str | None:
    """A label may say anything, so only its letters and digits are kept. The number keeps the names apart."""
    if kind in ("labels", "empty"):
        return None
    stem = re.sub(r"[^A-Za-z0-9]+", "-", file.name).strip("-")[:_LONGEST_STEM].lower() or kind
    if file.blocks is not None:
        suffix = "bin"
    elif kind == "listing":
        suffix = "tape9" if has_carriage_control(sample) else "txt"
    else:
        suffix = "f" if kind == "source" else "deck" if program or kind == "binary" else "txt"
    return f"{file.number:03d}-{stem}.{suffix}"


def extract(source: Source, contents: Contents, folder: str) -> list[str]:
    """Write each file but the labels, and give the paths. If any is there already, nothing is written."""
    paths = {entry.number: os.path.join(folder, entry.file_name) for entry in contents.files if entry.file_name}
    if taken := next(filter(os.path.lexists, paths.values()), None):
        raise BatchError("this is there already, so nothing was extracted; name another folder", Place(taken))
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise cannot_write(folder, error) from None
    remaining = dict(paths)
    # The survey has said all that there is to say.
    files = filter(None, source.files(lambda _: None))
    while remaining:
        file = next(files)
        if path := remaining.pop(file.number, None):
            with Outputs() as outputs:
                outputs.create(path).writelines(map(str.encode, file.chunks) if file.blocks is None else file.blocks)
    return list(paths.values())
