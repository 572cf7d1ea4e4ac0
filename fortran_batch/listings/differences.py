"""A comparison in words: where each difference is, which digits, and the worst."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import zip_longest

from fortran_batch.diagnostics import counted, printable
from fortran_batch.listings.compare import Comparison, Difference, Worst

Paint = Callable[[str], str]


def describe(comparison: Comparison, paint: Paint = str, most: int | None = None) -> Iterator[str]:
    """`paint` sets off the characters that differ."""
    shown = comparison.differences[:most]
    for difference in shown:
        yield from _describe_one(comparison, difference, paint)
    if comparison.count > len(shown):
        yield f"... and {comparison.count - len(shown):,} more"
    yield summary(comparison)
    for count, side in zip(comparison.lone_lines, ("golden", "actual"), strict=True):
        if count:
            yield f"{counted(count, 'line')} {'is' if count == 1 else 'are'} missing from the {side} listing."
    if comparison.tolerance.ignored:
        ours, theirs = comparison.ignored_lines
        yield f"Ignored: {counted(ours, 'line')} of the actual listing, and {theirs:,} of the golden."
    if comparison.worst:
        yield _worst(comparison, comparison.worst)


def summary(comparison: Comparison) -> str:
    if not comparison.count:
        within = " within the tolerance" if comparison.worst else ""
        return f"The listings agree{within}: {counted(len(comparison.actual.lines), 'line')}."
    unit = "place" if comparison.tolerance.ignores_layout else "line"
    return f"The listings differ in {counted(comparison.count, unit)}."


def _worst(comparison: Comparison, worst: Worst) -> str:
    units = f"{float(worst.gap.units):.3g}"
    return (
        f"Worst difference: {worst.actual.text} against {worst.golden.text}, at {comparison.actual.where(worst.at)}, "
        f"column {worst.actual.start + 1}: {units} unit{'s' * (units != '1')} in the last place, "
        f"relative {worst.gap.relative:.2g}."
    )


def _describe_one(comparison: Comparison, difference: Difference, paint: Paint) -> Iterator[str]:
    where = comparison.actual.where(difference.at)
    actual = None if difference.actual is None else comparison.actual.lines[difference.actual]
    golden = None if difference.golden is None else comparison.golden.lines[difference.golden]
    if actual is None or golden is None:
        side = "golden" if actual is None else "actual"
        columns = [span.start + 1 for pair in difference.spans for span in pair if span]
        extent = f", for {count:,} lines" if (count := max(difference.lone_lines)) > 1 else ""
        yield f"{where}: only in the {side} listing" + (f", from column {columns[0]}" if columns else "") + extent
        yield f"  {side} |{paint(printable(actual or golden or ''))}"
        return
    ours: set[int] = set()
    theirs: set[int] = set()
    for left, right in difference.spans:
        pairs = [(i, j) for i, j in zip_longest(left, right) if _at(actual, i) != _at(golden, j)]
        ours.update((i for i, _ in pairs if i is not None) if pairs else left)
        theirs.update((j for _, j in pairs if j is not None) if pairs else right)
    marked = ours or {difference.spans[0][0].start}
    yield f"{where}, column {min(marked) + 1}:"
    yield f"  actual |{_painted(actual, ours, paint)}"
    yield f"  golden |{_painted(golden, theirs, paint)}"
    yield " " * 10 + "".join("^" if column in marked else " " for column in range(max(marked) + 1))


def _at(line: str, column: int | None) -> str:
    return " " if column is None else line[column : column + 1] or " "


def _painted(line: str, columns: set[int], paint: Paint) -> str:
    return "".join(paint(sign) if column in columns else sign for column, sign in enumerate(printable(line)))
