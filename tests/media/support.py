"""Images put together here from the formats' descriptions, and not from our own tables."""

import io
import struct

from fortran_batch.media.source import ReadOptions, Source
from tests.recorded import ROOT

IMAGES = ROOT / "tests/data/media"
LABELLED = ROOT / "tapes/labelled.aws"
MARK = b"\0\0\0\0"


def read(data, said=None, labels=False, **options):
    report = [].append if said is None else said.append
    return Source(io.BytesIO(data), "test", ReadOptions(**options)).lines(report, labels)


def tap(*records, pad=True, flag=0):
    length = struct.Struct("<I").pack
    return b"".join(length(len(r) | flag) + r + b"\0" * (pad and len(r) % 2) + length(len(r) | flag) for r in records)


def chunk(data, previous, flags):
    return struct.pack("<HHBB", len(data), previous, flags, 0) + data


def ebcdic(card, width=80):
    return card.ljust(width).encode("cp037")


def data_set(description, *blocks, name="DATA", code="cp037", end="EOF", count=None):
    """`description` is HDR2 from its fifth column on."""

    def labels(kind, count):
        texts = f"{kind}1{name:17}TAPE0100010001       70001 000000{count:06}", f"{kind}2{description}"
        return tap(*(text.ljust(80).encode(code) for text in texts)) + MARK

    return labels("HDR", 0) + tap(*blocks) + MARK + labels(end, count or len(blocks))


def volume(*data_sets, code="cp037"):
    return tap("VOL1TAPE01".ljust(80).encode(code)) + b"".join(data_sets) + MARK
