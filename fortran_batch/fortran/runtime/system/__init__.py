"""The routines that a machine's system supplied, a module a family. Every machine has them all.

A deck's own routine of the same name is always taken instead. docs/library.md describes each.
"""

from __future__ import annotations

from fortran_batch.fortran.runtime.system import (
    blocked_records,
    calcomp,
    clock,
    console,
    errors,
    files,
    mass_storage,
    random_numbers,
    site_plotters,
    words,
)

_FAMILIES = blocked_records, calcomp, clock, console, errors, files, mass_storage, random_numbers, site_plotters, words
ENTRIES = {name: entry for family in _FAMILIES for name, entry in family.ENTRIES.items()}
