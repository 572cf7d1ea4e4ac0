"""Which container a file is, from its content. Extensions in the archives say nothing."""

from __future__ import annotations

import io
from itertools import islice

from fortran_batch.characters import CARD_COLUMNS
from fortran_batch.media import blocking, tapes
from fortran_batch.media.codes import ASCII_TEXT, EBCDIC_TEXT, EVEN, ODD, share

_TEXT_BYTES = ASCII_TEXT + b"\t\n\r\f\x1a\x1b" + bytes(range(128, 256))
# Even a short text may have so many control characters.
_FEW_STRAYS = 2


def recognise(head: bytes, size: int) -> str | None:
    """`head` is the start of a file of `size` bytes, which has no byte-order mark."""
    if head.startswith((b"H80", b"H82")) and min(head[3:6], default=0) >= 0x80:
        return "h80"
    container = _counted_container(head)
    if b"\0" in head and not any(byte & 0x0F for byte in head[::2]) and size >= 160:
        # A tape of blank cards looks the same.
        return container if container and size % 160 else "bin"
    if container:
        return container
    if blocking.variable_layout(_sample("vb", head)):
        return "vb"
    sample = _sample("p7b", head) if head[0] >= 0x80 else []
    if sample and all(len(data) == 160 and share(data, ODD) > 0.9 for data in sample[:-1] or sample):
        return "cbn"
    if sample and share(b"".join(sample), EVEN) >= 0.9 and sum(map(len, sample)) >= 4 * len(sample):
        return "p7b"
    if head[1:2] < b"\x10" and b"\0" in head and head[2:4] != b"\0\0" and len(_sample("tpc", head)) >= 2:
        return "tpc"
    if share(head, EBCDIC_TEXT + b"\x15\x25\x0d") >= 0.95 and b"\x40" in head and b" " not in head:
        return "ebcdic"
    strays = len(head.rstrip(b"\0").translate(None, _TEXT_BYTES))
    if strays <= max(len(head) / 100, _FEW_STRAYS * (head.count(b"\n") > _FEW_STRAYS)):
        unbroken = size > 2 * CARD_COLUMNS - 1 and not set(head.rstrip(b"\r\n\x1a")) & set(b"\r\n")
        is_cut_short = size < 32_767 and not head.endswith((b"\r", b"\n"))
        return "ascii" if unbroken and (size % CARD_COLUMNS <= 2 or is_cut_short) else "text"
    if sample and all(max(share(data, EVEN), share(data, ODD)) > 0.9 or max(data) < 0x40 for data in sample):
        return "p7b"
    # What begins with a likely length is a tape whose first record is damaged; reading it will say so.
    return "aws" if tapes.begins_like_aws(head) else "tap" if head[2:4] == b"\0\0" else None


def _counted_container(head: bytes) -> str | None:
    if b"\0" not in head:
        return None
    found = {container: len(_sample(container, head)) for container in ("tap", "e11", "aws")}
    best = max(found, key=found.__getitem__)
    return best if found[best] else None


def _sample(container: str, head: bytes) -> list[bytes]:
    """The first records with data, as far as they can be read."""
    sample, size = [], 0
    try:
        for record in islice(tapes.READERS[container](io.BytesIO(head)), 2000):
            if record.data:
                sample.append(record.data)
            # Only what was compressed can outgrow the head.
            if (size := size + len(record.data)) > tapes.LONGEST_RECORD:
                break
    except tapes.Damaged:
        pass
    return sample
