"""Tape labels: OS/360's and ANSI's, which share their columns, and the older 1HDR kind.

A labelled tape is VOL1, and then for each data set: HDR1, HDR2, a mark, the data, a mark, EOF1, EOF2 and a mark.
One more mark ends the volume. EOV in place of EOF says that the data set goes on, on another reel.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from fortran_batch.characters import CARD_COLUMNS
from fortran_batch.media.blocking import Layout

MOST_IN_A_GROUP = 64

_LABEL = re.compile(r"(VOL|UVL|HDR|EOF|EOV)[1-9]|U[HT]L")
_VOLUME = re.compile(r"VOL1[A-Z0-9$#@][^=]{0,5}")
# A name, or else the numbers that follow it. `HDR1 = 5` is somebody's data.
_FIRST_LABEL = re.compile(r"(HDR|EOF|EOV)1([^ =]|.{23}[0-9]{8})")
_OLD_LABEL = re.compile(r"1(HDR|EOF|EOR) ")
_OLD_LENGTH = 120
_SECOND_LABEL = re.compile(r"HDR2([FVUDS])([0-9]{5})([0-9 ]{5})")
_ATTRIBUTES = {"B": "B", "S": "S", "R": "BS"}


class Group(NamedTuple):
    """The labels between two marks."""

    labels: Sequence[str]

    def _label(self, *names: str) -> str:
        return next((label for label in self.labels if label.startswith(names)), "").ljust(CARD_COLUMNS)

    @property
    def serial(self) -> str:
        return self._label("VOL1")[4:10].strip()

    @property
    def name(self) -> str:
        """The data set's. A tape that has only been initialised has zeros here."""
        name = self._label("HDR1", "EOF1", "EOV1")[4:21].strip()
        return name if name.strip("0") else ""

    @property
    def is_header(self) -> bool:
        return bool(self._label("HDR1", "1HDR").strip())

    @property
    def ends_data_set(self) -> bool:
        return self.labels[0].startswith("EOF1")

    @property
    def ends_reel(self) -> bool:
        return self.labels[0].startswith("EOV1")

    @property
    def closes(self) -> bool:
        return self.ends_data_set or self.ends_reel

    @property
    def block_count(self) -> int:
        return _number(self._label("EOF1", "EOV1")[54:60])

    @property
    def layout(self) -> Layout | None:
        return layout_in(self._label("HDR2"))


def _number(field: str) -> int:
    return int(field) if re.fullmatch(r" *[0-9]+ *", field) else 0


def layout_in(label: str) -> Layout | None:
    """What a HDR2 label says."""
    if not (match := _SECOND_LABEL.match(label := label.ljust(CARD_COLUMNS))):
        return None
    form, block_length, record_length = match[1], int(match[2]), _number(match[3])
    if form == "F" and not (record_length := record_length or block_length):
        return None
    attributes = _ATTRIBUTES.get(label[38], "B" * (form == "F" and block_length >= 2 * record_length))
    control = label[36] if label[36] in "AM" else ""
    return Layout(form, record_length, block_length, attributes, control, _number(label[50:52]))


def label_group(records: Sequence[str], follows_labels: bool) -> Group | None:
    """The labels, if that is what the records of a whole file are."""
    labels = [record.rstrip(" ") for record in records]
    # DEC's systems put a bootstrap block after the volume label.
    if len(labels) > 2 and labels[0].startswith("VOL1") and labels[2].startswith("HDR1"):
        labels[1:2] = filter(_LABEL.match, labels[1:2])
    if all(_OLD_LABEL.match(label) and len(label) <= _OLD_LENGTH for label in labels):
        return Group(labels) if follows_labels or labels[0].startswith("1HDR") else None
    if not all(_LABEL.match(label) and len(label) <= CARD_COLUMNS for label in labels):
        return None
    if labels[0].startswith("VOL1"):
        has_header = any(label.startswith("HDR1") for label in labels)
        return Group(labels) if has_header or _VOLUME.fullmatch(labels[0][:10]) else None
    return Group(labels) if _FIRST_LABEL.match(labels[0]) or (follows_labels and labels[0][3] == "1") else None
