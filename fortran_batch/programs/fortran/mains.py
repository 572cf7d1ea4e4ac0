"""A file with several main programs and no control cards: an archive's routines, with each of their drivers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from fortran_batch.batch.job import Job
from fortran_batch.diagnostics import Diagnostic
from fortran_batch.fortran.monitors.job import SourceJob
from fortran_batch.fortran.syntax import tree
from fortran_batch.fortran.syntax.units import ParsedSource
from fortran_batch.programs.fortran.roles import reads_cards


def each_program(source: SourceJob, parsed: ParsedSource, job: Job) -> list[ParsedSource]:
    """Each main program with the routines that are meant for it; or the source whole, if it is a loader's to sort."""
    units, report, setup = parsed.units, job.report, job.setup
    mains = [index for index, unit in enumerate(units) if unit.header.word == "PROGRAM"]
    # One in a later file came with a library. One that returns is a subprogram that has lost its header.
    mains[1:] = [index for index in mains[1:] if _file(units[index]) == _file(units[mains[0]]) and _stops(units[index])]
    if not mains[1:] or source.clue or parsed.errors or any(unit.overlay != tree.Overlay() for unit in units):
        return [parsed]
    message = f"a second main program begins here; the file has {len(mains)}, and each is taken in turn"
    report(Diagnostic("warning", "several-programs", message, units[mains[1]].first.cards[0]))
    versions = defaultdict(list)
    for index, unit in enumerate(units):
        if index not in mains:
            versions[_name(unit) or index].append(index)
    meant = [[_version_for(main, mains, each) for each in versions.values()] for main in mains]
    chosen = [_reached({main}, routines, units) for main, routines in zip(mains, meant, strict=True)]
    # What no program calls is still compiled, with the first; but it must not displace a routine of that one's.
    spare = set(range(len(units))).difference(*chosen)
    first = _reached(chosen[0] | spare, meant[0], units)
    orders = [sorted(first, key=lambda index: (index not in chosen[0], index)), *map(sorted, chosen[1:])]
    programs = [ParsedSource([units[index] for index in order], []) for order in orders]
    readers = [n for n, own in enumerate(chosen) if reads_cards(source, [units[i] for i in sorted(own)], setup)]
    left_out = [] if setup.only_checks else readers[1:]
    for number in left_out:
        message = "this main program is not run, for it reads cards, and they go to the first program that does"
        report(Diagnostic("warning", "several-programs", message, units[mains[number]].first.cards[0]))
    return [program for number, program in enumerate(programs) if number not in left_out]


def _version_for(main: int, mains: Sequence[int], versions: Sequence[int]) -> int:
    """Of the routines of one name. A file keeps to one order: each driver before its own routines, or after them."""
    if len(versions) == len(mains):
        return versions[mains.index(main)]
    latest = max((index for index in versions if index < main), default=versions[0])
    return latest if versions[0] < mains[0] else next((index for index in versions if index > main), latest)


def _reached(roots: set[int], routines: Sequence[int], units: Sequence[tree.Unit]) -> set[int]:
    """These units, every BLOCK DATA, and each routine that they name, directly or not."""
    homes = {entry.name: index for index in routines for _, entry in units[index].entries()}
    waiting, reached = list(roots), {*roots, *(index for index in routines if units[index].header.word == "BLOCKDATA")}
    while waiting:
        nodes = tree.every_expression([part for _, part in units[waiting.pop()].body])
        named = {homes[node.name] for node in nodes if isinstance(node, tree.Name) and node.name in homes}
        waiting += named - reached
        reached |= named
    return reached


def _name(unit: tree.Unit) -> str | frozenset[str]:
    """A BLOCK DATA is known by the blocks that it fills."""
    if unit.header.word != "BLOCKDATA":
        return unit.header.name if unit.header.word != "PROGRAM" else ""
    return frozenset(part.common for _, part in unit.body if isinstance(part, tree.Declaration) and part.common)


def _file(unit: tree.Unit) -> str:
    return unit.first.cards[0].file


def _stops(unit: tree.Unit) -> bool:
    parts = list(tree.every_part([unit]))
    return any(isinstance(part, tree.Action) for part in parts) and not any(isinstance(p, tree.Return) for p in parts)
