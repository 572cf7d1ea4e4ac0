"""A listing as one run of letters and numbers, and how two such runs pair up when one has gaps."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fortran_batch.listings.tokens import Token, tokens

# After a difference, the runs are in step again where this many items match, within this distance.
_ANCHOR, _WINDOW = 6, 800
_NEAR = 60
# Each search is slow, and by this many the listings plainly have little in common.
_MOST_SEARCHES = 500


class Item(NamedTuple):
    line: int
    token: Token
    # Equal for items that are roughly the same.
    key: str


def items(lines: Sequence[str], first_column: int) -> list[Item]:
    """Words go letter by letter, since a typist's blanks mean nothing."""
    found = []
    for index, line in enumerate(lines):
        for token in tokens(line, first_column):
            if token.kind == "text":
                letters = enumerate(token.text, token.start)
                found += [Item(index, Token("text", letter, column), letter.upper()) for column, letter in letters]
            else:
                found.append(Item(index, token, f"{float(token.value) + 0.0:.4g}"))
    return found


def in_common(ours: list[Item], theirs: list[Item]) -> tuple[list[Item], list[Item]]:
    """Someone who typed in only the figures has left out the words, and perhaps the integers among them."""
    kinds = min(({item.token.kind for item in side} for side in (ours, theirs)), key=len)
    if "real" not in kinds or "text" in kinds:
        return ours, theirs
    return [item for item in ours if item.token.kind in kinds], [item for item in theirs if item.token.kind in kinds]


def paired(ours: list[Item], theirs: list[Item]) -> Iterator[tuple[list[Item], list[Item]]]:
    """Mostly one item from each side; otherwise the stretches of the two that have no partners."""
    i = j = searches = 0
    while i < len(ours) and j < len(theirs):
        skips = 1, 1
        out_of_step = len(ours) - i != len(theirs) - j or "text" in (ours[i].token.kind, theirs[j].token.kind)
        if ours[i].key != theirs[j].key and out_of_step and searches < _MOST_SEARCHES:
            searches += 1
            near = _meeting(ours[i : i + _NEAR], theirs[j : j + _NEAR], only_whole_anchors=True)
            # No farther meeting could be the better one, so most searches need not look.
            is_best = near and sum(near) <= _NEAR - _ANCHOR
            skips = (near if is_best else _meeting(ours[i : i + _WINDOW], theirs[j : j + _WINDOW])) or skips
        if skips[0] == skips[1]:
            yield from (([ours[i + k]], [theirs[j + k]]) for k in range(skips[0]))
        else:
            yield ours[i : i + skips[0]], theirs[j : j + skips[1]]
        i, j = i + skips[0], j + skips[1]
    if ours[i:] or theirs[j:]:
        yield ours[i:], theirs[j:]


def _meeting(ours: list[Item], theirs: list[Item], only_whole_anchors: bool = False) -> tuple[int, int] | None:
    def anchors(side: list[Item]) -> list[tuple[str, ...]]:
        keys = [item.key for item in side]
        return [tuple(keys[at : at + _ANCHOR]) for at in range(len(keys))]

    first_seen = {anchor: at for at, anchor in reversed(list(enumerate(anchors(theirs))))}
    meetings = [(at, first_seen[anchor]) for at, anchor in enumerate(anchors(ours)) if anchor in first_seen]
    if meetings or only_whole_anchors:
        return min(meetings, key=sum, default=None)
    # Too near the end for a whole anchor: one number that is in both will do.
    numbers = {item.key: at for at, item in reversed(list(enumerate(theirs))) if item.token.kind == "real"}
    return min(((at, numbers[item.key]) for at, item in enumerate(ours) if item.key in numbers), key=sum, default=None)
