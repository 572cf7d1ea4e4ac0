"""Hollerith counts that are wrong, yet leave a FORMAT that can be read."""

from __future__ import annotations

import re
from collections.abc import Iterator

from fortran_batch.fortran.checks.finding import Finding, Weight
from fortran_batch.fortran.syntax import tree
from fortran_batch.fortran.syntax.lexer import Statement

_TEXT = re.compile(r"'[^']*'|\"[^\"]*\"|\*[^*]*\*|(?P<count>[0-9]{1,5}) *H")
_DESCRIPTOR = r"(?:[0-9]+X|[0-9]*[IA][0-9]+|(?:[0-9]+P)?[0-9]*[FEDG][0-9]+\.[0-9]+)"
# From the end of the text that was meant, up to a sound place for the count to have ended.
_SWALLOWED = re.compile(rf"[,/][,/ ]*(?:{_DESCRIPTOR}[,/ ]*)*")
_GOES_ON = re.compile(rf" *({_DESCRIPTOR} *[,/)]|[0-9]+H|[0-9]*\()")
_SEPARATOR = re.compile(r" *[,/)]")
# The end of a word, which happens to be a descriptor that needs no number.
_LEFT_OVER = re.compile(r"(?<=[A-Z])[ASX]{1,2}(?= *[,/)])")
_MOST_SWALLOWED = 12


def check_counts(unit: tree.Unit) -> Iterator[Finding]:
    for statement, part in unit.body:
        if isinstance(part, tree.FormatText) and "H" in part.text:
            yield from _check_format(statement, part.text)


def _check_format(statement: Statement, text: str) -> Iterator[Finding]:
    at = 0
    while found := _TEXT.search(text, at):
        start = found.end()
        at = start + int(found["count"] or 0)
        if not found["count"]:
            continue
        if end := _meant_end(text, start, at):
            fault = f"takes `{text[end:at]}` as part of its text"
            # Few titles end in two slashes and run straight into the next field.
            is_likely = text[end:at].startswith("//") and not _SEPARATOR.match(text, at)
        elif left := _LEFT_OVER.match(text, at):
            fault, end, is_likely = f"leaves `{left[0]}` out of its text", left.end(), True
        else:
            continue
        place = statement.raw_place(statement.raw.find(text) + found.start())
        message = f"{at - start}H {fault}; was {end - start}H meant?"
        yield Finding(Weight.LIKELY_SLIP if is_likely else Weight.HINT, place, "hollerith-count", message)


def _meant_end(text: str, start: int, stop: int) -> int | None:
    """Where the text ends, if its last characters read better as part of the FORMAT."""
    for end in range(max(start + 1, stop - _MOST_SWALLOWED), stop):
        if text[end] not in ",/" or text[end - 1] in ",/":
            continue
        whole = _SWALLOWED.match(text, end, stop)
        assert whole
        if whole.end() == stop and _SEPARATOR.match(text, stop):
            # A text may well end in a comma.
            is_swallowed = text[end:stop].strip() != ","
        else:
            following = _GOES_ON.match(text, whole.end())
            is_swallowed = bool(following and following.end() > stop)
        if is_swallowed:
            return end
    return None
