"""One listing against another: line by line, or as a run of words and numbers whatever the layout."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, zip_longest
from typing import NamedTuple

from fortran_batch.characters import END_OF_FILE
from fortran_batch.listings import paper, streams
from fortran_batch.listings.tokens import Token, tokens
from fortran_batch.listings.tolerance import Gap, Tolerance, gap_between
from fortran_batch.media.carriage import has_carriage_control

# How many differences are described. The rest are counted.
SHOWN = 20
_LOOK_AHEAD = 200
_WORTH_SCREENING = 500


class Listing:
    """`origins` is each line's index in its file, where the lines have been put on paper."""

    def __init__(self, lines: Sequence[str], controlled: bool, origins: Sequence[int] | None = None):
        self.lines = lines
        self.controlled = controlled
        self.origins = origins or range(len(lines))

    @classmethod
    def of(cls, lines: Sequence[str]) -> Listing:
        """Blanks at the end of a line, and blank lines at the end of a file, left no mark on paper."""
        kept = [line.rstrip(" \t") for line in lines]
        while kept and kept[-1] in ("", "\f", END_OF_FILE):
            kept.pop()
        return cls(kept, has_carriage_control(kept))

    def on_paper(self, merge: bool = True) -> Listing:
        """With each form feed at the start of its page's first line, and nothing above the first mark."""
        lines = paper.printed_lines(self.lines, merge) if self.controlled else self._form_feeds()
        kept = [(origin, line.rstrip(" ")) for origin, line in lines]
        first = next((index for index, (_, line) in enumerate(kept) if line.strip()), len(kept))
        while kept and not kept[-1][1].strip():
            kept.pop()
        texts = [line for _, line in kept[first:]]
        return Listing([line.lstrip("\f") for line in texts[:1]] + texts[1:], False, [at for at, _ in kept[first:]])

    def _form_feeds(self) -> Iterator[tuple[int, str]]:
        for index, line in enumerate(self.lines):
            before, *after = line.split("\f")
            if before or not after:
                yield index, before
            yield from ((index, "\f" + text) for text in after)

    def without_page_gaps(self) -> Listing:
        """Programs that render a listing differ on whether a form feed has a line to itself."""
        lines, origins, feed = [], [], ""
        for origin, line in zip(self.origins, self.lines, strict=True):
            if line == "\f" or (feed and not line):
                feed = "\f"
            else:
                lines.append(feed + line.lstrip(feed))
                origins.append(origin)
                feed = ""
        return Listing(lines, False, origins)

    def without(self, patterns: Sequence[re.Pattern[str]]) -> Listing:
        """A pattern may take in the carriage control, or begin after it."""
        if not patterns:
            return self
        skips = (0, 1) if self.controlled else (0,)
        texts = enumerate(line.lstrip("\f") for line in self.lines)
        kept = [i for i, text in texts if not any(found.search(text[skip:]) for found in patterns for skip in skips)]
        return _Excerpt(self, kept)

    @cached_property
    def _page_starts(self) -> list[int]:
        mark = "1" if self.controlled else "\f"
        return list(accumulate((i * line.startswith(mark) for i, line in enumerate(self.lines)), max))

    def where(self, index: int) -> str:
        if index >= len(self.lines):
            return f"after {self.where(index - 1)}" if self.lines else "page 1, line 1"
        page = len(set(self._page_starts[: index + 1]))
        line = index - self._page_starts[index] + 1
        in_file = self.origins[index] + 1
        return f"page {page}, line {line}" + (f" (line {in_file} of the file)" if in_file != line else "")


class _Excerpt(Listing):
    """Some lines of a listing, which keep their places on its pages."""

    def __init__(self, whole: Listing, kept: Sequence[int]):
        super().__init__([whole.lines[index] for index in kept], whole.controlled)
        self.whole = whole
        self.kept = kept

    def where(self, index: int) -> str:
        return self.whole.where(self.kept[index]) if index < len(self.kept) else super().where(index)


class Difference(NamedTuple):
    """An index of None is a line that this side lacks. The spans are the columns, from 0, to look at."""

    at: int
    actual: int | None
    golden: int | None
    spans: tuple[tuple[range, range], ...] = ()
    # How many whole lines of each side, from here on, the other side lacks.
    lone_lines: tuple[int, int] = (0, 0)


class Worst(NamedTuple):
    fails: bool
    gap: Gap
    at: int
    actual: Token
    golden: Token


class Comparison:
    def __init__(self, actual: Listing, golden: Listing, tolerance: Tolerance):
        self.actual, self.golden = actual.without(tolerance.ignored), golden.without(tolerance.ignored)
        self.tolerance = tolerance
        self.ignored_lines = len(actual.lines) - len(self.actual.lines), len(golden.lines) - len(self.golden.lines)
        self.lone_lines = 0, 0
        self.differences: list[Difference] = []
        # Of lines, or where layout is ignored, of words and numbers.
        self.count = 0
        self.worst: Worst | None = None
        if tolerance.ignores_layout:
            self._compare_streams()
        elif self.actual.lines != self.golden.lines:
            self._compare_lines()

    def _note(self, difference: Difference) -> None:
        self.count += 1
        ours, theirs = difference.lone_lines
        self.lone_lines = self.lone_lines[0] + ours, self.lone_lines[1] + theirs
        if len(self.differences) < SHOWN:
            self.differences.append(difference)

    def _agree(self, at: int, a: Token, b: Token) -> bool:
        if a.text == b.text:
            return True
        if "text" in (a.kind, b.kind):
            return self.tolerance.ignores_layout and a.text.upper() == b.text.upper()
        gap = gap_between(a, b)
        agrees = not gap.absolute or ("integer" not in (a.kind, b.kind) and self.tolerance.allows(gap, b))
        if gap.absolute and (not self.worst or (not agrees, gap) > self.worst[:2]):
            self.worst = Worst(not agrees, gap, at, a, b)
        return agrees

    def _compare_lines(self) -> None:
        actual, golden = self.actual.lines, self.golden.lines
        changed = list(_changed_lines(actual, golden))
        passed: set[int] = set()
        failed: set[int] = set()
        pairs = [(i, j) for _, i, j in changed if i is not None and j is not None]
        if len(pairs) >= _WORTH_SCREENING:
            passed, failed = self._screened(pairs)
        for at, i, j in changed:
            if i is None or j is None:
                self._note(Difference(at, i, j, lone_lines=(int(j is None), int(i is None))))
            elif i in failed and len(self.differences) >= SHOWN:
                self.count += 1
            elif i not in passed:
                self._compare_line(i, j)

    def _screened(self, pairs: list[tuple[int, int]]) -> tuple[set[int], set[int]]:
        from fortran_batch.listings.screen import screen

        actual, golden = [self.actual.lines[i] for i, _ in pairs], [self.golden.lines[j] for _, j in pairs]
        passed, failed, worst = screen(actual, golden, self.tolerance, self.actual.controlled)
        # The worst lines are gone through again, to be described.
        passed[worst.argmax(axis=1)] = failed[worst.argmax(axis=1)] = False
        if self.tolerance.is_exact:
            passed, failed = passed & False, passed | failed
        return (
            {pairs[k][0] for k in passed.nonzero()[0].tolist()},
            {pairs[k][0] for k in failed.nonzero()[0].tolist()},
        )

    def _compare_line(self, i: int, j: int) -> None:
        a, b, skip = self.actual.lines[i], self.golden.lines[j], int(self.actual.controlled)
        spans = []
        if a[:skip].strip() != b[:skip].strip() or a.startswith("\f") != b.startswith("\f"):
            spans.append((range(1), range(1)))
        ends = skip, skip
        for x, y in zip_longest(tokens(a, skip), tokens(b, skip)):
            if not x or not y:
                spans.append((range(x.start if x else len(a), len(a)), range(y.start if y else len(b), len(b))))
                break
            if not (self._agree(i, x, y) and _in_place(x, y, ends)):
                spans.append((range(x.start, x.end), range(y.start, y.end)))
            ends = x.end, y.end
        if self.tolerance.is_exact:
            self._note(Difference(i, i, j, ((range(max(len(a), len(b))),) * 2,)))
        elif spans:
            self._note(Difference(i, i, j, tuple(spans)))

    def _compare_streams(self) -> None:
        sides = streams.in_common(*(streams.items(side.lines, side.controlled) for side in (self.actual, self.golden)))
        sizes = [Counter(item.line for item in side) for side in sides]
        at = 0
        for ours, theirs in streams.paired(*sides):
            at = ours[0].line if ours else at
            if len(ours) != 1 or len(theirs) != 1 or not self._agree(at, ours[0].token, theirs[0].token):
                lines = (side[0].line if side else None for side in (ours, theirs))
                # Lines that stand against other lines are changed, not missing.
                surplus = _whole_lines(ours, sizes[0]) - _whole_lines(theirs, sizes[1])
                lone = max(surplus, 0) * (len(ours) > len(theirs)), max(-surplus, 0) * (len(theirs) > len(ours))
                self._note(Difference(at, next(lines), next(lines), ((_span(ours), _span(theirs)),), lone))


def _whole_lines(stretch: list[streams.Item], sizes: Counter[int]) -> int:
    """Where lines begin alike, a stretch may run from the middle of one to the middle of another."""
    return round(sum(1 / sizes[item.line] for item in stretch) - 0.25)


def _span(stretch: list[streams.Item]) -> range:
    """Its columns on its first line."""
    on_line = [item.token for item in stretch if item.line == stretch[0].line]
    return range(on_line[0].start, on_line[-1].end) if on_line else range(0)


def _in_place(a: Token, b: Token, ends: tuple[int, int]) -> bool:
    """A number may grow or shrink within its field, and a zero prints at the left of it."""
    if a.start == b.start or a.end == b.end or a.start - ends[0] == b.start - ends[1]:
        return True
    return a.kind == b.kind == "real" and not (a.value and b.value) and a.start < b.end and b.start < a.end


def _changed_lines(actual: Sequence[str], golden: Sequence[str]) -> Iterator[tuple[int, int | None, int | None]]:
    """The place in `actual`, and the index on each side, of each pair of lines that are not the same."""
    i = j = 0
    while (surplus := len(actual) - i - (len(golden) - j)) and i < len(actual) and j < len(golden):
        longer, start, line = (actual, i, golden[j]) if surplus > 0 else (golden, j, actual[i])
        ahead = longer[start : start + min(abs(surplus), _LOOK_AHEAD) + 1]
        # Short lines repeat too much to mark the place where the listings meet again.
        extra = (
            ahead.index(line) if line in ahead and (len(line) > 4 or ahead[0] == line or abs(surplus) == 1) else None
        )
        if extra:
            yield from ((i + k, i + k, None) if surplus > 0 else (i, None, j + k) for k in range(extra))
            i, j = (i + extra, j) if surplus > 0 else (i, j + extra)
        elif extra is None:
            yield i, i, j
        i, j = i + 1, j + 1
    for offset, (a, b) in enumerate(zip_longest(actual[i:], golden[j:])):
        if a != b:
            yield (min(i + offset, len(actual)), None if a is None else i + offset, None if b is None else j + offset)


def compare(actual_lines: Sequence[str], golden_lines: Sequence[str], tolerance: Tolerance) -> Comparison:
    """Whether a file has carriage control is a guess, so other readings are tried before it is said to differ."""
    actual, golden = Listing.of(actual_lines), Listing.of(golden_lines)
    best: Comparison | None = None
    for pair in _readings(actual, golden, tolerance):
        comparison = Comparison(*pair, tolerance)
        if not comparison.count:
            return comparison
        best = best or comparison
    assert best is not None
    return best


def _readings(actual: Listing, golden: Listing, tolerance: Tolerance) -> Iterator[tuple[Listing, Listing]]:
    def plain(listing: Listing) -> Listing:
        return Listing(listing.lines, False)

    def papers(a: Listing, b: Listing) -> Iterator[tuple[Listing, Listing]]:
        for merge in (True, False):
            yield a.on_paper(merge).without_page_gaps(), b.on_paper(merge).without_page_gaps()

    if tolerance.ignores_layout or actual.controlled == golden.controlled or actual.lines == golden.lines:
        yield actual, golden
    else:
        yield from papers(actual, golden)
    if len(actual.lines) > 50_000 or not golden.controlled:
        return
    if tolerance.ignores_layout:
        yield from ((actual, plain(golden)), (plain(actual), golden), (plain(actual), plain(golden)))
    elif not actual.controlled:
        yield Listing(actual.lines, True), golden
    elif all(line[:1] in " " for line in golden.lines):
        yield from papers(actual, plain(golden))
